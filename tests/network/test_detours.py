"""Detours on small made-up inventories, whose bridges lie along one meridian at known distances."""

import numpy as np
import pandas as pd
import pytest

from quakespan.network.detours.choice import choose_detours
from quakespan.network.detours.crossings import Crossings
from quakespan.network.detours.names import waters_named
from quakespan.schemas.settings import PrioritySettings
from quakespan.schemas.units import MILE
from tests.helpers import RECORD, described

MILES_A_DEGREE = 69.093  # on a sphere of radius 6,371 km
CODE_199 = 123.65
RIVER = {"feature_crossed": "BIG RIVER", "length_ft": 2000, "daily_traffic": 20_000}
TWIN = {"facility_carried": "US 41 NB", "detour_mi": 1.2}


def at(miles, **fields):
    return RECORD | {"latitude": 38 + miles / MILES_A_DEGREE} | fields


def twins(**fields):
    return [at(0, **TWIN | fields), at(0.02, **TWIN | fields | {"facility_carried": "US 41 SB"})]


def streets(count, **fields):
    return [at(0.3 + 0.1 * place, facility_carried=f"STREET {place}", **fields) for place in range(count)]


def with_evidence(records):
    return records.join(Crossings.of(records).evidence())


def first_detour(rows, by_road=np.nan, others_by_road=np.nan, twin_serves=False, **settings):
    """The miles and the basis of the first bridge."""
    records, _ = described(*(row | {"structure_number": str(place)} for place, row in enumerate(rows)))
    graph = np.array([by_road] + [others_by_road] * (len(rows) - 1)) * MILE
    found = choose_detours(with_evidence(records), graph, PrioritySettings(**settings), twin_serves).iloc[0]
    return round(found["detour"] / MILE, 1), found["basis"]


@pytest.mark.parametrize(
    ("text", "waters"),
    [
        ("TR-422 & Wabash Rv", {"WABASH RIVER"}),
        ("WABASH RIV  HERMAN ISLAN", {"WABASH RIVER"}),
        ("Columbia R./So. Channel", {"COLUMBIA RIVER", "S CHANNEL"}),
        ("EAST FORK WHITE RIVER", {"EFKWHITE RIVER"}),
        ("E. FK. WHITE R", {"EFKWHITE RIVER"}),
        ("WABASH RIVER OVERFLOW", set()),
        ("WHITE RIVER PKWY", set()),
        ("N CR 150", set()),
    ],
)
def test_a_water_has_one_name_however_it_is_written(text, waters):
    assert waters_named(text) == waters


@pytest.mark.parametrize(
    ("recorded", "expected"),
    [
        (10, (10, "inventory")),
        (0, (0.6, "inventory")),
        (80, (50, "inventory")),
        (np.inf, (70, "inventory")),
        (CODE_199, (50, "assumed")),
        (None, (5, "assumed")),
    ],
)
def test_a_lone_bridge_has_item_19_within_its_bounds(recorded, expected):
    assert first_detour([at(0, detour_mi=recorded)], dead_end_detour_mi=70) == expected


def test_twins_over_a_river_go_to_the_next_crossing_and_back_unless_either_serves():
    rows = [*twins(**RIVER), at(12, facility_carried="SR 161", **RIVER | {"feature_crossed": "Big Rv & RR"})]
    assert first_detour(rows) == (24, "crossing")
    assert first_detour(rows, twin_serves=True) == (1.2, "inventory")


@pytest.mark.parametrize(
    "useless",
    [
        {"facility_carried": "US 41"},
        {"facility_carried": "RAMP C"},
        {"status": "closed"},
        {"daily_traffic": 100},
        {"feature_crossed": "LITTLE RIVER"},
    ],
)
def test_a_nearer_bridge_that_could_not_take_the_traffic_is_passed_over(useless):
    nearer = at(3, **RIVER | {"facility_carried": "SR 2"} | useless)
    rows = [*twins(**RIVER), nearer, at(12, facility_carried="SR 161", **RIVER)]
    assert first_detour(rows) == (24, "crossing")


def test_the_only_crossing_of_wide_water_has_its_own_setting():
    assert first_detour(twins(**RIVER), only_crossing_detour_mi=33) == (33, "assumed")


def test_an_inventory_of_state_bridges_is_taken_to_lack_a_crossing_half_way():
    river = RIVER | {"length_ft": 400, "detour_mi": None}
    rows = [at(0, facility_carried="US 41", **river), at(12, facility_carried="SR 161", **river)]
    assert first_detour(rows) == (12, "crossing")
    assert first_detour([*rows, *streets(1, feature_crossed="MILL CREEK")]) == (24, "crossing")


def test_twins_over_no_barrier_take_their_neighbours_item_19():
    assert first_detour([*twins(), *streets(3, detour_mi=4)]) == (4, "typical")
    assert first_detour([*twins(), *streets(3, detour_mi=4)], by_road=0.1) == (4, "typical")
    assert first_detour([*twins(detour_mi=18), *streets(3, detour_mi=4)]) == (18, "inventory")


def test_code_199_gives_way_to_the_roads_or_to_the_next_crossing():
    canal = {"feature_crossed": "EAST CANAL", "detour_mi": CODE_199}
    assert first_detour([at(0, **canal)], by_road=1) == (1, "roads")
    assert first_detour([at(0, **canal), at(1.5, facility_carried="ELM ST", **canal)]) == (3, "crossing")


def test_only_a_layer_that_holds_the_streets_lengthens_item_19():
    rows = [at(0, facility_carried="SR 62", detour_mi=3), *streets(10, daily_traffic=5000)]
    assert first_detour(rows, by_road=22) == (3, "inventory")
    assert first_detour(rows, by_road=22, others_by_road=1) == (22, "roads")
    assert first_detour(rows, by_road=22, others_by_road=1, max_road_detour_mi=15) == (15, "roads")
    assert first_detour(rows, by_road=np.inf, others_by_road=1) == (3, "inventory")


def test_the_order_of_the_rows_changes_no_detour():
    rows = [*twins(**RIVER), at(12, facility_carried="SR 161", **RIVER), *streets(4, detour_mi=4)]
    records, _ = described(*(row | {"structure_number": str(place)} for place, row in enumerate(rows)))
    off_the_graph = np.full(len(rows), np.nan)
    forwards = choose_detours(with_evidence(records), off_the_graph, PrioritySettings())
    backwards = choose_detours(with_evidence(records[::-1]), off_the_graph, PrioritySettings())
    pd.testing.assert_frame_equal(forwards, backwards.sort_index())


@pytest.mark.parametrize("miles", [0, 0.2, 140])
@pytest.mark.parametrize("by_road", [np.nan, 3, 30, np.inf])
def test_a_recorded_detour_overrides_every_estimate_floor_and_cap(miles, by_road):
    rows = [*twins(recorded_detour_mi=miles, **RIVER), *streets(3, detour_mi=4)]
    assert first_detour(rows, by_road=by_road, roads_hold_streets=True) == (miles, "recorded")
