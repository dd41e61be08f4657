"""The regressions behind a fragility curve: of demand on intensity, and of collapse on intensity.

Throughout, x is the logarithm of a motion's intensity and y is the logarithm of the demand under it.
"""

import math
from typing import NamedTuple

import numpy as np

from quakespan.analysis.compiled import compiled, inlined
from quakespan.analysis.methods.nettis.capacity_spectrum import Singles
from quakespan.schemas.units import Floats

_LEAST_SPREAD = 1e-12  # of x; with less, the points have one intensity and give no slope

# The Bayesian regression's iteration.
_FIRST_WEIGHT_PRECISION = 1e-3
_EVIDENCE_ITERATIONS = 6
_LEAST_MISFIT = 1e-6  # keeps the precision of a perfect fit finite

# The slope of the log-odds of collapse on x has a weak normal prior. Without one, a clean split between the motions
# that a bridge survives and those that it does not would give an infinite slope (assumptions).
COLLAPSE_SLOPE = 4.0
COLLAPSE_SLOPE_DEVIATION = 3.0
LEAST_COLLAPSE_SLOPE = 1.0

# The logistic regression's iteration, by Newton's method.
_COLLAPSE_BINS = 24
_MOST_NEWTON_STEPS = 12
_LONGEST_NEWTON_STEP = 1.5
_NEWTON_TOLERANCE = 0.1
_LEAST_CURVATURE = 1e-6  # keeps the equations solvable when every chance is 0 or 1
_NEGLIGIBLE_LOG_ODDS = -12.0
_MOTIONS, _SUM_OF_X, _COLLAPSES = range(3)  # the columns of a bin


class Moments(NamedTuple):
    """All that a straight line needs of some points: their means, and their sums of products about the means."""

    points: int
    mean_x: float
    mean_y: float
    xx: float
    xy: float
    yy: float


class Line(NamedTuple):
    """A fitted line, y = level + slope·(x − mean x), and the variance of y about it."""

    level: float
    slope: float
    variance: float


@inlined
def least_squares(moments: Moments) -> Line:
    """The least-squares line, with the variance Σ residual²/(n − 2) (Nettis 2021, eq. 6.6 and 6.7).

    Where the points give no slope, demand is taken as proportional to intensity.
    """
    slope = moments.xy / moments.xx if moments.xx > _LEAST_SPREAD else 1.0
    variance = max(_squared_residuals(moments, slope), 0.0) / (moments.points - 2)
    return Line(level=moments.mean_y, slope=slope, variance=variance)


@compiled
def bayesian(moments: Moments, x: float) -> Line:
    """Beck's (2020) Bayesian line, by the evidence approximation. Its variance is that of a prediction at `x`.

    The level and the slope have a normal prior of mean 0 and precision α, and the noise has precision β. In turn,
    the line is fitted, and then α = γ/(level² + slope²) and β = (n − γ)/Σ residual², where γ is the number of
    parameters that the data determine.
    """
    points = moments.points
    alpha = _FIRST_WEIGHT_PRECISION
    beta = 1 / max(least_squares(moments).variance, _LEAST_MISFIT)
    for _ in range(_EVIDENCE_ITERATIONS):
        level_determined = beta * points / (alpha + beta * points)
        slope_determined = beta * moments.xx / (alpha + beta * moments.xx)
        level = level_determined * moments.mean_y
        slope = beta * moments.xy / (alpha + beta * moments.xx)
        misfit = _squared_residuals(moments, slope) + points * (moments.mean_y - level) ** 2
        gamma = level_determined + slope_determined
        alpha = gamma / (level**2 + slope**2)
        beta = (points - gamma) / max(misfit, _LEAST_MISFIT)

    noise_variance = 1 / beta
    variance_from_level = 1 / (alpha + beta * points)
    variance_from_slope = (x - moments.mean_x) ** 2 / (alpha + beta * moments.xx)
    return Line(level=level, slope=slope, variance=noise_variance + variance_from_level + variance_from_slope)


@inlined
def _squared_residuals(moments: Moments, slope: float) -> float:
    """Σ residual² about a line of this slope through the means."""
    return moments.yy - 2 * slope * moments.xy + slope**2 * moments.xx


@inlined
def logistic(log_odds: float) -> float:
    """The probability that has these log-odds."""
    return 1 / (1 + math.exp(-log_odds))


@compiled
def collapse_logit(x: Floats, y: Singles, survivors: int) -> tuple[float, float]:
    """The intercept and slope of the log-odds of collapse on x (Nettis 2021, eq. 5.10).

    `x` rises, and y is inf for a collapse. The fit starts with even odds at the motion after the first `survivors`.
    """
    centre = x[min(survivors, len(x) - 1)]
    bins = _bin_motions(x, y, centre)
    level = 0.0  # the log-odds at the centre
    slope = COLLAPSE_SLOPE
    for _ in range(_MOST_NEWTON_STEPS):
        level_change, slope_change = _newton_step(bins, level, slope)
        length = max(abs(level_change), abs(slope_change))
        shortening = max(length / _LONGEST_NEWTON_STEP, 1)
        level += level_change / shortening
        slope = max(slope + slope_change / shortening, LEAST_COLLAPSE_SLOPE)
        if length < _NEWTON_TOLERANCE:
            break
    return level - slope * centre, slope


@inlined
def _bin_motions(x: Floats, y: Singles, centre: float) -> Floats:
    """Gather neighbouring motions into bins, which makes the fit several times as quick. x is taken from `centre`."""
    motions_per_bin = max(len(x) // _COLLAPSE_BINS, 1)
    bins = np.zeros((math.ceil(len(x) / motions_per_bin), 3))
    for motion in range(len(x)):
        row = motion // motions_per_bin
        bins[row, _MOTIONS] += 1
        bins[row, _SUM_OF_X] += x[motion] - centre
        bins[row, _COLLAPSES] += 1 if y[motion] == np.inf else 0
    return bins


@inlined
def _newton_step(bins: Floats, level: float, slope: float) -> tuple[float, float]:
    """The changes of level and slope by which Newton's method climbs the log-likelihood, with the slope's prior."""
    prior_precision = COLLAPSE_SLOPE_DEVIATION**-2
    level_gradient = 0.0
    slope_gradient = (COLLAPSE_SLOPE - slope) * prior_precision
    level_curvature = _LEAST_CURVATURE
    cross_curvature = 0.0
    slope_curvature = prior_precision

    for row in range(len(bins)):
        x = bins[row, _SUM_OF_X] / bins[row, _MOTIONS]
        log_odds = level + slope * x
        if log_odds > _NEGLIGIBLE_LOG_ODDS or bins[row, _COLLAPSES] > 0:
            chance = logistic(log_odds)
            excess_collapses = bins[row, _COLLAPSES] - bins[row, _MOTIONS] * chance
            variance = bins[row, _MOTIONS] * chance * (1 - chance)
            level_gradient += excess_collapses
            slope_gradient += excess_collapses * x
            level_curvature += variance
            cross_curvature += variance * x
            slope_curvature += variance * x**2

    determinant = level_curvature * slope_curvature - cross_curvature**2
    level_change = (level_gradient * slope_curvature - slope_gradient * cross_curvature) / determinant
    slope_change = (slope_gradient * level_curvature - level_gradient * cross_curvature) / determinant
    return level_change, slope_change
