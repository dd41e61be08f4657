"""Hardening corridors to a target, on made-up studies."""

import itertools
import shutil

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import quakespan
from quakespan.api.results import open_store
from quakespan.cli import app
from quakespan.connectors.tables.chances import parse_target
from quakespan.network.closure import at_return_period
from quakespan.pipeline.retrofit.corridor_names import named_corridors
from quakespan.pipeline.retrofit.options import CACHE_NAME, kept_options
from quakespan.pipeline.retrofit.problem import Problem
from quakespan.pipeline.stages.assessing import effort
from quakespan.pipeline.subjects import Subjects
from quakespan.report.retrofit.costs import unit_costs
from tests.helpers import REFERENCE, SINGLE_SPAN, Project, contents
from tests.pipeline.test_retrofit import ON_ROCKERS
from tests.pipeline.test_roads import COUNTY, ON_I9, ON_SR9, TIMBER, roads

ON_US7 = {"route_prefix": 2, "route_number": 7, "facility_carried": "US 7", "latitude": 38.6, "longitude": -87.1}
NO_RESULT = {"length_ft": None}
BRIDGES = [
    ON_ROCKERS | ON_I9 | {"facility_carried": "I-9 EB"},
    ON_ROCKERS | ON_I9 | {"facility_carried": "I-9 WB", "latitude": 38.5002, "seat_length_in": 10},
    ON_ROCKERS | COUNTY | {"service_under": "highway", "feature_crossed": "I-9", "longitude": -87.15, "owner": "02"},
    ON_ROCKERS | ON_I9 | {"longitude": -86.9, "seat_length_in": 20, "beams": 7},
    ON_I9 | {"design": "culvert", "longitude": -86.85},
    ON_SR9 | TIMBER | {"site_class": "E"},
    ON_SR9 | NO_RESULT | {"latitude": 38.35},
    ON_US7 | NO_RESULT,
]
I9 = "I-9, between its junctions with US 7"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """I-9 has twins 1 and 2, overpass 3, bridge 4 and a culvert. SR 9 has timber 6, and 7 with no result, like 8."""
    folders = {}
    for twins in ("series", "either"):
        project = Project(tmp_path_factory.mktemp(twins))
        roads(project, *BRIDGES, more='[[corridors]]\nname = "Hospital run"\nthrough = ["Hospital", "South"]')
        project.run(settings={"network.twins": twins, "population.samples": 20})
        quakespan.retrofit(project.out, "1M")
        folders[twins] = project.out
    return folders


@pytest.fixture
def folder(runs, tmp_path):
    return shutil.copytree(runs["series"], tmp_path / "results")


def harden(folder, corridor="I-9", target=1e-9, **options):
    """The corridor's row, its program's measures, its obstacles, and the summary."""
    results = quakespan.retrofit(folder, corridors=corridor, target=target, **options)
    measures = results.tables["lifeline_program"].set_index("structure_number")["measure"].to_dict()
    obstacles = results.tables["lifeline_obstacles"].set_index("structure_number")["obstacle"].to_dict()
    return results.tables["lifelines"].iloc[0], measures, obstacles, results.summary


def every_program_on_i9(folder, twins):
    """The cost and the chance of closure of each, from the first, which is to do nothing."""
    with open_store(folder) as store:
        problem = Problem(store, Subjects.load(store), kept_options(store, folder / CACHE_NAME), unit_costs(None))
        chances = at_return_period(problem.exceedance.astype(float), 1000)
        costs = np.concatenate([np.zeros(len(problem.subjects)), problem.costs])
        numbers = problem.subjects.table["structure_number"].to_numpy()[problem.owner]
    cases = np.array(list(itertools.product(*(np.flatnonzero(numbers == number) for number in "1234"))))
    east, west, _, single = chances[cases, 2].T
    overpass_falls = chances[cases[:, 2], 3]
    twins_open = (1 - east) * (1 - west) if twins == "series" else 1 - east * west
    return costs[cases].sum(axis=1), 1 - twins_open * (1 - overpass_falls) * (1 - single)


