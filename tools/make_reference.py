"""Write docs/reference.md from the study's schema, the field registry and the result columns."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from quakespan.schemas.bridge_file import BridgeFile
from quakespan.schemas.bridge_file.keys import key_of
from quakespan.schemas.fields import Field, registry
from quakespan.schemas.results import changes, labels, retrofit, roads, scenario, survey
from quakespan.schemas.results.columns import Column
from quakespan.schemas.study import Study

# Where two files share a table, it has the columns that identify a corridor, and then a link's but for its rank.
FILES = {
    "bridges.csv": labels.ALL_BRIDGE_COLUMNS,
    "links.csv and corridors.csv": (*roads.CORRIDOR_COLUMNS[:3], *roads.LINK_COLUMNS[1:]),
    "link_bridges.csv": roads.LINK_BRIDGE_COLUMNS,
    "interchanges.csv": roads.INTERCHANGE_COLUMNS,
    "closures.csv": roads.CLOSURE_COLUMNS,
    "access.csv": (*roads.ACCESS_COLUMNS, *roads.ANNUAL_ACCESS_COLUMNS),
    "fields.csv": survey.FIELD_COLUMNS,
    "dictionary.csv": survey.DICTIONARY_COLUMNS,
    "survey.csv": survey.SURVEY_COLUMNS,
    "program.csv and program_options.csv": (*retrofit.PROGRAM_COLUMNS, labels.LIMIT_COLUMN),
    "program_corridors.csv": retrofit.PROGRAM_CORRIDOR_COLUMNS,
    "program_curve.csv": retrofit.CURVE_COLUMNS,
    "lifelines.csv": retrofit.LIFELINE_COLUMNS,
    "lifeline_program.csv and lifeline_obstacles.csv": retrofit.LIFELINE_BRIDGE_COLUMNS,
    "lifeline_curve.csv": retrofit.LIFELINE_CURVE_COLUMNS,
    "changes.csv": changes.CHANGE_COLUMNS,
    "a scenario's inspection.csv": scenario.INSPECTION_COLUMNS,
    "a scenario's recovery.csv": scenario.RECOVERY_COLUMNS,
    "a scenario's links.csv and corridors.csv": (
        *roads.SCENARIO_CORRIDOR_COLUMNS[:2],
        *roads.SCENARIO_LINK_COLUMNS[1:],
    ),
}
OPENING = """\
# Reference

This page describes every setting of the study file, every field that can be read from your tables, every column of
the results, and every key of a bridge file. Search it for the name that you have met. The [glossary](glossary.md)
defines the terms.

- A name ends in its unit: `_ft`, `_in`, `_mi`, `_g`, `_yr`, `_pct`, `_usd` and so on. `_mps` is metres a second, and
  `_psf` pounds a square foot.
- A name that starts with `p_` is a chance, from 0 to 1. A rate is a number of times a year.
- A bridge's *samples* are its possible versions, 50 by default, each with the unrecorded details filled in differently.
  `_p10` and `_p90` are the 10th and 90th percentiles: 8 cases in 10 lie between them.
- The *design motion* is the shaking with the return period `hazard.return_period`, 1000 years by default.
- `_se` is a standard error: roughly how far the figure would move if its random sampling were repeated.

