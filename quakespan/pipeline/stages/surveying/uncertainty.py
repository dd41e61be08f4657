"""How uncertain the bridges' results are for want of records, and how recording a field would narrow that."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from quakespan.analysis.methods.fhwa.category import D
from quakespan.analysis.methods.fhwa.indices import rate
from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis.models import build_models
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.survey.spread import Spread
from quakespan.analysis.survey.trials import fields_read
from quakespan.pipeline.risk import best_risk, is_assessed, is_quick_estimate, rates_of_samples
from quakespan.pipeline.stages.screen import RatingBasis
from quakespan.pipeline.stages.surveying.forecast import shuffled
from quakespan.pipeline.stages.surveying.unknown_ground import GROUND_FIELDS, spread_with_ground
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import Floats

_BRIDGES_SAMPLED = 800


@dataclass(frozen=True)
class Uncertainty:
    """The spread of one result over some bridges' samples."""

    spread: Spread
    population: Bridges
    fields_read: set[str]  # by the analysis that gave the result; no other field can narrow it

    def knowing(self, name: str) -> "Uncertainty":
        """What is left once a field is recorded."""
        if name not in self.fields_read:
            return self
        return replace(self, spread=self.spread.knowing_field(self.population, name))

    def share_removed(self, before: "Uncertainty") -> float:
        """The share of an earlier variance that has gone; 0 unless it is clearly more than chance."""
        return self.spread.share_removed(before.spread)

    @property
    def total_variance(self) -> float:
        return float(self.spread.variance.sum())


def sample_rates(store: Store) -> tuple[pd.Index, Floats]:
    """The bridges that were assessed in full, and each sample's rates by shaking, of shape (bridges, samples, states).

    A bridge with a bridge file is left out, because its result does not come from its samples.
    """
    bridges, rates = rates_of_samples(store)
    risk = best_risk(store).loc[bridges]
    is_sampled = (is_assessed(risk) & ~is_quick_estimate(risk)).to_numpy()
    return bridges[is_sampled], rates[is_sampled]


def _fields_assessed(population: Bridges, subjects: Subjects) -> set[str]:
    """The fields that the assessment reads, the design code that sets many of them, and the ground's."""
    if not len(subjects):
        return set()
    first_bridge = population.take(slice(0, 1))
    names = fields_read(lambda bridges: build_models(bridges, subjects.study.assessment), first_bridge)
    return names | {Bridges.design_code.name, *GROUND_FIELDS}


def risk_uncertainty(store: Store, subjects: Subjects) -> Uncertainty:
    """Of the logarithm of the annual rate of closure, for a random choice of the assessed bridges."""
    assessed, rates = sample_rates(store)
    order = shuffled(subjects.keys)
    assessed_in_order = order[subjects.table.index[order].isin(assessed)]
    chosen = subjects.take(assessed_in_order[:_BRIDGES_SAMPLED])
    population = chosen.samples()
    rates = rates[assessed.get_indexer(chosen.table.index)]
    spread = spread_with_ground(store, chosen, population, rates, result=lambda rates: rates[..., CLOSED_FROM])
    return Uncertainty(spread, population, _fields_assessed(population, chosen))


def fhwa_uncertainty(subjects: Subjects) -> Uncertainty:
    """Of FHWA's vulnerability rating V, for a random choice of the bridges."""
    chosen = subjects.take(shuffled(subjects.keys)[:_BRIDGES_SAMPLED])
    population = chosen.samples()
    basis = RatingBasis.of(chosen)
    ratings = basis.ratings(population, chosen.study.fhwa)

    def rate_in_highest_category(bridges: Bridges) -> object:
        return rate(bridges, np.full((1, 1), D), basis.sd1, chosen.study.fhwa)

    spread = Spread.of(ratings.v, chosen.seeds.to_numpy())
    return Uncertainty(spread, population, fields_read(rate_in_highest_category, population))
