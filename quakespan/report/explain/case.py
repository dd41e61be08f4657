"""Everything that the explanation of one bridge draws on, read from that bridge's rows of the store alone."""

import json
import math
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import duckdb

from quakespan.pipeline.database import FILE_NAME, FORMAT_VERSION, open_database
from quakespan.report.finding import BridgeName, find_among, has_number
from quakespan.schemas.fields import registry
from quakespan.schemas.structure_numbers import unpadded_number

if TYPE_CHECKING:
    from quakespan.schemas.study import Study

Row = dict[str, Any]  # in SI, with NaN for whatever is blank

# These have a row for each bridge. Where two have a column of one name, the later holds the value used.
_BRIDGE_TABLES = ("bridges", "sites", "screening", "fhwa", "hazus", "priority", "explained_bridges")
_RARE_RETURN_PERIODS = (10_000, 100_000)  # years; shaking as rare as this gives a strong bridge most of its risk
_LANDMARK_RANKS = (1, 10, 100, 1000)


@dataclass(frozen=True)
class Case:
    study: "Study"  # its keys alone, without its methods
    warnings: list[str]
    cost_caution: str
    tables: set[str]  # those of the store, which say how far the run went
    bridge: Row  # with the column names of the gathered table; one that the run did not reach is absent
    motions: list[Row]  # at each return period, the shortest first
    hazard_curve: dict[float, float]  # Sa(1.0 s) at the site in g, by return period
    spreads: Row  # see `spread_table`
    rules: list[Row]  # the screening rules that class its samples, the commonest first
    links: list[Row]  # that it carries or crosses
    problems: list[Row]
    was_redesigned: bool
    ranked_count: int
    landmarks: list[Row]  # the bridge, its neighbours in rank and a few others, in order of rank


class _Reader:
    """Rows of a store. A table that the run did not write has none."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self.tables = {name for (name,) in connection.execute("SHOW TABLES").fetchall()}

    def rows(self, table: str, clauses: str = "", columns: str = "*") -> list[Row]:
        if table not in self.tables:
            return []
        result = self._connection.sql(f"SELECT {columns} FROM {table} {clauses}")
        names = result.columns
        return [
            {name: math.nan if value is None else value for name, value in zip(names, values, strict=True)}
            for values in result.fetchall()
        ]

    def row(self, table: str, clauses: str = "", columns: str = "*") -> Row:
        return next(iter(self.rows(table, clauses, columns)), {})

    def names(self) -> list[BridgeName]:
        rows = self._connection.sql(f"SELECT {', '.join(BridgeName._fields)} FROM bridges").fetchall()
        return list(map(BridgeName._make, rows))

    def add(self, name: str, table: Any) -> None:
        """Hold a DataFrame in memory as if it were a table of the store."""
        self._connection.register(name, table)
        self.tables.add(name)

    def has_kept_tables(self) -> bool:
        if "explained_run" not in self.tables or ("screening" in self.tables and "sample_spreads" not in self.tables):
            return False
        return self.row("meta", "WHERE key = 'format_version'")["value"] == str(FORMAT_VERSION)


def read_case(folder: Path, structure: str) -> Case:
    """`structure` is as `find_among` takes it."""
    if (folder / FILE_NAME).is_file():
        with closing(open_database(folder / FILE_NAME)) as connection:
            reader = _Reader(connection)
            if reader.has_kept_tables():
                names = reader.names()
                return _case(reader, names, find_among(names, structure))
    return _read_the_slow_way(folder, structure)


def _read_the_slow_way(folder: Path, structure: str) -> Case:
    """Make the tables that an older store lacks. If the folder holds no store that can be read, this says why."""
    from quakespan.pipeline.store import Store
    from quakespan.report.explain.kept import made_afresh

    with Store.open(folder) as store, closing(open_database(folder / FILE_NAME)) as connection:
        reader = _Reader(connection)
        names = reader.names()
        row = find_among(names, structure)
        for name, table in made_afresh(store, row).items():
            reader.add(name, table)
        return _case(reader, names, row)


def _case(reader: _Reader, names: list[BridgeName], row: int) -> Case:
    own = f"WHERE bridge = {row:d}"
    run = json.loads(reader.row("explained_run")["facts"], object_hook=lambda keys: SimpleNamespace(**keys))
    bridge: Row = dict.fromkeys(registry(), math.nan)  # An older store lacks the fields that were added since.
    for table in _BRIDGE_TABLES:
        bridge |= reader.row(table, own)
    bridge["assumed_fields"] = ";".join(assumed["field"] for assumed in reader.rows("assumed", own))
    motions = reader.rows("design_motions", f"{own} ORDER BY return_period")
    return Case(
        study=run.study,
        warnings=run.warnings,
        cost_caution=run.cost_caution,
        tables=reader.tables,
        bridge=bridge,
        motions=motions,
        hazard_curve=_hazard_curve(reader, motions, reader.row("hazard_curves", own, "sa_1s, reach")),
        spreads=reader.row("sample_spreads", own),
        rules=reader.rows("screening_rules", f"{own} ORDER BY share DESC, rule"),
        links=_links(reader, row),
        problems=_problems(reader, names, bridge),
        was_redesigned=bool(reader.row("redesigned_risk", own, "bridge")),
        ranked_count=reader.row("priority", columns="count(*) AS count").get("count", 0),
        landmarks=_landmarks(reader, bridge),
    )


def _hazard_curve(reader: _Reader, motions: list[Row], curve: Row) -> dict[float, float]:
    """The design motions' points, and the rarer ones that the hazard files reach."""
    # A run of format 1 knew no curves by site class.
    points: dict[float, Any] = {motion["return_period"]: motion.get("own_sa_1s", motion["sd1"]) for motion in motions}
    _, rarest_rate = curve["reach"]
    for row, sa_1s in zip(reader.rows("hazard_rates"), curve["sa_1s"], strict=True):
        years = round(1 / row["annual_rate"])
        if years in _RARE_RETURN_PERIODS and sa_1s and row["annual_rate"] >= (rarest_rate or math.inf):
            points.setdefault(years, sa_1s)
    return dict(sorted(points.items()))


