"""Probabilities of damage from a cloud of demands."""

import numpy as np
import pytest
from scipy.special import expit, ndtr

from quakespan.analysis.methods.nettis.fitting import regress
from quakespan.analysis.methods.nettis.fragility import KNOTS, Fragility
from quakespan.analysis.methods.nettis.regression import collapse_logit
from quakespan.schemas.settings import AssessmentSettings
from tests.analysis.nettis.clouds import DCR, IM, LADDER, SCATTER


def fitted(motions, demand, limit=1.0, **settings):
    chosen = AssessmentSettings(**{"model_dispersion": 0, "regression": "least_squares"} | settings)
    return Fragility(
        regress(demand[None].astype(np.float32), np.array([[limit]]), np.zeros(1, int), motions[None], chosen)
    )


def test_one_line_gives_the_unit_cases_median_and_dispersion():
    assert np.ravel(fitted(IM, DCR).lognormal()) == pytest.approx([0.55168, 0.17139], rel=1e-4)


def test_the_modelling_term_adds_in_squares():
    dispersion = fitted(IM, DCR, model_dispersion=0.3).lognormal()[1].item()
    assert dispersion == pytest.approx(np.hypot(0.17772, 0.3) / 1.0369, rel=1e-4)


def test_local_fits_follow_a_demand_that_jumps_and_one_line_does_not():
    demand = np.where(LADDER < 0.15, 0.02, 1) * LADDER * np.exp(0.2 * SCATTER)
    assert fitted(LADDER, demand, 0.6).lognormal()[0].item() == pytest.approx(0.6, rel=0.08)
    assert fitted(LADDER, demand, 0.6, window_share=1).lognormal()[0].item() > 0.72


def test_the_kernel_matches_a_plain_twin_with_collapses():
    demand = LADDER * np.exp(0.4 * SCATTER)
    demand[demand > 2] = np.inf
    x, standing = np.log(LADDER), np.isfinite(demand)
    collapses = expit(
        np.polyval(collapse_logit(x, np.log(demand).astype(np.float32), standing.sum())[::-1], np.log(KNOTS))
    )
    expected = []
    for knot in np.log(KNOTS):
        near = np.flatnonzero(standing)[np.argsort(abs(x[standing] - knot))[:36]]
        line, (misfit,), *_ = np.polyfit(x[near], np.log(demand[near]), 1, full=True)
        expected.append(ndtr(np.polyval(line, knot) / np.sqrt(misfit / 34)))
    twin = np.maximum.accumulate(np.array(expected) * (1 - collapses) + collapses)
    assert fitted(LADDER, demand).probability[0, 0] == pytest.approx(twin, abs=1e-5)


@pytest.mark.parametrize("survivors", [0, 4, 60, 110])
def test_a_clean_split_between_standing_and_collapse_gives_a_rising_curve(survivors):
    curve = fitted(LADDER, np.where(np.arange(120) < survivors, LADDER / 1000, np.inf))
    assert (np.diff(curve.probability) >= 0).all()
    assert curve.lognormal()[0].item() <= 1.25 * LADDER[survivors]


@pytest.mark.parametrize(("survivors", "at_weakest_knot"), [(4, 1), (5, 0)])
def test_with_fewer_than_five_survivors_every_state_counts_as_reached(survivors, at_weakest_knot):
    curve = fitted(LADDER, np.where(np.arange(120) < survivors, LADDER / 1000, np.inf))
    assert curve.probability[0, 0, 0] == pytest.approx(at_weakest_knot, abs=0.01)


def test_a_flat_cloud_is_given_a_slope_of_one_half():
    curve = fitted(IM, np.ones(8), model_dispersion=0.3)
    assert np.ravel(curve.lognormal()) == pytest.approx([np.exp(np.log(IM).mean()), 0.3 / 0.5], rel=1e-4)


def test_a_local_fit_has_at_least_20_motions():
    demand = LADDER * np.exp(0.4 * SCATTER)
    of_12, of_20, of_21 = (fitted(LADDER, demand, window_share=count / 120).probability for count in (12, 20, 21))
    assert np.array_equal(of_12, of_20)
    assert not np.array_equal(of_20, of_21)


def test_the_order_of_the_motions_does_not_matter():
    demand = LADDER * np.exp(0.4 * SCATTER)
    assert np.array_equal(fitted(LADDER[::-1], demand[::-1]).probability, fitted(LADDER, demand).probability)


def test_the_bayesian_fit_of_few_motions_has_the_same_median_and_more_dispersion():
    median, dispersion = np.ravel(fitted(IM, DCR, regression="bayesian").lognormal())
    assert median == pytest.approx(0.55168, rel=0.01)
    assert 1.05 < dispersion / 0.17139 < 1.2  # √(1 + 1/8) at the mean intensity, and more away from it
