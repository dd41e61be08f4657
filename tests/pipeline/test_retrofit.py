"""Retrofit programs on made-up studies."""

import shutil

import numpy as np
import pytest

import quakespan
from quakespan.api import program as api
from quakespan.connectors.tables.unit_costs import parse_budget
from tests.helpers import DETAILS, ROCKERS, Project
from tests.pipeline.test_roads import ON_I9, roads

ON_ROCKERS = DETAILS | ROCKERS | {"seat_length_in": 12, "site_class": "E", "owner": "01", "district": "6"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """Bridges 1 and 2 share a link of an emergency route; 3 is unsurveyed and off the roads; 4 is of timber."""
    project = Project(tmp_path_factory.mktemp("retrofit"))
    off_the_roads = {"latitude": 38.9, "site_class": "E", "owner": "02", "district": "5"}
    roads(project, ON_ROCKERS | ON_I9, ON_ROCKERS | ON_I9, off_the_roads, off_the_roads | {"material": "timber"})
    project.run(settings={"network.emergency_routes": "I-9"})
    quakespan.retrofit(project.out, "1M")
    return project.out


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "results")


def program(folder, budget="20M", **options):
    return quakespan.retrofit(folder, budget, **options).tables["program"].set_index("structure_number")


@pytest.mark.slow
def test_an_option_is_what_a_run_gives_once_the_retrofit_is_recorded(project):
    project.inventory(ON_ROCKERS)
    before = project.run().bridges.iloc[0]
    option = quakespan.retrofit(project.out, "1M").tables["program_options"].set_index("measure").loc["new_bearings"]
    project.inventory(ON_ROCKERS | {"has_new_bearings": "yes"})
    after = project.run(settings={"assessment.scope": "all"}).bridges.iloc[0]
    assert not (project.out / "program.csv").exists()
    assert list(option[["closure_rate_before", "closure_rate_after"]]) == pytest.approx(
        [before["closure_rate"], after["closure_rate"]], rel=1e-3
    )
    assert after["closure_rate"] < before["closure_rate"]
    assert after["moderate_rate"] < 0.7 * before["moderate_rate"]  # a toppled rocker is moderate damage
    # Five beams on four supports at $6,000 and $40,000 to set up; 20 years are left, at 3 %.
    saved = (before["annual_loss_usd"] - after["annual_loss_usd"]) * 14.877
    assert list(option[["cost_usd", "benefit_usd"]]) == pytest.approx([160_000, saved], rel=2e-3)
    assert "new_bearings" not in set(quakespan.retrofit(project.out, "9M").tables["program_options"]["measure"])


@pytest.mark.slow
def test_notes_say_what_to_confirm_and_what_does_not_pay(folder):
    options = quakespan.retrofit(folder, "1M").tables["program_options"].set_index(["structure_number", "measure"])
    assert options.loc[("1", "new_bearings"), "note"] == "costs more than it saves"
    assert "confirm first: bearing_type" in options.loc[("3", "new_bearings"), "note"]
    assert "4" not in options.index


def test_the_program_keeps_to_its_budget_and_counts_a_links_traffic_once(folder):
    results = [quakespan.retrofit(folder, budget) for budget in (200_000, "0.5M", "20,000,000")]
    spent = np.array([result.tables["program"]["cost_usd"].sum() for result in results])
    gained = np.array([result.tables["program"]["benefit_usd"].sum() for result in results])
    assert (spent <= [2e5, 5e5, 2e7]).all()
    assert (np.diff(gained) > 0).all()

    tables = results[-1].tables
    assert tables["program_curve"]["benefit"].iloc[-1] == pytest.approx(gained[-1], rel=1e-3)
    chosen = tables["program"].merge(
        tables["program_options"], on=["structure_number", "measure"], suffixes=("_together", "_alone")
    )
    together = chosen.set_index("structure_number")["benefit_usd_together"]
    alone = chosen.set_index("structure_number")["benefit_usd_alone"]
    assert together[["1", "2"]].sum() < 0.99 * alone[["1", "2"]].sum()
    assert together["3"] == pytest.approx(alone["3"], abs=1)

    corridor = tables["program_corridors"].iloc[0]
    assert corridor["retrofits"] == 2
    assert corridor["p_closed_shared_after"] < corridor["p_closed_shared_before"] / 2


