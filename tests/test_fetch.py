"""`quakespan fetch`, against a server on loopback that holds made-up data."""

import hashlib
import io
import shutil
import tomllib
from datetime import date

import geopandas as gpd
import pandas as pd
import pytest
from typer.testing import CliRunner

import quakespan
from quakespan.cli import app
from quakespan.connectors.downloads.addresses import read_addresses
from quakespan.schemas.packaged import packaged_toml
from tests.helpers import RECORD, contents
from tests.services import AT_1000_YEARS, BRIDGES, LOOPBACK, Reply, as_json, district_files

FILES = ["counties.zip", "hazard.zip", "inventory.txt", "roads.zip", "study.toml", "vs30.tif"]
PATH_OF_FILE = {
    "inventory.txt": "/nbi/IN.txt",
    "counties.zip": "/counties.zip",
    "roads.zip": "/roads/18.zip",
    "vs30.tif": "/vs30.tif",
    "hazard.zip": "/hazard/",
}
FAULTS = {
    "404 Not Found": Reply(status=404),
    "limiting requests": Reply(status=429),
    "connection was cut": Reply(b"x" * 100, cut_after=10, takes_ranges=False),
    "a web page came": b"\n<!DOCTYPE html><html><body>Sign in</body></html>",
    "reply was empty": b"",
}


@pytest.fixture(scope="module")
def fetched(tmp_path_factory):
    return quakespan.fetch("IN", tmp_path_factory.mktemp("fetched"))


def own_files_but(name, fetched, folder):
    """The other files are in place as the user's own, so that only this one is downloaded."""
    for other in set(PATH_OF_FILE) - {name}:
        shutil.copy(fetched.folder / other, folder)


def failure(state, folder, **options):
    with pytest.raises(quakespan.InputError) as error:
        quakespan.fetch(state, folder, **options)
    return str(error.value)


def study_of(folder, name="study.toml"):
    return tomllib.loads((folder / name).read_text("utf-8"))


def test_the_tests_replace_every_packaged_address_with_one_on_loopback():
    keys = [key for key, value in packaged_toml("addresses.toml").items() if "://" in str(value)]
    assert len(keys) == 8
    assert all(getattr(read_addresses(), key).startswith(f"http://{LOOPBACK}:") for key in keys)


def test_the_fetched_study_runs_as_it_stands_on_the_services_hazard_soil_and_roads(fetched, tmp_path):
    results = quakespan.run(fetched.folder / "study.toml", tmp_path, settings={"survey.plan": False, "reports": []})
    assert len(results.bridges) == BRIDGES
    bridges = results.bridges.dropna(subset="latitude")
    assert bridges["priority_rank"].min() == 1
    assert bridges["s1_g"].to_numpy() == pytest.approx(AT_1000_YEARS["SA1P0"], rel=1e-3)
    assert set(bridges["site_class_basis"]) == {"map"}
    assert "I-900" in set(results.tables["links"]["routes"])
    assert study_of(fetched.folder)["profile"] == "indiana"
    assert list(gpd.read_file(fetched.folder / "counties.zip")["NAME"]) == ["Made-up"]


def test_each_files_source_and_date_are_recorded(fetched):
    sources = pd.read_csv(fetched.folder / "sources.csv", index_col="file")
    assert list(sources.index) == FILES
    assert sources.loc["roads.zip", "source"].endswith("/roads/18.zip")
    assert "/hazard/conus-2023/" in sources.loc["hazard.zip", "source"]
    assert (date.today() - pd.to_datetime(sources["date"]).dt.date.min()).days <= 1
    for name in FILES:
        assert sources.loc[name, "sha256"] == hashlib.sha256((fetched.folder / name).read_bytes()).hexdigest()


def test_sizes_come_before_any_download(services, tmp_path):
    services.replies["/roads/18.zip"] = bytes(2_500_000)
    shown = CliRunner().invoke(app, ["fetch", "Indiana", str(tmp_path / "new"), "--sizes-only"])
    assert "secondary roads: 2.5 MB" in shown.output
    assert services.gets() == []
    assert not (tmp_path / "new").exists()


