"""Studies with roads, and scenarios on them. The made-up roads are a triangle with a spur."""

import shutil
import warnings

import geopandas
import networkx as nx
import numpy as np
import pytest
import shapely
from scipy.special import ndtr

import quakespan
from quakespan.connectors.hazard.shakemap import read_shakemap
from tests.helpers import SHARED, needs_shared

LINES = {
    "I-9": [(-87.2, 38.5), (-87.0, 38.5), (-86.8, 38.5)],
    "US 7": [(-87.2, 38.5), (-87.0, 38.7), (-86.8, 38.5)],
    "SR 9": [(-87.0, 38.3), (-87.0, 38.5)],
}
PLACES = "name,lat,lon,hub\nHospital,38.5,-87.2,yes\nEast,38.5,-86.8,no\nSouth,38.3,-87.0,"
ON_I9 = {"route_prefix": 1, "route_number": "00009", "facility_carried": "I-9", "longitude": -87.1}
ON_SR9 = {"route_prefix": 3, "route_number": 9, "facility_carried": "SR 9", "latitude": 38.4}
COUNTY = {"route_prefix": 4, "route_number": 9, "facility_carried": "CR 9", "longitude": -87.1}
TIMBER = {"material": "timber"}  # which keeps Hazus's HWB28


def roads(project, *bridges, more="", name="roads.geojson", crs=4326, lines=LINES):
    """Give a project these bridges, and a layer of roads whose first line is marked as a lifeline."""
    layer = geopandas.GeoDataFrame(
        {"Route": list(lines), "lifeline": ["Y"] + [""] * (len(lines) - 1)},
        geometry=list(map(shapely.LineString, lines.values())),
        crs=4326,
    )
    layer.to_crs(crs).to_file(project.folder / name, driver="OpenFileGDB" if name.endswith("gdb") else None)
    project.write("places.csv", PLACES)
    project.inventory(*bridges or [ON_I9])
    project.configure(
        tables=f'[network]\nplaces = "places.csv"\n[roads]\npath = "{name}"\nroute_field = "route"\n{more}'
    )


def matches(results):
    """Each bridge's structure number, its relation to a link, and that link's routes."""
    table = results.tables["link_bridges"].sort_values("structure_number")
    return [tuple(row) for row in table[["structure_number", "relation", "routes"]].to_numpy()]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "crs"), [("r.shp", 26916), ("r.gpkg", 2966), ("r.gdb", 3857), ("r.shp.zip", 4269)])
def test_any_format_and_coordinate_system_gives_the_same_lengths(project, name, crs):
    """0.4° along 38.5° N is 34.889 km on the ellipsoid."""
    roads(project, name=name, crs=crs)
    corridors = project.run().tables["corridors"].set_index("corridor")
    length = corridors.loc["I-9, between its junctions with US 7", "length_mi"]
    assert length == pytest.approx(34.889 / 1.609344, abs=0.01)


def test_bridges_match_by_route_and_distance(project):
    over = {"service_under": "highway", "feature_crossed": "I-9 EB/WB"}
    roads(
        project,
        ON_I9 | {"latitude": 38.5005},
        COUNTY | {"latitude": 38.5001},
        COUNTY | over,
        ON_I9 | {"route_service": 7},
        ON_SR9 | over | {"latitude": 38.5},
        ON_I9 | over | {"facility_carried": "INTERCHANGE X-ROAD"},
        ON_I9 | {"latitude": 38.502},
    )
    results = project.run(until="ingest")
    assert matches(results) == [
        ("1", "carries", "I-9"),
        ("3", "crosses", "I-9"),
        ("5", "crosses", "I-9"),
        ("5", "carries", "SR 9"),
        ("6", "crosses", "I-9"),
    ]
    distance = results.tables["link_bridges"].set_index("structure_number").loc["1", "distance_ft"]
    assert distance == pytest.approx(182, abs=30)
    assert list(results.problems["structure_number"]) == ["7"]


