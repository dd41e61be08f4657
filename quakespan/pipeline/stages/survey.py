"""The survey step: where a visit could most change the top of the priority list, and what to record there."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.survey.spread import Spread, expected_gain, top_overlap
from quakespan.network.priority import Consequences
from quakespan.pipeline.consequences import study_consequences
from quakespan.pipeline.risk import TINY
from quakespan.pipeline.stages.surveying.uncertainty import sample_rates
from quakespan.pipeline.stages.surveying.unknown_ground import site_class_is_open, spread_with_ground
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.fields import registry
from quakespan.schemas.units import Bools, Floats

_CANDIDATES_PER_PLACE = 8  # in the top of the list; bridges ranked farther down hardly ever reach it (assumption)
_CANDIDATES_PER_VISIT = 2
_LIST_TRIALS = 200
_WORTH_LOOKING_UP = 0.05  # the share of one bridge's variance that a field from its drawings must remove (assumption)


@dataclass(frozen=True)
class _Candidates:
    """The bridges that might belong in the top of the list, in the order of their rank."""

    top_size: int
    mean_loss: Floats  # in dollars a year
    unavoidable_loss: Floats  # the part of it that does not count towards the rank
    is_assessed: Bools  # Only an assessed bridge's loss depends on the fields that a visit could record.
    normals: Floats  # for the trials of the list, of shape (2, trials, candidates)
    # The rest are of the assessed candidates alone.
    assessed: Subjects
    population: Bridges
    was_drawn: dict[str, Bools]
    spread: Spread  # of the logarithm of the annual loss, as the records stand

    @classmethod
    def load(cls, store: Store) -> "_Candidates":
        settings = store.study.survey
        priority = store.read("priority")
        top_size = max(min(settings.top, len(priority) // 3), 1)  # at most a third of a small inventory
        count = max(_CANDIDATES_PER_PLACE * top_size, _CANDIDATES_PER_VISIT * settings.bridges)
        # A large loss with nothing to avoid may yet prove to be that of a weak bridge.
        best_place = np.minimum(priority["priority_rank"], priority["annual_loss"].rank(ascending=False))
        rows = np.argsort(best_place.to_numpy(), kind="stable")[:count]
        candidates = Subjects.load(store).take(rows[np.argsort(priority["priority_rank"].to_numpy()[rows])])
        priority = priority.loc[candidates.table.index]

        assessed_bridges, rates = sample_rates(store)
        is_assessed = candidates.table.index.isin(assessed_bridges)
        assessed = candidates.take(np.flatnonzero(is_assessed))
        population, was_drawn = assessed.population()
        was_drawn[Bridges.site_class.name] = site_class_is_open(assessed)[:, 0]
        rates = rates[assessed_bridges.get_indexer(assessed.table.index)]
        losses_of = partial(_sample_losses, study_consequences(store, assessed))
        random = np.random.default_rng(store.study.population.seed)
        return cls(
            top_size=top_size,
            mean_loss=priority["annual_loss"].to_numpy(),
            unavoidable_loss=priority["unranked_loss"].to_numpy(),
            is_assessed=is_assessed,
            normals=random.standard_normal((2, _LIST_TRIALS, len(candidates))),
            assessed=assessed,
            population=population,
            was_drawn=was_drawn,
            spread=spread_with_ground(store, assessed, population, rates, losses_of),
        )

    def knowing(self, spread: Spread, name: str, where: Bools) -> Spread:
        """What is left of a spread once a field is recorded for some of the assessed candidates."""
        return spread.knowing_field(self.population, name, where)

    def variance_removed(self, narrowed: Spread) -> Floats:
        return np.maximum(self.spread.variance - narrowed.variance, 0)

    def rightly_in_top(self, narrowed: Spread) -> float:
        """How many of the bridges with the truly greatest losses the top of the list would be expected to hold."""
        total_variance = np.zeros(len(self.mean_loss))
        removed_variance = np.zeros(len(self.mean_loss))
        total_variance[self.is_assessed] = self.spread.variance
        removed_variance[self.is_assessed] = self.variance_removed(narrowed)
        return top_overlap(
            self.mean_loss, total_variance, removed_variance, self.top_size, self.normals, self.unavoidable_loss
        )

    @property
    def threshold(self) -> float:
        """The ranked loss midway between the last bridge in the top of the list and the first one outside it."""
        ranked_loss = np.maximum(self.mean_loss - self.unavoidable_loss, 0)
        return max(float(np.mean(ranked_loss[self.top_size - 1 : self.top_size + 1])), TINY)


def plan_survey(store: Store) -> None:
    candidates = _Candidates.load(store)
    field_values = store.read("field_values")
    fields_read = field_values["name"][field_values["is_read_by_assessment"]]
    spread_by_field = _fields_that_narrow_the_loss(candidates, fields_read)
    store.write("field_lists", _list_improvements(candidates, field_values["name"], spread_by_field))
    visits = _visits(candidates, field_values, spread_by_field)
    store.write("survey", visits.head(store.study.survey.bridges))


def _sample_losses(costs: Consequences, rates: Floats) -> Floats:
    """Each sample's annual loss, of shape (bridges, samples), from rates of shape (bridges, samples, states)."""
    repair, traffic, beneath = costs.annual_loss(np.moveaxis(rates, 1, 0))
    return (repair + traffic + beneath).T


