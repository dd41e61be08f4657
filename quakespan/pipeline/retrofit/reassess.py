"""Assesses each assessed bridge again, with every retrofit measure that it may need, and as if it were replaced."""

import logging
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis import assessment
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.analysis.methods.nettis.envelope import Samples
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
from quakespan.pipeline.fragility import BestCurves
from quakespan.pipeline.retrofit.drawn import deficiency_text, drawn_options
from quakespan.pipeline.retrofit.options import REPLACEMENT, Options
from quakespan.pipeline.risk import TINY, best_risk, is_assessed, is_quick_estimate
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.assessing.causes import repair_columns
from quakespan.pipeline.stages.assessing.failures import standing_approaches
from quakespan.pipeline.stages.inputs.motions import suites_for
from quakespan.pipeline.stages.screen import deficiencies_of
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.fields import registry
from quakespan.schemas.units import Bools, Floats, Ints

logger = logging.getLogger(__name__)

_SAMPLES_AT_ONCE = 10_000
# The shares of the closure rate that must be at stake for a further size to be tried (assumptions).
_LEAST_AVOIDED_BY_RESTRAINERS = 0.2
_LEAST_LEFT_BY_JACKETS = 0.1
_MEASURES_THAT_NEED_A_SEAT = {"integral_abutments", "restrainers", "seat_extenders", "isolation"}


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
            replaced = _Batch.of(subject, suite).replacement()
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

    # The run's curves of these came from other samples or other models than the options' do.
    needs_scaling = is_quick[assessed] | store.is_of_earlier_models
    run_curves = BestCurves.load(store, subjects) if needs_scaling.any() else None
    batch_size = max(_SAMPLES_AT_ONCE // store.study.population.samples, 1)
    closure_rates = store.read("assessed_risk")["closure_rate"][subjects.table.index].to_numpy()
    batches = []
    for _, suite, of_suite in suites_for(store, subjects.table):
        for rows in (of_suite[~needs_scaling[of_suite]], of_suite[needs_scaling[of_suite]]):
            batches += [(rows[start : start + batch_size], suite) for start in range(0, len(rows), batch_size)]

    def assess_batch(batch: tuple[Ints, Suite]) -> list[Options]:
        rows, suite = batch
        part = _Batch.of(subjects.take(rows), suite)
        if run_curves is None or not needs_scaling[rows].any():
            return part.options(closure_rates[rows])
        earlier = run_curves.take(rows).structure_under_hazard(MEAN)
        return part.options_scaled_to(earlier)

    results = work.each_with_progress("Assessing retrofits", assess_batch, batches)
    return [part for result in results for part in result]


@dataclass(frozen=True)
class _Assessed:
    """One option of some bridges, with what then closes each of their samples."""

    options: Options
    samples: Samples


@dataclass(frozen=True)
class _Batch:
    """Some bridges that share a suite of motions, with what is wrong with each of their samples."""

    subjects: Subjects
    suite: Suite
    population: Bridges
    was_drawn: dict[str, Bools]  # by field
    deficiencies: list[Deficiency]
    deficiency_texts: np.ndarray  # for each bridge
    needs: dict[str, Bools]  # by measure: the samples that it fits and that have a deficiency that it cures

    @classmethod
    def of(cls, subjects: Subjects, suite: Suite) -> "_Batch":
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
            was_drawn=was_drawn,
            deficiencies=found,
            deficiency_texts=deficiency_texts(found, study.retrofit.least_share),
            needs=needs,
        )

    def options(self, closure_rates: Floats) -> list[Options]:
        """`closure_rates` are those of the structures as they stand."""
        options = []
        single_measures = [(name,) for name in MEASURES]
        for names in [*single_measures, *PAIRS]:
            p_needed = np.min([self.needs[name].mean(axis=1) for name in names], axis=0)
            rows = np.flatnonzero(p_needed >= self.subjects.study.retrofit.least_share)
            if not len(rows):
                continue
            first_size = self._retrofit(names, rows, p_needed)
            options.append(first_size.options)
            for size, could_matter in self._further_sizes(names, first_size, rows, closure_rates).items():
                if could_matter.any():
                    options.append(self._retrofit((size,), rows[could_matter], p_needed).options)
        return [*options, self.replacement()]

    def _further_sizes(
        self, names: tuple[str, ...], first_size: _Assessed, rows: Ints, closure_rates: Floats
    ) -> dict[str, Bools]:
        """For which of the `rows` another size of a measure could matter.

        The abutment limits the force of restrainers, so fewer may do as well where they help. A thicker plate is worth
        trying where the jacketed piers still close the bridge.
        """
        share_left = self._closure_rates(first_size.options.exceedance, rows) / (closure_rates[rows] + TINY)
        if names == ("restrainers",):
            return {"light_restrainers": 1 - share_left >= _LEAST_AVOIDED_BY_RESTRAINERS}
        if names == ("steel_jackets",):
            samples = first_size.samples
            rates = np.nan_to_num(samples.rates[..., CLOSED_FROM])
            by_jacketed = self.needs["steel_jackets"][rows] & np.isin(samples.component, COMPONENTS_BY_REPAIR["pier"])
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
        today = self._assess("", self.population, standing_approaches(self.subjects), every_row, {}).options.exceedance
        scaled = []
        for options in self.options(self._closure_rates(today, every_row)):
            rows = self.subjects.table.index.get_indexer(options.table["bridge"])
            exceedance = np.minimum(
                earlier[rows] * (options.exceedance.astype(float) + TINY) / (today[rows].astype(float) + TINY), 1
            )
            in_order = np.minimum.accumulate(exceedance, axis=1)
            scaled.append(Options(options.table, in_order.astype(np.float32)))
        return scaled

    def _retrofit(self, names: tuple[str, ...], rows: Ints, p_needed: Floats) -> _Assessed:
        """One measure or a pair, applied to the samples that need it."""
        spectrum = self.subjects.curves.spectrum()

        def retrofit(population: Bridges, of_batch: Ints) -> Bridges:
            for name in names:
                needs = self.needs[cost_item(name)][of_batch]
                population = with_measure(population, name, needs, spectrum.take(of_batch))
            return population

        retrofitted = retrofit(self.population, np.arange(len(self.subjects)))
        approaches = standing_approaches(self.subjects.take(rows))
        approaches = approaches and approaches.changed(lambda unit, among: retrofit(unit, rows[among]))
        columns: dict[str, object] = {
            "p_needed": p_needed,
            "confirm_first": self._fields_to_confirm(tuple(map(cost_item, names))),
            **{cost_item(name): self._quantity(name) for name in names},
        }
        return self._assess(" + ".join(names), retrofitted, approaches, rows, columns)

    def replacement(self) -> Options:
        rebuilt = replace(self.subjects, bridges=built_today(self.subjects.bridges, self.subjects.study.year))
        population, _ = rebuilt.population()
        every_row = np.arange(len(self.subjects))
        return self._assess(
            REPLACEMENT, population, rebuilt.approaches(), every_row, {"p_needed": 1.0, "confirm_first": ""}
        ).options

    def _assess(
        self, measure: str, population: Bridges, approaches: Approaches | None, rows: Ints, columns: dict[str, object]
    ) -> _Assessed:
        """`population` and `columns` are of the whole batch; only its `rows` get this option, and
        `approaches` are of those."""
        subjects = self.subjects
        hazard = subjects.curves.take(rows)
        with np.errstate(all="ignore"):
            result = assessment.assess(population.take(rows), self.suite, hazard, subjects.study.assessment, approaches)
        mean_curves = result.fragility.take((slice(None), MEAN))
        exceedance = mean_curves.at(result.measure.of_hazard)
        table = pd.DataFrame(
            {"bridge": subjects.table.index, "measure": measure, "deficiencies": self.deficiency_texts, **columns}
        )
        options = Options(table.iloc[rows].assign(**repair_columns(result.samples)), exceedance.astype(np.float32))
        return _Assessed(options, result.samples)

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
