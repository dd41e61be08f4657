"""One bridge of a finished run, step by step."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path

from quakespan.api.paths import PathLike
from quakespan.pipeline.running.logs import printable
from quakespan.pipeline.running.publish import restore
from quakespan.report.explain.text import explain_bridge

logger = logging.getLogger(__name__)


def explain(folder: PathLike, structure: str, if_recorded: Mapping[str, object] | Sequence[str] = ()) -> str:
    """One bridge of an earlier run, step by step. `structure` is its number, however padded, or its asset name.

    With `if_recorded`, such as `{"bearing_type": "elastomeric"}` or `["seat_length_in=24"]`, it is instead the bridge's
    class, rate and rank beside those that it would have with these records. No file is changed.
    """
    if len(if_recorded):
        return _what_if(folder, str(structure), if_recorded)
    restore(Path(folder))
    logger.info("Reading the run in %s", printable(Path(folder).resolve()))
    return explain_bridge(Path(folder), str(structure))


def _what_if(folder: PathLike, structure: str, records: Mapping[str, object] | Sequence[str]) -> str:
    """This repeats the run's steps, and so needs libraries that a plain explanation does without."""
    from quakespan.api.results import open_store
    from quakespan.pipeline.what_if.changes import read_changes
    from quakespan.report.text.what_if import explain_what_if

    with open_store(folder) as store:
        return explain_what_if(store, structure, read_changes(records, store.study))
