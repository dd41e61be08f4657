"""The field registry. Readers, validation, templates and docs all derive from data/fields.toml."""

import dataclasses
from functools import cache
from typing import Literal

from quakespan.schemas.packaged import packaged_toml
from quakespan.schemas.units import UNITS


@dataclasses.dataclass(frozen=True, kw_only=True)
class Field:
    """One thing that can be known about a bridge. Values are SI inside; `range` is in `unit`."""

    name: str
    group: Literal["inventory", "details"]
    about: str
    kind: Literal["text", "number", "integer", "choice", "state", "coordinate"]
    unit: str = ""  # the one that users see; a key of UNITS
    range: tuple[float, float] = (0.0, 0.0)  # of possible values
    nbi: str = ""  # its item in the NBI
    snbi: str = ""  # its item in the SNBI
    found_by: Literal["", "inspection", "drawings", "tests"] = ""
    guide: str = ""  # how an inspector finds it
    fhwa_header: str = ""  # its header in FHWA's files
    fhwa_unit: str = ""  # its unit in those files
    aliases: tuple[str, ...] = ()  # other headers that are read as this field
    zero_is_blank: bool = False
    choices: dict[str, tuple[str, ...]] = dataclasses.field(
        default_factory=dict
    )  # each choice, with its other spellings

    @property
    def column(self) -> str:
        """The name that users see, with its unit."""
        return f"{self.name}_{self.unit}" if self.unit else self.name

    @property
    def size(self) -> float:
        """The size of the users' unit in SI."""
        return UNITS[self.unit].size if self.unit else 1.0

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "integer", "coordinate")


@cache
def registry() -> dict[str, Field]:
    """Every field by name, in the order of fields.toml."""
    fields: dict[str, Field] = {}
    for group, entries in packaged_toml("fields.toml").items():
        for name, entry in entries.items():
            keys = {"name": name, "group": group, **entry}
            if "choices_of" in keys:
                keys["choices"] = fields[keys.pop("choices_of")].choices
            keys["choices"] = {choice: tuple(spellings) for choice, spellings in keys.get("choices", {}).items()}
            keys["aliases"] = tuple(keys.get("aliases", ()))
            if "range" in keys:
                keys["range"] = tuple(map(float, keys["range"]))
            fields[name] = Field(**keys)
    return fields


def split_column(column: str) -> tuple[Field, str] | None:
    """The field and unit that a name such as `pier_height_m` stands for, if any. A bare name has the unit ""."""
    if column in registry():
        return registry()[column], ""
    name, _, unit = column.rpartition("_")
    field = registry().get(name)
    if field is None or not field.unit or unit not in UNITS:
        return None
    if UNITS[unit].quantity != UNITS[field.unit].quantity:
        return None
    return field, unit
