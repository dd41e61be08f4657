"""Simulated surveys. An old steel span of 80 ft is yellow on rockers and otherwise green, so its bearings decide."""

from types import SimpleNamespace

import numpy as np
import pytest

from quakespan.analysis.hazard.spectrum import Spectrum
from quakespan.analysis.methods.indiana.filters import CLASSES, GREEN
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.survey.trials import (
    Shaking,
    Trials,
    as_recorded,
    fields_read,
    fields_that_bear_on,
    mistakes,
    one_truth,
)
from quakespan.schemas.priors import Priors, built_in_priors
from quakespan.schemas.settings import PopulationSettings, ScreeningSettings
from tests.helpers import RECORD, SINGLE_SPAN, bridge, described

YELLOW = CLASSES.index("yellow")
COUNT = 40


@pytest.fixture(scope="module")
def trials():
    study = SimpleNamespace(population=PopulationSettings(), screening=ScreeningSettings())
    records = Bridges.from_table(described(*[RECORD | SINGLE_SPAN] * COUNT)[0])
    keys = np.arange(COUNT).astype(str)
    priors = built_in_priors()
    sd1 = np.full((COUNT, 1), 0.08)
    spectrum = Spectrum(pga=1.25 * sd1, sds=2.5 * sd1, sd1=sd1)
    truth = one_truth(records, keys, priors, study)
    shaking = Shaking(spectrum, sd1)
    return Trials(
        study=study, priors=priors, records=records, truth=truth, keys=keys, shaking=shaking, true_shaking=shaking
    )


def test_the_fields_read_include_those_of_a_part_or_a_changed_copy():
    def analysis(bridges):
        return bridges.take([0]).skew + bridges.with_values({Bridges.length: 1.0}).material.is_("steel")

    assert fields_read(analysis, bridge()) == {"skew", "length", "material"}


def test_a_truth_is_one_bridge_that_agrees_with_its_record(trials):
    assert trials.truth.shape == (COUNT, 1)
    assert np.array_equal(trials.truth.length, trials.records.length)
    assert 0 < trials.truth.bearing_type.is_("rocker").sum() < COUNT


def test_a_survey_records_a_rockers_radius_only_where_there_are_rockers(trials):
    radius = as_recorded(trials.truth, trials.priors, "rocker_radius")
    assert np.array_equal(np.isfinite(radius), trials.truth.bearing_type.is_("rocker"))


def test_revealing_the_deciding_field_gives_every_bridge_its_true_class(trials):
    shares = trials.shares(["bearing_type"])
    on_rockers = trials.truth.bearing_type.is_("rocker")[:, 0]
    assert np.array_equal(shares[:, YELLOW], on_rockers)
    assert np.array_equal(shares[:, GREEN], ~on_rockers)


def test_revealing_a_field_that_decides_nothing_changes_nothing(trials):
    before = trials.shares([])
    assert before[:, YELLOW].mean() == pytest.approx(0.96 * 0.7, abs=0.01)  # seat abutments, and then rockers
    assert np.array_equal(trials.shares(["fill_height"]), before)


def test_a_bridge_is_settled_once_80_percent_of_its_population_agrees(trials):
    assert list(trials.is_settled(np.array([[0.2, 0.8], [0.22, 0.78]]))) == [True, False]


def test_narrowed_trials_draw_fewer_fields_and_give_the_same_classes(trials):
    narrowed, relevant = trials.narrowed()
    assert "bearing_type" in relevant
    assert "fill_height_ft" not in narrowed.priors.root
    part = narrowed.take(slice(5, 15))
    assert len(part) == 10
    assert np.array_equal(part.shares([]), trials.shares([])[5:15])


def test_an_earlier_field_brings_in_its_own_conditions_and_a_later_one_does_not():
    def prior(**rule):
        return {"rule": [{"value": 10, "source": "made up"} | rule]}

    priors = {
        "beams": prior(when={"skew_deg": {"min": 0}}),
        "pier_height_ft": prior(times="beams", when={"fill_height_ft": {"min": 0}}),
        "fill_height_ft": prior(times="length_ft"),
    }
    relevant = fields_that_bear_on({"pier_height"}, Priors.model_validate(priors))
    assert relevant == {"pier_height", "beams", "skew", "fill_height"}


def test_a_wrong_class_is_unsafe_only_if_it_is_green():
    shares = np.eye(len(CLASSES))[[GREEN, GREEN, YELLOW]]
    is_wrong, is_unsafe = mistakes(shares, true_class=np.array([GREEN, YELLOW, GREEN]))
    assert list(is_wrong) == [False, True, True]
    assert list(is_unsafe) == [False, True, False]


@pytest.mark.parametrize("name", ["rocker_radius", "bearing_type", "pier_height"])
def test_a_field_changes_only_the_trials_that_it_informs(trials, name):
    others = np.setdiff1d(np.arange(COUNT), trials.rows_informed_by(name))
    uninformed = {"rocker_radius": (~trials.truth.bearing_type.is_("rocker")).sum(), "bearing_type": 0}
    assert len(others) == uninformed.get(name, COUNT)  # A single span has no pier.
    assert np.array_equal(trials.shares([name])[others], trials.shares([])[others])


def test_a_field_can_be_revealed_for_some_trials_alone(trials):
    is_surveyed = (np.arange(COUNT) % 3 == 0)[:, None]
    shares = trials.revealing("bearing_type", where=is_surveyed).shares([])
    assert np.array_equal(shares, np.where(is_surveyed, trials.shares(["bearing_type"]), trials.shares([])))