@pytest.mark.slow
@pytest.mark.parametrize("twins", ["series", "either"])
def test_the_program_equals_brute_force(runs, twins, tmp_path):
    folder = shutil.copytree(runs[twins], tmp_path / "results")
    cost, chance = every_program_on_i9(folder, twins)
    assert len(cost) > 1000
    for target in np.geomspace(1.001 * chance.min(), 0.99 * chance[0], 5):
        row, *_ = harden(folder, target=target)
        assert row["outcome"] == "met"
        assert row["cost_usd"] == cost[chance <= target].min()
        assert row["p_closed_design_after"] == pytest.approx(chance[cost <= row["cost_usd"]].min(), rel=1e-4)

    row, *_ = harden(folder, target=0.99 * chance.min())
    assert row["outcome"] == "out of reach"
    assert row["p_closed_design_before"] == pytest.approx(chance[0], rel=1e-4)
    assert row["p_closed_design_least"] == pytest.approx(chance.min(), rel=1e-4)
    assert row["p_closed_design_after"] == pytest.approx(chance.min(), rel=0.011)

    target = 1.5 * chance.min()
    row, *_ = harden(folder, target=target, budget="300k")
    assert list(row[["outcome", "cost_to_target_usd"]]) == ["over budget", cost[chance <= target].min()]
    assert row["cost_usd"] <= 300_000
    assert row["p_closed_design_after"] == pytest.approx(chance[cost <= 300_000].min(), rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("run", ["series", "either", "format 1"])
def test_corridors_start_from_their_rows_of_corridors_csv(runs, run, tmp_path):
    if run in runs:
        shutil.copytree(runs[run], tmp_path / "results")
    else:
        shutil.unpack_archive(REFERENCE / "store-format-1.zip", tmp_path)
    corridors = pd.read_csv(tmp_path / "results" / "corridors.csv").head(4)
    table = quakespan.retrofit(tmp_path / "results", corridors=corridors["corridor"], target=1e-4).tables["lifelines"]
    assert table["retrofits"].sum() > 0
    table = table.rename(columns=lambda name: name.removesuffix("_before"))
    for name in ("p_closed_design", "p_closed_shared", "length_mi", "daily_traffic", "bridges", "bridges_unknown"):
        np.testing.assert_allclose(table[name].astype(float), corridors[name], rtol=1e-9, err_msg=name)


def test_a_bridge_with_no_result_keeps_a_corridor_from_meeting_its_target(folder):
    row, _, obstacles, summary = harden(folder, "SR 9", "90%")
    assert list(row[["outcome", "cost_usd", "bridges_unknown"]]) == ["unproven", 0, 1]
    assert obstacles == {"7": "no result", "6": "no measure"}
    assert "NOT SHOWN to meet the target" in summary
    assert "No result for 7" in summary

    row, _, _, summary = harden(folder, "US 7", "90%")
    assert row["outcome"] == "unproven"
    assert row.filter(regex="^p_|^closures").isna().all()
    assert "none of its bridges has a result" in summary
    assert harden(folder, "I-9", "90%")[0]["outcome"] == "already met"


@pytest.mark.slow
def test_limits_are_kept_and_named_among_the_obstacles(folder):
    free, *_ = harden(folder)
    row, measures, obstacles, summary = harden(folder, exclude="1", owners="1")
    assert set(measures) == {"2", "4"}
    assert obstacles == {"1": "excluded", "3": "excluded", "2": "best measure", "4": "best measure"}
    assert row["p_closed_design_least"] > free["p_closed_design_least"]
    assert "without your limits" in summary
    assert harden(folder, target="90%", include="3=replacement")[1] == {"3": "replacement"}


def test_a_budget_alone_is_spent_at_the_agencys_costs(folder):
    (folder / "ours.csv").write_text("item,usd\nmobilisation,0\nseat_extenders,1")
    row, measures, _, summary = harden(folder, target=None, budget=2000, costs=folder / "ours.csv")
    assert list(row[["outcome", "cost_usd"]]) == ["no target", 2000]
    assert list(measures.values()) == ["seat_extenders"] * 2
    assert "The unit costs are yours" in summary


@pytest.mark.slow
def test_only_its_own_bridges_are_assessed_and_a_budgets_files_are_left_alone(folder):
    from_cache = harden(folder, "Hospital run")
    (folder / CACHE_NAME).unlink()
    before = {name: data for name, data in contents(folder).items() if "lifeline" not in name and "-corr" not in name}
    assessed = harden(folder, "Hospital run")
    assert assessed[1:] == from_cache[1:]
    assert "options for 3 bridges" in (folder / "retrofit-corridor.log").read_text("utf-8")
    harden(folder, "I-9")
    assert "options for 1 bridges" in (folder / "retrofit-corridor.log").read_text("utf-8")
    assert before.items() <= contents(folder).items()
    assert not (folder / CACHE_NAME).exists()

    lifelines = contents(folder, "lifeline*")
    quakespan.retrofit(folder, "1M")
    assert contents(folder, "lifeline*") == lifelines


@pytest.mark.slow
def test_a_new_run_removes_the_files(project):
    roads(project, ON_I9 | TIMBER)
    project.run()
    assert harden(project.out)[2] == {"1": "no measure"}
    project.run()
    assert not [*project.out.glob("lifeline*"), *project.out.glob("retrofit*")]


@pytest.mark.slow
def test_a_measure_changes_a_quick_estimate_in_the_ratio_in_which_it_changes_a_full_one(project, monkeypatch):
    monkeypatch.setattr(effort, "FEWEST_IN_HEAD", 1)
    busy = ON_ROCKERS | ON_SR9 | {"daily_traffic": 90_000}
    roads(project, ON_I9 | SINGLE_SPAN | {"site_class": "E", "bearing_type": "elastomeric"}, busy, busy)
    rows = []
    for settings in ({}, {"assessment.scope": "all"}):
        project.run(settings=settings)
        results = quakespan.retrofit(project.out, corridors="I-9", target="50%", include="1=replacement")
        rows.append(results.tables["lifeline_program"].iloc[0])
    quick, full = rows
    assert ["quick estimate" in row["fragility_source"] for row in rows] == [True, False]
    assert quick["p_before"] != pytest.approx(full["p_before"], rel=0.01, abs=0)
    assert quick["p_after"] / quick["p_before"] == pytest.approx(full["p_after"] / full["p_before"], rel=1e-3)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        *((spelling, "I-9") for spelling in ["i9", "I 009", "Interstate 9", " I–9 "]),
        *((spelling, "US 7") for spelling in ["U.S. Highway 7", "us7", "7", "Route 7"]),
        *((spelling, "SR 9") for spelling in ["State Road 9", "IN-9"]),
        ("HOSPITAL_RUN", "Hospital run"),
        ("interstate 9 between its junctions with u.s. 7", I9),
        ("SR 9, I-9 to south end", "SR 9, south end to I-9"),
    ],
)
def test_names_are_read_as_people_write_them(runs, spelling, name):
    with open_store(runs["series"]) as store:
        assert list(named_corridors(store, [spelling, name])) == [name]


