"""One package for each group of bridges, within the budget: a multiple-choice knapsack problem.

A greedy pass gives a good program, and an upper bound on the benefit of any program. Only the packages that could
improve on the program, given that bound, go on to the integer solver. The bound is loose where the budget ends within a
large step, which would leave the solver too many. So each of that group's packages is first tried in turn.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import highspy
import numpy as np
from scipy.sparse import csc_array, vstack

from quakespan.network.budget.packages import Choices
from quakespan.schemas.units import Bools, Floats, Ints

_SUFFICIENT_GAP = 1e-6
_SOLVER_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": _SUFFICIENT_GAP,
    "mip_max_nodes": 2000,  # not a time limit, so that a slow machine gives the same program
    "presolve": "off",
}
_SOLVER_SCALE = 1e6  # the solver sees benefits scaled to this size, whatever their unit
_MOST_FOR_SOLVER = 1000  # contested packages, which take it about a second
_MOST_TRIED = 200  # packages of groups with a large step; after these the solver gets the problem as it is
_RELATIVE_ROUNDING = 1e-9
_ABSOLUTE_ROUNDING = 1e-12


@dataclass(frozen=True)
class Solution:
    """The best program that was found."""

    picks: Ints  # each group's package, counted within the group
    gap: float  # the most that any other choice of these packages could gain, as a share of this one's benefit


@dataclass(frozen=True)
class Knapsack:
    """Every group's packages in one list. Within a group they start from the cheapest, and each loses less.

    A step is an upgrade from one package to the next on the convex hull of its group's benefit against cost. The steps
    of all groups are sorted by benefit per dollar, greatest first.
    """

    group: Ints  # of each package
    cost: Floats  # over that of the group's cheapest package
    benefit: Floats  # the loss avoided, against the group's cheapest package
    least_cost: float  # of the cheapest package of every group
    step_to: Ints  # the package that each step leads to
    step_cost: Floats
    step_benefit: Floats

    @classmethod
    def of(cls, groups: Sequence[Choices]) -> "Knapsack":
        """From each group's packages."""
        group = np.repeat(np.arange(len(groups)), [len(packages.cost) for packages in groups])
        cost = np.concatenate([packages.cost - packages.cost[0] for packages in groups])
        benefit = np.concatenate([packages.loss[0] - packages.loss for packages in groups])

        hull = _convex_hulls(group, cost, benefit)
        is_step, benefit_per_dollar = _slopes(group[hull], cost[hull], benefit[hull])
        best_first = np.argsort(-benefit_per_dollar[is_step], kind="stable")
        steps = np.flatnonzero(is_step)[best_first]
        return cls(
            group=group,
            cost=cost,
            benefit=benefit,
            least_cost=sum(float(packages.cost[0]) for packages in groups),
            step_to=hull[steps + 1],
            step_cost=np.diff(cost[hull])[steps],
            step_benefit=np.diff(benefit[hull])[steps],
        )

    def solve(self, budget: float) -> Solution:
        """The packages with the greatest benefit for `budget` dollars, which must cover `least_cost`."""
        search = _Search(self, budget - self.least_cost, picks=self.cheapest)
        upper_bound = search.explore(settled={})
        gap = max(upper_bound - search.benefit, 0) / search.benefit if search.benefit > 0 else 0.0
        return Solution(picks=search.picks - self.cheapest, gap=gap)

    @cached_property
    def cheapest(self) -> Ints:
        """Each group's first package."""
        return np.flatnonzero(np.r_[True, self.group[1:] != self.group[:-1]])


