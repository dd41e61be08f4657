"""The probability that a link or corridor is damaged or closed.

It is in a damage state when any of its bridges is (Beck 2020, chapter 4). A bridge that crosses over a link counts
only when it collapses, and then for every state.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from quakespan.analysis.compiled import compiled
from quakespan.analysis.hazard.curves import RATES
from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.schemas.units import Bools, Floats, Ints

NO_TWIN = -1
_ALMOST_CERTAIN = 1 - 1e-12  # keeps ln(1 − p) finite
_LEAST_WEIGHT = 1e-300  # avoids 0/0 at a rate that no site's hazard curve reaches


@dataclass(frozen=True)
class Blockers:
    """What can close a link: a bridge that carries it, one that crosses it, or both of a pair of twins."""

    link: Ints
    bridge: Ints  # a row of the bridges' arrays
    twin: Ints  # the row of the twin that must fail too, or NO_TWIN
    crosses: Bools

    @classmethod
    def of(cls, matches: pd.DataFrame, bridges: pd.Index, either_twin_serves: bool) -> "Blockers":
        """The blockers among `bridges`, from their matches to links. A twin that is not among them is not relied on."""
        bridge = bridges.get_indexer(matches["bridge"])  # −1 if it is not among them
        twin = np.where(either_twin_serves, bridges.get_indexer(matches["twin"]), NO_TWIN)
        link = matches["link"].to_numpy(np.int64)
        crosses = (matches["relation"] == "crosses").to_numpy()
        # This drops the bridges that are not among them, and keeps one of the two matches of each pair of twins.
        keep = bridge > twin
        return cls(link=link[keep], bridge=bridge[keep], twin=twin[keep], crosses=crosses[keep])

    def chances(self, exceedance: Floats) -> Floats:
        """Each blocker's probabilities, from each bridge's (bridges, states, ...).

        Twins fail independently under one motion (assumption).
        """
        chance = exceedance[self.bridge]
        chance[self.crosses] = chance[self.crosses, -1:]  # the last state is collapse
        has_twin = self.twin != NO_TWIN
        chance[has_twin] *= exceedance[self.twin[has_twin]]
        return chance

    def days(self, days_closed: Floats, days_blocked: float) -> Floats:
        """The days for which each blocker closes its link in each state, from each bridge's (bridges, states).

        `days_blocked` is the time to clear a bridge that has fallen on the road. The first of twins to reopen serves.
        """
        days = days_closed[self.bridge].astype(float)
        has_twin = self.twin != NO_TWIN
        days[has_twin] = np.minimum(days[has_twin], days_closed[self.twin[has_twin]])
        days[self.crosses] = days_blocked
        return days

    def within(self, groups: pd.DataFrame, count: int) -> csr_array:
        """The members of each of `count` groups of links, (groups, blockers), from a table of `group` and `link`.

        A bridge counts once in a group: as carrying it, if it both carries and crosses its links. But a twin that is
        not needed to carry the group can still fall on it.
        """
        blockers = pd.DataFrame({"link": self.link, "bridge": self.bridge, "twin": self.twin, "crosses": self.crosses})
        members = groups.merge(blockers.reset_index(names="blocker"), on="link")
        members = members.sort_values(["crosses", "blocker"]).drop_duplicates(["group", "bridge", "twin"])
        ones = np.ones(len(members))
        return csr_array((ones, (members["group"], members["blocker"])), shape=(count, len(self.link)))


def any_of(members: csr_array, chances: Floats) -> Floats:
    """The probability that any member of each group fails, 1 − Π(1 − p), if they fail independently.

    `members` is (groups, blockers) and `chances` is (blockers, ...).
    """
    other_axes = chances.shape[1:]
    log_survival = np.log1p(-np.minimum(chances, _ALMOST_CERTAIN))
    group_log_survival = members @ log_survival.reshape(len(chances), int(np.prod(other_axes)))
    probability = 0 - np.expm1(group_log_survival)  # a bare minus would give −0.0 for a group with no members
    return probability.reshape(members.shape[0], *other_axes)


def at_return_period(chance: Floats, years: float) -> Floats:
    """Interpolate, on logarithmic scales, among probabilities that are given at each of the hazard's `RATES`."""
    position = np.interp(np.log(years), -np.log(RATES), np.arange(len(RATES)))
    below = int(position)
    fraction = position - below
    return chance[..., below] ** (1 - fraction) * chance[..., below + 1] ** fraction


