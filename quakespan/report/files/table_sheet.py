"""Write a table as an Excel sheet that is ready to sort, filter and print."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter.worksheet import Worksheet

from quakespan.report.files.excel import (
    CLASS_FILLS,
    EVERY_CELL,
    HEADER_GREY,
    LONGEST_HINT,
    TEXT_FORMAT,
    Book,
    set_up_printing,
    wrapped_height,
)
from quakespan.report.files.sheet_rows import Cells, Rows
from quakespan.schemas.results.columns import Column

MOST_ROWS = 60_000  # more than any state has bridges; the CSV files have every row
_HEADER_STYLE = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": HEADER_GREY, "bottom": 1}
_TALL_HEADER = 48  # points, for names that wrap above the filter buttons
_SHORT_HEADER = 18  # points
_WITHOUT_THOUSANDS_SEPARATOR = ("year_built", "line", "latitude", "longitude")
# A least class of green says nothing good of a bridge, so it has no colour.
_FILLS = {"screening_class": CLASS_FILLS, "least_class": {name: CLASS_FILLS[name] for name in ("yellow", "red")}}
# The column of the table that says which of a column's values are not as recorded.
_MARK_OF = {"detour_mi": "detour_mark", "site_class": "site_class_mark", "daily_traffic": "traffic_mark"}

# Widths are in characters.
_USUAL_WIDEST = 42
_NUMBER_WIDTH = 8
_RANK_WIDTH = 6
_CELL_PADDING = 2
_HEADING_LINES = 3
_INDENT = 1


@dataclass(frozen=True)
class Layout:
    """How a table is laid out on its sheet."""

    title: str
    columns: Sequence[Column]
    frozen_columns: int = 0
    last_printed: str = ""  # the last column that is printed, so that a row fits the page; all of them unless given
    wrapped: Mapping[str, int] = field(default_factory=dict)  # the width of each column whose text wraps


def write_table_sheet(book: Book, layout: Layout, table: pd.DataFrame, caution: str, note: str = "") -> None:
    """Add a sheet with the layout's columns of a table. `note` is printed at the foot of each page."""
    sheet = book.add_worksheet(layout.title)
    table = table.head(MOST_ROWS).reset_index(drop=True)
    columns = layout.columns
    cells = [_add_column(book, sheet, position, column, table, layout) for position, column in enumerate(columns)]
    heights = None
    if layout.wrapped:
        wrapped_cells = table[list(layout.wrapped)].to_numpy().tolist()
        heights = [wrapped_height(row, layout.wrapped.values()) for row in wrapped_cells]
    book.write_rows(sheet, Rows(cells, heights))

    is_results_table = columns[0].about != ""
    sheet.set_row(0, _TALL_HEADER if is_results_table else _SHORT_HEADER)
    sheet.freeze_panes(1, layout.frozen_columns)
    sheet.autofilter(0, 0, max(len(table), 1), len(columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": EVERY_CELL})  # structure numbers are text on purpose

    set_up_printing(sheet, caution, note=f"The workbook has more columns. {note}" if layout.last_printed else note)
    sheet.repeat_rows(0)
    sheet.hide_gridlines(0)  # They are printed too.
    if layout.last_printed:
        sheet.print_area(0, 0, len(table), [column.name for column in columns].index(layout.last_printed))


def plain_description(column: Column) -> str:
    """Return a column's description without its Markdown."""
    return column.about.replace("`", "")


def _add_column(
    book: Book, sheet: Worksheet, position: int, column: Column, table: pd.DataFrame, layout: Layout
) -> Cells:
    """Write a column's heading, which shows its meaning when it is selected, and return the cells to go below it."""
    alignment = {"align": "left" if column.digits is None else "right", "indent": _INDENT}
    sheet.write_string(0, position, column.name.replace("_", " "), book.add_format(_HEADER_STYLE | alignment))
    if column.about:
        hint = {"validate": "any", "input_message": plain_description(column)[:LONGEST_HINT]}
        sheet.data_validation(0, position, 0, position, hint)

    values = _typed(table[column.name], column)
    marks = None
    if _MARK_OF.get(column.name) in table:
        marks = table[_MARK_OF[column.name]].where(values.notna()).fillna("")
    style: dict[str, Any] = alignment | {"num_format": _number_format(column), "valign": "top"}
    style["text_wrap"] = column.name in layout.wrapped
    width = layout.wrapped.get(column.name) or _column_width(column, values.dropna(), marks)
    sheet.set_column(position, position, width, book.add_format(style))

    if fills := _FILLS.get(column.name):
        style_of_row, names = values.fillna("").factorize()
        changes = [{"bg_color": fills[name]} if name in fills else {} for name in names]
    elif marks is not None:
        # The mark is in the cell's format, so that a number stays a number.
        style_of_row, names = marks.factorize()
        changes = [{"num_format": f'{style["num_format"]}" ({mark})"'} if mark else {} for mark in names]
    else:
        style_of_row = np.zeros(len(values), dtype=int)
        changes = [{}]
    return Cells(values, [book.add_format(style | change) for change in changes], style_of_row)


def _typed(values: pd.Series, column: Column) -> pd.Series:
    """Return the values as flags, text or numbers. Empty text counts as missing."""
    if column.is_flag:
        return values.astype("boolean")
    if column.digits is None:
        text = values.astype("str")
        return text.mask(text == "")
    return values.astype(float)


def _column_width(column: Column, values: pd.Series, marks: pd.Series | None) -> float:
    """Return a width that fits the values and their marks, up to a limit, and lets the heading wrap."""
    if values.empty:
        longest_value = 0
    elif column.digits is None:
        longest_value = values.astype("str").str.len().max()
    elif column.significant:
        longest_value = _NUMBER_WIDTH
    else:  # Excel shows a number that does not fit as ####.
        longest_value = max(len(f"${values.abs().max():,.{column.digits}f}"), _RANK_WIDTH)
    if marks is not None and (marks != "").any():
        longest_value += marks.str.len().max() + len(" ()")
    for_values = min(longest_value, _USUAL_WIDEST)

    longest_word = max(len(word) for word in column.name.split("_"))
    for_heading = max(longest_word, len(column.name) / _HEADING_LINES + _CELL_PADDING)
    return float(max(for_values, for_heading) + _CELL_PADDING + _INDENT)


def _number_format(column: Column) -> str:
    """Return Excel's format code for a column."""
    if column.digits is None:
        return "General" if column.is_flag else TEXT_FORMAT
    if column.name.startswith("p_"):  # a probability
        return "0.00%" if column.significant else "0%"
    if column.name.endswith("_ratio"):
        return "0.00"
    if column.significant:
        return "0.00E+00"
    if column.name.endswith("_usd"):
        return "$#,##0"
    whole_part = "0" if column.name in _WITHOUT_THOUSANDS_SEPARATOR else "#,##0"
    if column.digits == 0:
        return whole_part
    return whole_part + "." + "0" * column.digits