@dataclass
class _Search:
    """Keeps the best program so far. Costs and benefits are counted from each group's cheapest package."""

    knapsack: Knapsack
    budget: float
    picks: Ints
    packages_tried: int = 0

    @property
    def benefit(self) -> float:
        return float(self.knapsack.benefit[self.picks].sum())

    def explore(self, settled: dict[int, int]) -> float:
        """Seek a better program in which some groups have the `settled` packages. Returns a bound on its benefit."""
        knapsack = self.knapsack
        start = knapsack.cheapest.copy()
        start[list(settled)] = list(settled.values())
        steps = np.flatnonzero(~np.isin(knapsack.group[knapsack.step_to], list(settled)))
        picks, first_left = self._greedy(start, steps)
        self._offer(picks)
        if first_left is None:  # The budget bought every step.
            return float(knapsack.benefit[picks].sum())

        # Lagrangian relaxation: at any price λ ≥ 0 of a dollar, benefit ≤ Σ max(benefit − λ·cost) + λ·budget.
        shadow_price = knapsack.step_benefit[first_left] / knapsack.step_cost[first_left]
        net_benefit = knapsack.benefit - shadow_price * knapsack.cost
        is_ruled_out = np.isin(knapsack.group, list(settled))
        is_ruled_out[list(settled.values())] = False
        net_benefit[is_ruled_out] = -np.inf
        best_net_benefit = np.maximum.reduceat(net_benefit, knapsack.cheapest)
        upper_bound = float(best_net_benefit.sum() + shadow_price * self.budget)

        # Taking a package lowers the bound by its shortfall, so one that falls too far short cannot help.
        shortfall = best_net_benefit[knapsack.group] - net_benefit
        possible_gain = upper_bound - self.benefit
        could_help = shortfall <= possible_gain * (1 + _RELATIVE_ROUNDING) + _ABSOLUTE_ROUNDING
        candidates = np.union1d(np.flatnonzero(could_help), picks)
        if len(candidates) - len(picks) > _MOST_FOR_SOLVER and self.packages_tried < _MOST_TRIED:
            group = int(knapsack.group[knapsack.step_to[first_left]])
            return min(upper_bound, self._try_each_package(group, settled, start, steps))
        picks, upper_bound = self._improve(picks, candidates, upper_bound)
        self._offer(picks)
        return upper_bound

    def _offer(self, picks: Ints) -> None:
        if self.knapsack.benefit[picks].sum() >= self.benefit:
            self.picks = picks

    def _greedy(self, start: Ints, steps: Ints) -> tuple[Ints, int | None]:
        """Take each of the steps that fits. Return the packages, and the first step that did not."""
        knapsack = self.knapsack
        picks = start.copy()
        spent = knapsack.cost[picks].sum()
        first_left = None
        for step, package in zip(steps.tolist(), knapsack.step_to[steps].tolist(), strict=True):
            group = knapsack.group[package]
            extra_cost = knapsack.cost[package] - knapsack.cost[picks[group]]
            if spent + extra_cost <= self.budget:
                picks[group] = package
                spent += extra_cost
            elif first_left is None:
                first_left = step
        return picks, first_left

    def _try_each_package(self, group: int, settled: dict[int, int], start: Ints, steps: Ints) -> float:
        """Settle one more group in each way that could help, the most promising first. Returns a bound, as `explore`.

        A package's own bound has the other groups spend what it leaves on their best steps, and on part of the last.
        """
        knapsack = self.knapsack
        left_over = self.budget - knapsack.cost[start].sum() - knapsack.cost
        packages = np.flatnonzero((knapsack.group == group) & (left_over >= 0))
        of_others = steps[knapsack.group[knapsack.step_to[steps]] != group]
        costs = np.cumsum(np.r_[0, knapsack.step_cost[of_others]])
        benefits = np.cumsum(np.r_[0, knapsack.step_benefit[of_others]])
        bounds = (
            knapsack.benefit[start].sum() + knapsack.benefit[packages] + np.interp(left_over[packages], costs, benefits)
        )
        for place in np.argsort(-bounds, kind="stable"):
            if bounds[place] > self.benefit * (1 + _SUFFICIENT_GAP):
                self.packages_tried += 1
                bounds[place] = self.explore(settled | {group: int(packages[place])})
        return float(bounds.max())

    def _improve(self, picks: Ints, candidates: Ints, upper_bound: float) -> tuple[Ints, float]:
        """The best of the candidates by the integer solver, if it is no worse than `picks`, and a tighter bound."""
        knapsack = self.knapsack
        greedy_benefit = knapsack.benefit[picks].sum()
        candidates_in_group = np.bincount(knapsack.group[candidates])
        contested = candidates[candidates_in_group[knapsack.group[candidates]] > 1]
        if not len(contested):
            return picks, greedy_benefit

        # The solver weighs each contested package against the one that it would replace.
        groups, group_row = np.unique(knapsack.group[contested], return_inverse=True)
        replaced = picks[knapsack.group[contested]]
        benefit_unit = max(upper_bound, knapsack.benefit[contested].max()) / _SOLVER_SCALE
        is_taken, least_loss = _one_from_each_group(
            group=group_row,
            loss=(knapsack.benefit[replaced] - knapsack.benefit[contested]) / benefit_unit,
            cost=knapsack.cost[contested] - knapsack.cost[replaced],
            budget=self.budget - knapsack.cost[picks].sum(),
        )
        if is_taken is None:
            return picks, upper_bound

        upper_bound = min(upper_bound, greedy_benefit - least_loss * benefit_unit)
        improved = picks.copy()
        improved[groups] = contested[is_taken]
        # The solver works to a tolerance, so its answer is checked.
        if knapsack.cost[improved].sum() <= self.budget and knapsack.benefit[improved].sum() >= greedy_benefit:
            return improved, upper_bound
        return picks, upper_bound


