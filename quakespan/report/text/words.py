"""Names of fields, lists, chances and marks, as a sentence has them."""

from collections.abc import Sequence

# A bridge's `fragility_source` starts with one of these words if it has curves of its own.
FROM_ASSESSMENT = "dba"  # the displacement-based assessment of its samples
FROM_BRIDGE_FILE = "detail"  # the Level 2 analysis of its drawings
# What the list is ranked by, for each value of `priority.basis`.
BASIS_NAMES = {"avoidable": "avoidable loss", "loss": "whole loss"}

_UNIT_SUFFIXES = ("in", "ft", "psi", "ksi", "psf", "pct")
_PLAINER_NAMES = {
    "substructure_type": "pier type",
    "hinge_splices": "splices in the hinge zone",
    "elements_per_pier": "columns per pier",
    "element_depth_in": "column or wall thickness",
    "element_width_in": "column or wall width",
}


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
