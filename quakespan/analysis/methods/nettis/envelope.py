"""Each fully specified bridge's fragility: at every intensity, that of the worst of its models."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from quakespan.analysis.compiled import compiled
from quakespan.analysis.hazard.intensity import Intensity
from quakespan.analysis.mechanics.members import Component
from quakespan.analysis.mechanics.piers import Direction
from quakespan.analysis.methods.hazus import CLOSED_FROM, DAMAGE_STATES
from quakespan.analysis.methods.major_crossings import class_curves, has_class_curve
from quakespan.analysis.methods.nettis.capacity_spectrum import Singles
from quakespan.analysis.methods.nettis.fitting import regress
from quakespan.analysis.methods.nettis.fragility import KNOTS, knot_weights
from quakespan.analysis.methods.nettis.models import BEAM
from quakespan.analysis.methods.nettis.solution import Cloud
from quakespan.analysis.population.bridges import Bridges
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Bools, Floats, Ints

_STATES = len(DAMAGE_STATES)


@dataclass(frozen=True)
class Samples:
    """What each fully specified bridge gave, (bridges, samples, ...)."""

    rates: Floats  # a year, (..., states)
    on_springs: Bools  # whether a beam on springs, by the static pseudo-pushover, is among its transverse models
    modal_weight: Floats  # how much the modal pseudo-pushover counts in place of those, from 0 to 1
    has_class_curve: Bools  # whether a class curve counts for the bridge too, (bridges,)
    components: Ints  # what fails first in the model with the greatest rate of each state, (..., states)
    # The rest are of its governing model, which is the one with the greatest rate of closure.
    is_transverse: Bools
    is_approach: Bools
    limits: Floats  # m, (..., states)
    period: Floats  # s

    @property
    def component(self) -> Ints:
        """What closes it."""
        return self.components[..., CLOSED_FROM]


class _Envelope:
    """The worst of each cell's models: the greatest probability at each knot, and what governs each state."""

    def __init__(self, weights_at_knots: Floats, samples: int) -> None:
        self._weights = weights_at_knots  # (bridges, knots)
        self._bridge = np.arange(len(weights_at_knots)).repeat(samples)  # of each cell
        cells = len(self._bridge)
        self._greatest_rates = np.full((cells, _STATES), -np.inf)
        self.probability = np.zeros((cells, _STATES, len(KNOTS)), dtype=np.float32)
        self.on_springs = np.zeros(cells, dtype=bool)
        self.modal_weight = np.zeros(cells)
        self.components = np.zeros((cells, _STATES), dtype=int)
        self.is_transverse = np.zeros(cells, dtype=bool)
        self.is_approach = np.zeros(cells, dtype=bool)
        self.limits = np.zeros((cells, _STATES))
        self.period = np.zeros(cells)

    def rates(self, probability: Singles, cells: Ints | slice = slice(None)) -> Floats:
        return _sum_over_knots(probability, self._weights, self._bridge[cells])

    def include(self, cloud: Cloud, probability: Singles) -> None:
        cells = cloud.model.cells
        _raise_to(self.probability, cells, probability)
        if not cloud.is_approach:
            self.on_springs[cells] |= cloud.model.name == BEAM
            if cloud.model.weight is not None:
                self.modal_weight[cells] = cloud.model.weight

        rates = self.rates(probability, cells)
        governs = rates > self._greatest_rates[cells]
        self._greatest_rates[cells] = np.where(governs, rates, self._greatest_rates[cells])
        self.components[cells] = np.where(governs, cloud.components, self.components[cells])

        closes = governs[:, CLOSED_FROM]
        closed_cells = cells[closes]
        self.is_transverse[closed_cells] = cloud.model.direction is Direction.TRANSVERSE
        self.is_approach[closed_cells] = cloud.is_approach
        self.limits[closed_cells] = cloud.limits[closes]
        self.period[closed_cells] = cloud.period[closes]

    def include_class_curve(self, cells: Ints, weight: Floats, probability: Floats) -> None:
        """Move each of these cells by its weight towards the weaker of itself and the class curve.

        The curve governs a state where it at least half counts, and has the greater rate.
        """
        has_greater_rate = self.rates(probability.astype(np.float32), cells) > self._greatest_rates[cells]
        governs = (weight[:, None] >= 0.5) & has_greater_rate
        self.components[cells] = np.where(governs, Component.CLASS_CURVE, self.components[cells])
        self.is_approach[cells[governs[:, CLOSED_FROM]]] = False  # the class curve is of the whole bridge
        excess = np.maximum(probability - self.probability[cells], 0)
        self.probability[cells] += weight[:, None, None] * excess


