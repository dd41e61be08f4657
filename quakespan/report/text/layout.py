"""Paragraphs and tables for a terminal."""

import textwrap
from collections.abc import Sequence

LINE_WIDTH = 110  # characters
_COLUMN_GAP = "   "
_HANGING_INDENT = 2


def wrapped(text: str, indent: int = 0) -> str:
    """An indented paragraph hangs, so that the next can follow it without a blank line."""
    whole_indent = indent + len(text) - len(text.lstrip())
    return textwrap.fill(
        text,
        LINE_WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * (whole_indent and whole_indent + _HANGING_INDENT),
        break_long_words=False,
        break_on_hyphens=False,
    )


def table_lines(rows: Sequence[Sequence[str]]) -> list[str]:
    """The first column is set to the left and the others to the right, with a blank line above and below."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for label, *values in rows:
        cells = [label.ljust(widths[0]), *map(str.rjust, values, widths[1:])]
        lines.append(f"  {_COLUMN_GAP.join(cells)}".rstrip())
    return ["", *lines, ""]
