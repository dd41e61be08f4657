"""Each bridge's detour, from the best evidence that there is for it. docs/network.md gives the rules.

Every figure here is this project's assumption. Lengths are in m.
"""

import numpy as np
import pandas as pd

from quakespan.schemas.settings import PrioritySettings
from quakespan.schemas.units import FOOT, MILE, Bools, Floats

# The logarithmic standard deviation of a detour, by how it was found.
DISPERSION_BY_BASIS = {"recorded": 0.0, "roads": 0.4, "inventory": 0.5, "crossing": 0.6, "typical": 0.7, "assumed": 1.0}

_CODE_199 = (123 * MILE, 124 * MILE)  # NBI item 19's "199 km or more", however it has been rounded to miles
_LONGEST_CROSSOVER = 2 * MILE  # an item 19 up to this may count on the twin
_LONGEST_BYPASS = 1 * MILE  # an item 19 under this means a way round at the site, which wide water does not have
_GREAT_BRIDGE = 1000 * FOOT  # a local road seldom has one so long
_FREEWAY_TRAFFIC = 40_000  # vehicles a day
_THERE_AND_BACK = 2  # the detour, over the straight distance to the next crossing
_BUSY_STREET = 2000  # vehicles a day
_FEWEST_STREETS = 10  # bridges, by which to judge a road layer
_LEAST_SHARE_OF_STREETS = 0.5


def choose_detours(
    bridges: pd.DataFrame, by_road: Floats, settings: PrioritySettings, twin_serves: bool = False
) -> pd.DataFrame:
    """Each bridge's `detour`, its `basis`, whether it `has_twin`, and the `next_crossing` if that is the basis.

    `bridges` has their records, joined with `Crossings.evidence`.
    `by_road` is the detour of the link that it carries: infinite if the graph has no way round, and NaN off the graph.
    A detour recorded in the details overrides everything else.
    """
    recorded = bridges["detour"].to_numpy(float)
    has_twin = bridges["has_twin"].to_numpy()
    twin_takes_traffic = has_twin & twin_serves
    is_doubtful = _counts_on_a_way_round(bridges) & ~twin_takes_traffic
    is_believed = ~np.isnan(recorded) & ~_is_code_199(recorded) & ~is_doubtful

    typical = bridges["typical_detour"].to_numpy()
    found = _estimates(bridges, typical, settings)
    found = _replaced(found, is_believed | (is_doubtful & (recorded >= found["detour"])), recorded, "inventory")
    found["detour"] = found["detour"].clip(upper=settings.max_detour_mi * MILE)
    found = _replaced(found, np.isinf(recorded), settings.dead_end_detour_mi * MILE, "inventory")

    # A way round on the graph exists, so it limits an estimate. Only a graph with streets shows that none is shorter.
    by_graph = np.minimum(by_road, settings.max_road_detour_mi * MILE)
    has_way_round = np.isfinite(by_road) & ~twin_takes_traffic
    # The graph would send a divided highway's traffic down any side street, so there it counts only beyond the usual.
    at_most = np.where(is_doubtful, np.maximum(by_road, np.fmax(typical, recorded)), by_road)
    is_shorter = ~is_believed & (at_most < found["detour"])
    found = _replaced(found, has_way_round & is_shorter, at_most, np.where(at_most == by_road, "roads", "typical"))
    is_longer = (by_graph > found["detour"]) & _holds_streets(bridges, by_road, settings)
    found = _replaced(found, has_way_round & is_longer, by_graph, "roads")

    found["detour"] = found["detour"].clip(lower=settings.least_detour_mi * MILE)
    by_agency = bridges["recorded_detour"].to_numpy(float)
    found = _replaced(found, ~np.isnan(by_agency), by_agency, "recorded")

    next_number = bridges["next_crossing"].to_numpy(object)
    return found.assign(has_twin=has_twin, next_crossing=np.where(found["basis"] == "crossing", next_number, ""))


