"""The assess stage, and users' own motions."""

import shutil

import numpy as np
import pytest

import quakespan
from quakespan.analysis.hazard.motions.stochastic import simulate_suite
from quakespan.analysis.hazard.motions.suite import PERIODS, spectra_of
from quakespan.analysis.methods.nettis import assessment, diagnosis
from quakespan.analysis.methods.nettis.models import build_models
from quakespan.analysis.population.bridges import Bridges
from quakespan.connectors.motions import read_motions
from quakespan.schemas.units import FOOT
from tests.helpers import DETAILS, ROCKERS, SHARED, SINGLE_SPAN, needs_shared

HEADER = "MADE UP\nNo real earthquake, 90\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= {}, DT= .0100 SEC\n"
# Every value is within its range, but a column 6 inches deep cannot carry this deck. Its depth was meant in feet.
LARGE_DECK = {"max_span_ft": 250, "length_ft": 700, "deck_width_ft": 100}
CRUSHED_PIER = LARGE_DECK | {"substructure_type": "single_column", "column_shape": "rectangular", "element_depth_in": 6}
TWELVE_VALUES = HEADER.format(12) + " .1E-01-.2E-01 .3\n" * 4


def by_number(results):
    return results.bridges.set_index("structure_number")


@pytest.mark.slow
def test_each_bridge_says_whose_curves_it_has_and_why(project):
    new_span = SINGLE_SPAN | {"material": "prestressed", "year_built": 2010}
    seven_spans = DETAILS | {"main_spans": 7, "length_ft": 520}
    others = {"design": "deck_arch"}, {"design": "culvert"}, seven_spans
    project.inventory({"skew_deg": 30}, {"material": "steel"}, new_span, *others)
    assert list(by_number(project.run()).sort_index()["fragility_source"]) == [
        "dba (beam on springs; corrected for skew)",
        "dba (individual piers: the deck has joints)",
        "dba (single span on its bearings)",
        "dba (beam on springs; or its class curve where that is weaker)",
        "hazus (culvert: closes nothing)",
        "dba (beam on springs, modal)",
    ]
    everyone = by_number(project.run(settings={"assessment.scope": "all"}))
    assert everyone.loc["3", "fragility_source"] == "dba (single span on its bearings)"
    assert everyone.loc["5", "closure_rate"] == 0


def test_the_priority_list_and_explain_use_a_bridges_own_curves(project):
    project.inventory(DETAILS, DETAILS | ROCKERS | {"seat_length_in": 7, "joint_gap_in": 1})
    first, second = project.run().bridges.itertuples()
    assert first.structure_number == "2"
    assert first.governing_component == "seat"
    assert first.governing_direction == "longitudinal"
    assert first.hazus_closure_rate == second.hazus_closure_rate
    assert first.extensive_median_p10_g < first.extensive_median_p50_g < first.extensive_median_p90_g
    assert first.closure_rate_p10 < first.closure_rate < first.closure_rate_p90
    assert "closed at 3.0 in" in " ".join(quakespan.explain(project.out, "2").split())  # (7 − 1)/2


def test_a_study_with_nothing_flagged_runs(project):
    project.inventory({"design": "culvert"})
    assert project.run().bridges["priority_rank"].item() == 1


@pytest.mark.slow
@pytest.mark.parametrize("raises", [True, False])
def test_a_bridge_whose_analysis_fails_keeps_its_hazus_curves(project, monkeypatch, raises):
    project.inventory({}, {"deck_width_ft": 41}, {}, {})
    before = by_number(project.run())

    def build_faulty_models(bridges, settings):
        is_doomed = bridges.deck_width > 40.5 * FOOT
        if raises and is_doomed.any():
            raise np.linalg.LinAlgError("made up")
        return build_models(bridges.with_values({Bridges.deck_weight: np.nan}, where=is_doomed), settings)

    for module in (assessment, diagnosis):
        monkeypatch.setattr(module, "build_models", build_faulty_models)
    shutil.rmtree(project.out)  # Otherwise its assessment would be reused.
    results = project.run()
    after = by_number(results)
    assert after.loc["2", "fragility_source"] == "hazus (the assessment failed)"
    assert after.loc["2", "closure_rate"] == after.loc["2", "hazus_closure_rate"]
    assert list(results.problems["structure_number"]) == ["2"]
    assert after["closure_rate"].drop("2").equals(before["closure_rate"].drop("2"))

    message = results.problems["message"].item()
    log = (project.out / "run.log").read_text("utf-8")
    cause = "its models could not be built (LinAlgError: made up)" if raises else "a mass is not a positive number"
    assert cause in message
    assert "deck_width_ft = 41" in message
    assert cause in log
    assert ("in build_faulty_models" in log) == raises  # a line of the traceback


