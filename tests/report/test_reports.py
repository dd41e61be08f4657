"""The CSV files, the summary and the explanation of a bridge."""

import codecs
import csv

import pytest

import quakespan
from tests.helpers import DETAILS


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_promised_columns_are_there(demo):
    promised = """state structure_number latitude longitude year_built length_ft site_class hazard_basis ss_g s1_g sds_g
        sd1_g screening_class screening_rule p_green p_yellow p_red p_level2 flagged period_s displacement_in
        retrofit_category fhwa_v fhwa_e fhwa_rank hazus_class hazus_closure_rate assumed_fields fragility_source
        closure_rate closure_rate_p10 closure_rate_p90 governing_component
        annual_loss_usd priority_index priority_rank"""
    bridges = read_rows(demo.folder / "bridges.csv")
    assert set(promised.split()) <= set(bridges[0])
    assert {row["flagged"] for row in bridges} == {"true", "false"}
    problems = read_rows(demo.folder / "problems.csv")
    assert list(problems[0]) == ["file", "line", "structure_number", "field", "value", "severity", "message"]


def test_made_up_data_is_labelled_wherever_it_shows(demo):
    assert demo.bridges["caution"].str.contains("made-up").all()
    assert demo.problems["message"].str.contains("made up").any()
    assert "MADE-UP DATA" in demo.summary
    assert "MADE-UP DATA" in quakespan.explain(demo.folder, "9900001")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("-2+3", "'-2+3"),
        ("x'); DROP TABLE bridges; --", "x'); DROP TABLE bridges; --"),
        ('Peña, "N"', 'Peña, "N"'),
    ],
)
def test_users_text_stays_text(project, text, written):
    project.inventory({"facility_carried": text, "skew_deg": text})  # as a skew, the text is also a problem
    assert project.run().bridges["facility_carried"].item() == text
    assert read_rows(project.out / "bridges.csv")[0]["facility_carried"] == written
    assert read_rows(project.out / "problems.csv")[0]["value"] == written

    has_byte_order_mark = (project.out / "bridges.csv").read_bytes().startswith(codecs.BOM_UTF8)
    assert has_byte_order_mark == (not text.isascii())


def test_explain_shows_each_step_in_us_units(project):
    """The expected values are worked by hand.

    The deck weighs 200 ft · 40 ft · 150 psf = 1,200 kip, so M = 1,200 / 386.1 = 3.11 kip·s²/in.
    Two piers of three columns give K = 6 · 3EI/H³ = 794 kip/in, with E = 3,122 ksi, I = 82,448 in⁴ and H = 180 in.
    The period is T = 2π·√(M/K) = 0.39 s. Replacement costs 8,000 ft² · $300.
    """
    project.inventory(DETAILS | {"structure_number": "0042", "asset_name": "A-1", "beams": None})
    project.run()
    text = " ".join(quakespan.explain(project.out, "42").split())
    for step in (
        "SDS = Fa 1.60 x Ss 0.200 = 0.320 g",
        "pier_height_ft recorded 15",
        "beams assumed",
        "mass 3.11 kip-s2/in, stiffness 794 kip/in, period 0.39 s, Sa 0.320 g",
        "Hazus class HWB15",
        "Replacing it would cost $3,432,000: 8,000 sq ft",
        "rank 1 of 1",
    ):
        assert step in text
    assert quakespan.explain(project.out, "A-1") == quakespan.explain(project.out, "IN:0042")


def test_explain_says_why_a_bridge_has_no_class(demo):
    assert "no_data: no position" in quakespan.explain(demo.folder, "9900018")


def test_explain_suggests_the_nearest_numbers(demo):
    with pytest.raises(quakespan.InputError, match=r"nearest are .*9900017"):
        quakespan.explain(demo.folder, "9900017x")


def test_costs_are_national_defaults_until_the_study_sets_them(project):
    results = project.run()
    assert "national default costs" in results.bridges["caution"].item()
    assert "National default costs" in results.summary
    costs = {"priority.replacement_usd_per_sqft": 250, "priority.detour_usd_per_vehicle_mile": 1.0}
    assert "default costs" not in project.run(settings=costs).summary
