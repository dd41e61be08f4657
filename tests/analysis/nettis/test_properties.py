"""What must hold for any bridge."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakespan.analysis.hazard.curves import RATES, Curves
from quakespan.analysis.hazard.motions.suite import built_in_suite
from quakespan.analysis.mechanics.members import Component
from quakespan.analysis.methods.nettis import models
from quakespan.analysis.methods.nettis.assessment import assess
from quakespan.analysis.methods.nettis.bands import HIGH, LOW, MEAN, MIDDLE
from quakespan.analysis.population.replacement import built_today
from quakespan.analysis.population.units import draw_approaches
from quakespan.schemas.settings import AssessmentSettings, PopulationSettings
from tests.analysis.population.sites import PRIORS, drawn, records_at
from tests.helpers import DETAILS, ROCKERS, WALL, population

examples = settings(max_examples=40, deadline=None, derandomize=True)
few_examples = settings(examples, max_examples=25)


@st.composite
def records(draw):
    spans, span = draw(st.integers(1, 9)), draw(st.integers(20, 200))
    materials = [
        "concrete",
        "concrete_continuous",
        "steel",
        "steel_continuous",
        "prestressed",
        "prestressed_continuous",
    ]
    return {
        "main_spans": spans,
        "max_span_ft": span,
        "length_ft": spans * span,
        "material": draw(st.sampled_from(materials)),
        "design": draw(st.sampled_from(["stringer", "slab"] if span < 60 else ["stringer"])),
        "year_built": draw(st.integers(1920, 2020)),
        "deck_width_ft": draw(st.integers(16, 140)),
        "skew_deg": draw(st.integers(0, 60)),
        "service_under": draw(st.sampled_from(["waterway", "highway"])),
    }


def assessed(record, at_1000_years=0.2, **chosen):
    motion = at_1000_years * (RATES / 1e-3)[None] ** (-1 / 2.5)
    curves = Curves(1.1 * motion, 2.5 * motion, motion, np.array([[0.1, 1e-7]]))
    return assess(
        population(samples=20, **record), built_in_suite("central", "D", 120, 0), curves, AssessmentSettings(**chosen)
    )


@examples
@given(records())
def test_states_and_bands_stay_ordered(record):
    result = assessed(record)
    rates, medians = result.rates[0], result.fragility.lognormal()[0][0]
    assert (np.diff(rates, axis=1) <= 0).all()
    assert (np.diff(medians, axis=1) >= 0).all()
    assert (np.diff(rates[[LOW, MIDDLE, HIGH]], axis=0) >= 0).all()
    assert medians[MEAN, 2] > 0.1


@pytest.mark.slow
@examples
@given(records(), st.floats(0.02, 1), st.floats(1.001, 3))
def test_more_hazard_never_lowers_a_rate(record, motion, factor):
    assert (assessed(record, motion * factor).rates >= assessed(record, motion).rates).all()


@pytest.mark.slow
@pytest.mark.parametrize(("regression", "margin"), [("least_squares", 1), ("probit", 1.01)])
@examples
@given(records(), st.floats(3, 40), st.floats(1.001, 3))
def test_a_longer_seat_never_raises_a_rate(regression, margin, record, seat, factor):
    """One line serves every limit. A count is fitted afresh for each, so its dispersion moves with the seat."""
    lengths = seat, seat * factor
    short, long = (assessed(record | {"seat_length_in": each}, regression=regression).rates for each in lengths)
    assert (long <= margin * short).all()


def closure(changes, **chosen):
    return assessed(DETAILS | changes, **chosen).rates[0, MEAN, 2]


def test_rockers_are_damaged_sooner_than_pads_and_a_short_seat_closes_a_bridge_sooner():
    on_pads, on_rockers = (assessed(DETAILS | changes).rates[0, MEAN] for changes in ({}, ROCKERS))
    assert on_rockers[1] > 1.5 * on_pads[1]
    assert closure({"seat_length_in": 4}) > 1.5 * on_pads[2]


def at_site(records, sd1, samples=50):
    """The mean rates of a bridge, with its approaches, where Sa(1.0 s) is `sd1` at 1000 years."""
    motion = sd1 * (RATES / 1e-3)[None] ** (-1 / 2.5)
    curves = Curves(0.8 * motion, 2 * motion, motion, np.array([[0.1, 1e-7]]))
    approaches = draw_approaches(records, ["1"], PRIORS, PopulationSettings(samples=samples))
    suite = built_in_suite("central", "D", 120, 0)
    return assess(drawn(records, samples), suite, curves, AssessmentSettings(), approaches)


@few_examples
@given(records(), st.sampled_from([0.12, 0.25, 0.4, 0.7]), st.sampled_from(["18", "49", "06"]))
def test_a_bridge_designed_today_is_no_weaker_than_its_twin_of_1965(record, sd1, state):
    old = records_at(sd1, **record | {"year_built": 1965, "state": state})
    before, after = (at_site(each, sd1).samples.rates[0, :, 2:] for each in (old, built_today(old, 2020)))
    sampling_error = np.hypot(before.std(axis=0), after.std(axis=0)) / 50**0.5
    assert (after.mean(axis=0) <= before.mean(axis=0) + 2 * sampling_error).all()


@pytest.mark.parametrize("material", ["steel_continuous", "prestressed"])
@pytest.mark.parametrize(
    ("spans", "span", "skew", "changed"),
    [
        (3, 80, 60, "skew"),
        (3, 55, 0, "span"),
        (3, 120, 0, "span"),
        (3, 220, 0, "span"),
        (3, 300, 0, "span"),
        (5, 100, 0, "span"),
        (30, 100, 0, "span"),
    ],
)
def test_a_degree_or_one_percent_across_a_limit_changes_a_rate_little(material, spans, span, skew, changed):
    """The limits are those of the method and of the priors: 60°, 300 ft, 3000 ft; 55, 120, 220 and 500 ft."""

    def closure_at(step):
        size = span * (1 + 0.005 * step * (changed == "span"))
        angle = skew + 0.5 * step * (changed == "skew")
        layout = {"main_spans": spans, "max_span_ft": size, "length_ft": spans * size, "skew_deg": angle}
        return at_site(records_at(0.3, **layout, material=material), 0.3).rates[0, MEAN, 2]

    assert closure_at(1) == pytest.approx(closure_at(-1), rel=0.12)


@pytest.mark.parametrize("edge", [*models.MODAL_FROM_INDEX, *models.STATIC_FROM_INDEX])
def test_a_recorded_deck_crosses_each_edge_of_the_modal_pushovers_range_without_a_leap(edge, monkeypatch):
    """The deck stays the same, and only the stiffness index that chooses its models is moved, by 1 %."""

    def rates_at(index):
        monkeypatch.setattr(models, "nettis_stiffness_index", lambda rigidity, *_: np.full_like(rigidity, index))
        return assessed(DETAILS | WALL | {"main_spans": 5, "length_ft": 380, "deck_width_ft": 20}).rates[0, MEAN]

    assert rates_at(1.005 * edge) == pytest.approx(rates_at(0.995 * edge), rel=0.02)


def test_weak_approach_spans_close_a_bridge_whose_main_spans_are_strong():
    arch = {"material": "concrete", "design": "deck_arch", "main_spans": 1, "max_span_ft": 150}
    trestle = {"approach_spans": 8, "length_ft": 630, "approach_material": "steel", "seat_length_in": 4}
    result = at_site(records_at(0.3, **arch | trestle), 0.3)
    by_assessment = result.samples.component != Component.CLASS_CURVE
    assert result.samples.is_approach[by_assessment].mean() > 0.5


def test_a_truss_is_never_stronger_than_its_class_curve():
    """HWB12 over three spans closes at 0.45·(1 + 0.09/2) g."""
    truss = records_at(0.3, material="steel", design="through_truss", max_span_ft=150, length_ft=450, **DETAILS)
    result = at_site(truss, 0.3)
    assert result.fragility.lognormal()[0][0, MEAN, 2] <= 0.45 * 1.045 * 1.001
    assert (result.samples.component == Component.CLASS_CURVE).all()
    assert not result.samples.is_approach.any()


def test_a_span_on_integral_abutments_has_nothing_that_closes_it():
    span = assessed(DETAILS | {"main_spans": 1, "length_ft": 82, "abutment_type": "integral"})
    assert (span.samples.components[..., 1] == Component.ABUTMENT_PILES).all()
    assert (span.samples.component == Component.DECK_MOVEMENT).all()


@pytest.mark.parametrize(
    "chosen",
    [{"measure": name} for name in ("PGA", "SA0P2", "AvgSa", "Sv")] + [{"regression": "bayesian"}, {"steps": 200}],
)
def test_every_measure_and_option_tells_about_the_same_story(chosen):
    """The made-up hazard has the suite's shape. A poorer measure scatters more, which raises its rate."""
    run = partial(assessed, DETAILS)
    usual = run(regression="least_squares") if "regression" in chosen else run()  # a line is compared with a line
    other = run(**chosen)
    assert other.on_sa_1s.lognormal()[0] == pytest.approx(usual.on_sa_1s.lognormal()[0], rel=0.1)
    assert 0.6 < other.rates[0, MEAN, 2] / usual.rates[0, MEAN, 2] < (3 if "measure" in chosen else 1.15)


