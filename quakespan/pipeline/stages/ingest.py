"""The ingest stage: users' files into the store, with a site class and hazard for each bridge."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from quakespan.analysis.methods.fhwa.condition import condition_flags
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.traits import GREATEST_BELIEVED_SKEW, RIGHT_ANGLE, describe
from quakespan.connectors.tables.details import join_details
from quakespan.connectors.tables.inventory import read_inventory
from quakespan.connectors.tables.positions import checked_positions
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.inputs.boundaries import ingest_boundaries
from quakespan.pipeline.stages.inputs.motions import ingest_motions
from quakespan.pipeline.stages.inputs.roads import ingest_roads
from quakespan.pipeline.stages.inputs.sites import ingest_hazard, soil_of
from quakespan.pipeline.store import Store
from quakespan.schemas.errors import InputError
from quakespan.schemas.problems import Problems
from quakespan.schemas.study import Study

logger = logging.getLogger(__name__)

_STEP = "Reading inputs"
_PARTS = 4  # of the progress bar
_MOST_YEARS_AHEAD = 10  # An inventory may list a bridge that is not yet built (assumption).
_SPAN_TOLERANCE = 1.1  # the most that the longest span may be, over the structure's length (assumption)
_VARIABLE_SKEW_CODE = 99  # in NBI item 34


@dataclass
class Attempts:
    """What is done about an input that cannot be used. A run stops at the first; a check notes it and goes on."""

    goes_on: bool = False
    faults: list[str] = field(default_factory=list)

    @contextmanager
    def one(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if not self.goes_on:
                raise
            self.faults.append(str(error))

    @property
    def message(self) -> str:
        distinct = list(dict.fromkeys(self.faults))
        if len(distinct) == 1:
            return distinct[0]
        return "\n".join([f"{len(distinct)} inputs cannot be used.", *distinct])


def ingest(
    store: Store, folder: Path, work: Work, attempts: Attempts | None = None, *, has_hazard: bool = True
) -> None:
    """If `attempts` goes on after a fault, the store has only the tables of the inputs that could be read."""
    study = store.study
    attempts = attempts or Attempts()
    problems = Problems()
    work.progress(_STEP, 0, _PARTS)
    bridges = read_inventory(folder, study, problems)

    work.progress(_STEP, 1, _PARTS)
    with attempts.one():
        bridges = join_details(bridges, folder, study, problems)
    bridges = checked_positions(bridges, problems).rename_axis("bridge")
    _blank_future_years(bridges, study, problems)
    _fill_culverts_spans(bridges, problems)
    _report_doubtful_geometry(bridges, problems)

    sites = pd.DataFrame({"site_class": study.site.default_class, "site_class_basis": "assumed"}, index=bridges.index)
    has_positions = bridges["latitude"].notna().any()
    with attempts.one():
        _check_any_position(bridges, study)
    if has_positions:
        work.progress(_STEP, 2, _PARTS)
        with attempts.one():
            sites = soil_of(bridges, folder, study, problems)

        work.progress(_STEP, 3, _PARTS)
        if has_hazard:
            with attempts.one():
                site_class = sites["site_class"].to_numpy()
                sites["hazard_basis"] = ingest_hazard(store, folder, bridges, site_class, problems)
    sites["no_data"] = _why_unscreenable(bridges, sites, problems)
    sites["condition_flags"] = pd.array(condition_flags(Bridges.from_table(bridges)), dtype="str")

    if has_positions:
        with attempts.one():
            _check_any_screenable(sites, study)
        with attempts.one():
            ingest_boundaries(store, folder, bridges)
        with attempts.one():
            ingest_roads(store, folder, bridges, problems)
    with attempts.one():
        ingest_motions(store, folder, problems)
    if study.made_up:
        problems.about_file("", "note", "This study's data is made up. Nothing in it describes a real bridge.")
    store.write("bridges", bridges)
    store.write("sites", sites if "hazard_basis" in sites else sites.assign(hazard_basis=pd.Series(dtype="str")))
    store.write("problems", problems.table())
    work.progress(_STEP, _PARTS, _PARTS)


def _check_any_position(bridges: pd.DataFrame, study: Study) -> None:
    if bridges["latitude"].isna().all():
        raise InputError(
            f"{', '.join(study.inventory)}: no bridge has a usable position within its state. Check that latitude "
            "and longitude are not swapped, that LAT_016 and LONG_017 are packed DDMMSSss, and the state's code."
        )


def _check_any_screenable(sites: pd.DataFrame, study: Study) -> None:
    screenable_count = (sites["no_data"] == "").sum()
    if screenable_count == 0:
        raise InputError(
            f"{', '.join(study.inventory)}: no bridge has all of a position, hazard, a length and a number of spans. "
            "Check those columns, and that each hazard source covers the bridges."
        )
    logger.info("Read %d bridges, of which %d can be screened", len(sites), screenable_count)


def _blank_future_years(bridges: pd.DataFrame, study: Study, problems: Problems) -> None:
    """A mistyped year would credit a bridge with modern design or a long life, so it is reported and blanked."""
    latest_year = max(study.year, pd.Timestamp.today().year) + _MOST_YEARS_AHEAD
    message = "This year is far in the future. It was not used."
    for name in ("year_built", "substructure_year", "year_reconstructed"):
        is_future = bridges[name] > latest_year
        problems.about_rows(bridges[is_future], "warning", message, name, _texts(bridges[name][is_future], ".0f"))
        bridges.loc[is_future, name] = np.nan


def _fill_culverts_spans(bridges: pd.DataFrame, problems: Problems) -> None:
    """Some states code a culvert's spans as 0. Nothing in its screening depends on them."""
    lacks_spans = bridges["design"].isin(["culvert", "tunnel"]) & bridges["main_spans"].isna()
    bridges.loc[lacks_spans, "main_spans"] = 1
    for file, count in bridges["file"][lacks_spans].value_counts(sort=False).items():
        message = f"Culverts and tunnels with no number of spans were taken to have one: {count:,} of them."
        problems.about_file(str(file), "note", message, field="main_spans")


