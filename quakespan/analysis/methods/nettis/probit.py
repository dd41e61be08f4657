"""Probabilities of damage from a count of the motions that do it: a lognormal curve by maximum likelihood.

A line through the demands presumes that they scatter lognormally about it. Those of a bridge whose bolts hold under
one motion and break under the next do not, and those that end in collapse are missing from it. A count presumes
nothing about demand. Here x is the logarithm of intensity, and P = Φ(z) with z = level + slope·(x − centre).

The curves are fitted in blocks of `LANES`. Every inner loop runs over a block's curves, in single precision and with no
branch, so that the processor takes many at once.
"""

import math

import numpy as np

from quakespan.analysis import normal
from quakespan.analysis.compiled import LANES, compiled, inlined
from quakespan.analysis.methods.nettis.capacity_spectrum import Singles
from quakespan.analysis.normal import GREATEST_Z, ONE, ZERO, Single
from quakespan.schemas.units import Floats, Ints

# The slope is 1/β. It has a weak normal prior, without which a clean split would make it infinite (assumptions).
SLOPE = 3.0
SLOPE_DEVIATION = 15.0
LEAST_SLOPE = 0.5

# The iteration, by Newton's method. Gathering neighbouring motions into bins makes it quick.
_BINS = 40
_MOST_NEWTON_STEPS = 30
_NEWTON_TOLERANCE = 0.05  # of a step; the error after it is of the order of its square
_LEAST_CURVATURE = 1e-12  # keeps the equations solvable when every chance is 0 or 1
_SETTLED_Z = Single(4)  # a motion this far from the limit counts as harmless, or as damaging in full
_NEGLIGIBLE_Z = Single(-5.94)  # a chance of about 1e-9, which is taken as 0
_LEAST_DISPERSION = 1e-6

_MOTIONS, _MEAN_X, _VARIANCE_OF_X = range(3)  # the columns of a bin
# The rows of a block's fits.
_CENTRE, _LEVEL, _SLOPE, _CENTRAL_VARIANCE = range(4)
# The rows of the derivatives of its log-likelihoods.
_LEVEL_GRADIENT, _SLOPE_GRADIENT, _LEVEL_CURVATURE, _CROSS_CURVATURE, _SLOPE_CURVATURE = range(5)


