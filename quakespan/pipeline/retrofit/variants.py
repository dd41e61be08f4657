"""Assesses several changed forms of the same bridges together.

A measure leaves many of a bridge's models as they were: those of the samples that do not need it, and those of the
other direction. With all the forms of a bridge side by side, each such model is solved only once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quakespan.analysis.hazard.curves import Curves
from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis.assessment import assess_samples
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.units import Approaches
from quakespan.pipeline.stages.assessing.causes import repair_columns
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Floats, Ints

_SAMPLES_AT_ONCE = 16_000


@dataclass(frozen=True)
class Variant:
    """Some of a batch's bridges in one form, such as with a retrofit."""

    rows: Ints  # of the batch
    population: Bridges  # of those rows
    approaches: Approaches | None  # likewise


@dataclass(frozen=True)
class Outcome:
    """What the assessment gave for the rows of a variant."""

    exceedance: Floats  # P(state or worse) at each of the hazard's rates, (rows, states, rates)
    repairs: pd.DataFrame  # what the days closed rest on
    closure_rates: Floats  # (rows, samples)
    closing_components: Ints  # (rows, samples)

    @classmethod
    def joined(cls, parts: Sequence["Outcome"]) -> "Outcome":
        return cls(
            exceedance=np.concatenate([part.exceedance for part in parts]),
            repairs=pd.concat([part.repairs for part in parts], ignore_index=True),
            closure_rates=np.concatenate([part.closure_rates for part in parts]),
            closing_components=np.concatenate([part.closing_components for part in parts]),
        )

    def take(self, rows: Ints) -> "Outcome":
        return Outcome(
            exceedance=self.exceedance[rows],
            repairs=self.repairs.iloc[rows].reset_index(drop=True),
            closure_rates=self.closure_rates[rows],
            closing_components=self.closing_components[rows],
        )


def assess_variants(
    variants: Sequence[Variant], suite: Suite, curves: Curves, settings: AssessmentSettings
) -> list[Outcome]:
    """One outcome for each variant. `curves` is the hazard of the whole batch."""
    if not variants:
        return []
    rows = np.concatenate([variant.rows for variant in variants])
    starts = np.cumsum([0, *(len(variant.rows) for variant in variants)])
    population = Bridges.joined([variant.population for variant in variants])
    approaches = _joined_approaches(variants, starts)

    def assess(part: Ints) -> Outcome:
        hazard = curves.take(rows[part])
        with np.errstate(all="ignore"):
            result = assess_samples(population.take(part), suite, hazard, settings, approaches and approaches.of(part))
        return Outcome(
            exceedance=result.mean_under_hazard().astype(np.float32),
            repairs=pd.DataFrame(repair_columns(result.samples)),
            closure_rates=result.samples.rates[..., CLOSED_FROM],
            closing_components=result.samples.component,
        )

    by_bridge = np.argsort(rows, kind="stable")
    part_count = min(int(np.ceil(np.prod(population.shape) / _SAMPLES_AT_ONCE)), len(rows))
    outcome = Outcome.joined([assess(part) for part in np.array_split(by_bridge, part_count)])
    return [outcome.take(places) for places in np.split(np.argsort(by_bridge), starts[1:-1])]


def _joined_approaches(variants: Sequence[Variant], starts: Ints) -> Approaches | None:
    parts = [(each.approaches, start) for each, start in zip(variants, starts, strict=False) if each.approaches]
    if not parts:
        return None
    rows = np.concatenate([approaches.rows + start for approaches, start in parts])
    return Approaches(rows, Bridges.joined([approaches.population for approaches, _ in parts]))
