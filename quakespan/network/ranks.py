"""The order of the priority list, and how sure each place in it is. The method is this project's own."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from quakespan.analysis.each import Each, slices
from quakespan.schemas.units import Floats, Ints

# A prior's centre is taken to be wrong by half of the spread that it gives a bridge's loss (assumption).
PRIOR_ERROR = 0.5
_TRIALS = 500
_FEWEST_TRIALS = 100
_MOST_RANKS_HELD = 50_000_000  # bridges times trials, which bounds the memory of a national study
_BRIDGES_AT_ONCE = 1000  # so that their trials stay in the processor's cache
_LEAST_LOSS = 1e-12  # dollars a year; stands in for 0, which has no logarithm


def ranks(value: Floats, tie_break: Floats, year_built: Floats) -> Ints:
    """Rank 1 has the greatest value. Ties go to the greater `tie_break`, the older bridge, and then the earlier row."""
    # Single precision, so that rounding error does not separate equal values.
    order = np.lexsort((year_built, -tie_break.astype(np.float32), -value.astype(np.float32)))
    return np.argsort(order) + 1


@dataclass(frozen=True)
class UncertainLosses:
    """What each bridge's annual loss might be, in dollars. `detour` is the part that grows with its detour."""

    # Of each sample, (bridges, samples).
    detour: Floats
    other: Floats
    # The rest are (bridges,). The unavoidable losses are those that do not count towards the rank.
    unavoidable_detour: Floats
    unavoidable_other: Floats
    detour_dispersion: Floats  # logarithmic standard deviation
    kind: Ints  # from 0; bridges of one kind are drawn from the same priors, and share their error


@dataclass(frozen=True)
class RankBands:
    p10: Floats
    p90: Floats
    p_top: Floats


def rank_bands(losses: UncertainLosses, top: int, seed: int, each: Each = map) -> RankBands:
    """The 10th and 90th percentile of each bridge's rank over trials, and its chance of being in the first `top`.

    In a trial each bridge is one of its samples, with a lognormal error in its detour. Its loss is then multiplied by
    exp(PRIOR_ERROR·σ·z), where σ is the standard deviation of ln loss over its samples, and z is a standard normal
    deviate of its kind. A bridge whose details are all recorded has little σ, and so owes little to the priors.
    """
    bridges, samples = losses.other.shape
    prior_dispersion = PRIOR_ERROR * np.log(losses.detour + losses.other + _LEAST_LOSS).std(axis=1)
    random = np.random.default_rng(seed)
    trials = np.clip(_MOST_RANKS_HELD // bridges, _FEWEST_TRIALS, _TRIALS)
    runs_of_bridges = slices(bridges, _BRIDGES_AT_ONCE)

    def rounds() -> Iterator[_Round]:
        """Each bridge goes through its samples in an order of its own, so that every sample counts equally often."""
        turns = np.tile(np.arange(samples, dtype=np.int16), (bridges, 1))
        for first in range(0, trials, samples):
            turns = random.permuted(turns, axis=1)
            count = min(samples, trials - first)
            normals = random.standard_normal((count, bridges + losses.kind.max() + 1))
            yield _Round(slice(first, first + count), turns.T[:count], normals[:, :bridges], normals[:, bridges:])

    trial_ranks = np.empty((trials, bridges), dtype=np.int32)
    for drawn in rounds():
        scores = np.hstack(list(each(partial(_scores, losses, prior_dispersion, drawn), runs_of_bridges)))
        trial_ranks[drawn.trials] = list(each(_places, scores))

    # Sorting is several times as quick as np.quantile's partition.
    percentiles = np.quantile(np.arange(trials), [0.1, 0.9], method="nearest")
    bands = each(lambda rows: np.sort(trial_ranks[:, rows], axis=0)[percentiles], runs_of_bridges)
    p10, p90 = np.hstack(list(bands)).astype(float)
    return RankBands(p10=p10, p90=p90, p_top=np.count_nonzero(trial_ranks <= top, axis=0) / trials)


@dataclass(frozen=True)
class _Round:
    """What is drawn for some trials, in which no bridge is the same sample twice."""

    trials: slice
    sample: NDArray[np.int16]  # (trials, bridges)
    detour_deviate: Floats  # (trials, bridges)
    kind_deviate: Floats  # (trials, kinds)


def _scores(losses: UncertainLosses, prior_dispersion: Floats, drawn: _Round, rows: slice) -> Floats:
    """What some bridges are ranked by, (trials, bridges)."""
    sample = drawn.sample[:, rows]
    in_flat = sample + losses.other.shape[1] * np.arange(sample.shape[1])
    detour_factor = np.exp(losses.detour_dispersion[rows] * drawn.detour_deviate[:, rows])
    prior_factor = np.exp(prior_dispersion[rows] * drawn.kind_deviate.take(losses.kind[rows], axis=1))
    whole = losses.other[rows].take(in_flat) + detour_factor * losses.detour[rows].take(in_flat)
    unavoidable = losses.unavoidable_other[rows] + detour_factor * losses.unavoidable_detour[rows]
    avoidable = prior_factor * (whole - unavoidable)
    # As in the list itself, the bridges with nothing to gain come last, in the order of their whole loss.
    return np.where(avoidable > 0, avoidable, -1 / (whole + _LEAST_LOSS))


def _places(score: Floats) -> NDArray[np.int32]:
    places = np.empty(len(score), dtype=np.int32)
    places[np.argsort(-score)] = np.arange(1, len(score) + 1)
    return places
