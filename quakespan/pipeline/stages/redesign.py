"""The redesign step: the rates of damage that each assessed crossing would have if it were designed today."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis import assessment
from quakespan.analysis.methods.nettis.diagnosis import NUMERICAL_ERRORS
from quakespan.analysis.population.replacement import built_today, paired_estimate, spread_over
from quakespan.analysis.population.sampling import take_samples
from quakespan.pipeline.risk import best_risk, rate_columns, rates_of_samples
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.assessing.batch import Batch, plan_batches
from quakespan.pipeline.stages.assessing.effort import least_loss_in_head, rough_closure_cost
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import Floats

_PAIRS = 5  # samples that are analysed again, of a bridge far from the head of the list (assumption)


@dataclass(frozen=True)
class _Redesign:
    """A batch of bridges with what their assessment gave. It may go to another computer."""

    batch: Batch
    year: int
    pairs: int  # how many of each bridge's samples to analyse again
    rates: Floats  # (bridges, states)
    sample_rates: Floats  # (bridges, samples, states)


def redesign(store: Store, work: Work, least_in_head: float | None = None) -> None:
    """`least_in_head` is as for `assess`."""
    if not store.has("assessed_risk"):
        return
    subjects = Subjects.load(store)
    risk = store.read("assessed_risk")
    assessed, sample_rates = rates_of_samples(store)
    pairs = risk["samples"].where(_is_in_head(store, subjects, least_in_head)[risk.index], _PAIRS)

    plans = []
    for (samples, pair_count), bridges in risk.groupby([risk["samples"], pairs]).groups.items():
        rows = subjects.table.index.get_indexer(bridges)
        plans.append((plan_batches(store, subjects, rows, samples, analysed=pair_count), samples, pair_count))

    def tasks() -> Iterator[_Redesign]:
        for plan, samples, pair_count in plans:
            for batch in plan:
                bridges = batch.subjects.table.index
                rates = risk.loc[bridges, rate_columns()].to_numpy()
                of_samples = sample_rates[assessed.get_indexer(bridges), :samples]
                yield _Redesign(batch, store.study.year, pair_count, rates, of_samples)

    count = sum(len(plan) for plan, _, _ in plans)
    with closing(work.spread("Designing for today", _rates_if_built_today, tasks(), count)) as results:
        store.write("redesigned_risk", pd.concat(results).dropna().sort_index())


def _is_in_head(store: Store, subjects: Subjects, least_in_head: float | None) -> pd.Series:
    """A bridge with a bridge file counts too, since somebody has taken trouble over it."""
    rough_loss = best_risk(store)["closure_rate"] * rough_closure_cost(subjects)
    if least_in_head is None:
        least_in_head = least_loss_in_head(rough_loss, len(subjects))
    has_bridge_file = subjects.table.index.isin(store.keys("detail_risk") if store.has("detail_risk") else [])
    wants_all = store.study.assessment.scope == "all"
    return (rough_loss >= least_in_head) | has_bridge_file | wants_all


def _rates_if_built_today(task: _Redesign) -> pd.DataFrame:
    """Rows of redesigned_risk, which are NaN where the analysis fails."""
    subjects = task.batch.subjects
    chosen = spread_over(task.sample_rates[..., CLOSED_FROM], task.pairs)
    try:
        with np.errstate(all="ignore"):
            rebuilt = replace(subjects, bridges=built_today(subjects.bridges, task.year))
            population = rebuilt.samples()
            approaches = rebuilt.approaches()
            approaches = approaches and approaches.changed(lambda unit, rows: take_samples(unit, chosen[rows]))
            result = assessment.assess_samples(
                take_samples(population, chosen),
                task.batch.suite,
                subjects.curves,
                subjects.study.assessment,
                approaches,
            )
    except NUMERICAL_ERRORS:
        if len(subjects) == 1:
            return pd.DataFrame(np.nan, index=subjects.table.index, columns=rate_columns())
        return pd.concat(_rates_if_built_today(half) for half in _halves(task))
    as_it_stands = np.take_along_axis(task.sample_rates, chosen[..., None], axis=1)
    rates = paired_estimate(task.rates, as_it_stands, result.samples.rates)
    return pd.DataFrame(rates, index=subjects.table.index, columns=rate_columns())


def _halves(task: _Redesign) -> Iterator[_Redesign]:
    """So that a bridge whose analysis raises an error takes no other with it."""
    for rows in np.array_split(np.arange(len(task.rates)), 2):
        batch = replace(task.batch, subjects=task.batch.subjects.take(rows))
        yield replace(task, batch=batch, rates=task.rates[rows], sample_rates=task.sample_rates[rows])
