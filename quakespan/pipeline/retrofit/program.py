"""The best retrofit program for a budget."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.network.budget.knapsack import Knapsack
from quakespan.network.budget.packages import Choices, packages
from quakespan.network.closure import Exposure
from quakespan.pipeline.retrofit.groups import DO_NOTHING, Group
from quakespan.pipeline.retrofit.problem import Problem
from quakespan.pipeline.risk import TINY
from quakespan.pipeline.road_network import RoadNetwork
from quakespan.schemas.errors import InputError
from quakespan.schemas.units import Bools, Floats, Ints

_CURVE_POINTS = 200


@dataclass(frozen=True)
class Program:
    chosen: Ints  # rows of the options
    benefits: Floats  # the present worth of the loss that each avoids, with every link's traffic counted once
    gap: float  # the share by which the best possible program could be better
    curve: pd.DataFrame  # cost, benefit (by the objective) and marginal benefit, for a range of budgets


@dataclass(frozen=True)
class _Limits:
    """What the user allows."""

    bridge_of_option: Ints
    allowed: Bools  # for each option
    required: set[int]  # the bridges that must get one of their allowed options

    def permitted(self, member: Choices) -> Choices:
        """A member's choices that use no forbidden option, and leave out no required bridge."""
        # A member has a column for each of its bridges. Any option in a column tells which bridge that is.
        an_option = member.options.max(axis=0)
        is_required = [option != DO_NOTHING and self.bridge_of_option[option] in self.required for option in an_option]
        is_permitted = np.where(member.options == DO_NOTHING, ~np.array(is_required), self.allowed[member.options])
        return member.take(np.flatnonzero(is_permitted.all(axis=1)))


def best_program(problem: Problem, budget: float, objective: str, allowed: Bools, required: set[int]) -> Program:
    """`allowed` marks the options that may be used. Each `required` bridge gets one of them.

    Each group's options are first made into packages. The program is then one package of each group.
    """
    limits = _Limits(problem.options.table["bridge"].to_numpy(), allowed, required)
    groups = problem.groups(objective)
    packages_by_group = [_packages_of(group, limits) for group in groups]
    all_packages = packages_by_group + _required_outside_groups(problem, groups, limits)
    if not any(choices.cost.any() or len(choices.cost) > 1 for choices in all_packages):
        raise InputError(
            "No measure helps any bridge that may be in the program. Widen --owner, --district or --exclude."
        )

    knapsack = Knapsack.of(all_packages)
    if knapsack.least_cost > budget:
        raise InputError(
            f"--budget: the bridges that must be included cost at least ${knapsack.least_cost:,.0f}. Raise it."
        )
    solution = knapsack.solve(budget)
    picked = np.concatenate([choices.options[pick] for choices, pick in zip(all_packages, solution.picks, strict=True)])
    chosen = np.sort(picked[picked != DO_NOTHING])
    if not len(chosen):
        cheapest = knapsack.cost[knapsack.cost > 0].min()
        raise InputError(f"--budget: ${budget:,.0f} buys no measure that helps. The cheapest costs ${cheapest:,.0f}.")

    # Whatever the objective, each option's benefit is reported in dollars.
    loss_groups = groups if objective == "loss" else problem.groups("loss")
    curve = _benefit_curve(knapsack, _required_benefit(groups, packages_by_group)).assign(objective=objective)
    return Program(chosen=chosen, benefits=shared_out(loss_groups, chosen), gap=solution.gap, curve=curve)


def _packages_of(group: Group, limits: _Limits) -> Choices:
    members = [_undominated(limits.permitted(member), group.stakes) for member in group.members]
    return packages(members, group.stakes)


def _undominated(member: Choices, stakes: Floats) -> Choices:
    """Leave out each choice that another beats or equals in cost, in its own loss, and in its loss with the road's."""
    criteria = np.array([member.cost, member.loss, member.total(stakes)])
    excess = criteria[:, :, None] - criteria[:, None, :]  # of each choice over each other, (criteria, choices, choices)
    is_never_better = excess.min(axis=0) >= 0
    is_sometimes_worse = excess.max(axis=0) > 0
    is_dominated = (is_never_better & is_sometimes_worse).any(axis=1)
    return member.take(np.flatnonzero(~is_dominated))