def test_faults_that_pass_are_ridden_out_and_a_second_fetch_downloads_nothing(services, fetched, tmp_path):
    files = district_files()
    services.first["/nbi/IN.txt"] = [Reply(files["/nbi/IN.txt"], cut_after=1000)]
    services.first["/hazard/"] = [Reply(status=429, headers={"Retry-After": 0}), Reply(status=503)]
    services.replies["/roads/18.zip"] = Reply(status=302, headers={"Location": "/moved.zip"})
    services.replies["/moved.zip"] = files["/roads/18.zip"]
    shown = CliRunner().invoke(app, ["fetch", "in", str(tmp_path)])
    assert shown.exit_code == 0, shown.output
    assert shown.output.index("MB") < shown.output.index("429 Too Many Requests")
    for name in ("inventory.txt", "roads.zip", "hazard.zip"):
        assert (tmp_path / name).read_bytes() == (fetched.folder / name).read_bytes()

    first_requests = len(services.gets("/hazard"))
    services.requests.clear()
    quakespan.fetch("IN", tmp_path)
    assert services.requests == []

    services.replies["/nbi/IN.txt"] = Reply(status=404)
    assert "The earlier file is kept" in failure("IN", tmp_path, refresh=True)
    assert (tmp_path / "inventory.txt").read_bytes() == files["/nbi/IN.txt"]
    assert len(services.gets("/hazard")) == first_requests - 2


@pytest.mark.parametrize("cause", FAULTS)
@pytest.mark.parametrize("name", ["inventory.txt", "vs30.tif", "hazard.zip"])  # one of each way of downloading
def test_a_lasting_fault_is_named_with_its_cure_and_leaves_no_file(services, fetched, tmp_path, name, cause):
    own_files_but(name, fetched, tmp_path)
    fault = FAULTS[cause]
    if (name, cause) == ("vs30.tif", "connection was cut"):
        fault = Reply(district_files()["/vs30.tif"], cut_after=10)
    services.replies[PATH_OF_FILE[name]] = fault
    message = failure("IN", tmp_path)
    assert f"{name}: {services.address}" in message
    assert cause in message
    assert f"save it as {tmp_path / name}" in message
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize("name", PATH_OF_FILE)
def test_data_of_the_wrong_kind_is_not_kept(services, fetched, tmp_path, name):
    own_files_but(name, fetched, tmp_path)
    services.replies[PATH_OF_FILE[name]] = b"Service unavailable, try later"
    assert f"{name}: {services.address}" in failure("IN", tmp_path)
    assert not (tmp_path / name).exists()


def test_the_rest_is_kept_and_runs_and_a_file_got_by_hand_is_taken_up(services, tmp_path):
    services.replies["/roads/18.zip"] = Reply(status=404)
    shown = CliRunner().invoke(app, ["fetch", "IN", str(tmp_path)])
    assert shown.exit_code == 2
    assert "1 of 5 files could not be fetched" in shown.stderr
    assert sorted(contents(tmp_path)) == sorted({*FILES, "sources.csv"} - {"roads.zip"})
    assert len(quakespan.run(tmp_path / "study.toml", tmp_path / "out", until="ingest").bridges) == BRIDGES

    (tmp_path / "roads.zip").write_bytes(district_files()["/roads/18.zip"])
    quakespan.fetch("IN", tmp_path)
    assert study_of(tmp_path)["roads"] == {"path": "roads.zip", "route_field": "FULLNAME"}


def test_the_record_still_serves_after_excel_has_saved_it(fetched, tmp_path):
    shutil.copytree(fetched.folder, tmp_path, dirs_exist_ok=True)
    record = tmp_path / "sources.csv"
    record.write_text(record.read_text().replace(",", ";") + "Checked;;;\n", "utf-8-sig")
    assert quakespan.fetch("IN", tmp_path, sizes_only=True).summary.count("kept from") == 5