`python tools/make_reference.py` writes this page from the program's own definitions.
"""
KEYS_NOTE = (
    "In the study file, a key such as `priority.basis` is written as `basis` under the line `[priority]`. "
    '"Assumption" marks a default that is this project\'s own judgement, and "second-hand" one that was taken from '
    "another document's quotation of the source."
)
INVENTORY_NOTE = (
    "These are read from the [inventory](inputs.md#inventory-and-details). FHWA's own headers and codes are "
    "recognised too. A value outside the range is reported, and treated as unknown."
)
DETAILS_NOTE = (
    "An inventory lacks these, and you can record any of them in a [details sheet](inputs.md#inventory-and-details). "
    "`dictionary.csv` in the results says how to recognise or measure those that can be seen on site."
)
BRIDGE_FILE_NOTE = (
    "A key in bold is required in its table. [Level 2](detail.md#the-bridge-file) says which tables and other keys "
    "each kind of bridge needs."
)


def markdown_table(headers: list[str], rows: Iterable[Iterable[str]]) -> str:
    header_line = " | ".join(headers)
    rule = "|".join(["---"] * len(headers))
    lines = [header_line, rule, *(" | ".join(row) for row in rows)]
    return "\n".join(f"| {line} |" for line in lines)


def key_rows(table: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, str, str]]:
    """The name, default and meaning of each key of a table of the study file, and of the tables within it."""
    for name, field in table.model_fields.items():
        inner = inner_table(field)
        if inner:
            yield from key_rows(inner, f"{prefix}{name}.")
        else:
            yield f"`{prefix}{name}`", default_text(field), field.description or ""


def inner_table(field: FieldInfo) -> type[BaseModel] | None:
    """The table that a key holds, whether one, an optional one or a list; None if it holds plain values."""
    for kind in (field.annotation, *get_args(field.annotation)):
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            return kind
    return None


def default_text(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default_factory:  # only `year` has one
        return "this year"
    if field.default in (None, [], {}):
        return ""
    return f"`{json.dumps(field.default)}`"


def bridge_file_rows(table: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, str, str]]:
    """The name, meaning and possible values of each key of a table of a bridge file, and of the tables within it."""
    for name, field in table.model_fields.items():
        inner = inner_table(field)
        if inner:
            own_name = "NAME." if get_origin(field.annotation) is dict else ""
            yield from bridge_file_rows(inner, f"{prefix}{name}.{own_name}")
        elif name != "assumed":  # Every table has it.
            key = key_of(field)
            values = f"{key.low:,.10g} to {key.high:,.10g}" if key.high else ", ".join(choices(field.annotation))
            if name.startswith("year"):
                values = values.replace(",", "")
            spelt = f"`{prefix}{key.spelt(name)}`"
            yield f"**{spelt}**" if field.is_required() else spelt, key.about, values


def choices(annotation: Any) -> list[str]:
    """The words that a key may hold; none if it is free text."""
    if annotation is bool:
        return ["true", "false"]
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in choices(inner)]


def field_table(group: str) -> str:
    rows = [
        (f"`{field.column}`", field.nbi, field.about, values_text(field), ", ".join(field.aliases))
        for field in registry().values()
        if field.group == group
    ]
    return markdown_table(["Column", "NBI item", "Meaning", "Values", "Other headers"], rows)


def values_text(field: Field) -> str:
    """A field's range or its choices."""
    if not field.is_numeric:
        return ", ".join(field.choices)
    low, high = field.range
    if "year" in field.name:
        return f"{low:.10g} to {high:.10g}"
    return f"{low:,.10g} to {high:,.10g}"


def column_table(columns: Iterable[Column]) -> str:
    return markdown_table(["Column", "Meaning"], [(f"`{column.name}`", column.about) for column in columns])


def page() -> str:
    """The text of docs/reference.md."""
    sections = {
        "Study keys": KEYS_NOTE + "\n\n" + markdown_table(["Key", "Default", "Meaning"], key_rows(Study)),
        "Inventory fields": INVENTORY_NOTE + "\n\n" + field_table("inventory"),
        "Details fields": DETAILS_NOTE + "\n\n" + field_table("details"),
    }
    for name, columns in FILES.items():
        sections[f"Columns of {name}"] = column_table(columns)
    bridge_file_table = markdown_table(["Key", "Meaning", "Values"], bridge_file_rows(BridgeFile))
    sections["Bridge file keys"] = f"{BRIDGE_FILE_NOTE}\n\n{bridge_file_table}"
    body = "".join(f"\n## {title}\n\n{text}\n" for title, text in sections.items())
    return OPENING + body


if __name__ == "__main__":
    (Path(__file__).parents[1] / "docs" / "reference.md").write_text(page(), encoding="utf-8")
