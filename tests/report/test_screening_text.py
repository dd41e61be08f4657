"""What the results say of the classes, FHWA's rating, the priors and a bridge's problems. The bridges are made up."""

import pandas as pd
import pytest

import quakespan
from quakespan.report.classes import ClassCounts


def explained(project, structure):
    return " ".join(quakespan.explain(project.out, structure).split())


def test_the_expected_counts_are_the_sums_of_the_shares():
    bridges = pd.DataFrame(
        [
            ("undetermined", "yellow", 0.1, 0.5, 0.4, 0),
            ("undetermined", "green", 0.6, 0.4, 0, 0),
            ("yellow", "yellow", 0.1, 0.8, 0.1, 0),
            ("level2", None, 0, 0, 0.2, 0.8),
            ("no_data", None, None, None, None, None),
        ],
        columns=["screening_class", "least_class", "p_green", "p_yellow", "p_red", "p_level2"],
    )
    counts = ClassCounts.of(bridges)
    assert counts.expected == {"green": 1, "yellow": 2, "red": 1, "level2": 1}
    assert (counts.classed["yellow"], counts.classed["red"], counts.undetermined_at_least_yellow) == (1, 0, 1)


def test_under_utahs_rules_e_and_the_seat_follow_each_bridges_return_period(project):
    """The hazard's slope of 2.5 makes S1 at 2500 years 2.5**0.4 times that at 1000, and class B does not amplify."""
    span = {"main_spans": 1, "max_span_ft": 100, "length_ft": 100, "site_class": "B", "year_built": 1950}
    project.inventory(span, span | {"year_reconstructed": 2000})
    at_2500 = 0.08 * 2.5**0.4

    bridges = project.run(until="screen", settings={"profile": "utah"}).bridges
    assert list(bridges["fhwa_service_life_yr"]) == [5, 55]
    assert list(bridges["fhwa_return_period_yr"]) == [1000, 2500]
    assert list(bridges["fhwa_e"]) == pytest.approx([0.8, 10 * at_2500], abs=0.002)
    # Eq. 4-1 with no pier and no skew: N = (4 + 0.02·L)·(1 + 1.25·SD1).
    assert f"support length is {6 * (1 + 1.25 * 0.08):.1f} in" in explained(project, "1")
    assert f"support length is {6 * (1 + 1.25 * at_2500):.1f} in" in explained(project, "2")
    assert "reconstruction in 2000" in explained(project, "2")

    assert list(project.run(until="screen").bridges["fhwa_e"]) == pytest.approx([0.8, 0.8], abs=0.002)


def test_two_states_have_their_own_priors_named_and_their_own_problems_explained(project):
    project.inventory({"skew_deg": "steep"}, {"state": "49", "structure_number": "1"})
    project.write("details.csv", "state,structure_number,pier_height_ft\n18,1,20\n49,1,tall\n")
    results = project.run(until="screen", settings={"details": ["details.csv"]})
    assert "priors for the central and eastern US and the western US" in results.summary

    indiana, utah = explained(project, "IN:1"), explained(project, "UT:1")
    assert ("steep" in indiana, "(pier_height_ft tall)" in indiana) == (True, False)
    assert ("steep" in utah, "(pier_height_ft tall)" in utah) == (False, True)
