"""What the reports say of the screening classes: those that are settled, and those that the populations expect."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from quakespan.report.styles import CLASS_STYLES

if TYPE_CHECKING:
    import pandas as pd

CLASS_AND_RANK = (
    "The class judges the structure alone, at one level of shaking. The rank takes in every level of shaking and what "
    "a closure would cost, so a busy green bridge can outrank a quiet red one."
)


@dataclass(frozen=True)
class ClassCounts:
    classed: dict[str, int]  # the bridges that have each class
    expected: dict[str, int]  # the sum of each class's shares of the populations: its count if every detail were known
    undetermined_at_least_yellow: int

    @classmethod
    def of(cls, bridges: "pd.DataFrame") -> "ClassCounts":
        """`bridges` is bridges.csv."""
        from quakespan.analysis.methods.indiana.filters import CLASSES  # `explain` uses this module without numpy.

        classes = bridges["screening_class"]
        is_at_least_yellow = (classes == "undetermined") & (bridges["least_class"] == "yellow")
        return cls(
            classed={name: int((classes == name).sum()) for name in CLASS_STYLES},
            expected={name: round(bridges[f"p_{name}"].sum()) for name in CLASSES},
            undetermined_at_least_yellow=int(is_at_least_yellow.sum()),
        )


def class_rows(counts: ClassCounts) -> list[dict[str, Any]]:
    """Return each screening class with its style, its number of bridges, and the number expected."""
    return [
        {"name": name, "count": counts.classed[name], "expected": counts.expected.get(name), **asdict(style)}
        for name, style in CLASS_STYLES.items()
    ]


def class_label(screening_class: str, least_class: object) -> str:
    """As `class_text`, with the class as a legend has it."""
    return class_text(screening_class, least_class).replace(screening_class, CLASS_STYLES[screening_class].label, 1)


def class_text(screening_class: str, least_class: object) -> str:
    """Return a bridge's class, with its least class where that says more."""
    if screening_class == "undetermined" and least_class == "yellow":
        return "undetermined, at least yellow"
    return screening_class
