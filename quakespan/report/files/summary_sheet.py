"""The first sheet of screening.xlsx: the head of each list, and how to read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from quakespan.analysis.mechanics.members import Component
from quakespan.pipeline.store import Store
from quakespan.report.classes import CLASS_AND_RANK, ClassCounts, class_text
from quakespan.report.corridors import consequence_text, leading
from quakespan.report.files.excel import (
    CLASS_FILLS,
    EVERY_CELL,
    HEADER_GREY,
    set_up_printing,
    wrapped_height,
    write_cell,
)
from quakespan.report.files.lists import crossing_names, first_by, major_crossings, program_bridges
from quakespan.report.files.table_sheet import MOST_ROWS
from quakespan.report.styles import CLASS_STYLES
from quakespan.report.tables import caution_text
from quakespan.report.text.ground import ground_assumption_lines
from quakespan.report.text.words import percent
from quakespan.schemas.counting import counted
from quakespan.schemas.results.labels import CHANCE_YEARS

_WIDTHS = (30, 9, 56, 70)  # characters
_FIRST_LIST_ROW = 4  # below the title and the cautions
_BRIDGES_LISTED = 10
_OTHERS_LISTED = 5
_INTERCHANGES_LISTED = 3
_FIELDS_LISTED = 3

_Row = Sequence[object]


@dataclass(frozen=True)
class _List:
    headings: _Row
    rows: Sequence[_Row]
    note: str = ""  # a sentence below it
    is_of_classes: bool = False


def write_summary(book: Workbook, store: Store, tables: Mapping[str, pd.DataFrame], is_cut_short: bool) -> None:
    sheet = book.add_worksheet("Summary")
    title = f"{store.study.name}: {counted(len(tables['bridges']), 'bridge')}"
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 15}))
    opening = "A screening: it orders bridges for an engineer's attention and calls none safe."
    if is_cut_short:
        opening += f" Sheets stop at {MOST_ROWS:,} rows. The CSV files have them all."
    sheet.write_string(1, 0, opening)
    if caution := caution_text(store):
        _write_across(sheet, 2, f"CAUTION: {caution}.", book.add_format({"bold": True, "bg_color": "#FFE699"}))

    row = _FIRST_LIST_ROW
    for short_list in _lists(store, tables):
        if short_list.rows:
            row = _write_list(book, sheet, row, short_list) + 1

    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)
    sheet.ignore_errors({"number_stored_as_text": EVERY_CELL})
    sheet.hide_gridlines(2)  # both on the screen and in print
    set_up_printing(sheet, caution="")


def _write_list(book: Workbook, sheet: Worksheet, row: int, short_list: _List) -> int:
    """Write a list from a row down, and return the row after it."""
    plain = {"text_wrap": True, "valign": "vcenter", "align": "left", "num_format": "#,##0"}
    heading_style = book.add_format(plain | {"bold": True, "bottom": 1, "bg_color": HEADER_GREY})
    style = book.add_format(plain)
    for cells in (short_list.headings, *short_list.rows):
        for column, value in enumerate(cells):
            write_cell(sheet, row, column, value, heading_style if cells is short_list.headings else style)
        if short_list.is_of_classes and cells[0] in CLASS_FILLS:
            write_cell(sheet, row, 0, cells[0], book.add_format(plain | {"bg_color": CLASS_FILLS[str(cells[0])]}))
        sheet.set_row(row, wrapped_height(cells, _WIDTHS))
        row += 1
    if short_list.note:
        _write_across(sheet, row, short_list.note, book.add_format(plain | {"italic": True}))
        row += 1
    return row


def _write_across(sheet: Worksheet, row: int, text: str, style: Format) -> None:
    sheet.merge_range(row, 0, row, len(_WIDTHS) - 1, "", style)
    sheet.write_string(row, 0, text, style)
    sheet.set_row(row, wrapped_height([text], [sum(_WIDTHS)]))


def _lists(store: Store, tables: Mapping[str, pd.DataFrame]) -> list[_List]:
    bridges = tables["bridges"]
    years = store.study.network.years
    lists = [_class_counts(ClassCounts.of(bridges)), _highest_bridges(store, bridges)]
    if "program" in tables:
        lists.append(_program(program_bridges(tables["program"], bridges)))
    lists += [_safety_order(bridges), _major_crossings(bridges)]
    if "corridors" in tables:
        lists.append(_highest_corridors(tables["corridors"], years))
    if "interchanges" in tables:
        lists.append(_interchanges(tables["interchanges"], years))
    if "fields" in tables:
        lists.append(_best_fields(tables["fields"]))
    return lists


def _with_places(bridges: pd.DataFrame) -> list[dict[str, Any]]:
    """Each bridge with its `place`: what it carries and crosses, and its county."""
    county = (", " + bridges["county_name"]).fillna("")
    return list(bridges.assign(place=crossing_names(bridges) + county).to_dict("records"))


def _class_counts(counts: ClassCounts) -> _List:
    rows = []
    for name, style in CLASS_STYLES.items():
        meaning = style.meaning
        if name == "undetermined" and counts.undetermined_at_least_yellow:
            meaning += f"; {counted(counts.undetermined_at_least_yellow, 'is', 'are')} at least yellow"
        if counts.classed[name] or counts.expected.get(name):
            rows.append((name, counts.classed[name], meaning, counts.expected.get(name)))
    headings = ("Class", "Bridges", "Means", "Expected if every detail were recorded")
    return _List(headings, rows, CLASS_AND_RANK, is_of_classes=True)


def _highest_bridges(store: Store, bridges: pd.DataFrame) -> _List:
    rows = [
        (bridge["structure_number"], bridge["priority_rank"], bridge["place"], _findings(bridge))
        for bridge in _with_places(first_by(bridges, "priority_rank", _BRIDGES_LISTED))
    ]
    notes = ["A part marked assumed is typical of such bridges, but nobody has recorded it on this one."]
    if rows:
        notes += ground_assumption_lines(store, bridges)
    return _List(("First on the list", "Rank", "Bridge and county", "Findings"), rows, " ".join(notes))


def _findings(bridge: Mapping[str, Any]) -> str:
    parts = [
        class_text(bridge["screening_class"], bridge["least_class"]),
        f"{percent(bridge['p_closed_50yr'])} to close in {CHANCE_YEARS} years",
    ]
    if pd.notna(bridge["rank_p10"]):
        parts.append(f"likely rank {bridge['rank_p10']:,} to {bridge['rank_p90']:,}")
    if bridge["governing_component"] == Component.CLASS_CURVE.label:
        parts.append("rated by Hazus's curve for its kind")
    elif pd.notna(bridge["governing_component"]):
        parts.append(f"governed by {bridge['governing_component']}")
    if bridge["ground_share"] > 0:
        parts.append(f"{bridge['ground_share']:.0%} of its loss is from liquefaction")
    return "; ".join(parts)


def _program(program: pd.DataFrame) -> _List:
    rows = [
        (row["structure_number"], row["priority_rank"], row["place"], f"{row['measure']}, ${row['cost_usd']:,.0f}")
        for row in _with_places(program.head(_OTHERS_LISTED))
    ]
    note = f"Bridges in the program: {len(program):,}, for ${program['cost_usd'].sum():,.0f}, the best value first."
    if limited_to := program["limited_to"].iloc[0]:
        note += f" Limited to {limited_to}."
    if caution := program["caution"].iloc[0]:
        note += f" It rests on: {caution}."
    note += " Its sheet says what to confirm first."
    return _List(("Retrofit program", "Rank", "Bridge and county", "Measure"), rows, note)


def _safety_order(bridges: pd.DataFrame) -> _List:
    rows = [
        (bridge["structure_number"], bridge["safety_rank"], bridge["place"], bridge["priority_rank"])
        for bridge in _with_places(first_by(bridges, "safety_rank", _OTHERS_LISTED))
    ]
    note = "By the rate of collapse times the traffic on and under the bridge. Costs and detours play no part."
    return _List(("Safety order", "Place", "Bridge and county", "Rank on the priority list"), rows, note)


def _major_crossings(bridges: pd.DataFrame) -> _List:
    crossings = major_crossings(bridges)
    rows = [
        (bridge["structure_number"], bridge["priority_rank"], bridge["place"], _structure_text(bridge))
        for bridge in _with_places(crossings.head(_OTHERS_LISTED))
    ]
    note = f"In all: {len(crossings):,}. Their own members are not modelled, so each needs a study, whatever its rank."
    return _List(("Major crossings", "Rank", "Bridge and county", "Structure"), rows, note)


def _structure_text(bridge: Mapping[str, Any]) -> str:
    parts = [bridge["design"].replace("_", " ")] if pd.notna(bridge["design"]) else []
    if pd.notna(bridge["length_ft"]):
        parts.append(f"{bridge['length_ft']:,.0f} ft long")
    return ", ".join(parts)


def _highest_corridors(corridors: pd.DataFrame, years: float) -> _List:
    rows = [
        (corridor["routes"], corridor["place"], corridor["corridor"], consequence_text(corridor, years))
        for corridor in leading(corridors).head(_OTHERS_LISTED).to_dict("records")
    ]
    return _List(("Corridors", "Rank", "Stretch", "What its closure would cost traffic"), rows)


def _interchanges(interchanges: pd.DataFrame, years: float) -> _List:
    rows = [
        (row.interchange, row.rank, row.leading_bridges, f"{percent(row.p_closed)} to close in {years:g} years")
        for row in interchanges.dropna(subset="p_closed").head(_INTERCHANGES_LISTED).itertuples()
    ]
    return _List(("Interchanges", "Rank", "Bridges that do most to close it", "Chance"), rows)


def _best_fields(fields: pd.DataFrame) -> _List:
    rows = [
        (field.field, field.rank, field.meaning, field.bridges_settled)
        for field in fields.query("gain > 0").head(_FIELDS_LISTED).itertuples()
    ]
    return _List(("Most worth recording", "Rank", "What it is", "Undetermined bridges that it would settle"), rows)
