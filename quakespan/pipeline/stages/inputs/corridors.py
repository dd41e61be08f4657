"""The study's places and corridors on the road graph."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from quakespan.connectors.tables.places import read_places
from quakespan.network.roads.corridors import as_graph, best_path, default_corridors
from quakespan.network.roads.topology import Topology
from quakespan.pipeline.stages.inputs.road_names import place_node, route_links
from quakespan.schemas.errors import InputError
from quakespan.schemas.study import Corridor, Place, Study

_PLACE_TYPES = {"name": "str", "latitude": float, "longitude": float, "hub": bool, "population": float}
_CORRIDOR_LINK_TYPES = {"corridor": "str", "is_own": bool, "link": int}


def places_of(study: Study, folder: Path) -> pd.DataFrame:
    """The named places; and after them, with a blank name, each point that a corridor passes through."""
    named = list(study.places)
    if study.network.places:
        named += read_places(folder / study.network.places)
    names = pd.Series([place.name for place in named], dtype="str")
    repeated = names[names.str.casefold().duplicated()]
    if len(repeated):
        raise InputError(f"Two places are named {repeated.iloc[0]}. Give each its own name.")

    rows = [place.model_dump() for place in named]
    for corridor in study.corridors:
        for stop in corridor.through:
            if not isinstance(stop, str):
                rows.append({"name": "", "longitude": stop[0], "latitude": stop[1], "hub": False})
    return pd.DataFrame(rows, columns=list(Place.model_fields)).astype(_PLACE_TYPES)


def corridor_links(study: Study, topology: Topology, places: pd.DataFrame) -> pd.DataFrame:
    """Pairs of corridor and link, with the study's own corridors first.

    The links of its emergency corridors and routes are marked as such in `topology`.
    """
    links = topology.links
    unnamed_nodes = iter(places["node"][places["name"] == ""])  # in the order in which `places_of` listed them
    own: dict[str, list[int]] = {}
    for corridor in study.corridors:
        own[corridor.name] = _links_of_corridor(corridor, topology, places, unnamed_nodes)
        links.loc[own[corridor.name], "emergency"] |= corridor.emergency
    for route in study.network.emergency_routes:
        links.loc[route_links(route, links), "emergency"] = True

    default = {name: chain for name, chain in default_corridors(links, topology.nodes).items() if name not in own}
    rows = []
    for name, chain in (own | default).items():
        rows += [(name, name in own, link) for link in sorted(set(chain))]
    return pd.DataFrame(rows, columns=list(_CORRIDOR_LINK_TYPES)).astype(_CORRIDOR_LINK_TYPES)


def _links_of_corridor(
    corridor: Corridor, topology: Topology, places: pd.DataFrame, unnamed_nodes: Iterator[int]
) -> list[int]:
    """The shortest path through its stops, on its routes if it names any. Without stops, the whole of its routes."""
    links = topology.links
    usable_links = np.arange(len(links))
    if corridor.routes:
        usable_links = np.unique(np.concatenate([route_links(route, links) for route in corridor.routes]))
    stops = [place_node(stop, places) if isinstance(stop, str) else next(unnamed_nodes) for stop in corridor.through]

    chain = usable_links.tolist()
    if stops:
        import networkx as nx  # It is slow to import, and few studies come here.

        try:
            chain = best_path(as_graph(links.iloc[usable_links], len(topology.nodes)), stops)
        except nx.NetworkXNoPath:
            chain = []
    if not chain:
        raise InputError(
            f"Corridor {corridor.name}: no road joins its places. Check that they differ, that each is nearest to "
            "one of its routes if it names any, and that the roads connect."
        )
    return chain
