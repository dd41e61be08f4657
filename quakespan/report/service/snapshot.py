"""A private copy of a folder's results, so that the service holds nothing open that a new run must replace."""

import shutil
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import geopandas
import pandas as pd

from quakespan.pipeline.store import FILE_NAME, Store
from quakespan.report.explain.text import explain_bridge
from quakespan.report.files.layers import GEOPACKAGE_NAME, layers_of
from quakespan.report.files.workbook import WORKBOOK_NAME
from quakespan.report.page.render import PAGE_NAME, render_page
from quakespan.report.run_tables import run_tables
from quakespan.report.service.feature_ids import feature_ids
from quakespan.report.tables import gathered
from quakespan.report.text.summary import summarize
from quakespan.schemas.errors import InputError

_DOWNLOADS = (WORKBOOK_NAME, GEOPACKAGE_NAME)


@dataclass(frozen=True)
class Snapshot:
    """Everything that the service gives out of one run."""

    name: str
    summary: str
    page: str
    tables: dict[str, pd.DataFrame]
    layers: dict[str, geopandas.GeoDataFrame]
    feature_ids: dict[str, pd.Series]  # of each layer
    private_folder: tempfile.TemporaryDirectory[str]  # holds the copies of the store and the downloads

    def explain(self, structure: str) -> str:
        return explain_bridge(Path(self.private_folder.name), structure)

    def download(self, name: str) -> bytes | None:
        """Return the workbook or the GeoPackage, or None if the run did not write it."""
        path = Path(self.private_folder.name) / name
        return path.read_bytes() if path.is_file() else None

    def discard(self) -> None:
        self.private_folder.cleanup()


def take_snapshot(folder: Path) -> Snapshot:
    """Copy a folder's store, and build the tables, the layers and the page from the copy."""
    if not (folder / FILE_NAME).is_file():
        raise InputError(f"{folder}: it holds no {FILE_NAME}. Name the folder that `quakespan run` wrote.")
    private_folder = tempfile.TemporaryDirectory(prefix="quakespan-", ignore_cleanup_errors=True)
    try:
        for name in (FILE_NAME, *(name for name in _DOWNLOADS if (folder / name).is_file())):
            shutil.copyfile(folder / name, Path(private_folder.name) / name)
        with Store.open(Path(private_folder.name)) as store:
            bridges = gathered(store)
            tables = run_tables(store, bridges)
            # The folder's own page is preferred, since it may also show a retrofit program.
            page_path = folder / PAGE_NAME
            page = page_path.read_text("utf-8") if page_path.is_file() else render_page(store, bridges, tables)
            layers = layers_of(store, tables)
            return Snapshot(
                name=store.study.name,
                summary=summarize(store, tables, folder=None),
                page=page,
                tables=tables,
                layers=layers,
                feature_ids={name: feature_ids(name, layer) for name, layer in layers.items()},
                private_folder=private_folder,
            )
    except BaseException:
        private_folder.cleanup()
        raise


class LatestResults:
    """Follows a folder, and takes a new snapshot whenever its store or one of its reports changes."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.Lock()
        self._file_versions = _file_versions(folder)
        self._snapshot = take_snapshot(folder)

    def current(self) -> Snapshot:
        """Return the newest snapshot. While a run is replacing the files, the one before goes on serving."""
        with self._lock, suppress(OSError, InputError):
            file_versions = _file_versions(self._folder)
            if file_versions != self._file_versions:
                outdated = self._snapshot
                self._snapshot = take_snapshot(self._folder)
                self._file_versions = file_versions
                outdated.discard()
        return self._snapshot

    def close(self) -> None:
        self._snapshot.discard()


def _file_versions(folder: Path) -> list[tuple[int, int]]:
    """Return the time of last change and the size of the store and of each report that is served."""
    paths = [folder / name for name in (FILE_NAME, PAGE_NAME, *_DOWNLOADS)]
    statuses = [path.stat() for path in paths if path.exists()]
    return [(status.st_mtime_ns, status.st_size) for status in statuses]
