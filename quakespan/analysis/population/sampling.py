"""Each bridge as a population of fully specified bridges, by Latin hypercube sampling (Nettis 2021, section 6.2.1).

A field's distribution is cut into as many equally likely strata as there are samples, and each sample takes the middle
of one. Their order depends only on the bridge's key, the field and the seed: never on other bridges, or on row order.
Bridges that are given the same key get the same order, so that only their records can set them apart.
"""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.design import as_designed
from quakespan.schemas.fields import Field
from quakespan.schemas.priors import Condition, Interval, Prior, Priors, Rule
from quakespan.schemas.settings import PopulationSettings
from quakespan.schemas.traits import NOMINAL_SIZES, column_spec
from quakespan.schemas.units import Bools, Floats, Ints

Words = NDArray[np.uint64]

_EVERYWHERE = np.ones((1, 1), dtype=bool)
_COMPARED_DECIMALS = 6  # so that a value that has been to SI and back still meets a bound that it equals


def seeds_by_kind(records: pd.DataFrame) -> pd.Series:
    """Keys for `draw` that bridges of one material, design, number of main spans and year have in common.

    Twins then get the same samples. One key for all would do that too, but every bridge would then share one sampling
    error, which would not average out of a state's totals or of the survey's regressions.
    """
    kind = records["material"].fillna("") + "/" + records["design"].fillna("")
    spans = records["main_spans"].astype(int).astype("str")
    year = records["year_built"].astype(int).astype("str")
    return kind + "/" + spans + "/" + year


def draw(
    bridges: Bridges, keys: Iterable[str], priors: Priors, settings: PopulationSettings
) -> tuple[Bridges, dict[str, Bools]]:
    """The population; and for each field, the bridges for which it applies and had to be drawn."""
    population = draw_population(bridges, keys, priors, settings)
    conditions = _Conditions(population)
    assumed: dict[str, Bools] = {}
    for column, prior in priors.root.items():
        name = field_of_column(column).name
        if name not in NOMINAL_SIZES:
            is_unrecorded = np.isnan(bridges.by_name(name))
            assumed[name] = np.logical_or.reduce(is_unrecorded & conditions.hold(prior.applies), axis=1)
    return population, assumed


def draw_population(bridges: Bridges, keys: Iterable[str], priors: Priors, settings: PopulationSettings) -> Bridges:
    """Fields are drawn in the order of the priors, so a rule can depend on the fields before it.

    Then they are raised to what the bridge's design code required.
    """
    key_of_bridge, distinct_keys = pd.factorize(np.array(list(keys), dtype=object))
    seeds = np.array([_hash(f"{settings.seed}/{key}") for key in distinct_keys], dtype=np.uint64)
    population = Bridges(bridges.arrays)
    conditions = _Conditions(population)
    fields = [field_of_column(column) for column in priors.root]
    for field, prior in zip(fields, priors.root.values(), strict=True):
        strata = _Strata(seeds, key_of_bridge, field.name, settings.samples)
        values = _draw_field(field, prior, conditions, strata)
        if field.name == Bridges.connected_piers.name:
            values = np.minimum(values, bridges.piers)
        population.arrays[field.name] = values
    for field in fields:
        values = population.arrays[field.name]
        population.arrays[field.name] = np.broadcast_to(values, (len(key_of_bridge), settings.samples))
    return as_designed(population, bridges)


def take_samples(population: Bridges, samples: Ints) -> Bridges:
    """Some of each bridge's samples, given by their positions, (bridges, count)."""
    arrays = {
        name: values if values.shape[1] == 1 else np.take_along_axis(values, samples, axis=1)
        for name, values in population.arrays.items()
    }
    return Bridges(arrays)


def holds(condition: Condition, bridges: Bridges) -> Bools:
    """Where every part of a prior's condition is met. An unknown value meets none."""
    return _Conditions(bridges).hold(condition)


def field_of_column(column: str) -> Field:
    """The field that a prior names."""
    field = column_spec(column)
    assert field is not None, "the priors were validated when read"
    return field


def median_of_known(values: Floats) -> Floats:
    """Each bridge's median over the samples that have a value, or NaN if none has."""
    ordered = np.sort(values, axis=1)  # NaN comes last
    known = np.isfinite(values).sum(axis=1, keepdims=True)
    lower_middle = np.maximum(known - 1, 0) // 2
    upper_middle = known // 2
    return np.take_along_axis(ordered, np.hstack([lower_middle, upper_middle]), axis=1).mean(axis=1)


def _is_within(interval: Interval, values: Floats) -> Bools:
    rounded = np.round(values, _COMPARED_DECIMALS)
    least = -np.inf if interval.min is None else interval.min
    greatest = np.inf if interval.max is None else interval.max
    return (rounded >= least) & (rounded <= greatest)