def test_the_details_sheet_overrides_a_match(project):
    texts = ["none", "crosses I-9", "I-99", "SR 9", "L9999"]
    roads(project, *(ON_I9 | {"road_link": text} for text in texts))
    results = project.run(until="ingest")
    assert matches(results) == [("2", "crosses", "I-9"), *((n, "carries", "I-9") for n in "345")]
    assert "nearest are: I-9" in results.problems["message"][0]
    assert list(results.problems["structure_number"]) == ["3", "4", "5"]


@pytest.mark.slow
def test_a_links_chance_is_its_bridges_and_the_priority_takes_its_detour(project):
    off_the_roads = {"latitude": 38.9}
    culvert = ON_I9 | {"design": "culvert", "detour_mi": 45}
    unscreened = ON_I9 | {"length_ft": None}
    roads(project, ON_I9, ON_SR9, off_the_roads, culvert, unscreened)
    results = project.run(settings={"priority.max_road_detour_mi": 40, "priority.roads_hold_streets": True})
    bridges = results.bridges.set_index("structure_number")
    links = results.tables["links"].set_index("link_id")
    link = links.loc[bridges.loc["1", "link_id"]]
    assert link["p_closed_shared"] == pytest.approx(1 - np.exp(-50 * bridges.loc["1", "closure_rate"]), rel=1e-4)
    assert list(link[["bridges", "bridges_unknown", "leading_bridges"]]) == [3, 1, "1 (100%)"]
    assert list(bridges.loc[list("1234"), "detour_mi"]) == pytest.approx([35.06, 10, 10, 45], abs=0.1)  # by US 7
    assert list(bridges.loc[list("1234"), "detour_basis"]) == ["roads", "inventory", "inventory", "inventory"]
    assert link["detour_used_mi"] == 45
    assert link["days_closed"] == pytest.approx(
        50 * bridges.loc["1", "closure_rate"] * bridges.loc["1", "days_if_closed"], rel=0.02
    )
    graph = nx.read_graphml(project.out / "roads.graphml", force_multigraph=True)
    graph_lengths = {key: edge["length_mi"] for _, _, key, edge in graph.edges(keys=True, data=True)}
    assert graph_lengths == links["length_mi"].to_dict()
    assert f"It carries {link.name}" in quakespan.explain(project.out, "1")


def test_hazuss_fixed_days_can_be_had_for_comparison(project):
    roads(project, ON_I9)
    results = project.run(settings={"priority.closure_days": "hazus"})
    bridge = results.bridges.iloc[0]
    days_a_year = 75 * bridge["closure_rate"] + (230 - 75) * bridge["complete_rate"]
    assert bridge["days_if_closed"] == pytest.approx(days_a_year / bridge["closure_rate"], abs=0.6)
    assert results.tables["links"]["days_closed"].max() == pytest.approx(50 * days_a_year, rel=0.01)


def test_access_and_the_most_reliable_route(project):
    roads(project, ON_I9 | {"material": "prestressed", "site_class": "E"}, ON_SR9 | {"site_class": "E"})
    results = project.run(settings={"hazard.return_period": 10000})
    access = results.tables["access"].set_index("place")
    links = results.tables["links"].groupby("routes")["p_closed_design"].max()
    assert access.loc["South", "p_cut_off"] == pytest.approx(links["SR 9"], abs=4 * access.loc["South", "p_cut_off_se"])
    assert access.loc["East", "p_cut_off"] == 0
    assert access.loc["East", "added_mi"] == pytest.approx(links["I-9"] * (35.06 - 21.68), rel=0.1)
    assert access.loc["East", "safest_route"] == "US 7"
    bridges = results.bridges.set_index("structure_number")
    assert bridges.loc["2", "places_reconnected"] == access.loc["South", "p_cut_off"]
    assert quakespan.route(project.out, "hospital", "East")["roads"].tolist() == ["US 7", "I-9"]
    with pytest.raises(quakespan.InputError, match="nearest are: Hospital"):
        quakespan.route(project.out, "Hospitl", "East")


