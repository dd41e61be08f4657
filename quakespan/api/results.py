"""What the API's functions return, and what they have in common."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from quakespan.api.paths import PathLike
from quakespan.pipeline.running.logs import printable
from quakespan.pipeline.running.publish import restore
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.store import FILE_NAME, Store
from quakespan.report.csv_files import write_csv
from quakespan.schemas.errors import InputError

logger = logging.getLogger(__name__)

Progress = Callable[[str, int, int], None]  # It is given a step's name, the amount done, and the total.
GRAPH_NAME = "roads.graphml"
ROAD_FILES = (
    "links.csv",
    "corridors.csv",
    "link_bridges.csv",
    "interchanges.csv",
    "closures.csv",
    "access.csv",
    GRAPH_NAME,
)


@dataclass(frozen=True, eq=False)
class Results:
    """What a command wrote: its folder, the table of each CSV file by the file's name, and the closing summary."""

    folder: Path
    tables: Mapping[str, pd.DataFrame] = field(repr=False)
    summary: str = field(repr=False)

    @property
    def bridges(self) -> pd.DataFrame:
        """A run's bridges.csv."""
        return self.tables["bridges"]

    @property
    def problems(self) -> pd.DataFrame:
        """A run's problems.csv."""
        return self.tables["problems"]


def work_for(progress: Progress | None, workers: int | None = None, scheduler: str | None = None) -> Work:
    """How to do the long steps, with the default for whatever the caller has not given."""
    if workers is not None and workers < 1:
        raise InputError(f"--workers {workers}: give 1 or more.")
    default = Work()
    return Work(workers=workers or default.workers, progress=progress or default.progress, scheduler=scheduler)


def holds_a_run(folder: Path) -> bool:
    return (folder / FILE_NAME).exists()


def open_store(folder: PathLike) -> Store:
    """Open a finished run's store, after undoing any replacement of its files that was cut short."""
    restore(Path(folder))
    store = Store.open(Path(folder))
    logger.info("Opened the run in %s", printable(Path(folder).resolve()))
    return store


def results_of(store: Store, bridges: pd.DataFrame, folder: Path) -> Results:
    """`bridges` is the table that `gathered` makes of the store."""
    # These bring in the whole pipeline, which `compare` and `explain` do without.
    from quakespan.report.run_tables import run_tables
    from quakespan.report.text.summary import summarize

    tables = run_tables(store, bridges)
    return Results(folder, tables, summarize(store, tables, folder.resolve()))


def write_tables(results: Results, folder: Path) -> None:
    for name, table in results.tables.items():
        write_csv(table, folder / f"{name}.csv")


def log_tables(tables: Mapping[str, pd.DataFrame]) -> None:
    logger.info("Rows: %s", ", ".join(f"{name}.csv {len(table)}" for name, table in tables.items()))
