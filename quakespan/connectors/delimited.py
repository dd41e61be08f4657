"""Delimited text as rows of cells, split so that a stray quote cannot swallow the rows after it.

The thresholds by which the delimiter and the decimal mark are recognised are assumptions.
"""

import csv
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass

from quakespan.connectors import limits

_DELIMITERS = ",;\t|"
_EXCEL_DELIMITER_HINT = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*', re.IGNORECASE)  # a first line such as sep=;
_CODE_FENCE = re.compile(r"```\w*\s*")  # around a table that was copied from a chat or a web page
_QUOTED_TEXT = re.compile(r'"[^"]*"')

_SAMPLE_LINES = 200  # lines from which the delimiter is recognised
_SAMPLE_CHARACTERS = 500_000  # characters from which the decimal mark is recognised
_MOST_LINES_IN_A_CELL = 50
# In a longer text, equal cells share one string. That takes time, but most repeat and a national file has 80 million.
_LARGE_TEXT = 10_000_000  # characters

# Decimal commas can outnumber the semicolons between them, but never by more than two to one: 1,5;2,5
_WEIGHT_AGAINST_COMMA = 2.01

# A file uses decimal commas if it has this many for each decimal point, and at least a few of them.
_DECIMAL_COMMAS_PER_POINT = 10
_FEWEST_DECIMAL_COMMAS = 3  # a lone "41,50" may be a list of routes


@dataclass(frozen=True)
class Rows:
    """The rows of a file or worksheet that are not blank."""

    label: str  # the file's name in messages
    lines: list[int]  # the line on which each row starts
    cells: list[list[str]]
    decimal_comma: bool | None = False  # None if the file does not show which decimal mark it uses
    ends_mid_line: bool = False  # the last line has no line end, so it may be cut short
    why_unplaced: str = ""  # why a GIS layer's geometry gives no positions, with the cure


def split_rows(label: str, text: str) -> Rows:
    """Split a text at its own delimiter, which may be a comma, semicolon, tab or vertical bar."""
    lines = text.split("\n")
    longest = max(lines, key=len)
    limits.check_line(label, lines.index(longest) + 1, len(longest))

    hint = _EXCEL_DELIMITER_HINT.fullmatch(lines[0])
    if hint:
        lines[0] = ""
    sample = [line for line in lines[:_SAMPLE_LINES] if line.strip()]
    delimiter = hint[1] if hint else find_delimiter(sample)
    delimiters_per_row = _median_count(sample, delimiter)

    line_numbers = []
    rows = []
    for line_number, cells in _records(lines, delimiter, delimiters_per_row):
        if not any(map(str.strip, cells)) or _CODE_FENCE.fullmatch(cells[0]):
            continue
        if len(cells) > limits.COLUMNS:
            cells = _without_excess_columns(f"{label}, line {line_number}", cells)
        line_numbers.append(line_number)
        rows.append(list(map(sys.intern, cells)) if len(text) > _LARGE_TEXT else cells)

    return Rows(
        label=label,
        lines=line_numbers,
        cells=rows,
        decimal_comma=_uses_decimal_comma(text[:_SAMPLE_CHARACTERS], delimiter),
        ends_mid_line=bool(lines[-1].strip()),
    )


def find_delimiter(lines: list[str]) -> str:
    """The delimiter that a typical line has most of. Lines without any, such as titles, do not count."""
    table_lines = [line for line in lines if any(delimiter in line for delimiter in _DELIMITERS)]

    def score(delimiter: str) -> float:
        weight = 1 if delimiter == "," else _WEIGHT_AGAINST_COMMA
        return weight * _median_count(table_lines, delimiter)

    return max(_DELIMITERS, key=score)


