"""The stored road graph, in the form that the network's analyses take."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from quakespan.network.access import Damage, sample_access
from quakespan.network.closure import NO_TWIN, Blockers, any_of
from quakespan.network.interchanges import Turns
from quakespan.network.paths import Arcs, arcs_of
from quakespan.network.roads.corridors import as_graph, best_path
from quakespan.pipeline.fragility import BestCurves
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import Floats, Ints

if TYPE_CHECKING:
    import networkx as nx  # It is slow to import, and only a study with named places needs it.

GroupKind = Literal["link", "corridor"]

TURN = "turn"  # the `relation` of a bridge to the turns of its interchange

_ALMOST_CERTAIN = 1 - 1e-12  # keeps −ln P(open) finite
_RISK_PER_METRE = 1e-12  # too small to matter, except between equally safe paths
_UNNAMED_ROUTE = "local road"
_IMPORTANCE_COLUMNS = ["places_reconnected", "distance_saved", "places_reconnected_se", "distance_saved_se"]
_SAFEST_ROUTE_TYPES = {"safest_hub": "str", "safest_route": "str", "safest_length": float, "bridges_unknown": float}


@dataclass(frozen=True)
class Groups:
    """Groups of links that are each closed when any of their links is: single links, corridors or routes."""

    table: pd.DataFrame  # a row for each group
    links: pd.DataFrame  # pairs of `group` (its row in the table) and `link`
    members: csr_array  # of shape (groups, blockers)
    bridges: pd.DataFrame  # each `group`, `bridge` and `relation` once, whether or not the bridge has a result


@dataclass(frozen=True)
class RoadNetwork:
    links: pd.DataFrame
    nodes: pd.DataFrame
    turns: Turns  # the graph, with the turns at its interchanges as further links
    matches: pd.DataFrame  # which bridges carry or cross which links and turns
    interchanges: pd.DataFrame  # their bridges
    corridor_links: pd.DataFrame
    places: pd.DataFrame
    curves: BestCurves  # of the screened bridges on the roads
    blockers: Blockers  # the bridges, or pairs of twins, that can close a link or a turn

    @classmethod
    def load(cls, store: Store, subjects: Subjects, curves: BestCurves | None = None) -> Self:
        """`curves` are those of the subjects, if they have been loaded already."""
        links = store.read("links")
        nodes = store.read("nodes")
        interchanges = _read_interchanges(store)
        turns = Turns.of(links, len(nodes), interchanges["node"])
        matches = _with_turns(store.read("link_bridges").rename(columns={"bridge_row": "bridge"}), turns, interchanges)
        on_roads = np.flatnonzero(subjects.table.index.isin(matches["bridge"]))
        curves = BestCurves.load(store, subjects.take(on_roads)) if curves is None else curves.take(on_roads)
        either_twin_serves = store.study.network.twins == "either"
        return cls(
            links=links,
            nodes=nodes,
            turns=turns,
            matches=matches,
            interchanges=interchanges,
            corridor_links=store.read("corridor_links"),
            places=store.read("places"),
            curves=curves,
            blockers=Blockers.of(matches, curves.subjects.table.index, either_twin_serves),
        )

    @property
    def bridges(self) -> pd.DataFrame:
        """The records of the bridges on the roads that have fragility curves."""
        return self.curves.subjects.table

    @property
    def unknown_bridges(self) -> pd.Index:
        """The other bridges on the roads, of which nothing can be said."""
        return pd.Index(self.matches["bridge"]).difference(self.bridges.index)

    @cached_property
    def arcs(self) -> Arcs:
        return arcs_of(self.turns.links, self.turns.node_count)

    @cached_property
    def groups(self) -> dict[GroupKind, Groups]:
        link_rows = self.links.index
        corridor_rows, corridor_names = pd.factorize(self.corridor_links["corridor"])
        corridors = pd.DataFrame({"corridor": corridor_names})
        return {
            "link": self.grouped(pd.DataFrame(index=link_rows), group=link_rows, link=link_rows),
            "corridor": self.grouped(corridors, group=corridor_rows, link=self.corridor_links["link"]),
        }

    def grouped(self, table: pd.DataFrame, group: ArrayLike, link: ArrayLike) -> Groups:
        """The groups that are the rows of `table`, in which row `group[i]` includes `link[i]`.

        A group that changes roads at an interchange depends on that interchange too.
        """
        pairs = pd.DataFrame({"group": np.asarray(group, int), "link": np.asarray(link, int)})
        with_turns = pd.concat([pairs, self.turns.taken_by(pairs)])
        matches = with_turns.merge(self.matches, on="link")
        bridges = matches.sort_values("relation").drop_duplicates(["group", "bridge"])[["group", "bridge", "relation"]]
        return Groups(table, links=pairs, members=self.blockers.within(with_turns, len(table)), bridges=bridges)

    @cached_property
    def interchange_groups(self) -> Groups:
        """Each interchange, as the group of its turns."""
        positions = self.interchanges.join(self.nodes, on="node")
        table = positions.groupby("interchange", as_index=False)[["longitude", "latitude"]].mean()
        name_of_node = self.interchanges.groupby("node")["interchange"].first()
        turns = self.turns.node_of_turn
        return self.grouped(table, pd.Index(table["interchange"]).get_indexer(name_of_node[turns]), turns.index)

    def count(self, groups: Groups, bridges: pd.Index | None = None) -> pd.Series:
        """How many bridges each group has. If `bridges` is given, only those are counted."""
        counted = groups.bridges if bridges is None else groups.bridges[groups.bridges["bridge"].isin(bridges)]
        return counted.groupby("group").size().reindex(groups.table.index, fill_value=0)

    def link_chances(self, chance: Floats) -> Floats:
        """The chance that each link and turn is closed, from each blocker's, if they fail independently."""
        rows = self.turns.links.index
        members = self.blockers.within(pd.DataFrame({"group": rows, "link": rows}), len(rows))
        return any_of(members, chance)

    def safest_graph(self, p_closed: Floats) -> "nx.MultiGraph":
        """A graph whose `risk` adds up along a path to −ln P(open). Of equally safe paths, the shorter has less.

        `p_closed` is of each link, and may go on to the turns.
        """
        links = self.turns.links
        p_closed = np.pad(p_closed, (0, len(links) - len(p_closed)))
        risk = -np.log1p(-np.minimum(p_closed, _ALMOST_CERTAIN))
        tie_break = _RISK_PER_METRE * links["length"].to_numpy()
        return as_graph(links, self.turns.node_count, risk=risk + tie_break)

    def best_links(self, graph: "nx.MultiGraph", stops: list[int], weight: str) -> list[int]:
        """As `best_path`, without the turns. Raises NetworkXNoPath."""
        return [link for link in best_path(graph, stops, weight) if link < len(self.links)]

    def routes_along(self, path: list[int]) -> str:
        """The routes that a path of links follows, as in "I-64 > US 41". It stays on a route as far as that goes."""
        followed: list[str] = []
        for routes in self.links["routes"].iloc[path].str.split("; "):
            names = [route or _UNNAMED_ROUTE for route in routes]
            if not followed or followed[-1] not in names:
                followed.append(names[0])
        return " > ".join(followed)

    @property
    def has_access(self) -> bool:
        """Whether there is a hub, and some other place from which to reach it."""
        return bool(0 < self.places["hub"].sum() < len(self.places))

    def access(self, damage: Damage, p_closed: Floats) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Each place's access to the hubs under samples of damage, and each bridge's importance to that access.

        `p_closed` is each link's chance of closure, for the safest routes. Unknown bridges are taken as open.
        """
        is_hub = self.places["hub"]
        hub_nodes = np.array(self.places["node"][is_hub], np.int64)
        places = self.places[~is_hub].reset_index(drop=True)
        sampled = sample_access(self.arcs, self.blockers, damage, hub_nodes, np.array(places["node"], np.int64))

        places = places.assign(**_access_statistics(sampled.distance, sampled.usual))
        places = places.join(self._safest_routes(places, hub_nodes, p_closed))
        importance = np.hstack([sampled.importance, sampled.importance_error])
        return places, pd.DataFrame(importance, index=self.bridges.index, columns=_IMPORTANCE_COLUMNS)

    def _safest_routes(self, places: pd.DataFrame, hub_nodes: Ints, p_closed: Floats) -> pd.DataFrame:
        """For each place that the roads join to a hub, the route to a hub that is likeliest to be open."""
        import networkx as nx

        graph = self.safest_graph(p_closed)
        hub_names = self.places[self.places["hub"]].groupby("node")["name"].first()
        unknown_matches = self.matches[self.matches["bridge"].isin(self.unknown_bridges)]
        _, paths_from_hubs = nx.multi_source_dijkstra(graph, set(hub_nodes.tolist()), weight="risk")

        rows = {}
        for row, node in places["node"].items():
            if node not in paths_from_hubs:
                continue
            nodes_to_hub = paths_from_hubs[node][::-1]
            with_turns = best_path(graph, nodes_to_hub, "risk")
            path = [link for link in with_turns if link < len(self.links)]
            hub = hub_names[nodes_to_hub[-1]]
            length = self.links["length"].iloc[path].sum()
            unknown_count = unknown_matches["bridge"][unknown_matches["link"].isin(with_turns)].nunique()
            rows[row] = (hub, self.routes_along(path), length, unknown_count)
        table = pd.DataFrame.from_dict(rows, orient="index", columns=list(_SAFEST_ROUTE_TYPES))
        return table.astype(_SAFEST_ROUTE_TYPES)


def _read_interchanges(store: Store) -> pd.DataFrame:
    if not store.has("interchange_bridges"):  # as in a run of format 1
        return pd.DataFrame(columns=["interchange", "node", "bridge"]).astype({"node": int, "bridge": int})
    return store.read("interchange_bridges").rename(columns={"bridge_row": "bridge"})


def _with_turns(matches: pd.DataFrame, turns: Turns, interchanges: pd.DataFrame) -> pd.DataFrame:
    """Add a match of each interchange's bridges to each of its turns. Twins stay twins where both belong to it."""
    on_turns = turns.node_of_turn.rename("node").rename_axis("link").reset_index().merge(interchanges, on="node")
    twin = on_turns["bridge"].map(matches[matches["relation"] == "carries"].groupby("bridge")["twin"].first())
    belongs = pd.MultiIndex.from_arrays([on_turns["link"], twin]).isin(
        pd.MultiIndex.from_frame(on_turns[["link", "bridge"]])
    )
    on_turns = on_turns[["link", "bridge"]].assign(
        relation=TURN, twin=twin.where(belongs, NO_TWIN).astype(matches["twin"].dtype)
    )
    return pd.concat([matches, on_turns], ignore_index=True)


def _access_statistics(distance: Floats, usual_distance: Floats) -> dict[str, Floats]:
    """From each place's distance to a hub in m, of shape (samples, places), and its distance with every road open.

    A distance is infinite where the place is cut off.
    """
    is_cut_off = np.isinf(distance)
    is_never_joined = np.isinf(usual_distance)
    p_cut_off = is_cut_off.mean(axis=0)
    standard_error = np.sqrt(p_cut_off * (1 - p_cut_off) / len(distance))  # of a binomial proportion
    distance_if_joined = np.where(is_cut_off, np.nan, distance)
    added_distance = pd.DataFrame(distance_if_joined - np.nan_to_num(usual_distance, posinf=0))
    return {
        "usual_distance": np.where(is_never_joined, np.nan, usual_distance),
        "p_cut_off": np.where(is_never_joined, np.nan, p_cut_off),
        "p_cut_off_se": np.where(is_never_joined, np.nan, standard_error),
        "added_distance": added_distance.mean().to_numpy(),
        "added_distance_se": added_distance.sem().to_numpy(),
    }