def _links(reader: _Reader, row: int) -> list[Row]:
    return [
        match | reader.row("link_risk", f"LIMIT 1 OFFSET {match['link']:d}", "routes, bridges, detour")
        for match in reader.rows("link_bridges", f"WHERE bridge_row = {row:d}")
    ]


def _landmarks(reader: _Reader, bridge: Row) -> list[Row]:
    if "priority_rank" not in bridge:
        return []
    rank = int(bridge["priority_rank"])
    ranks = ", ".join(map(str, (*_LANDMARK_RANKS, rank - 1, rank, rank + 1)))
    clauses = f"JOIN bridges USING (bridge) WHERE priority_rank IN ({ranks}) ORDER BY priority_rank"
    return reader.rows("priority", clauses, "structure_number, COLUMNS('^(priority_rank|annual_loss|avoidable_loss)$')")


def _problems(reader: _Reader, names: list[BridgeName], bridge: Row) -> list[Row]:
    """The problems that have this bridge's structure number, unless they are another bridge's."""
    bare_number = unpadded_number(bridge["structure_number"])
    problems = [
        problem
        for problem in reader.rows("problems", "WHERE structure_number IS NOT NULL")
        if has_number(problem["structure_number"], bare_number)
        # A problem may name no state, and a store of format 1 has no such column.
        and (not isinstance(problem.get("state"), str) or problem["state"] == bridge["state"])
    ]
    if not problems:
        return []
    namesakes = ", ".join(str(name.bridge) for name in names if has_number(name.structure_number, bare_number))
    records = reader.rows("bridges", f"WHERE bridge IN ({namesakes})", "file, line")
    of_others = {(record["file"], record["line"]) for record in records} - {(bridge["file"], bridge["line"])}
    return [problem for problem in problems if (problem["file"], problem["line"]) not in of_others]
