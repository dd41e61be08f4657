"""The assessment from models to annual rates, on oscillators whose answers have closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from quakespan.analysis.hazard.curves import RATES, Curves
from quakespan.analysis.hazard.motions.suite import PERIODS, Suite, built_in_suite
from quakespan.analysis.mechanics.members import RIGID, Component, Member, damage_limits, in_series
from quakespan.analysis.mechanics.piers import Direction
from quakespan.analysis.methods.nettis import assessment
from quakespan.analysis.methods.nettis.bands import HIGH, LOW, MEAN, MIDDLE, population_bands
from quakespan.analysis.methods.nettis.models import BEAM, MODAL_BEAM, build_models
from quakespan.analysis.methods.nettis.solution import solve, solve_all
from quakespan.analysis.population.bridges import Bridges
from quakespan.schemas.settings import AssessmentSettings
from tests.analysis.nettis.spectra import AT_YIELD, GRID, JAGGED
from tests.helpers import WALL, bridge, member, oscillator

SETTINGS = AssessmentSettings()
LEVEL_SPECTRA = Suite.on_ladder(np.ones((1, len(PERIODS))), 120)
SD_PER_G = 9.80665 / (2 * np.pi) ** 2  # m, at 1 s


def suite_with_displacements(*spectra):
    """`spectra` are Sd at GRID."""
    displacement = np.array([np.interp(PERIODS, GRID, spectrum) for spectrum in spectra])
    return Suite.as_given(displacement / (SD_PER_G * PERIODS**2))


def elastic_support(period, limits=(np.inf,) * 3, component=Component.PIER_FLEXURE):
    """For a unit mass."""
    backbone = [(10.0, 10 * (2 * np.pi / period) ** 2)]
    return in_series(Member.of(backbone, damage_limits(*limits), 0.0, component), RIGID)


def test_an_elastic_oscillator_moves_by_the_spectral_displacement_until_it_collapses():
    model = oscillator(1, elastic_support(1.0, limits=(0.01, 0.04, 0.1, 0.3)))
    cloud = solve(model, Suite.as_given(np.array([[1.2], [1.22]]) * np.ones(len(PERIODS))), SETTINGS)
    assert cloud.demand[0] == pytest.approx([1.2 * SD_PER_G, np.inf], rel=1e-4)
    assert cloud.limits[0] == pytest.approx([0.01, 0.02, 0.04, 0.1])
    assert [cloud.period.item(), cloud.mass_share.item()] == pytest.approx([1, 1])


def test_each_limit_is_the_weakest_supports_and_the_first_to_close_is_named():
    pier = elastic_support(1.0, limits=(0.01, 0.09, 0.2))
    pads = elastic_support(1.0, limits=(0.04, 0.04, 0.3), component=Component.PADS)
    cloud = solve(oscillator(1, pier, pads), LEVEL_SPECTRA, SETTINGS)
    assert cloud.limits[0] == pytest.approx([0.01, 0.03, 0.04, 0.2])
    assert cloud.component.item() == Component.PADS


@pytest.mark.parametrize("gain", [1, 1.25])
def test_the_damping_gain_multiplies_the_hysteretic_damping_alone(gain):
    """A level Sd that brings the oscillator to a ductility of 4."""
    damping = 0.05 + gain * 0.444 * 3 / (4 * np.pi)
    suite = suite_with_displacements(np.full(len(GRID), 0.08 / np.sqrt(0.07 / (0.02 + damping))))
    model = oscillator(1, in_series(member([(0.02, 1.0)]), RIGID))
    assert solve(model, suite, AssessmentSettings(damping_gain=gain)).demand.item() == pytest.approx(0.08, rel=1e-3)


def test_a_study_that_tunes_one_of_the_thesiss_steps_gets_that_step():
    assert (SETTINGS.oscillator, SETTINGS.damping_gain, SETTINGS.regression) == ("effective", 1, "probit")
    assert AssessmentSettings(damping_gain=1.25).oscillator == "secant"
    assert AssessmentSettings(damping_gain=1.25, oscillator="effective").oscillator == "effective"
    assert AssessmentSettings(window_share=1).regression == "least_squares"
    assert AssessmentSettings(window_share=1, regression="bayesian").regression == "bayesian"


def test_under_white_noise_a_yielding_oscillator_has_its_effective_period_and_the_plain_reduction():
    """Sd goes as T^1.5, and is such as to bring a unit mass to a ductility of 4."""
    secant = 1.0 / 0.08
    equal_energy = 2 * 0.07 / 0.08**2
    period = 2 * np.pi / np.sqrt(secant**0.6 * equal_energy**0.4)
    reduction = np.sqrt(0.07 / (0.07 + 0.444 * 3 / (4 * np.pi)))
    suite = suite_with_displacements(0.08 / reduction * (GRID / period) ** 1.5)
    model = oscillator(1, in_series(member([(0.02, 1.0)]), RIGID))
    assert solve(model, suite, SETTINGS).demand.item() == pytest.approx(0.08, rel=0.04)


def test_the_strongest_supports_yield_chooses_among_performance_points():
    """The unit case, whose points are 0.021, 0.026 and 0.050 m, with a feeble support that yields long before."""
    feeble = in_series(member([(AT_YIELD / 100, 1e-6)]), RIGID)
    strong = in_series(member([(AT_YIELD, 0.2 * 9.81)]), RIGID)
    settings = AssessmentSettings(damping_gain=1, steps=500)
    cloud = solve(oscillator(1, feeble, strong), suite_with_displacements(JAGGED), settings)
    assert cloud.demand.item() == pytest.approx(0.02587, rel=0.06)


@pytest.mark.parametrize(("moving_share", "models"), [(0.68, 2), (0.72, 1)])
def test_a_shape_must_move_70_percent_of_the_mass(moving_share, models):
    """The two nodes are not joined, so the first mode moves only that on the soft support."""
    unjoined = replace(
        oscillator(1, elastic_support(1.0), elastic_support(0.01)),
        mass=np.array([[moving_share, 1 - moving_share]]),
        deck=np.zeros((1, 2, 2)),
        node=np.arange(2),
        apart=(oscillator(1, elastic_support(1.0)),),
    )
    clouds = solve_all([unjoined], LEVEL_SPECTRA, SETTINGS)
    assert clouds[0].mass_share.item() == pytest.approx(moving_share, rel=1e-3)
    assert len(clouds) == models


def test_supports_are_also_taken_alone_where_the_beams_shape_leaves_much_of_the_mass_still():
    suite, settings = built_in_suite("central", "D", 120, 0), AssessmentSettings()

    def names(**changes):
        return [cloud.model.name for cloud in solve_all(build_models(bridge(**changes), settings), suite, settings)]

    assert names(pier_height_ft=25) == ["parallel supports", BEAM]
    heavy_wall = WALL | {"element_depth_in": 48, "pier_height_ft": 30, "main_spans": 2, "length_ft": 160}
    assert names(**heavy_wall, bearing_type="monolithic")[1:] == [BEAM, "individual piers", "abutment seats"]


def test_the_bands_are_the_mean_and_the_10th_50th_and_90th_percentiles():
    probability = np.random.default_rng(0).random((3, 50, 4, 2), dtype=np.float32)
    bands = population_bands(probability)
    assert bands[:, MEAN] == pytest.approx(probability.mean(axis=1), rel=1e-5)
    for band, percent in ((LOW, 10), (MIDDLE, 50), (HIGH, 90)):
        assert bands[:, band] == pytest.approx(np.percentile(probability, percent, axis=1), rel=1e-5)


def two_samples(support, mass=1, **changes):
    return replace(oscillator(mass, support).take([0, 0]), cells=np.arange(2), **changes)


@pytest.fixture
def assess(monkeypatch):
    """Assess one bridge that has these models, where the annual rate is 1e-4·Sa^−2.5 and is mapped down to 1e-7."""

    def assess_models(*models, rarest_mapped=1e-7, **settings):
        monkeypatch.setattr(assessment, "build_models", lambda *_: list(models))
        motion = (RATES[None] / 1e-4) ** (-1 / 2.5)
        curves = Curves(pga=motion, sa_short=motion, sa_1s=motion, reach=np.array([[0.1, rarest_mapped]]))
        population = bridge().with_values({Bridges.length: np.ones((1, 2))})
        return assessment.assess(population, LEVEL_SPECTRA, curves, AssessmentSettings(**settings))

    return assess_models


MEDIANS = np.array([0.2, 0.4, 0.8, 1.2])  # g
WEAK = elastic_support(1.0, limits=SD_PER_G * MEDIANS[[0, 2, 3]], component=Component.SHEAR_KEYS)
STRONG = elastic_support(0.5, limits=(0.3, 0.4, 0.5))


@pytest.mark.parametrize("measure", ["SA1P0", "PGA"])
def test_the_weakest_model_gives_the_curves_and_their_closed_form_rates(assess, measure):
    longitudinal = two_samples(STRONG, direction=Direction.LONGITUDINAL)
    result = assess(longitudinal, two_samples(WEAK, name=BEAM), measure=measure)
    medians, dispersions = result.on_sa_1s.lognormal()
    assert medians[0, MEAN] == pytest.approx(MEDIANS, rel=1e-3)
    assert dispersions[0, MEAN] == pytest.approx([0.3] * 4, rel=1e-3)

    rates = 1e-4 * MEDIANS**-2.5 * np.exp((2.5 * 0.3) ** 2 / 2)
    assert result.rates[0, MEAN] == pytest.approx(rates, rel=0.003)
    assert result.samples.rates[0, 1] == pytest.approx(rates, rel=0.06)


@pytest.mark.parametrize("weak_direction", list(Direction))
def test_each_sample_reports_the_model_that_governs_its_closure(assess, weak_direction):
    samples = assess(two_samples(STRONG), two_samples(WEAK, direction=weak_direction), two_samples(STRONG)).samples
    assert (samples.component == Component.SHEAR_KEYS).all()
    assert (samples.is_transverse == (weak_direction is Direction.TRANSVERSE)).all()
    assert not samples.on_springs.any()
    assert samples.period[0] == pytest.approx([1, 1])
    assert samples.limits[0, 0] == pytest.approx(SD_PER_G * MEDIANS)


@pytest.mark.parametrize("weight", [0.0, 0.25, 1.0])
def test_a_modal_beam_shares_the_transverse_rate_with_the_other_models_by_its_weight(assess, weight):
    longitudinal = two_samples(STRONG, direction=Direction.LONGITUDINAL)
    alone = two_samples(WEAK)
    twice_as_strong = elastic_support(1.0, limits=2 * SD_PER_G * MEDIANS[[0, 2, 3]])
    modal = two_samples(twice_as_strong, name=MODAL_BEAM, weight=np.full(2, weight))
    expected = assess(longitudinal, alone).rates[0, MEAN] * (weight * 2**-2.5 + 1 - weight)
    result = assess(longitudinal, alone, modal, two_samples(STRONG, weight=modal.weight))
    assert result.rates[0, MEAN] == pytest.approx(expected, rel=0.01)
    assert (result.samples.modal_weight == weight).all()


def test_a_modal_beam_takes_nothing_from_the_longitudinal_rate(assess):
    longitudinal = two_samples(WEAK, direction=Direction.LONGITUDINAL)
    modal = two_samples(STRONG, name=MODAL_BEAM, weight=np.ones(2))
    assert assess(longitudinal, modal).rates == pytest.approx(assess(longitudinal).rates)


def test_a_state_that_every_unmapped_motion_reaches_has_their_rate_as_its_extrapolated_part(assess):
    result = assess(two_samples(WEAK), rarest_mapped=1e-4)
    assert result.extrapolated[0, MEAN, 0] == pytest.approx(1e-4, rel=0.005)


def test_a_model_that_fails_makes_the_bridges_rates_unknown(assess):
    assert np.isnan(assess(two_samples(STRONG), two_samples(WEAK, mass=np.nan)).rates).all()
