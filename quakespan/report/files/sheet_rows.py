"""The rows of a long sheet, as Excel's XML (ECMA-376, part 1, sections 18.3 and 18.4).

XlsxWriter makes an object of each cell, which takes seconds for a state's bridges. So it writes everything but those
cells, and they are made here, a whole column at a time, and put into its file.
"""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

_TEXTS_PART = "xl/sharedStrings.xml"
_LONGEST_TEXT = 32_767  # Excel's limit for a cell, in which a character beyond U+FFFF counts twice
_ROWS_AT_A_TIME = 10_000
_ZIP_LEVEL = 2  # a third of the time of the usual level, for a file a fifth larger
# Excel spells a character that XML cannot hold as _x000D_. So an underscore that would start such a code is spelt too.
_SPELT_AS_A_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}[_\x00-\x08\x0b-\x1f\ufffe\uffff])")
_STYLE_NUMBER = re.compile(r' s="(\d+)"')


@dataclass(frozen=True)
class Cells:
    """One column. Its values are text, true or false, or numbers. A missing or infinite value gets no cell."""

    values: pd.Series
    styles: Sequence[Format]
    style_of_row: np.ndarray  # positions in `styles`


@dataclass(frozen=True)
class Rows:
    """All of a sheet below its headings, which are in its first row."""

    columns: Sequence[Cells]
    heights: Sequence[float] | None = None  # of each row, in points

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def reserve(self, sheet: Worksheet) -> None:
        """Write a blank cell of each style in the second row. The finished file then tells each style's number."""
        styles = [style for cells in self.columns for style in cells.styles]
        for position, style in enumerate(styles):
            sheet.write_blank(1, position, None, style)


def save_with_rows(workbook: IO[bytes], rows_by_sheet: Mapping[int, Rows], path: Path) -> None:
    """Copy XlsxWriter's finished `workbook` to `path`, with the rows that were reserved. The first sheet is 0."""
    rows_by_part = {f"xl/worksheets/sheet{number + 1}.xml": rows for number, rows in rows_by_sheet.items()}
    with zipfile.ZipFile(workbook) as source:
        parts = {name: source.read(name).decode() for name in source.namelist()}
    texts = _SharedTexts(parts.get(_TEXTS_PART, ""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=_ZIP_LEVEL) as target:
        for name in sorted(parts, key=lambda name: name == _TEXTS_PART):  # It is complete only after the sheets.
            with target.open(name, "w") as part:
                if name in rows_by_part:
                    part.writelines(_sheet_xml(parts[name], rows_by_part[name], texts))
                else:
                    part.write((texts.xml() if name == _TEXTS_PART else parts[name]).encode())


class _SharedTexts:
    """The workbook's table of texts, to which a cell refers by number. New ones go after XlsxWriter's own."""

    def __init__(self, xml: str) -> None:
        self._xml = xml
        self._first_number = xml.count("<si>")
        self._numbers: dict[str, int] = {}

    def numbers_of(self, values: pd.Series) -> pa.Array:
        positions, distinct = values.factorize()
        known = self._numbers
        numbers = [known.setdefault(text, self._first_number + len(known)) for text in distinct.tolist()]
        return pa.array(numbers, pa.int64()).take(pa.array(positions, mask=positions < 0))

    def xml(self) -> str:
        without_counts = re.sub(r' count="\d+" uniqueCount="\d+"', "", self._xml, count=1)  # They are optional.
        added = "".join(f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in self._numbers)
        return without_counts.replace("</sst>", f"{added}</sst>")


def _escaped(text: str) -> str:
    if 2 * len(text) > _LONGEST_TEXT:
        text = text.encode("utf-16-le")[: 2 * _LONGEST_TEXT].decode("utf-16-le", errors="ignore")
    return escape(_SPELT_AS_A_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", text))


def _sheet_xml(reserved: str, rows: Rows, texts: _SharedTexts) -> Iterator[bytes]:
    """The sheet, piece by piece, with the rows in place of the row of blank cells."""
    start = reserved.index('<row r="2"')
    end = reserved.index("</sheetData>")
    numbers = iter(_STYLE_NUMBER.findall(reserved[start:end]))
    style_numbers = [pa.array([next(numbers) for _ in cells.styles]) for cells in rows.columns]

    extent = f'<dimension ref="A1:{xl_col_to_name(len(rows.columns) - 1)}{len(rows) + 1}"/>'
    opening = re.sub("<dimension [^>]*>", extent, reserved[:start], count=1)
    yield re.sub(r' spans="[\d:]+"', "", opening, count=1).encode()  # an optional hint, which counts the blank cells
    for first in range(0, len(rows), _ROWS_AT_A_TIME):
        yield _rows_xml(rows, slice(first, first + _ROWS_AT_A_TIME), style_numbers, texts)
    yield reserved[end:].encode()


def _rows_xml(rows: Rows, part: slice, style_numbers: list[pa.Array], texts: _SharedTexts) -> bytes:
    row_numbers = _as_text(np.arange(2, len(rows) + 2)[part])
    height = "" if rows.heights is None else _joined(' ht="', _as_text(rows.heights[part]), '" customHeight="1"')
    pieces = [_joined('<row r="', row_numbers, '"', height, ">")]
    for position, (cells, numbers) in enumerate(zip(rows.columns, style_numbers, strict=True)):
        kind, values = _kind_and_values(cells.values.iloc[part], texts)
        style = numbers.take(cells.style_of_row[part])
        address = f'<c r="{xl_col_to_name(position)}'
        column = _joined(address, row_numbers, '" s="', style, f'"{kind}><v>', _as_text(values), "</v></c>")
        pieces.append(column.fill_null(""))
    whole_rows = _joined(*pieces, "</row>")
    return b"".join(whole_rows.cast(pa.binary()).to_pylist())


def _kind_and_values(values: pd.Series, texts: _SharedTexts) -> tuple[str, pa.Array]:
    """The attribute that gives the cells' type, and the number that each holds."""
    if pd.api.types.is_bool_dtype(values):
        return ' t="b"', pa.array(values).cast(pa.int8())
    if pd.api.types.is_numeric_dtype(values):
        numbers = values.to_numpy(float, na_value=np.nan)
        return "", pa.array(numbers, mask=~np.isfinite(numbers))
    return ' t="s"', texts.numbers_of(values)


def _as_text(numbers: pa.Array | np.ndarray | Sequence[float]) -> pa.Array:
    """With the fewest digits that give the same number back."""
    return pc.cast(numbers, pa.string())


def _joined(*pieces: pa.Array | str) -> pa.Array:
    """Join the pieces of each row. A row in which one is missing is missing."""
    return pc.binary_join_element_wise(*pieces, "")
