"""Each of a study's bridges' detours.

The search for twins and next crossings is the slow part. It needs no setting, so it is kept in the store, and a change
of costs does not repeat it.
"""

import pandas as pd

from quakespan.network.detours.choice import choose_detours
from quakespan.network.detours.crossings import FIELDS_READ, Crossings
from quakespan.pipeline.store import Store


def write_crossings(store: Store) -> None:
    records = _located_records(store)
    store.write("crossings", Crossings.of(records).evidence().assign(record_hash=_hashes(records)))


def study_detours(store: Store) -> pd.DataFrame:
    """As `choose_detours` gives them, for every bridge that has a position."""
    return store.cached(_detours)


def _detours(store: Store) -> pd.DataFrame:
    if store.is_of_earlier_models and store.has("priority"):
        as_run = store.read("priority")
        return pd.DataFrame({"detour": as_run["detour_used"], "basis": as_run["detour_basis"], "has_twin": False})
    records = _located_records(store)
    twin_serves = store.setting("network.twins") == "either"
    by_road = _link_detours(store).reindex(records.index).to_numpy(float)
    return choose_detours(records.join(_evidence(store, records)), by_road, store.study.priority, twin_serves)


def _located_records(store: Store) -> pd.DataFrame:
    """A bridge that cannot be screened may still be the next crossing."""
    return store.read("bridges").dropna(subset=["latitude", "longitude"])


def _evidence(store: Store, records: pd.DataFrame) -> pd.DataFrame:
    """That of the run; unless the run stopped before it, or `explain --if` has changed a record that it rests on."""
    if store.has("crossings"):
        evidence = store.read("crossings")
        if evidence.pop("record_hash").equals(_hashes(records)):
            return evidence
    return Crossings.of(records).evidence()


def _hashes(records: pd.DataFrame) -> pd.Series:
    return pd.util.hash_pandas_object(records[FIELDS_READ])


def _link_detours(store: Store) -> pd.Series:
    """In m, for each bridge that carries a link: infinite where the graph has no way round."""
    if not store.has("link_risk"):
        return pd.Series(dtype=float)
    carrying = store.read("link_bridges").query("relation == 'carries'")
    detour = carrying["link"].map(store.read("link_risk")["detour"])
    return detour.groupby(carrying["bridge_row"]).max()
