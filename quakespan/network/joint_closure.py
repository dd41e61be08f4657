"""Closures over the fields of a set of earthquakes. In one field, the bridges fail independently."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.special import betainc

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.network.closure import Exposure, longest_closure
from quakespan.network.earthquake_fields import Fields
from quakespan.schemas.units import Floats

_TINY = 1e-300  # stands in for a zero that is to be divided by
_LEAST_TRIAL_CHANCE = 1e-9  # A binomial count with this is Poisson's, to rounding.


@dataclass(frozen=True)
class JointClosure:
    """Of some groups of blockers, each closed when any of its members is."""

    rate: Floats  # of closure, a year
    rate_error: Floats  # its standard error
    days_by_field: Floats  # expected days closed a year, by each field's earthquakes: (groups, fields)


def joint_closure(members: csr_array, exposure: Exposure, days: Floats, fields: Fields) -> JointClosure:
    """`members` is (groups, blockers), `days` is (blockers, states), and `fields` are at the blockers."""
    used = np.unique(members.indices)
    members = members[:, used]
    fields = fields.at(used)
    chance = fields.chances(exposure.chance[used, CLOSED_FROM:], exposure.weights)
    closed, days_closed = longest_closure(members, chance, days[used, CLOSED_FROM:])
    rate_by_field = closed * fields.rates
    error = _standard_error(rate_by_field, (members @ chance[:, 0]) * fields.rates)
    return JointClosure(rate_by_field.sum(axis=1), error, days_closed * fields.rates)


def _standard_error(terms: Floats, control: Floats) -> Floats:
    """That of each row's sum of `terms`, given that its sum of `control` has no error.

    The control is the sum of the bridges' own rates, which the fields keep. Only what a regression on it leaves is
    uncertain.
    """
    terms = terms - terms.mean(axis=1, keepdims=True)
    control = control - control.mean(axis=1, keepdims=True)
    slope = np.vecdot(terms, control) / (np.vecdot(control, control) + _TINY)
    terms -= slope[:, None] * control
    return np.sqrt(np.vecdot(terms, terms))


def at_least(count: int, chance_sum: Floats, square_sum: Floats) -> Floats:
    """The chance that `count` or more of some independent bridges close, from Σp and Σp² over them.

    The number closed is taken as binomial, with the same mean and variance: p = Σp²/Σp, and n = Σp/p.
    """
    trial_chance = np.clip(square_sum / (chance_sum + _TINY), _LEAST_TRIAL_CHANCE, 1)
    spare_trials = chance_sum / trial_chance - count + 1
    return np.where(spare_trials > 0, betainc(count, np.maximum(spare_trials, _TINY), trial_chance), 0)
