"""Corridors: named chains of links."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from quakespan.network.roads.merging import merged
from quakespan.network.roads.routes import Route
from quakespan.schemas.units import Floats

if TYPE_CHECKING:
    import networkx as nx  # It is slow to import, and only a study with named places needs it.


def as_graph(links: pd.DataFrame, nodes: int, **attributes: np.ndarray) -> "nx.MultiGraph":
    """The links as a networkx graph. Each edge has its length and the `attributes`, and its key is its link."""
    import networkx as nx

    graph = nx.MultiGraph()
    graph.add_nodes_from(range(nodes))
    edge_attributes = pd.DataFrame({"length": links["length"], **attributes}, links.index).to_dict("records")
    graph.add_edges_from(zip(links["start"], links["end"], links.index, edge_attributes, strict=True))
    return graph


def best_path(graph: "nx.MultiGraph", stops: list[int], weight: str = "length") -> list[int]:
    """The links of the path of least weight through the nodes `stops`, in order. Raises NetworkXNoPath."""
    import networkx as nx

    path = []
    for start, end in pairwise(stops):
        for node, next_node in pairwise(nx.shortest_path(graph, start, end, weight)):
            weights = {link: edge[weight] for link, edge in graph[node][next_node].items()}
            path.append(min(weights, key=weights.__getitem__))
    return path


def default_corridors(links: pd.DataFrame, nodes: Floats) -> dict[str, list[int]]:
    """The links of each corridor, by its name. `nodes` holds the nodes' positions.

    Each route is cut where it forks or ends, and where a route of its own or a higher class joins, leaves or crosses
    it. Where routes share the whole of a corridor, the highest of them names it.
    """
    roads = _RouteMap(links)
    names: dict[frozenset[int], str] = {}
    for route in sorted(roads.links_of_route):
        cuts = roads.cuts(route)
        for chain in roads.chains(route, cuts):
            ends = [node for link in sorted(chain) for node in roads.ends[link] if node in cuts]
            routes_at_ends = [roads.routes_met(route, node) for node in ends]
            names.setdefault(frozenset(chain), _name(route, routes_at_ends, nodes[ends]))
    return _with_unique_names(names)


class _RouteMap:
    """Which links and routes meet at each node."""

    def __init__(self, links: pd.DataFrame) -> None:
        self.routes: dict[int, tuple[Route, ...]] = links["routes"].to_dict()
        self.ends: list[tuple[int, int]] = list(zip(links["start"], links["end"], strict=True))
        self.links_at_node: dict[int, list[int]] = defaultdict(list)
        self.links_of_route: dict[Route, list[int]] = defaultdict(list)
        for link, ends in enumerate(self.ends):
            for node in ends:
                self.links_at_node[node].append(link)
            for route in self.routes[link]:
                self.links_of_route[route].append(link)

    def routes_met(self, route: Route, node: int) -> list[Route]:
        """The routes that join, leave or cross `route` at a node. Those with a banner or only a name come last."""
        routes_by_link = [set(self.routes[link]) for link in self.links_at_node[node]]
        on_own_links = [routes for routes in routes_by_link if route in routes]
        on_other_links = [routes for routes in routes_by_link if route not in routes]
        concurrent = set.intersection(*on_own_links)
        met = set.union(*on_own_links) - concurrent
        met.update(*on_other_links)
        return sorted(met, key=lambda other: (bool(other.suffix), other))

    def cuts(self, route: Route) -> set[int]:
        """The nodes at which a route's corridors end."""
        degrees = Counter(node for link in self.links_of_route[route] for node in self.ends[link])
        return {node for node, degree in degrees.items() if degree != 2 or self._meets_major_route(route, node)}

    def _meets_major_route(self, route: Route, node: int) -> bool:
        return any(other.kind <= route.kind and not other.suffix for other in self.routes_met(route, node))

    def chains(self, route: Route, cuts: set[int]) -> list[set[int]]:
        """A route's links, joined into chains at every node but the cuts."""
        own_links = self.links_of_route[route]
        own_nodes = {node for link in own_links for node in self.ends[link]}
        groups = [[link] for link in own_links]
        for node in own_nodes - cuts:
            groups.append([link for link in self.links_at_node[node] if route in self.routes[link]])
        return sorted(merged(groups), key=min)


def _name(route: Route, routes_at_ends: list[list[Route]], end_positions: Floats) -> str:
    """Such as "US 41, I-64 to US 50". The ends are named from south to north, or from west to east."""
    if len(routes_at_ends) != 2:
        return f"{route}, loop"

    eastward, northward = end_positions[1] - end_positions[0]
    if abs(northward) > abs(eastward):
        sides = ("south", "north")
        is_in_order = northward >= 0
    else:
        sides = ("west", "east")
        is_in_order = eastward >= 0
    at_first, at_last = routes_at_ends if is_in_order else routes_at_ends[::-1]

    first = str(at_first[0]) if at_first else f"{sides[0]} end"
    last = str(at_last[0]) if at_last else f"{sides[1]} end"
    if first == last:
        return f"{route}, between its junctions with {first}"
    return f"{route}, {first} to {last}"


def _with_unique_names(names: dict[frozenset[int], str]) -> dict[str, list[int]]:
    """The chains by name. The second of one name ends in "(2)", and so on."""
    times_used: Counter[str] = Counter()
    corridors = {}
    for chain, name in names.items():
        times_used[name] += 1
        unique_name = name if times_used[name] == 1 else f"{name} ({times_used[name]})"
        corridors[unique_name] = sorted(chain)
    return corridors
