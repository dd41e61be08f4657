"""What a brief holds, and the sentences that it shares with `explain`. test_page.py prints one."""

import html
import re
import zipfile

import pytest

import quakespan
from quakespan.pipeline.store import Store
from quakespan.report.tables import gathered
from quakespan.report.text.flags import likeliest_deficiencies
from quakespan.report.text.reasons import Reasons
from tests.helpers import REFERENCE


def text_of(path):
    return " ".join(html.unescape(re.sub(r"(?s)<style>.*</style>|<[^>]+>", " ", path.read_text("utf-8"))).split())


def numbers_listed(text):
    return re.findall(r"No\. (\w+)", text)


def test_it_lists_and_counts_only_the_bridges_within_every_limit(demo, tmp_path):
    county = demo.bridges["county_name"][0]
    within = demo.bridges[(demo.bridges["county_name"] == county) & (demo.bridges["owner"] == "01")]
    text = text_of(quakespan.brief(demo.folder, tmp_path / "brief.html", county=county, owner=1))
    assert f"Earthquake screening of {len(within)} bridges" in text
    assert numbers_listed(text) == within["structure_number"].head(10).tolist()
    assert f"${within['annual_loss_usd'].sum():,.0f} a year" in text
    assert "Made-up data." in text


def test_a_corridor_has_the_bridges_that_carry_or_cross_it(demo, tmp_path):
    corridor = demo.tables["corridors"].iloc[0]
    text = text_of(quakespan.brief(demo.folder, tmp_path / "brief.html", corridor=corridor["corridor"].lower()))
    assert f"{corridor['corridor']} Earthquake screening of {corridor['bridges']} bridges" in text


def test_a_run_of_the_earlier_release_gets_a_brief_that_replaces_the_last(tmp_path):
    zipfile.ZipFile(REFERENCE / "store-format-1.zip").extractall(tmp_path)
    out = tmp_path / "brief.html"
    out.write_text('<meta name="generator" content="quakespan brief">')
    text = text_of(quakespan.brief(tmp_path / "results", out))
    assert "by whole loss" in text
    assert len(numbers_listed(text)) == 10
    assert not re.search(r"\b(nan|None|NA)\b", text)


@pytest.mark.parametrize(
    ("name", "limits", "message"),
    [
        ("report.html", {}, "is no brief, and was left alone"),
        ("brief.pdf", {}, "ends in .html"),
        ("report.html/brief.html", {}, "cannot be written"),
        ("brief.html", {"district": "Nowhere"}, "no bridge has this district"),
    ],
)
def test_a_refusal_writes_nothing(demo, tmp_path, name, limits, message):
    (tmp_path / "report.html").write_text("the page")
    with pytest.raises(quakespan.InputError, match=message):
        quakespan.brief(demo.folder, tmp_path / name, **limits)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the page"]


def test_only_the_likeliest_deficiencies_are_listed():
    found = "case 1: brittle wall (9%); case 7: rockers (70%); short seat (100%)"
    assert likeliest_deficiencies(found, 2) == "short seat (100%); rockers (70%); and 1 more"
    assert likeliest_deficiencies("", 2) == ""


def test_the_reasons_mark_what_is_assumed_and_ask_only_for_what_is_not_recorded(demo):
    with Store.open(demo.folder) as store:
        bridges = gathered(store)
        row = bridges["priority_rank"].idxmin()
        known = {
            "governing_component": "rockers",
            "governing_mark": "",
            "detour_mark": "",
            "assumed_fields": "beams",
            "site_class": "D",
            "site_class_basis": "recorded",
            "ground_share_of_rank": 0.0,
            "major_crossing": False,
        }

        def opening(**changes):
            return Reasons(store, bridges.assign(**known | changes)).openings(bridges.index)[row]

        recorded = opening()
        assumed = opening(
            governing_mark="assumed", detour_mark="capped", assumed_fields="bearing_type", site_class_basis="assumed"
        )
        on_loose_sand = opening(ground_share_of_rank=0.8, rank_without_ground=57)
    assert "from toppling of its rocker bearings. Then" in recorded
    assert "The details that matter most are recorded" in recorded
    assert "its rocker bearings (assumed)" in assumed
    assert "miles (capped)" in assumed
    assert "bearing type, site class (D is assumed) and the detour" in assumed
    assert "Its rank comes from liquefaction: on firm ground it would rank 57." in on_loose_sand
