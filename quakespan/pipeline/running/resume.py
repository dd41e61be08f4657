"""Steps that are run again only if something that they read has changed.

No dependency is declared by hand: the store notes each table and each part of the study that a step reads. The step is
reused if all of those, and the program itself, are the same as when it last finished.
"""

import hashlib
import json
import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import cast

import duckdb
import pandas as pd
from pydantic_core import to_json

from quakespan.pipeline.running.logs import log_problems
from quakespan.pipeline.running.program import program_digest
from quakespan.pipeline.running.spares import Spares
from quakespan.pipeline.store import MetaKey, Store
from quakespan.pipeline.tables import StepName, TableName
from quakespan.schemas.errors import InputError

logger = logging.getLogger(__name__)

# A digest of each item that a step read. An item is "program", "files", "table:NAME", "meta:KEY" or "study:KEY".
Digests = dict[str, str]
TableSizes = dict[TableName, int]
RowRanges = dict[TableName, tuple[int, int]]  # the first row, and the row after the last


class Steps:
    """Runs steps on a store, or copies their tables from earlier stores."""

    def __init__(self, store: Store, earlier_stores: Sequence[Store], spares: Spares) -> None:
        self._store = store
        self._earlier_stores = earlier_stores
        self._spares = spares
        self._table_digests: dict[tuple[TableName, int], str] = {}  # by a table and the number of its first rows

    def run(self, name: StepName, step: Callable[[], None], reads_files: bool = False) -> None:
        """A step that opens the study's files must say so, because the store cannot see that."""
        logger.info("Step %s: started", name)
        start_time = time.perf_counter()
        sizes_before = self._store.sizes()
        digests = self._reuse(name, sizes_before)
        is_reused = digests is not None
        if digests is None:
            digests = self._compute(step, reads_files, sizes_before)

        rows_written = self._rows_added_since(sizes_before)
        record = {"step": name, "reused": is_reused, "read": json.dumps(digests), "wrote": json.dumps(rows_written)}
        self._store.write("steps", pd.DataFrame([record]))
        self._log_step(name, is_reused, rows_written, seconds=time.perf_counter() - start_time)

    def _compute(self, step: Callable[[], None], reads_files: bool, sizes: TableSizes) -> Digests:
        with self._store.watched() as items_read:
            step()
        items = items_read | {"program"}
        if reads_files:
            items.add("files")
        return {item: self._digest(item, sizes) for item in sorted(items)}

    def _reuse(self, name: StepName, sizes: TableSizes) -> Digests | None:
        """Copy a step's rows from the first earlier store in which it read the same. Gives None if there is none."""
        for earlier in self._earlier_stores:
            try:
                record = earlier.read("steps").set_index("step").loc[name]
                digests: Digests = json.loads(record["read"])
                change = self._first_change(digests, sizes)
                if change is not None:
                    logger.info("Step %s: cannot be reused, because %s has changed", name, change)
                    continue
                rows_written: RowRanges = json.loads(record["wrote"])
            except (duckdb.Error, KeyError):  # That store is damaged, or its run did not finish this step.
                continue
            # With other inputs little could be reused, and the file's free space would keep traces of the old ones.
            if name == "ingest":
                self._spares.bring_from(earlier)
            if self._copy(earlier, rows_written):
                return digests
        return None

    def _copy(self, earlier: Store, rows_written: RowRanges) -> bool:
        """Add one step's rows to the store. If the earlier store is damaged, add none and give False."""
        spare = {
            table: end for table, (start, end) in rows_written.items() if self._spares.holds(earlier, table, start, end)
        }
        try:
            # A digest reads the whole table, so it finds any damage.
            digests = {(table, end): earlier.digest(table, end) for table, end in spare.items()}
            rows = {table: earlier.rows(table, *span) for table, span in rows_written.items() if table not in spare}
        except duckdb.Error:
            return False
        self._spares.take(list(spare))
        self._table_digests |= digests
        for table, data in rows.items():
            self._store.append(table, data)
        return True

    def _first_change(self, digests: Digests, sizes: TableSizes) -> str | None:
        # The program is compared first, because another version may have read items that this one does not know.
        if digests.get("program") != program_digest():
            return "program"
        for item, earlier_digest in digests.items():
            if self._digest(item, sizes) != earlier_digest:
                return item
        return None

    def _digest(self, item: str, sizes: TableSizes) -> str:
        """The digest of an item as it was when the step began, at which time the tables had these `sizes`."""
        store = self._store
        kind, _, name = item.partition(":")
        if kind == "table":
            table = cast(TableName, name)
            return self._table_digest(table, sizes[table]) if table in sizes else "absent"
        if kind == "study":
            # A method or property of the study could read any part of it.
            is_setting = name.partition(".")[0] in type(store.study).model_fields
            return _sha256(to_json(store.setting(name) if is_setting else store.study))
        if kind == "files":
            return _sha256(store.read("inputs").query("role != 'study'").to_csv().encode())
        if kind == "meta":
            return _sha256(store.meta(cast(MetaKey, name)).encode())
        return program_digest()

    def _table_digest(self, table: TableName, rows: int) -> str:
        if (table, rows) not in self._table_digests:
            self._table_digests[table, rows] = self._store.digest(table, rows)
        return self._table_digests[table, rows]

    def _rows_added_since(self, sizes_before: TableSizes) -> RowRanges:
        """A table that was created counts even if it is empty."""
        return {
            table: (sizes_before.get(table, 0), size)
            for table, size in self._store.sizes().items()
            if sizes_before.get(table) != size
        }

    def _log_step(self, name: StepName, is_reused: bool, rows_written: RowRanges, seconds: float) -> None:
        if "problems" in rows_written:
            start, end = rows_written["problems"]
            log_problems(self._store.rows("problems", start, end).to_pandas())
        outcome = "reused from the run before" if is_reused else "computed"
        counts = ", ".join(f"{table} {end - start}" for table, (start, end) in rows_written.items())
        logger.info("Step %s: %s in %.2f s; rows written: %s", name, outcome, seconds, counts or "none")


@contextmanager
def resuming(store: Store, earlier_paths: Sequence[Path]) -> Iterator[Steps]:
    """`earlier_paths` are stores that may exist, the newest first. Any that cannot be opened is passed over."""
    with ExitStack() as open_stores:
        earlier_stores = []
        for path in earlier_paths:
            with suppress(InputError):
                earlier_stores.append(open_stores.enter_context(Store.open(path.parent, path.name)))
        spares = Spares(store)
        yield Steps(store, earlier_stores, spares)
        spares.drop()


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