def test_shear_keys_never_make_a_single_span_worse_than_a_fuse():
    span = {"main_spans": 1, "length_ft": 82, "material": "steel"}
    assert closure(span | {"transverse_restraint": "shear_keys"}) <= closure(span | {"transverse_restraint": "fuse"})


NEW_SINGLE_SPAN = {"main_spans": 1, "max_span_ft": 90, "length_ft": 94, "material": "prestressed", "year_built": 2021}


def test_an_angle_of_crossing_recorded_as_the_skew_does_not_condemn_a_new_single_span():
    """At 87° Hazus's K_skew is 0.23, which would bring HWB4's 1.2 g down to 0.27 g."""
    result = at_site(records_at(0.45, **NEW_SINGLE_SPAN, skew_deg=87), 0.45, samples=10)
    assert result.fragility.lognormal()[0][0, MEAN, 2] > 1.2
    assert not result.samples.has_class_curve.any()


@pytest.mark.parametrize("skews", [(74.9, 75.1), (89.9, 90)])
def test_a_skew_comes_to_be_doubted_without_a_leap_in_the_rate(skews):
    records = (records_at(0.45, **NEW_SINGLE_SPAN, skew_deg=skew) for skew in skews)
    less, more = (at_site(each, 0.45, samples=10).rates[0, MEAN, 2] for each in records)
    assert more == pytest.approx(less, rel=0.03)
