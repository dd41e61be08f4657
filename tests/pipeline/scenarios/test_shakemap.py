"""A made-up earthquake on made-up timber bridges, which keep Hazus's HWB28, so that results have a closed form.

Its median for slight damage, 0.8 g, is also the map's Sa(1.0 s).
"""

import runpy
import sys

import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import binom

import quakespan
from tests.connectors.test_shakemap import MOTIONS, grid_xml
from tests.helpers import ROOT, SHARED, Project, needs_shared

TIMBER = {"material": "timber"}
CULVERT = {"material": "concrete", "design": "culvert"}


def scenario(project, text=None, name="grid.xml"):
    project.write(name, text or grid_xml(MOTIONS))
    return quakespan.scenario(project.out, project.folder / name)


def screened(project, *bridges, **settings):
    project.inventory(*bridges)
    project.run(until="screen", settings={f"scenario.{key}": value for key, value in settings.items()})


@pytest.fixture(scope="module")
def timber_run(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("timber"))
    screened(project, TIMBER, {"latitude": None, "longitude": None})
    return project


@pytest.fixture
def timber(timber_run, tmp_path):
    """A screened timber bridge, and a bridge with no position."""
    return timber_run.copy_to(tmp_path)


def slight_damage(summary):
    """The expected number, the two ends of the range, and Hazus's number."""
    words = next(line for line in summary.splitlines() if line.startswith("  slight")).split()
    return [float(word) for word in words[1:] if word != "to"]


@pytest.mark.parametrize(
    ("event", "log_ratio", "announced"),
    [
        ('magnitude="5.5" lat="38.5" lon="-87" depth="50"', 0.1366, "2017).\n"),
        ('magnitude="5.5" lat="38.5" lon="-87"', 0.1366 + 0.0075 * np.log(5), "a depth of 10 km"),
        ('magnitude="5.5" lat="38.05" lon="-87" depth="0"', 0.1366, "2017).\n"),  # 50 km to the south
        ('magnitude=""', 0.1336 + 0.0075 * np.log(2.5), "magnitude 6.5 and a distance of 20 km"),
    ],
)
def test_the_larger_component_is_converted_with_what_the_file_gives(timber, event, log_ratio, announced):
    results = scenario(timber, grid_xml(MOTIONS, event))
    bridge = results.tables["inspection"].iloc[0]
    assert bridge["sa1_g"] == 0.8
    assert bridge["sa1_used_g"] == pytest.approx(0.8 / np.exp(log_ratio), abs=6e-4)
    assert bridge["p_slight"] == pytest.approx(ndtr(-log_ratio / np.hypot(0.6, 0.6)), rel=1e-4)
    assert announced in results.summary
    assert "0.6 is assumed" in results.summary


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "component", "used"),
    [("grid_ROTD50.xml", "auto", 0.8), ("grid.xml", "rotd50", 0.8), ("grid_ROTD50.xml", "larger", 0.697)],
)
def test_another_component_is_not_converted_unless_the_study_says_so(project, name, component, used):
    screened(project, TIMBER, component=component)
    assert scenario(project, name=name).tables["inspection"]["sa1_used_g"].item() == used


def test_the_summary_says_which_dispersion_was_used_and_why_not_another(project):
    screened(project, TIMBER, component="rotd50")
    project.write("uncertainty.xml", grid_xml({"STDPSA10": 0.3}))
    results = scenario(project)
    bridge = results.tables["inspection"].iloc[0]
    assert bridge["p_closed"] == pytest.approx(ndtr(np.log(0.8 / 1.2) / np.hypot(0.6, 0.3)), rel=1e-3)
    assert bridge["dispersion_basis"] == "uncertainty.xml"
    assert "(its dispersion) is from uncertainty.xml." in results.summary

    results = scenario(project, grid_xml(MOTIONS, 'event_id="other"'))
    assert "its event is a1, and the grid's is other" in results.summary
    assert results.tables["inspection"]["dispersion_basis"].item() == "assumed"


