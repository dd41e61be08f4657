"""Writing the reports that a run and a retrofit program have in common, on more than one core."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.files.layers import GIS_REPORTS, file_layers, write_layers
from quakespan.report.files.workbook import WORKBOOK_NAME, screening_workbook
from quakespan.report.page.render import PAGE_NAME, render_page

Start = Callable[[Callable[[], None]], None]  # It starts a job in another thread.
_THREADS = 2


@contextmanager
def in_background() -> Iterator[Start]:
    """For jobs that need no store, since only one thread may use that. It waits for them, and raises their errors."""
    jobs: list[Future[None]] = []
    with ThreadPoolExecutor(_THREADS) as pool:
        yield lambda job: jobs.append(pool.submit(job))
    for job in jobs:
        job.result()


def write_chosen_reports(
    store: Store, bridges: pd.DataFrame, tables: Mapping[str, pd.DataFrame], folder: Path, start: Start
) -> None:
    """Write the workbook, the layers and the page, if the study asks for them. `bridges` is the gathered table.

    Arrow, zlib and GDAL do most of the work of the first two, so they are started before the page is made in Python.
    """
    reports = store.study.reports
    if GIS_REPORTS & set(reports):
        start(partial(write_layers, file_layers(store, tables), reports, folder))
    if "xlsx" in reports:
        start(partial(screening_workbook(store, tables).save, folder / WORKBOOK_NAME))
    if "html" in reports:
        (folder / PAGE_NAME).write_text(render_page(store, bridges, tables), encoding="utf-8")
