"""From lines to links, routes and corridors."""

import numpy as np
import pandas as pd
import pytest
import shapely

from quakespan.network.roads.corridors import default_corridors
from quakespan.network.roads.merging import merged
from quakespan.network.roads.routes import parse_routes, routes_in_text
from quakespan.network.roads.topology import build_topology, components

EAST = ("US 1", [(0, 0), (1000, 0), (2000, 0)])


def topology(*lines, stops=()):
    """The graph of lines that are each a route's name and its points. Their traffic is 0, 100, 200 and so on."""
    table = pd.DataFrame(
        {
            "geometry": [shapely.LineString(points) for _name, points in lines],
            "routes": [parse_routes(name) for name, _points in lines],
            "traffic": 100.0 * np.arange(len(lines)),
            "emergency": False,
        }
    )
    return build_topology(table, tolerance=5, stops=np.reshape(stops, (-1, 2)))


@pytest.mark.parametrize(
    ("other", "links", "pieces"),
    [
        ([(1000, -500), (1000, 0), (1000, 500)], 4, 1),  # a shared vertex
        ([(500, -500), (500, 500)], 2, 2),  # a flyover
        ([(500, -500), (500, 0), (500, 500)], 2, 2),  # one whose vertex happens to lie on the road beneath
        ([(500, 500), (500, 4)], 3, 1),  # an end that falls short
        ([(500, 500), (500, -4)], 3, 1),  # or overshoots
        ([(500, 500), (500, 6)], 2, 2),  # by too much
        ([(2003, 0), (3000, 0)], 2, 1),  # another route goes on
        ([(1000, 0), (1000, 0), (1000, 900), (1000, 900)], 3, 1),  # repeated points
        ([(0, 900), (900, 900), (900, 1800), (0, 900)], 2, 2),  # a ring
        ([(2000, 0), (2000, 900), (2500, 900), (2500, 500), (2002, 500)], 3, 1),  # a loop that ends on itself
    ],
)
def test_lines_join_only_where_they_meet(other, links, pieces):
    built = topology(EAST, ("SR 2", other))
    piece_of_node = components(len(built.nodes), built.links["start"], built.links["end"])
    assert len(built.links) == links
    assert len(set(piece_of_node)) == pieces


def test_pieces_of_one_road_become_one_link_with_their_mean_traffic():
    links = topology(EAST, ("US 1", [(3000, 0), (2000, 0)]), ("US 1", [(3000, 0), (6000, 0)])).links
    assert links[["length", "traffic"]].to_numpy().tolist() == [[6000, 175]]  # the first has no count
    assert links["geometry"].item().geom_type == "LineString"


@pytest.mark.parametrize("shared", [[(1000, 0), (2000, 0)], [(1000, 0), (1300, 0), (1700, 0.1), (2000, 0)]])
def test_concurrent_routes_share_one_link_whatever_their_vertices(shared):
    links = topology(("US 1", [(0, 0), (3000, 0)]), ("SR 2", [(1000, 900), *shared, (2000, -900)])).links
    names = links["routes"].map(lambda routes: "; ".join(map(str, routes)))
    lengths = links["length"].groupby(names).sum()
    assert lengths.round().to_dict() == {"SR 2": 1800, "US 1": 2000, "US 1; SR 2": 1000}


def test_the_order_and_direction_of_lines_change_nothing():
    lines = [EAST, ("SR 2", [(500, 500), (500, 0)]), ("SR 3", [(1000, -500), (1000, 0), (1000, 700)])]
    reversed_lines = [(name, points[::-1]) for name, points in lines[::-1]]
    columns = ["start", "end", "length", "routes"]
    assert topology(*lines).links[columns].equals(topology(*reversed_lines).links[columns])


def test_a_place_gets_a_node_on_its_nearest_road():
    built = topology(EAST, stops=[(300, 80)])
    assert built.nodes[built.stops].tolist() == [[300, 0]]
    assert built.links["length"].tolist() == [300, 1700]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("in.i064", "I-64"),
        ("in.in064", "SR 64"),
        ("in.in003ken", "SR 3"),
        ("in.us041busvin", "US 41 business"),
        ("15", "Route 15"),
        ("0", ""),
        ("", ""),
        ("I-80/I-94", "I-80|I-94"),
        ("U.S. 50; State Road 37", "US 50|SR 37"),
        ("600 East", "600 East"),
        ("in.keypkwy", "keypkwy"),
        ("UT-201", "SR 201"),
        ("US 41 N", "US 41"),
        ("S 600 W", "S 600 W"),
        ("NE 5th Ave", "NE 5th Ave"),
        ("I-80 RAMP", "I-80 RAMP"),
        ("0015PM", "Route 15"),
    ],
)
def test_a_layers_attribute_is_read_as_routes_or_a_street(text, names):
    assert "|".join(map(str, parse_routes(text))) == names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("I-80/I-94 WB", {"I-80", "I-94"}),
        ("US-6 (SR-6)", {"US 6", "SR 6"}),
        ("WSR RR  OLD US 35 NB", set()),
        ("I-80 EB/WB  I-65 W RAMP", {"I-80"}),
        ("CR 100 N", set()),
        ("MAIN 10TH ST", set()),
        ("I-80EB.RPtoNo.Tple", set()),
        ("SR-201EB to I-15NB", set()),
        ("US 41 SB TOWN RUN", {"US 41"}),
    ],
)
def test_the_inventorys_text_gives_signed_routes_but_no_ramps_or_old_alignments(text, names):
    assert set(map(str, routes_in_text(text))) == names


def test_a_corridor_is_cut_by_routes_of_its_own_or_a_higher_class():
    crossing = [(name, [(-900, y), (0, y), (900, y)]) for name, y in (("I-64", 1000), ("SR 5", 2000), ("US 50", 3000))]
    built = topology(("US 41", [(0, y) for y in range(4000, -1, -1000)]), *crossing)
    corridors = default_corridors(built.links, built.nodes)
    lengths = {name: built.links["length"][chain].sum() for name, chain in corridors.items()}
    assert {name: length for name, length in lengths.items() if name.startswith(("US 41", "I-64"))} == {
        "I-64, west end to east end": 1800,
        "US 41, south end to I-64": 1000,
        "US 41, I-64 to US 50": 2000,
        "US 41, US 50 to north end": 1000,
    }


def test_groups_that_share_a_member_are_merged_however_they_are_ordered():
    sets = merged([[1, 2], [3, 4], [7], [], [5, 5], [4, 2, 1], [6, 5]])
    assert sorted(map(sorted, sets)) == [[1, 2, 3, 4], [5, 6], [7]]
