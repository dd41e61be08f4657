"""Probabilities of damage from a count of the motions that do it: a lognormal curve by maximum likelihood.

A line through the demands presumes that they scatter lognormally about it. Those of a bridge whose bolts hold under
one motion and break under the next do not, and those that end in collapse are missing from it. A count presumes
nothing about demand. Here x is the logarithm of intensity, and P = Φ(z) with z = level + slope·(x − centre).

The curves are fitted in blocks of `LANES`. Every inner loop runs over a block's curves, in single precision and with no
branch, so that the processor takes many at once.
"""

import math
from typing import NamedTuple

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


class _Block(NamedTuple):
    """Some curves, which are the last axis of each array."""

    bridges: Ints
    x: Singles  # the mean of each bin, (bins, curves)
    y: Singles  # the logarithm of demand in the order of intensity, (motions, curves)
    log_limits: Singles  # (states, curves)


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
        block = _gathered(first, log_demand, log_limits, bridge_of_curve, motion_order, bins)
        of_lesser_state = np.full((len(log_knots), LANES), ONE)
        for state in range(states):
            damaging, count = _count_damage(block.y, block.log_limits[state], precision, motions_per_bin)
            fits = _first_guess(count, log_intensity, bins, block.bridges, motions_per_bin)
            _fit_probit(fits, block.x, bins, damaging)
            _lower_to_fits(of_lesser_state, fits, log_knots)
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
            first, end = row * motions_per_bin, min((row + 1) * motions_per_bin, motions)
            mean = mean_square = 0.0
            for motion in range(first, end):
                mean += log_intensity[bridge, motion] / (end - first)
                mean_square += log_intensity[bridge, motion] ** 2 / (end - first)
            bins[bridge, row, _MOTIONS] = end - first
            bins[bridge, row, _MEAN_X] = mean
            bins[bridge, row, _VARIANCE_OF_X] = mean_square - mean**2
    return bins


@compiled
def _gathered(
    first: int, log_demand: Singles, log_limits: Floats, bridge_of_curve: Ints, motion_order: Ints, bins: Singles
) -> _Block:
    """The block that starts at the curve `first`. The last curve fills out the last block."""
    curves, motions = log_demand.shape
    block = _Block(
        bridges=np.empty(LANES, dtype=np.int64),
        x=np.empty((bins.shape[1], LANES), dtype=np.float32),
        y=np.empty((motions, LANES), dtype=np.float32),
        log_limits=np.empty((log_limits.shape[1], LANES), dtype=np.float32),
    )
    for lane in range(LANES):
        curve = min(first + lane, curves - 1)
        bridge = block.bridges[lane] = bridge_of_curve[curve]
        for row in range(bins.shape[1]):
            block.x[row, lane] = bins[bridge, row, _MEAN_X]
        for rank in range(motions):
            block.y[rank, lane] = log_demand[curve, motion_order[bridge, rank]]
        for state in range(log_limits.shape[1]):
            block.log_limits[state, lane] = log_limits[curve, state]
    return block


@compiled
def _count_damage(y: Singles, log_limit: Singles, precision: Single, motions_per_bin: int) -> tuple[Singles, Floats]:
    """The damaging motions of each bin, (bins, curves), and their total."""
    damaging = np.zeros((math.ceil(len(y) / motions_per_bin), LANES), dtype=np.float32)
    for motion in range(len(y)):
        row = motion // motions_per_bin
        for curve in range(LANES):
            z = (y[motion, curve] - log_limit[curve]) * precision
            share = normal.cdf(z) if z > -_SETTLED_Z else ZERO
            is_certain = (y[motion, curve] == np.inf) | (z > _SETTLED_Z)
            damaging[row, curve] += ONE if is_certain else share
    count = np.zeros(LANES)
    for row in range(len(damaging)):
        for curve in range(LANES):
            count[curve] += damaging[row, curve]
    return damaging, count


