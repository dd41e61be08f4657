"""The measures that a batch of bridges may need, and their replacement. They may be assessed on another computer."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.replacement import built_today
from quakespan.analysis.population.units import Approaches
from quakespan.analysis.retrofit.deficiencies import PAIRS, Deficiency, deficiency_texts
from quakespan.analysis.retrofit.measures import (
    MEASURES,
    as_it_stands,
    cost_item,
    is_retrofitted,
    measure_named,
    with_measure,
)
from quakespan.network.recovery import COMPONENTS_BY_REPAIR
from quakespan.pipeline.retrofit.options import REPLACEMENT, Options
from quakespan.pipeline.retrofit.variants import Outcome, Variant, assess_variants
from quakespan.pipeline.risk import TINY
from quakespan.pipeline.stages.assessing.failures import standing_approaches
from quakespan.pipeline.stages.screen import deficiencies_of
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.fields import registry
from quakespan.schemas.units import Bools, Floats, Ints

# The shares of the closure rate that must be at stake for a further size to be tried (assumptions).
_LEAST_AVOIDED_BY_RESTRAINERS = 0.2
_LEAST_LEFT_BY_JACKETS = 0.1
_MEASURES_THAT_NEED_A_SEAT = {"integral_abutments", "restrainers", "seat_extenders", "isolation"}


@dataclass(frozen=True)
class _Candidate:
    """One measure, pair of measures or replacement, for some of a batch's bridges."""

    name: str
    variant: Variant
    columns: dict[str, object]  # of the table of options, for every bridge of the batch