@pytest.mark.slow
def test_twins_are_in_series_unless_either_may_serve(project):
    roads(project, *(ON_I9 | TIMBER | {"facility_carried": f"I-9 {way}"} for way in ("EB", "WB")))
    series = project.run(settings={"network.twins": "series"}).tables["links"]["p_closed_design"][0]
    either = project.run(settings={"network.twins": "either"}).tables["links"]["p_closed_design"][0]
    assert series == pytest.approx(1 - (1 - either**0.5) ** 2, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"roads.emergency_field": "lifeline"},
        {"network.emergency_routes": ["I 9"]},
        {"corridors": [{"name": "Ours", "through": ["Hospital", [-86.8, 38.5]], "emergency": True}]},
    ],
)
def test_bridges_on_emergency_routes_are_essential(project, settings):
    new = {"year_built": 2015, "site_class": "E"}  # at hazard level III, PL2 takes category B to C
    roads(project, ON_I9 | new, ON_SR9 | new)
    project.write("SA1P0.csv", (project.folder / "PGA.csv").read_text())
    before = project.run().bridges.sort_values("structure_number")
    after = project.run(settings=settings).bridges.sort_values("structure_number")
    loss_ratios = after["annual_loss_usd"].to_numpy() / before["annual_loss_usd"].to_numpy()
    assert list(loss_ratios) == pytest.approx([1.5, 1], rel=1e-3)
    assert list(before["retrofit_category"]) == ["B", "B"]
    assert list(after["retrofit_category"]) == ["C", "B"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"network.emergency_routes": "US 77"}, "no route US 77. The nearest are: US 7"),
        (
            {"corridors": [{"name": "A", "through": ["Hospital", "Sout"]}]},
            "No place is named Sout. The nearest are: South",
        ),
        ({"corridors": [{"name": "A", "through": ["Hospital", "South"], "routes": "US 7"}]}, "no road joins"),
        ({"places": [{"name": "Far", "latitude": 38.5, "longitude": 87}]}, "longitude is negative"),
        ({"roads.route_field": "name"}, 'route_field = "..." beside its path, one of: Route'),
        ({"roads.traffic_field": "route"}, "no traffic counts"),
        ({"roads.path": "PGA.csv"}, "PGA.csv"),
    ],
)
def test_a_name_that_is_not_known_is_refused_with_the_nearest(project, settings, cause):
    roads(project)
    with pytest.raises(quakespan.InputError) as error:
        project.run(settings=settings)
    assert cause in str(error.value)


def test_roads_without_a_system_or_lines_or_in_another_state_are_refused(project):
    roads(project, name="r.shp")
    (project.folder / "r.prj").unlink()
    assert "names no coordinate system" in project.refusal()
    roads(project, lines={"I-15": [(-112, 40), (-112, 41)]})
    assert "outside Indiana" in project.refusal()
    with warnings.catch_warnings(action="ignore"):
        geopandas.GeoSeries([shapely.Point(-87, 38.5)], crs=4326).to_file(project.folder / "roads.geojson")
    assert "holds no lines" in project.refusal()


def test_a_disconnected_piece_is_reported(project):
    roads(project, lines=LINES | {"SR 5": [(-87.0, 38.9), (-86.9, 38.9)]})
    assert list(project.run(until="ingest").problems["message"].str[:27]) == [
        "The roads fall into 2 piece",
        "5.4 miles of SR 5 do not co",
    ]


@pytest.mark.slow
def test_a_study_without_roads_says_so_and_leaves_no_old_corridors(project):
    roads(project)
    project.run()
    project.configure()
    assert "Skipped: links, corridors and access" in project.run().summary
    assert not {"links.csv", "corridors.csv", "roads.graphml"} & {path.name for path in project.out.iterdir()}


