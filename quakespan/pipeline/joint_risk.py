"""What the set of earthquakes says of the roads, the places, and the number of bridges closed at once."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, hstack

from quakespan.analysis.each import slices
from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.network.access import Damage
from quakespan.network.closure import Exposure, poisson_probability
from quakespan.network.damaged_roads import cut_off, detours_left
from quakespan.network.earthquake_fields import Fields
from quakespan.network.joint_closure import JointClosure, at_least, joint_closure
from quakespan.pipeline.consequences import closure_days
from quakespan.pipeline.fragility import BestCurves
from quakespan.pipeline.risk import COMPLETE
from quakespan.pipeline.road_network import Groups, RoadNetwork
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import Floats, Ints

CLOSED_AT_ONCE = (1, 10, 50, 100)  # bridges

_BRIDGES_AT_ONCE = 500  # or blockers; this bounds the memory of an array over the fields
_CURVES_AT_ONCE = 1500  # bridges
_SUMMED_AT_ONCE = 50  # bridges, whose chances in the fields stay in the processor's cache
# A link's way round is sought in so many states of damage, and in more for the links with the most traffic at stake.
_TRIALS_OF_DETOUR = 16
_TRIALS_OF_LEADING_DETOUR = 250
_LEADING_LINKS = 200
_DRAWS_FOR_ACCESS = 4  # of damage, in each field
_DAMAGE_STREAM = 1  # keeps the draws of damage apart from those of the fields


def closures_at_once(curves: BestCurves, fields: Fields, work: Work) -> pd.DataFrame:
    """The annual rate at which each number of `bridges`, or more, close in one earthquake. `fields` are at them."""

    def sums(start: int) -> Floats:
        rows = np.arange(start, min(start + _CURVES_AT_ONCE, len(curves.row)))
        on_curve, weights = _mean_curves(curves.take(rows))
        total = np.zeros((2, len(fields.rates)))
        for part in slices(len(rows), _SUMMED_AT_ONCE):
            closed = fields.at(rows[part]).chances(on_curve[part, CLOSED_FROM], weights[part])
            total += closed.sum(axis=0), np.einsum("bf,bf->f", closed, closed)
        return total

    chance_sum, square_sum = np.sum(work.each(sums, range(0, len(curves.row), _CURVES_AT_ONCE)), axis=0)
    by_field = np.array([at_least(count, chance_sum, square_sum) for count in CLOSED_AT_ONCE]) * fields.rates
    return pd.DataFrame({"bridges": CLOSED_AT_ONCE, "rate": by_field.sum(axis=1), "rate_se": _error_of_sum(by_field)})


def _mean_curves(curves: BestCurves) -> tuple[Floats, Floats]:
    """Each bridge's chances at the hazard's rates, (bridges, states, rates), and their weights, (bridges, rates)."""
    weights, _ = curves.subjects.curves.weights()
    return curves.closing(curves.under_hazard(MEAN)), weights


def _error_of_sum(terms: Floats) -> Floats:
    """Over the last axis, as if the fields were independent draws. They are more even than that, so it is high."""
    return terms.std(axis=-1) * np.sqrt(terms.shape[-1])


@dataclass(frozen=True)
class JointRisk:
    roads: RoadNetwork
    exposure: Exposure  # of the blockers, on the mean curves
    days: Floats  # for which each blocker closes its link, (blockers, states)
    fields: Fields  # at the roads' bridges
    years: float
    seed: int
    work: Work

    @classmethod
    def of(cls, store: Store, roads: RoadNetwork, exposure: Exposure, fields: Fields, work: Work) -> "JointRisk":
        """`fields` are at every screened bridge."""
        on_roads = Subjects.load(store).table.index.get_indexer(roads.bridges.index)
        bridge_days = closure_days(store, roads.curves.subjects)
        days = roads.blockers.days(bridge_days, store.setting("priority.days_blocked_under"))
        settings = store.study.network
        return cls(roads, exposure, days, fields.at(on_roads), settings.years, settings.seed, work)

    def chances(self, groups: Groups) -> pd.DataFrame:
        """Each group's chance of closure within the years, and how long a closure lasts."""

        def rates(rows: Ints) -> Floats:
            closure = self._closure(groups.members[rows])
            return np.array([closure.rate, closure.rate_error, closure.days_by_field.sum(axis=1)])

        rate, rate_error, days_a_year = np.hstack(self.work.each(rates, _batches(groups.members)))
        p_closed = poisson_probability(rate, self.years)
        columns = {
            "p_closed": p_closed,
            "p_closed_se": (1 - p_closed) * self.years * rate_error,
            "days_a_year": days_a_year,
            "days_if_closed": days_a_year / np.where(rate > 0, rate, np.nan),
        }
        return pd.DataFrame(columns, index=groups.table.index)

    def detour_growth(self, intact: Floats, beside: Ints, most_growth: float, stakes: Floats) -> Floats:
        """In m: how much longer each link's way round is than `intact`, on an average day on which the link is closed.

        Where no way round is left, it is `most_growth` longer. A link that never had one gains nothing. `stakes`
        say which links matter most.
        """
        members = self.roads.groups["link"].members
        # Failed interchanges are left out. Otherwise a road that ends at one would have no way round at all.
        closed = self._closed_links[: len(self.fields.rates), : len(self.roads.links)]
        # A link is of the road that its highest route names. One with no route is a road of its own.
        highest_route = self.roads.links["routes"].str.replace(r";.*", "", regex=True)
        named_road, _ = pd.factorize(highest_route.replace("", np.nan))
        road = np.where(named_road < 0, -1 - np.arange(len(named_road)), named_road)

        def growth(rows: Ints, trials: int) -> Floats:
            days_by_field = self._closure(members[rows]).days_by_field
            link = np.repeat(rows, trials)
            field = _fields_by_share(days_by_field, trials)
            longer_by = detours_left(self.roads.arcs, closed, beside, road, link, field.ravel()) - intact[link]
            return np.clip(longer_by, 0, most_growth).reshape(field.shape).mean(axis=1)

        can_grow = np.flatnonzero((stakes > 0) & np.isfinite(intact))
        leading, others = np.split(can_grow[np.argsort(-stakes[can_grow], kind="stable")], [_LEADING_LINKS])
        added = np.zeros(len(intact))
        for links, trials in ((leading, _TRIALS_OF_LEADING_DETOUR), (others, _TRIALS_OF_DETOUR)):
            batches = [links[rows] for rows in _batches(members[links])]
            added[links] = np.concatenate(self.work.each(partial(growth, trials=trials), batches))
        return added

    def cut_off_columns(self) -> dict[str, Floats]:
        """For each place that is no hub, the annual chance that it can reach none."""
        is_hub = self.roads.places["hub"].to_numpy()
        nodes = np.array(self.roads.places["node"], np.int64)
        is_cut_off = cut_off(self.roads.arcs, self._closed_links, nodes[is_hub], nodes[~is_hub])
        share_of_draws = is_cut_off.reshape(-1, len(self.fields.rates), is_cut_off.shape[1]).mean(axis=0)
        by_field = share_of_draws.T * self.fields.rates
        return {
            "annual_p_cut_off": poisson_probability(by_field.sum(axis=1), years=1),
            "annual_p_cut_off_se": _error_of_sum(by_field),
        }

    def _closure(self, members: csr_array) -> JointClosure:
        return joint_closure(members, self.exposure, self.days, self.fields.at(self.roads.blockers.bridge))

    @cached_property
    def _closed_links(self) -> csr_array:
        """Draws of damage, (draws × fields, links and turns). The first rows are one draw in each field."""
        on_curve, weights = _mean_curves(self.roads.curves)
        on_curve = on_curve[:, [CLOSED_FROM, COMPLETE]]
        draws = _DRAWS_FOR_ACCESS if self.roads.has_access else 1

        def draw(rows: slice) -> list[csr_array]:
            chances = self.fields.at(rows).chances(on_curve[rows], weights[rows])
            random = np.random.default_rng([self.seed, _DAMAGE_STREAM, rows.start])
            uniform = random.random((draws, len(self.fields.rates), len(chances)), dtype=np.float32)
            shape = (draws * len(self.fields.rates), len(chances))
            return [csr_array((uniform < in_state.T).reshape(shape)) for in_state in np.moveaxis(chances, 1, 0)]

        closed, fallen = zip(*self.work.each(draw, slices(max(len(on_curve), 1), _BRIDGES_AT_ONCE)), strict=True)
        damage = Damage(hstack(closed, format="csr"), hstack(fallen, format="csr"))
        return damage.closed_links(self.roads.blockers, len(self.roads.turns.links))


def _batches(members: csr_array) -> list[Ints]:
    """Runs of groups that have about the same number of members between them. There is always one."""
    work_so_far = members.indptr[1:] + np.arange(members.shape[0])
    starts = np.flatnonzero(np.diff(work_so_far // _BRIDGES_AT_ONCE)) + 1
    return np.split(np.arange(members.shape[0]), starts)


def _fields_by_share(weights: Floats, trials: int) -> Ints:
    """For each row, fields at even steps along its cumulative weight: (rows, trials)."""
    so_far = np.cumsum(weights, axis=1)
    steps = (np.arange(trials) + 0.5) / trials
    return np.array([np.searchsorted(row, steps * row[-1]) for row in so_far], dtype=np.int64).reshape(-1, trials)
