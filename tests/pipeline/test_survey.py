"""The value of fields, the survey and its workbook, and priors that learn."""

import dataclasses
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.stats import lognorm

import quakespan
from quakespan.analysis.survey.spread import Spread, expected_gain, top_overlap
from quakespan.connectors import study_file
from quakespan.schemas.fields import registry
from quakespan.schemas.priors import Priors, built_in_priors
from quakespan.schemas.traits import specs
from tests.helpers import DETAILS, SINGLE_SPAN, WALL

PLAN = {"survey.plan": True}
VALUES = ["bridges_settled", "wrong_avoided", "unsafe_avoided", "risk_narrowed", "fhwa_narrowed", "top_gained", "gain"]
# An old steel span of 80 ft is yellow on rockers and otherwise green, so its bearings alone decide.
SPAN = SINGLE_SPAN | {"site_class": "B"}


def fields(project, **settings):
    return project.run(settings=PLAN | settings).tables["fields"].set_index("field")


def test_the_one_field_that_decides_settles_every_bridge_and_comes_first(project):
    project.inventory(*[SPAN] * 30)
    table = fields(project)
    assert table.index[0] == "bearing_type"
    assert table["bridges_missing"].iloc[0] == 30
    assert table["bridges_settled"].iloc[0] == 30
    # The likeliest class is yellow, which is wrong for those without rockers: 1 − 0.96 × 0.7 of them.
    assert table["wrong_avoided"].iloc[0] == pytest.approx(30 * 0.328, abs=2)
    assert (table.loc["pier_height_ft", ["bridges_missing", *VALUES]] == 0).all()


@pytest.mark.slow
def test_a_fully_recorded_field_has_no_value(project):
    recorded = {"bearing_type": "rocker", "pier_height_ft": 20}
    project.inventory(*(recorded | {"year_built": year} for year in range(1955, 1967)))
    table = fields(project)
    assert (table.loc[["bearing_type", "pier_height_ft"], ["bridges_missing", *VALUES]] == 0).all(axis=None)
    assert table.loc["substructure_type", "risk_narrowed"] > 0


@pytest.mark.slow
def test_a_field_that_no_analysis_reads_has_no_value(project, monkeypatch):
    """It is drawn, and even follows the piers' height, which does matter."""
    paint = dataclasses.replace(registry()["beams"], name="paint_coats", aliases=())
    priors = built_in_priors().model_dump(exclude_defaults=True)
    priors["paint_coats"] = {"rule": [{"value": 1, "times": "pier_height_ft", "source": "made up"}]}
    for known in (specs(), registry()):
        monkeypatch.setitem(known, "paint_coats", paint)
    monkeypatch.setattr(study_file, "built_in_priors", lambda _: Priors.model_validate(priors))
    project.inventory(*[{}] * 12)
    row = fields(project).loc["paint_coats"]
    assert row["bridges_missing"] == 12
    assert (row[VALUES] == 0).all()


@pytest.mark.slow
def test_the_order_follows_the_bridges_and_effort_is_a_setting(project):
    slab = {"material": "concrete_continuous", "design": "slab", "max_span_ft": 35, "length_ft": 90, "site_class": "E"}
    project.inventory(*[slab] * 20)
    usual = fields(project)
    dear = fields(project, **{"survey.effort": {"substructure_type": 10}})
    assert usual.index[0] == "substructure_type"
    assert usual["settled_so_far"].iloc[-1] == 20
    assert dear["gain_for_effort"].iloc[0] == pytest.approx(usual["gain_for_effort"].iloc[0] / 10, rel=1e-3)


def test_a_study_with_nothing_in_doubt_has_an_empty_survey(project):
    project.inventory({"design": "culvert", "liquefaction": "low"})
    results = project.run(settings=PLAN)
    assert results.tables["survey"].empty
    assert (results.tables["fields"][VALUES] == 0).all(axis=None)


def test_a_regression_removes_what_its_fields_explain():
    a, b, junk, noise = np.random.default_rng(0).normal(size=(4, 2000, 50, 1))
    whole = Spread.of((3**0.5 * a + b + noise)[..., 0])
    assert whole.knowing(a).share_removed(whole) == pytest.approx(0.6, abs=0.01)
    assert whole.knowing(a).knowing(np.concatenate([a, b], -1)).share_removed(whole) == pytest.approx(0.8, abs=0.01)
    assert whole.knowing(junk).share_removed(whole) == 0


@pytest.mark.parametrize("mean", [60.0, 150.0])
def test_a_visits_gain_is_the_expected_regret(mean):
    loss = lognorm(0.7, scale=mean * np.exp(-0.49 / 2))
    wrong_side = {"lb": 100} if mean < 100 else {"ub": 100}
    expected = [loss.expect(lambda x: abs(x - 100), **wrong_side), loss.expect(lambda _: 1, **wrong_side)]
    assert np.ravel(expected_gain(np.array([mean]), np.array([0.49]), 100)) == pytest.approx(expected, rel=1e-5)