def detours_to_go_by(bridges: pd.DataFrame) -> Floats:
    """Item 19 where it shows what is usual in the neighbourhood, and otherwise NaN."""
    recorded = bridges["detour"].to_numpy(float)
    is_believed = np.isfinite(recorded) & ~_is_code_199(recorded) & ~_counts_on_a_way_round(bridges)
    return np.where(is_believed & ~bridges["has_twin"].to_numpy(), recorded, np.nan)


def _counts_on_a_way_round(bridges: pd.DataFrame) -> Bools:
    """Where item 19 is so short that it must count on the twin, or on a bypass that wide water does not have."""
    counts_on_twin = bridges["has_twin"] & (bridges["detour"] <= _LONGEST_CROSSOVER)
    counts_on_bypass = bridges["is_over_wide_water"] & (bridges["detour"] < _LONGEST_BYPASS)
    return (counts_on_twin | counts_on_bypass).to_numpy()


def _is_code_199(recorded: Floats) -> Bools:
    low, high = _CODE_199
    return (low <= recorded) & (recorded <= high)


def _estimates(bridges: pd.DataFrame, typical: Floats, settings: PrioritySettings) -> pd.DataFrame:
    """The detour and its basis from the other bridges, for use where a bridge's own item 19 is not believed."""
    recorded = bridges["detour"].to_numpy(float)
    to_next_crossing = bridges["to_next_crossing"].to_numpy()
    is_wide = bridges["is_over_wide_water"].to_numpy()
    is_great = is_wide & (bridges["length"] >= _GREAT_BRIDGE).to_numpy()
    has_next_crossing = ~np.isnan(to_next_crossing)
    is_only_crossing = is_wide & ~has_next_crossing

    assumed_mi = np.where(is_only_crossing, settings.only_crossing_detour_mi, settings.missing_detour_mi)
    assumed_mi = np.where(_is_code_199(recorded), settings.max_detour_mi, assumed_mi)
    found = pd.DataFrame({"detour": assumed_mi * MILE, "basis": "assumed"}, index=bridges.index)
    is_like_its_neighbours = ~np.isnan(recorded) & ~np.isnan(typical) & ~(is_great & is_only_crossing)
    found = _replaced(found, is_like_its_neighbours, typical, "typical")

    # Where the inventory lacks local bridges, one of those is taken to be half way to the next crossing that it has.
    may_have_unlisted = ~is_great & ~bridges["lists_local_bridges"].to_numpy()
    by_crossing = _THERE_AND_BACK * np.where(may_have_unlisted, to_next_crossing / 2, to_next_crossing)
    # Only wide water is a barrier, with no ford, culvert or level crossing nearer than the next bridge. And a
    # freeway's traffic cannot turn off to a bridge that happens to be near.
    is_freeway = (
        bridges["has_twin"] | bridges["is_interstate"] | (bridges["daily_traffic"] >= _FREEWAY_TRAFFIC)
    ).to_numpy()
    lengthens = is_wide & (by_crossing > found["detour"])
    has_only_code_199 = _is_code_199(recorded) & ~is_like_its_neighbours
    shortens = (by_crossing <= found["detour"]) & (~is_freeway | has_only_code_199)
    return _replaced(found, lengthens | shortens, by_crossing, "crossing")


def _replaced(found: pd.DataFrame, where: Bools, detour: Floats | float, basis: np.ndarray | str) -> pd.DataFrame:
    return found.assign(detour=np.where(where, detour, found["detour"]), basis=np.where(where, basis, found["basis"]))


def _holds_streets(bridges: pd.DataFrame, by_road: Floats, settings: PrioritySettings) -> bool:
    """Whether the road layer has most of the busy bridges that are on no signed route, unless the study says."""
    if settings.roads_hold_streets is not None:
        return settings.roads_hold_streets
    is_street = bridges["is_local"].to_numpy() & (bridges["daily_traffic"].to_numpy(float) >= _BUSY_STREET)
    if is_street.sum() < _FEWEST_STREETS:
        return False
    return bool(np.mean(~np.isnan(by_road[is_street])) >= _LEAST_SHARE_OF_STREETS)
