"""From a state's name to a study that runs."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from quakespan.api.paths import PathLike
from quakespan.api.results import Progress, Results
from quakespan.schemas.errors import InputError
from quakespan.schemas.states import State, state_code, states
from quakespan.schemas.study import suggestion

_ROAD_SOURCES = ("tiger", "nhs")


def fetch(
    state: str,
    folder: PathLike = ".",
    *,
    roads: str = "tiger",
    addresses: PathLike | None = None,
    refresh: bool = False,
    sizes_only: bool = False,
    announce: Callable[[str], None] | None = None,
    progress: Progress | None = None,
) -> Results:
    """Download a state's inventory, hazard curves, Vs30, roads and counties to `folder`, and write a study.toml.

    `state` is a postal code, a name or a FIPS code. `roads` is "tiger", or "nhs" for the National Highway System.
    `addresses` is a file that replaces some of the packaged addresses. A file that has been downloaded is kept unless
    `refresh` is set, and one that the user has put there or edited is always kept. `announce` is given the sizes
    before anything is downloaded, and a line for each wait. With `sizes_only` the sizes are the summary, and nothing
    is written.

    If any download fails, the rest are kept, and InputError says what to get by hand and where to put it.
    """
    # The HTTP library is slow to import, and most commands do not need it.
    from quakespan.connectors.downloads.addresses import read_addresses
    from quakespan.connectors.downloads.client import Client
    from quakespan.connectors.downloads.state import StateDownload

    known_state = _find_state(str(state))
    if roads.lower() not in _ROAD_SOURCES:
        raise InputError(f"--roads {roads}: give {' or '.join(_ROAD_SOURCES)}.")
    highways = roads.lower() == "nhs"
    target = Path(folder)
    known_addresses = read_addresses(None if addresses is None else Path(addresses))

    with Client(known_addresses.requests_per_second, progress, announce) as client:
        download = StateDownload(client, known_addresses, known_state, target, highways=highways, refresh=refresh)
        sizes = download.sizes()
        if sizes_only:
            return Results(target, {}, sizes)
        client.announce(sizes)
        rows, summary = download.run()
    sources = pd.DataFrame(rows)
    sources["bytes"] = pd.to_numeric(sources["bytes"], errors="coerce")
    return Results(target, {"sources": sources}, summary)


def _find_state(text: str) -> State:
    code = state_code(" ".join(text.split()))
    if code is None:
        hint = suggestion(text.title(), [state.name for state in states().values()])
        raise InputError(f'{text} is no US state. Give a postal code, or a name such as "New Mexico".{hint}')
    return states()[code]