def test_a_culvert_is_listed_but_has_no_damage_or_rank(project):
    screened(project, CULVERT, TIMBER, component="rotd50")
    results = scenario(project)
    culvert = results.tables["inspection"].iloc[1]
    assert culvert[["status", "p_closed"]].tolist() == ["culvert", 0]
    assert culvert[["rank", "p_slight", "p_complete", "hazus_p_slight"]].isna().all()
    assert "Of 1 bridge with an estimate, expect 0.5 damaged" in results.summary
    assert "Culverts, not counted: 1" in results.summary


def test_a_map_of_culverts_alone_gives_no_counts(project):
    screened(project, CULVERT)
    assert "No bridge has an estimate" in scenario(project).summary


def test_the_range_is_binomial_under_known_shaking(project):
    screened(project, *[TIMBER] * 40, component="rotd50", dispersion=0)
    assert slight_damage(scenario(project).summary) == [20, *binom.ppf([0.1, 0.9], 40, 0.5), 20]


def test_the_range_is_uniform_when_bridges_share_a_motion_as_uncertain_as_their_curves(project):
    """Their chance is then Φ of a standard normal, so every number from 0 to 40 is as likely."""
    screened(project, *[TIMBER] * 40, component="rotd50", dispersion=0.6)
    assert slight_damage(scenario(project).summary) == pytest.approx([20, 4, 36, 20], abs=1)


def test_hazus_stands_beside_a_bridges_own_curves(project):
    project.run(settings={"scenario.component": "rotd50"})
    bridge = scenario(project).tables["inspection"].iloc[0]
    median = 1.1 * (1 + 0.05 / 3)  # HWB15's complete damage, with K_3D for three spans
    assert bridge["hazus_p_complete"] == pytest.approx(ndtr(np.log(0.8 / median) / np.hypot(0.6, 0.6)), rel=1e-3)
    assert bridge["p_complete"] != bridge["hazus_p_complete"]


@needs_shared
def test_the_hindcast_of_napa_sets_the_state_bridges_beside_the_observed(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["hindcasts", "--only", "napa", "--data", str(SHARED / "hindcasts")])
    script = runpy.run_path(str(ROOT / "validation" / "hindcasts.py"), run_name="__main__")
    table = capsys.readouterr().out
    assert "213 bridges" in table
    assert "| Slight | 11 |" in table
    page = script["PAGE"].read_text("utf-8")
    for name in script["STUDIES"]:
        assert script["with_block"](page, name, "NEW TABLE").count("NEW TABLE") == 1


@pytest.mark.parametrize(
    ("pga", "mapped", "basis"), [({"PGA": 50}, 0.5, "grid"), ({}, 0.8, "assumed"), ({"PGA": 0}, 0.8, "assumed")]
)
def test_pga_is_converted_too_and_is_half_of_the_short_period_if_the_grid_has_none(timber, pga, mapped, basis):
    results = scenario(timber, grid_xml(MOTIONS | pga, 'magnitude="5.5" lat="38.5" lon="-87" depth="50"'))
    bridge = results.tables["inspection"].iloc[0]
    assert bridge["pga_used_g"] == pytest.approx(mapped / np.exp(0.1126), abs=6e-4)
    assert bridge["pga_basis"] == basis
    assert ("no usable PGA" in results.summary) == (basis == "assumed")


def test_an_event_is_downloaded_with_its_uncertainty_into_the_results(project, services):
    screened(project, TIMBER, component="rotd50")
    services.add_event("a1", grid_xml(MOTIONS), grid_xml({"STDPSA10": 0.3}))
    with pytest.raises(quakespan.InputError, match="it holds a run"):
        quakespan.scenario(project.out, event="a1", out=project.out)
    assert services.requests == []

    results = quakespan.scenario(project.out, event="a1")
    p_closed = results.tables["inspection"]["p_closed"].item()
    assert p_closed == pytest.approx(ndtr(np.log(0.8 / 1.2) / np.hypot(0.6, 0.3)), rel=1e-3)
    assert results.folder == project.out / "scenario-a1"
    assert (results.folder / "shakemap" / "grid.xml").read_text() == grid_xml(MOTIONS)
