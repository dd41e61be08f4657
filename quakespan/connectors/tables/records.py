"""Any table of bridges (FHWA, SNBI, InfoBridge, BIAS or a details sheet) as typed records in SI."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from quakespan.connectors.delimited import Rows
from quakespan.connectors.tables.cells import cell_parser, parse_cells, unquote
from quakespan.connectors.tables.damage import check_damage
from quakespan.connectors.tables.forms.gis_layer import with_full_names
from quakespan.connectors.tables.grid import MOST_TITLE_ROWS, grid_below
from quakespan.connectors.tables.headers import Column, MatchedBy, match_headers
from quakespan.connectors.tables.location.sources import COORDINATES, read_positions
from quakespan.connectors.tables.other_rows import split_units_row, with_row_units
from quakespan.connectors.tables.sheets import read_sheets
from quakespan.connectors.tables.sizes import SIZE_FIELDS, may_be_metric, with_metric_units
from quakespan.connectors.tables.snbi.join import with_snbi_joined
from quakespan.connectors.tables.years import year_columns, year_values
from quakespan.schemas.errors import InputError
from quakespan.schemas.fields import Field, registry
from quakespan.schemas.problems import Problems
from quakespan.schemas.study import Study
from quakespan.schemas.units import UNITS, Bools

# In NBI item 5A, a 2 or a letter marks the record of a route under a bridge. Any other value, even a blank or an
# unreadable one, is taken for a bridge, so that no bridge is lost.
UNDER_RECORD = r"0*2(\.0)?( .*)?|[A-Za-z]( - .*)?"

# A header of one of these that names no unit could be in either US or metric units.
_DIMENSIONS_WITH_SEVERAL_UNITS = ("length", "area", "stress", "speed")
_FIRST_ROW_CHARACTERS_SHOWN = 80


def read_records(
    path: Path, label: str, study: Study, problems: Problems, *, is_inventory: bool = False
) -> pd.DataFrame:
    """One row a record, with `file`, `line` and a column for each field that the file has.

    An inventory's records also have the columns of `years.py`, if the file does.
    """
    sheets = with_snbi_joined(read_sheets(path, label, problems), problems)
    tables = []
    skipped_sheets = []
    for rows in sheets:
        header = _find_header(rows, study)
        if header is not None:
            header_row, columns = header
            if is_inventory and rows.why_unplaced and "latitude" not in columns:
                raise InputError(f"{path}: {rows.why_unplaced}")
            taken = {column.index for column in columns.values()}
            years = year_columns(rows.cells[header_row], taken) if is_inventory else {}
            tables.append(_read_sheet(rows, header_row, columns, years, study, problems))
        elif rows.cells:
            skipped_sheets.append(rows)
    if not tables:
        raise _no_structure_numbers(path, skipped_sheets)

    for rows in skipped_sheets:
        problems.about_file(rows.label, "note", "This sheet or file has no structure number column and was not read.")
    records = pd.concat(tables, ignore_index=True)
    problems.note_states(records)
    return records


def with_every_field(table: pd.DataFrame) -> pd.DataFrame:
    """The table with a column, blank if need be, for each field of the registry."""
    dtypes = {name: _dtype(field) for name, field in registry().items()}
    return table.reindex(columns=["file", "line", *dtypes]).astype(dtypes)


def _dtype(field: Field) -> str:
    return "float64" if field.is_numeric else "str"


def _find_header(rows: Rows, study: Study) -> tuple[int, dict[str, Column]] | None:
    """The index and columns of the first row that names a structure number."""
    for index, cells in enumerate(rows.cells[:MOST_TITLE_ROWS]):
        headers = with_full_names(rows.label, [unquote(cell) for cell in cells], study.columns)
        columns = match_headers(rows.label, headers, study.columns)
        if columns:
            return index, columns
    return None


def _no_structure_numbers(path: Path, filled_sheets: list[Rows]) -> InputError:
    found = "the file is empty"
    if filled_sheets and filled_sheets[0].cells[0]:
        first_row = ", ".join(filled_sheets[0].cells[0])
        found = f"its first row starts {first_row[:_FIRST_ROW_CHARACTERS_SHOWN]!r}"
    return InputError(
        f"{path}: no column of structure numbers was found ({found}). Give it a header row with "
        'structure_number, or put "Your header" = "structure_number" under [columns] in the study file.'
    )


def _read_sheet(
    rows: Rows, header_row: int, columns: dict[str, Column], years: dict[str, int], study: Study, problems: Problems
) -> pd.DataFrame:
    _note_unread_columns(rows, header_row, columns, set(years.values()), problems)
    rows, units_row = split_units_row(rows, header_row)
    columns = with_row_units(rows.label, columns, units_row)
    table, cells = _numbered_rows(rows, header_row, columns, problems)

    def parsed(column: Column, problems: Problems) -> pd.Series:
        parse = cell_parser(column, study.codes.get(column.field.name, {}), rows.decimal_comma)
        return _parse_column(cells[:, column.index], column.field, parse, table, problems)

    if may_be_metric(columns):
        sizes = pd.DataFrame({name: parsed(columns[name], Problems()) for name in SIZE_FIELDS if name in columns})
        columns = with_metric_units(rows.label, sizes, columns, problems)
    _note_missing_units(rows, header_row, columns, problems)

    has_position = all(name in columns for name in COORDINATES)
    for name, column in columns.items():
        if name != "structure_number" and not (has_position and name in COORDINATES):
            table[name] = parsed(column, problems)
    if has_position:
        table[list(COORDINATES)] = read_positions(table, cells, columns, rows.decimal_comma, study.state, problems)
    if "temporary" in columns:
        table["temporary"] = _temporary_without_shoring(table, cells, columns, problems)
    check_damage(rows.label, table, columns, problems)
    return table.assign(**year_values(cells, years))


def _note_unread_columns(
    rows: Rows, header_row: int, columns: dict[str, Column], also_read: set[int], problems: Problems
) -> None:
    line = rows.lines[header_row]
    read_indices = also_read | {column.index for column in columns.values()}
    for name, column in columns.items():
        for other in column.outranked:
            if name in COORDINATES:  # They stand by for a position that cannot be read.
                read_indices.add(other.index)
            elif other.matched_by == MatchedBy.NAME and other.unit and not column.is_mapped:
                # A header with a unit was meant for the field, unlike a stray STATUS or LENGTH.
                cure = f'{other.toml_key} = "{name}_{other.unit}"'
                message = f"{column.header} was read in place of this column. To use it, put {cure} under [columns]."
                problems.about_file(
                    rows.label, "warning", message, line=line, field=column.field.column, value=other.header
                )
    if columns["structure_number"].is_fhwa:  # FHWA's files have many items that are not needed.
        return
    unread = []
    for index, cell in enumerate(rows.cells[header_row]):
        header = cell.strip()
        if index not in read_indices and header and not header.startswith("#"):
            unread.append(header)
    if unread:
        message = "These columns were not read. Map any that holds a field under [columns] in the study file."
        problems.about_file(rows.label, "note", message, line=line, value="; ".join(unread))


def _note_missing_units(rows: Rows, header_row: int, columns: dict[str, Column], problems: Problems) -> None:
    line = rows.lines[header_row]
    for column in columns.values():
        field = column.field
        if column.unit or not field.unit:
            continue
        dimension, _ = UNITS[field.unit]
        if dimension in _DIMENSIONS_WITH_SEVERAL_UNITS:
            message = f"This header names no unit and was read as {field.unit}. Add the unit if it is another."
            problems.about_file(rows.label, "note", message, line=line, field=field.column, value=column.header)


def _numbered_rows(
    rows: Rows, header_row: int, columns: dict[str, Column], problems: Problems
) -> tuple[pd.DataFrame, np.ndarray]:
    """The rows that have a structure number: a table of their file, line and number, and a grid of their cells."""
    number_column = columns["structure_number"]
    key_columns = _key_columns(columns)
    grid = grid_below(rows, header_row, key_columns, every_column_is_named=number_column.is_fhwa)
    cells = grid.cells
    table = pd.DataFrame({"file": rows.label, "line": grid.lines})
    table["structure_number"] = pd.Series([unquote(cell) for cell in cells[:, number_column.index]], dtype="str")

    # An under record is short by design and its values are never used, so nothing about them is reported.
    is_under_record = _cells_that(_is_under_record, cells, columns.get("record_type"))
    if is_under_record.any():
        identifying_columns = key_columns | {columns["record_type"].index}
        value_columns = [index for index in range(cells.shape[1]) if index not in identifying_columns]
        cells[np.ix_(np.flatnonzero(is_under_record), np.array(value_columns, dtype=int))] = ""
    has_warning = (grid.warnings != "") & ~is_under_record
    problems.about_rows(table[has_warning], "warning", grid.warnings[has_warning])

    has_number = (table["structure_number"] != "").to_numpy()
    if has_number.all():  # This saves a copy of the grid.
        return table, cells
    problems.about_rows(table[~has_number], "error", "This line has no structure number and was left out.")
    return table[has_number].reset_index(drop=True), cells[has_number]


def _key_columns(columns: dict[str, Column]) -> set[int]:
    """The columns that are still read from a row with too many cells."""
    names = ["structure_number", "state"]
    # Only FHWA's order is sure to put the record type before any text that a stray delimiter could split.
    if columns["structure_number"].is_fhwa:
        names.append("record_type")
    return {columns[name].index for name in names if name in columns}


def _cells_that(passes: Callable[[str], bool], cells: np.ndarray, column: Column | None) -> Bools:
    """Whether each row's cell in the column passes a test. Without the column, none does."""
    if column is None:
        return np.zeros(len(cells), dtype=bool)
    text_of_row, distinct_texts = pd.factorize(cells[:, column.index])
    results = np.array([passes(unquote(text)) for text in distinct_texts], dtype=bool)
    return results[text_of_row]