def test_a_failed_assessment_names_its_cause_and_the_recorded_value_to_blame(project):
    project.inventory(DETAILS, CRUSHED_PIER)
    results = project.run(settings={"assessment.scope": "all"})
    problem = results.problems.iloc[0]
    assert list(results.problems["structure_number"]) == ["2"]
    assert "in the longitudinal model (parallel supports), a pier has no lateral strength" in problem["message"]
    assert "element_depth_in = 6" in problem["message"]
    log = (project.out / "run.log").read_text("utf-8")
    assert "The assessment of bridge 2 failed. Cause: in the longitudinal model" in log


def test_the_one_recorded_value_to_blame_is_the_problems_field(project):
    project.inventory(CRUSHED_PIER | {"seat_length_in": 30})
    problem = project.run(settings={"assessment.scope": "all"}).problems.iloc[0]
    assert problem["field"] == "element_depth_in"
    assert problem["value"] == "6"
    assert "It gives a result without the recorded element_depth_in = 6." in problem["message"]
    assert "seat_length_in" not in problem["message"]


@pytest.mark.slow
def test_records_and_their_spectra_give_what_the_built_in_suite_gives(project):
    records = simulate_suite("central", "D", 120, 0)
    built_in = project.run().bridges["closure_rate"].item()
    (project.folder / "records").mkdir()
    for number, record in enumerate(records):
        values = 0.3 * record.acceleration  # one factor for all, so that each keeps its step of the ladder
        project.write(f"records/{number}.AT2", HEADER.format(len(values)) + "\n".join(f"{v:.6E}" for v in values))
    table = np.column_stack([PERIODS, spectra_of(records).T])
    np.savetxt(project.folder / "sa.csv", table, delimiter=",", header="period_s" + ",made up" * 120, comments="")
    from_spectra = project.run(settings={"motions.records": "sa.csv"})
    from_records = project.run(settings={"motions.records": "records"})
    assert from_spectra.bridges["closure_rate"].item() == pytest.approx(built_in, rel=1e-3)
    assert from_records.bridges["closure_rate"].item() == pytest.approx(built_in, rel=1e-3)
    assert "120 of your own" in quakespan.explain(project.out, "1")


def test_weak_records_used_as_given_bring_a_warning(project):
    rows = []
    for period in (0, 0.5, 1, 2, 4):
        accelerations = [0.01 * motion / max(period, 0.5) for motion in range(1, 21)]
        rows.append(",".join(map(str, [period, *accelerations])))
    project.write("sa.csv", "\n".join(["Period (s)" + ",m" * 20, *rows]))
    problems = project.run(settings={"motions.records": "sa.csv", "motions.scale": False}).problems
    assert "0.01 to 0.20 g" in problems["message"].item()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TWELVE_VALUES, "1 different motions are too few"),
        (TWELVE_VALUES.replace("12", "13"), "promises 13 values, but it has 12"),
        (TWELVE_VALUES.replace("ACCELERATION", "VELOCITY"), "units of g"),
        (TWELVE_VALUES.replace("OF G", "OF GAL"), "units of g"),
        (TWELVE_VALUES.replace(", 90", ", UP"), "vertical"),
        (TWELVE_VALUES.replace(" .3", " 300"), "Check its units"),
        (TWELVE_VALUES + "oops", "line 9"),
        ("", "neither a PEER AT2 record nor a table"),
        ("period_s,a\n0.1,1\n0.2,1\n0.5,1\n1,1\n2,1", "to 3 or more"),
        ("period_s,a\n0.1,1\n0.2,\n0.5,1\n1,1\n4,1", "line 3"),
        ("period_s,a\n0.1,100\n0.2,1\n0.5,1\n1,1\n4,1", "Give Sa in g"),
    ],
)
def test_motions_that_cannot_be_used_are_refused(project, text, cause):
    project.write("m.AT2", text)
    project.configure(tables='[motions]\nrecords = "m.AT2"')
    assert cause in project.refusal()


@needs_shared
def test_a_real_peer_record_is_read_whole():
    (record,) = read_motions(SHARED / "formats" / "peer_record.AT2")
    assert len(record.acceleration) == 16396
    assert record.time_step == 0.005
    assert record.acceleration[1] == 8.6365636e-08


def test_a_recorded_retrofit_that_the_model_cannot_hold_is_reported(project):
    project.inventory({"abutment_type": "integral", "has_restrainers": "yes"}, {"has_restrainers": "yes"})
    problems = project.run().problems
    assert problems[["structure_number", "field"]].to_numpy().tolist() == [["1", "has_restrainers"]]


def test_a_skew_that_is_not_believed_is_reported_with_the_one_assumed(project):
    project.inventory({"skew_deg": 75}, {"skew_deg": 87}, {"skew_deg": 92}, {"skew_deg": 99})
    _, problems = project.ingest()
    of_skew = problems[problems["field"] == "skew_deg"].sort_values("structure_number")
    assert list(of_skew["value"]) == ["87", "92"]
    assert list(of_skew["message"].str.extract(r"(\d+) is assumed")[0]) == ["51", "45"]