@compiled
def _raise_to(greatest: Singles, cells: Ints, probability: Singles) -> None:
    """greatest[cells] = np.maximum(greatest[cells], probability), without the copies."""
    for row, cell in enumerate(cells):
        for state in range(probability.shape[1]):
            for knot in range(probability.shape[2]):
                greatest[cell, state, knot] = np.maximum(greatest[cell, state, knot], probability[row, state, knot])


@compiled
def _sum_over_knots(probability: Singles, weights: Floats, bridge: Ints) -> Floats:
    """Σ P·w for each cell and state, with the weights of the cell's bridge."""
    rates = np.zeros(probability.shape[:2])
    for cell in range(len(probability)):
        for state in range(probability.shape[1]):
            rate = 0.0
            for knot in range(probability.shape[2]):
                rate += probability[cell, state, knot] * weights[bridge[cell], knot]
            rates[cell, state] = rate
    return rates


def worst_of_models(
    clouds: list[Cloud], population: Bridges, measure: Intensity, weights: Floats, settings: AssessmentSettings
) -> tuple[Singles, Samples]:
    """Each sample's P(state or worse), (bridges, samples, states, knots), and its other results."""
    bridges, samples = shape = population.shape
    worst = _Envelope(knot_weights(measure.of_hazard, weights), samples)
    for is_approach in (False, True):
        of_unit = [cloud for cloud in clouds if cloud.is_approach == is_approach]
        for cloud, probability in _fit_unit(of_unit, shape, measure, settings):
            worst.include(cloud, probability)
    # A retrofit can give a bridge's samples different classes, so each sample gets curves of its own.
    counts_class_curve = has_class_curve(population, settings)[:, 0]
    if counts_class_curve.any():
        cells = np.flatnonzero(counts_class_curve.repeat(samples))
        for weight, of_class in class_curves(population.take(counts_class_curve).one_row_a_sample(), KNOTS, settings):
            worst.include_class_curve(cells, weight[:, 0], of_class)

    sample_results = Samples(
        rates=worst.rates(worst.probability).reshape(bridges, samples, _STATES),
        on_springs=worst.on_springs.reshape(shape),
        modal_weight=worst.modal_weight.reshape(shape),
        has_class_curve=counts_class_curve,
        components=worst.components.reshape(bridges, samples, _STATES),
        is_transverse=worst.is_transverse.reshape(shape),
        is_approach=worst.is_approach.reshape(shape),
        limits=worst.limits.reshape(bridges, samples, _STATES),
        period=worst.period.reshape(shape),
    )
    return worst.probability.reshape(bridges, samples, _STATES, len(KNOTS)), sample_results


def _fit_unit(
    clouds: list[Cloud], shape: tuple[int, ...], measure: Intensity, settings: AssessmentSettings
) -> Iterator[tuple[Cloud, Singles]]:
    """P(state or worse) by each model of the main spans, or of the approaches.

    Where the modal method has a weight w below 1, each other transverse model gives w·P(modal) + (1 − w)·P(its own).
    """
    bridges, samples = shape

    def fit(cloud: Cloud) -> Singles:
        if len(measure.of_motions) == 1:  # Every bridge ranks the motions alike, so twins have one fit.
            firsts = cloud.twins.firsts
            only_row = np.zeros_like(firsts)
            probability = regress(cloud.demand[firsts], cloud.limits[firsts], only_row, measure.of_motions, settings)
            probability = probability[cloud.twins.kinds]
        else:
            bridge = cloud.model.cells // samples
            probability = regress(cloud.demand, cloud.limits, bridge, measure.of_motions, settings)
        has_failed = np.isnan(cloud.demand[:, 0])
        probability[has_failed] = np.nan
        return probability

    modal_weight = np.zeros(bridges * samples)
    modal_part = np.zeros((bridges * samples, _STATES, len(KNOTS)), dtype=np.float32)
    for cloud in clouds:
        cells, weight = cloud.model.cells, cloud.model.weight
        if weight is not None:
            weighted = weight[:, None, None].astype(np.float32) * fit(cloud)
            modal_weight[cells] = weight
            modal_part[cells] = np.maximum(modal_part[cells], weighted)
            yield cloud, weighted

    for cloud in clouds:
        if cloud.model.weight is not None:
            continue
        cells = cloud.model.cells
        probability = fit(cloud)
        if cloud.model.direction is Direction.TRANSVERSE:
            rows = np.flatnonzero(modal_weight[cells])
            own_weight = 1 - modal_weight[cells[rows], None, None]
            probability[rows] = modal_part[cells[rows]] + own_weight * probability[rows]
        yield cloud, probability
