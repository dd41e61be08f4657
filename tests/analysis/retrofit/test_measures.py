"""What each retrofit does to a bridge's model."""

import numpy as np
import pytest

from quakespan.analysis.hazard.curves import RATES, Curves
from quakespan.analysis.hazard.motions.suite import built_in_suite
from quakespan.analysis.mechanics.bearings import CONCRETE_FRICTION
from quakespan.analysis.mechanics.members import Component
from quakespan.analysis.methods.fhwa.indices import required_seat
from quakespan.analysis.methods.nettis.assessment import assess
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.analysis.methods.nettis.models import build_models
from quakespan.analysis.methods.nettis.pushover import push
from quakespan.analysis.retrofit.measures import MEASURES, as_it_stands, restrainer_area, with_measure
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import FOOT, INCH, KIP
from tests.helpers import DETAILS, ROCKERS, SINGLE_SPAN, WALL, bridge, cell, population, spectrum

MOTION = 0.2 * (RATES / 1e-3)[None] ** -0.4
SITE = spectrum(0.5, 0.25)


def built(name, **changes):
    return with_measure(bridge(**changes), name, cell(True), SITE)


def along(bridges):
    return build_models(bridges, AssessmentSettings())[0]


@pytest.mark.parametrize(("stiffness", "area"), [(200, 0.17), (400, 0.33), (600, 0.50), (800, 0.66), (1000, 0.83)])
def test_becks_restrainer_areas(stiffness, area):
    assert restrainer_area(stiffness * KIP / INCH, 24 * INCH) / INCH**2 == pytest.approx(area, abs=0.005)


def test_an_isolated_span_has_the_period_of_its_pads_and_ten_percent_damping():
    """492 kip on ten pads of 8.67 kip/in."""
    curve = push(along(built("isolation", **SINGLE_SPAN, joint_gap_in=12)), cell(8 * INCH))
    assert curve.period.item() == pytest.approx(2 * np.pi * np.sqrt(492 / 386.1 / 86.67), rel=1e-3)
    assert curve.damping.item() == pytest.approx(0.10, abs=0.001)


def test_restrainers_add_their_force_past_their_slack_but_no_more_than_the_abutment_holds():
    steps, kept = np.array([[0.9, 20]]) * INCH, {"joint_gap_in": 2}
    added = push(along(built("restrainers", **kept)), steps).shear - push(along(bridge(**kept)), steps).shear
    assert added[0] / KIP == pytest.approx([0, 40 * 480 / 62.5], abs=1e-6)


def test_seats_are_extended_to_fhwas_length_at_least():
    longer = built("seat_extenders", seat_length_in=4, skew_deg=50)
    assert longer.seat_length == required_seat(longer, SITE.sd1) > 16 * INCH


@pytest.mark.parametrize(("sds", "stiffness"), [(0.5, 200), (2.0, 480), (5.0, 1000)])
def test_restrainers_are_sized_to_hold_the_deck_within_an_inch_and_stay_elastic(sds, stiffness):
    """1200 kip on five beams, within Beck's range of stiffness."""
    restrained = with_measure(bridge(), "restrainers", cell(True), spectrum(sds, 0.25))
    assert restrained.restrainer_stiffness.item() * INCH / KIP == pytest.approx(5 * stiffness)
    assert restrained.restrainer_strength.item() / KIP == pytest.approx(5 * stiffness)


def test_restrainers_are_slack_by_half_of_the_joint():
    assert along(built("restrainers", joint_gap_in=2)).supports.gap[0, -1] / INCH == pytest.approx(1)


def test_a_seat_gains_a_foot_at_least():
    assert built("seat_extenders", seat_length_in=30).seat_length.item() / INCH == pytest.approx(42)


def test_an_integral_abutment_pushes_on_the_fill_with_its_pile_cap_too():
    assert built("integral_abutments", backwall_height_ft=4).backwall_height.item() / FOOT == pytest.approx(7)


@pytest.mark.parametrize(
    ("changes", "main", "ties"),
    [({}, 1 + 5 / 3, 0.25 + 5 / 3), ({"main_steel_pct": 4}, 5, 0.25 + 5 / 3), (WALL, 1 + 1.3125, 1.2)],
)
def test_a_jacket_adds_a_quarter_inch_of_36_ksi_plate(changes, main, ties):
    """Round a 36 in column that is 2.78 % of the section, or 1.67 % in 60 ksi bars."""
    jacketed = built("steel_jackets", **changes)
    assert [jacketed.main_steel.item(), jacketed.transverse_steel.item()] == pytest.approx([main / 100, ties / 100])


