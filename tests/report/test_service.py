"""The service, started by its command on this computer's own address."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import quote

import geopandas
import httpx
import pytest
import shapely

import quakespan
from quakespan.report.service.feature_ids import feature_ids

ITEMS = "/ogc/collections/bridges/items"
TOKEN = "made-up-token-0123456789"
# GDAL's client runs in a process of its own, so that it can be told to use no proxy.
GDAL_CLIENT = """
import json, sys, pyogrio

def read(layer, column, **options):
    features = pyogrio.read_dataframe("OAPIF:" + sys.argv[1], layer=layer, PAGE_SIZE=70, **options)
    return list(features[column])

print(json.dumps({
    "bridges": read("bridges", "structure_number"),
    "bridges_in_box": read("bridges", "structure_number", bbox=(-87.2, 38.3, -86.9, 38.6)),
    "links": read("links", "link_id"),
    "corridors": read("corridors", "corridor"),
}))
"""
WITHOUT_PROXY = os.environ | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}


@contextmanager
def serving(folder, *options):
    """Start the service on a free port, and yield a client for the address that it prints."""
    command = [sys.executable, "-m", "quakespan", "serve", str(folder), "--port", "0", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().split()[1]
            with httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
                yield client
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def service(demo):
    with serving(demo.folder) as client:
        yield client


def read_with_gdal(address):
    return json.loads(subprocess.check_output([sys.executable, "-c", GDAL_CLIENT, address], env=WITHOUT_PROXY))


@pytest.mark.slow
def test_gdals_own_client_reads_every_feature_with_paging_and_a_box(service, demo):
    found = read_with_gdal(f"{service.base_url}ogc")
    bridges = demo.bridges
    is_in_box = bridges["longitude"].between(-87.2, -86.9) & bridges["latitude"].between(38.3, 38.6)
    assert found["bridges"] == list(bridges["structure_number"])
    assert found["bridges_in_box"] == list(bridges["structure_number"][is_in_box])
    assert found["links"] == list(demo.tables["links"]["link_id"])
    assert found["corridors"] == list(demo.tables["corridors"]["corridor"])


@pytest.mark.parametrize("name", ["screening.xlsx", "screening.gpkg"])
def test_the_workbook_and_the_geopackage_are_those_of_the_folder(service, demo, name):
    answer = service.get(f"/{name}")
    assert answer.content == (demo.folder / name).read_bytes()
    assert answer.headers["content-disposition"] == f'attachment; filename="{name}"'


def test_the_page_and_the_explanations_are_those_of_the_folder(service, demo):
    assert service.get("/").text == (demo.folder / "report.html").read_text("utf-8")
    assert service.get("/api/explain/9900001").json()["text"] == quakespan.explain(demo.folder, "9900001")


def test_a_table_is_filtered_by_its_columns_and_cut_to_the_limit(service, demo):
    parameters = {"screening_class": "red", "flagged": "true", "limit": 2}
    answer = service.get("/api/tables/bridges", params=parameters).json()
    assert answer["matched"] == (demo.bridges["screening_class"] == "red").sum()
    assert len(answer["rows"]) == 2


@pytest.mark.parametrize("layer", ["bridges", "links", "corridors", "nodes"])
def test_a_feature_answers_to_its_id_and_to_its_place_in_the_layer(service, layer):
    items = f"/ogc/collections/{layer}/items"
    features = service.get(items).json()["features"]
    assert len({feature["id"] for feature in features}) == len(features)
    by_place = service.get(f"{items}/2").json()
    assert by_place["properties"] == features[1]["properties"]
    assert service.get(f"{items}/{quote(features[1]['id'], safe='')}").json() == by_place
    assert service.get(by_place["links"][0]["href"]).json() == by_place


@pytest.mark.slow
def test_a_bridges_id_lasts_when_its_rank_changes(project):
    odd = {"structure_number": "A/7 #2?"}
    project.inventory({}, odd | {"daily_traffic": 10})
    project.run()
    with serving(project.out) as client:
        assert client.get(f"{ITEMS}/2").json()["id"] == "18-A/7 #2?"
        address = client.get(f"{ITEMS}/2").json()["links"][0]["href"]
        project.inventory({}, odd | {"daily_traffic": 90_000})
        project.run()
        feature = client.get(address).json()
        assert (feature["id"], feature["properties"]["priority_rank"]) == ("18-A/7 #2?", 1)


def test_a_links_id_follows_its_line_and_not_its_number_or_direction():
    lines = shapely.linestrings([[(0, 0), (1, 1)], [(1, 1), (2, 1)]])
    before = feature_ids("links", geopandas.GeoDataFrame(geometry=lines))
    after = feature_ids("links", geopandas.GeoDataFrame(geometry=shapely.reverse(lines[::-1])))
    assert list(after) == list(before[::-1]) != list(before)


def test_a_feature_with_no_geometry_matches_every_box(service, demo):
    features = service.get(ITEMS, params={"bbox": "170,0,-170,1"}).json()["features"]
    assert len(features) == demo.bridges["latitude"].isna().sum() > 0
    assert all(feature["geometry"] is None for feature in features)


@pytest.mark.parametrize(
    "time", ["2018-02-12T23:20:50Z", "2018-02-12T00:00:00+01:00/2018-03-18T12:31:12.5Z", "../2018-03-18", "2018-02-12/"]
)
def test_every_feature_matches_a_time_since_none_has_one(service, time):
    assert service.get(ITEMS, params={"datetime": time, "limit": 1}).json()["numberMatched"] == 320


def test_the_description_declares_the_standards_parameters_and_the_true_statuses(service):
    (link,) = [link for link in service.get("/ogc").json()["links"] if link["rel"] == "service-desc"]
    answer = service.get(link["href"], headers={"Accept": link["type"]})
    assert answer.headers["content-type"] == link["type"]
    operation = answer.json()["paths"]["/ogc/collections/{name}/items"]["get"]
    parameters = {parameter["name"]: parameter for parameter in operation["parameters"]}
    assert parameters["bbox"]["schema"] == {"type": "array", "minItems": 4, "maxItems": 6, "items": {"type": "number"}}
    assert (parameters["bbox"]["style"], parameters["bbox"]["explode"]) == ("form", False)
    assert parameters["datetime"]["schema"] == {"type": "string"}
    assert set(operation["responses"]) == {"200", "400", "404", "default"}
    assert list(operation["responses"]["200"]["content"]) == ["application/geo+json"]


def test_the_routes_are_documented(service):
    assert "/ogc/collections/{name}/items" in service.get("/openapi.json").json()["paths"]
    assert "GET /api/tables/{name}" in service.get("/docs").text


def test_the_summary_does_not_show_where_the_results_are(service, demo):
    assert str(demo.folder) not in service.get("/api").text


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/api/tables/nothing", 404),
        ("/api/tables/bridges?colour=red", 400),
        ("/api/tables/bridges?limit=0", 400),
        ("/api/explain/nothing", 404),
        ("/ogc/collections/bridges/items?bbox=1,2,3", 400),
        ("/ogc/collections/bridges/items/0", 404),
        (f"{ITEMS}/nothing", 404),
        (f"{ITEMS}/1?colour=red", 400),
        ("/ogc/collections?colour=red", 400),
        ("/ogc/collections/nothing/items", 404),
        (f"{ITEMS}?bbox=-88,38,-86,91", 400),
        (f"{ITEMS}?limit=many", 400),
        (f"{ITEMS}?year_built=old", 400),
        (f"{ITEMS}?datetime=yesterday", 400),
        (f"{ITEMS}?datetime=2018-02-30T00:00:00Z", 400),
        (f"{ITEMS}?datetime=../..", 400),
        (f"{ITEMS}?datetime=2019-01-01/2018-01-01", 400),
        ("/study.duckdb", 404),
    ],
)
def test_a_bad_request_gets_a_clear_status(service, path, status):
    answer = service.get(path)
    assert answer.status_code == status
    assert set(answer.json()) == {"code", "description", "detail"}


def test_a_value_is_never_a_query_and_nothing_can_be_written(service):
    answer = service.get("/api/tables/bridges", params={"facility_carried": "'; DROP TABLE bridges; --"}).json()
    assert answer["matched"] == 0
    assert service.delete("/ogc/collections/bridges/items/1").status_code == 405
    assert service.get("/api", headers={"Host": "elsewhere.invalid"}).status_code == 403
    assert service.get("/api").json()["tables"]["bridges"] == 320


@pytest.mark.parametrize("options", [{"host": "0.0.0.0"}, {"token": "short"}])
def test_any_other_address_needs_a_long_token(tmp_path, options):
    """It is refused before anything is read or listens."""
    with pytest.raises(quakespan.InputError, match="needs a token"):
        quakespan.serve(tmp_path, **options)


@pytest.mark.slow
def test_a_token_guards_every_request_and_a_new_run_is_not_blocked(demo, project):
    project.out.mkdir()
    shutil.copy(demo.folder / "study.duckdb", project.out)
    with serving(project.out, "--token", TOKEN) as client:
        for path in ("/", "/api", "/ogc", "/openapi.json", "/api?token=wrong"):
            assert client.get(path).status_code == 401
        assert len(read_with_gdal(f"{client.base_url}ogc?token={TOKEN}")["bridges"]) == 320

        project.run()  # this replaces the demo's results with those of one bridge
        answer = client.get("/api", headers={"Authorization": f"Bearer {TOKEN}"}).json()
        assert answer["tables"]["bridges"] == 1
