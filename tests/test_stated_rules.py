"""The tables of rules in the manual are those that the product applies."""

import re

import numpy as np

from quakespan.analysis.hazard.spectrum import FA, FV
from quakespan.analysis.methods.fhwa.category import CATEGORIES
from quakespan.analysis.methods.indiana.filters import CLASSES, classify
from quakespan.analysis.methods.indiana.level1 import respond
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from tests.helpers import ROOT


def first_table(page, heading):
    """The rows of cells of the first table after a heading."""
    section = (ROOT / "docs" / page).read_text("utf-8").partition(heading)[2]
    table = re.search(r"(?m)(?:^\|.*\n)+", section)[0]
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]


def test_the_2020_rules_are_stated_in_their_order_with_their_classes(demo):
    with Store.open(demo.folder) as store:
        subject = Subjects.load(store).take([0])
    population, _ = subject.population()
    settings = subject.study.screening
    response = respond(population, subject.spectrum(), settings)
    verdicts = classify(population, response, subject.motion(1000).sd1, settings)
    applied = [(name, CLASSES[code]) for name, code in zip(verdicts.names, verdicts.classes, strict=True)]
    stated = [(name, screening_class) for _, name, _, screening_class in first_table("screening.md", "## The 2020")]
    # The table gives the limit on hazard as a note beneath it.
    assert stated == [rule for rule in applied if "hazard above" not in rule[0]]


def test_the_retrofit_categories_are_as_stated():
    stated = [row[3:] for row in first_table("fhwa.md", "**3. The hazard level**")]
    assert stated == np.array(list("ABCD"))[CATEGORIES].tolist()


def test_the_site_factors_are_as_stated():
    rows = first_table("ground.md", "### Site factors")
    assert [row[0][0] for row in rows] == list(FA)
    for name, _, short_period, long_period in rows:
        assert np.all(np.array(short_period.split(","), dtype=float) == FA[name[0]])
        assert np.all(np.array(long_period.split(","), dtype=float) == FV[name[0]])
