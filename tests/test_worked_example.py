"""Every number in the tables of docs/example.md follows from the line's own arithmetic, and is the product's."""

import math
import re
from statistics import NormalDist

import numpy as np
import pytest

from tests.example_bridge import ExampleBridge
from tests.helpers import ROOT

PAGE = (ROOT / "docs" / "example.md").read_text("utf-8")
NUMBER = re.compile(r"−?\d[\d,]*(?:\.(\d+))?")
ROUNDING_OF_INPUTS = 0.002  # The numbers put into a line are rounded, mostly to four digits.
HALF_A_DIGIT = 0.6  # and a little more, since single precision rounds differently on other processors

SYMBOLS = {"×": "*", "−": "-", "²": "**2", "³": "**3", "⁴": "**4", "^": "**", "√": "sqrt", "π": "pi", "Φ": "normal"}
KEYS = {"pi": math.pi, "ln": math.log, "normal": NormalDist().cdf, "min": min, "max": max}
KEYS |= {name: getattr(math, name) for name in ("sqrt", "exp", "asin", "log10")}


def tables():
    """Each as its headings and its rows of cells."""
    for table in re.findall(r"(?m)(?:^\|.*\n)+", PAGE):
        headings, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        yield headings, rows


def lines():
    """The rows of the calculations: each one's name, its arithmetic if it has any, and its result."""
    for headings, rows in tables():
        if headings[-1] == "Result":
            for row in rows:
                yield row[0], dict(zip(headings, row, strict=True)).get("With the numbers", ""), row[-1]


def calculate(arithmetic):
    """As a reader's calculator would, with nothing of the product's."""
    text = re.sub(r"(?<=\d),(?=\d)", "", arithmetic)
    for symbol, meaning in SYMBOLS.items():
        text = text.replace(symbol, meaning)
    return eval(text, {"__builtins__": {}}, KEYS)


def misprint(cell, value, digits_off, share_off=0.0):
    """What the cell should say, if it is further from the value than allowed."""
    if isinstance(value, str):
        return None if cell.strip("`") == value else value
    value = np.asarray(value).item()
    printed = NUMBER.search(cell)
    decimals = len(printed[1] or "")
    error = abs(calculate(printed[0]) - value)
    return None if error <= max(digits_off * 10**-decimals, share_off * abs(value)) else f"{value:,.{decimals}f}"


@pytest.fixture(scope="module")
def bridge(demo):
    return ExampleBridge(demo)


def test_each_result_follows_from_the_numbers_put_in():
    worked = [(name, result, calculate(arithmetic)) for name, arithmetic, result in lines() if arithmetic]
    assert len(worked) > 80
    wrong = [
        f"{name}: the page says {result}, but its numbers give {right}"
        for name, result, value in worked
        if (right := misprint(result, value, digits_off=1, share_off=ROUNDING_OF_INPUTS))
    ]
    assert not wrong, "Correct docs/example.md:\n" + "\n".join(wrong)


def test_each_result_is_the_products(bridge):
    results = {name: result for name, _, result in lines()}
    wrong = [
        f"{name}: the page says {results[name]}, but the product gives {right}"
        for name, value in bridge.lines.items()
        if (right := misprint(results[name], value, HALF_A_DIGIT))
    ]
    assert not wrong, "Correct docs/example.md, and the later lines that use these:\n" + "\n".join(wrong)


def test_each_table_of_numbers_is_the_products(bridge):
    printed = {headings[0]: (headings, rows) for headings, rows in tables()}
    wrong = []
    for name, values in bridge.grids.items():
        headings, rows = printed[name]
        for (label, *cells), row_values in zip(rows, values, strict=True):
            for heading, cell, value in zip(headings[1:], cells, row_values, strict=True):
                if right := misprint(cell, value, HALF_A_DIGIT):
                    wrong.append(f"{name} {label}, {heading}: the page says {cell}, but the product gives {right}")
    assert not wrong, "Correct docs/example.md, and the later lines that use these:\n" + "\n".join(wrong)


def test_no_line_escapes_both_checks(bridge):
    names = [name for name, _, _ in lines()]
    assert len(names) == len(set(names))
    assert {name for name, arithmetic, _ in lines() if not arithmetic} <= bridge.lines.keys()


def test_the_short_sums_come_as_near_to_the_full_ones_as_the_page_says():
    results = {name: calculate(number[0]) for name, _, result in lines() if (number := NUMBER.search(result))}
    by_shaking = results["Closures by shaking, from all 61 points"]
    by_ground = results["Closures added by the ground, from all 61"]
    assert results["Closures by shaking, from these 8 points"] == pytest.approx(by_shaking, rel=0.1)
    assert results["Closures added by the ground, from these 8"] == pytest.approx(by_ground, rel=0.1)


def test_the_page_names_the_part_that_governs_and_columns_that_exist(bridge):
    assert (bridge.row["governing_component"], bridge.row["governing_direction"]) == ("lap splice", "longitudinal")
    closing_section = PAGE.partition("## Your own bridge")[2]
    table = "".join(line for line in closing_section.splitlines() if line.startswith("|"))
    columns = set(re.findall(r"`(\w+)`", table))
    assert len(columns) > 20
    assert columns <= bridge.row.keys()