@pytest.mark.parametrize("text", ["0.05", ".05", "5%", " 5 % ", "5 percent", "0,05", "5,0%", "5e-2", 0.05])
def test_targets_are_read_as_people_write_them(text):
    assert parse_target(text) == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"target": 5}, "write 5% or 0.05"),
        ({"target": "1"}, "write 1% or 0.01"),
        *(({"target": text}, "above 0 and below 100%") for text in [0, "-5%", "100%", "250"]),
        *(({"target": text}, "no chance") for text in ["low", "", "nan", "5%%"]),
        ({"target": None}, "needs a --target"),
        ({"corridors": []}, "--target needs a --corridor"),
        ({"corridors": [], "target": None}, "Give a --budget"),
        ({"corridors": "9"}, 'Give one of "I-9", "SR 9"'),
        ({"corridors": "Hospitl run"}, 'no corridor of corridors.csv.* nearest are "Hospital run"'),
        ({"corridors": "I-9 west of SR 9"}, "has this name"),
        ({"corridors": "I-9 business"}, "has this name"),
        ({"include": "6"}, "neither carries nor crosses"),
        ({"include": "1", "budget": "1k"}, "must be included cost at least"),
    ],
)
def test_a_request_that_cannot_be_met_says_why(runs, options, cause):
    with pytest.raises(quakespan.InputError, match=cause):
        quakespan.retrofit(runs["series"], **{"corridors": "I-9", "target": "5%"} | options)
    assert not list(runs["series"].glob("lifeline*"))


def test_a_run_without_roads_says_so(project):
    project.run(until="ingest")
    with pytest.raises(quakespan.InputError, match="has no roads"):
        harden(project.out)


def test_the_command_sets_corridors_side_by_side(folder):
    words = ["retrofit", str(folder), "--corridor", "i9", "--corridor", "hospital run", "--target", "1%"]
    shown = CliRunner().invoke(app, words)
    assert shown.exit_code == 0
    assert "down to 1%" in shown.output
    assert list(pd.read_csv(folder / "lifelines.csv")["corridor"]) == ["I-9", "Hospital run"]
