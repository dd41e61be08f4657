"""Arrays by field, read as typed attributes so that mypy catches a misspelt field or choice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any, Generic, Self, TypeVar, overload

import numpy as np
import pandas as pd

from quakespan.schemas.traits import specs
from quakespan.schemas.units import Bools, Floats

Option = TypeVar("Option", bound=str)


@cache
def _code(field: str, option: str) -> float:
    """A choice is held as its place in the registry's list. A misspelt one is an error."""
    return float(list(specs()[field].choices).index(option))


@dataclass(frozen=True)
class Choices(Generic[Option]):
    """One field's choice for each bridge."""

    field: str
    codes: Floats  # NaN where unknown

    def is_(self, *options: Option) -> Bools:
        """Where the field is one of these options."""
        return reduce(np.logical_or, (self.codes == _code(self.field, option) for option in options))

    @property
    def is_unknown(self) -> Bools:
        return np.isnan(self.codes)


class Attribute:
    """A field of `FieldArrays`. On an instance it gives the values; on the class, the field itself."""

    name: str

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name


class Number(Attribute):
    """A numeric field, NaN where unknown."""

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...
    @overload
    def __get__(self, instance: "FieldArrays", owner: type) -> Floats: ...
    def __get__(self, instance: "FieldArrays | None", owner: type) -> Self | Floats:
        return self if instance is None else self.values(instance)

    def values(self, instance: "FieldArrays") -> Floats:
        return instance.by_name(self.name)


class RetrofitNumber(Number):
    """A number that is 0 until a retrofit sets it."""

    def values(self, instance: "FieldArrays") -> Floats:
        return instance.by_name(self.name) if self.name in instance.arrays else np.zeros((1, 1))


class Choice(Attribute, Generic[Option]):
    """A field that is one of a list of options."""

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...
    @overload
    def __get__(self, instance: "FieldArrays", owner: type) -> Choices[Option]: ...
    def __get__(self, instance: "FieldArrays | None", owner: type) -> Self | Choices[Option]:
        return self if instance is None else Choices(self.name, instance.by_name(self.name))

    def code(self, option: Option) -> float:
        """The value that stands for an option, for `FieldArrays.with_values`."""
        return _code(self.name, option)


Changes = Mapping[Attribute, Floats | float]


class FieldArrays:
    """Arrays that broadcast together, one for each field."""

    def __init__(self, arrays: Mapping[str, Floats]) -> None:
        self.arrays = dict(arrays)

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> Self:
        """The table's numeric and choice fields, each as a (bridges, 1) array."""
        arrays = {}
        for name in table.columns.intersection(list(specs())):
            spec = specs()[name]
            if spec.choices:
                place = pd.Index(list(spec.choices)).get_indexer(table[name])
                arrays[name] = np.where(place >= 0, place, np.nan)[:, None]
            elif spec.is_numeric:
                arrays[name] = table[name].to_numpy(float)[:, None]
        return cls(arrays)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The rows of several, one after another. A field that some lack is a `RetrofitNumber`, and 0 there."""
        lengths = [part.shape[0] for part in parts]
        arrays = {}
        for name in dict.fromkeys(name for part in parts for name in part.arrays):
            of_parts = [part.arrays.get(name, np.zeros((1, 1))) for part in parts]
            samples = max(values.shape[1] for values in of_parts)
            widened = [np.broadcast_to(values, (rows, samples)) for values, rows in zip(of_parts, lengths, strict=True)]
            arrays[name] = np.concatenate(widened)
        return cls(arrays)

    def by_name(self, name: str) -> Floats:
        """For code that goes through the registry or the priors. Engineering reads the attributes."""
        return self.arrays[name]

    def choices_by_name(self, name: str) -> Choices[str]:
        return Choices(name, self.by_name(name))

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*{array.shape for array in self.arrays.values()})

    def take(self, rows: Any) -> Self:
        return type(self)({name: array[rows] for name, array in self.arrays.items()})

    def one_row_a_sample(self) -> Self:
        """Each sample as a bridge of its own, (bridges · samples, 1)."""
        shape = self.shape
        return type(self)({name: np.broadcast_to(array, shape).reshape(-1, 1) for name, array in self.arrays.items()})

    def with_values(self, changes: Changes, where: Bools | bool = True) -> Self:
        """A copy with some fields changed, such as `{Bridges.seat_length: 0.6}`."""
        arrays = dict(self.arrays)
        for field, value in changes.items():
            before = field.values(self) if isinstance(field, Number) else self.by_name(field.name)
            arrays[field.name] = np.where(where, value, before)
        return type(self)(arrays)
