"""The polynomials for the normal distribution, against SciPy's functions."""

import numpy as np
import pytest
from scipy import stats

from quakespan.analysis import normal


def at(function, values):
    return [function(np.float32(z)) for z in values]


def test_the_density_and_the_distribution_are_within_a_thousandth_of_a_percent_in_the_tails_too():
    z = np.arange(-126, 127) / 16
    assert at(normal.density, z) == pytest.approx(stats.norm.pdf(z), rel=1e-5, abs=0)
    assert at(normal.cdf, z) == pytest.approx(stats.norm.cdf(z), rel=1e-5, abs=0)


def test_the_mills_ratio_holds_over_its_range():
    z = np.arange(81) / 4
    assert at(normal.mills_ratio, z) == pytest.approx(stats.norm.sf(z) / stats.norm.pdf(z), rel=1e-5)


def test_the_far_tails_are_impossible_and_certain():
    assert at(normal.cdf, [-np.inf, -30, 30, np.inf]) == [0, 0, 1, 1]
