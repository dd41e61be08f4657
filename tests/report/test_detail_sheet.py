"""The calculation sheet of a bridge file, and its tables."""

import re

import numpy as np
import pytest

from quakespan.pipeline.detail.single import analyse
from quakespan.report.detail.sheet import write_detail
from quakespan.report.detail.verdict import CAUTION
from tests.analysis.drawings.drawings import EXAMPLES, ISOLATED, SLAB, STEEL, TESTBED

TEXT = (EXAMPLES / f"{STEEL}.toml").read_text(encoding="utf-8").replace("made_up = true", 'structure_number = "001"')


@pytest.mark.parametrize("name", [SLAB, STEEL])
def test_an_example_gives_a_sheet_and_its_tables(name, tmp_path):
    tables, summary = write_detail(EXAMPLES / f"{name}.toml", tmp_path)
    assert {file.stem for file in tmp_path.glob("[!.]*")} == {"calculation", *tables}
    assert (np.diff(tables["fragility"]["rate"]) <= 0).all()
    assert "simplified model" not in summary


@pytest.fixture(scope="module")
def testbed(tmp_path_factory):
    return write_detail(EXAMPLES / f"{TESTBED}.toml", tmp_path_factory.mktemp("testbed"))


@pytest.mark.slow
def test_the_testbed_is_within_twice_its_published_return_periods_and_warns(testbed):
    tables, summary = testbed
    assert np.abs(np.log2(tables["return_periods"]["return_period_yr"][:3] / [322, 1621, 3654])).max() < 1
    assert "meets" not in set(tables["return_periods"]["outcome"])
    assert CAUTION in summary


def test_the_search_sorts_the_reports_three_corners_as_it_does(testbed):
    outcomes = testbed[0]["designs"].set_index(["diameter_ft", "steel_pct"])["outcome"]
    assert [outcomes[corner] for corner in ((5, 1), (5, 2), (7, 2))] == ["misses", "may meet", "may meet"]


def with_sine_record(folder, text):
    """Made up: 1 Hz, swelling and fading over 8 s."""
    time = np.arange(400) * 0.02
    values = "\n".join(f"{value:.6E}" for value in 0.1 * np.sin(np.pi * time / 8) * np.sin(2 * np.pi * time))
    header = "Made up\nSine, 090\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= 400, DT= .0200 SEC\n"
    (folder / "sine.AT2").write_text(header + values, encoding="utf-8")
    text = text.replace('ground = "rock"', 'ground = "rock"\nrecords = ["sine.AT2"]')
    (folder / "b.toml").write_text(text, encoding="utf-8")
    return folder / "b.toml"


def test_the_users_record_shakes_the_bridge_at_its_own_frequency(tmp_path):
    histories = analyse(with_sine_record(tmp_path, TEXT)).histories
    pier = next(h for h in histories if (h.direction.value, h.support) == ("transverse", "pier 1"))
    assert {len(history.peaks) for history in histories} == {1}
    assert pier.times[-1] == pytest.approx(7.98)
    assert np.fft.rfftfreq(400, 0.02)[1 + np.abs(np.fft.rfft(pier.displacements))[1:].argmax()] == pytest.approx(1)


def test_an_isolated_bridges_sheet_parts_the_bearings_from_the_piers(tmp_path):
    keys = "".join(f"{key} = {value!r}\n" for key, value in ISOLATED["bearings.fixed"].items())
    text = re.sub('bearings = "(fixed|rockers)"', 'bearings = "rubber"', TEXT) + f"[bearings.rubber]\n{keys}"
    table = write_detail(with_sine_record(tmp_path, text), tmp_path / "out")[0]["time_histories"]
    peaks = table.query("direction == 'longitudinal'").set_index("support")["greatest_in"]
    ratio = 6 * 8.667 / 65.8  # of the two springs in series; the pier's own inertia adds a little
    assert peaks["pier 1 top"] / peaks["pier 1 bearings"] == pytest.approx(ratio, rel=0.25)


def test_a_name_stays_text(tmp_path):
    (tmp_path / "b.toml").write_text(TEXT.replace("Steel girder bridge", "=<script>"), encoding="utf-8")
    write_detail(tmp_path / "b.toml", tmp_path / "out")
    assert "<script>" not in (tmp_path / "out" / "calculation.html").read_text(encoding="utf-8")
    assert "'=<script>" in (tmp_path / "out" / "inputs.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("design_load", ["", "wind_kip = 0.1\n"], ids=["no checks at all", "only a first look"])
def test_a_single_span_on_integral_abutments_says_that_no_check_applies(tmp_path, design_load):
    abutment = '[[abutment]]\nkind = "integral"\npiles = 8\nbackwall_height_ft = 5\n'
    deck = TEXT[: TEXT.index("[[pier]]")].replace("[60, 80, 60]", "[70]")
    hazard = TEXT[TEXT.index("[hazard]") : TEXT.index("[fhwa]")]
    (tmp_path / "b.toml").write_text(f"{deck}{abutment}{hazard}[fhwa]\n{design_load}", encoding="utf-8")
    _, summary = write_detail(tmp_path / "b.toml", tmp_path / "out")
    words = "No check applies: a single span on integral abutments"
    assert words in summary
    assert "Closure about once" in summary
    assert (tmp_path / "out" / "calculation.html").read_text(encoding="utf-8").count(words) == 2