@pytest.mark.slow
def test_a_program_has_a_log_until_the_next_run_removes_both(project):
    project.inventory(ON_ROCKERS)
    project.run()
    quakespan.retrofit(project.out, "1M")
    assert "options for 1 bridges" in (project.out / "retrofit.log").read_text("utf-8")
    quakespan.retrofit(project.out, "2M")
    log = (project.out / "retrofit.log").read_text("utf-8")
    assert "Budget: $2000000" in log
    assert "options from retrofit.parquet" in log
    project.run()
    assert not (project.out / "retrofit.log").exists()


@pytest.mark.slow
def test_one_long_detour_on_a_link_does_not_stand_for_all_its_bridges(project):
    """The two are alike, so 30 and 50 miles are worth 40 and 40, but for their samples."""

    def benefit(*miles):
        roads(project, *(ON_ROCKERS | ON_I9 | {"detour_mi": detour} for detour in miles))
        project.run(settings={"reports": [], "survey.plan": False})
        return program(project.out, "50M")["benefit_usd"].sum()

    assert benefit(30, 50) == pytest.approx(benefit(40, 40), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "numbers"),
    [
        ({"objective": "corridors"}, "12"),
        ({"objective": "corridors", "include": "3"}, "123"),
        ({"exclude": ["001"]}, "23"),
        ({"owners": "2"}, "3"),
        ({"districts": ["06"], "exclude": "2"}, "1"),
    ],
)
def test_only_the_bridges_within_the_limits_are_in_the_program(folder, options, numbers):
    assert "".join(sorted(program(folder, **options).index)) == numbers


def test_an_included_bridge_gets_the_measure_that_is_named(folder):
    assert program(folder, "3.432M", include="1=replacement")["measure"].to_dict() == {"1": "replacement"}


def test_the_agencys_costs_replace_the_placeholders_without_assessing_again(folder, monkeypatch):
    monkeypatch.delattr(api, "assess_options")
    (folder / "unit_costs.csv").write_text('Item,USD\nmobilisation,0\nNew bearings,"$1,000"')
    results = quakespan.retrofit(folder, "20k")
    assert results.tables["program"][["measure", "cost_usd"]].to_numpy().tolist() == [["new_bearings", 20_000]]
    assert "PLACEHOLDER" not in results.summary
    (folder / "unit_costs.csv").write_text("item,usd\nnew_bearing,5")
    with pytest.raises(quakespan.InputError, match="line 2: give a cost"):
        quakespan.retrofit(folder, "20k")


@pytest.mark.parametrize("text", ["50M", "50,000,000", "$50 million", "5e7", "0.05B", "50000k", 5e7])
def test_budgets_are_read_as_people_write_them(text):
    assert parse_budget(text) == pytest.approx(5e7)


@pytest.mark.parametrize(
    ("budget", "options", "cause"),
    [
        ("-5M", {}, "above zero"),
        ("lots", {}, "no sum of dollars"),
        ("nan", {}, "no sum of dollars"),
        ("1,5M", {}, "no sum of dollars"),
        ("500", {}, r"buys no measure that helps. The cheapest costs \$58,000"),
        ("1k", {"include": "1"}, "must be included cost at least"),
        ("1M", {"include": "4"}, "no measures to choose from.*fragility_source is hazus"),
        ("1M", {"include": "1=paint"}, "its measures are"),
        ("1M", {"include": "1", "exclude": "1"}, "also excluded"),
        ("1M", {"owners": "7"}, "The inventory has: County highway agency"),
        ("1M", {"exclude": ["1", "2", "3"]}, "No measure helps"),
        ("1M", {"objective": "fame"}, "loss or corridors"),
    ],
)
def test_a_program_that_cannot_be_made_says_why(folder, budget, options, cause):
    before = (folder / "program.csv").read_bytes()
    with pytest.raises(quakespan.InputError, match=cause):
        quakespan.retrofit(folder, budget, **options)
    assert (folder / "program.csv").read_bytes() == before
