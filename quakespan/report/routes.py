"""The most reliable route between two places, and the shortest."""

import networkx as nx
import numpy as np
import pandas as pd

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.network.closure import Exposure
from quakespan.pipeline.earthquake_set import fields_at
from quakespan.pipeline.joint_risk import JointRisk
from quakespan.pipeline.road_network import RoadNetwork
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.inputs.roads import place_node
from quakespan.pipeline.stages.network import exposure_of
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.report.tables import caution_text, link_ids
from quakespan.schemas.errors import InputError
from quakespan.schemas.units import MILE


def routes_between(store: Store, start: str, end: str) -> pd.DataFrame:
    """Return a row for the most reliable route between two places under the design motion, and one for the shortest."""
    if not store.has("link_risk"):
        raise InputError("This run has no road network. Give the study [roads] and [[places]], and run it again.")
    subjects = Subjects.load(store)
    roads = RoadNetwork.load(store, subjects)
    exposure = exposure_of(roads)
    paths_by_name = _find_paths(roads, exposure, start, end)
    paths = list(paths_by_name.values())
    table = pd.DataFrame({"route": list(paths_by_name), "roads": [roads.routes_along(path) for path in paths]})

    # Each route is treated as a corridor: a group of links that is closed when any one of them is.
    route_of_each_link = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    groups = roads.grouped(table, route_of_each_link, np.concatenate(paths))
    chances = exposure.probabilities(groups.members, store.study.network.years)

    table["length_mi"] = [round(roads.links["length"].iloc[path].sum() / MILE, 1) for path in paths]
    table["bridges"] = roads.count(groups)
    for measure, by_damage_state in chances.items():
        table[f"p_closed_{measure}"] = by_damage_state[:, CLOSED_FROM]
    table["link_ids"] = [" ".join(link_ids(pd.Series(path, dtype=int))) for path in paths]
    table["caution"] = caution_text(store)
    table["p_closed"] = np.nan
    if store.has("earthquakes"):
        joint = JointRisk.of(store, roads, exposure, fields_at(store, subjects.table), Work())
        table["p_closed"] = joint.chances(groups)["p_closed"]
    table["bridges_unknown"] = roads.count(groups, roads.unknown_bridges)
    if doubtful := " and the ".join(table["route"][table["bridges_unknown"] > 0]):
        doubt = f"the chances are too low, since the {doubtful} route has bridges with no result; "
        table["caution"] = (doubt + table["caution"]).str.strip("; ")
    return table


def _find_paths(roads: RoadNetwork, exposure: Exposure, start: str, end: str) -> dict[str, list[int]]:
    """Return the links of the most reliable path and of the shortest."""
    graph = roads.safest_graph(roads.link_chances(exposure.at_design[:, CLOSED_FROM]))
    stops = [place_node(start, roads.places), place_node(end, roads.places)]
    try:
        return {
            "most reliable": roads.best_links(graph, stops, "risk"),
            "shortest": roads.best_links(graph, stops, "length"),
        }
    except nx.NetworkXNoPath:
        message = f"No road joins {start} and {end}. problems.csv lists the pieces that do not connect."
        raise InputError(message) from None