def rejoin_single_quoted(cells: list[str]) -> list[str]:
    """Undo the splits at commas inside FHWA's 'single-quoted, text', in which apostrophes are not escaped.

    If a quote is never closed, the cells are returned as they came.
    """
    joined: list[str] = []
    inside_quotes = False
    for cell in cells:
        if inside_quotes:
            joined[-1] += "," + cell
        else:
            joined.append(cell)
        text = joined[-1].strip()
        is_closed = len(text) > 1 and text.endswith("'")
        inside_quotes = text.startswith("'") and not is_closed
    return cells if inside_quotes else joined


def _median_count(lines: list[str], delimiter: str) -> int:
    """How often the median line has the delimiter outside double quotes."""
    if not lines:
        return 0
    counts = sorted(_QUOTED_TEXT.sub("", line).count(delimiter) for line in lines)
    return counts[len(counts) // 2]


def _without_excess_columns(place: str, cells: list[str]) -> list[str]:
    """Blank cells past the limit on columns are dropped. A filled one refuses the file."""
    if "".join(cells[limits.COLUMNS :]).strip():
        limits.check_columns(place, len(cells))
    return cells[: limits.COLUMNS]


def _uses_decimal_comma(text: str, delimiter: str) -> bool | None:
    """True for decimal commas, False for decimal points, and None if the text does not show which."""
    if delimiter == "," and '"' not in text:
        return False
    commas = _count_decimals(text, delimiter, decimal_mark=",")
    points = _count_decimals(text, delimiter, decimal_mark=".")

    # Semicolons are themselves a sign of decimal commas, so such a file needs less evidence for them.
    has_semicolons = delimiter == ";"
    fewest_commas = 1 if has_semicolons else _FEWEST_DECIMAL_COMMAS
    if commas >= fewest_commas and commas >= _DECIMAL_COMMAS_PER_POINT * points:
        return True
    if commas > points:
        return None
    has_only_points = points > 0 and commas == 0
    if has_semicolons and not has_only_points:
        return None
    return False


def _count_decimals(text: str, delimiter: str, decimal_mark: str) -> int:
    """The cells in which the mark can only be a decimal mark: 60,96 and 0.125 count, but 1,250 does not."""
    separator = re.escape(delimiter)
    quote = '"' if decimal_mark == delimiter else '"?'
    could_be_thousands = rf"[1-9]\d{{0,2}}[{decimal_mark}]\d{{3}}(?![\de])"
    number = rf"[-−]?(?!{could_be_thousands})\d+[{decimal_mark}]\d+(?:e[-+]?\d+)?"
    whole_cell = rf"(?:^|{separator}) *{quote}{number}{quote} *(?={separator}|$)"
    return len(re.findall(whole_cell, text, re.IGNORECASE | re.MULTILINE))


def _records(lines: list[str], delimiter: str, delimiters_per_row: int) -> Iterator[tuple[int, list[str]]]:
    """Each record's line number and cells. A record takes several lines if a quoted cell holds a line break."""
    index = 0
    while index < len(lines):
        cells = lines[index].split(delimiter)
        line_count = 1
        if '"' in lines[index]:
            quoted = _quoted_record(lines, index, delimiter, delimiters_per_row)
            if quoted is not None:
                cells, line_count = quoted
        yield index + 1, cells
        index += line_count


def _quoted_record(
    lines: list[str], start: int, delimiter: str, delimiters_per_row: int
) -> tuple[list[str], int] | None:
    """The cells of a properly quoted record and the number of lines it takes, or None if its quotes are only text."""
    first_is_whole_row = lines[start].count(delimiter) >= delimiters_per_row
    for line_count in range(1, _MOST_LINES_IN_A_CELL):
        block = lines[start : start + line_count]
        if line_count > 1 and first_is_whole_row and block[-1].count(delimiter) >= delimiters_per_row:
            return None  # These are two whole rows, so the open quote is an inch mark.
        try:
            cells = next(csv.reader(["\n".join(block)], delimiter=delimiter, strict=True))
        except csv.Error:
            continue
        return cells, line_count
    return None