def grid(project, sa_1s=80, text=lambda whole: whole):
    """Uniform RotD50 shaking north of 38.45°."""
    names = ("LON", "LAT", "PSA03", "PSA10")
    fields = "".join(f'<grid_field index="{index}" name="{name}" units=""/>' for index, name in enumerate(names, 1))
    rows = "\n".join(f"{x} {y} {2 * sa_1s} {sa_1s}" for y in (39, 38.45) for x in (-87.5, -86.5))
    head = '<event event_id="../x" magnitude="7" component="RotD50"/><grid_specification nlon="2" nlat="2"/>'
    project.write("grid.xml", text(f"<shakemap_grid>{head}{fields}<grid_data>\n{rows}\n</grid_data></shakemap_grid>"))
    return project.folder / "grid.xml"


def test_a_scenario_gives_the_closed_form_and_calls_nothing_outside_it_undamaged(project):
    timber = ON_I9 | TIMBER
    roads(project, timber, ON_SR9, timber | {"longitude": -86.9}, timber | {"longitude": -86.9001})
    project.run()
    results = quakespan.scenario(project.out, grid(project))
    bridges = results.tables["inspection"].set_index("structure_number")
    links = results.tables["links"]
    alone = ndtr(np.log(0.8 / 1.2) / np.hypot(0.6, 0.6))
    assert bridges.loc["1", "p_closed"] == pytest.approx(alone, rel=1e-3)
    assert bridges.index[-1] == "2"
    assert bridges.loc["2", "status"] == "outside the grid"
    assert bridges.loc["2", ["rank", "p_closed", "p_slight"]].isna().all()
    pair, single = links.query("routes == 'I-9'").itertuples()
    assert single.p_closed == pytest.approx(alone, abs=4 * single.p_closed_se)
    assert alone + 0.1 < pair.p_closed < 1 - (1 - alone) ** 2 - 0.03  # the two stand side by side, in one field
    assert links.query("routes == 'SR 9'")["p_closed"].isna().all()
    assert results.tables["access"].set_index("place").loc["South", "bridges_unknown"] == 1
    assert "1 outside the grid" in results.summary
    assert results.folder.parent == project.out
    assert (results.folder / "inspection.csv").exists()
    assert "Bridges: estimated 3, outside the grid 1" in (results.folder / "scenario.log").read_text("utf-8")


@pytest.mark.slow
def test_a_culvert_damages_no_link_in_a_scenario(project):
    roads(project, ON_I9 | {"material": "concrete", "design": "culvert"})
    project.run()
    link = quakespan.scenario(project.out, grid(project)).tables["links"].query("bridges == 1").iloc[0]
    assert link[["p_slight", "p_moderate", "p_closed", "bridges_unknown"]].tolist() == [0, 0, 0, 0]


def test_a_scenario_uses_a_bridges_own_curves_and_needs_no_roads(project):
    median = project.run(settings={"scenario.dispersion": 0}).bridges["extensive_median_g"].item()
    results = quakespan.scenario(project.out, grid(project, 100 * median))
    assert results.tables["inspection"]["p_closed"].item() == pytest.approx(0.5, abs=0.002)
    assert list(results.tables) == ["inspection", "recovery"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("PSA10", "PSA30", "has no PSA10"),
        ("</shakemap_grid>", "", "no element found"),
        ('nlat="2"', 'nlat="3"', "4 rows for a grid of 2 by 3"),
        ("<shakemap_grid>", '<!DOCTYPE a [<!ENTITY b "c">]><shakemap_grid>', "entities"),
        ("-8", "-12", "holds none of the study's bridges"),
        ('units=""', 'units="cms"', "'cms' is missing or unknown"),
        (" 80\n", " x\n", "could not convert"),
    ],
)
def test_a_shakemap_that_cannot_be_used_is_refused(screened_project, old, new, cause):
    path = grid(screened_project, text=lambda whole: whole.replace(old, new))
    with pytest.raises(quakespan.InputError, match=cause):
        quakespan.scenario(screened_project.out, path)


