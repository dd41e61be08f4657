"""The order in which to record the missing fields."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import call
from typing import Any

import numpy as np
import pandas as pd

from quakespan.pipeline.risk import TINY
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.surveying.forecast import Forecast
from quakespan.pipeline.stages.surveying.uncertainty import Uncertainty
from quakespan.schemas.units import Bools

_MOST_TRIALS = 500
_PLACES_FULLY_SEARCHED = 3  # For the first places of the order, every field is tried.
_SHORTLIST = 5  # After those, only this many are: the ones that did best when they were last tried.
_FHWA_WEIGHT = 0.01  # small, so that FHWA's rating does little more than break ties


def best_order(forecast: Forecast, risk: Uncertainty, value_alone: pd.DataFrame, work: Work) -> list[str]:
    """Order the fields of `value_alone` by a greedy search.

    The next field is the one with the greatest gain, given those before it. Its gain is the share of the undetermined
    bridges that it settles, plus the share of the risk's variance that it removes. The fields that gain nothing come
    last, in the order of their value alone.
    """
    gain = value_alone["settled"] / forecast.undetermined_count + value_alone["risk"]
    by_value_alone = _best_first(gain + _FHWA_WEIGHT * value_alone["fhwa"])

    search = _Search(forecast, risk)
    while len(gain):
        candidates = _candidates(gain, place=len(search.order))
        additions = search.try_adding(list(candidates), work)
        gain[candidates] = [addition.gain for addition in additions.values()]
        if gain.max() <= 0:
            break
        # If no candidate gains anything, some other field still may, and it will be among the next candidates.
        best = gain[candidates].idxmax()
        if gain[best] > 0:
            search.add(additions[best])
            gain = gain.drop(best)
    return search.order + [name for name in by_value_alone if name not in search.order]


def _best_first(gain: pd.Series) -> pd.Index:
    return gain.sort_values(ascending=False, kind="stable").index


def _candidates(gain: pd.Series, place: int) -> pd.Index:
    """The fields to try for a place in the order, counted from 0."""
    ranked = _best_first(gain)
    if place == 0 and gain.max() > 0:
        return ranked[:1]  # Every field's gain alone is already known.
    if place < _PLACES_FULLY_SEARCHED:
        return ranked
    return ranked[:_SHORTLIST]


@dataclass(frozen=True)
class _Addition:
    """What one more field would do."""

    name: str
    gain: float
    settles: Bools  # for each trial that is still undetermined
    risk: Uncertainty  # what would be left


class _Search:
    """The fields chosen so far, and the doubt that they leave."""

    def __init__(self, forecast: Forecast, risk: Uncertainty) -> None:
        self.order: list[str] = []
        self._relevant_fields = forecast.relevant_fields
        self._undetermined = forecast.trials.take(np.flatnonzero(forecast.is_undetermined)[:_MOST_TRIALS])
        self._risk = risk
        self._initial_trial_count = max(len(self._undetermined), 1)
        self._initial_variance = max(risk.total_variance, TINY)

    def try_adding(self, names: list[str], work: Work) -> dict[str, _Addition]:
        """What each of these fields would do, were it the next."""
        tasks: list[Callable[[], Any]] = [partial(self._trials_settled, names), partial(self._risks_left, names)]
        settles, narrowed = work.each(call, tasks)
        return {name: self._addition(name, settles[name], narrowed[name]) for name in names}

    def _trials_settled(self, names: list[str]) -> dict[str, Bools]:
        """The fields are tried together, each on its own copies of the trials, since each has few."""
        trials = self._undetermined
        settles = {name: np.zeros(len(trials), dtype=bool) for name in names}
        rows = {name: trials.rows_informed_by(name) for name in names if name in self._relevant_fields}
        if not rows:
            return settles

        copies = trials.take(np.concatenate(list(rows.values())))
        field_tried = np.repeat(list(rows), [len(informed) for informed in rows.values()])
        for name in rows:
            copies = copies.revealing(name, where=(field_tried == name)[:, None])
        is_settled = copies.is_settled(copies.shares([]))
        for name, informed in rows.items():
            settles[name][informed] = is_settled[field_tried == name]
        return settles

    def _risks_left(self, names: list[str]) -> dict[str, Uncertainty]:
        return {name: self._risk.knowing(name) for name in names}

    def _addition(self, name: str, settles: Bools, narrowed: Uncertainty) -> _Addition:
        share_settled = settles.sum() / self._initial_trial_count
        share_removed = narrowed.share_removed(self._risk) * self._risk.total_variance / self._initial_variance
        risk_left = narrowed if share_removed else self._risk
        return _Addition(name, gain=share_settled + share_removed, settles=settles, risk=risk_left)

    def add(self, addition: _Addition) -> None:
        self.order.append(addition.name)
        self._undetermined = self._undetermined.take(~addition.settles)
        if addition.name in self._relevant_fields:
            self._undetermined = self._undetermined.revealing(addition.name)
        self._risk = addition.risk