@dataclass(frozen=True)
class Exposure:
    """The blockers under the hazard. An annual rate is the sum, over the hazard's rates, of chance × weight."""

    chance: Floats  # (blockers, states, rates), scaled by the share of `weights` that the site's own hazard has
    weights: Floats  # (rates,), per year; common to all sites
    at_design: Floats  # (blockers, states): the probability under the motion of the study's return period

    @classmethod
    def of(cls, blockers: Blockers, exceedance: Floats, weights: Floats, return_period: float) -> "Exposure":
        """`exceedance` is (bridges, states, rates), and `weights` is (bridges, rates)."""
        chance = blockers.chances(exceedance)
        common_weights = weights.max(axis=0, initial=0)
        site_share = weights / common_weights.clip(_LEAST_WEIGHT)
        return cls(
            chance=chance * site_share[blockers.bridge, None],
            weights=common_weights,
            at_design=at_return_period(chance, return_period),
        )

    @property
    def rates(self) -> Floats:
        """Each blocker's annual rate of each state or worse, (blockers, states)."""
        return self.chance @ self.weights

    def shared_rates(self, members: csr_array) -> Floats:
        """Each group's annual rates, if one earthquake shakes every bridge with a motion equally rare at each site."""
        return any_of(members, self.chance) @ self.weights

    def probabilities(self, members: csr_array, years: float) -> dict[str, Floats]:
        """The two bounds and the design probability of docs/network.md, each (groups, states)."""
        return {
            "independent": any_of(members, poisson_probability(self.rates, years)),
            "shared": poisson_probability(self.shared_rates(members), years),
            "design": any_of(members, self.at_design),
        }

    def days_closed(self, members: csr_array, days: Floats) -> Floats:
        """Each group's expected days closed a year, from each blocker's `days` in each state, (blockers, states)."""
        _, days_by_rate = longest_closure(members, self.chance[:, CLOSED_FROM:], days[:, CLOSED_FROM:])
        return days_by_rate @ self.weights


def longest_closure(members: csr_array, chance: Floats, days: Floats) -> tuple[Floats, Floats]:
    """Each group's chance of closure and its expected days closed, under each of some motions: (groups, motions).

    `chance` is (blockers, closing states, motions), and `days` is (blockers, closing states). Bridges are repaired at
    the same time, so the slowest governs. Taking a group's possible closures from the longest down,
    E[days] = Σ days × P(this one happens, and no longer one does).
    """
    state_count = days.shape[1]
    group, blocker = (np.repeat(rows, state_count).astype(np.int64) for rows in members.nonzero())
    state = np.arange(len(group)) % state_count
    length = days[blocker, state].astype(float)
    order = np.lexsort((-state, -length, group))
    closures = (group[order], blocker[order], state[order], length[order])
    return _longest_first(members.shape[0], np.ascontiguousarray(chance, dtype=float), *closures)


@compiled
def _longest_first(
    group_count: int, chance: Floats, group: Ints, blocker: Ints, state: Ints, length: Floats
) -> tuple[Floats, Floats]:
    closed = np.zeros((group_count, chance.shape[2]))
    days = np.zeros_like(closed)
    never = np.zeros(chance.shape[2])
    for entry in range(len(group)):
        # Whole rows, so that the loop over the motions can take several at a time.
        this_or_worse = chance[blocker[entry], state[entry]]
        worse_states = never if state[entry] + 1 == chance.shape[1] else chance[blocker[entry], state[entry] + 1]
        group_closed = closed[group[entry]]
        group_days = days[group[entry]]
        days_of_entry = length[entry]
        for motion in range(len(never)):
            worse = min(worse_states[motion], _ALMOST_CERTAIN)
            # The chance of this state, for a bridge that has escaped the worse ones.
            happens = (this_or_worse[motion] - worse) / (1 - worse)
            is_longest = (1 - group_closed[motion]) * min(happens, 1.0)
            group_closed[motion] += is_longest
            group_days[motion] += is_longest * days_of_entry
    return closed, days


def poisson_probability(annual_rate: Floats, years: float) -> Floats:
    """The probability of at least one event, 1 − exp(−λ·t)."""
    return -np.expm1(-years * annual_rate)
