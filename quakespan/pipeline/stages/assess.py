"""The assess stage: fragility curves and rates of its own for every bridge within the method's range."""

import logging
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pandas as pd

from quakespan.analysis.methods.major_crossings import is_major_crossing
from quakespan.analysis.retrofit.measures import MEASURES, is_retrofitted
from quakespan.pipeline.running.logs import printable, tally
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.assessing import effort
from quakespan.pipeline.stages.assessing.batch import Assessed, BatchResult, assess_batch, plan_batches
from quakespan.pipeline.stages.assessing.failures import Failure
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.problems import Problems

logger = logging.getLogger(__name__)

FAILED = "the assessment failed"
_BATCHES_PER_WRITE = 40


def assess(store: Store, work: Work, least_in_head: float | None = None) -> None:
    """Assess the bridges that need it in full, and the rest quickly; then in full any of those that may rank high.

    `least_in_head` is the rough loss from which a bridge may do so, for a store that holds only part of a study.
    """
    subjects = Subjects.load(store)
    passes = _Passes(store, work, subjects, effort.rough_closure_cost(subjects))
    all_samples = store.study.population.samples

    rough_loss = passes.run("Assessing", subjects.table.index[needs_all_samples(store, subjects)], all_samples)
    if least_in_head is None:
        least_in_head = effort.least_loss_in_head(rough_loss, len(subjects))
    if least_in_head > 0:
        passes.run("Assessing the rest quickly", passes.remaining, effort.QUICK_SAMPLES, keep_below=least_in_head)
    passes.run("Assessing the rest in full", passes.remaining, all_samples)

    not_assessed = pd.Series(passes.why_not_assessed, dtype="str").sort_index()
    not_assessed.index = pd.Index(not_assessed.index, dtype=subjects.table.index.dtype, name="bridge")
    store.write("not_assessed", not_assessed.to_frame("reason"))
    logger.info("Assessed %d bridges. Not assessed: %s", len(subjects) - len(not_assessed), tally(not_assessed))

    problems = Problems()
    _report_failures(subjects.table, passes.failures, problems)
    _report_uncredited_retrofits(subjects, problems)
    store.write("problems", problems.table())


def needs_all_samples(store: Store, subjects: Subjects) -> pd.Series:
    """The flagged bridges, the major crossings, and those with a recorded retrofit."""
    has_retrofit = np.any([is_retrofitted(subjects.bridges, name)[:, 0] for name in MEASURES], axis=0)
    wants_all = store.study.assessment.scope == "all"
    is_major = is_major_crossing(subjects.bridges, store.study.assessment)[:, 0]
    return store.read("screening")["flagged"] | has_retrofit | is_major | wants_all


@dataclass
class _Passes:
    """Assesses some of the bridges at a time, and keeps account of what has become of each."""

    store: Store
    work: Work
    subjects: Subjects
    closure_cost: pd.Series  # rough, in dollars
    written: list[int] = field(default_factory=list)
    why_not_assessed: dict[int, str] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)

    @property
    def remaining(self) -> pd.Index:
        return self.subjects.table.index.difference([*self.written, *self.why_not_assessed])

    def run(self, step: str, bridges: pd.Index, samples: int, keep_below: float = np.inf) -> pd.Series:
        """Write the results whose rough annual loss is below `keep_below`, and return those losses."""
        rough_loss = pd.Series(np.nan, index=bridges)
        if bridges.empty:
            return rough_loss
        rows = self.subjects.table.index.get_indexer(bridges)
        plan = plan_batches(self.store, self.subjects, rows, samples, analysed=samples)
        with closing(self.work.spread(step, assess_batch, plan, len(plan))) as results:
            for some_results in _in_groups(results, _BATCHES_PER_WRITE):
                kept = []
                for result in some_results:
                    self._note_not_assessed(result)
                    for part in result.assessed:
                        loss = part.risk["closure_rate"] * self.closure_cost[part.risk.index]
                        rough_loss[loss.index] = loss.where(loss < keep_below)
                        kept.append(part.take((loss < keep_below).to_numpy()))
                _write_assessed(self.store, [part for part in kept if len(part.risk)])
        rough_loss = rough_loss.dropna()
        self.written += list(rough_loss.index)
        return rough_loss

    def _note_not_assessed(self, result: BatchResult) -> None:
        self.why_not_assessed |= result.outside_range.to_dict()
        self.why_not_assessed |= {failure.bridge: FAILED for failure in result.failures}
        self.failures += result.failures


def _in_groups(results: Iterator[BatchResult], size: int) -> Iterator[list[BatchResult]]:
    while group := list(islice(results, size)):
        yield group


def _write_assessed(store: Store, parts: list[Assessed]) -> None:
    if not parts:
        return
    risk = pd.concat([part.risk for part in parts])
    arrays = {name: np.concatenate([part.arrays[name] for part in parts]) for name in parts[0].arrays}
    store.write("assessed_risk", risk)
    store.write("fragility", pd.DataFrame(index=risk.index), **arrays)


def _report_failures(records: pd.DataFrame, failures: list[Failure], problems: Problems) -> None:
    outcome = "The displacement-based assessment gave no result, so the bridge keeps its Hazus curves."
    for failure in sorted(failures, key=lambda failure: failure.bridge):
        record = records.loc[[failure.bridge]]
        problems.about_rows(record, "warning", f"{outcome} {failure.explanation}", failure.field, failure.value)
        number = printable(record["structure_number"].item())
        details = f"{failure.explanation}\n{failure.traceback}".rstrip()
        logger.warning("The assessment of bridge %s failed. %s", number, details)


def _report_uncredited_retrofits(subjects: Subjects, problems: Problems) -> None:
    """Report each recorded retrofit that fits none of its bridge's samples, such as restrainers with no joint."""
    message = "The model of this bridge has no place for this retrofit, so it got no credit."
    for name, measure in MEASURES.items():
        retrofitted = subjects.take(np.flatnonzero(is_retrofitted(subjects.bridges, name)))
        if not len(retrofitted):
            continue
        fits = measure.fits(retrofitted.samples()).any(axis=1)
        problems.about_rows(retrofitted.table[~fits], "warning", message, f"has_{name}", "yes")
