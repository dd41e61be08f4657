"""One bridge of a finished run, step by step."""

from collections.abc import Mapping, Sequence

from quakespan.api.paths import PathLike
from quakespan.api.results import open_store
from quakespan.pipeline.what_if.changes import read_changes
from quakespan.report.text.explain import explain_bridge
from quakespan.report.text.what_if import explain_what_if


def explain(folder: PathLike, structure: str, if_recorded: Mapping[str, object] | Sequence[str] = ()) -> str:
    """One bridge of an earlier run, step by step. `structure` is its number, however padded, or its asset name.

    With `if_recorded`, such as `{"bearing_type": "elastomeric"}` or `["seat_length_in=24"]`, it is instead the bridge's
    class, rate and rank beside those that it would have with these records. No file is changed.
    """
    with open_store(folder) as store:
        if len(if_recorded):
            return explain_what_if(store, str(structure), read_changes(if_recorded, store.study))
        return explain_bridge(store, str(structure))
