"""A program that was written against any release keeps working: the interface may grow, but never shrink."""

import copy

import pytest

from tests.helpers import contents
from tools.record_interface import REFERENCE, Interface, breaks, record

FIRST_RELEASE = REFERENCE / "interface-f99e657.json"
RELEASES = sorted({FIRST_RELEASE, *REFERENCE.glob("interface-*.json")})
# The first release read these as the nearest of FHWA's three classes. Ground failure tells them apart.
NOW_CLASSES_OF_THEIR_OWN = {
    "choice low spelt none": "choice none",
    "choice low spelt very low": "choice very_low",
    "choice high spelt very high": "choice very_high",
}


@pytest.fixture(scope="module")
def current(demo, tmp_path_factory):
    before = contents(demo.folder)
    interface = record(demo, tmp_path_factory.mktemp("interface"))
    assert contents(demo.folder) == before, "other tests share the demo's folder"
    return interface


@pytest.fixture
def released():
    return Interface.read(FIRST_RELEASE)


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_everything_that_was_released_is_still_there(release, current):
    promised = Interface.read(release)
    part = "details field liquefaction"
    promised.offers[part] = [NOW_CLASSES_OF_THEIR_OWN.get(item, item) for item in promised.offers[part]]
    found = breaks(promised, current)
    assert not found, "\n".join(found)


def test_the_released_words_for_a_susceptibility_are_still_read(project):
    project.inventory(*({"liquefaction": word} for word in ("Very High", "very low", "None", "medium")))
    bridges, problems = project.ingest()
    assert list(bridges["liquefaction"]) == ["very_high", "very_low", "none", "moderate"]
    assert problems.empty


@pytest.mark.parametrize(
    ("part", "item"),
    [
        ("exported names", "scenario"),
        ("function run", "out at position 2"),
        ("function retrofit", "objective defaults to 'loss'"),
        ("attributes of Results", "summary"),
        ("command quakespan run", "--until"),
        ("command quakespan serve", "--token is read from QUAKESPAN_TOKEN"),
        ("study file.assessment", "scope may be all"),
        ("bridge file.deck", "spans_ft"),
        ("details field bearing_type", "choice rocker"),
        ("run: files", "run/roads.graphml"),
        ("run: bridges.csv", "annual_loss_usd"),
        ("run: screening.xlsx, sheet Priority list", "priority rank"),
        ("run: screening.gpkg, layer links", "link_id"),
        ("route GET /ogc/collections/{name}/items", "bbox in the query"),
    ],
)
def test_a_removal_is_a_break(released, part, item):
    changed = copy.deepcopy(released)
    changed.offers[part].remove(item)
    assert breaks(released, changed) == [f"{part}: lost {item}"]


def test_a_new_required_argument_is_a_break(released):
    changed = copy.deepcopy(released)
    changed.requires["function run"].append("region")
    assert breaks(released, changed) == ["function run: now requires region"]


@pytest.mark.parametrize("limits", [[20, 2000], [10, 1000]])
def test_a_narrower_range_is_a_break(released, limits):
    changed = copy.deepcopy(released)
    changed.ranges["study file.population.samples"] = limits
    assert breaks(released, changed) == [f"study file.population.samples: narrowed from [10, 2000] to {limits}"]


def test_additions_and_relaxations_are_no_break(released):
    changed = copy.deepcopy(released)
    changed.offers["run: bridges.csv"].insert(0, "a_new_column")
    changed.offers["function fetch"] = ["state at position 1"]
    changed.requires["function fetch"] = ["state"]
    changed.requires["function retrofit"].remove("budget")
    changed.ranges["study file.population.samples"] = [1, None]
    assert breaks(released, changed) == []