def _fields_that_narrow_the_loss(candidates: _Candidates, names: pd.Series) -> dict[str, Spread]:
    """The fields that clearly do so alone, each with the spread that it would leave."""
    spread_by_field = {}
    for name in names:
        narrowed = candidates.knowing(candidates.spread, name, candidates.was_drawn[name])
        if narrowed.share_removed(candidates.spread) > 0:
            spread_by_field[name] = narrowed
    return spread_by_field


def _list_improvements(candidates: _Candidates, names: pd.Series, spread_by_field: dict[str, Spread]) -> pd.DataFrame:
    """How much truer each field would make the top of the list: alone, and together with the fields before it."""
    right_now = candidates.rightly_in_top(candidates.spread)
    spread_so_far = candidates.spread
    right_so_far = right_now
    rows = []
    for name in names:
        gain_alone = 0.0
        if name in spread_by_field:
            gain_alone = candidates.rightly_in_top(spread_by_field[name]) - right_now
            spread_so_far = candidates.knowing(spread_so_far, name, candidates.was_drawn[name])
            right_so_far = candidates.rightly_in_top(spread_so_far)
        rows.append((gain_alone, right_so_far))
    return pd.DataFrame(rows, columns=["top_gain", "top_so_far"]).assign(top_now=right_now, top=candidates.top_size)


def _visits(candidates: _Candidates, field_values: pd.DataFrame, spread_by_field: dict[str, Spread]) -> pd.DataFrame:
    """The bridges that a visit could move into or out of the top of the list, the most valuable visit first."""
    index = candidates.assessed.table.index
    on_site = pd.Series("", index=index, dtype="str")
    from_drawings = pd.Series("", index=index, dtype="str")
    spread_after_visit = candidates.spread
    for name, bridges_settled in zip(field_values["name"], field_values["settled"], strict=True):
        field = registry()[name]
        is_missing = candidates.was_drawn[name]
        narrows_loss = name in spread_by_field
        if field.found_by == "inspection":
            # What can be seen from the ground is worth writing down at every bridge, if it is of use at any.
            if narrows_loss or bridges_settled > 0:
                on_site += np.where(is_missing, f"{field.column};", "")
            if narrows_loss:
                spread_after_visit = candidates.knowing(spread_after_visit, name, is_missing)
        elif narrows_loss:
            # Anything else takes more work, and is asked for only at the bridges where it matters.
            removed = candidates.variance_removed(spread_by_field[name])
            matters = removed > _WORTH_LOOKING_UP * candidates.spread.variance
            from_drawings += np.where(is_missing & matters, f"{field.column};", "")

    removed = candidates.variance_removed(spread_after_visit)
    loss_to_reach_top = candidates.threshold + candidates.unavoidable_loss[candidates.is_assessed]
    value, p_changes = expected_gain(candidates.mean_loss[candidates.is_assessed], removed, loss_to_reach_top)
    columns = {
        "survey_value": value,
        "p_changes": p_changes,
        "visit": on_site.str.removesuffix(";"),
        "drawings": from_drawings.str.removesuffix(";"),
    }
    can_change = (value > 0) & (removed > 0)
    return pd.DataFrame(columns, index=index)[can_change].sort_values("survey_value", ascending=False, kind="stable")
