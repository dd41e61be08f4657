"""What releases wrote must open in every later one. The zips in tests/reference are never made again."""

import shutil

import pandas as pd
import pytest

import quakespan
from tests.helpers import REFERENCE, ROOT

TABLES_WRITTEN = {"store-format-1.zip": 8, "store-format-2.zip": 9}


@pytest.fixture(params=list(TABLES_WRITTEN))
def earlier(request, tmp_path):
    shutil.unpack_archive(REFERENCE / request.param, tmp_path)
    return tmp_path


def test_its_store_gives_every_table_that_it_wrote(earlier, request):
    tables = quakespan.open_results(earlier / "results").tables
    files = [file for file in (earlier / "results").glob("*.csv") if file.stem not in ("dictionary", "priors")]
    assert len(files) == TABLES_WRITTEN[request.node.callspec.params["earlier"]]
    for file in files:
        numbers = pd.read_csv(file).select_dtypes("float").drop(columns="structure_number", errors="ignore")
        assert set(pd.read_csv(file)) <= set(tables[file.stem])
        for name, values in numbers.dropna(axis=1, how="all").items():
            assert tables[file.stem][name].astype(float).tolist() == pytest.approx(values.tolist(), nan_ok=True)


def test_every_command_takes_its_store(earlier):
    results = earlier / "results"
    bridges = quakespan.open_results(results).bridges
    assert "rank 1 of" in quakespan.explain(results, bridges["structure_number"][0])
    girder_bridge = bridges.query("design == 'stringer'")["structure_number"].iloc[0]
    assert len(quakespan.route(results, "Northfield", "Eastgate")) == 2
    assert quakespan.draft(results, girder_bridge, earlier / "bridge.toml").exists()
    grid = ROOT / "sample_data" / "district" / "made_up_grid.xml"
    assert len(quakespan.scenario(results, grid).tables["inspection"]) == 16
    assert len(quakespan.retrofit(results, "1M").tables["program"])


@pytest.mark.slow
def test_its_study_file_runs_and_compares_with_its_store(earlier, request):
    quakespan.run(earlier / "study.toml", earlier / "new", settings={"reports": [], "survey.plan": False})
    comparison = quakespan.compare(earlier / "results", earlier / "new")
    of_different_bases = "different bases: the old by whole loss, and the new by avoidable loss" in comparison.summary
    assert of_different_bases == (request.node.callspec.params["earlier"] == "store-format-1.zip")
    differences = comparison.tables["changes"]["differences"]
    assert differences.str.contains("population").any()  # it was run with 20 samples
