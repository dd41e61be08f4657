"""What can be asked of a finished run."""

import logging
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from quakespan.api.paths import PathLike
from quakespan.api.results import Results, open_store, results_of
from quakespan.pipeline.running.logs import printable
from quakespan.report.routes import routes_between
from quakespan.report.tables import gathered

logger = logging.getLogger(__name__)


def open_results(folder: PathLike) -> Results:
    """The results of an earlier run."""
    with open_store(folder) as store:
        return results_of(store, gathered(store), Path(folder))


def route(folder: PathLike, start: str, end: str) -> pd.DataFrame:
    """The most reliable and the shortest route between two of the study's places, a row each."""
    with open_store(folder) as store:
        return routes_between(store, start, end)


def serve(
    folder: PathLike,
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    token: str | None = None,
    on_start: Callable[[str], None] = print,
) -> None:
    """Serve a run's page, a JSON API and GIS layers until interrupted. `on_start` is given the address."""
    from quakespan.report.service import app  # This is slow to import, and no other command needs it.

    logger.info("Serving the run in %s", printable(Path(folder).resolve()))
    app.serve(Path(folder), host, port, token, on_start)
