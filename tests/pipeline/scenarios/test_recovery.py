"""Recovery on the made-up triangle of roads, whose spur SR 9 is the only way to South.

The bridges keep Hazus's HWB28 and Hazus's days closed: 75 after extensive damage, and 230 after a collapse.
"""

import numpy as np
import pytest
from scipy.special import ndtr

import quakespan
from tests.connectors.test_shakemap import grid_xml
from tests.pipeline.test_roads import COUNTY, ON_I9, ON_SR9, TIMBER, roads

SPUR_MILES = 13.8  # 0.2° of latitude
PLACES = "name,lat,lon,hub,population\nHospital,38.5,-87.2,yes,9000\nEast,38.5,-86.8,no,{}\nSouth,38.3,-87.0,,{}"
KNOWN_SHAKING = {"scenario.component": "rotd50", "scenario.dispersion": 0, "priority.closure_days": "hazus"}
OVER_SR9 = COUNTY | {"service_under": "highway", "feature_crossed": "SR 9", "longitude": -87.0, "latitude": 38.4}


def prepare(project, *bridges, populations=(700, 500), **settings):
    roads(project, *(bridge | TIMBER for bridge in bridges))
    project.write("places.csv", PLACES.format(*populations))
    project.run(until="screen", settings=KNOWN_SHAKING | settings)


def recovery(project, sa_1s=19.0, **options):
    """By default the shaking is so strong that every bridge falls."""
    project.write("grid.xml", grid_xml({"PSA03": 100 * sa_1s, "PSA10": 100 * sa_1s}))
    return quakespan.scenario(project.out, project.folder / "grid.xml", **options).tables["recovery"].set_index("day")


@pytest.mark.slow
def test_one_crew_takes_essential_bridges_then_the_roads_then_the_busiest(project):
    essential = COUNTY | {"latitude": 38.9, "daily_traffic": 5, "essential": "yes"}
    busy_street = COUNTY | {"latitude": 38.8, "daily_traffic": 90_000}
    prepare(project, ON_SR9, busy_street, essential, ON_I9 | {"daily_traffic": 2000}, **{"scenario.crews": 1})
    days = recovery(project)
    assert list(days.columns[:3]) == ["bridges_closed", "miles_closed", "people_cut_off"]
    assert days.index.tolist() == list(range(921))
    assert days.loc[[0, 229, 230, 460, 690, 919, 920], "bridges_closed"].tolist() == [4, 4, 3, 2, 1, 1, 0]
    assert days.loc[[459, 460, 689, 690], "miles_closed"].tolist() == [24.6, SPUR_MILES, SPUR_MILES, 0]
    assert days.loc[[0, 689, 690], "people_cut_off"].tolist() == [500, 500, 0]
    assert days.loc[[229, 230], "bridges_closed_no_wait"].tolist() == [4, 0]
    assert recovery(project, crews=2).index[-1] == 460


def test_a_fallen_span_blocks_the_road_beneath_until_it_is_cleared(project):
    prepare(project, OVER_SR9)
    days = recovery(project).loc[[0, 13, 14]]
    assert days[["bridges_closed", "miles_closed", "people_cut_off"]].to_numpy().tolist() == [
        [1, SPUR_MILES, 500],
        [1, SPUR_MILES, 500],
        [1, 0, 0],
    ]
    only_a_collapse_blocks = SPUR_MILES * ndtr(np.log(1.2 / 1.7) / 0.6)
    assert recovery(project, sa_1s=1.2).loc[0, "miles_closed"] == pytest.approx(only_a_collapse_blocks, rel=0.1)


def test_the_mean_follows_each_states_chance_and_the_range_its_samples(project):
    prepare(project, ON_SR9)
    days = recovery(project, sa_1s=1.2)
    p_fallen = ndtr(np.log(1.2 / 1.7) / 0.6)
    assert days.loc[[0, 74, 75, 229], "bridges_closed"].tolist() == pytest.approx([0.5] * 2 + [p_fallen] * 2, abs=0.03)
    assert days.loc[0, ["people_cut_off_p10", "people_cut_off_p90"]].tolist() == [0, 500]


@pytest.mark.slow
@pytest.mark.parametrize(("populations", "first", "last"), [(("", ""), np.nan, np.nan), ((700, ""), np.nan, 0)])
def test_people_are_blank_where_they_are_unknown(project, populations, first, last):
    prepare(project, ON_SR9, populations=populations)
    days = recovery(project).iloc[[0, -1]]
    assert days["places_cut_off"].tolist() == [1, 0]
    assert days["people_cut_off"].tolist() == pytest.approx([first, last], nan_ok=True)
    assert "places with no population" in days["caution"].iloc[0]


def test_without_roads_only_bridges_are_counted_and_each_has_its_own_days(project):
    """Wu et al.'s 37 days of design, 1.2 of permit, 43 of work and 28 of curing, for one span of 100 ft on land."""
    project.inventory(TIMBER | {"main_spans": 1, "max_span_ft": 100, "length_ft": 100, "service_under": "highway"})
    project.run(until="screen", settings={"scenario.component": "rotd50", "scenario.dispersion": 0})
    days = recovery(project)
    assert days.index[-1] == 110
    assert days[["miles_closed", "people_cut_off", "places_cut_off"]].isna().all(axis=None)
