"""The screen stage: the Indiana rules, FHWA's rating and screens, and the Hazus baseline for every bridge."""

import logging
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from quakespan.analysis.methods import hazus
from quakespan.analysis.methods.fhwa.category import RETURN_PERIODS, Category, DesignMotion, categorize, upper_level_sd1
from quakespan.analysis.methods.fhwa.indices import Ratings, hazard_rating, rate
from quakespan.analysis.methods.fhwa.lower_level import lower_level_sds, screen_lower_level
from quakespan.analysis.methods.indiana.filters import CLASSES, classify, tally
from quakespan.analysis.methods.indiana.level1 import respond
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.sampling import median_of_known
from quakespan.analysis.retrofit.deficiencies import Deficiency, deficiencies, deficiency_texts
from quakespan.analysis.retrofit.measures import as_it_stands
from quakespan.analysis.survey.updating import updated_priors
from quakespan.pipeline.risk import BAND_COUNT, TINY, curve_columns, risk_table
from quakespan.pipeline.running import logs
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.spreads import spread_table
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.pipeline.tables import TableName
from quakespan.schemas.settings import FhwaSettings, ScreeningSettings
from quakespan.schemas.units import Floats, Ints

logger = logging.getLogger(__name__)

INDIANA_RETURN_PERIOD = 1000  # years, of the SD1 that the Indiana rules read
_SAMPLES_AT_ONCE = 50_000
_CATEGORY_LETTERS = np.array(["A", "B", "C", "D"])
_SINGLE_SPAN_CLASSES = (3, 4)  # Hazus's HWB3 and HWB4

Tables = dict[TableName, pd.DataFrame]


