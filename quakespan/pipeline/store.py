"""The store: one DuckDB file with a run's inputs, settings and results. `tables.py` says what each table holds."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, Self, TypeVar, cast

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from quakespan.pipeline.database import (
    FILE_NAME,
    FORMAT_VERSION,
    create_database,
    not_a_store,
    open_database,
    scratch_database,
)
from quakespan.pipeline.migration import with_its_own_basis, with_todays_fields, with_todays_priors
from quakespan.pipeline.tables import TABLES, TableName
from quakespan.schemas.errors import InputError
from quakespan.schemas.priors import Priors
from quakespan.schemas.study import Study
from quakespan.schemas.units import Floats
from quakespan.schemas.version import __version__

__all__ = ["FILE_NAME", "FORMAT_VERSION", "MetaKey", "Store", "scratch_database"]

_MOST_ROWS_KEPT = 30_000  # A table of no more is kept in memory once it has been read.

MetaKey = Literal["format_version", "product_version", "study", "study_as_given", "priors"]
Derived = TypeVar("Derived")
_parse_priors = lru_cache(maxsize=4)(Priors.model_validate_json)


class _WatchedStudy:
    """Stands in for the study, and notes which of its top-level keys are read."""

    def __init__(self, study: Study, items_read: set[str]) -> None:
        self._study = study
        self._items_read = items_read

    def __getattr__(self, name: str) -> Any:
        self._items_read.add(f"study:{name}")
        return getattr(self._study, name)


class Store:
    """A run's tables and settings. It notes what each step reads, so that an unchanged step can be reused."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._table_names = self._list_tables()
        self._items_read: set[str] | None = None  # None unless a step is being watched
        self._tables_read: dict[TableName, pd.DataFrame] = {}
        self._cache: dict[Callable[..., Any], tuple[Any, set[str]]] = {}

    # Opening and closing.

    @classmethod
    def create(cls, folder: Path, study: Study, priors: Priors) -> Self:
        store = cls(create_database(folder / FILE_NAME))
        meta: dict[MetaKey, str] = {
            "format_version": str(FORMAT_VERSION),
            "product_version": __version__,
            "study": study.model_dump_json(),
            "study_as_given": study.model_dump_json(exclude_unset=True),
            "priors": priors.model_dump_json(exclude_defaults=True),
        }
        store.write("meta", pd.DataFrame({"key": list(meta), "value": list(meta.values())}))
        return store

    @classmethod
    def open(cls, folder: Path, name: str = FILE_NAME) -> Self:
        """Open an earlier run's store, for reading only."""
        path = folder / name
        if not path.is_file():
            raise InputError(f"{folder}: it holds no {FILE_NAME}. Name the folder that `quakespan run` wrote.")
        connection = open_database(path)
        try:
            store = cls(connection)
            version = int(store.meta("format_version"))
        except (duckdb.Error, KeyError, ValueError):
            connection.close()
            raise not_a_store(path) from None
        if version > FORMAT_VERSION:
            store.close()
            raise InputError(f"{path}: its format {version} is newer than this quakespan reads. Upgrade quakespan.")
        return store

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def finish(self) -> None:
        """Write everything into the one file. Closing does that too, but would not report a full disk."""
        self._connection.execute("CHECKPOINT")

    def close(self) -> None:
        self._connection.close()

    # The study and the priors.

    @cached_property
    def _meta(self) -> dict[str, str]:
        return dict(self._connection.table("meta").fetchall())

    def meta(self, key: MetaKey) -> str:
        self._note_read(f"meta:{key}")
        return self._meta[key]

    @cached_property
    def _study(self) -> Study:
        study = Study.model_validate_json(self._meta["study"])
        return with_its_own_basis(study) if self.is_of_earlier_models else study

    @property
    def study(self) -> Study:
        if self._items_read is None:
            return self._study
        return cast(Study, _WatchedStudy(self._study, self._items_read))

    def setting(self, key: str) -> Any:
        """One dotted key of the study, for a step that should not be repeated when the rest of its group changes."""
        self._note_read(f"study:{key}")
        return attrgetter(key)(self._study)

    @property
    def priors(self) -> Priors:
        """The priors as the records have updated them; before the screening, as the study gives them."""
        text = self.read("priors_used")["priors"].item() if self.has("priors_used") else self.meta("priors")
        priors = _parse_priors(text)
        return with_todays_priors(priors) if self.is_of_earlier_models else priors

    @property
    def is_of_earlier_models(self) -> bool:
        """The run is of format 1, whose curves rest on other damage limits and priors than today's."""
        return int(self._meta["format_version"]) < FORMAT_VERSION

    # Writing tables.

    def write(self, name: TableName, table: pd.DataFrame, **arrays: Floats) -> None:
        """Create a table, or add rows to it.

        A named index becomes a column. Each of `arrays`, of shape (rows, values), becomes a column of lists.
        """
        flat_table = table.reset_index(drop=table.index.name is None)
        data = pa.Table.from_pandas(flat_table, preserve_index=False)
        for column, array in arrays.items():
            lists = pa.FixedSizeListArray.from_arrays(array.ravel(), array.shape[1])
            data = data.append_column(column, lists)
        self.append(name, data)

    def append(self, name: TableName, data: pa.Table) -> None:
        """As `write`, for rows that are already in Arrow's form."""
        if name not in TABLES:
            raise ValueError(f"The store has no table named {name!r}. Declare it in quakespan/pipeline/tables.py.")
        self._tables_read.pop(name, None)
        relation = self._connection.from_arrow(data)
        if name in self._table_names:
            relation.insert_into(name)
        else:
            relation.create(name)
            self._table_names.add(name)

    # Reading tables.

    def has(self, name: TableName) -> bool:
        self._note_read(f"table:{name}")
        return name in self._table_names

    def read(self, name: TableName) -> pd.DataFrame:
        """A whole table, indexed by `bridge` if it has that column."""
        self._note_read(f"table:{name}")
        table = self._tables_read.get(name)
        if table is None:
            table = pa.table(self._relation(name)).to_pandas()
            if name == "bridges" and self.is_of_earlier_models:
                table = with_todays_fields(table)
            if "bridge" in table:
                table = table.set_index("bridge")
            if len(table) <= _MOST_ROWS_KEPT:
                self._tables_read[name] = table
        return table.copy(deep=False)  # pandas copies whatever the caller then changes

    def keys(self, name: TableName) -> pd.Index:
        """The bridges of a table, in its order."""
        bridges = self._relation(name).select("bridge").fetchnumpy()["bridge"]
        return pd.Index(bridges, name="bridge")

    def joined(self, name: TableName, column: str) -> pd.Series:
        """Each bridge's texts in a column, in the table's order, joined by semicolons."""
        data = pa.table(self._relation(name).select("bridge", column)).sort_by("bridge")
        bridges, first_rows = np.unique(data["bridge"], return_index=True)
        offsets = np.append(first_rows, len(data))
        lists = pa.LargeListArray.from_arrays(offsets, data[column].combine_chunks())
        return pd.Series(pc.binary_join(lists, ";"), index=bridges, dtype="str")

    def counts(self, name: TableName, column: str) -> pd.Series:
        """How many rows have each value of a column."""
        counts = dict(self._relation(name).value_counts(column).fetchall())
        return pd.Series(counts, dtype=int).sort_index()

    def read_arrays(self, name: TableName, *columns: str) -> list[Floats]:
        """Columns of lists, each as an array of shape (rows, values)."""
        data = pa.table(self._relation(name).select(*columns))
        arrays = []
        for column in columns:
            chunks = data[column]
            lists = chunks.chunk(0) if chunks.num_chunks == 1 else chunks.combine_chunks()  # which would copy even one
            arrays.append(np.asarray(lists.flatten()).reshape(-1, lists.type.list_size))
        return arrays

    def _relation(self, name: TableName) -> duckdb.DuckDBPyRelation:
        self._note_read(f"table:{name}")
        return self._connection.table(name)

    def cached(self, derive: Callable[["Store"], Derived]) -> Derived:
        """The result of `derive(store)`, computed once. It may read only tables that no later step adds to."""
        if derive not in self._cache:
            with self.watched() as items_read:
                self._cache[derive] = (derive(self), items_read)
        value, items_read = self._cache[derive]
        for item in items_read:  # The caller depends on them just as if it had read them itself.
            self._note_read(item)
        return value

    def clear_cache(self) -> None:
        """Free the memory that `cached` and `read` hold."""
        self._tables_read.clear()
        self._cache.clear()

    # For reusing steps; see running/resume.py.

    @contextmanager
    def watched(self) -> Iterator[set[str]]:
        """Collect what the block reads, as `table:NAME`, `meta:KEY` and `study:KEY`."""
        outer_items = self._items_read
        self._items_read = set()
        try:
            yield self._items_read
        finally:
            self._items_read = outer_items

    def _note_read(self, item: str) -> None:
        if self._items_read is not None:
            self._items_read.add(item)

    @property
    def path(self) -> Path:
        query = "SELECT path FROM duckdb_databases() WHERE database_name = current_database()"
        return Path(self._connection.execute(query).fetchall()[0][0])

    @property
    def table_names(self) -> frozenset[str]:
        """Those of every table and view in the file, whoever made it."""
        return frozenset(self._table_names)

    def _list_tables(self) -> set[str]:
        return {name for (name,) in self._connection.execute("SHOW TABLES").fetchall()}

    def replace_file(self, other: Path) -> None:
        """Go on with another file, which holds all that this one does and takes its name.

        If the move is refused, the store goes on with its own file.
        """
        path = self.path
        self.close()
        try:
            other.replace(path)
        finally:
            self._connection = create_database(path)
        self._table_names = self._list_tables()

    def alter(self, statements: list[str]) -> None:
        """Rename or drop whole tables, all together or not at all."""
        if statements:
            self._connection.execute(";".join(["BEGIN", *statements, "COMMIT"]))
            self._table_names = self._list_tables()

    def sizes(self) -> dict[TableName, int]:
        """Each table's number of rows."""
        sizes = self._connection.execute("SELECT table_name, estimated_size FROM duckdb_tables()").fetchall()
        return {name: size for name, size in sizes if name in TABLES}  # and not the spares

    def digest(self, name: TableName, rows: int) -> str:
        """A digest of a table's first `rows` rows, in their order. Rows are only ever added at the end."""
        columns = self._connection.table(name).columns
        query = f'SELECT sum(hash(rowid, *COLUMNS(*))) FROM "{name}" WHERE rowid < ?'
        row_hashes = self._connection.execute(query, [rows]).fetchall()
        return hashlib.sha256(repr((columns, row_hashes)).encode()).hexdigest()

    def rows(self, name: TableName, start: int, end: int) -> pa.Table:
        """A table's rows from `start` up to, but not including, `end`."""
        query = f'SELECT * FROM "{name}" WHERE rowid >= {start:d} AND rowid < {end:d}'
        return pa.table(self._connection.sql(query))
