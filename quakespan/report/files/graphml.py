"""The road graph as GraphML."""

import re
from pathlib import Path

import networkx as nx
import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.roads import NODE_DECIMALS
from quakespan.report.tables import caution_text, link_ids

_GRAPHML_COLUMNS = [
    "routes",
    "length_mi",
    "bridges",
    "p_closed_independent",
    "p_closed_shared",
    "p_closed_design",
    "p_closed",
]
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f]")  # XML forbids most of them


def write_graphml(store: Store, links: pd.DataFrame, path: Path) -> None:
    """Write the nodes with their positions, and the edges with the main columns of `links`, which is links.csv."""
    graph = nx.MultiGraph(caution=caution_text(store))
    positions = store.read("nodes").round(NODE_DECIMALS).to_dict("index")
    graph.add_nodes_from(positions.items())

    ends = store.read("links")[["start", "end"]]
    edges = links.set_index("link_id").loc[link_ids(ends.index.to_series()), _GRAPHML_COLUMNS]
    edges["routes"] = edges["routes"].fillna("").str.replace(_CONTROL_CHARACTERS, " ", regex=True)
    start_nodes = ends["start"].tolist()
    end_nodes = ends["end"].tolist()
    graph.add_edges_from(zip(start_nodes, end_nodes, edges.index, edges.to_dict("records"), strict=True))
    nx.write_graphml(graph, path, prettyprint=False)
