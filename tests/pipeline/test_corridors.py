"""Corridors' chances and losses, interchanges, and the user's earthquakes, on the made-up roads of test_roads.py."""

import numpy as np
import pandas as pd
import pytest

import quakespan
from tests.helpers import Project
from tests.pipeline.test_roads import COUNTY, LINES, ON_I9, ON_SR9, TIMBER, roads

SOFT = TIMBER | {"site_class": "E"}
RAMP = SOFT | ON_I9 | {"route_service": 7, "facility_carried": "RAMP A", "longitude": -87.002, "latitude": 38.498}
ON_US7 = {"route_prefix": 2, "route_number": 7, "facility_carried": "US 7", "longitude": -87.1, "latitude": 38.6}
CORRIDORS = """
[[corridors]]
name = "Turning"
through = ["South", "Hospital"]
[[corridors]]
name = "Straight on"
through = ["East", "Hospital"]
"""
EARTHQUAKES = "longitude,latitude,magnitude,annual_rate\n-87.3,38.4,5.5,0.004\n-88,38,7,0.001\n"


def in_50_years(rate):
    return 1 - np.exp(-50 * rate)


@pytest.fixture(scope="module")
def interchange(tmp_path_factory):
    """A ramp bridge where SR 9 meets I-9, one far from there, and a quiet road that is weaker than a busy one."""
    project = Project(tmp_path_factory.mktemp("interchange"))
    busy = TIMBER | ON_I9 | {"daily_traffic": 90_000, "detour_mi": 4, "trucks_pct": 0, "longitude": -86.9}
    quiet = SOFT | ON_US7 | {"daily_traffic": 900, "longitude": -86.9}
    roads(project, RAMP, RAMP | {"longitude": -87.1}, busy, quiet, more=CORRIDORS)
    costs = {"priority.detour_usd_per_vehicle_mile": 2, "priority.closure_days": "hazus"}
    return project.run(settings=costs | {"reports": ["html", "xlsx"], "hazard.return_period": 10_000})


def test_an_interchange_fails_with_its_ramp_and_stops_only_those_who_turn(interchange):
    ramp = in_50_years(interchange.bridges.set_index("structure_number").loc["1", "closure_rate"])
    (row,) = interchange.tables["interchanges"].itertuples()
    assert (row.interchange, row.bridges, row.leading_bridges) == ("I-9 and SR 9", 1, "1 (100%)")
    assert row.p_closed == pytest.approx(ramp, rel=1e-4)

    corridors = interchange.tables["corridors"].set_index("corridor")
    assert corridors.loc["Turning", "p_closed"] == pytest.approx(ramp, rel=1e-4)
    assert corridors.loc["Straight on", "leading_bridges"] == "3 (100%)"
    routes = quakespan.route(interchange.folder, "South", "Hospital")
    assert list(routes["roads"]) == ["SR 9 > I-9"] * 2
    assert list(routes["p_closed"]) == pytest.approx([ramp] * 2, rel=1e-4)


def test_a_place_beyond_the_interchange_is_cut_off_as_often_as_it_fails(interchange):
    ramp_rate = interchange.bridges.set_index("structure_number").loc["1", "closure_rate"]
    south = interchange.tables["access"].set_index("place").loc["South"]
    assert south["annual_p_cut_off"] == pytest.approx(ramp_rate, abs=3 * south["annual_p_cut_off_se"])
    assert south["annual_p_cut_off_se"] < 0.25 * ramp_rate
    design = interchange.tables["interchanges"]["p_closed_design"].item()
    assert south["p_cut_off"] == pytest.approx(design, abs=4 * south["p_cut_off_se"])


def test_a_scenario_and_a_lifeline_count_the_interchange_too(interchange):
    tables = quakespan.scenario(interchange.folder, magnitude=7, at=(38.5, -87.0)).tables
    ramp = tables["inspection"].set_index("structure_number").loc["1", "p_closed"]
    assert tables["corridors"].set_index("corridor").loc["Turning", "p_closed"] == pytest.approx(ramp, abs=0.03)
    assert tables["access"].set_index("place").loc["South", "p_cut_off"] == pytest.approx(ramp, abs=0.05)