def test_a_recorded_retrofit_is_built_and_no_other():
    standing = as_it_stands(bridge(**ROCKERS, has_new_bearings="yes"), SITE)
    assert standing.bearing_type.is_("elastomeric").item()
    assert standing.seat_length.item() / INCH == pytest.approx(36)


def pier_of(bridges):
    supports = along(bridges).supports
    return supports.force[0, 0].max(), supports.limits[0, 0, 2], supports.component[0, 0]


def test_confinement_adds_ductility_and_a_jacket_strength_too():
    spliced = {"bearing_type": "monolithic", "hinge_splices": "yes", "splice_length_in": 45}
    (force, reach, _), wrapped, jacketed = map(
        pier_of, [bridge(**spliced), built("confinement", **spliced), built("steel_jackets", **spliced)]
    )
    assert wrapped[0] == pytest.approx(force, rel=0.15)
    assert wrapped[1] > 1.3 * reach
    assert jacketed[0] > 1.5 * force


def test_stiffening_a_bent_that_then_fails_in_shear_does_harm():
    site = Curves(*[MOTION] * 3, np.array([[0.1, 1e-7]]))
    squat = population(**DETAILS | {"pier_height_ft": 8, "main_steel_pct": 2, "restraint_strength_pct": 300})
    stiffened = with_measure(squat, "cap_post_tensioning", cell(True), site.spectrum())
    suite = built_in_suite("central", "D", 120, 0)
    before, after = (assess(bridges, suite, site, AssessmentSettings()) for bridges in (squat, stiffened))
    assert after.rates[0, MEAN, 2] > 1.1 * before.rates[0, MEAN, 2]
    assert (after.samples.component == Component.PIER_SHEAR).mean() > 0.5


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("integral_abutments", {"length_ft": 510, "main_spans": 7}),
        ("integral_abutments", {"material": "steel"}),
        ("isolation", {"bearing_type": "monolithic"}),
        ("steel_jackets", {"substructure_type": "tube_pile_bent"}),
        ("cap_post_tensioning", WALL),
        ("new_bearings", {"bearing_type": "elastomeric"}),
    ],
)
def test_a_measure_is_not_built_where_it_does_not_fit(name, changes):
    assert MEASURES[name].fits(bridge(**ROCKERS)).item()
    assert not MEASURES[name].fits(bridge(**ROCKERS | changes)).item()


def test_light_restrainers_are_on_three_of_five_beams():
    assert built("light_restrainers").restrainer_stiffness.item() * INCH / KIP == pytest.approx(3 * 200)


def test_a_heavy_jacket_adds_half_an_inch_of_plate():
    assert built("heavy_steel_jackets").main_steel.item() == pytest.approx((1 + 10 / 3) / 100)


def test_a_deck_made_continuous_is_modelled_as_one_built_so():
    made = along(built("deck_continuity", material="steel")).supports
    original = along(bridge(material="steel")).supports
    assert made.gap[0, 3] == pytest.approx(original.gap[0, 3] / 2)  # Half of two joints no longer have to close.
    assert not MEASURES["deck_continuity"].fits(bridge()).item()
    assert not MEASURES["deck_continuity"].fits(bridge(material="steel", length_ft=510, main_spans=7)).item()


def test_transverse_restrainers_add_sds_times_the_dead_load():
    """One abutment carries 246 kip. Its bolts hold 0.2 of that, beside the pads' friction."""
    restrained = built("transverse_restrainers", **SINGLE_SPAN, restraint_strength_pct=20)
    at_abutment = build_models(restrained, AssessmentSettings())[-1].supports
    assert at_abutment.force.max() / KIP == pytest.approx(246 * (0.2 + 0.5 + CONCRETE_FRICTION))


def test_a_bridge_with_a_class_curve_can_be_made_continuous_in_some_of_its_samples():
    """A skew of 70° brings in Hazus's curve, whose class changes with continuity."""
    curves = Curves(MOTION, 2 * MOTION, MOTION, np.array([[1.0, 1e-6]]))

    def closure_rates(*is_continuous):
        simple_spans = bridge(material="steel", skew_deg=70)
        samples = with_measure(simple_spans, "deck_continuity", np.array([is_continuous]), SITE)
        return assess(samples, built_in_suite("central", "D", 120, 0), curves, AssessmentSettings()).samples.rates[
            0, :, 2
        ]

    simple, continuous = closure_rates(False, True)
    assert simple == pytest.approx(closure_rates(False, False)[0])
    assert continuous == pytest.approx(closure_rates(True, True)[0])
    assert simple != pytest.approx(continuous, rel=0.01)