def _report_doubtful_geometry(bridges: pd.DataFrame, problems: Problems) -> None:
    """Report spans and lengths that are each possible but do not agree, and skews that are impossible or unlikely."""
    described, was_assumed = describe(bridges)
    got_more_spans = was_assumed["approach_spans"] & (described["approach_spans"] > 0)
    too_few_spans = got_more_spans & bridges["approach_spans"].notna()
    spans = _texts(described["piers"][too_few_spans] + 1, ".0f")
    message = "The recorded spans cannot reach the structure's length; it was screened with " + spans + " spans."
    problems.about_rows(bridges[too_few_spans], "warning", message, "approach_spans")

    span_too_long = bridges["max_span"] > _SPAN_TOLERANCE * bridges["length"]
    message = "The longest span is longer than the structure. Check both, and their units."
    problems.about_rows(bridges[span_too_long], "warning", message, "max_span_ft")

    too_skewed = bridges[(bridges["skew"] >= RIGHT_ANGLE) & (bridges["skew"] < _VARIABLE_SKEW_CODE)]
    message = "A skew of 90 degrees or more is impossible; 45 is assumed."
    problems.about_rows(too_skewed, "warning", message, "skew_deg", _texts(too_skewed["skew"], "g"))

    is_unlikely = (bridges["skew"] > GREATEST_BELIEVED_SKEW) & (bridges["skew"] < RIGHT_ANGLE)
    message = (
        f"A skew over {GREATEST_BELIEVED_SKEW:g} degrees is unlikely; "
        + _texts(described["skew"][is_unlikely], ".0f")
        + " is assumed. If this is the angle between the road and its supports, give 90 less that angle."
    )
    problems.about_rows(bridges[is_unlikely], "warning", message, "skew_deg", _texts(bridges["skew"][is_unlikely], "g"))


def _texts(numbers: pd.Series, form: str) -> pd.Series:
    return numbers.map(lambda number: format(number, form)).astype("str")


def _why_unscreenable(bridges: pd.DataFrame, sites: pd.DataFrame, problems: Problems) -> pd.Series:
    """What each bridge lacks that the screening needs; blank if it lacks nothing."""
    lacks_hazard = sites["hazard_basis"].isna() if "hazard_basis" in sites else False  # A check may have read none.
    lacks = {
        "no position": bridges["latitude"].isna(),
        "no hazard at its position": bridges["latitude"].notna() & lacks_hazard,
        "no length": bridges["length"].isna(),
        "no number of spans": bridges["main_spans"].isna(),
    }
    reason = pd.Series("", index=bridges.index, dtype="str")
    for lack, applies in lacks.items():
        reason += np.where(applies, f"{lack}, ", "")
    reason = reason.str.removesuffix(", ")
    problems.about_rows(bridges[reason != ""], "error", "The bridge could not be screened: " + reason + ".")
    return reason
