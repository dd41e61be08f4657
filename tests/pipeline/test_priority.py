"""What the list is ranked by, how sure its ranks are, and which bridges get a quick estimate."""

import shutil

import pytest

import quakespan
from quakespan.pipeline.stages.assessing import effort
from tests.helpers import DETAILS, SINGLE_SPAN

NEW_AND_BUSY = {"year_built": 2015, "daily_traffic": 150_000}
SHORT_SEATS = DETAILS | {"material": "steel", "seat_length_in": 4}
UNFLAGGED = SINGLE_SPAN | {"material": "prestressed", "design": "multiple_box", "year_built": 1995}


def by_number(results):
    return results.bridges.set_index("structure_number").sort_index()


@pytest.mark.slow
def test_a_busy_new_bridge_has_the_greatest_loss_and_nothing_to_gain(project):
    project.inventory(NEW_AND_BUSY, {})
    bridges = by_number(project.run())
    assert bridges["annual_loss_usd"].idxmax() == bridges["priority_index"].idxmax() == "1"
    assert bridges.loc["1", "avoidable_loss_usd"] == 0
    assert 0 < bridges.loc["2", "avoidable_loss_usd"] < bridges.loc["2", "annual_loss_usd"]
    assert list(bridges["priority_rank"]) == [2, 1]
    assert not bridges["loss_floor"].any()
    assert "By avoidable loss, greatest first, it has rank 1 of 2" in quakespan.explain(project.out, "2")

    old = shutil.copytree(project.out, project.folder / "old")
    by_loss = by_number(project.run(settings={"priority.basis": "loss"}))
    assert list(by_loss["priority_rank"]) == [1, 2]
    assert by_loss["avoidable_loss_usd"].equals(bridges["avoidable_loss_usd"])
    comparison = quakespan.compare(old, project.out)
    assert "different bases: the old by avoidable loss, and the new by whole loss" in comparison.summary
    assert set(comparison.tables["changes"]["cause"]) == {"setting"}


def test_the_avoidable_loss_is_the_loss_less_that_of_the_same_record_built_today(project):
    """The two are drawn apart, so it takes many samples for them to agree."""
    project.inventory({}, {"year_built": 2020})
    old, new = by_number(project.run(settings={"population.samples": 400})).itertuples()
    assert old.annual_loss_usd - old.avoidable_loss_usd == pytest.approx(new.annual_loss_usd, rel=0.3)


@pytest.mark.slow
def test_recording_a_retrofit_that_cures_a_deficiency_lowers_the_rank(project):
    rival = SHORT_SEATS | {"daily_traffic": 900}
    project.inventory(SHORT_SEATS, rival)
    before = by_number(project.run()).loc["1"]
    project.inventory(SHORT_SEATS | {"has_seat_extenders": "yes"}, rival)
    after = by_number(project.run()).loc["1"]
    assert before["governing_component"] == "seat"
    assert (before["priority_rank"], after["priority_rank"]) == (1, 2)
    assert after["avoidable_loss_usd"] < before["avoidable_loss_usd"]


def test_the_safety_rank_counts_traffic_beneath_and_no_detour(project):
    project.inventory({"detour_mi": 45}, {"daily_traffic": 1100, "detour_mi": 1}, {"detour_mi": 1, "lanes_under": 2})
    bridges = by_number(project.run())
    assert bridges["complete_rate"].nunique() == 1
    assert list(bridges["safety_rank"]) == [3, 2, 1]
    assert bridges.loc["1", "priority_rank"] == 1


def test_twins_get_one_class_and_one_rate_and_either_may_be_first(project):
    project.inventory({}, {"latitude": 38.5002})
    twins = by_number(project.run(settings={"survey.top": 1}))
    assert len(twins[["screening_class", "p_red", "closure_rate", "avoidable_loss_usd"]].drop_duplicates()) == 1
    assert twins[["rank_p10", "rank_p90"]].to_numpy().tolist() == [[1, 2], [1, 2]]
    assert list(twins["p_top"]) == pytest.approx([0.5, 0.5], abs=0.07)


def test_a_bridge_with_no_model_has_no_band_and_is_not_taken_to_be_as_good_as_new(project):
    project.inventory({"material": "timber"}, {"design": "culvert"})
    bridges = by_number(project.run())
    assert bridges[["rank_p10", "rank_p90", "p_top"]].isna().all(axis=None)
    assert list(bridges["avoidable_loss_usd"]) == [bridges.loc["1", "annual_loss_usd"], 0]
    assert "How far that rank could move cannot be said" in quakespan.explain(project.out, "1")


@pytest.mark.slow
def test_an_unflagged_bridge_has_a_quick_estimate_unless_it_could_rank_high(project, monkeypatch):
    monkeypatch.setattr(effort, "FEWEST_IN_HEAD", 2)
    quiet = UNFLAGGED | {"daily_traffic": 10, "length_ft": 81}
    costly = UNFLAGGED | {"daily_traffic": 300_000, "detour_mi": 50}
    project.inventory({}, {"skew_deg": 10}, {"skew_deg": 20}, quiet, costly)
    results = project.run()
    bridges = by_number(results)
    assert list(bridges["flagged"]) == [True, True, True, False, False]
    assert list(bridges["fragility_source"].str.contains("quick estimate from 10 samples")) == [0, 0, 0, 1, 0]
    assert "1 of those is not flagged" in results.summary

    in_full = by_number(project.run(settings={"assessment.scope": "all"}))
    assert not in_full["fragility_source"].str.contains("quick").any()
    assert in_full["closure_rate"].drop("4").equals(bridges["closure_rate"].drop("4"))
    assert bridges.loc["4", "slight_rate"] == pytest.approx(in_full.loc["4", "slight_rate"], rel=0.5)
