"""The text that `quakespan scenario` prints."""

from pathlib import Path

import pandas as pd

from quakespan.pipeline.running.logs import printable
from quakespan.pipeline.scenario.outcome import ESTIMATED, Outcome
from quakespan.pipeline.store import Store
from quakespan.report.page.render import PAGE_NAME
from quakespan.report.scenario import notes
from quakespan.report.scenario.layers import GEOPACKAGE_NAME
from quakespan.report.scenario.shaking_notes import shaking_notes, shaking_warnings
from quakespan.report.tables import MADE_UP_DATA, fill_missing_names
from quakespan.report.text.summary import WARNINGS, files_written
from quakespan.schemas.counting import counted

_BRIDGES_LISTED = 5
_CORRIDORS_LISTED = 3
_COLUMN_GAP = 3  # characters


def summarize_scenario(store: Store, outcome: Outcome, tables: dict[str, pd.DataFrame], folder: Path) -> str:
    lines = [f"{printable(outcome.source.title)} on {store.study.name}"]
    if store.study.made_up:
        lines.append(WARNINGS[MADE_UP_DATA])
    lines += [f"WARNING: {warning}" for warning in shaking_warnings(outcome)]
    lines += ["", *_count_lines(outcome), *notes.left_out_notes(outcome)]
    lines += _inspection_lines(tables["inspection"])
    lines += ["", *_corridor_lines(tables), *notes.road_notes(tables)]
    lines += ["", *_recovery_lines(outcome, tables["recovery"])]
    lines += [
        "",
        "Where the shaking comes from:",
        *(f"  - {note}" for note in shaking_notes(outcome, tables["inspection"])),
    ]
    lines += ["", f"{files_written(folder, tables)}, {GEOPACKAGE_NAME}", f"Start with {PAGE_NAME} in that folder."]
    return "\n".join(lines)


def _count_lines(outcome: Outcome) -> list[str]:
    bridge_count = (outcome.bridges["status"] == ESTIMATED).sum()
    if not bridge_count:
        return ["No bridge has an estimate."]
    counts = outcome.counts
    expected = counts["expected"]
    lines = [
        f"Of {counted(bridge_count, 'bridge')} with an estimate, expect {expected['slight']:,.1f} damaged and "
        f"{expected['extensive']:,.1f} closed. These are averages over the ways that the earthquake might turn out.",
        f"  {'This damage or worse':<20}{'Expected':>10}{'Likely range':>16}{'By Hazus':>10}",
    ]
    for state, count in counts.iterrows():
        label = "extensive (closed)" if state == "extensive" else state
        count_range = f"{count['low']:,.0f} to {count['high']:,.0f}"
        lines.append(f"  {label:<20}{count['expected']:>10,.1f}{count_range:>16}{count['hazus']:>10,.1f}")
    return [*lines, *notes.skew_notes(counts), *notes.RANGE_NOTES]


def _inspection_lines(inspection: pd.DataFrame) -> list[str]:
    estimated = fill_missing_names(inspection[inspection["status"] == ESTIMATED])
    if estimated.empty:
        return []
    lines = ["", "Inspect first:"]
    for bridge in estimated.head(_BRIDGES_LISTED).itertuples():
        crossing = f"{bridge.facility_carried} over {bridge.feature_crossed}"
        lines.append(
            f"  {bridge.rank}. {bridge.structure_number}  {crossing}  ({bridge.p_closed:.0%} chance that it is closed)"
        )
    return lines


def _corridor_lines(tables: dict[str, pd.DataFrame]) -> list[str]:
    if "corridors" not in tables:
        return []
    lines = ["The corridors most likely to be closed, with their chances:"]
    for corridor in tables["corridors"].query("p_closed > 0").head(_CORRIDORS_LISTED).itertuples():
        lines.append(f"  {corridor.corridor}  ({corridor.p_closed:.0%})")
    return lines


def _recovery_lines(outcome: Outcome, recovery_table: pd.DataFrame) -> list[str]:
    table = notes.milestones(recovery_table).rename_axis("Day").reset_index().astype("str")
    widths = [max(len(name), *map(len, table[name])) + _COLUMN_GAP for name in table]
    rows = [table.columns, *table.to_numpy()]
    return [
        f"Recovery with {notes.crews_text(outcome.recovery.crews)} repairing at once (--crews). "
        "Each figure is the average, with its likely range:",
        *("".join(map(str.rjust, row, widths)) for row in rows),
        notes.reopening_text(outcome.recovery),
        *notes.population_notes(outcome),
    ]
