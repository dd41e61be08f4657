"""The assessment of one batch of bridges. It may run on another computer, so it logs nothing and returns everything."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import cast

import numpy as np
import pandas as pd

from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.methods.hazus import CLOSED_FROM, DAMAGE_STATES
from quakespan.analysis.methods.nettis.assessment import Assessment
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.analysis.methods.nettis.envelope import Samples
from quakespan.analysis.methods.nettis.models import BEAM, MODAL_BEAM, outside_range
from quakespan.analysis.population.bearings import is_jointless
from quakespan.analysis.population.bridges import Bridges
from quakespan.pipeline.risk import QUICK_ESTIMATE, curve_columns, risk_table
from quakespan.pipeline.stages.assessing.causes import cause_columns
from quakespan.pipeline.stages.assessing.failures import (
    Failure,
    assess_in_parts,
    explain_failure,
    has_result,
    standing_population,
)
from quakespan.pipeline.stages.inputs.motions import suites_for
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.study import Study
from quakespan.schemas.units import Bools, Floats, Ints

_MOST_UNCORRECTED_SKEW = 15  # degrees; the method's own limit
_SAMPLES_AT_ONCE = 8000
_MOST_BRIDGES_AT_ONCE = 800


@dataclass(frozen=True)
class Batch:
    subjects: Subjects
    suite: Suite
    suite_name: str
    full_samples: int  # The subjects have fewer in a quick estimate.


@dataclass(frozen=True)
class Plan:
    """Batches that each share a suite of motions. They are made only as they are needed."""

    subjects: Subjects
    parts: list[tuple[Ints, Suite, str]]  # the rows of a batch, its suite and the suite's name
    full_samples: int

    def __len__(self) -> int:
        return len(self.parts)

    def __iter__(self) -> Iterator[Batch]:
        for rows, suite, suite_name in self.parts:
            yield Batch(self.subjects.take(rows), suite, suite_name, self.full_samples)


def plan_batches(store: Store, subjects: Subjects, rows: Ints, samples: int, analysed: int) -> Plan:
    """For bridges that are each drawn as `samples` samples, of which `analysed` are analysed."""
    size = int(np.clip(_SAMPLES_AT_ONCE // analysed, 1, _MOST_BRIDGES_AT_ONCE))
    rows = twins_together(subjects, rows)
    parts = []
    for suite_name, suite, positions in suites_for(store, subjects.table[["longitude", "site_class"]].iloc[rows]):
        for start in range(0, len(positions), size):
            parts.append((rows[positions[start : start + size]], suite, suite_name))

    # A batch may go to another computer, where the store cannot see which settings it reads. So it gets only these.
    population = store.study.population.model_copy(update={"samples": int(samples)})
    settings = SimpleNamespace(population=population, assessment=store.study.assessment)
    return Plan(replace(subjects, study=cast(Study, settings)), parts, store.study.population.samples)


def twins_together(subjects: Subjects, rows: Ints) -> Ints:
    """The rows in an order that puts like bridges in one batch, where their models are solved once."""
    records = subjects.table.iloc[rows]
    kinds, _ = pd.factorize(subjects.seeds.iloc[rows], sort=True)
    return rows[np.lexsort([records["skew"], records["deck_width"], records["length"], kinds, records["piers"]])]


@dataclass(frozen=True)
class Assessed:
    """Some bridges' rows of two of the store's tables."""

    risk: pd.DataFrame  # of assessed_risk
    arrays: dict[str, Floats]  # of fragility, by column

    def take(self, rows: Bools) -> "Assessed":
        return Assessed(self.risk[rows], {name: array[rows] for name, array in self.arrays.items()})


@dataclass(frozen=True)
class BatchResult:
    """Each bridge of a batch is in exactly one of these."""

    outside_range: pd.Series  # the reason, by bridge
    assessed: list[Assessed]
    failures: list[Failure]


def assess_batch(batch: Batch) -> BatchResult:
    subjects = batch.subjects
    population = standing_population(subjects)
    reason = pd.Series(outside_range(population), index=subjects.table.index, dtype="str")
    in_range = np.flatnonzero(reason == "")

    assessed = []
    failures = []
    for rows, result in assess_in_parts(subjects, population, batch.suite, in_range):
        if isinstance(result, Exception):
            failures.append(explain_failure(subjects.take(rows), batch.suite, result))
            continue
        assessed.append(_store_rows(subjects.table.iloc[rows], population.take(rows), result, batch))
        for row in rows[~has_result(result)]:
            failures.append(explain_failure(subjects.take([row]), batch.suite, error=None))
    return BatchResult(outside_range=reason[reason != ""], assessed=assessed, failures=failures)


def _store_rows(records: pd.DataFrame, population: Bridges, result: Assessment, batch: Batch) -> Assessed:
    """The rows of the bridges that have a result."""
    extrapolated_share = result.extrapolated[:, MEAN, CLOSED_FROM] / result.rates[:, MEAN, CLOSED_FROM]
    samples = population.shape[1]
    source = _fragility_source(population, result.samples, is_quick=samples < batch.full_samples)
    risk = risk_table(records, source, result.rates, extrapolated_share)

    medians, dispersions = result.on_sa_1s.lognormal()
    scaled_medians = medians if result.fragility is result.on_sa_1s else result.fragility.lognormal()[0]
    medians_on_measure = scaled_medians[:, MEAN] * result.measure.scale
    columns = curve_columns(medians, dispersions) | cause_columns(result.samples)
    for state, name in enumerate(DAMAGE_STATES):
        columns[f"{name}_median_on_measure"] = medians_on_measure[:, state]
    others = pd.DataFrame({**columns, "motions": batch.suite_name, "samples": samples}, index=risk.index)
    risk = pd.concat([risk, others], axis=1)

    arrays = {
        "on_measure": result.fragility.probability,
        "on_sa_1s": result.on_sa_1s.probability,
        "hazard": result.measure.of_hazard,
        "sample_rates": result.samples.rates[:, np.arange(batch.full_samples) % samples],  # repeated, if they are few
    }
    succeeded = has_result(result)
    flat_arrays = {name: array.reshape(len(array), -1)[succeeded] for name, array in arrays.items()}
    return Assessed(risk[succeeded], flat_arrays)


def _fragility_source(population: Bridges, samples: Samples, is_quick: bool) -> np.ndarray:
    """Text that names the transverse model that most of a bridge's samples have."""
    modal_share = samples.modal_weight.mean(axis=1)
    static_share = (samples.on_springs * (1 - samples.modal_weight)).mean(axis=1)
    is_beam = modal_share + static_share >= 0.5
    models = {
        "single span on its bearings": population.piers[:, 0] == 0,
        MODAL_BEAM: is_beam & (modal_share > static_share),
        BEAM: is_beam,
        "individual piers: the deck has joints": ~is_jointless(population)[:, 0],
    }
    model = np.select(list(models.values()), list(models), "individual piers: too long or flexible for a beam")
    skew_note = np.where(population.skew[:, 0] > _MOST_UNCORRECTED_SKEW, "; corrected for skew", "")
    approach_note = np.where(population.approach_spans[:, 0] > 0, "; approach spans apart", "")
    class_note = np.where(samples.has_class_curve, "; or its class curve where that is weaker", "")
    quick_note = f"; {QUICK_ESTIMATE} from {population.shape[1]} samples" if is_quick else ""
    return "dba (" + model + skew_note + approach_note + class_note + quick_note + ")"