def test_the_loss_is_days_times_traffic_times_the_detour(interchange):
    bridge = interchange.bridges.set_index("structure_number").loc["3"]
    link = interchange.tables["links"].set_index("link_id").loc[bridge["link_id"]]
    days_a_year = 75 * bridge["closure_rate"] + (230 - 75) * bridge["complete_rate"]
    assert link["days_if_closed"] == pytest.approx(days_a_year / bridge["closure_rate"], abs=0.51)
    assert link["annual_loss_usd"] == pytest.approx(days_a_year * 90_000 * link["detour_if_closed_mi"] * 2, rel=0.015)


def test_the_detour_grows_when_the_way_round_closes_in_the_same_earthquake(interchange, project):
    """US 7 is the only way round I-9, and its bridge is weak. Without that bridge, I-9 keeps its own 4 miles."""

    def detour(results):
        return results.tables["links"].query("daily_traffic == 90000")["detour_if_closed_mi"].item()

    roads(project, TIMBER | ON_I9 | {"daily_traffic": 90_000, "detour_mi": 4, "longitude": -86.9})
    alone = project.run()
    assert detour(alone) == 4
    way_round = alone.tables["links"].query("daily_traffic == 90000")["detour_mi"].item()
    assert 4.3 < detour(interchange) < 4 + 25 * 4 / way_round


def test_reports_lead_with_the_busy_corridor_and_leave_out_those_with_no_bridge(interchange):
    corridors = interchange.tables["corridors"].query("not own").set_index("routes")
    assert corridors.loc["US 7", "rank"] < corridors.loc["I-9", "rank"]
    assert corridors.loc["I-9", "priority_rank"] < corridors.loc["US 7", "priority_rank"]
    assert pd.isna(corridors.loc["SR 9", "priority_rank"])

    sheet = pd.read_excel(interchange.folder / "screening.xlsx", "Corridors", engine="calamine")
    assert sheet.iloc[:, 2].is_monotonic_decreasing
    assert corridors.loc["SR 9", "corridor"] not in {*sheet.iloc[:, 1]}
    assert corridors.loc["SR 9", "corridor"] not in (interchange.folder / "report.html").read_text("utf-8")
    assert f"lasting about {corridors.loc['I-9', 'days_if_closed']} days" in interchange.summary


def test_one_bridge_closes_alone_at_its_own_rate_with_or_without_roads(project):
    project.inventory(SOFT)
    results = project.run()
    closures = results.tables["closures"].set_index("bridges_closed")
    assert closures.loc[1, "p_in_years"] == pytest.approx(in_50_years(results.bridges["closure_rate"][0]), rel=1e-4)
    assert (closures.loc[10:, "annual_p"] == 0).all()


def test_a_link_whose_routes_bridge_could_not_be_placed_shows_no_chance_of_zero(project):
    roads(project, TIMBER | ON_I9, TIMBER | ON_SR9 | {"longitude": -86.99})
    link = project.run().tables["links"].set_index("routes").loc["SR 9"]
    assert link["route_bridges_unplaced"] == 1
    assert link[["p_closed", "p_closed_shared", "p_closed_design", "annual_loss_usd"]].isna().all()


