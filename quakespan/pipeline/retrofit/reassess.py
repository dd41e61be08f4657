"""Assesses each assessed bridge again, with every retrofit measure that it may need, and as if it were replaced."""

import logging
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.pipeline.fragility import BestCurves
from quakespan.pipeline.retrofit.candidates import Batch
from quakespan.pipeline.retrofit.drawn import deficiency_text, drawn_options
from quakespan.pipeline.retrofit.options import Options
from quakespan.pipeline.risk import best_risk, is_assessed, is_quick_estimate
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.assessing.batch import twins_together
from quakespan.pipeline.stages.inputs.motions import suites_for
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import Floats

logger = logging.getLogger(__name__)

_SAMPLES_AT_ONCE = 10_000


@dataclass(frozen=True)
class _Task:
    """A batch of bridges with what the run gave for them. It may go to another computer."""

    subjects: Subjects
    suite: Suite
    closure_rates: Floats
    exceedance: Floats | None  # given where the run's curves came from other samples or models than the options' do


def assess_options(store: Store, screened: Subjects, work: Work, *, quick_too: bool = False) -> Options:
    """Every option of these bridges that gives a result, in the order of bridge and then of measure.

    A bridge with only a quick estimate is not flagged, and is far from the head of the list. It gets options only with
    `quick_too`, which is for a corridor: there every bridge counts.
    """
    options = Options.joined([*_of_assessed(store, screened, work, quick_too), *_of_drawn(store, screened)])
    has_result = np.isfinite(options.exceedance.sum(axis=(1, 2)))
    logger.info("Assessed %d options for %d bridges", len(has_result), options.table["bridge"].nunique())
    if not has_result.all():
        logger.warning("%d options gave no result, and are left out", np.count_nonzero(~has_result))
    return options.take(has_result)


def _of_drawn(store: Store, screened: Subjects) -> list[Options]:
    """A replacement has no drawings, so it is designed as for any other bridge that the assessment can model."""
    if not store.has("detail_files"):
        return []
    modelled = store.keys("assessed_risk") if store.has("assessed_risk") else pd.Index([])

    def of_bridge(row: int) -> list[Options]:
        subject = screened.take([row])
        bridge = subject.table.index[0]
        options = drawn_options(store, subject)
        if bridge in modelled:
            _, suite, _ = suites_for(store, subject.table)[0]
            replaced = Batch.of(subject, suite).replacement()
            table = replaced.table.assign(deficiencies=deficiency_text(store, bridge))
            options.append(Options(table, replaced.exceedance))
        return options

    rows = np.flatnonzero(screened.table.index.isin(store.keys("detail_files"))).tolist()
    return [options for row in rows for options in of_bridge(row)]


def _of_assessed(store: Store, screened: Subjects, work: Work, quick_too: bool) -> list[Options]:
    risk = best_risk(store).loc[screened.table.index]
    is_quick = is_quick_estimate(risk).to_numpy()
    assessed = np.flatnonzero(is_assessed(risk).to_numpy() & (quick_too | ~is_quick))
    if not len(assessed):
        return []
    subjects = screened.take(assessed)

    needs_scaling = is_quick[assessed] | store.is_of_earlier_models
    run_curves = BestCurves.load(store, subjects) if needs_scaling.any() else None
    batch_size = max(_SAMPLES_AT_ONCE // store.study.population.samples, 1)
    closure_rates = store.read("assessed_risk")["closure_rate"][subjects.table.index].to_numpy()
    batches = []
    for _, suite, positions in suites_for(store, subjects.table):
        of_suite = twins_together(subjects, positions)
        for rows in (of_suite[~needs_scaling[of_suite]], of_suite[needs_scaling[of_suite]]):
            batches += [(rows[start : start + batch_size], suite) for start in range(0, len(rows), batch_size)]

    def tasks() -> Iterator[_Task]:
        for rows, suite in batches:
            exceedance = None
            if run_curves is not None and needs_scaling[rows].any():
                exceedance = run_curves.take(rows).structure_under_hazard(MEAN)
            yield _Task(subjects.take(rows), suite, closure_rates[rows], exceedance)

    with closing(work.spread("Assessing retrofits", _options_of_task, tasks(), len(batches))) as results:
        return list(results)


def _options_of_task(task: _Task) -> Options:
    batch = Batch.of(task.subjects, task.suite)
    if task.exceedance is None:
        return Options.joined(batch.options(task.closure_rates))
    return Options.joined(batch.options_scaled_to(task.exceedance))
