"""Traits: what is derived from a bridge's record for the rules and priors to depend on."""

import math
from functools import cache

from quakespan.schemas.fields import Field, registry


def _choice(name: str, about: str, choices: list[str]) -> Field:
    return Field(name=name, group="inventory", about=about, kind="choice", choices=dict.fromkeys(choices, ()))


def _number(name: str, about: str, unit: str = "") -> Field:
    return Field(name=name, group="inventory", about=about, kind="number", unit=unit, range=(0.0, math.inf))


_DECKS = ["slab", "concrete_girder", "prestressed", "steel", "other"]
# The priors draw these near the real span and length, and test them in their place. A rule then gives way to the
# next over a range of sizes, as practice does, and not at one foot.
NOMINAL_SIZES = ("nominal_span", "nominal_length")
SITE_MOTIONS = ("pga_500", "sds_500", "sd1_500", "pga_1000", "sds_1000", "sd1_1000")
TRAITS = (
    _choice("form", "Kind of structure", ["ordinary", "buried", "special", "unknown"]),
    _choice("deck", "Kind of deck", _DECKS),
    _choice("continuous", "The main spans are continuous over the piers", ["no", "yes"]),
    _choice("crossing", "What is beneath", ["water", "road", "railway", "other"]),
    _number("piers", "Main and approach spans, less one"),
    _number("end_span", "Estimated length of an end span", unit="ft"),
    _number("inner_span", "Estimated length of an inner span", unit="ft"),
    _choice("approach_deck", "Kind of deck of the approach spans", _DECKS),
    _choice("approach_continuous", "The approach spans are continuous over their piers", ["no", "yes"]),
    _number("approach_span", "Estimated length of an approach span", unit="ft"),
    _number("nominal_span", "The longest span, spread a little over the samples", unit="ft"),
    _number("nominal_length", "The length, spread a little over the samples", unit="ft"),
    _choice("region", "Whose practice the priors follow, by the state", ["central", "western", "california"]),
    _number("pga_500", "Peak ground acceleration at the site at 500 years, in g"),
    _number("sds_500", "SDS at 500 years, in g"),
    _number("sd1_500", "SD1 at 500 years, in g"),
    _number("pga_1000", "Peak ground acceleration at the site at 1000 years, in g"),
    _number("sds_1000", "SDS at 1000 years, in g"),
    _number("sd1_1000", "SD1 at 1000 years, in g"),
)


@cache
def specs() -> dict[str, Field]:
    """Fields and traits, by name."""
    return registry() | {trait.name: trait for trait in TRAITS}


@cache
def column_spec(column: str) -> Field | None:
    """The field or trait with this column name, such as `pier_height_ft`."""
    return next((spec for spec in specs().values() if spec.column == column), None)