@needs_shared
@pytest.mark.parametrize(
    ("name", "node", "expected"),
    [
        ("lomaprieta_small", (-122.475, 37.2), [0.3551, 0.1709, 0.6415]),
        ("nyc_scenario", (-76.005, 42.07), [0.0173, 0.0058, np.nan]),
    ],
)
def test_real_shakemaps_are_read_at_their_nodes(name, node, expected):
    found = read_shakemap(SHARED / "formats" / f"shakemap_{name}.xml").at(np.array([node]))[0]
    assert found == pytest.approx(expected, nan_ok=True)


def test_the_demos_scenario_runs_and_leaves_the_run_alone(demo, tmp_path):
    shutil.copy(demo.folder / "study.duckdb", tmp_path)
    assert "MADE-UP DATA" in quakespan.scenario(tmp_path, demo.folder / "inputs" / "made_up_grid.xml").summary
    with pytest.raises(quakespan.InputError, match="it holds a run"):
        quakespan.scenario(tmp_path, demo.folder / "inputs" / "made_up_grid.xml", tmp_path)


def test_a_divided_highway_drawn_as_two_lines_is_no_detour_for_itself(project):
    back = [(-87.2, 38.5), (-87.19, 38.5003), (-87.01, 38.5003), (-87.0, 38.5)]
    roads(project, ON_I9 | {"site_class": "E"}, lines=LINES | {"I-9 WB": back})
    results = project.run(settings={"priority.roads_hold_streets": True})
    assert matches(results) == [("1", "carries", "I-9")] * 2
    assert results.bridges["detour_mi"].item() == 25


@pytest.mark.slow
def test_without_routes_an_overpass_still_only_crosses_and_there_are_no_corridors(project):
    roads(project, ON_I9, COUNTY | {"service_under": "highway", "feature_crossed": "I-9"})
    results = project.run(settings={"roads.route_field": None})
    assert [relation for _, relation, _ in matches(results)] == ["carries", "crosses"]
    assert results.tables["corridors"].empty
    assert quakespan.scenario(project.out, grid(project)).tables["corridors"].empty


def test_a_route_field_that_holds_no_routes_is_refused(project):
    roads(project, *[ON_I9] * 20, lines={"26000": LINES["I-9"]})
    assert "only 0 have the line's route (such as 26000)" in project.refusal()


def test_what_is_not_known_is_not_shown_as_safe(project):
    lines = {"I-9": LINES["I-9"], "SR 9": [(-87.0, 38.3), (-87.0, 38.45)]}
    roads(project, ON_I9, ON_I9 | {"latitude": None}, ON_SR9 | {"length_ft": None}, lines=lines)
    tables = project.run().tables
    corridors = tables["corridors"].set_index("routes")
    assert corridors.loc["I-9", "route_bridges_unplaced"] == 1
    assert np.isnan(corridors.loc["SR 9", "p_closed_shared"])
    assert np.isnan(tables["access"].set_index("place").loc["South", "p_cut_off"])
    assert "South" in set(tables["problems"]["value"])


def test_an_overpass_whose_route_joins_the_road_beneath_does_not_carry_that_road(project):
    lines = {"I-9": [(-87.2, 38.5), (-87.0, 38.5)], "I-9/SR 9": [(-87.0, 38.5), (-86.8, 38.5)], "SR 9": LINES["SR 9"]}
    over = {"latitude": 38.5, "longitude": -86.9998, "service_under": "highway", "feature_crossed": "I-9"}
    roads(project, ON_SR9 | over, lines=lines)
    assert sorted(matches(project.run(until="ingest"))) == [("1", "carries", "SR 9"), ("1", "crosses", "I-9; SR 9")]
