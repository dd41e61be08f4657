"""The comparison of two runs."""

import shutil

import pytest

import quakespan
from tests.helpers import DETAILS, ROCKERS, Project

# With learning off, one bridge's record cannot move the results of another.
NO_LEARNING = {"population.learn": False}
STRONG_BENTS = {"elements_per_pier": 5, "main_steel_pct": 2}  # which do not yield, so the bridges are green
# These are bridges 1 to 4. They differ only in traffic, so they rank in that order.
RECORDS = [DETAILS | STRONG_BENTS | {"daily_traffic": traffic} for traffic in (4000, 3000, 2000, 1000)]


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("first"))
    project.inventory(*RECORDS)
    project.run(settings=NO_LEARNING)
    return project


@pytest.fixture
def finished(first_run, tmp_path):
    """A project of the four bridges that has been run once."""
    return first_run.copy_to(tmp_path)


def rerun_and_compare(project, settings=None):
    """Run again, and return changes.csv by structure number, and the summary."""
    old = shutil.copytree(project.out, project.folder / "old", dirs_exist_ok=True)
    project.run(settings=NO_LEARNING | (settings or {}))
    results = quakespan.compare(old, project.out)
    return results.tables["changes"].set_index("structure_number"), results.summary


def test_the_same_inputs_give_no_changes(finished):
    _, summary = rerun_and_compare(finished)
    assert "No bridge of the 4 changed" in summary


def test_an_edited_inventory_is_the_cause_and_the_fields_are_named(finished):
    padded = RECORDS[0] | {"structure_number": "0001"}
    on_narrow_rockers = RECORDS[2] | ROCKERS | {"rocker_width_in": 3}
    culvert = {"structure_number": "9", "design": "culvert"}
    finished.inventory(padded, RECORDS[1], on_narrow_rockers, culvert)

    changes, _ = rerun_and_compare(finished)
    assert changes["change"].to_dict() == {
        "3": "class, rate, loss",
        "0001": "rank alone",
        "2": "rank alone",
        "9": "added",
        "4": "removed",
    }
    assert changes.loc["3", "cause"] == "inventory"
    assert changes.loc["3", "differences"] == "bearing_type;rocker_radius_in;rocker_width_in"


def test_a_cost_setting_is_the_cause_and_moves_only_the_loss(finished):
    changes, summary = rerun_and_compare(finished, {"priority.replacement_usd_per_sqft": 900})
    assert set(changes["cause"]) == {"setting"}
    assert set(changes["change"]) == {"loss"}
    assert "priority.replacement_usd_per_sqft: 429.0 to 900.0" in summary


def test_a_new_hazard_curve_is_the_cause(finished):
    finished.write("SA1P0.csv", (finished.folder / "PGA.csv").read_text())
    changes, _ = rerun_and_compare(finished)
    assert set(changes["cause"]) == {"hazard"}