class _Conditions:
    """Tests the conditions of rules on a population that is being drawn. Many rules share a part, tested only once."""

    def __init__(self, population: Bridges) -> None:
        self.population = population
        self._tested: dict[tuple[object, ...], tuple[Floats, Bools]] = {}  # the values that were tested, and the result

    def hold(self, condition: Condition) -> Bools:
        parts = [self._part(field_of_column(column), wanted) for column, wanted in condition.items()]
        of_whole_bridges_first = sorted(parts, key=lambda is_met: is_met.size)
        return reduce(np.logical_and, of_whole_bridges_first, _EVERYWHERE)

    def _part(self, field: Field, wanted: list[str] | Interval) -> Bools:
        values = self.population.by_name(field.name)
        key = (field.name, wanted.min, wanted.max) if isinstance(wanted, Interval) else (field.name, *wanted)
        if key not in self._tested or self._tested[key][0] is not values:
            if isinstance(wanted, Interval):
                is_met = _is_within(wanted, values / field.size)
            else:
                is_met = self.population.choices_by_name(field.name).is_(*wanted)
            self._tested[key] = (values, is_met)
        return self._tested[key][1]


@dataclass(frozen=True)
class _Strata:
    """The strata of one field."""

    seeds: Words  # of each distinct key
    key_of_bridge: Ints
    field_name: str
    count: int

    @property
    def quantiles(self) -> Floats:
        return (np.arange(self.count) + 0.5) / self.count

    def of_samples(self) -> Ints:
        """Which stratum each sample takes, (bridges, samples)."""
        return _permutations(self.seeds ^ np.uint64(_hash(self.field_name)), self.count)[self.key_of_bridge]


def _draw_field(field: Field, prior: Prior, conditions: _Conditions, strata: _Strata) -> Floats:
    """A field's values: as recorded, or else drawn by the first rule that a sample meets.

    They are (bridges, samples), or (bridges, 1) if no bridge's samples differ. A rule that multiplies an unknown value
    is passed over.
    """
    population = conditions.population
    recorded = population.by_name(field.name)
    is_missing = np.isnan(recorded)
    rules: list[tuple[Rule, Bools]] = []  # each with the samples that follow it
    for rule in prior.rule:
        follows_rule = is_missing & conditions.hold(rule.when)
        if rule.times:
            follows_rule = follows_rule & ~np.isnan(population.by_name(field_of_column(rule.times).name))
        if follows_rule.any():
            rules.append((rule, follows_rule))
            is_missing = is_missing & ~follows_rule
            if not is_missing.any():
                break
    if not rules:
        return recorded

    by_rule_and_stratum = np.array([_stratum_values(rule, field, strata.quantiles) for rule, _ in rules])
    is_certain = (by_rule_and_stratum == by_rule_and_stratum[:, :1]).all()
    rule_of_sample = sum((np.uint16(place) * follows for place, (_, follows) in enumerate(rules)), np.uint16(0))
    stratum_of_sample = 0 if is_certain else strata.of_samples()
    values = by_rule_and_stratum.take(rule_of_sample * np.int64(strata.count) + stratum_of_sample)
    for rule, follows_rule in rules:
        if rule.times:
            other = field_of_column(rule.times)
            products = _bounded_in_si(values * population.by_name(other.name) / other.size, rule, field)
            values = np.where(follows_rule, products, values)
    keeps_record = is_missing | ~np.isnan(recorded)  # which is blank where no rule is met
    return np.where(keeps_record, recorded, values) if keeps_record.any() else values


def _stratum_values(rule: Rule, field: Field, quantiles: Floats) -> Floats:
    """A rule's value in each stratum: a number in SI, a choice's code, or the factor on another field."""
    values = _inverse_distribution(rule, field, quantiles)
    return values if rule.times or field.choices else _bounded_in_si(values, rule, field)


def _inverse_distribution(rule: Rule, field: Field, quantiles: Floats) -> Floats:
    """A rule's value at each quantile, in the unit of the field's column. A choice is given as its code."""
    if rule.shares is not None:
        choices = list(field.choices)
        options = [choices.index(key) if choices else float(key) for key in rule.shares]
        cumulative_shares = np.cumsum(list(rule.shares.values()))
        return np.array(options, dtype=float)[np.searchsorted(cumulative_shares, quantiles)]
    if rule.uniform is not None:
        return np.interp(quantiles, [0, 1], rule.uniform)
    if rule.median is not None:
        return rule.median * np.exp(rule.dispersion * ndtri(quantiles))
    return np.full(len(quantiles), rule.value)


def _bounded_in_si(values: Floats, rule: Rule, field: Field) -> Floats:
    """Hold drawn numbers within the rule's bounds and the field's range, round a count, and convert to SI."""
    if rule.within:
        values = np.clip(values, *rule.within)
    values = np.clip(values, *field.range)
    if field.kind == "integer":
        values = np.floor(values + 0.5)
    return values * field.size


def _hash(text: str) -> int:
    """A 64-bit hash that, unlike Python's own, is the same in every process."""
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), "little")


def _permutations(seeds: Words, count: int) -> Ints:
    """For each seed a permutation of range(count): the order that sorts its random numbers.

    Each number carries its position in its lowest bits, since sorting is several times as fast as `argsort`.
    """
    position_bits = np.uint64(2 ** count.bit_length() - 1)
    tagged = (splitmix64(seeds, count) & ~position_bits) | np.arange(count, dtype=np.uint64)
    tagged.sort(axis=1)
    return (tagged & position_bits).view(np.int64)


def splitmix64(seeds: Words, count: int) -> Words:
    """Random 64-bit numbers, (seeds, count), by SplitMix64 (Steele et al. 2014). The first mixes the seed itself."""
    state = seeds[:, None] + np.arange(count, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))
