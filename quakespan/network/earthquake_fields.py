"""Fields of shaking from a set of earthquakes, which say which sites shake together.

They say only that. Each site's fields are put in order of strength and laid along its own hazard curve, so that every
bridge keeps its own annual rates.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from quakespan.analysis.compiled import compiled
from quakespan.analysis.each import Each, slices
from quakespan.analysis.hazard.curves import RATES
from quakespan.analysis.hazard.earthquakes.catalogue import Earthquakes
from quakespan.analysis.hazard.earthquakes.ground_motion import (
    BETWEEN_EVENT_DISPERSION,
    WITHIN_EVENT_DISPERSION,
    Region,
    ln_median,
)
from quakespan.analysis.hazard.earthquakes.ruptures import distance_to_ruptures
from quakespan.network.shaking import cells, within_event_residuals
from quakespan.schemas.units import Floats, Ints

_STRONG_EVENT_TERM = 2.0  # standard deviations; half of the fields have their event term drawn about this
_GOLDEN_RATIO = (1 + np.sqrt(5)) / 2
_EDGE = 1e-9  # keeps a quantile off 0 and 1
_CELLS_AT_ONCE = 32  # so that their arrays over the fields stay in the processor's cache


@dataclass(frozen=True)
class Fields:
    """Each field stands for earthquakes that together have an annual rate. The last is for all the slighter ones."""

    rates: Floats  # a year, (fields,)
    strongest_first: Ints  # the fields in order of their shaking in each cell of the map, (cells, fields)
    cell: Ints  # of each site

    def at(self, sites: Ints | slice) -> "Fields":
        return replace(self, cell=self.cell[sites])

    def chances(self, on_curve: Floats, weights: Floats) -> Floats:
        """Each site's chance of something in each field: (sites, fields), or of several things (sites, things, fields).

        `on_curve` has that chance at each of the hazard's `RATES` along its last axis. `weights` is the annual rate
        that each of those stands for, (sites, rates). The result, times the fields' rates, sums to Σ chance × weight.
        """
        if on_curve.ndim == 2:
            return self.chances(on_curve[:, None], weights)[:, 0]
        sites, _, points = on_curve.shape
        # The kernel takes the rarest motion first.
        weights = np.array(np.broadcast_to(weights, (sites, points))[:, ::-1], dtype=float, order="C")
        on_curve = np.array(on_curve[..., ::-1], dtype=float, order="C")
        return _mean_over_intervals(on_curve, weights, self.rates, self.strongest_first, self.cell)


def sample_fields(
    earthquakes: Earthquakes,
    importance: Floats,
    sites: Floats,
    count: int,
    random: np.random.Generator,
    each: Each = map,
) -> Fields:
    """Sample `count` fields at sites given in m, (sites, 2). Events are drawn in proportion to rate × `importance`.

    ln Sa(1.0 s) = μ + τ·η + φ·ε. Each field's rate makes up for how much likelier it was to be drawn than to occur.
    """
    share = earthquakes.event_rates * importance
    share /= share.sum()
    events = systematic_sample(share, count, random)
    event_term, event_term_weight = _event_terms(count, random)
    rates = earthquakes.event_rates[events] / (count * share[events]) * event_term_weight

    centres, cell = cells(sites)
    ruptures = _Ruptures.of(earthquakes, events, random)
    residuals = within_event_residuals(centres, len(ruptures.magnitude), random)

    def strongest_first(rows: slice) -> Ints:
        ln_motion = ruptures.ln_motions(centres[rows], residuals[rows])
        ln_motion += BETWEEN_EVENT_DISPERSION[earthquakes.region] * event_term
        return np.argsort(-ln_motion, axis=1).astype(np.int32)

    order = np.vstack(list(each(strongest_first, slices(len(centres), _CELLS_AT_ONCE))))
    # The hazard curves may begin at more frequent shaking than the set has earthquakes for.
    last_field = np.full((len(centres), 1), count, dtype=np.int32)
    return Fields(np.append(rates, RATES[0]), np.hstack([order, last_field]), cell)


def systematic_sample(weights: Floats, count: int, random: np.random.Generator) -> Ints:
    """Rows drawn in proportion to their weights, at even steps along the cumulative weight."""
    cumulative = np.cumsum(weights)
    steps = (np.arange(count) + random.random()) / count
    return np.searchsorted(cumulative, steps * cumulative[-1], side="right")


def _event_terms(count: int, random: np.random.Generator) -> tuple[Floats, Floats]:
    """η from ½·N(0, 1) + ½·N(2, 1), and the ratio of its true density to that one.

    Steps of the golden ratio spread the draws evenly over every run of neighbouring fields.
    """
    quantile = (random.random() + np.arange(count) * _GOLDEN_RATIO) % 1
    is_strong, within_half = np.divmod(2 * quantile, 1)
    event_term = ndtri(np.clip(within_half, _EDGE, 1 - _EDGE)) + _STRONG_EVENT_TERM * is_strong
    strong_over_usual = np.exp(_STRONG_EVENT_TERM * event_term - _STRONG_EVENT_TERM**2 / 2)
    return event_term, 2 / (1 + strong_over_usual)


@dataclass(frozen=True)
class _Ruptures:
    """The ruptures of each field's event in turn, each in a place of its own."""

    region: Region
    start: Floats
    end: Floats
    magnitude: Floats
    first_of_field: Ints

    @classmethod
    def of(cls, earthquakes: Earthquakes, events: Ints, random: np.random.Generator) -> "_Ruptures":
        rupture_counts = np.bincount(earthquakes.event)[events]
        first_of_field = np.cumsum(rupture_counts) - rupture_counts
        place_in_event = np.arange(rupture_counts.sum()) - np.repeat(first_of_field, rupture_counts)
        rupture = np.repeat(earthquakes.first_ruptures[events], rupture_counts) + place_in_event
        start, end = earthquakes.placed(rupture, random.random((len(rupture), 3)))
        return cls(earthquakes.region, start, end, earthquakes.magnitude[rupture], first_of_field)

    def ln_motions(self, centres: Floats, residuals: Floats) -> Floats:
        """μ + φ·ε on rock, (cells, fields), from ε of shape (cells, ruptures). A sequence gives its largest."""
        distance = distance_to_ruptures(centres, self.start, self.end)
        ln_motion = ln_median(self.region, "SA1P0", self.magnitude, distance)
        ln_motion += WITHIN_EVENT_DISPERSION[self.region] * residuals
        if len(self.first_of_field) < len(self.magnitude):
            ln_motion = np.maximum.reduceat(ln_motion, self.first_of_field, axis=1)
        return ln_motion.astype(np.float32)


@compiled
def _mean_over_intervals(
    on_curve: Floats, weights: Floats, field_rates: Floats, strongest_first: Ints, cell: Ints
) -> Floats:
    """Walk along each site's curve from its rarest motion. Each field takes as much of the curve as its own rate."""
    sites, things, points = on_curve.shape
    chances = np.zeros((sites, things, len(field_rates)))
    for site in range(sites):
        order = strongest_first[cell[site]]
        for thing in range(things):
            curve = on_curve[site, thing]
            in_fields = chances[site, thing]
            point = 0
            left_of_point = weights[site, 0]
            for field in order:
                wanted = field_rates[field]
                if wanted <= left_of_point:  # as most are, since fields far outnumber the points
                    left_of_point -= wanted
                    in_fields[field] = curve[point]
                    continue
                rate_of_damage = 0.0
                while wanted > left_of_point and point + 1 < points:
                    rate_of_damage += left_of_point * curve[point]
                    wanted -= left_of_point
                    point += 1
                    left_of_point = weights[site, point]
                taken = min(wanted, left_of_point)
                left_of_point -= taken
                in_fields[field] = (rate_of_damage + taken * curve[point]) / field_rates[field]
    return chances
