"""What the two Excel workbooks have in common."""

import io
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from quakespan.report.files.sheet_rows import Rows, save_with_rows

HEADER_GREY = "#E7E6E6"
RULE_GREY = "#BFBFBF"
TEXT_FORMAT = "@"  # Excel's number format for text, which keeps a structure number's leading zeros
LONGEST_HINT = 255  # characters; Excel's limit for the message that shows when a cell is selected
EVERY_CELL = "A1:XFD1048576"
# Pale forms of the classes' colours, behind black text. An undetermined bridge has none.
CLASS_FILLS = {"red": "#F4B79A", "yellow": "#FBE38E", "green": "#B3E2D5", "level2": "#B3D5E8", "no_data": "#D9D9D9"}

_LETTER_PAPER = 1  # Excel's code
_SIDE_MARGIN = 0.4  # inches
_END_MARGIN = 0.55  # inches, which holds the header or the footer
_LINE_HEIGHT = 15  # points
_ROW_PADDING = 3  # points
_TALLEST_ROW = 409  # points; Excel's limit
_LONGEST_NOTE = 160  # characters; Excel drops a footer of over 255
_CELL_PADDING = 2  # characters


class Book(xlsxwriter.Workbook):  # type: ignore[misc]
    """A workbook in which text stays text, even if it looks like a formula, a link or a number."""

    def __init__(self) -> None:
        self._without_rows = io.BytesIO()
        self._rows_by_sheet: dict[int, Rows] = {}
        as_text = {"strings_to_formulas": False, "strings_to_urls": False, "strings_to_numbers": False}
        super().__init__(self._without_rows, as_text | {"in_memory": True})

    def write_rows(self, sheet: Worksheet, rows: Rows) -> None:
        """Fill a sheet below its headings. Nothing else may be written there."""
        if len(rows):
            rows.reserve(sheet)
            self._rows_by_sheet[self.worksheets().index(sheet)] = rows

    def save(self, path: Path) -> None:
        self.close()
        save_with_rows(self._without_rows, self._rows_by_sheet, path)


@contextmanager
def new_workbook(path: Path) -> Iterator[Book]:
    book = Book()
    yield book
    book.save(path)


def write_cell(sheet: Worksheet, row: int, column: int, value: object, style: Format | None = None) -> None:
    """Write a number, text or a blank. `Worksheet.write` would take text in braces for an array formula."""
    if isinstance(value, str):
        sheet.write_string(row, column, value, style)
    elif pd.isna(value):
        sheet.write_blank(row, column, None, style)
    else:
        sheet.write_number(row, column, value, style)


def set_up_printing(sheet: Worksheet, caution: str, note: str = "") -> None:
    """Print one landscape page wide, with the caution above each page, and a note and its number below."""
    sheet.set_paper(_LETTER_PAPER)
    sheet.set_landscape()
    sheet.set_margins(_SIDE_MARGIN, _SIDE_MARGIN, _END_MARGIN, _END_MARGIN)
    sheet.fit_to_pages(1, 0)
    # &L and &R start the left and right parts. &A is the sheet's name, &P the page and &N the number of pages.
    sheet.set_header(f"&LCaution: {caution}" if caution else "")
    sheet.set_footer(f"&L{_footer_text(note)}&R&A, page &P of &N")


def _footer_text(text: str) -> str:
    """Text that a footer shows as it is. A single ampersand would start one of Excel's codes."""
    printable = "".join(filter(str.isprintable, text))
    return textwrap.shorten(printable.replace("&", "&&"), _LONGEST_NOTE, placeholder=" ...")


def wrapped_height(cells: Iterable[object], widths: Iterable[float]) -> float:
    """Estimate the height in points that a row needs for its longest text to wrap. Widths are in characters."""
    lines = [
        len(textwrap.wrap(cell, int(width) - _CELL_PADDING))
        for cell, width in zip(cells, widths, strict=False)
        if isinstance(cell, str) and len(cell) > width - _CELL_PADDING
    ]
    return min(_LINE_HEIGHT * max([1, *lines]) + _ROW_PADDING, _TALLEST_ROW)
