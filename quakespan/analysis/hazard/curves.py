"""Hazard curves, held as the ground motion at fixed annual rates of exceedance, and the risk integral over them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakespan.analysis.hazard.spectrum import Spectrum
from quakespan.schemas.study import MEASURES, Measure
from quakespan.schemas.units import Bools, Floats, Ints

RATES = np.logspace(-1, -7, 61)  # a year: ten to a decade, from the most frequent to the rarest
DESIGN_RATE = 1e-3  # a year: that of the 1000-year design motion
MOST_FREQUENT_EXTRAPOLATED = 1e-2  # a year; more frequent motions count only where the source has them (assumption)

# In g. These limits keep the extrapolation of a nearly flat curve finite.
_LEAST_MOTION = 1e-6
_GREATEST_MOTION = 1e3

# The measures that stand in for a missing one, the nearest in period first.
_SUBSTITUTES: dict[Measure, tuple[Measure, ...]] = {
    "PGA": ("SA0P2", "SA1P0"),
    "SA0P2": ("PGA", "SA1P0"),
    "SA1P0": ("SA0P2", "PGA"),
}


def motions_at(motions: Floats, rates: Floats, wanted: Floats, slope: float | None = None) -> tuple[Floats, Floats]:
    """Interpolate each row's hazard curve to the `wanted` annual rates, log-log, extending its end segments.

    Returns the motions, (rows, wanted), and the most and least frequent rates that the source has, (rows, 2).
    A source with a single point needs `slope`, the k in rate ∝ motion^−k. A row that makes no curve gives NaN.
    """
    is_usable = _usable_points(motions, rates)
    ln_motions = _logarithms_packed_left(motions, is_usable)
    ln_rates = _logarithms_packed_left(rates, is_usable)
    last_point = np.maximum(is_usable.sum(axis=1, keepdims=True) - 1, 0)

    if motions.shape[1] == 1:
        ln_interpolated = ln_motions + (ln_rates - np.log(wanted)) / (slope or np.nan)
    else:
        ln_interpolated = _interpolate(ln_motions, ln_rates, last_point, np.log(wanted))
    interpolated = np.exp(np.clip(ln_interpolated, np.log(_LEAST_MOTION), np.log(_GREATEST_MOTION)))
    never_exceeded = np.where(rates == 0, motions, np.inf).min(axis=1, keepdims=True)

    ln_most_frequent = ln_rates[:, :1]
    ln_rarest = np.take_along_axis(ln_rates, last_point, axis=1)
    source_rates = np.exp(np.hstack([ln_most_frequent, ln_rarest]))
    return np.minimum(interpolated, never_exceeded), source_rates


def _usable_points(motions: Floats, rates: Floats) -> Bools:
    """The points that have a motion and a positive rate. Of a flat stretch, only that with the highest motion."""
    is_usable = np.isfinite(motions) & (rates > 0)
    later_rates = np.where(is_usable, rates, 0)[:, 1:]
    greatest_later_rate = np.fmax.accumulate(later_rates[:, ::-1], axis=1)[:, ::-1]
    is_usable[:, :-1] &= rates[:, :-1] > greatest_later_rate
    return is_usable


def _logarithms_packed_left(values: Floats, is_usable: Bools) -> Floats:
    """The logarithms of each row's usable values, in their order, followed by NaN."""
    usable_first = np.argsort(~is_usable, axis=1, kind="stable")
    logarithms = np.log(np.where(is_usable, values, np.nan))
    return np.take_along_axis(logarithms, usable_first, axis=1)


