"""The least cost at which a corridor's chance of closure under the design motion comes down to a target.

Under that motion the blockers fail independently, so P(open) = Π(1 − p). The corridor's "risk", −ln P(open), is then a
sum over them, and the choice of measures is a knapsack problem.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np
import pandas as pd

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.network.budget.knapsack import Knapsack
from quakespan.network.budget.packages import Choices, efficient_frontier
from quakespan.network.budget.target import cheapest_within
from quakespan.network.closure import NO_TWIN, at_return_period
from quakespan.pipeline.retrofit.groups import DO_NOTHING
from quakespan.pipeline.retrofit.problem import Problem
from quakespan.pipeline.risk import COMPLETE, TINY
from quakespan.pipeline.road_network import Groups, RoadNetwork
from quakespan.schemas.errors import InputError
from quakespan.schemas.units import Bools, Floats, Ints

# Where the target is out of reach, the program stops this far above the least risk, as a share of it. The very last
# gain would take the replacement of bridges that hardly ever close (assumption).
NEAR_ENOUGH = 0.01
_ALMOST_CERTAIN = 1 - 1e-12  # keeps the risk finite


@dataclass(frozen=True)
class Goal:
    """One of the two may be None."""

    target: float | None  # a chance of closure
    budget: float | None  # in dollars, for each corridor


@dataclass(frozen=True)
class Plan:
    """A program for one corridor."""

    chosen: Ints  # rows of the options
    p_least: float  # the lowest chance that any sum buys, within the user's limits
    p_least_unlimited: float  # the same without them
    cost_to_target: float  # NaN if there is no target, or it is out of reach
    is_held_by_budget: bool
    curve: pd.DataFrame  # `cost` and `p_closed` of programs that are each the best for their own cost


@dataclass(frozen=True)
class Lifeline:
    """A corridor that is to be hardened. The problem's subjects must be the bridges of `roads`."""

    name: str
    group: Groups  # the one group of its links
    roads: RoadNetwork
    problem: Problem

    @classmethod
    def of(cls, name: str, links: Ints, roads: RoadNetwork, problem: Problem) -> "Lifeline":
        return cls(name, corridor_group(roads, links), roads, problem)

    @cached_property
    def blockers(self) -> pd.DataFrame:
        """`bridge` and `twin` are rows of the subjects, and `state` is the least that closes the corridor."""
        _, members = self.group.members.nonzero()
        blockers = self.roads.blockers
        state = np.where(blockers.crosses[members], COMPLETE, CLOSED_FROM)
        return pd.DataFrame({"bridge": blockers.bridge[members], "twin": blockers.twin[members], "state": state})

    @cached_property
    def at_design(self) -> Floats:
        """Each of the problem's cases' P(state or worse) under the design motion, of shape (cases, states)."""
        as_they_stand = self.roads.curves.closing(self.roads.curves.under_hazard(MEAN))  # at the run's precision
        exceedance = np.concatenate([as_they_stand, self.problem.exceedance[self.problem.option_cases]])
        return at_return_period(exceedance, self.problem.store.study.hazard.return_period)

    def plan(self, goal: Goal, allowed: Bools, required: set[int]) -> Plan:
        """`allowed` marks the options that may be used. Each `required` bridge of the corridor gets one of them."""
        members = self._members(allowed, required)
        knapsack = Knapsack.of(members)
        least_risk = _least_risk(members)
        is_in_reach = goal.target is not None and least_risk <= _risk(goal.target)
        limit = _risk(goal.target) if goal.target is not None and is_in_reach else least_risk * (1 + NEAR_ENOUGH)
        picks = cheapest_within(members, float(limit))
        cost = sum(float(member.cost[pick]) for member, pick in zip(members, picks, strict=True))

        is_held_by_budget = goal.budget is not None and cost > goal.budget
        if goal.budget is not None and is_held_by_budget:
            if knapsack.least_cost > goal.budget:
                raise InputError(
                    f"--budget: the bridges of {self.name} that must be included cost at least "
                    f"${knapsack.least_cost:,.0f}. Raise it."
                )
            picks = knapsack.solve(goal.budget).picks

        picked = np.concatenate([member.options[pick] for member, pick in zip(members, picks, strict=True)])
        unlimited = self._members(np.ones_like(allowed), required=set())
        return Plan(
            chosen=np.sort(picked[picked != DO_NOTHING]),
            p_least=float(_chance(least_risk)),
            p_least_unlimited=float(_chance(_least_risk(unlimited))),
            cost_to_target=cost if is_in_reach else np.nan,
            is_held_by_budget=is_held_by_budget,
            curve=_curve(members, knapsack),
        )

    def bridges(self, chosen: Ints, allowed: Bools) -> pd.DataFrame:
        """A row for each of its bridges that has a result, indexed by bridge, with the chances that it fails.

        `p_least` is with its best allowed option or as it stands, and `p_least_unlimited` with its best of all.
        `p_ground` is by ground failure alone. `share` is of the corridor's risk after the program.
        Twins that must both fail have half of theirs each.
        """
        problem = self.problem
        first_option = len(problem.subjects)
        case_after = np.arange(first_option)
        case_after[problem.owner[first_option + chosen]] = first_option + chosen

        blockers = self.blockers.assign(risk=self._risks(self.blockers, case_after[:, None])[:, 0])
        is_pair = blockers["twin"] != NO_TWIN
        blockers.loc[is_pair, "risk"] /= 2
        twins = blockers[is_pair].assign(bridge=blockers["twin"][is_pair])
        table = pd.concat([blockers, twins]).groupby("bridge").agg(state=("state", "min"), risk=("risk", "sum"))

        rows = table.index.to_numpy()
        state_of_bridge = table["state"].reindex(range(first_option), fill_value=CLOSED_FROM).to_numpy()
        p_fails = pd.Series(self.at_design[np.arange(len(problem.owner)), state_of_bridge[problem.owner]])
        is_allowed_case = np.concatenate([np.ones(first_option, dtype=bool), allowed])
        return_period = problem.store.study.hazard.return_period
        by_ground = at_return_period(problem.curves.ground_under_hazard()[rows], return_period)
        columns = {
            "p_ground": by_ground[np.arange(len(rows)), table["state"]],
            "relation": np.where(table["state"] == COMPLETE, "crosses", "carries"),
            "option": np.where(case_after[rows] == rows, DO_NOTHING, case_after[rows] - first_option),
            "has_options": np.isin(rows, problem.owner[problem.option_cases]),
            "p_before": p_fails.to_numpy()[rows],
            "p_after": p_fails.to_numpy()[case_after[rows]],
            "p_least": p_fails.where(is_allowed_case).groupby(problem.owner).min().to_numpy()[rows],
            "p_least_unlimited": p_fails.groupby(problem.owner).min().to_numpy()[rows],
            "share": table["risk"].to_numpy() / max(table["risk"].sum(), TINY),
        }
        return pd.DataFrame(columns, index=problem.subjects.table.index[rows])

    def _members(self, allowed: Bools, required: set[int]) -> list[Choices]:
        """The efficient packages of each set of bridges that must be weighed together: one bridge, or twins."""
        blockers = self.blockers
        linked = nx.utils.UnionFind()
        for bridge, twin in blockers.loc[blockers["twin"] != NO_TWIN, ["bridge", "twin"]].to_numpy().tolist():
            linked.union(bridge, twin)
        sets = [linked[bridge] for bridge in blockers["bridge"].tolist()]
        members = [self._packages(own, allowed, required) for _, own in blockers.groupby(np.array(sets, dtype=int))]
        no_bridges = Choices(np.zeros(1), np.zeros(1), np.ones((1, 0)), np.zeros((1, 0), dtype=int))
        return members or [no_bridges]

    def _packages(self, blockers: pd.DataFrame, allowed: Bools, required: set[int]) -> Choices:
        """Of every combination of the options of these blockers' bridges, those that no cheaper one matches."""
        problem = self.problem
        rows = _bridge_rows(blockers["bridge"].to_numpy(), blockers["twin"].to_numpy())
        alternatives = []
        for row in rows:
            own = problem.options_of(row)
            as_it_stands = [] if problem.subjects.table.index[row] in required else [DO_NOTHING]
            alternatives.append([*as_it_stands, *own[allowed[own]]])
        options = np.array(list(itertools.product(*alternatives)))  # (packages, bridges)

        is_done = options != DO_NOTHING
        option_costs = np.zeros(options.shape)
        option_costs[is_done] = problem.costs[options[is_done]]
        cost = option_costs.sum(axis=1)
        cases = np.where(is_done, len(problem.subjects) + options, rows)
        risk = self._risks(blockers, dict(zip(rows, cases.T, strict=True))).sum(axis=0)
        packages = Choices(cost=cost, loss=risk, open=np.ones((len(cost), 0)), options=options)
        return packages.take(efficient_frontier(cost, risk))

    def _risks(self, blockers: pd.DataFrame, cases: Ints | dict[int, Ints]) -> Floats:
        """Each blocker's risk in each of some programs, (blockers, programs), from each bridge's cases in them."""
        chances = []
        for bridge, twin, state in zip(blockers["bridge"], blockers["twin"], blockers["state"], strict=True):
            chance = self.at_design[cases[bridge], state]
            if twin != NO_TWIN:
                chance = chance * self.at_design[cases[twin], state]
            chances.append(chance)
        return _risk(np.array(chances)) if chances else np.zeros((0, 1))


