"""An earlier store's tables, brought into a new store by copying its file, which is far quicker than copying rows.

They wait there under other names. A step that is reused takes its tables, and those left at the end are dropped.
"""

import logging
import shutil
from pathlib import Path

import duckdb

from quakespan.pipeline.database import create_database
from quakespan.pipeline.running.publish import with_retries
from quakespan.pipeline.store import Store
from quakespan.pipeline.tables import TABLES, TableName

logger = logging.getLogger(__name__)


class Spares:
    """The tables of one earlier store that wait in a new one. There are none until `bring_from` succeeds."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._source: Store | None = None
        self._sizes: dict[TableName, int] = {}

    def bring_from(self, earlier: Store) -> None:
        """Do nothing unless the earlier store is one file that holds only the tables of a run."""
        sizes = earlier.sizes()
        has_log = Path(f"{earlier.path}.wal").exists()  # DuckDB's write-ahead log, which a killed run leaves
        if has_log or not earlier.table_names <= set(TABLES):
            return
        copy = self._store.path.with_name("copy.duckdb")
        try:
            shutil.copyfile(earlier.path, copy)
            self._prepare(copy, list(sizes))
        except (OSError, duckdb.Error) as error:
            logger.info(
                "The earlier store could not be copied whole (%s), so its rows are copied", type(error).__name__
            )
            for path in copy.parent.glob(f"{copy.name}*"):
                with_retries(path.unlink)
            return
        with_retries(lambda: self._store.replace_file(copy))
        self._source = earlier
        self._sizes = sizes

    def _prepare(self, copy: Path, names: list[TableName]) -> None:
        """Set the copy's tables aside, and give it what the new store holds so far."""
        renames = "".join(f'ALTER TABLE "{name}" RENAME TO {_spare(name)};' for name in names)
        with create_database(copy) as connection:
            connection.execute(f"BEGIN; {renames} COMMIT")
            for name, size in self._store.sizes().items():
                connection.from_arrow(self._store.rows(name, 0, size)).create(name)
            connection.execute("CHECKPOINT")

    def holds(self, earlier: Store, name: TableName, start: int, end: int) -> bool:
        """Whether these rows of an earlier store are the whole of a table that waits."""
        is_whole = start == 0 and self._sizes.get(name) == end
        return earlier is self._source and is_whole and name not in self._store.table_names

    def take(self, names: list[TableName]) -> None:
        self._store.alter([f'ALTER TABLE {_spare(name)} RENAME TO "{name}"' for name in names])
        for name in names:
            del self._sizes[name]

    def drop(self) -> None:
        self._store.alter([f"DROP TABLE {_spare(name)}" for name in self._sizes])
        self._sizes = {}


def _spare(name: TableName) -> str:
    return f"spare_{name}"