def _interpolate(ln_motions: Floats, ln_rates: Floats, last_point: Ints, ln_wanted: Floats) -> Floats:
    more_frequent_points = np.zeros((len(ln_rates), len(ln_wanted)), dtype=np.int32)
    for of_point in ln_rates.T:
        more_frequent_points += of_point[:, None] >= ln_wanted
    end = np.clip(more_frequent_points, 1, np.maximum(last_point, 1))
    end += ln_rates.shape[1] * np.arange(len(end))[:, None]  # a position in the flattened arrays
    start_motion, end_motion = ln_motions.take(end - 1), ln_motions.take(end)
    start_rate, end_rate = ln_rates.take(end - 1), ln_rates.take(end)
    interpolated = start_motion + (end_motion - start_motion) * (ln_wanted - start_rate) / (end_rate - start_rate)

    # Maps whose motion does not rise with the return period make no curve.
    fails_to_rise = (np.diff(ln_motions, axis=1) <= 0).any(axis=1)
    interpolated[fails_to_rise] = np.nan
    return interpolated


def nearest_measure(measure: Measure, given: Mapping[Measure, Any]) -> Measure:
    """The measure itself if it is given, or else the one that stands in for it."""
    candidates = (measure, *_SUBSTITUTES[measure])
    return next(candidate for candidate in candidates if candidate in given)


def with_every_measure(given: Mapping[Measure, Floats], shape: Mapping[Measure, float]) -> dict[Measure, Floats]:
    """Fill each missing measure from the nearest given one, in the ratios of the spectral `shape`."""
    motions = {}
    for measure in MEASURES:
        nearest = nearest_measure(measure, given)
        if nearest == measure:
            motions[measure] = given[measure]
        else:
            motions[measure] = given[nearest] * shape[measure] / shape[nearest]
    return motions


@dataclass(frozen=True)
class Curves:
    """Each bridge's hazard curves, as site motions in g at `RATES`, (bridges, rates)."""

    pga: Floats
    sa_short: Floats  # Sa(0.2 s)
    sa_1s: Floats
    reach: Floats  # the most and least frequent rates that the source of Sa(1.0 s) has, (bridges, 2)

    def take(self, rows: Any) -> "Curves":
        return Curves(pga=self.pga[rows], sa_short=self.sa_short[rows], sa_1s=self.sa_1s[rows], reach=self.reach[rows])

    def spectrum(self) -> Spectrum:
        """The 1000-year design spectrum."""
        column = [int(np.argmin(np.abs(RATES - DESIGN_RATE)))]
        return Spectrum(pga=self.pga[:, column], sds=self.sa_short[:, column], sd1=self.sa_1s[:, column])

    def weights(self) -> tuple[Floats, Floats]:
        """The weights w of the risk integral, λ = Σ w·P(state | motion), and the part of them that is extrapolated.

        Both are in events a year, (bridges, rates).
        """
        ln_most_frequent = np.log(self.reach[:, :1])
        ln_rarest = np.log(self.reach[:, 1:])
        ln_first_counted = np.maximum(ln_most_frequent, np.log(MOST_FREQUENT_EXTRAPOLATED))
        whole = _trapezoid_weights(ln_first_counted, -np.inf)
        within_source = _trapezoid_weights(ln_most_frequent, ln_rarest)
        return whole, whole - within_source


def _trapezoid_weights(ln_most_frequent: Floats, ln_rarest: Floats | float) -> Floats:
    """The weights of λ = ∫ P dH = ∫ P·r d(ln r) between two annual rates r (Nettis 2021, eq. 6.11).

    If the range goes beyond the last of `RATES`, that rate also carries the tail, P·r.
    """
    ln_rates = np.log(RATES)
    step = ln_rates[0] - ln_rates[1]
    overlap = np.minimum(ln_rates[:-1], ln_most_frequent) - np.maximum(ln_rates[1:], ln_rarest)
    interval = np.clip(overlap, 0, step)  # how much of each interval between two rates lies in the range
    interval_after = np.pad(interval, ((0, 0), (0, 1)))
    interval_before = np.pad(interval, ((0, 0), (1, 0)))
    weights = (interval_after + interval_before) / 2 * RATES

    has_tail = (ln_rarest < ln_rates[-1]) & (ln_most_frequent > ln_rates[-1])
    weights[:, -1:] += np.where(has_tail, RATES[-1], 0)
    return weights