@compiled
def _first_guess(count: Floats, log_intensity: Floats, bins: Singles, bridges: Ints, motions_per_bin: int) -> Singles:
    """Even odds at the motion that has `count` stronger ones, and the prior's slope.

    Where no motion does damage, or every one does, the level is infinite and nothing is left to fit.
    """
    motions = log_intensity.shape[1]
    fits = np.empty((4, LANES), dtype=np.float32)
    for curve in range(LANES):
        central_motion = min(int(motions - count[curve]), motions - 1)
        fits[_CENTRE, curve] = log_intensity[bridges[curve], central_motion]
        fits[_LEVEL, curve] = -np.inf if count[curve] == 0 else np.inf if count[curve] == motions else 0
        fits[_SLOPE, curve] = SLOPE
        fits[_CENTRAL_VARIANCE, curve] = bins[bridges[curve], central_motion // motions_per_bin, _VARIANCE_OF_X]
    return fits


@compiled
def _fit_probit(fits: Singles, x: Singles, bins: Singles, damaging: Singles) -> None:
    """Find the level and slope that maximise Σ d·ln Φ(z) + (n − d)·ln Φ(−z), where d of a bin's n motions do damage.

    Each curve stops at its own first short step, so its fit does not depend on the others of its block.
    """
    is_moving = np.empty(LANES, dtype=np.bool_)
    for curve in range(LANES):
        is_moving[curve] = math.isfinite(fits[_LEVEL, curve])
    for _ in range(_MOST_NEWTON_STEPS):
        derivatives = _derivatives(fits, x, bins, damaging)
        still_moving = 0
        for curve in range(LANES):
            if is_moving[curve]:
                level_change, slope_change = _newton_step(derivatives, curve, fits[_SLOPE, curve])
                fits[_LEVEL, curve] += level_change
                fits[_SLOPE, curve] += slope_change
                step_length = max(abs(level_change), abs(slope_change) / fits[_SLOPE, curve])
                is_moving[curve] = step_length >= _NEWTON_TOLERANCE
                still_moving += is_moving[curve]
        if not still_moving:
            break


@compiled
def _derivatives(fits: Singles, x: Singles, bins: Singles, damaging: Singles) -> Singles:
    """Of each curve's log-likelihood. ln Φ(z) has slope λ = φ(z)/Φ(z) and curvature −λ·(λ + z)."""
    derivatives = np.zeros((5, LANES), dtype=np.float32)
    for row in range(len(x)):
        motions = bins[0, row, _MOTIONS]
        for curve in range(LANES):
            offset = x[row, curve] - fits[_CENTRE, curve]
            z = min(max(fits[_LEVEL, curve] + fits[_SLOPE, curve] * offset, -GREATEST_Z), GREATEST_Z)
            upward, downward = _inverse_mills_ratios(z)
            harmful = damaging[row, curve]
            harmless = motions - harmful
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
def _lower_to_fits(probability: Singles, fits: Singles, log_knots: Floats) -> None:
    """From the lesser state's probabilities, (knots, curves), make this state's: its fit's, where those are lower.

    Curves cross in their lower tails, where the lesser state's has motions that did its damage and the other has none.
    """
    # The spread of x within a bin has added to β², and is taken out again (Sheppard's correction).
    sharpening = np.empty(LANES, dtype=np.float32)
    for curve in range(LANES):
        sharpening[curve] = math.sqrt(1 + fits[_SLOPE, curve] ** 2 * fits[_CENTRAL_VARIANCE, curve])
    for knot in range(len(log_knots)):
        x = Single(log_knots[knot])
        for curve in range(LANES):
            z = sharpening[curve] * (fits[_LEVEL, curve] + fits[_SLOPE, curve] * (x - fits[_CENTRE, curve]))
            chance = ZERO if z < _NEGLIGIBLE_Z else normal.cdf(z)
            probability[knot, curve] = min(chance, probability[knot, curve])