@pytest.mark.slow
def test_the_users_earthquakes_change_what_closes_together_and_no_bridges_rate(project):
    roads(project, SOFT | ON_I9, SOFT | ON_I9 | {"longitude": -86.85}, lines={"I-9": LINES["I-9"]}, more="")
    project.write("places.csv", "name,lat,lon,hub\nHospital,38.5,-87.2,yes")
    fitted = project.run()
    found = {}
    far_and_large = "-89,37,8,0.002"
    under_each = "-87.1,38.5,5,0.002\n-86.85,38.5,5,0.002"
    for rows in (far_and_large, under_each):
        project.write("earthquakes.csv", f"lon,lat,M,rate\n{rows}")
        results = project.run(settings={"network.earthquakes": "earthquakes.csv"})
        assert list(results.bridges["closure_rate"]) == list(fitted.bridges["closure_rate"])
        assert "the earthquakes of earthquakes.csv" in results.summary
        (found[rows],) = results.tables["corridors"].itertuples()
    bounds = found[under_each]
    assert bounds.p_closed_shared < found[far_and_large].p_closed < bounds.p_closed <= bounds.p_closed_independent


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lon,lat,magnitude\n-87,38,6", "needs the columns"),
        (EARTHQUAKES + "-87,38,60,0.1", "line 4: magnitude is '60'"),
        (EARTHQUAKES + "-87,38,6,475", "line 4: annual_rate is '475'"),
        (EARTHQUAKES.replace("-8", "8"), "hardly shake the bridges"),
        ("lon,lat,mag,rate,lon_2\n-87,38,6,0.1,-88", "needs both longitude_2 and latitude_2"),
        ("lon,lat,mag,rate,cluster\n-87,38,6,0.1,a\n-88,38,6,0.2,a", "cluster 'a' have different rates"),
        ("lon,lat,mag,rate\n-87,38,6,0.000", "every annual_rate is 0"),
    ],
)
def test_a_bad_table_of_earthquakes_is_refused_by_check_with_its_cause(project, text, cause):
    project.write("earthquakes.csv", text)
    project.configure(tables='[network]\nearthquakes = "earthquakes.csv"')
    with pytest.raises(quakespan.InputError, match=cause):
        quakespan.check(project.study)


def test_a_table_that_gives_little_of_the_hazard_is_warned_of(project):
    project.write("earthquakes.csv", "lon,lat,mag,rate\n-87.1,38.5,6,0.00001")
    results = project.run(settings={"network.earthquakes": "earthquakes.csv"})
    assert "CAUTION: The earthquakes of earthquakes.csv give" in results.summary
    assert results.problems["message"].str.contains("times the rates of the hazard curves").any()


def test_a_study_near_cascadia_is_warned(project):
    for measure in ("PGA", "SA0P2", "SA1P0"):
        text = (project.folder / f"{measure}.csv").read_text().replace("-87.5,", "-123.5,").replace("-86.5,", "-122.5,")
        project.write(f"{measure}.csv", text.replace(",38,", ",45,").replace(",39,", ",46,"))
    project.inventory(TIMBER | {"state": "41", "longitude": -123, "latitude": 45.5})
    assert (
        "CAUTION: The fitted set of earthquakes has none like the great or deep ones of Cascadia"
        in project.run().summary
    )


@pytest.mark.slow
def test_an_overpass_blocks_both_lines_of_a_divided_highway_and_their_traffic_counts_once(project):
    overpass = SOFT | COUNTY | {"service_under": "highway", "feature_crossed": "I-9", "longitude": -86.9}
    eastbound = [(-87.2, 38.5), (-86.8, 38.5)]
    westbound = [(-87.2, 38.5), (-87.19, 38.5003), (-86.81, 38.5003), (-86.8, 38.5)]
    found = []
    for lines in ({"I-9": eastbound}, {"I-9": eastbound, "I-9 WB": westbound}):
        roads(project, overpass, lines=lines)
        project.write("places.csv", "name,lat,lon,hub\nHospital,38.5,-87.2,yes\nEast,38.5,-86.8,no")
        tables = project.run().tables
        found.append([tables["access"]["annual_p_cut_off"].item(), tables["links"]["annual_loss_usd"].sum()])
    assert min(found[0]) > 0
    assert found[1] == pytest.approx(found[0], rel=0.02)


def test_a_closed_bridge_costs_its_link_nothing_and_an_unscreened_one_is_counted_and_named(project):
    closed = SOFT | ON_US7 | {"status": "closed"}
    twins = [TIMBER | ON_I9 | {"facility_carried": "I-9 EB"}, ON_I9 | {"facility_carried": "I-9 WB", "length_ft": None}]
    roads(project, closed, *twins, RAMP | {"length_ft": None})
    tables = project.run().tables
    links = tables["links"].query("bridges > 0").set_index("routes")
    assert (links.loc["US 7", "annual_loss_usd"], links.loc["I-9", "daily_traffic"]) == (0, 2000)
    assert tables["access"].set_index("place").loc["South", "bridges_unknown"] == 2
    assert "bridges with no result" in quakespan.route(project.out, "South", "Hospital")["caution"][0]