@dataclass(frozen=True)
class Batch:
    """Some bridges that share a suite of motions, with what is wrong with each of their samples."""

    subjects: Subjects
    suite: Suite
    population: Bridges
    approaches: Approaches | None
    was_drawn: dict[str, Bools]  # by field
    deficiencies: list[Deficiency]
    deficiency_texts: np.ndarray  # for each bridge
    needs: dict[str, Bools]  # by measure: the samples that it fits and that have a deficiency that it cures

    @classmethod
    def of(cls, subjects: Subjects, suite: Suite) -> "Batch":
        study = subjects.study
        spectrum = subjects.curves.spectrum()
        drawn, was_drawn = subjects.population()
        population = as_it_stands(drawn, spectrum)
        found = deficiencies_of(subjects, population)

        needs = {}
        for name, measure in MEASURES.items():
            would_cure = np.any([deficiency.where for deficiency in found if name in deficiency.measures], axis=0)
            needs[name] = measure.fits(population) & ~is_retrofitted(population, name) & would_cure
        return cls(
            subjects=subjects,
            suite=suite,
            population=population,
            approaches=standing_approaches(subjects),
            was_drawn=was_drawn,
            deficiencies=found,
            deficiency_texts=deficiency_texts(found, study.retrofit.least_share),
            needs=needs,
        )

    def options(self, closure_rates: Floats) -> list[Options]:
        """`closure_rates` are those of the structures as they stand."""
        candidates = []
        for names in [*((name,) for name in MEASURES), *PAIRS]:
            rows = np.flatnonzero(self._p_needed(names) >= self.subjects.study.retrofit.least_share)
            if len(rows):
                candidates.append(self._retrofit(names, rows))
        outcomes = self._assess([candidate.variant for candidate in candidates])

        further = []
        for candidate, outcome in zip(candidates, outcomes, strict=True):
            for size, could_matter in self._further_sizes(candidate, outcome, closure_rates).items():
                if could_matter.any():
                    further.append(self._retrofit((size,), candidate.variant.rows[could_matter]))
        outcomes += self._assess([candidate.variant for candidate in further])
        return [*map(self._as_options, candidates + further, outcomes), self.replacement()]

    def _p_needed(self, names: tuple[str, ...]) -> Floats:
        return np.min([self.needs[cost_item(name)].mean(axis=1) for name in names], axis=0)

    def _further_sizes(self, first_size: _Candidate, outcome: Outcome, closure_rates: Floats) -> dict[str, Bools]:
        """For which of a candidate's bridges another size of its measure could matter.

        The abutment limits the force of restrainers, so fewer may do as well where they help. A thicker plate is worth
        trying where the jacketed piers still close the bridge.
        """
        rows = first_size.variant.rows
        share_left = self._closure_rates(outcome.exceedance, rows) / (closure_rates[rows] + TINY)
        if first_size.name == "restrainers":
            return {"light_restrainers": 1 - share_left >= _LEAST_AVOIDED_BY_RESTRAINERS}
        if first_size.name == "steel_jackets":
            rates = np.nan_to_num(outcome.closure_rates)
            closed_by_pier = np.isin(outcome.closing_components, COMPONENTS_BY_REPAIR["pier"])
            by_jacketed = self.needs["steel_jackets"][rows] & closed_by_pier
            share_by_jacketed = (rates * by_jacketed).sum(axis=1) / (rates.sum(axis=1) + TINY)
            return {"heavy_steel_jackets": share_left * share_by_jacketed >= _LEAST_LEFT_BY_JACKETS}
        return {}

    def _closure_rates(self, exceedance: Floats, rows: Ints) -> Floats:
        weights, _ = self.subjects.curves.take(rows).weights()
        return (exceedance[:, CLOSED_FROM] * weights).sum(axis=1)

    def options_scaled_to(self, earlier: Floats) -> list[Options]:
        """For quick estimates, or a run of an earlier release, whose structures have the exceedance `earlier`.

        Every option would be credited with the change of samples or models too. So each changes the earlier
        probabilities in the ratio in which it changes today's.
        """
        every_row = np.arange(len(self.subjects))
        today = self._assess([Variant(every_row, self.population, self.approaches)])[0].exceedance
        scaled = []
        for options in self.options(self._closure_rates(today, every_row)):
            rows = self.subjects.table.index.get_indexer(options.table["bridge"])
            exceedance = np.minimum(
                earlier[rows] * (options.exceedance.astype(float) + TINY) / (today[rows].astype(float) + TINY), 1
            )
            in_order = np.minimum.accumulate(exceedance, axis=1)
            scaled.append(Options(options.table, in_order.astype(np.float32)))
        return scaled

    def _retrofit(self, names: tuple[str, ...], rows: Ints) -> _Candidate:
        """One measure or a pair, applied to the samples that need it."""
        spectrum = self.subjects.curves.spectrum()

        def retrofit(population: Bridges, of_batch: Ints) -> Bridges:
            for name in names:
                needs = self.needs[cost_item(name)][of_batch]
                population = with_measure(population, name, needs, spectrum.take(of_batch))
            return population

        approaches = self.approaches and self.approaches.of(rows)
        approaches = approaches and approaches.changed(lambda unit, among: retrofit(unit, rows[among]))
        columns: dict[str, object] = {
            "p_needed": self._p_needed(names),
            "confirm_first": self._fields_to_confirm(tuple(map(cost_item, names))),
            **{cost_item(name): self._quantity(name) for name in names},
        }
        variant = Variant(rows, retrofit(self.population.take(rows), rows), approaches)
        return _Candidate(" + ".join(names), variant, columns)

    def replacement(self) -> Options:
        rebuilt = replace(self.subjects, bridges=built_today(self.subjects.bridges, self.subjects.study.year))
        variant = Variant(np.arange(len(rebuilt)), rebuilt.samples(), rebuilt.approaches())
        (outcome,) = self._assess([variant])
        return self._as_options(_Candidate(REPLACEMENT, variant, {"p_needed": 1.0, "confirm_first": ""}), outcome)

    def _assess(self, variants: list[Variant]) -> list[Outcome]:
        return assess_variants(variants, self.suite, self.subjects.curves, self.subjects.study.assessment)

    def _as_options(self, candidate: _Candidate, outcome: Outcome) -> Options:
        names = {"bridge": self.subjects.table.index, "measure": candidate.name, "deficiencies": self.deficiency_texts}
        table = pd.DataFrame(names | candidate.columns).iloc[candidate.variant.rows].reset_index(drop=True)
        return Options(pd.concat([table, outcome.repairs], axis=1), outcome.exceedance)

    def _quantity(self, name: str) -> Floats:
        """The mean over just the samples that need the measure: a budget cannot count on finding it needless."""
        needs = self.needs[cost_item(name)]
        quantity = np.where(needs, measure_named(name).quantity(self.population), 0)
        return quantity.sum(axis=1) / needs.sum(axis=1).clip(1)

    def _fields_to_confirm(self, names: tuple[str, ...]) -> np.ndarray:
        """Text that lists the assumed fields on which the need for these measures rests."""
        least_share = self.subjects.study.retrofit.least_share
        rests_on: dict[str, Bools] = {}
        for deficiency in self.deficiencies:
            if set(names) & set(deficiency.measures):
                is_likely = deficiency.where.mean(axis=1) >= least_share
                for field in deficiency.shown_by:
                    rests_on[field] = is_likely | rests_on.get(field, False)
        if set(names) & _MEASURES_THAT_NEED_A_SEAT:
            rests_on[Bridges.abutment_type.name] = np.ones(len(self.subjects), dtype=bool)

        texts = np.full(len(self.subjects), "", dtype=object)
        for field, matters in rests_on.items():
            texts += np.where(self.was_drawn[field] & matters, f"{registry()[field].column};", "")
        return pd.Series(texts, dtype="str").str.removesuffix(";").to_numpy()
