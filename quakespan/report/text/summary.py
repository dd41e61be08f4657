"""The closing summary of a run: what was found, what was assumed, and where the results are."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from quakespan.pipeline.store import FILE_NAME, Store
from quakespan.report.classes import ClassCounts, class_text
from quakespan.report.corridors import consequence_text, has_losses, leading, set_warning, size_text
from quakespan.report.files.survey_workbook import free_name
from quakespan.report.styles import CLASS_STYLES
from quakespan.report.tables import APPROXIMATE_HAZARD, MADE_UP_DATA, cautions, fill_missing_names
from quakespan.report.text.assumptions import assumptions
from quakespan.report.text.layout import table_lines
from quakespan.report.text.words import BASIS_MEANINGS, BASIS_NAMES, percent, with_mark
from quakespan.schemas.counting import counted

# These cautions are grave enough to stand under the title of everything that a command prints.
WARNINGS = {
    MADE_UP_DATA: "MADE-UP DATA: nothing here describes a real bridge.",
    APPROXIMATE_HAZARD: "APPROXIMATE HAZARD: good for a trial, not for decisions.",
}
_REPORT_LINES = {
    "html": "  report.html    START HERE: the findings, a map and every bridge",
    "xlsx": "  screening.xlsx the lists, for Excel",
    "gpkg": "  screening.gpkg the layers, for a GIS",
}
_TABLE_DESCRIPTIONS = {
    "corridors": "each route, or part of one: its chance of closure, what that costs, and its rank",
    "links": "the same for each link (a road between junctions); link_bridges.csv has their bridges",
    "interchanges": "interchanges, the most likely to close first",
    "closures": "the chance that one earthquake closes many bridges",
    "access": "places, the most likely to be cut off first",
    "fields": "which missing details are most worth recording; dictionary.csv defines them",
}
_BRIDGES_LISTED = 5
_CORRIDORS_LISTED = 3
_FIELDS_LISTED = 3


def warning_lines(store: Store) -> list[str]:
    """Return the warnings that apply to this run."""
    return [WARNINGS[caution] for caution in cautions(store) if caution in WARNINGS]


def files_written(folder: Path, table_names: Iterable[str]) -> str:
    """Return the last line of a command that writes only CSV files."""
    file_names = ", ".join(f"{name}.csv" for name in table_names)
    return f"Results are in {folder}: {file_names}"


def summarize(store: Store, tables: dict[str, pd.DataFrame], folder: Path | None) -> str:
    """Return the text that `quakespan run` prints. With no `folder`, the list of files is left out."""
    bridges = tables["bridges"]
    paragraphs = [
        [f"{store.study.name}: {counted(len(bridges), 'bridge')}", *warning_lines(store)],
        _screening_lines(store, bridges),
        _priority_lines(store, bridges),
        _road_lines(store, tables),
        _closure_lines(store, tables),
        _missing_field_lines(tables),
        ["What the run assumed:", *(f"  - {line}" for line in assumptions(store, bridges))],
        _reused_step_lines(store),
    ]
    if folder is not None:
        paragraphs.append(_file_lines(store, tables, folder))
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _screening_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    if not store.has("screening"):
        return []
    counts = ClassCounts.of(bridges)
    rows = [["Class", "Bridges", "If all were recorded"]]
    for name, style in CLASS_STYLES.items():
        expected = f"{counts.expected[name]:,}" if name in counts.expected else ""
        rows.append([f"{name} ({style.meaning})", f"{counts.classed[name]:,}", expected])
    lines = [
        "Screening classes, and how many bridges would be expected in each if every detail were recorded:",
        *table_lines(rows),
    ]
    if counts.undetermined_at_least_yellow:
        lines.append(
            f"Of the undetermined, {counted(counts.undetermined_at_least_yellow, 'is', 'are')} at least yellow."
        )
    lines.append(f"The screening flags {counted(bridges['flagged'].sum(), 'bridge')} for a full assessment.")
    return lines


def _priority_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    if not store.has("priority"):
        return []
    highest = bridges.loc[bridges["priority_rank"].dropna().index[:_BRIDGES_LISTED]]
    basis = store.study.priority.basis
    lines = [f"The first bridges to look at, by {BASIS_NAMES[basis]} ({BASIS_MEANINGS[basis]}):"]
    for bridge in fill_missing_names(highest).itertuples():
        crossing = f"{bridge.facility_carried} over {bridge.feature_crossed}"
        verdict = class_text(bridge.screening_class, bridge.least_class)
        lines.append(f"  {bridge.priority_rank}. {bridge.structure_number}  {crossing}  (class {verdict})")
        lines += [f"     {line}" for line in (*_loss_lines(bridge), *_doubt_lines(bridge))]
    return [*lines, "`quakespan explain` shows how any bridge got its rank."]


def _loss_lines(bridge: Any) -> list[str]:
    """From a row of bridges.csv. A run of format 1 has only the whole loss."""
    loss = f"Expected loss ${bridge.annual_loss_usd:,.0f} a year"
    if pd.isna(bridge.avoidable_loss_usd):
        return [f"{loss}."]
    line = f"{loss}, of which ${bridge.avoidable_loss_usd:,.0f} is avoidable. Safety rank {bridge.safety_rank:,}."
    if pd.isna(bridge.rank_p10):
        return [line]
    return [
        line,
        f"With every bridge's details known, it would probably rank {bridge.rank_p10:,} to {bridge.rank_p90:,}.",
    ]


def _doubt_lines(bridge: Any) -> list[str]:
    """Name what a row of bridges.csv rests on that nobody has recorded."""
    doubts = []
    if bridge.governing_mark:
        doubts.append(f"{with_mark(bridge.governing_component, bridge.governing_mark)} as its weakest part")
    if bridge.detour_mark:
        doubts.append(with_mark(f"a detour of {bridge.detour_mi:.1f} miles", bridge.detour_mark))
    if bridge.site_class_basis == "assumed":
        doubts.append(f"site class {bridge.site_class} (assumed)")
    return [f"To confirm: {'; '.join(doubts)}."] if doubts else []


def _road_lines(store: Store, tables: dict[str, pd.DataFrame]) -> list[str]:
    if "link_bridges" not in tables:
        return ["Skipped: links, corridors and access to places, because the study file has no [roads]."]
    matched = len(tables["link_bridges"].drop_duplicates(["state", "structure_number"]))
    unmatched = tables["problems"]["message"].str.contains("matched to no link").sum()
    lines = [f"{counted(matched, 'bridge was', 'bridges were')} matched to the road layer."]
    if unmatched:
        others = counted(unmatched, "belongs", "belong")
        lines[0] += f" Another {others} to its routes, but could not be matched: see problems.csv."
    corridors = leading(tables["corridors"]).head(_CORRIDORS_LISTED) if "corridors" in tables else pd.DataFrame()
    if len(corridors):
        order = "whose closure would cost traffic most" if has_losses(corridors) else "most likely to close"
        lines.append(f"Corridors {order}:")
        for corridor in corridors.to_dict("records"):
            lines.append(f"  {corridor['place']}. {corridor['corridor']}  ({size_text(corridor)})")
            lines.append(f"     {consequence_text(corridor, store.study.network.years)}")
    if "links" in tables and "access" not in tables:
        lines.append(
            "Skipped: which places could be cut off. That needs [[places]] in the study file, with some of them, but "
            "not all, marked as hubs (the places from which help comes)."
        )
    return lines


def _closure_lines(store: Store, tables: dict[str, pd.DataFrame]) -> list[str]:
    if "closures" not in tables:
        return []
    chances = [
        f"  {row.bridges_closed} or more bridges: {percent(row.p_in_years)}" for row in tables["closures"].itertuples()
    ]
    lines = [f"The chance, within {store.study.network.years:g} years, that a single earthquake closes:", *chances]
    return [*lines, f"CAUTION: {set_warning(store)}"] if set_warning(store) else lines


def _missing_field_lines(tables: dict[str, pd.DataFrame]) -> list[str]:
    if "fields" not in tables:
        return []
    best = tables["fields"].query("gain > 0").head(_FIELDS_LISTED)
    if best.empty:
        return []
    settled_together = best["settled_so_far"].iloc[-1]
    line = f"The missing details that are most worth recording are {', '.join(best['field'])}."
    if settled_together:
        line += f" Together they would give a class to about {settled_together:,} of the undetermined bridges."
    return [line]


def _reused_step_lines(store: Store) -> list[str]:
    if not store.has("steps"):
        return []
    reused = store.read("steps").query("reused and wrote != '{}'")  # a step that wrote no table saved no time
    if reused.empty:
        return []
    return [f"These steps were unchanged, and so were taken from the run before: {', '.join(reused['step'])}."]


def _file_lines(store: Store, tables: dict[str, pd.DataFrame], folder: Path) -> list[str]:
    lines = [f"Results are in {folder}"]
    lines += [line for report, line in _REPORT_LINES.items() if report in store.study.reports]

    order = ", in priority order" if store.has("priority") else ""
    lines.append(f"  bridges.csv    every bridge{order}")

    counts = tables["problems"]["severity"].value_counts()
    tallies = ", ".join(f"{severity}s {counts.get(severity, 0):,}" for severity in ("error", "warning", "note"))
    lines.append(f"  problems.csv   {tallies}")

    for name, description in _TABLE_DESCRIPTIONS.items():
        if name in tables:
            lines.append(f"  {name + '.csv':<14} {description}")
    if "survey" in tables:
        lines.append(f"  survey.csv     bridges to visit first; {free_name(folder)} is the inspectors' form")
    lines.append(f"  {FILE_NAME}   everything that the run read and computed, for the other commands")
    lines += ["", "This is a screening. It puts bridges in order for an engineer's attention, and calls none safe."]
    return lines
