"""Fragility curves, held as probabilities at fixed knots of intensity."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from quakespan.analysis.compiled import compiled
from quakespan.analysis.interpolation import first_reach
from quakespan.schemas.units import Floats

KNOTS = np.geomspace(0.008, 8, 24)  # g
_LN_KNOT_STEP = np.log(KNOTS[1] / KNOTS[0])

OUTER_DISPERSION = 0.6  # of a curve beyond the first and last knots; it is Hazus's (assumption)
_OUTER_DEVIATIONS = 8.0  # how far a curve is extended there, which takes any curve past its percentiles

# Probabilities are held between these, so that their probits are finite.
_LEAST_PROBABILITY = 1e-9
_GREATEST_PROBABILITY = 1 - 1e-6


@dataclass(frozen=True)
class Fragility:
    """P(state or worse) at `KNOTS`, (bridges, ..., knots).

    Between two knots a curve is lognormal: its probit, Φ⁻¹(P), is linear in the logarithm of intensity.
    """

    probability: np.ndarray

    def take(self, rows: Any) -> "Fragility":
        return Fragility(self.probability[rows])

    def at(self, motion: Floats) -> Floats:
        """The probabilities at each bridge's motions. `motion` is (bridges, m), and the result (bridges, ..., m)."""
        bridges, *curves, _ = self.probability.shape
        position = np.broadcast_to(_position_among_knots(motion), (bridges, motion.shape[1])).copy()
        probit = _probit_between_knots(self._probit.reshape(bridges, math.prod(curves), len(KNOTS)), position)
        return ndtr(probit, out=probit).reshape(bridges, *curves, motion.shape[1])

    def lognormal(self) -> tuple[Floats, Floats]:
        """Each curve's median, and its dispersion β = (ln IM84 − ln IM16)/2 from its 16th and 84th percentiles."""
        probit = self._probit
        first_probit = probit[..., :1] - _OUTER_DEVIATIONS
        last_probit = probit[..., -1:] + _OUTER_DEVIATIONS
        extended_probit = np.concatenate([first_probit, probit, last_probit], axis=-1)

        ln_knots = np.log(KNOTS)
        extension = _OUTER_DEVIATIONS * OUTER_DISPERSION
        extended_ln_knots = np.concatenate([ln_knots[:1] - extension, ln_knots, ln_knots[-1:] + extension])

        ln_percentiles = first_reach(extended_ln_knots, extended_probit, levels=np.array([-1.0, 0.0, 1.0]))
        ln_16th, ln_median, ln_84th = np.moveaxis(ln_percentiles, -1, 0)
        return np.exp(ln_median), (ln_84th - ln_16th) / 2

    @cached_property
    def _probit(self) -> Floats:
        return ndtri(np.clip(self.probability.astype(float, order="C"), _LEAST_PROBABILITY, _GREATEST_PROBABILITY))


@compiled
def _probit_between_knots(probit: Floats, position: Floats) -> Floats:
    """From (bridges, curves, knots) and (bridges, m), to (bridges, curves, m)."""
    bridges, curves, knots = probit.shape
    interpolated = np.empty((bridges, curves, position.shape[1]))
    for bridge in range(bridges):
        for motion in range(position.shape[1]):
            at = position[bridge, motion]
            within_knots = min(at, knots - 1.0) if at > 0 else 0.0  # A NaN is taken to be beyond them.
            below = min(int(within_knots), knots - 2)
            beyond_knots = (at - within_knots) * _LN_KNOT_STEP / OUTER_DISPERSION
            for curve in range(curves):
                rise = probit[bridge, curve, below + 1] - probit[bridge, curve, below]
                at_motion = probit[bridge, curve, below] + rise * (within_knots - below)
                interpolated[bridge, curve, motion] = at_motion + beyond_knots
    return interpolated


def knot_weights(motion: Floats, weights: Floats) -> Floats:
    """The weights of a risk integral, moved from its motions to the two nearest knots, (bridges, knots).

    This takes a fragility curve as straight between knots. That is quick for thousands of samples, and gives rates
    that are a few percent high.
    """
    position = np.clip(_position_among_knots(motion), -1, len(KNOTS) - 1)
    below = np.floor(np.nan_to_num(position)).astype(int)
    share_above = position - below
    padded = np.zeros((len(motion), len(KNOTS) + 2))  # with a knot before the first and after the last, left out again
    rows = np.arange(len(motion))[:, None]
    np.add.at(padded, (rows, below + 1), weights * (1 - share_above))
    np.add.at(padded, (rows, below + 2), weights * share_above)
    return padded[:, 1:-1].copy()


def _position_among_knots(motion: Floats) -> Floats:
    """0 at the first knot, 1 at the second, and so on."""
    return np.log(motion / KNOTS[0]) / _LN_KNOT_STEP
