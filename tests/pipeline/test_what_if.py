"""`explain --if`, against runs that record the same thing."""

import zipfile

import pytest
from typer.testing import CliRunner

import quakespan
from quakespan.cli import app
from quakespan.pipeline.stages.assessing import effort
from quakespan.pipeline.store import Store
from quakespan.pipeline.what_if.changes import read_changes
from quakespan.pipeline.what_if.rerun import what_if
from quakespan.report.finding import find_bridge
from quakespan.report.tables import gathered
from quakespan.schemas.units import FOOT
from tests.helpers import REFERENCE, SINGLE_SPAN, Project, contents

SETTINGS = {"population.samples": 20}
# Four are flagged and fill the head of the list, so that the single span gets a quick estimate.
BRIDGES = [
    *({"year_built": 1960 + i, "daily_traffic": 3000 * (i + 1), "latitude": 38.2 + i / 10} for i in range(4)),
    SINGLE_SPAN | {"year_built": 2010, "material": "concrete", "design": "slab", "daily_traffic": 10},
]
COMPARED = ["closure_rate", "annual_loss", "avoidable_loss", "priority_rank", "safety_rank", "detour_used", "samples"]


@pytest.fixture(scope="module")
def as_it_stands(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("what_if"))
    project.inventory(*BRIDGES)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(effort, "FEWEST_IN_HEAD", 2)
        project.run(settings=SETTINGS)
        yield project.out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "records"),
    [
        (1, {"site_class": "E", "liquefaction": "very_high", "bearing_type": "rocker", "detour_mi": 25}),
        (5, {"vs30_mps": 600, "daily_traffic": 20}),
    ],
)
def test_it_agrees_with_a_run_that_records_the_same(as_it_stands, project, number, records):
    project.inventory(*BRIDGES)
    project.write(
        "details.csv", f"structure_number,{','.join(records)}\n{number},{','.join(map(str, records.values()))}"
    )
    project.configure(top='details = ["details.csv"]')
    project.run(settings=SETTINGS)
    with Store.open(project.out) as store:
        bridges = gathered(store)
    row = find_bridge(bridges, str(number))
    recorded = bridges.loc[row]

    with Store.open(as_it_stands) as store:
        before = gathered(store).loc[row]
        tried = gathered(what_if(store, row, read_changes(records, store.study)).store).loc[row]
    assert recorded["annual_loss"] != pytest.approx(before["annual_loss"], rel=0.01)
    assert list(tried[COMPARED]) == pytest.approx(list(recorded[COMPARED]), rel=1e-6)
    assert tried["screening_class"] == recorded["screening_class"]
    assert tried["samples"] == (effort.QUICK_SAMPLES if number == 5 else 20)


def test_the_command_takes_several_records_and_changes_no_file(as_it_stands):
    files = contents(as_it_stands)
    words = ["explain", str(as_it_stands), "1", "--if", "Daily Traffic=90,000", "bearing_type=rocker"]
    shown = CliRunner().invoke(app, words).output
    assert "With daily_traffic=90000, bearing_type=rocker it would rank 1 of 5." in shown
    assert contents(as_it_stands) == files


def test_a_value_is_read_in_the_unit_of_its_name(as_it_stands):
    with Store.open(as_it_stands) as store:
        assert read_changes("pier_height_m=6", store.study) == {"pier_height": 6}
        assert read_changes(["pier_height=20"], store.study) == {"pier_height": pytest.approx(20 * FOOT)}


@pytest.mark.parametrize(
    ("records", "message"),
    [
        (["bearing_typ=rocker"], "no such field. The nearest are bearing_type"),
        (["bearing_type=wood"], "is none of .*rocker"),
        (["bearing_type="], "not recorded. Give one of"),
        (["bearing_type"], "write FIELD=VALUE"),
        (["pier_height_ft=9000"], "is outside"),
        (["substructure_year=2099"], "far in the future"),
        (["latitude=38"], "takes a whole run"),
        (["structure_number=2"], "takes a whole run"),
        (["beams=4", "beams=5"], "two values"),
    ],
)
def test_a_bad_record_is_refused_with_its_reason(as_it_stands, records, message):
    with pytest.raises(quakespan.InputError, match=message):
        quakespan.explain(as_it_stands, "1", records)


def test_a_run_of_the_earlier_release_is_refused_with_the_reason(tmp_path):
    zipfile.ZipFile(REFERENCE / "store-format-1.zip").extractall(tmp_path)
    number = quakespan.open_results(tmp_path / "results").bridges["structure_number"][0]
    with pytest.raises(quakespan.InputError, match="another release"):
        quakespan.explain(tmp_path / "results", number, {"bearing_type": "rocker"})