def _convex_hulls(group: Ints, cost: Floats, benefit: Floats) -> Ints:
    """The packages on each group's upper convex hull: those above the line between their neighbours."""
    hull = np.arange(len(group))
    while True:
        same_group, slope = _slopes(group[hull], cost[hull], benefit[hull])
        has_both_neighbours = same_group[:-1] & same_group[1:]
        is_below_line = has_both_neighbours & (slope[:-1] <= slope[1:])
        if not is_below_line.any():
            return hull
        hull = hull[~np.r_[False, is_below_line, False]]


def _slopes(group: Ints, cost: Floats, benefit: Floats) -> tuple[Bools, Floats]:
    """From each package to the next: whether they are in one group and, if so, the added benefit per dollar."""
    same_group = group[1:] == group[:-1]
    added_cost = np.where(same_group, np.diff(cost), 1)
    return same_group, np.diff(benefit) / added_cost


def _one_from_each_group(group: Ints, loss: Floats, cost: Floats, budget: float) -> tuple[Bools | None, float]:
    """Which items have the least total loss within the budget, or None if none were found; and a bound below that loss.

    This uses HiGHS's own package, because the copy in scipy 1.17 prints debugging lines among the user's results.
    """
    solver = highspy.Highs()
    for name, value in _SOLVER_OPTIONS.items():
        solver.setOptionValue(name, value)
    solver.passModel(_integer_program(group, loss, cost, budget))
    solver.run()
    solution = solver.getSolution()
    is_taken = np.array(solution.col_value) > 0.5 if solution.value_valid else None
    return is_taken, solver.getInfo().mip_dual_bound


def _integer_program(group: Ints, loss: Floats, cost: Floats, budget: float) -> highspy.HighsLp:
    """Minimise Σ loss·x over x in {0, 1}, with Σ x = 1 in each group and Σ cost·x ≤ budget."""
    items = len(group)
    groups = int(group.max()) + 1
    membership = csc_array((np.ones(items), (group, np.arange(items))))
    constraints = vstack([membership, csc_array([cost])], "csc")

    model = highspy.HighsLp()
    model.num_col_ = items
    model.col_cost_ = loss
    model.col_lower_ = np.zeros(items)
    model.col_upper_ = np.ones(items)
    model.integrality_ = [highspy.HighsVarType.kInteger] * items
    model.num_row_ = groups + 1
    model.row_lower_ = np.r_[np.ones(groups), -np.inf]
    model.row_upper_ = np.r_[np.ones(groups), budget]
    model.a_matrix_.start_ = constraints.indptr
    model.a_matrix_.index_ = constraints.indices
    model.a_matrix_.value_ = constraints.data
    return model