def test_a_list_that_knows_nothing_is_right_by_chance_and_one_that_knows_all_is_right():
    mean = 1 + 1e-9 * np.arange(100)
    ones = np.ones(100)
    normals = np.random.default_rng(0).normal(size=(2, 2000, 100))
    assert top_overlap(mean, ones, 0 * ones, 20, normals) == pytest.approx(4, abs=0.15)
    assert top_overlap(mean, ones, ones, 20, normals) == 20


@pytest.mark.slow
def test_the_filled_workbook_goes_back_in_and_is_never_replaced(demo, tmp_path):
    shutil.copytree(demo.folder, tmp_path, dirs_exist_ok=True)
    book = openpyxl.load_workbook(tmp_path / "survey.xlsx")
    sheet = book["Survey"]
    first = demo.tables["survey"].iloc[0]
    columns = {cell.value: cell.column for cell in sheet[1]}
    assert sheet["A2"].value == first["structure_number"]
    assert sheet["A2"].data_type == "s"  # text, so that its leading zeros stay
    assert set(first["fields"].split(";")) <= set(columns)
    drop_down_lists = [rule.formula1 for rule in sheet.data_validations.dataValidation]
    assert '"monolithic,elastomeric,steel_plate,rocker"' in drop_down_lists
    for name, value in {"bearing_type": "steel_plate", "pier_height_ft": 23.5, "# notes": "wasps"}.items():
        sheet.cell(2, columns[name], value)
    book.save(tmp_path / "survey.xlsx")
    filled = (tmp_path / "survey.xlsx").read_bytes()

    results = quakespan.run(tmp_path / "inputs" / "study.toml", tmp_path, settings={"details": "../survey.xlsx"})
    assert not results.problems["file"].str.contains("survey").any()
    assert "pier_height_ft recorded 23.5" in " ".join(quakespan.explain(tmp_path, first["structure_number"]).split())
    assert (tmp_path / "survey.xlsx").read_bytes() == filled
    assert "survey-2.xlsx" in results.summary
    assert (tmp_path / "survey-2.xlsx").exists()


def test_the_dictionary_has_every_field_with_its_codes_and_items(demo):
    dictionary = pd.read_csv(demo.folder / "dictionary.csv", dtype=str).set_index("name")
    assert len(dictionary) == len(registry())
    abutment_type = dictionary.loc["abutment_type", ["type", "codes", "snbi_item"]]
    assert list(abutment_type) == ["code", "integral, semi_integral, seat", "B.SB.04"]
    assert list(dictionary.loc["length_ft", ["unit", "nbi_item"]]) == ["ft", "49"]


def learnt(results, field):
    priors = results.tables["priors"]
    return priors[(priors["field"] == field) & priors["source"].str.contains("your records")]


def test_records_move_the_priors_of_their_own_kind_and_era_with_shrinkage(project):
    """Over water, walls are 40 % and 21 ft high; with 20 records against a weight of 20, each moves half-way."""
    others = [{}, {"year_built": 2000}, {"service_under": "highway"}]
    project.inventory(*others, *[{"substructure_type": "wall", "pier_height_ft": 42}] * 20)
    results = project.run(until="screen")
    assert learnt(results, "substructure_type")["drawn_as"].item().startswith("wall 70%, hammerhead 19%")
    assert learnt(results, "pier_height_ft")["drawn_as"].item().startswith(f"median {21 * 2**0.5:.3g}")
    assert "no random sample" in results.summary
    for number, share in (("1", "wall 70%"), ("2", "wall 40%"), ("3", "wall 14%")):
        assert share in quakespan.explain(project.out, number)
    assert learnt(project.run(until="screen", settings={"population.learn": False}), "pier_height_ft").empty


def test_every_kind_of_record_leaves_priors_that_can_be_stored_and_drawn(project):
    unusual_wall = DETAILS | WALL | {"joint_gap_in": 3, "pad_length_in": 60, "bar_diameter_in": 0.4}
    project.inventory({}, *[DETAILS] * 5, *[unusual_wall] * 5)
    results = project.run()
    assert results.bridges["closure_rate"].notna().all()
    assert len(learnt(results, "bar_diameter_in")) == 1


@pytest.mark.slow
def test_visits_are_valued_on_the_basis_that_ranks(project):
    """The old twins vie for first place, unless it goes to the whole loss of a busy new bridge."""
    project.inventory({"year_built": 2015, "daily_traffic": 300_000, "detour_mi": 50}, {}, {})
    chances = {}
    for basis in ("avoidable", "loss"):
        visits = project.run(settings=PLAN | {"priority.basis": basis}).tables["survey"]
        chances[basis] = visits.loc[visits["structure_number"] != "1", "p_changes"].sum()
    assert chances["avoidable"] > 0.2
    assert chances["loss"] < 0.02
