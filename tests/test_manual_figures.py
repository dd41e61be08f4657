"""The figures of the made-up district that the manual quotes are those that the demo gives."""

import re

import pytest

from tests.helpers import ROOT


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def cells_of_row(text, heading):
    """The cells after the first, in the first row of a Markdown table that starts with this column's name."""
    row = re.search(rf"(?m)^\| `{heading}` \|(.*)\|$", text)[1]
    return [cell.strip() for cell in row.split("|")]


def number(cell):
    value = float(re.sub(r"[$,% ]", "", cell))
    return value / 100 if cell.endswith("%") else value


def test_the_three_bridges_of_the_priority_list(demo):
    text = page("outputs.md")
    bridges = demo.bridges.set_index("structure_number").loc[cells_of_row(text, "structure_number")]
    assert cells_of_row(text, "screening_class") == bridges["screening_class"].tolist()
    last_digit = {
        "priority_rank": 0,
        "p_closed_50yr": 0.001,
        "days_if_closed": 1,
        "daily_traffic": 0,
        "detour_mi": 0.1,
        "annual_loss_usd": 10,
        "avoidable_loss_usd": 10,
        "ground_share": 0.01,
    }
    for column, tolerance in last_digit.items():
        quoted = [number(cell) for cell in cells_of_row(text, column)]
        assert quoted == pytest.approx(bridges[column].tolist(), abs=tolerance), column


@pytest.mark.parametrize("column", ["p_closed", "p_closed_shared", "p_closed_independent", "p_closed_design"])
def test_the_chances_of_closure_of_a_corridor(demo, column):
    corridor = demo.tables["corridors"].set_index("corridor").loc["I-900, west end to east end"]
    assert number(cells_of_row(page("network.md"), column)[-1]) == pytest.approx(corridor[column], abs=0.001)


def test_what_getting_started_says_that_one_should_see(demo):
    text = " ".join(page("start.md").split())
    bridges = demo.bridges.set_index("structure_number")
    undetermined = (bridges["screening_class"] == "undetermined").sum()
    assert f"{undetermined} of the {len(bridges)} are *undetermined*" in text
    assert f"Bridge {bridges.index[0]}, on I-900, is first" in text
    assert f"it ranks {bridges['priority_rank']['9900151']}, and" in text
    assert f"rise from rank {bridges['priority_rank']['9900001']} " in text