def _required_outside_groups(problem: Problem, groups: list[Group], limits: _Limits) -> list[Choices]:
    """A bridge that must be in the program may be of no use to the objective. It then gets its cheapest option."""
    grouped_bridges = {limits.bridge_of_option[option] for group in groups for option in group.options}
    forced = []
    for bridge in sorted(limits.required - grouped_bridges):
        options = np.flatnonzero((limits.bridge_of_option == bridge) & limits.allowed)
        cheapest = options[[problem.costs[options].argmin()]]
        no_loss = np.zeros(1)
        no_levels = np.ones((1, 0))
        forced.append(Choices(problem.costs[cheapest], no_loss, no_levels, cheapest[:, None]))
    return forced


def _required_benefit(groups: list[Group], packages_by_group: list[Choices]) -> float:
    """The benefit of the cheapest program. A group's first package costs something only if it has a required bridge."""
    benefit = 0.0
    for group, choices in zip(groups, packages_by_group, strict=True):
        if choices.cost[0] > 0:
            benefit += group.loss(set()) - choices.loss[0]
    return benefit


def _benefit_curve(knapsack: Knapsack, required_benefit: float) -> pd.DataFrame:
    """Programs that are each the best for their own cost, thinned out, but with the last that pays for itself."""
    curve = pd.DataFrame(
        {
            "cost": knapsack.least_cost + np.cumsum(knapsack.step_cost),
            "benefit": required_benefit + np.cumsum(knapsack.step_benefit),
            "marginal": knapsack.step_benefit / knapsack.step_cost,
        }
    )
    spaced_rows = np.geomspace(1, max(len(curve), 1), _CURVE_POINTS).round().astype(int) - 1
    last_paying_row = (curve["marginal"] >= 1).sum() - 1
    return curve.loc[curve.index.intersection([*spaced_rows, last_paying_row])].sort_index()


def shared_out(groups: list[Group], chosen: Ints) -> Floats:
    """Each chosen option's part of its group's benefit.

    An option first gets what the group would lose if it alone were left out. Those amounts do not add up to the group's
    benefit, so the difference is shared in proportion to their sizes.
    """
    benefits = pd.Series(0.0, index=chosen)
    all_chosen = set(chosen.tolist())
    for group in groups:
        own = all_chosen & group.options
        if not own:
            continue
        loss_after = group.loss(own)
        marginal = np.array([group.loss(own - {option}) - loss_after for option in sorted(own)])
        remainder = group.loss(set()) - loss_after - marginal.sum()
        sizes = np.abs(marginal) + TINY
        benefits[sorted(own)] = marginal + remainder * sizes / sizes.sum()
    return benefits.to_numpy()


def exposure_after(problem: Problem, roads: RoadNetwork, chosen: Ints) -> Exposure:
    """The roads' blockers under the hazard, once the `chosen` options are built."""
    rows = roads.bridges.index.get_indexer(problem.options.table["bridge"].iloc[chosen])
    is_on_roads = rows >= 0
    exceedance = roads.curves.closing(roads.curves.under_hazard(MEAN))
    exceedance[rows[is_on_roads]] = problem.exceedance[problem.option_cases][chosen[is_on_roads]]
    hazard_weights, _ = roads.curves.subjects.curves.weights()
    return Exposure.of(roads.blockers, exceedance, hazard_weights, problem.store.study.hazard.return_period)


def corridors_before_and_after(problem: Problem, chosen: Ints) -> pd.DataFrame:
    """The store's table of corridors, with their chances of closure before and after the `chosen` options."""
    study = problem.store.study
    roads = RoadNetwork.load(problem.store, problem.subjects)
    exposure = exposure_after(problem, roads, chosen)

    table = problem.store.read("corridor_risk")
    corridors = roads.groups["corridor"]
    for measure, after in exposure.probabilities(corridors.members, study.network.years).items():
        before = table[f"p_closed_{measure}"]
        table[f"p_closed_{measure}_before"] = before
        table[f"p_closed_{measure}_after"] = np.where(before.isna(), np.nan, after[:, CLOSED_FROM])
    return table.assign(retrofits=roads.count(corridors, pd.Index(problem.options.table["bridge"].iloc[chosen])))