@compiled
def counted_exceedance(
    log_demand: Singles,
    log_limits: Floats,
    bridge_of_curve: Ints,
    log_intensity: Floats,
    motion_order: Ints,
    log_knots: Floats,
    model_dispersion: float,
) -> Singles:
    """The chance that demand passes each limit, (curves, limits, knots).

    The arguments are those of `cloud.exceedance`. A motion counts as Φ(ln(demand/limit)/βm) of a damaging one, where
    βm is the `model_dispersion`, and a collapse counts in full.
    """
    curves, motions = log_demand.shape
    states = log_limits.shape[1]
    probability = np.empty((curves, states, len(log_knots)), dtype=np.float32)
    motions_per_bin = max(motions // _BINS, 1)
    bins = _bin_motions(log_intensity, motions_per_bin)
    precision = Single(1 / max(model_dispersion, _LEAST_DISPERSION))

    for first in range(0, curves, LANES):
        block = np.minimum(np.arange(first, first + LANES), curves - 1)  # The last curve fills out the last block.
        bridges = bridge_of_curve[block]
        y = _in_order_of_intensity(log_demand, block, bridges, motion_order)
        x = np.ascontiguousarray(bins[:, :, _MEAN_X][bridges].T)
        of_lesser_state = np.ones((len(log_knots), LANES), dtype=np.float32)
        for state in range(states):
            damaging = _count_damage(y, log_limits[block, state].astype(np.float32), precision, motions_per_bin)
            count = _column_sums(damaging)
            fits = _first_guess(count, log_intensity, bins, bridges, motions_per_bin)
            _fit_probit(fits, x, bins[0, :, _MOTIONS], damaging, (count > 0) & (count < motions))
            _lower_to_fits(of_lesser_state, fits, count, motions, log_knots)
            for curve in range(min(LANES, curves - first)):
                for knot in range(len(log_knots)):
                    probability[first + curve, state, knot] = of_lesser_state[knot, curve]
    return probability


@compiled
def _bin_motions(log_intensity: Floats, motions_per_bin: int) -> Singles:
    """The number of motions in each bin, and the mean and variance of their x, (bridges, bins, 3)."""
    bridges, motions = log_intensity.shape
    bins = np.empty((bridges, math.ceil(motions / motions_per_bin), 3), dtype=np.float32)
    for bridge in range(bridges):
        for row in range(bins.shape[1]):
            x = log_intensity[bridge, row * motions_per_bin : (row + 1) * motions_per_bin]
            bins[bridge, row, _MOTIONS] = len(x)
            bins[bridge, row, _MEAN_X] = x.mean()
            bins[bridge, row, _VARIANCE_OF_X] = x.var()
    return bins


@compiled
def _in_order_of_intensity(log_demand: Singles, block: Ints, bridges: Ints, motion_order: Ints) -> Singles:
    """The logarithm of a block's demands, (motions, curves)."""
    y = np.empty((log_demand.shape[1], LANES), dtype=np.float32)
    for curve in range(LANES):
        demands = log_demand[block[curve]]
        order = motion_order[bridges[curve]]
        for rank in range(len(y)):
            y[rank, curve] = demands[order[rank]]
    return y


@compiled
def _count_damage(y: Singles, log_limit: Singles, precision: Single, motions_per_bin: int) -> Singles:
    """The damaging motions of each bin, (bins, curves). `y` is the logarithm of demand."""
    damaging = np.zeros((math.ceil(len(y) / motions_per_bin), LANES), dtype=np.float32)
    for motion in range(len(y)):
        row = motion // motions_per_bin
        for curve in range(LANES):
            z = (y[motion, curve] - log_limit[curve]) * precision
            share = normal.cdf(z) if z > -_SETTLED_Z else ZERO
            is_certain = (y[motion, curve] == np.inf) | (z > _SETTLED_Z)
            damaging[row, curve] += ONE if is_certain else share
    return damaging


@compiled
def _column_sums(values: Singles) -> Floats:
    sums = np.zeros(LANES)
    for row in range(len(values)):
        for curve in range(LANES):
            sums[curve] += values[row, curve]
    return sums


@compiled
def _first_guess(count: Floats, log_intensity: Floats, bins: Singles, bridges: Ints, motions_per_bin: int) -> Singles:
    """Even odds at the motion that has `count` stronger ones, and the prior's slope."""
    motions = log_intensity.shape[1]
    fits = np.empty((4, LANES), dtype=np.float32)
    for curve in range(LANES):
        central_motion = min(int(motions - count[curve]), motions - 1)
        fits[_CENTRE, curve] = log_intensity[bridges[curve], central_motion]
        fits[_LEVEL, curve] = 0
        fits[_SLOPE, curve] = SLOPE
        fits[_CENTRAL_VARIANCE, curve] = bins[bridges[curve], central_motion // motions_per_bin, _VARIANCE_OF_X]
    return fits


@compiled
def _fit_probit(fits: Singles, x: Singles, motions: Singles, damaging: Singles, is_moving: np.ndarray) -> None:
    """Find the level and slope that maximise Σ d·ln Φ(z) + (n − d)·ln Φ(−z), where d of a bin's n motions do damage.

    Each curve stops at its own first short step, so its fit does not depend on the others of its block.
    """
    for _ in range(_MOST_NEWTON_STEPS):
        if not is_moving.any():
            break
        derivatives = _derivatives(fits, x, motions, damaging)
        for curve in range(LANES):
            if is_moving[curve]:
                level_change, slope_change = _newton_step(derivatives, curve, fits[_SLOPE, curve])
                fits[_LEVEL, curve] += level_change
                fits[_SLOPE, curve] += slope_change
                step_length = max(abs(level_change), abs(slope_change) / fits[_SLOPE, curve])
                is_moving[curve] = step_length >= _NEWTON_TOLERANCE


@compiled
def _derivatives(fits: Singles, x: Singles, motions: Singles, damaging: Singles) -> Singles:
    """Of each curve's log-likelihood. ln Φ(z) has slope λ = φ(z)/Φ(z) and curvature −λ·(λ + z)."""
    derivatives = np.zeros((5, LANES), dtype=np.float32)
    for row in range(len(x)):
        for curve in range(LANES):
            offset = x[row, curve] - fits[_CENTRE, curve]
            z = min(max(fits[_LEVEL, curve] + fits[_SLOPE, curve] * offset, -GREATEST_Z), GREATEST_Z)
            upward, downward = _inverse_mills_ratios(z)
            harmful = damaging[row, curve]
            harmless = motions[row] - harmful
            gradient = harmful * upward - harmless * downward
            curvature = harmful * upward * (upward + z) + harmless * downward * (downward - z)
            derivatives[_LEVEL_GRADIENT, curve] += gradient
            derivatives[_SLOPE_GRADIENT, curve] += gradient * offset
            derivatives[_LEVEL_CURVATURE, curve] += curvature
            derivatives[_CROSS_CURVATURE, curve] += curvature * offset
            derivatives[_SLOPE_CURVATURE, curve] += curvature * offset * offset
    return derivatives


@inlined
def _inverse_mills_ratios(z: Single) -> tuple[Single, Single]:
    """λ(z) and λ(−z)."""
    density = normal.density(z)
    mills_ratio = normal.mills_ratio(abs(z))
    on_likely_side = density / (ONE - density * mills_ratio)
    on_unlikely_side = ONE / mills_ratio
    return (on_unlikely_side, on_likely_side) if z < ZERO else (on_likely_side, on_unlikely_side)


@inlined
def _newton_step(derivatives: Singles, curve: int, slope: float) -> tuple[float, float]:
    """The changes of level and slope that climb one curve's log-likelihood, with the slope's prior."""
    prior_precision = 1 / SLOPE_DEVIATION**2
    level_gradient = np.float64(derivatives[_LEVEL_GRADIENT, curve])
    slope_gradient = derivatives[_SLOPE_GRADIENT, curve] + (SLOPE - slope) * prior_precision
    level_curvature = derivatives[_LEVEL_CURVATURE, curve] + _LEAST_CURVATURE
    cross_curvature = np.float64(derivatives[_CROSS_CURVATURE, curve])
    slope_curvature = derivatives[_SLOPE_CURVATURE, curve] + prior_precision

    determinant = level_curvature * slope_curvature - cross_curvature**2
    slope_change = (slope_gradient * level_curvature - level_gradient * cross_curvature) / determinant
    slope_change = max(slope_change, LEAST_SLOPE - slope)
    level_change = (level_gradient - cross_curvature * slope_change) / level_curvature
    return level_change, slope_change


@compiled
def _lower_to_fits(probability: Singles, fits: Singles, count: Floats, motions: int, log_knots: Floats) -> None:
    """From the lesser state's probabilities, (knots, curves), make this state's: its fit's, where those are lower.

    Curves cross in their lower tails, where the lesser state's has motions that did its damage and the other has none.
    """
    # The spread of x within a bin has added to β², and is taken out again (Sheppard's correction).
    sharpening = np.sqrt(ONE + fits[_SLOPE] ** 2 * fits[_CENTRAL_VARIANCE])
    level = np.where(count == 0, -np.inf, np.where(count == motions, np.inf, fits[_LEVEL])).astype(np.float32)
    for knot in range(len(log_knots)):
        x = Single(log_knots[knot])
        for curve in range(LANES):
            z = sharpening[curve] * (level[curve] + fits[_SLOPE, curve] * (x - fits[_CENTRE, curve]))
            chance = ZERO if z < _NEGLIGIBLE_Z else normal.cdf(z)
            probability[knot, curve] = min(chance, probability[knot, curve])
