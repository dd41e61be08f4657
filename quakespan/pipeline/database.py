"""Connections to DuckDB: to a store's file, or to none."""

from functools import cache
from pathlib import Path

import duckdb

from quakespan.schemas.errors import InputError

FORMAT_VERSION = 2
FILE_NAME = "study.duckdb"

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "memory_limit": "600MB",  # Without a limit, DuckDB keeps a second copy of every table that passes through it.
}
# DuckDB 2 would otherwise write a file that the DuckDB within a GIS or an older notebook cannot open.
_WRITTEN_FOR = "v1.0.0"
_SLOW_COMPRESSION = (
    "alp,alprd,fsst"  # Trying these takes a quarter of the time of writing, to save a tenth of the file.
)


@cache
def _in_memory_database() -> duckdb.DuckDBPyConnection:
    # To keep the order of rows, several threads would hold much of a long table in memory as they write it.
    return duckdb.connect(config=_CONFIG | {"threads": 1})


def scratch_database() -> duckdb.DuckDBPyConnection:
    """A connection for SQL that belongs to no store. Each thread needs its own."""
    return _in_memory_database().cursor()


def create_database(path: Path) -> duckdb.DuckDBPyConnection:
    writing = {"storage_compatibility_version": _WRITTEN_FOR, "disabled_compression_methods": _SLOW_COMPRESSION}
    return duckdb.connect(str(path), config=_CONFIG | writing)


def open_database(path: Path) -> duckdb.DuckDBPyConnection:
    """A connection that only reads the file, and shares nothing with any other.

    `duckdb.connect(path)` shares one database among a process's connections to that path. It would refuse settings
    other than those of a notebook's connection, and go on showing a file that a later run has replaced.
    """
    full_name = str(path.resolve())
    connection = duckdb.connect(config=_CONFIG | {"temp_directory": f"{full_name}.tmp"})
    quoted_name = full_name.replace("'", "''")
    try:
        connection.execute(f"ATTACH '{quoted_name}' AS store (READ_ONLY); USE store")
    except duckdb.Error as error:
        connection.close()
        raise _why_unopened(path, str(error)) from None
    return connection


def not_a_store(path: Path) -> InputError:
    return InputError(f"{path}: cannot be opened as a quakespan store, or is damaged. Run the study again.")


def _why_unopened(path: Path, duckdb_message: str) -> InputError:
    reason = duckdb_message.replace(str(path.resolve()), "").casefold()
    if "version number" in reason or "newer version" in reason:
        return InputError(
            f"{path}: it needs a later DuckDB than this one, {duckdb.__version__}. "
            "Run the study again, or:  python -m pip install --upgrade duckdb"
        )
    if any(words in reason for words in ("set lock", "already open", "another process", "file handle conflict")):
        return InputError(
            f"{path}: another program has it open for writing. Close that program, or have it connect read-only."
        )
    if "permission denied" in reason or "access is denied" in reason:
        return InputError(f"{path}: you may not read it. Check its permissions.")
    return not_a_store(path)
