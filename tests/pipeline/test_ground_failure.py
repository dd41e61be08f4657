"""Liquefaction in a run's rates, roads, scenarios, programs and advice. The bridges are made up."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

import quakespan
from tests.helpers import SINGLE_SPAN, Project
from tests.pipeline.test_roads import ON_I9, ON_SR9, roads

CLASSES = ["none", "very_low", "low", "moderate", "high", "very_high"]
OFF_THE_ROADS = {"latitude": 38.9, "site_class": "B"}
VERY_HIGH = {"liquefaction": "very_high", "site_class": "B"}
BRIDGES = {
    "unknown": OFF_THE_ROADS,
    **{name: OFF_THE_ROADS | {"liquefaction": name} for name in CLASSES},
    "deep": OFF_THE_ROADS | VERY_HIGH | {"water_depth_ft": 50},
    "new": OFF_THE_ROADS | VERY_HIGH | {"year_built": 2018},
    "single": ON_SR9 | VERY_HIGH | SINGLE_SPAN,
    "main": ON_I9 | VERY_HIGH,
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("ground"))
    roads(project, *(bridge | {"structure_number": name} for name, bridge in BRIDGES.items()))
    settings = {"liquefaction.magnitude": 7, "assessment.scope": "all", "population.learn": False}
    return project.run(settings=settings | {"hazard.return_period": 10_000})


@pytest.fixture(scope="module")
def bridges(results):
    return results.bridges.set_index("structure_number")


def closes_on_very_high_ground(pga):
    """At M 7 and 5 ft, where KM·KW = 1.1421. Its settlement of 12 in is sure to close a single span."""
    return 0.25 * np.clip(9.09 * pga - 0.82, 0, 1) / 1.1421


def test_the_rate_is_the_integral_over_the_hazard_curve(bridges):
    """On class B the hazard is 0.001·(PGA/0.1)^−2.5."""
    expected, _ = quad(
        lambda pga: closes_on_very_high_ground(pga) * 0.025 * (pga / 0.1) ** -3.5, 0.05, 10, points=[0.09, 0.2]
    )
    assert bridges.loc["single", "ground_failure_rate"] == pytest.approx(expected, rel=0.02)


def test_worse_ground_never_lowers_a_rate_and_adds_no_more_than_its_own(bridges):
    rates = bridges.loc[CLASSES].filter(regex=r"^(slight|moderate|extensive|complete|closure)_rate")
    assert (rates.diff().iloc[1:] >= 0).all(axis=None)
    assert list(rates.loc["none"]) == list(bridges.loc["unknown", rates.columns])
    firm, worst = bridges.loc["none"], bridges.loc["very_high"]
    assert worst["ground_failure_rate"] < worst["closure_rate"] < firm["closure_rate"] + worst["ground_failure_rate"]
    assert worst["closure_rate_p10"] > worst["ground_failure_rate"]
    assert bridges.loc[CLASSES, "priority_rank"].iloc[2:].is_monotonic_decreasing


def test_the_depth_to_water_is_the_records_or_is_marked_as_assumed(bridges):
    ratio = bridges.loc["deep", "ground_failure_rate"] / bridges.loc["very_high", "ground_failure_rate"]
    assert ratio == pytest.approx((0.022 * 5 + 0.93) / (0.022 * 50 + 0.93), rel=1e-3)
    is_marked = bridges["assumed_fields"].str.contains("water_depth_ft")
    assert list(is_marked[["very_high", "deep", "unknown"]]) == [True, False, False]


def test_the_reports_say_where_it_is_left_out(results, bridges):
    assert np.isnan(bridges.loc["unknown", "ground_failure_rate"])
    assert "It is left out for 1, whose susceptibility is unknown" in results.summary
    assert "Liquefaction is left out of these rates" in quakespan.explain(results.folder, "unknown")


def test_it_ranks_an_old_bridge_but_not_one_of_todays_code(bridges):
    assert bridges.loc["very_high", "ground_share"] > 0.5
    assert bridges.loc["new", "avoidable_loss_usd"] < 0.05 * bridges.loc["new", "annual_loss_usd"]


def test_a_link_closes_with_its_ground(results, bridges):
    link = results.tables["links"].set_index("link_id").loc[bridges.loc["single", "link_id"]]
    assert link["p_closed"] == pytest.approx(1 - np.exp(-50 * bridges.loc["single", "closure_rate"]), rel=1e-3)


def test_a_scenario_takes_its_own_pga(results):
    found = quakespan.scenario(results.folder, magnitude=7, at=(38.2, -87.3)).tables["inspection"]
    bridge = found.set_index("structure_number").loc["single"]
    residuals = np.linspace(-6, 6, 2001)
    chances = closes_on_very_high_ground(bridge["pga_used_g"] * np.exp(bridge["dispersion"] * residuals))
    assert bridge["p_ground_failure"] == pytest.approx(np.trapezoid(chances, ndtr(residuals)), rel=0.01)
    assert bridge["p_closed"] > bridge["p_ground_failure"]


def test_no_retrofit_cures_it(results, bridges):
    options = quakespan.retrofit(results.folder, "100M").tables["program_options"]
    ground_rate = options["structure_number"].map(bridges["ground_failure_rate"]).fillna(0)
    assert (options["closure_rate_after"] >= 0.999 * ground_rate).all()
    before = options["structure_number"].map(bridges["closure_rate"])
    assert list(options["closure_rate_before"]) == pytest.approx(list(before), rel=1e-3)
    obstacles = quakespan.retrofit(results.folder, corridors=["I-9"], target=0.01).tables["lifeline_obstacles"]
    assert list(obstacles["obstacle"]) == ["the ground"]


def test_the_demo_has_a_bridge_whose_rank_comes_from_liquefaction(demo):
    bridge = demo.bridges.query("ground_share > 0.8").iloc[0]
    assert bridge["priority_rank"] <= 20
    assert 5.5 < bridge["liquefaction_magnitude"] < 7.5
    assert "Its rank comes from liquefaction" in quakespan.explain(demo.folder, bridge["structure_number"])


@pytest.mark.slow
def test_a_soil_map_and_a_susceptibility_are_valued_until_they_are_recorded(project):
    def valued(**recorded):
        project.inventory(*({"year_built": year} | recorded for year in range(1950, 1980)))
        tables = project.run(settings={"survey.plan": True, "assessment.scope": "all"}).tables
        return tables["fields"].set_index("field").loc[["site_class", "liquefaction"]], tables["survey"]

    fields, survey = valued()
    assert list(fields["bridges_missing"]) == [30, 30]
    assert (fields["risk_narrowed"] > 0.05).all()
    assert survey["fields_from_drawings"].str.contains("site_class").all()
    fields, survey = valued(site_class="D", liquefaction="low")
    assert (fields[["bridges_missing", "risk_narrowed", "gain"]] == 0).all(axis=None)
    assert not survey["fields_from_drawings"].str.contains("site_class|liquefaction").any()
