"""A forecast of what recording some fields would do to the screening classes of the whole inventory."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quakespan.analysis.methods.indiana.filters import CLASSES
from quakespan.analysis.survey.trials import Shaking, Trials, mistakes, one_truth
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.screen import INDIANA_RETURN_PERIOD
from quakespan.pipeline.stages.surveying.unknown_ground import shaking_on_drawn_classes
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import Bools, Floats, Ints

_TRIALS_OF_UNDETERMINED = 2600
_TRIALS_OF_OTHERS = 600  # of bridges that have a class, but whose samples do not all agree with it
_MOST_REPEATS = 40  # of one bridge, in a small study


def shuffled(keys: pd.Series) -> Ints:
    """Positions in an order that looks random, but depends on the keys alone."""
    return np.argsort([hashlib.blake2b(key.encode(), digest_size=8).digest() for key in keys.tolist()])


@dataclass(frozen=True)
class _Change:
    """The trials that had to be screened again, and their new shares in each class."""

    rows: Ints
    shares: Floats

    def applied_to(self, shares: Floats) -> Floats:
        changed = shares.copy()
        changed[self.rows] = self.shares
        return changed


@dataclass(frozen=True)
class Forecast:
    """Trials that stand for the bridges whose class is in any doubt. Each array has a value for each trial."""

    trials: Trials
    weight: Floats  # how many bridges the trial stands for
    is_undetermined: Bools
    true_class: Ints
    shares_now: Floats  # of its population in each class, as the records stand
    relevant_fields: set[str]  # those whose record could change a class

    @classmethod
    def of(cls, subjects: Subjects, screening: pd.DataFrame) -> "Forecast":
        is_undetermined = (screening["screening_class"] == "undetermined").to_numpy()
        shares = screening[[f"p_{name}" for name in CLASSES]].to_numpy()
        is_in_doubt = shares.max(axis=1) < 1
        order = shuffled(subjects.keys)
        undetermined_rows, undetermined_weights = _choose_trials(order, is_undetermined, _TRIALS_OF_UNDETERMINED)
        other_rows, other_weights = _choose_trials(order, is_in_doubt & ~is_undetermined, _TRIALS_OF_OTHERS)
        rows = np.concatenate([undetermined_rows, other_rows])
        weight = np.concatenate([undetermined_weights, other_weights])

        trials = _trials_of(subjects.take(rows))
        shares_now = shares[rows]
        if not len(trials):
            return cls(trials, weight, is_undetermined[rows], np.zeros(0, int), shares_now, relevant_fields=set())
        trials, relevant_fields = trials.narrowed()
        true_class = trials.classes(trials.truth, on_true_ground=True)[:, 0]
        return cls(trials, weight, is_undetermined[rows], true_class, shares_now, relevant_fields)

    @property
    def undetermined_count(self) -> float:
        """How many bridges are undetermined. It is at least 1, so that it can be divided by."""
        return max(float(self.weight @ self.is_undetermined), 1)

    def counts_alone(self, names: Sequence[str], work: Work) -> list[Floats]:
        """The `counts` once each of these fields is recorded, and no other."""
        changes = work.each_with_progress("Valuing fields", self._change_by_last, [[name] for name in names])
        return [self.counts(change.applied_to(self.shares_now)) for change in changes]

    def counts_in_turn(self, names: Sequence[str], work: Work) -> list[Floats]:
        """The `counts` once each of these fields is recorded, together with those before it."""
        growing_lists = [names[: place + 1] for place in range(len(names))]
        shares = self.shares_now
        counts = []
        for change in work.each_with_progress("Adding fields in turn", self._change_by_last, growing_lists):
            shares = change.applied_to(shares)
            counts.append(self.counts(shares))
        return counts

    def counts(self, shares: Floats) -> Floats:
        """Three numbers of bridges, given the share of each trial's population in each class.

        They are those that are no longer undetermined; those whose likeliest class is wrong; and those whose likeliest
        class is green though they are not.
        """
        is_settled = self.trials.is_settled(shares) & self.is_undetermined
        is_wrong, is_unsafe = mistakes(shares, self.true_class)
        return np.array([is_settled, is_wrong, is_unsafe]) @ self.weight

    def _change_by_last(self, names: Sequence[str]) -> _Change:
        """What the last of these fields changes, once the others are recorded."""
        rows = self.trials.rows_informed_by(names[-1])
        return _Change(rows, self.trials.take(rows).shares(names))


def _choose_trials(order: Ints, is_eligible: Bools, most_trials: int) -> tuple[Ints, Floats]:
    """The rows of the bridges to try, and their weights. If few are eligible, each is tried several times."""
    eligible = order[is_eligible[order]]
    if not len(eligible):
        return eligible, np.zeros(0)
    repeats = np.clip(most_trials // len(eligible), 1, _MOST_REPEATS)
    rows = np.tile(eligible, repeats)[:most_trials]
    return rows, np.full(len(rows), len(eligible) / len(rows))


def _trials_of(subjects: Subjects) -> Trials:
    """Each bridge, and each repeat of one, gets a truth of its own, though like bridges share their samples."""
    keys = subjects.keys
    repeat_number = keys.groupby(level=0).cumcount().astype("str")
    return Trials(
        study=subjects.study,
        priors=subjects.priors,
        records=subjects.bridges,
        truth=one_truth(subjects.bridges, keys + "/" + repeat_number, subjects.priors, subjects.study),
        keys=subjects.seeds.to_numpy(),
        shaking=Shaking(subjects.spectrum(), subjects.motion(INDIANA_RETURN_PERIOD).sd1),
        true_shaking=shaking_on_drawn_classes(subjects),
    )
