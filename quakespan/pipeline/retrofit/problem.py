"""The retrofit options with their costs, and the losses with and without them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from quakespan.analysis.methods.ground_failure import either
from quakespan.analysis.methods.hazus import DAMAGE_STATES
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.analysis.retrofit.measures import MEASURES
from quakespan.network.priority import Consequences
from quakespan.pipeline.consequences import study_consequences
from quakespan.pipeline.fragility import BestCurves
from quakespan.pipeline.retrofit.groups import Group, groups_by_corridor, groups_by_link
from quakespan.pipeline.retrofit.options import REPLACEMENT, Options
from quakespan.pipeline.risk import TINY, best_risk, ground_share_column
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import Floats, Ints

MOBILISATION = "mobilisation"
_COST_STEP = 1000  # dollars; every cost is rounded up to a multiple of it


@dataclass(frozen=True)
class Problem:
    """What a retrofit program is chosen from.

    A "case" is a bridge either as it stands or with one option. An array of cases has first every bridge as it stands,
    and then every option.
    """

    store: Store
    subjects: Subjects
    options: Options
    unit_costs: Mapping[str, float]  # in dollars, by measure

    @property
    def option_cases(self) -> slice:
        """The part of an array of cases that is of the options."""
        return slice(len(self.subjects), None)

    @cached_property
    def owner(self) -> Ints:
        """Each case's bridge, as a row of the subjects."""
        option_rows = self.subjects.table.index.get_indexer(self.options.table["bridge"])
        return np.concatenate([np.arange(len(self.subjects)), option_rows])

    def options_of(self, row: int) -> Ints:
        """The options of the bridge in one row of the subjects."""
        return np.arange(self._first_option[row], self._first_option[row + 1])

    @cached_property
    def _first_option(self) -> Ints:
        """Where each bridge's options begin. They are in the order of their bridges."""
        return np.searchsorted(self.owner[self.option_cases], np.arange(len(self.subjects) + 1))

    @cached_property
    def curves(self) -> BestCurves:
        return BestCurves.load(self.store, self.subjects)

    @cached_property
    def by_shaking(self) -> Floats:
        """P(state or worse) of the structure at each of the hazard's rates, of shape (cases, states, rates)."""
        as_they_stand = self.curves.closing(self.curves.structure_under_hazard(MEAN)).astype(np.float32)
        return np.concatenate([as_they_stand, self.options.exceedance])

    @cached_property
    def exceedance(self) -> Floats:
        """The same with ground failure, which no option changes: none has ground improvement in its cost."""
        if not self.curves.ground.is_counted.any():
            return self.by_shaking
        by_ground = self.curves.ground_under_hazard().astype(self.by_shaking.dtype)
        return either(self.by_shaking, by_ground[self.owner])

    @cached_property
    def hazard_weights(self) -> Floats:
        """The weights of the risk integral, of shape (bridges, rates)."""
        weights, _ = self.subjects.curves.weights()
        return weights

    @cached_property
    def rates(self) -> Floats:
        """The annual rate of each state or worse, of shape (cases, states)."""
        return np.einsum("csr,cr->cs", self.exceedance, self.hazard_weights[self.owner])

    @cached_property
    def consequences(self) -> Consequences:
        """Of each case. A measure changes what breaks, and so how long a closure lasts."""
        causes = pd.concat([best_risk(self.store).loc[self.subjects.table.index], self.options.table])
        rates_by_shaking = np.einsum("csr,cr->cs", self.by_shaking, self.hazard_weights[self.owner])
        ground_shares = (self.rates - rates_by_shaking) / (self.rates + TINY)
        causes = causes.assign(**dict(zip(map(ground_share_column, DAMAGE_STATES), ground_shares.T, strict=True)))
        return study_consequences(self.store, self.subjects.take(self.owner), causes)

    @cached_property
    def life(self) -> Floats:
        """Each bridge's remaining life, in years."""
        service_life = self.store.read("fhwa")["service_life_used"][self.subjects.table.index].to_numpy()
        return np.maximum(service_life, self.store.study.retrofit.least_life_yr)

    @cached_property
    def annuity(self) -> Floats:
        """The present worth of a dollar a year over each bridge's remaining life of n years: (1 − (1 + i)^−n)/i."""
        interest = self.store.study.retrofit.discount_pct / 100
        if interest == 0:
            return self.life
        return (1 - (1 + interest) ** -self.life) / interest

    @cached_property
    def losses(self) -> Floats:
        """The present worth of the losses to repair, to traffic and to traffic beneath, of shape (3, cases).

        Each bridge is taken as the only one on its road.
        """
        return np.array(self.consequences.annual_loss(self.rates)) * self.annuity[self.owner]

    @cached_property
    def costs(self) -> Floats:
        """Each option's cost, in dollars."""
        table = self.options.table
        quantities = table[list(MEASURES)].to_numpy()
        unit_costs = [self.unit_costs[measure] for measure in MEASURES]
        retrofit_cost = self.unit_costs[MOBILISATION] + quantities @ unit_costs
        replacement_cost = self.consequences.replacement_cost[self.option_cases, 0]
        cost = np.where(table["measure"] == REPLACEMENT, replacement_cost, retrofit_cost)
        return np.ceil(cost / _COST_STEP).clip(1) * _COST_STEP

    @cached_property
    def benefits_alone(self) -> Floats:
        """The loss that each option would avoid if its bridge were the only one on its road."""
        total_loss = self.losses.sum(axis=0)
        loss_as_it_stands = total_loss[self.owner[self.option_cases]]
        return loss_as_it_stands - total_loss[self.option_cases]

    def groups(self, objective: str) -> list[Group]:
        """The sets of bridges whose options must be weighed together, for the objective "loss" or "corridors"."""
        return groups_by_link(self) if objective == "loss" else groups_by_corridor(self)
