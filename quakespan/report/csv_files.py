"""Write CSV files that Excel opens safely."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from quakespan.pipeline.store import scratch_database

_STARTS_LIKE_A_FORMULA = r"^\s*[=+\-@]"
_PLAIN_NUMBER = r"^\s*[+-]?[\d.]+\s*$"
_BYTE_ORDER_MARK = "\ufeff"


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table as UTF-8. Text that Excel would run as a formula gets a leading apostrophe."""
    data = pa.Table.from_pandas(table, preserve_index=False, nthreads=1)
    columns = {name: data[name] for name in data.column_names}
    text_names = list(table.select_dtypes("str"))
    for name in text_names:
        columns[name] = _empty_as_missing(_escape_formulas(columns[name]))

    # Excel needs the byte-order mark to recognise UTF-8, but other programs stumble on it.
    # It is therefore written only when some text is not plain ASCII.
    header = list(columns)
    if not all(_is_ascii(columns[name]) for name in text_names):
        header[0] = _BYTE_ORDER_MARK + header[0]

    with scratch_database() as connection:
        connection.from_arrow(pa.table(list(columns.values()), names=header)).write_csv(str(path))


def _escape_formulas(text: pa.ChunkedArray) -> pa.ChunkedArray:
    """Put an apostrophe before text that starts like a formula. A signed number is left alone."""
    starts_like_a_formula = pc.match_substring_regex(text, _STARTS_LIKE_A_FORMULA)
    if not pc.any(starts_like_a_formula).as_py():
        return text
    is_number = pc.match_substring_regex(text, _PLAIN_NUMBER)
    is_formula = pc.and_not(starts_like_a_formula, is_number)
    with_apostrophe = pc.utf8_replace_slice(text, start=0, stop=0, replacement="'")
    return pc.if_else(is_formula, with_apostrophe, text)


def _empty_as_missing(text: pa.ChunkedArray) -> pa.ChunkedArray:
    """DuckDB writes an empty string as a pair of quotes, and a missing value as an empty cell."""
    is_empty = pc.equal(text, "")
    return pc.if_else(is_empty, None, text) if pc.any(is_empty).as_py() else text


def _is_ascii(text: pa.ChunkedArray) -> bool:
    return bool(pc.all(pc.string_is_ascii(text), min_count=0).as_py())
