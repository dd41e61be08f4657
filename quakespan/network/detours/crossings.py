"""What the inventory says of the ways round each bridge: its twin, the next crossing, and its neighbours' detours.

Every figure here is this project's assumption. Distances are straight lines, in m.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
import pandas as pd

from quakespan.analysis.population.sampling import median_of_known
from quakespan.network.detours.choice import detours_to_go_by
from quakespan.network.detours.names import (
    names_a_heading,
    names_a_river,
    names_open_water,
    roads_named,
    street_name,
    waters_named,
)
from quakespan.network.roads.matching.facts import road_facts
from quakespan.network.roads.routes import INTERSTATE, LOCAL
from quakespan.schemas.units import FOOT, MILE, Bools, Floats, Ints

_EARTH_RADIUS = 6_371_000.0  # m
_FARTHEST_TWIN = 200.0  # m
_SAME_SITE = 250.0  # m; a structure this near is part of the same crossing, whatever it is called
_FARTHEST_CROSSING = 60 * MILE  # beyond this, a water of the same name may well be another
_LEAST_TRAFFIC_SHARE = 0.05  # of a bridge's traffic, that a road must already carry to serve as its detour
_WIDE_WATER = 300 * FOOT  # of bridge
_WIDE_RIVER = 150 * FOOT  # of bridge, over what is called a river
_FARTHEST_LOCAL_BRIDGE = 3 * MILE
_CANDIDATES = 40  # the nearest crossings of one feature that are tried
_BRIDGES_AT_ONCE = 25_000  # which bounds the memory of their candidates
_NEIGHBOURS = 9
_FEWEST_NEIGHBOURS = 3
_FARTHEST_NEIGHBOUR = 10 * MILE

FIELDS_READ = [
    "structure_number",
    "state",
    "latitude",
    "longitude",
    "route_prefix",
    "route_number",
    "route_service",
    "facility_carried",
    "feature_crossed",
    "service_under",
    "parallel_structure",
    "status",
    "daily_traffic",
    "length",
    "detour",
]


@dataclass(frozen=True)
class Crossings:
    """Every bridge of an inventory that has a position. Arrays have a row for each."""

    records: pd.DataFrame
    points: Floats  # (bridges, 3), from the centre of the earth, so that no projection is needed
    roads: list[set[str]]  # the names and numbers of the road carried
    waters: list[set[str]]  # crossed
    roads_crossed: list[set[str]]
    is_ramp: Bools
    is_interstate: Bools
    is_local: Bools  # it carries no ramp, and no Interstate, US or state route

    @classmethod
    def of(cls, records: pd.DataFrame) -> Self:
        records = records[FIELDS_READ]
        facts = road_facts(records)
        carried = records["facility_carried"].fillna("").tolist()
        crossed = records["feature_crossed"].fillna("")
        states = records["state"].fillna("").tolist()
        # Many bridges have the same texts, and each text is read once.
        roads_in, street_in, waters_in = cache(roads_named), cache(street_name), cache(waters_named)
        named = list(map(roads_in, carried, states))
        roads = [
            names | {str(route) for route in routes} | ({street_in(text)} - {""})
            for text, names, routes in zip(carried, named, facts["carried"], strict=True)
        ]
        may_be_over_water = records["service_under"].fillna("waterway").str.contains("waterway")
        route_class = np.array([min((route.kind for route in on), default=LOCAL) for on in facts["carried"]])
        names_a_highway = np.array([bool(names) for names in named], bool)
        is_ramp = facts["ramp"].to_numpy(bool)
        return cls(
            records=records,
            points=_points(records),
            roads=roads,
            waters=list(map(waters_in, crossed.where(may_be_over_water, "").tolist())),
            roads_crossed=list(map(roads_in, crossed.tolist(), states)),
            is_ramp=is_ramp,
            is_interstate=route_class == INTERSTATE,
            is_local=(route_class >= LOCAL) & ~names_a_highway & ~is_ramp,
        )

    def evidence(self) -> pd.DataFrame:
        """What `choose_detours` takes. It rests on no setting, and on no field but `FIELDS_READ`."""
        distance, next_row = self.next_crossing()
        columns = {
            "has_twin": self.has_twin(),
            "is_over_wide_water": self.is_over_wide_water,
            "is_interstate": self.is_interstate,
            "is_local": self.is_local,
            "lists_local_bridges": self.lists_local_bridges(),
            "to_next_crossing": distance,
            "next_crossing": self.records["structure_number"].to_numpy(object)[next_row],
        }
        evidence = pd.DataFrame(columns, index=self.records.index).astype({"next_crossing": "str"})
        return evidence.assign(typical_detour=self.median_nearby(detours_to_go_by(self.records.join(evidence))))

    @property
    def is_open(self) -> Bools:
        return (self.records["status"] != "closed").to_numpy()

    @property
    def traffic(self) -> Floats:
        return self.records["daily_traffic"].to_numpy(float)

    @property
    def names_water(self) -> Bools:
        return np.array([bool(waters) for waters in self.waters], bool)

    @property
    def is_over_wide_water(self) -> Bools:
        """Water that only a large bridge crosses, so that an inventory is likely to hold the next one."""
        length = self.records["length"].to_numpy(float)
        is_river = np.array([names_a_river(waters) for waters in self.waters], bool)
        is_open_water = np.array([names_open_water(waters) for waters in self.waters], bool)
        return (is_open_water & (length >= _WIDE_WATER)) | (is_river & (length >= _WIDE_RIVER))

    def lists_local_bridges(self) -> Bools:
        """Whether the inventory has a local road's bridge over water near each bridge. One of state bridges has not."""
        distance, _ = _tree(self.points[self.is_local & self.names_water]).query(self.points)
        return distance <= _FARTHEST_LOCAL_BRIDGE

    def has_twin(self) -> Bools:
        """By NBI item 101; or it carries one direction of a road, and another bridge of that road is beside it."""
        first, second = _tree(self.points).query_pairs(_FARTHEST_TWIN, output_type="ndarray").T
        is_pair = self._share_a_road(first, second)
        has_neighbour = np.isin(np.arange(len(self.points)), [first[is_pair], second[is_pair]])
        is_one_way = self.records["facility_carried"].fillna("").map(cache(names_a_heading)).to_numpy(bool)
        is_coded = self.records["parallel_structure"].isin(["left", "right"]).to_numpy()
        return is_coded | (is_one_way & has_neighbour & ~self.is_ramp)

    def next_crossing(self) -> tuple[Floats, Ints]:
        """The distance to the nearest bridge that could take each one's traffic, and its row; NaN and −1 if none.

        That is an open bridge of another road, no ramp and not far quieter, over the same water or numbered road.
        """
        features = [waters or roads for waters, roads in zip(self.waters, self.roads_crossed, strict=True)]
        feature = pd.Series([sorted(names) for names in features], dtype=object).explode().dropna()
        row_of_feature = feature.index.to_numpy()
        groups = [row_of_feature[positions] for positions in feature.groupby(feature).indices.values()]

        batch_count = 1 + len(feature) // _BRIDGES_AT_ONCE
        pairs = [self._nearest_candidates(groups[batch::batch_count]) for batch in range(batch_count)]
        nearest = _nearest_pairs(pd.concat(pairs, ignore_index=True)).set_index("bridge")
        nearest = nearest.reindex(range(len(self.points)))
        return nearest["distance"].to_numpy(float), nearest["other"].fillna(-1).to_numpy(int)

    def median_nearby(self, values: Floats) -> Floats:
        """The median of the values that are not NaN at the bridges nearest to each; NaN if too few are near."""
        is_known = ~np.isnan(values)
        tree = _tree(self.points[is_known])
        _, nearest = tree.query(self.points, k=_NEIGHBOURS, distance_upper_bound=_FARTHEST_NEIGHBOUR)
        nearby = np.append(values[is_known], np.nan)[nearest]  # the last stands for no neighbour
        return np.where(np.isfinite(nearby).sum(axis=1) >= _FEWEST_NEIGHBOURS, median_of_known(nearby), np.nan)

    def _nearest_candidates(self, groups: list[Ints]) -> pd.DataFrame:
        """Each bridge's next crossing within the `groups`: the rows that cross each water, or else each road."""
        bridge, other = self._pairs_within(groups)
        distance = np.linalg.norm(self.points[bridge] - self.points[other], axis=1)
        is_too_quiet = self.traffic[other] < _LEAST_TRAFFIC_SHARE * self.traffic[bridge]
        is_candidate = (distance > _SAME_SITE) & (distance <= _FARTHEST_CROSSING) & ~is_too_quiet
        pairs = pd.DataFrame({"bridge": bridge, "other": other, "distance": distance})[is_candidate]
        return _nearest_pairs(pairs[~self._share_a_road(pairs["bridge"].to_numpy(), pairs["other"].to_numpy())])

    def _pairs_within(self, groups: list[Ints]) -> tuple[Ints, Ints]:
        """Pairs of a bridge and an open one nearby that is no ramp."""
        can_serve = self.is_open & ~self.is_ramp
        bridges = [np.empty(0, int)]
        others = [np.empty(0, int)]
        for rows in groups:
            serving = rows[can_serve[rows]]
            if len(serving) > _CANDIDATES:
                _, nearest = _tree(self.points[serving]).query(self.points[rows], k=_CANDIDATES)
                bridges.append(np.repeat(rows, _CANDIDATES))
                others.append(serving[nearest].ravel())
            elif len(rows) > 1:
                bridges.append(np.repeat(rows, len(serving)))
                others.append(np.tile(serving, len(rows)))
        return np.concatenate(bridges), np.concatenate(others)

    def _share_a_road(self, first: Ints, second: Ints) -> Bools:
        pairs = zip(first.tolist(), second.tolist(), strict=True)
        return np.array([not self.roads[one].isdisjoint(self.roads[other]) for one, other in pairs], bool)


def _nearest_pairs(pairs: pd.DataFrame) -> pd.DataFrame:
    """Each bridge's one pair of least distance. A tie goes to the earlier row."""
    is_nearest = pairs["distance"] == pairs.groupby("bridge")["distance"].transform("min")
    return pairs[is_nearest].sort_values("other").drop_duplicates("bridge")


def _tree(points: Floats) -> Any:
    from scipy.spatial import KDTree  # slow to import, and a change of costs needs none

    return KDTree(points)


def _points(records: pd.DataFrame) -> Floats:
    latitude = np.radians(records["latitude"].to_numpy(float))
    longitude = np.radians(records["longitude"].to_numpy(float))
    directions = [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    return _EARTH_RADIUS * np.column_stack(directions)
