"""Packages and the knapsack, against brute force."""

import itertools

import numpy as np
import pytest

from quakespan.network.budget import packages as packaging
from quakespan.network.budget.knapsack import Knapsack
from quakespan.network.budget.packages import Choices, packages


def choices(costs, losses, opens):
    """One bridge's choices, whose options are numbered from 0."""
    return Choices(
        cost=np.array(costs, float),
        loss=np.array(losses, float),
        open=np.array(opens, float),
        options=np.arange(len(costs))[:, None],
    )


def random_links(seed, sizes=(3, 2, 1, 1)):
    """Each link's bridges and stakes. A bridge can be left or get one of two measures, which may do harm."""
    random = np.random.default_rng(seed)

    def bridge():
        costs = [0, *random.integers(1, 30, 2)]
        losses = random.uniform(0, 4, 3) + np.array([2, 0, 0])
        opens = random.uniform(0.2, 1, (3, 2))
        return choices(costs, losses, opens)

    links = []
    for size in sizes:
        bridges = [bridge() for _ in range(size)]
        stakes = random.uniform(0, 30, 2)
        links.append((bridges, stakes))
    return links


def outcome(links, picks):
    """The cost and loss of one choice for each bridge, from the definition."""
    picks = iter(picks)
    cost = 0
    loss = 0
    for bridges, stakes in links:
        link_open = 1
        for bridge in bridges:
            pick = next(picks)
            cost += bridge.cost[pick]
            loss += bridge.loss[pick]
            link_open = link_open * bridge.open[pick]
        loss += stakes @ (1 - link_open)
    return cost, loss


def solved(links, budget):
    """The optimiser's choice for each bridge, and its gap."""
    groups = [packages(bridges, stakes) for bridges, stakes in links]
    solution = Knapsack.of(groups).solve(budget)
    picks = np.concatenate([group.options[pick] for group, pick in zip(groups, solution.picks, strict=True)])
    return list(picks), solution.gap


def least_loss(links, budget):
    picks, _gap = solved(links, budget)
    _cost, loss = outcome(links, picks)
    return loss


@pytest.mark.parametrize("most_for_solver", [0, 2, 1000])
@pytest.mark.parametrize("seed", range(12))
def test_the_optimiser_equals_brute_force_within_every_budget_and_more_money_never_does_worse(
    seed, most_for_solver, monkeypatch
):
    monkeypatch.setattr("quakespan.network.budget.knapsack._MOST_FOR_SOLVER", most_for_solver)
    links = random_links(seed)
    every_program = itertools.product(range(3), repeat=7)
    every_cost, every_loss = np.array([outcome(links, picks) for picks in every_program]).T
    losses = []
    for budget in (0, 3, 10, 17, 25, 40, 63, 90, 500):
        picks, gap = solved(links, budget)
        cost, loss = outcome(links, picks)
        assert cost <= budget
        assert loss == pytest.approx(every_loss[every_cost <= budget].min(), abs=1e-4)
        assert gap == pytest.approx(0, abs=1e-4)
        losses.append(loss)
    assert (np.diff(losses) <= 1e-9).all()


def test_a_long_links_pruned_search_stays_close_to_the_exhaustive_one(monkeypatch):
    links = random_links(1, sizes=[9])
    budgets = (20, 50, 100)
    pruned = [least_loss(links, budget) for budget in budgets]
    monkeypatch.setattr(packaging, "MOST_PARTIAL_PACKAGES", 10**6)
    exhaustive = [least_loss(links, budget) for budget in budgets]
    assert pruned == pytest.approx(exhaustive, rel=0.02)


def test_the_program_finishes_a_link_rather_than_scattering():
    """Alone, each of the five would look twice as urgent as the lone bridge, since its link is twice as busy."""
    weak = choices(costs=[0, 1], losses=[0, 0], opens=[[0.3], [0.99]])
    links = [([weak] * 5, np.array([200.0])), ([weak], np.array([100.0]))]
    assert solved(links, budget=1)[0] == [0, 0, 0, 0, 0, 1]
    assert solved(links, budget=5)[0] == [1, 1, 1, 1, 1, 0]


def test_where_either_twin_serves_one_is_enough():
    weak = choices(costs=[0, 1], losses=[0, 0], opens=[[0.3], [1.0]])
    pair = packages([weak.combined(weak, either_serves=True)], stakes=np.array([100.0]))
    assert list(pair.cost) == [0, 1]
    assert list(pair.loss) == pytest.approx([100 * 0.7 * 0.7, 0])
