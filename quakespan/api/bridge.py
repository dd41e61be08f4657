"""Level 2: one bridge from its drawings."""

import logging
from pathlib import Path

from quakespan.api.paths import PathLike
from quakespan.api.results import Results, holds_a_run, log_tables, open_store
from quakespan.pipeline.running.logs import command_log, printable
from quakespan.pipeline.running.publish import staged
from quakespan.report.detail.draft import write_draft
from quakespan.report.detail.sheet import write_detail
from quakespan.schemas.errors import InputError

logger = logging.getLogger(__name__)


def detail(bridge: PathLike, out: PathLike | None = None) -> Results:
    """Analyse a bridge file, and write its calculation sheet and tables to `out`, or to a folder named after it."""
    path = Path(bridge)
    folder = Path(f"{path.stem}-detail" if out is None else out)
    if holds_a_run(folder):
        raise InputError(f"{folder}: it holds a run of a study. Choose another --out.")
    with command_log("detail") as log:
        logger.info("Analysing the bridge file %s", printable(path.resolve()))
        tables, summary = write_detail(path, folder)
        log_tables(tables)
        for line in summary.splitlines():
            logger.info("%s", printable(line))
        with staged(folder, protected=[path]) as scratch:
            log.save(scratch)
    return Results(folder, tables, summary)


def draft(folder: PathLike, structure: str, out: PathLike = "bridge.toml") -> Path:
    """Write a first bridge file for one bridge of an earlier run, with its assumed values marked."""
    with open_store(folder) as store:
        return write_draft(store, str(structure), Path(out))