def screen(store: Store, work: Work) -> None:
    subjects = Subjects.load(store)
    priors = updated_priors(subjects.bridges, subjects.keys, subjects.priors, subjects.study.population)
    store.write("priors_used", pd.DataFrame({"priors": [priors.model_dump_json(exclude_defaults=True)]}))
    subjects = replace(subjects, priors=priors)

    chunk_size = max(_SAMPLES_AT_ONCE // subjects.study.population.samples, 1)
    chunks = work.in_chunks("Screening", len(subjects), chunk_size, lambda rows: _screen_chunk(subjects.take(rows)))
    for name in chunks[0]:
        store.write(name, pd.concat([chunk[name] for chunk in chunks]))
    classes = pd.concat([chunk["screening"]["screening_class"] for chunk in chunks])
    logger.info("Screening classes: %s", logs.tally(classes))


def _screen_chunk(subjects: Subjects) -> Tables:
    population, was_drawn = subjects.population()
    was_assumed = dict(subjects.filled.items()) | was_drawn
    basis = RatingBasis.of(subjects)
    return {
        **_indiana_tables(subjects, population),
        "fhwa": _fhwa_table(subjects, basis, population).assign(**_findings(subjects, basis, population)),
        **_hazus_tables(subjects),
        "assumed": subjects.assumptions(was_assumed),
        "sample_spreads": spread_table(population, was_assumed, subjects.table.index),
    }


def _indiana_tables(subjects: Subjects, population: Bridges) -> Tables:
    """Each sample is classed by the rules, and a bridge's class is that on which its samples agree."""
    settings = subjects.study.screening
    response = respond(population, subjects.spectrum(), settings)
    verdicts = classify(population, response, subjects.motion(INDIANA_RETURN_PERIOD).sd1, settings)
    votes = tally(verdicts, settings)

    screening = {
        "screening_class": votes.screening_class,
        "least_class": pd.array(votes.least_class, dtype="str"),
        "screening_rule": votes.rule,
        **{f"p_{name}": votes.shares[:, column] for column, name in enumerate(CLASSES)},
        "p_sent_on": verdicts.needs_assessment.mean(axis=1),
        "flagged": votes.flagged,
        **{field.name: median_of_known(getattr(response, field.name)) for field in fields(response)},
    }
    bridge, rule = votes.row_shares.nonzero()
    rules = {
        "rule": np.array(verdicts.names)[rule],
        "screening_class": np.array(CLASSES)[verdicts.classes[rule]],
        "share": votes.row_shares[bridge, rule],
    }
    index = subjects.table.index
    return {"screening": pd.DataFrame(screening, index), "screening_rules": pd.DataFrame(rules, index[bridge])}


@dataclass(frozen=True)
class RatingBasis:
    """Each bridge's seismic retrofit category, and the motion at which its V, E and required seat are found."""

    motions: dict[int, DesignMotion]  # at the return periods that set the category
    category: Category
    return_period: Floats  # years
    sd1: Floats  # g

    @classmethod
    def of(cls, subjects: Subjects) -> "RatingBasis":
        """Under Utah's rules the motion is each bridge's own upper level. Otherwise it is the study's."""
        study = subjects.study
        motions = {years: subjects.motion(years) for years in RETURN_PERIODS}
        category = categorize(subjects.bridges, motions, study.year, study.fhwa)
        if study.fhwa.return_periods == "utah":
            return cls(
                motions, category, category.upper_return_period.astype(float), upper_level_sd1(category, motions)
            )
        sd1 = subjects.spectrum().sd1
        return cls(motions, category, np.full_like(sd1, study.hazard.return_period), sd1)

    def ratings(self, population: Bridges, settings: FhwaSettings) -> Ratings:
        """Each sample's vulnerability ratings."""
        return rate(population, self.category.rated_as, self.sd1, settings)

    def deficiencies(self, standing: Bridges, settings: ScreeningSettings) -> list[Deficiency]:
        """`standing` is the population, with the retrofits that it already has."""
        return deficiencies(standing, self.category.rated_as, self.sd1, settings.brittle_before_year)


def _fhwa_table(subjects: Subjects, basis: RatingBasis, population: Bridges) -> pd.DataFrame:
    """FHWA's rank is R = V·E: the vulnerability rating, here its mean over the samples, times the hazard rating."""
    category = basis.category
    ratings = basis.ratings(population, subjects.study.fhwa)
    vulnerability = ratings.v
    mean_vulnerability = vulnerability.mean(axis=1, keepdims=True)
    hazard = hazard_rating(basis.sd1)
    columns = {
        "retrofit_category": _CATEGORY_LETTERS[category.upper],
        "retrofit_category_lower": _CATEGORY_LETTERS[category.lower],
        "rated_as": _CATEGORY_LETTERS[category.rated_as],
        "fhwa_exemption": category.exemption,
        "service_life_used": category.service_life,
        "upper_return_period": category.upper_return_period,
        "hazard_level": category.hazard_level + 1,  # The manual counts from I.
        "performance_level": category.performance_level,
        "rating_return_period": basis.return_period,
        "rating_sd1": basis.sd1,
        "required_seat": median_of_known(ratings.required_seat),
        "v1": ratings.v1.mean(axis=1),
        "cvr": ratings.cvr.mean(axis=1),
        "avr": ratings.avr.mean(axis=1),
        "lvr": ratings.lvr.mean(axis=1),
        "fhwa_v": mean_vulnerability,
        "fhwa_v_p10": np.percentile(vulnerability, 10, axis=1),
        "fhwa_v_p90": np.percentile(vulnerability, 90, axis=1),
        "fhwa_e": hazard,
        "fhwa_rank": mean_vulnerability * hazard,
    }
    return pd.DataFrame({name: column.ravel() for name, column in columns.items()}, index=subjects.table.index)


def deficiencies_of(subjects: Subjects, standing: Bridges) -> list[Deficiency]:
    """`standing` is the subjects' population, with the retrofits that they already have."""
    return RatingBasis.of(subjects).deficiencies(standing, subjects.study.screening)


def _findings(subjects: Subjects, basis: RatingBasis, population: Bridges) -> dict[str, np.ndarray]:
    """The columns of each bridge's deficiencies, and of the screen for the lower-level earthquake."""
    settings = subjects.study.screening
    found = basis.deficiencies(as_it_stands(population, subjects.curves.spectrum()), settings)
    sds = lower_level_sds(basis.category, basis.motions)
    lower_level = screen_lower_level(population, sds)
    return {
        "deficiencies": deficiency_texts(found, settings.flag_share).astype(str),
        "lower_level_screen": lower_level.verdicts(settings.agreement),
        "lower_level_sds": sds[:, 0],
        "lower_level_longitudinal_ratio": median_of_known(lower_level.longitudinal_ratio),
        "lower_level_transverse_ratio": median_of_known(lower_level.transverse_ratio),
    }


def _hazus_tables(subjects: Subjects) -> Tables:
    bridges = subjects.bridges
    classes = hazus.hazus_class(bridges, subjects.in_california)
    medians = hazus.medians(bridges, classes)

    exceedance = hazus.exceedance(bridges, classes, subjects.curves.sa_short, subjects.curves.sa_1s)
    hazard_weights, extrapolated_weights = subjects.curves.weights()
    rates = (exceedance * hazard_weights[:, None, :]).sum(axis=-1)
    extrapolated_rates = (exceedance * extrapolated_weights[:, None, :]).sum(axis=-1)
    extrapolated_share = extrapolated_rates[:, hazus.CLOSED_FROM] / rates[:, hazus.CLOSED_FROM].clip(TINY)

    risk = risk_table(subjects.table, _hazus_source(bridges, classes), _in_every_band(rates), extrapolated_share)
    banded_medians = _in_every_band(medians)
    risk = risk.assign(**curve_columns(banded_medians, np.full_like(banded_medians, hazus.DISPERSION)))

    median_columns = [f"hazus_{state}_median" for state in hazus.DAMAGE_STATES]
    baseline = pd.DataFrame(medians, index=subjects.table.index, columns=median_columns)
    baseline["hazus_class"] = np.char.add("HWB", classes[:, 0].astype(str))
    baseline["hazus_closure_rate"] = risk["closure_rate"]
    return {"hazus": baseline, "class_risk": risk}


def _in_every_band(values: Floats) -> Floats:
    """A class's curves are not sampled, so all their bands are alike."""
    return np.stack([values] * BAND_COUNT, axis=1)


def _hazus_source(bridges: Bridges, classes: Ints) -> np.ndarray:
    """The text of `fragility_source`, with the first reason to doubt the class, if there is one."""
    is_classed_as_single_span = np.isin(classes, _SINGLE_SPAN_CLASSES)
    doubts = {
        "hazus (culvert: closes nothing)": bridges.form.is_("buried"),
        "hazus (type unread: taken as simply supported concrete)": hazus.type_unread(bridges),
        "hazus (unclassified: HWB28 may understate the risk)": classes == hazus.UNCLASSIFIED,
        "hazus (classed as a single span, but has approach spans)": is_classed_as_single_span & (bridges.piers > 0),
    }
    return np.select(list(doubts.values()), list(doubts), "hazus")[:, 0]
