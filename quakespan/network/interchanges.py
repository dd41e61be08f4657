"""Interchanges, which fail as nodes: when any of their bridges does (Beck 2020, section 4.3).

A failed interchange stops traffic from turning from one of its roads to another. Whether traffic can go straight on
depends on the links' own bridges.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from quakespan.network.roads.matching.facts import any_agree
from quakespan.network.roads.merging import merged
from quakespan.network.roads.routes import LOCAL, Route
from quakespan.schemas.units import Floats

REACH = 800.0  # m, from a junction to the farthest of its bridges (assumption)

LinkEnd = tuple[int, int]  # a link, and 0 for its start or 1 for its end

_COLUMN_TYPES = {"interchange": "str", "node": int, "bridge_row": int}
_ROUTES_NAMED = 3


def find_interchanges(links: pd.DataFrame, nodes: Floats, points: pd.Series, facts: pd.DataFrame) -> pd.DataFrame:
    """A row for each bridge of each junction of signed routes, with the `interchange`'s name and the `node`.

    Its bridges are those within reach that carry a ramp of one of its routes, or one of its routes over another.
    """
    junctions = _junction_routes(links)
    junction_points = shapely.points(nodes[junctions.index])
    row, junction = shapely.STRtree(junction_points).query(points.to_numpy(), predicate="dwithin", distance=REACH)
    near = facts.loc[points.index[row]].rename_axis("bridge_row").reset_index()
    near["node"] = junctions.index[junction]
    near["routes"] = junctions.to_numpy()[junction]
    belongs = [
        _belongs(bridge.ramp, bridge.coded, bridge.carried, bridge.crossed, bridge.routes)
        for bridge in near.itertuples()
    ]
    members = near[np.array(belongs, dtype=bool)].sort_values(["node", "bridge_row"], ignore_index=True)
    return members.assign(interchange=_names(members))[list(_COLUMN_TYPES)].astype(_COLUMN_TYPES)


def _junction_routes(links: pd.DataFrame) -> pd.Series:
    """The signed routes at each node where one joins, leaves or crosses another, the highest first."""
    ends = links.melt("routes", ["start", "end"], value_name="node")
    ends["signed"] = [frozenset(r for r in routes if r.number and r.kind != LOCAL) for routes in ends["routes"]]
    ends = ends[ends["signed"].map(bool).astype(bool)]
    by_node = ends.groupby("node")["signed"]
    is_junction = (by_node.transform("size") > 2) & (by_node.transform("nunique") > 1)
    routes = {node: tuple(sorted(frozenset.union(*sets))) for node, sets in ends[is_junction].groupby("node")["signed"]}
    return pd.Series(list(routes.values()), index=np.array(list(routes), dtype=int), dtype=object)


def _belongs(
    is_ramp: bool, coded: Route | None, carried: set[Route], crossed: set[Route], routes: Collection[Route]
) -> bool:
    if is_ramp:
        return any_agree(crossed | ({coded} if coded else set()), routes)
    return any_agree(carried, routes) and any_agree(crossed, routes)


def _names(members: pd.DataFrame) -> pd.Series:
    """Such as "I-65 and I-70". Junctions that share a bridge are one interchange, as those of a divided highway are."""
    junctions = members["node"].to_numpy()
    joined = merged(junctions[rows] for rows in members.groupby("bridge_row").indices.values())
    first_node = {node: min(nodes) for nodes in joined for node in nodes}
    interchange = pd.Series([first_node[node] for node in junctions], dtype=int)
    routes = {key: sorted(set().union(*group)) for key, group in members["routes"].groupby(interchange, sort=False)}
    names = pd.Series({key: _listed(its_routes[:_ROUTES_NAMED]) for key, its_routes in routes.items()}, dtype="str")
    times_used = names.groupby(names).cumcount() + 1
    return interchange.map(names.where(times_used == 1, names + " (" + times_used.astype("str") + ")"))


def _listed(routes: list[Route]) -> str:
    *others, last = map(str, routes)
    return f"{', '.join(others)} and {last}"


@dataclass(frozen=True)
class Turns:
    """The road graph with each interchange's roads on nodes of their own, joined by *turns*: links of no length.

    The turns are numbered after the real links. The road of the highest route keeps the junction's own node.
    """

    links: pd.DataFrame  # `start`, `end` and `length` of the real links, and then of the turns
    node_count: int
    node_of_turn: pd.Series  # the junction of each turn, by its number

    @classmethod
    def of(cls, links: pd.DataFrame, node_count: int, junctions: pd.Series) -> "Turns":
        """`links` has its routes as text, joined by semicolons. `junctions` are the interchanges' nodes."""
        ends = links[["start", "end"]].to_numpy(copy=True)
        routes = links["routes"].to_numpy(object)
        meeting: dict[int, dict[LinkEnd, list[str]]] = {node: {} for node in sorted(set(junctions))}
        for link, side in np.argwhere(np.isin(ends, junctions) & (routes != "")[:, None]):
            meeting[ends[link, side]][link, side] = routes[link].split("; ")

        junction_of_turn: list[int] = []
        for node, routes_by_end in meeting.items():
            # Where routes only part, all the links are one road. The turn then leads nowhere, but holds the bridges.
            for road in _roads(routes_by_end)[1:] or [[]]:
                for end in road:
                    ends[end] = node_count + len(junction_of_turn)
                junction_of_turn.append(node)

        numbers = np.arange(len(junction_of_turn))
        ends = np.vstack([ends, np.column_stack([junction_of_turn, node_count + numbers]).astype(ends.dtype)])
        graph = pd.DataFrame(ends, columns=["start", "end"]).assign(length=np.pad(links["length"], (0, len(numbers))))
        return cls(graph, node_count + len(numbers), node_of_turn=graph["start"].iloc[len(links) :])

    def taken_by(self, groups: pd.DataFrame) -> pd.DataFrame:
        """From pairs of `group` and `link`, the pairs of group and turn: where a group has two roads of a junction."""
        turns = self.links.loc[self.node_of_turn.index]
        junction_of_node = pd.concat([turns.set_index(side, drop=False)["start"] for side in ("start", "end")])
        ends = groups.join(self.links[["start", "end"]], on="link").melt("group", ["start", "end"], value_name="node")
        ends = ends[["group", "node"]].drop_duplicates()
        ends["junction"] = ends["node"].map(junction_of_node.groupby(level=0).first())
        ends = ends.dropna()
        turning = ends[ends.duplicated(["group", "junction"], keep=False)]
        return turning.merge(turns.reset_index(names="link"), left_on="node", right_on="end")[["group", "link"]]


def _roads(routes_by_end: dict[LinkEnd, list[str]]) -> list[list[LinkEnd]]:
    """The ends of links at one node, gathered into roads, the highest first. Links that share a route are one road."""
    roads = sorted(merged(routes_by_end.values()), key=lambda routes: min(map(_precedence, routes)))
    return [[end for end, routes in routes_by_end.items() if routes[0] in road] for road in roads]


def _precedence(name: str) -> tuple[bool, bool, str]:
    return not name.startswith("I-"), not name.startswith("US "), name