def corridor_group(roads: RoadNetwork, links: Ints) -> Groups:
    return roads.grouped(pd.DataFrame(index=[0]), group=np.zeros(len(links)), link=links)


def bridges_that_close(roads: RoadNetwork, links: Ints) -> pd.Index:
    """The bridges with a result that count in the chance that these links close."""
    _, members = corridor_group(roads, links).members.nonzero()
    return roads.bridges.index[_bridge_rows(roads.blockers.bridge[members], roads.blockers.twin[members])]


def _bridge_rows(bridges: Ints, twins: Ints) -> Ints:
    return np.union1d(bridges, twins[twins != NO_TWIN])


def _risk(chance: Floats | float) -> Floats:
    return -np.log1p(-np.minimum(chance, _ALMOST_CERTAIN))


def _chance(risk: Floats | float) -> Floats:
    return np.abs(np.expm1(-np.asarray(risk)))


def _least_risk(members: list[Choices]) -> float:
    return sum(float(member.loss[-1]) for member in members)


def _curve(members: list[Choices], knapsack: Knapsack) -> pd.DataFrame:
    """From the cheapest program to the first that is near enough to the least risk."""
    cost = knapsack.least_cost + np.concatenate([[0], np.cumsum(knapsack.step_cost)])
    benefit_to_come = np.append(np.cumsum(knapsack.step_benefit[::-1])[::-1], 0)
    least_risk = _least_risk(members)
    last = np.argmax(benefit_to_come <= least_risk * NEAR_ENOUGH)
    return pd.DataFrame({"cost": cost, "p_closed": _chance(least_risk + benefit_to_come)}).iloc[: last + 1]
