"""Packages of retrofits for one link or corridor, which is closed when any of its bridges is.

Retrofitting one of five weak bridges does little to keep a road open. So the measures on a road are weighed together,
and its traffic counts once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakespan.schemas.units import Floats, Ints

MOST_PARTIAL_PACKAGES = 300  # up to this many, the search is exhaustive
_PRUNING_STEP = 0.04  # beyond that, one package is kept for each such step in ln cost


@dataclass(frozen=True)
class Choices:
    """Alternatives, of which exactly one must be taken: for one bridge, or for several together."""

    cost: Floats  # (choices,), in dollars
    loss: Floats  # (choices,): the loss that remains, whatever happens to the other bridges
    open: Floats  # (choices, levels of shaking): the probability that these bridges leave the road open
    options: Ints  # (choices, bridges): the retrofit option of each bridge; −1 is none

    def take(self, rows: Ints) -> "Choices":
        """Only these choices."""
        return Choices(cost=self.cost[rows], loss=self.loss[rows], open=self.open[rows], options=self.options[rows])

    def combined(self, other: "Choices", either_serves: bool = False) -> "Choices":
        """Every pairing of one of these choices with one of the other's.

        The road is open if both leave it open or, for twins with `either_serves`, if either does.
        """
        pairings = np.arange(len(self.cost) * len(other.cost))
        own_rows, other_rows = np.divmod(pairings, len(other.cost))
        first = self.take(own_rows)
        second = other.take(other_rows)
        if either_serves:
            both_closed = (1 - first.open) * (1 - second.open)
            road_open = 1 - both_closed
        else:
            road_open = first.open * second.open
        return Choices(
            cost=first.cost + second.cost,
            loss=first.loss + second.loss,
            open=road_open,
            options=np.hstack([first.options, second.options]),
        )

    def total(self, stakes: Floats, rest: Floats | float = 1.0) -> Floats:
        """Each choice's own loss plus the road's: loss + Σ stake·(1 − open·rest), over the levels of shaking.

        `stakes` is the road's loss if it closes at each level, and `rest` the probability that its other bridges
        leave it open.
        """
        return self.loss + stakes.sum() - self.open @ (stakes * rest)


def packages(bridges: Sequence[Choices], stakes: Floats) -> Choices:
    """The packages of one choice for each bridge that no cheaper package matches, from the cheapest.

    Their `loss` includes the road's, so their `open` has no levels left.
    """
    later_open_at_worst = _open_from_each_on([bridge.open.min(axis=0) for bridge in bridges])
    later_open_at_best = _open_from_each_on([bridge.open.max(axis=0) for bridge in bridges])
    partial = bridges[0]
    for position in range(1, len(bridges)):
        if len(partial.cost) > MOST_PARTIAL_PACKAGES:
            partial = _pruned(partial, stakes, later_open_at_worst[position], later_open_at_best[position])
        partial = partial.combined(bridges[position])

    total_loss = partial.total(stakes)
    efficient = efficient_frontier(partial.cost, total_loss)
    return Choices(
        cost=partial.cost[efficient],
        loss=total_loss[efficient],
        open=partial.open[efficient, :0],
        options=partial.options[efficient],
    )


def _open_from_each_on(open_by_bridge: list[Floats]) -> Floats:
    """The probability that each bridge and all after it leave the road open, (bridges, levels)."""
    last_first = np.array(open_by_bridge[::-1], dtype=float)
    return last_first.cumprod(axis=0)[::-1]


def _pruned(partial: Choices, stakes: Floats, rest_at_worst: Floats, rest_at_best: Floats) -> Choices:
    """The partial packages that are efficient if the remaining bridges do their worst, or if they do their best."""
    at_worst = _thinned_frontier(partial.cost, partial.total(stakes, rest_at_worst))
    at_best = _thinned_frontier(partial.cost, partial.total(stakes, rest_at_best))
    return partial.take(np.union1d(at_worst, at_best))


def efficient_frontier(cost: Floats, loss: Floats) -> Ints:
    """The choices that lose less than every cheaper one, from the cheapest."""
    # A quick sort by cost alone leaves few choices for the slow one, which settles ties.
    roughly_by_cost = np.argsort(cost)
    could_be = np.sort(roughly_by_cost[loss[roughly_by_cost] <= np.minimum.accumulate(loss[roughly_by_cost])])
    by_cost = could_be[np.lexsort([loss[could_be], cost[could_be]])]
    least_loss_of_cheaper = np.minimum.accumulate(np.r_[np.inf, loss[by_cost][:-1]])
    return by_cost[loss[by_cost] < least_loss_of_cheaper]


def _thinned_frontier(cost: Floats, loss: Floats) -> Ints:
    """Of the efficient frontier, the cheapest choice and the best within each step in ln cost."""
    frontier = efficient_frontier(cost, loss)
    step = np.floor(np.log(cost[frontier] + 1) / _PRUNING_STEP)  # the extra dollar allows a cost of 0
    keep = np.ones(len(frontier), dtype=bool)
    keep[1:-1] = step[1:-1] != step[2:]  # the dearest in a step loses least
    return frontier[keep]
