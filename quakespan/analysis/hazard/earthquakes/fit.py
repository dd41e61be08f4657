"""A set of earthquakes whose rates are fitted to the hazard curves.

The idea is Han and Davidson's (2012), known at second hand. The candidates, the targets and the way of fitting are this
project's. The set is not a map of faults: it is one of many that give the same curves.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from quakespan.analysis.compiled import compiled
from quakespan.analysis.each import Each
from quakespan.analysis.hazard.curves import RATES
from quakespan.analysis.hazard.earthquakes.catalogue import Earthquakes
from quakespan.analysis.hazard.earthquakes.grid import central_sites, occupied_cells
from quakespan.analysis.hazard.earthquakes.ground_motion import Region
from quakespan.schemas.study import Measure
from quakespan.schemas.units import Floats

TARGET_COLUMNS = np.arange(10, 41, 5)  # of `RATES`: return periods from 100 to 100,000 years, by half-decades
REACH = 300_000.0  # m, from a bridge to the farthest candidate

_MAGNITUDES = np.arange(5, 8.01, 0.5)
_NEAR_CELL = 30_000.0  # m; the cells farther out are twice as wide
_TARGET_CELL = 40_000.0  # m; one site in each is fitted
_B_VALUE = 1.0  # of Gutenberg and Richter, for the rates that the fit starts from
_ROUNDS = 500
_STRIDE = 1.8  # The rule is raised to this power, which nearly halves the rounds. From 2 it would oscillate.
# A candidate with less than this would have to occur every year to make up the rate of any target, and is left out.
_LEAST_RELATIVE_CHANCE = 1.0  # years
# A large study gets wider cells, so that the table of targets by candidates has no more entries than this.
_MOST_ENTRIES = 8_000_000
_CELL_GROWTH = 1.25
_NEGLIGIBLE = 1e-12  # of a chance, or of the largest rate. Smaller ones would only slow the arithmetic.


@dataclass(frozen=True)
class Targets:
    """The sites at which a set is compared with the hazard curves."""

    sites: Floats  # east and north in m, (sites, 2)
    motions: Mapping[Measure, Floats]  # on rock, in g, at the rates of `TARGET_COLUMNS`, (sites, levels)

    @classmethod
    def among(cls, sites: Floats, curves: Mapping[Measure, Floats], coarseness: float = 1.0) -> "Targets":
        """`curves` are the sites' motions on rock at each of `RATES`."""
        rows = central_sites(sites, _TARGET_CELL * coarseness)
        return cls(sites[rows], {measure: motions[rows][:, TARGET_COLUMNS] for measure, motions in curves.items()})

    def relative_chances(self, earthquakes: Earthquakes, each: Each = map) -> Floats:
        """A, (targets, events): each event's chance of exceeding a target's motion, over the target's annual rate.

        A·x is 1 where the events' rates x give the hazard curves.
        """
        target_rates = RATES[TARGET_COLUMNS, None].astype(np.float32)

        def of_measure(measure: Measure) -> Floats:
            chance = earthquakes.exceedance(measure, self.sites, self.motions[measure])
            chance[chance < _NEGLIGIBLE] = 0
            return (chance / target_rates).reshape(-1, chance.shape[-1])

        return np.vstack(list(each(of_measure, self.motions)))

    def rate_ratios(self, earthquakes: Earthquakes) -> Floats:
        """The set's annual rate of exceeding each target's motion, over that of the hazard curve."""
        ratios = []
        for row in range(len(self.sites)):  # One at a time, since a user's table may hold any number of events.
            site = Targets(self.sites[[row]], {measure: motions[[row]] for measure, motions in self.motions.items()})
            ratios.append(site.relative_chances(earthquakes) @ earthquakes.event_rates)
        return np.concatenate(ratios)


def fit_earthquakes(
    region: Region, sites: Floats, curves: Mapping[Measure, Floats], each: Each = map
) -> tuple[Earthquakes, Floats]:
    """The fitted set, and its `rate_ratios`. The arguments are as for `Targets.among`."""
    tree = KDTree(sites)
    coarseness = 1.0
    while True:
        target_cells, _ = occupied_cells(sites, _TARGET_CELL * coarseness)
        candidates = _candidates(region, tree, _NEAR_CELL * coarseness)
        if len(target_cells) * len(curves) * len(TARGET_COLUMNS) * len(candidates.event) <= _MOST_ENTRIES:
            break
        coarseness *= _CELL_GROWTH

    chances = Targets.among(sites, curves, coarseness).relative_chances(candidates, each)
    could_matter = chances.max(axis=0) >= _LEAST_RELATIVE_CHANCE
    rates = _fitted_rates(chances, candidates.rate * could_matter)
    return replace(candidates, rate=rates), chances @ rates


def misfit(rate_ratios: Floats) -> float:
    """The mean error of the set's rates, as a share of the curves' rates."""
    return float(np.abs(rate_ratios - 1).mean())


def _candidates(region: Region, sites: KDTree, near_cell: float) -> Earthquakes:
    """Every magnitude in every cell within reach, with rates in proportion to area × 10^(−b·M)."""
    far_cell = 2 * near_cell
    low = np.floor((sites.mins - REACH) / far_cell)
    high = np.ceil((sites.maxes + REACH) / far_cell)
    east, north = np.meshgrid(np.arange(low[0], high[0] + 1), np.arange(low[1], high[1] + 1))
    centres = np.column_stack([east.ravel(), north.ravel()]) * far_cell
    to_nearest_site, _ = sites.query(centres)

    is_near = to_nearest_site <= far_cell
    quarters = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]) * near_cell / 2
    near_centres = (centres[is_near, None] + quarters).reshape(-1, 2)
    far_centres = centres[~is_near & (to_nearest_site <= max(REACH, 2 * far_cell))]
    sides = np.repeat([near_cell, far_cell], [len(near_centres), len(far_centres)])

    epicentres = np.repeat(np.vstack([near_centres, far_centres]), len(_MAGNITUDES), axis=0)
    spread = np.repeat(sides, len(_MAGNITUDES))
    magnitude = np.tile(_MAGNITUDES, len(sides))
    rate = spread**2 * 10 ** (-_B_VALUE * magnitude)
    return Earthquakes(region, epicentres, epicentres, spread, magnitude, rate, event=np.arange(len(rate)))


def _fitted_rates(chances: Floats, first_rates: Floats) -> Floats:
    """Rates x ≥ 0 that bring A·x near to 1, by the multiplicative rule x ← x·Aᵀ(1/Ax)/Aᵀ1.

    What the curves cannot tell apart keeps the proportions of `first_rates`.
    """
    rates = (first_rates / first_rates.max()).astype(np.float32)
    rates /= max((chances @ rates).mean(), _NEGLIGIBLE)
    column_sums = np.maximum(chances.sum(axis=0), _NEGLIGIBLE)
    for _ in range(_ROUNDS):
        rates *= (_sums_over_ratios(chances, rates) / column_sums) ** _STRIDE
        rates[rates < _NEGLIGIBLE * rates.max()] = 0
    return rates.astype(float)


@compiled
def _sums_over_ratios(chances: Floats, rates: Floats) -> Floats:
    """Aᵀ(1/Ax), in single precision. A is too large for the processor's cache, so each row serves both products."""
    sums = np.zeros_like(rates)
    for target in range(len(chances)):
        row = chances[target]
        weight = np.float32(1 / max(np.dot(row, rates), _NEGLIGIBLE))
        for event in range(len(sums)):
            sums[event] += weight * row[event]
    return sums
