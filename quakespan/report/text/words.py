"""Names, values, lists and marks, as a sentence has them."""

import math
from collections.abc import Sequence

from quakespan.schemas.fields import Field

# A bridge's `fragility_source` starts with one of these words if it has curves of its own.
FROM_ASSESSMENT = "dba"  # the displacement-based assessment of its samples
FROM_BRIDGE_FILE = "detail"  # the Level 2 analysis of its drawings
# What the list is ranked by, for each value of `priority.basis`.
BASIS_NAMES = {"avoidable": "avoidable loss", "loss": "whole loss"}
BASIS_MEANINGS = {
    "avoidable": "the annual loss that a bridge built to today's code would avoid",
    "loss": "the expected cost of repairs and detours in an average year",
}

# The damage states, from the least.
DAMAGE_MEANINGS = {"slight": "stays open", "moderate": "stays open", "extensive": "closed", "complete": "collapse"}
CLASS_CURVE = "class curve"  # the `governing_component` of a bridge whose Hazus curve is weaker than any of its parts

_FAILURES = {
    "pier flexure": "flexural failure of its piers",
    "pier shear": "shear failure of its piers",
    "lap splice": "slip of the lap splices in its piers",
    "brittle wall": "brittle failure of a lightly reinforced wall pier",
    "pier instability": "instability of its piers",
    "pads": "failure of its bearing pads",
    "rockers": "toppling of its rocker bearings",
    "seat": "loss of support at a seat",
    "backfill": "failure of the backfill at its abutments",
    "deck movement": "excessive movement of its deck",
}
_GROUNDS = {
    "rock": "given for rock and multiplied by the site factors for the soil",
    "site": "given with the soil already included",
}
_UNIT_SUFFIXES = ("in", "ft", "psi", "ksi", "psf", "pct")
_PLAINER_NAMES = {
    "substructure_type": "pier type",
    "hinge_splices": "splices in the hinge zone",
    "elements_per_pier": "columns per pier",
    "element_depth_in": "column or wall thickness",
    "element_width_in": "column or wall width",
}


def is_known(value: object) -> bool:
    """Neither None nor NaN."""
    return value is not None and not (isinstance(value, float) and math.isnan(value))


def value_as_text(value: float | str, field: Field, figures: int = 4) -> str:
    """Write a field's SI value in the users' unit, to some significant figures or to the nearest whole number."""
    if isinstance(value, str):
        return value
    number = value / field.size
    if math.isinf(number):  # only a detour can be infinite
        return "dead end"
    if abs(number) >= 10 ** (figures - 1):
        return f"{number:.0f}"
    return f"{number:.{figures}g}"


def dollars(amount: float) -> str:
    """Whole dollars, with cents for an amount so small that they decide a rank."""
    return f"${amount:.2f}" if 0 < amount < 10 else f"${amount:z,.0f}"


def link_id(row: int) -> str:
    """The name that users see for a row of the links table."""
    return f"L{row + 1}"


def failure_words(component: str) -> str:
    """How the component with this label closes a bridge."""
    return _FAILURES.get(component, f"failure of its {component}")


def hazard_source(*bases: str) -> str:
    """One or more values of `hazard_basis`, such as "curves; rock", in words. A run's differ only in the ground."""
    source = bases[0].partition("; ")[0]
    is_approximate = source.startswith("approximate")
    text = f"hazard data that are {source}" if is_approximate else f"the study's hazard {source}"
    grounds = [ground for basis in bases if (ground := basis.partition("; ")[2])]
    ways = [_GROUNDS[ground] for ground in grounds if ground in _GROUNDS]
    if classes := [ground.removeprefix("class ") for ground in grounds if ground not in _GROUNDS]:
        ways.insert(0, f"given for site class{'es' if len(classes) > 1 else ''} {listed(classes)}")
    return f"{text}, {', or else '.join(ways)}" if ways else text


def column_words(column: str) -> str:
    """Turn a name such as `pier_height_ft` into `pier height`."""
    without_suffix, _, suffix = column.rpartition("_")
    name = without_suffix if suffix in _UNIT_SUFFIXES else column
    return name.replace("_", " ")


def field_words(column: str) -> str:
    """As `column_words`, but in an inspector's words where the field's name is not."""
    return _PLAINER_NAMES.get(column) or column_words(column)


def listed(items: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def percent(share: float) -> str:
    """Write whole percents from 10 %, and one decimal below that."""
    if share >= 0.095:
        return f"{share:.0%}"
    if share >= 0.0005:
        return f"{share:.1%}"
    return "under 0.1%"


def with_mark(text: str, mark: object) -> str:
    """Such as "rockers (assumed)". A mark that is empty or missing adds nothing."""
    return f"{text} ({mark})" if isinstance(mark, str) and mark else text
