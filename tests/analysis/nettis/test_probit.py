"""Fragility curves from a count of the damaging motions."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import log_ndtr, ndtr

from quakespan.analysis.methods.nettis.fitting import regress
from quakespan.analysis.methods.nettis.fragility import Fragility
from quakespan.schemas.settings import AssessmentSettings
from tests.analysis.nettis.clouds import LADDER, SCATTER


def fitted(demand, *limits, motions=LADDER, **settings):
    demands = demand[None].astype(np.float32)
    probability = regress(demands, np.array([limits]), np.zeros(1, int), motions[None], AssessmentSettings(**settings))
    return Fragility(probability)


def plain_probit(motions, damage):
    """The median and dispersion by maximum likelihood, with no bins, tables or prior."""

    def negative_log_likelihood(parameters):
        z = (np.log(motions) - parameters[0]) / parameters[1]
        return -(damage * log_ndtr(z) + (1 - damage) * log_ndtr(-z)).sum()

    ln_median, dispersion = minimize(negative_log_likelihood, [0, 0.5], method="Nelder-Mead").x
    return np.exp(ln_median), dispersion


@pytest.mark.parametrize(("power", "dispersion"), [(1, 0.3), (0.5, 0.6)])
def test_a_power_law_without_scatter_has_the_models_dispersion_over_its_power(power, dispersion):
    assert np.ravel(fitted(LADDER**power, 0.5**power).lognormal()) == pytest.approx([0.5, dispersion], rel=2e-3)


@pytest.mark.parametrize("motions", [40, 83, 120])
@pytest.mark.parametrize("limit", [0.1, 1.0, np.inf])
def test_the_kernel_matches_a_plain_twin_with_collapses(limit, motions):
    ladder = np.geomspace(0.02, 6, motions)
    demand = ladder * np.exp(0.5 * SCATTER[:motions])
    collapses = demand > 2
    damage = np.where(collapses, 1, ndtr((np.log(demand) - np.log(limit)) / 0.3))
    median, dispersion = np.ravel(fitted(np.where(collapses, np.inf, demand), limit, motions=ladder).lognormal())
    expected_median, expected_dispersion = plain_probit(ladder, damage)
    assert median == pytest.approx(expected_median, rel=0.01)
    assert dispersion == pytest.approx(expected_dispersion, rel=0.05)


def test_a_count_finds_where_bolts_break_and_a_line_does_not():
    """Demand leaps past the limit at 0.5 g."""
    demand = np.where(LADDER < 0.5, 0.02, 1) * LADDER
    assert fitted(demand, 0.25).lognormal()[0].item() == pytest.approx(0.5, rel=0.03)
    assert fitted(demand, 0.25, regression="least_squares").lognormal()[0].item() > 0.6


def test_a_clean_split_gives_a_steep_curve_between_its_two_motions():
    median, dispersion = np.ravel(fitted(LADDER, LADDER[59:61].mean(), model_dispersion=0).lognormal())
    assert LADDER[59] < median < LADDER[60]
    assert dispersion < 0.1


def test_motions_that_do_damage_at_random_give_the_least_slope():
    demand = np.where(np.arange(120) % 2, 100.0, 0.01)
    assert fitted(demand, 1.0).lognormal()[1].item() == pytest.approx(1 / 0.5, rel=0.01)


def test_a_limit_that_every_motion_passes_is_certain_and_one_that_none_nears_is_impossible():
    certain, impossible = fitted(LADDER, 0.001, 100.0).probability[0]
    assert (certain == 1).all()
    assert (impossible == 0).all()


def test_the_models_dispersion_places_a_curve_just_beyond_the_motions():
    assert fitted(LADDER, 0.016, 7.5).lognormal()[0][0] == pytest.approx([0.016, 7.5], rel=0.03)


@pytest.mark.parametrize(("strongest", "is_counted"), [(1.9, False), (2.1, True)])
def test_motions_that_span_less_than_a_factor_of_100_get_the_line(strongest, is_counted):
    motions = np.geomspace(0.02, strongest, 120)
    demand = motions * np.exp(0.4 * SCATTER)
    by_line = fitted(demand, 0.5, motions=motions, regression="least_squares")
    assert np.array_equal(fitted(demand, 0.5, motions=motions).probability, by_line.probability) != is_counted


def test_a_worse_state_is_never_likelier_than_a_lesser_one():
    """Above 0.4 g every other motion does the worse damage, so that state's own curve is flat and has a long tail."""
    demand = np.where((LADDER > 0.4) & (np.arange(120) % 2 == 0), 100.0, LADDER)
    lesser, worse = (fitted(demand, limit).probability[0, 0] for limit in (0.2, 10.0))
    assert (worse > lesser).any()
    assert np.array_equal(fitted(demand, 0.2, 10.0).probability[0], [lesser, np.minimum(worse, lesser)])


def test_the_order_of_the_motions_does_not_matter():
    demand = LADDER * np.exp(0.4 * SCATTER)
    backwards = fitted(demand[::-1], 1.0, motions=LADDER[::-1])
    assert np.array_equal(backwards.probability, fitted(demand, 1.0).probability)


def test_a_curves_fit_is_the_same_among_any_others():
    """More curves than one block holds, some of which need many more of Newton's steps than others."""
    random = np.random.default_rng(1)
    demand = (LADDER * random.lognormal(0, random.uniform(0, 1, (150, 1)), (150, 120))).astype(np.float32)
    limits = np.sort(random.lognormal(-1, 2, (150, 4)))

    def fit(rows):
        return regress(demand[rows], limits[rows], np.zeros(len(rows), int), LADDER[None], AssessmentSettings())

    together = fit(np.arange(150))
    for row in (0, 63, 64, 149):
        assert (fit([row])[0] == together[row]).all()
