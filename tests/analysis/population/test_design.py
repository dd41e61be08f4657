"""Simulated design, against the code's rules worked by hand.

The test bridge is a 1200 kip deck on two bents of three 36 in columns, which weigh 551.71 kip under their 420 of deck.
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakespan.analysis.mechanics.piers import Direction
from quakespan.analysis.methods.indiana.piers import pier_of
from quakespan.analysis.population import design, pier_design, piers
from quakespan.analysis.population.replacement import built_today
from quakespan.schemas.units import FOOT, INCH, KIP
from tests.analysis.population.sites import drawn, records_at, share
from tests.helpers import DETAILS, SINGLE_SPAN, WALL

DESIGNED = ("seat_length_in", "main_steel_pct", "transverse_steel_pct", "hinge_splices", "weak_footings")
OUTLINE = {column: value for column, value in DETAILS.items() if column not in DESIGNED} | {"year_built": 2020}
UTAH, CALIFORNIA = {"state": "49"}, {"state": "06"}


def test_a_new_bridge_in_salt_lake_city_has_no_laps_rockers_or_weak_footings():
    new = drawn(records_at(0.6, **UTAH, year_built=2020))
    assert not (new.hinge_splices.is_("yes") | new.weak_footings.is_("yes")).any()
    assert not new.bearing_type.is_("rocker", "steel_plate").any()


@pytest.mark.parametrize(
    ("sd1", "year", "is_confined", "has_laps"),
    [
        (0.6, 1965, False, True),
        (0.09, 2020, False, True),
        (0.11, 2020, True, True),
        (0.16, 2020, True, False),
        (0.2, 2000, False, True),  # 0.133 g at 500 years
        (0.24, 2000, True, False),
    ],
)
def test_hinges_are_detailed_by_the_code_of_the_year_and_the_zone_of_the_site(sd1, year, is_confined, has_laps):
    population = drawn(records_at(sd1, **OUTLINE | {"year_built": year}))
    assert (population.transverse_steel >= 0.006 - 1e-9).all() == is_confined
    assert population.hinge_splices.is_("yes").any() == has_laps


@pytest.mark.parametrize(
    ("place", "year", "designed"), [({}, 1980, 0), ({}, 1993, 0.5), (UTAH, 1988, 0.4), (CALIFORNIA, 1980, 1)]
)
def test_seismic_design_came_first_to_california(place, year, designed):
    assert share(drawn(records_at(0.6, **place, year_built=year)).design_code.is_("atc6")) == designed


def test_recorded_details_are_never_raised():
    weak = {"seat_length_in": 6, "main_steel_pct": 0.5, "hinge_splices": "yes", "rocker_radius_in": 8}
    new = drawn(records_at(0.6, year_built=2020, **weak))
    assert new.seat_length / INCH == pytest.approx(6)
    assert new.main_steel == pytest.approx(0.005)
    assert (new.hinge_splices.is_("yes") & new.bearing_type.is_("rocker")).all()


def test_a_long_skewed_deck_gets_the_codes_seat():
    long_deck = OUTLINE | {"length_ft": 1000, "main_spans": 13, "skew_deg": 40}
    assert drawn(records_at(0.6, **long_deck)).seat_length.min() / INCH == pytest.approx(1.5 * (28 + 1.2) * 1.2)


def test_a_wall_gets_half_of_a_rectangular_columns_ties():
    assert design.required_confinement(drawn(records_at(0.6, **OUTLINE | WALL))) == pytest.approx(0.006)


@pytest.mark.parametrize(("sd1", "least"), [(0.05, 0.15), (0.1, 0.25), (1.0, 0.8 / 0.8)])
def test_a_single_spans_connections_hold_the_codes_force(sd1, least):
    span = drawn(records_at(sd1, **OUTLINE | SINGLE_SPAN | {"transverse_restraint": "fuse"}), samples=500)
    assert span.fixed_bearing_strength.min() == pytest.approx(least)


def demands_of(sd1, **changes):
    population = drawn(records_at(sd1, **OUTLINE | changes))
    return population, pier_design.demands(population, design.design_spectrum(population), np.array(sd1 > 0.5))


def test_a_bent_is_designed_for_a_fifth_of_its_elastic_force():
    """Each column moves 222.77 kip on 3·(0.5·3122·82,448)/216³ = 38.31 kip/in, so T = 0.771 s."""
    _, (longitudinal, _) = demands_of(0.4)
    assert longitudinal.elastic_force / KIP == pytest.approx(222.77 * 0.4 / 0.7711, rel=1e-3)
    assert longitudinal.design_moment == pytest.approx(longitudinal.elastic_force / 5 * 216 * INCH)


def test_in_zone_4_a_slender_column_is_designed_for_four_times_p_delta():
    """33 ft to the bearings: k = 6.217 kip/in under 227.5 kip, so T = 1.934 s and Δ = 11.35 in. P = 189.8 kip."""
    _, (longitudinal, _) = demands_of(0.6, pier_height_ft=30)
    assert longitudinal.design_moment / KIP / INCH == pytest.approx(4 * 189.8 * 11.35, rel=2e-3)


def test_in_zone_4_a_pier_holds_a_tenth_of_its_load_however_weak_the_motion():
    population = drawn(records_at(0.01, **OUTLINE))
    longitudinal, _ = pier_design.demands(population, design.design_spectrum(population), np.array(True))
    assert longitudinal.design_moment / KIP / INCH == pytest.approx(0.1 * 521.71 / 3 * 216, rel=1e-4)


@pytest.mark.parametrize(("changes", "least"), [({}, 0.01), (WALL, 0.0025)])
def test_a_lightly_loaded_pier_gets_the_least_steel(changes, least):
    population, both_ways = demands_of(0.16, **changes)
    assert pier_design.required_main_steel(population, both_ways) == pytest.approx(least)


def test_ties_hold_the_shear_of_a_hinging_column():
    population, (_, transverse) = demands_of(1.5, pier_height_ft=10, main_steel_pct=4)
    hinging = 1.3 * pier_design.nominal_moment(population, transverse.element) / (10 * FOOT * 5 / 9)
    pier = pier_of(population, Direction.TRANSVERSE, deck_weight=np.zeros((1, 1)))
    assert pier.shear_strength.min() == pytest.approx(3 * hinging.min())


def test_a_column_that_4_percent_of_steel_cannot_serve_is_made_larger():
    unsized = {column: value for column, value in OUTLINE.items() if not column.startswith("element_")}
    heavy = unsized | {"substructure_type": "single_column", "elements_per_pier": 1, "deck_width_ft": 120}
    old, new = (drawn(records_at(1.0, **heavy | {"year_built": year})) for year in (1965, 2020))
    steps = np.log(new.element_depth / old.element_depth) / np.log(1.15)
    assert steps.max() > 0.5
    assert steps == pytest.approx(steps.round(), abs=1e-6)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.floats(0.16, 1.2),
    st.integers(2, 6),
    st.integers(30, 160),
    st.sampled_from(["concrete_continuous", "steel", "steel_continuous", "prestressed_continuous"]),
    st.sampled_from(["18", "49", "06"]),
    st.integers(0, 55),
)
def test_a_bridge_designed_today_meets_its_codes_checks(sd1, spans, span, material, state, skew):
    layout = {"main_spans": spans, "max_span_ft": span, "length_ft": spans * span, "skew_deg": skew}
    old = records_at(sd1, **layout, material=material, state=state, hinge_splices="yes", seat_length_in=6)
    new = drawn(built_today(old, 2020), samples=20)
    between_joints = span if material == "steel" else spans * span
    seat = 1.5 * (8 + 0.02 * between_joints + 0.08 * new.pier_height / FOOT) * (1 + 0.000125 * skew**2)
    assert (new.seat_length / INCH >= seat - 1e-6).all()
    assert not new.hinge_splices.is_("yes").any()

    of_concrete = np.broadcast_to(~piers.is_steel_pile(new), new.shape)
    assert piers.is_confined(new)[of_concrete].all()
    for demand in pier_design.demands(new, design.design_spectrum(new), np.array(sd1 > 0.5)):
        ratio = pier_design.nominal_moment(new, demand.element) / demand.design_moment
        assert (ratio[of_concrete] > 1 - 1e-6).all()