def test_what_the_user_has_edited_is_never_overwritten(fetched, tmp_path):
    shutil.copytree(fetched.folder, tmp_path, dirs_exist_ok=True)
    for name in ("study.toml", "inventory.txt"):
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes() + b"\n")
    before = contents(tmp_path)
    summary = quakespan.fetch("IN", tmp_path, refresh=True).summary
    assert all((tmp_path / name).read_bytes() == before[name] for name in ("study.toml", "inventory.txt"))
    assert "study.toml is your own" in summary
    assert study_of(tmp_path, "study-fetched.toml") == study_of(fetched.folder)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("state", "position", "model", "profile"),
    [
        ("Alaska", (-149.9, 61.22), "alaska-2023", "fhwa"),
        ("HI", (-155.09, 19.71), "hawaii-2021", "fhwa"),
        ("puerto rico", (-66.11, 18.41), "prvi-2025", "fhwa"),
        ("49", (-111.89, 40.76), "conus-2023", "utah"),
    ],
)
def test_each_state_gets_its_own_model_and_profile(services, tmp_path, state, position, model, profile):
    record = RECORD | {"state": state, "longitude": position[0], "latitude": position[1]}
    services.replies["/nbi/"] = pd.DataFrame([record]).to_csv(index=False).encode()
    assert "this map does not cover the state" in failure(state, tmp_path)
    assert {request.path.split("/")[2] for request in services.gets("/hazard")} == {model}
    assert study_of(tmp_path)["profile"] == profile
    bridges = quakespan.run(tmp_path / "study.toml", tmp_path / "out", until="ingest").bridges
    assert bridges["s1_g"].item() == pytest.approx(AT_1000_YEARS["SA1P0"], rel=1e-3)


def test_a_territory_with_no_model_is_not_given_the_mainlands(services, tmp_path):
    assert "No model of USGS's hazard service is known for Guam" in failure("GU", tmp_path)
    assert services.gets("/hazard") == []


def test_another_states_inventory_is_refused(services, tmp_path):
    services.replies["/nbi/"] = district_files()["/nbi/IN.txt"]
    message = failure("UT", tmp_path)
    assert "no bridge with a position in Utah" in message
    assert "waits for the inventory" in message
    assert "quakespan run" not in message


def highway_pages(size):
    roads = gpd.read_file(io.BytesIO(district_files()["/roads/18.zip"])).rename(columns={"FULLNAME": "SIGN1"})
    features = roads.assign(AADT=12_000).__geo_interface__["features"]

    def page(request):
        start = int(request.query["resultOffset"])
        return as_json({"type": "FeatureCollection", "features": features[start : start + size]})

    return page, len(features)


def test_every_page_of_the_highway_system_is_fetched(services, fetched, tmp_path):
    own_files_but("roads.zip", fetched, tmp_path)
    services.replies["/highways/query"], count = highway_pages(size=3)
    quakespan.fetch("IN", tmp_path, roads="nhs")
    assert len(gpd.read_file(tmp_path / "highways.gpkg")) == count > 3
    assert study_of(tmp_path)["roads"] == {"path": "highways.gpkg", "route_field": "SIGN1", "traffic_field": "AADT"}


@pytest.mark.parametrize(
    ("reply", "cause"),
    [({"error": {"message": "Invalid query"}}, "Invalid query"), ({"features": [{}]}, "the same page again")],
)
def test_a_highway_service_that_fails_under_a_good_status_is_caught(services, fetched, tmp_path, reply, cause):
    own_files_but("roads.zip", fetched, tmp_path)
    services.replies["/highways/query"] = as_json(reply)
    assert cause in failure("IN", tmp_path, roads="nhs")


def test_bad_arguments_are_refused_before_any_request(services, fetched, tmp_path):
    assert "Did you mean Indiana?" in failure("indianna", tmp_path)
    assert "give tiger or nhs" in failure("IN", tmp_path, roads="all")
    assert "holds the downloads for Indiana" in failure("UT", fetched.folder)
    (tmp_path / "sources.csv").write_text("my,own\n1,2\n")
    assert "not quakespan's record" in failure("IN", tmp_path)
    assert services.requests == []
