"""A set of earthquakes with their annual rates, and the hazard that it gives."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from quakespan.analysis.hazard.earthquakes.ground_motion import (
    BETWEEN_EVENT_DISPERSION,
    WITHIN_EVENT_DISPERSION,
    Region,
    ln_median,
)
from quakespan.analysis.hazard.earthquakes.ruptures import (
    distance_to_line,
    distance_to_ruptures,
    wells_coppersmith_length,
)
from quakespan.schemas.study import Measure
from quakespan.schemas.units import Floats, Ints

_NEAR = 1.0  # times the sum of a rupture's spread and length; beyond it, the centre stands for the rupture
# Twenty-one draws for `placed`, on a lattice that covers the unit cube evenly.
_PLACEMENTS = (np.outer(np.arange(21), [1, 13, 4]) % 21 + 0.5) / 21


@dataclass(frozen=True)
class Earthquakes:
    """A row for each rupture. Positions are east and north in m, (ruptures, 2).

    An event is one rupture, or a sequence of them such as New Madrid's of 1811 and 1812. A sequence's rate counts once,
    and a site takes the largest of its motions.
    """

    region: Region
    start: Floats
    end: Floats  # the same as `start`, for a point
    spread: Floats  # m; the side of a square about the point, within which it may lie at any strike; or 0
    magnitude: Floats
    rate: Floats  # a year, of its event
    event: Ints  # numbered from 0, in rising order

    @property
    def first_ruptures(self) -> Ints:
        """The first row of each event."""
        return np.flatnonzero(np.diff(self.event, prepend=-1))

    @property
    def event_rates(self) -> Floats:
        return self.rate[self.first_ruptures]

    @property
    def event_magnitudes(self) -> Floats:
        """That of each event's largest rupture."""
        return np.maximum.reduceat(self.magnitude, self.first_ruptures)

    def placed(self, rows: Ints, draws: Floats) -> tuple[Floats, Floats]:
        """The two ends of some ruptures. `draws` has three numbers from 0 to 1 along its last axis.

        They give the position and the strike of a rupture that has a `spread`. Any other stays where it is.
        """
        spread = self.spread[rows][..., None]
        shift = (draws[..., :2] - 0.5) * spread
        strike = np.pi * draws[..., 2:]
        half_length = np.where(spread > 0, wells_coppersmith_length(self.magnitude[rows][..., None]) / 2, 0)
        to_end = half_length * np.concatenate([np.sin(strike), np.cos(strike)], axis=-1)
        return self.start[rows] + shift - to_end, self.end[rows] + shift + to_end

    def exceedance(self, measure: Measure, sites: Floats, motions: Floats) -> Floats:
        """The chance that each event exceeds each site's `motions`, which are on rock, in g, (sites, levels).

        That of a sequence is 1 − Π(1 − P). The result is (sites, levels, events).
        """
        distance = distance_to_ruptures(sites, self.start, self.end)
        chance = self._chance(measure, self.magnitude, distance, motions)

        # Near a rupture that has a spread, the chance is the mean over the places where it may lie.
        reach = np.where(self.spread > 0, _NEAR * (self.spread + wells_coppersmith_length(self.magnitude)), 0)
        site, rupture = np.nonzero(distance < reach)
        near, place_in_near = np.unique(rupture, return_inverse=True)
        start, end = self.placed(near[:, None], _PLACEMENTS)
        distance = distance_to_line(sites[site, None], start[place_in_near], end[place_in_near])
        by_placement = self._chance(measure, self.magnitude[rupture, None], distance, motions[site])
        chance[site, :, rupture] = by_placement.mean(axis=-1)

        if len(self.first_ruptures) == len(self.event):
            return chance
        return 1 - np.multiply.reduceat(1 - chance.astype(float), self.first_ruptures, axis=-1)

    def _chance(self, measure: Measure, magnitude: Floats, distance: Floats, motions: Floats) -> Floats:
        """P = Φ((μ − ln a)/σ), (rows, levels, columns). `distance` is (rows, columns), `motions` (rows, levels)."""
        median = ln_median(self.region, measure, magnitude, distance).astype(np.float32)
        dispersion = float(np.hypot(BETWEEN_EVENT_DISPERSION[self.region], WITHIN_EVENT_DISPERSION[self.region]))
        return ndtr((median[:, None, :] - np.log(motions).astype(np.float32)[:, :, None]) / dispersion)

    def mean_magnitude(self, sites: Floats, pga: Floats) -> Floats:
        """The mean magnitude of the earthquakes that exceed each site's PGA on rock, in g: a deaggregation.

        M = Σ λ·P·M / Σ λ·P. It is NaN at a site where none does.
        """
        rates = self.exceedance("PGA", sites, pga[:, None])[:, 0] * self.event_rates
        total = rates.sum(axis=1)
        return (rates * self.event_magnitudes).sum(axis=1) / np.where(total > 0, total, np.nan)
