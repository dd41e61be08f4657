"""The order of the priority list, and how sure each place in it is. The method is this project's own."""

from dataclasses import dataclass

import numpy as np

from quakespan.schemas.units import Floats, Ints

# A prior's centre is taken to be wrong by half of the spread that it gives a bridge's loss (assumption).
PRIOR_ERROR = 0.5
_TRIALS = 500
_FEWEST_TRIALS = 100
_MOST_RANKS_HELD = 50_000_000  # bridges times trials, which bounds the memory of a national study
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


def rank_bands(losses: UncertainLosses, top: int, seed: int) -> RankBands:
    """The 10th and 90th percentile of each bridge's rank over trials, and its chance of being in the first `top`.

    In a trial each bridge is one of its samples, with a lognormal error in its detour. Its loss is then multiplied by
    exp(PRIOR_ERROR·σ·z), where σ is the standard deviation of ln loss over its samples, and z is a standard normal
    deviate of its kind. A bridge whose details are all recorded has little σ, and so owes little to the priors.
    """
    bridges, samples = losses.other.shape
    every_bridge = np.arange(bridges)
    other_by_sample, detour_by_sample = losses.other.T.ravel(), losses.detour.T.ravel()
    kinds = losses.kind.max() + 1
    prior_dispersion = PRIOR_ERROR * np.log(losses.detour + losses.other + _LEAST_LOSS).std(axis=1)
    random = np.random.default_rng(seed)
    trials = np.clip(_MOST_RANKS_HELD // bridges, _FEWEST_TRIALS, _TRIALS)

    trial_ranks = np.empty((trials, bridges), dtype=np.int32)
    turns = np.tile(np.arange(samples, dtype=np.int16), (bridges, 1))
    for trial in range(trials):
        # Each bridge goes through its samples in an order of its own, so that every sample counts equally often.
        if trial % samples == 0:
            turns = random.permuted(turns, axis=1)
        in_flat = turns[:, trial % samples].astype(int) * bridges + every_bridge
        detour_factor = np.exp(losses.detour_dispersion * random.standard_normal(bridges))
        prior_factor = np.exp(prior_dispersion * random.standard_normal(kinds)[losses.kind])
        whole = other_by_sample[in_flat] + detour_factor * detour_by_sample[in_flat]
        unavoidable = losses.unavoidable_other + detour_factor * losses.unavoidable_detour
        avoidable = prior_factor * (whole - unavoidable)
        # As in the list itself, the bridges with nothing to gain come last, in the order of their whole loss.
        score = np.where(avoidable > 0, avoidable, -1 / (whole + _LEAST_LOSS))
        trial_ranks[trial, np.argsort(-score)] = every_bridge + 1

    trial_ranks.sort(axis=0)  # which is several times as quick as np.quantile's partition
    p10, p90 = trial_ranks[np.quantile(np.arange(trials), [0.1, 0.9], method="nearest")].astype(float)
    return RankBands(p10=p10, p90=p90, p_top=(trial_ranks <= top).mean(axis=0))
