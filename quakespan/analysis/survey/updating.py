"""Priors moved towards the agency's own records, with shrinkage.

Surveyed bridges are not a random sample. So a record speaks only for its stratum: the bridges that fall under the same
rule and were built in the same era. Within a stratum the records are taken as typical, and are pooled with the rule,
which counts as `prior_weight` records.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.sampling import draw_population, field_of_column, holds
from quakespan.schemas.fields import Field
from quakespan.schemas.priors import Interval, Prior, Priors, Rule
from quakespan.schemas.settings import PopulationSettings
from quakespan.schemas.units import Bools, Floats

ERAS = ((1650, 1989), (1990, 2100))  # the years built before and since seismic design (assumption)
FEWEST_RECORDS = 3  # in a stratum, for them to move its rule (assumption)

_NEGLIGIBLE = 1e-9
_DISTINCT_DECIMALS = 3  # recorded numbers that agree to these are the same option

RuleChanges = dict[str, object]


@dataclass(frozen=True)
class _Evidence:
    """The recorded values of one field in one stratum, in the terms of its rule.

    A record is shared among strata when its stratum depends on a drawn field, so each value has a weight.
    """

    values: Floats
    weights: Floats  # in records
    prior_weight: float  # how many records the rule itself counts as

    @property
    def total_weight(self) -> float:
        return self.prior_weight + self.weights.sum()


def updated_priors(bridges: Bridges, keys: Collection[str], priors: Priors, settings: PopulationSettings) -> Priors:
    """The priors, with an updated copy ahead of each rule for each era in which enough records speak for it."""
    fields = [field_of_column(column) for column in priors.root]
    details = np.hstack([bridges.by_name(field.name) for field in fields if field.group == "details"])
    surveyed_rows = np.flatnonzero(np.isfinite(details).any(axis=1))
    if not settings.learn or len(surveyed_rows) < FEWEST_RECORDS:
        return priors

    records = bridges.take(surveyed_rows)
    population = draw_population(records, np.array(list(keys))[surveyed_rows], priors, settings)
    # A stratum may depend only on the fields that are drawn earlier, as it does for a bridge with no records.
    unknown = np.full((len(surveyed_rows), 1), np.nan)
    drawn_so_far = Bridges(records.arrays | {field.name: unknown for field in fields})

    updated = dict(priors.root)
    for field in fields:
        if field.group == "details":
            prior = priors.root[field.column]
            is_recorded = np.isfinite(records.by_name(field.name)) & holds(prior.applies, population)
            updated[field.column] = _updated_prior(prior, field, is_recorded, population, drawn_so_far, settings)
        drawn_so_far.arrays[field.name] = population.by_name(field.name)
    return Priors(updated)


def _updated_prior(
    prior: Prior,
    field: Field,
    is_recorded: Bools,
    population: Bridges,
    drawn_so_far: Bridges,
    settings: PopulationSettings,
) -> Prior:
    """Give each record to the first rule that it meets, and update each rule era by era."""
    rules = []
    is_unclaimed = is_recorded
    for rule in prior.rule:
        meets_rule = holds(rule.when, drawn_so_far)
        follows_rule = is_unclaimed & meets_rule
        is_unclaimed = is_unclaimed & ~meets_rule
        for era in _eras_of(rule):
            in_stratum = follows_rule & holds({"year_built": era}, drawn_so_far)
            updated_rule = _updated_rule(rule, field, era, in_stratum, population, settings)
            if updated_rule is not None:
                rules.append(updated_rule)
        rules.append(rule)
    return Prior(applies=prior.applies, seen=prior.seen, rule=rules)


def _eras_of(rule: Rule) -> list[Interval]:
    """Each era, cut down to the years that the rule covers."""
    years = rule.when.get("year_built", Interval())
    assert isinstance(years, Interval)
    return [Interval(min=max(first, years.min or first), max=min(last, years.max or last)) for first, last in ERAS]


def _updated_rule(
    rule: Rule, field: Field, era: Interval, in_stratum: Bools, population: Bridges, settings: PopulationSettings
) -> Rule | None:
    """The rule for one era, or None if the records are too few or the rule is of a kind that cannot be moved."""
    in_stratum = np.broadcast_to(in_stratum, population.shape)
    weights = np.where(in_stratum, 1 / settings.samples, 0.0)
    record_count = weights.sum()
    if record_count < FEWEST_RECORDS - _NEGLIGIBLE:
        return None

    values = _in_terms_of_rule(rule, field, population)
    evidence = _Evidence(values=values[in_stratum], weights=weights[in_stratum], prior_weight=settings.prior_weight)
    changes = _pooled(rule, field, evidence)
    if not changes:
        return None
    changes["when"] = rule.when | {"year_built": era}
    changes["source"] = (
        f"{record_count:.0f} of your records, and the weight of {settings.prior_weight:g} on: {rule.source}"
    )
    return rule.model_copy(update=changes)


def _in_terms_of_rule(rule: Rule, field: Field, population: Bridges) -> Floats:
    """Each sample's value in the unit of the field's column, or as a ratio if the rule multiplies by another field."""
    values = np.broadcast_to(population.by_name(field.name) / field.size, population.shape)
    if rule.times:
        other = field_of_column(rule.times)
        values = values / np.maximum(population.by_name(other.name) / other.size, _NEGLIGIBLE)
    return values


def _pooled(rule: Rule, field: Field, evidence: _Evidence) -> RuleChanges:
    """The changes that the evidence makes to a rule. A fixed value, and shares of a ratio, are never changed."""
    if rule.shares is not None and not rule.times:
        return {"shares": _pooled_shares(rule.shares, field, evidence)}
    if (evidence.values <= 0).any():  # a scale is pooled in logarithms
        return {}
    if rule.median is not None:
        return _pooled_lognormal(rule.median, rule.dispersion, evidence)
    if rule.uniform is not None and sum(rule.uniform) != 0:
        limits = (0, np.inf) if rule.times else field.range
        return {"uniform": _pooled_uniform(rule.uniform, limits, evidence)}
    return {}


def _pooled_shares(shares: dict[str, float], field: Field, evidence: _Evidence) -> dict[str, float]:
    """share = (w₀·prior share + records of the option)/(w₀ + all records), where w₀ is the prior's weight."""
    choices = list(field.choices)
    pooled = {}
    for key, share in shares.items():
        option = key if choices else f"{float(key):g}"
        pooled[option] = share * evidence.prior_weight / evidence.total_weight

    values = evidence.values.round(_DISTINCT_DECIMALS)
    for value in np.unique(values):
        option = choices[int(value)] if choices else f"{value:g}"
        recorded_share = float(evidence.weights[values == value].sum() / evidence.total_weight)
        pooled[option] = pooled.get(option, 0) + recorded_share

    if choices:
        return pooled
    return {option: pooled[option] for option in sorted(pooled, key=float)}


def _pooled_lognormal(median: float, dispersion: float, evidence: _Evidence) -> RuleChanges:
    """The mean and variance of the logarithms, over the prior and the records together."""
    shift = _log_shift(median, evidence)
    prior_squares = evidence.prior_weight * (dispersion**2 + shift**2)
    recorded_squares = evidence.weights @ (np.log(evidence.values / median) - shift) ** 2
    variance = (prior_squares + recorded_squares) / evidence.total_weight
    return {"median": median * float(np.exp(shift)), "dispersion": float(np.sqrt(variance))}


def _pooled_uniform(ends: tuple[float, float], limits: tuple[float, float], evidence: _Evidence) -> tuple[float, ...]:
    """Both ends, scaled by the factor that moves their middle to the pooled geometric mean."""
    factor = np.exp(_log_shift(sum(ends) / 2, evidence))
    return tuple(float(np.clip(end * factor, *limits)) for end in ends)


def _log_shift(centre: float, evidence: _Evidence) -> float:
    """The mean of ln(value/centre) over the records and the prior, for which it is 0."""
    return float(evidence.weights @ np.log(evidence.values / centre) / evidence.total_weight)