def _is_under_record(record_type: str) -> bool:
    return bool(re.fullmatch(UNDER_RECORD, record_type))


def _parse_column(
    cells: np.ndarray, field: Field, parse: Callable[[str], object], table: pd.DataFrame, problems: Problems
) -> pd.Series:
    """The column's values. A cell that fails is reported and left blank."""
    values, messages = parse_cells(cells, parse)
    has_failed = messages != ""
    if has_failed.any():
        problems.about_rows(table[has_failed], "warning", messages[has_failed], field.column, cells[has_failed])
    return pd.Series(values, dtype=_dtype(field))


def _temporary_without_shoring(
    table: pd.DataFrame, cells: np.ndarray, columns: dict[str, Column], problems: Problems
) -> pd.Series:
    """The `temporary` column, with each T of NBI item 103 blanked unless item 41 is E, for a temporary structure.

    A T alone also marks a permanent bridge that is shored, which must not be exempt from screening.
    """
    item_103_is_t = _cells_that(lambda text: _code_letter(text) == "T", cells, columns["temporary"])
    item_41_is_e = _cells_that(lambda text: _code_letter(text) == "E", cells, columns.get("status"))
    may_be_shored = item_103_is_t & ~item_41_is_e
    message = (
        "Item 103 also marks shoring, and item 41 is not E, so the bridge was taken as permanent. "
        "If it is temporary, give temporary = yes in the details."
    )
    problems.about_rows(table[may_be_shored], "note", message, "temporary", "T")
    return table["temporary"].mask(may_be_shored)


def _code_letter(text: str) -> str:
    """`E` for `e - Open, temporary structure`."""
    return text.upper().partition(" ")[0]
