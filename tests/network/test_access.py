"""The compiled shortest paths and access sampling, each against a plain twin that uses networkx."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from quakespan.network.access import independent_damage, sample_access
from quakespan.network.closure import NO_TWIN, Blockers
from quakespan.network.paths import NO_GOAL, arcs_of, detours, distances, distances_after_reopening

INTACT = 0
CLOSED = 1
COLLAPSED = 2
NODES = 6
BRIDGES = 6
HUBS = np.array([0])
PLACES = np.arange(1, NODES)


def random_links(random, nodes, extra_links):
    """A road through all the nodes, and more links at random, which may be parallel links or loops."""
    start = [*range(nodes - 1), *random.integers(nodes, size=extra_links)]
    end = [*range(1, nodes), *random.integers(nodes, size=extra_links)]
    return pd.DataFrame({"start": start, "end": end, "length": random.uniform(1, 9, len(start))})


def random_roads(seed):
    """Nine links, their blockers, and each bridge's chances of closure and of collapse.

    Bridges 0 and 1 also cross a link, and are the only ones that can collapse. Bridges 4 and 5 are twins.
    """
    random = np.random.default_rng(seed)
    links = random_links(random, NODES, extra_links=4)
    blockers = Blockers(
        link=random.integers(len(links), size=7),
        bridge=np.array([0, 1, 2, 3, 4, 0, 1]),
        twin=np.array([NO_TWIN, NO_TWIN, NO_TWIN, NO_TWIN, 5, NO_TWIN, NO_TWIN]),
        crosses=np.array([False, False, False, False, False, True, True]),
    )
    p_closed = random.uniform(0.1, 0.6, BRIDGES)
    p_collapsed = p_closed * np.r_[random.random(2), 0, 0, 0, 0]
    return links, blockers, p_closed, p_collapsed


def plain_distances(links, closed_links, sources):
    nodes = range(links["end"].max() + 1)
    graph = nx.MultiGraph()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from(links.drop(list(closed_links)).itertuples(index=False))
    reached = nx.multi_source_dijkstra_path_length(graph, set(sources))
    return np.array([reached.get(node, np.inf) for node in nodes])


def plain_access(links, blockers, states):
    """The places' distances from the hub, given each bridge's state."""
    closed_links = set()
    for link, bridge, twin, crosses in zip(
        blockers.link, blockers.bridge, blockers.twin, blockers.crosses, strict=True
    ):
        blocks = states[bridge] == COLLAPSED if crosses else states[bridge] != INTACT
        twin_serves = twin != NO_TWIN and states[twin] == INTACT
        if blocks and not twin_serves:
            closed_links.add(link)
    return plain_distances(links, closed_links, HUBS)[PLACES]


def plain_gains(links, blockers, states):
    """For each bridge, the places reconnected and the distance saved if it alone were intact."""
    distance = plain_access(links, blockers, states)
    is_reached = np.isfinite(distance)
    gains = np.zeros((BRIDGES, 2))
    for bridge in np.flatnonzero(states):
        spared_states = np.array(states)
        spared_states[bridge] = INTACT
        if_spared = plain_access(links, blockers, spared_states)
        gains[bridge, 0] = np.isfinite(if_spared[~is_reached]).sum()
        gains[bridge, 1] = (distance[is_reached] - if_spared[is_reached]).sum()
    return gains


@pytest.mark.parametrize("seed", range(4))
def test_distances_agree_with_networkx_before_and_after_links_reopen(seed):
    random = np.random.default_rng(seed)
    links = random_links(random, nodes=200, extra_links=150)
    arcs = arcs_of(links, 200)
    sources = np.array([3, 3, 120])
    closures = random.choice([0, 1, 2], len(links), p=[0.6, 0.3, 0.1])
    before = distances(arcs, closures, sources, NO_GOAL)
    assert before == pytest.approx(plain_distances(links, np.flatnonzero(closures), sources))

    repaired = np.flatnonzero(closures)[::3].copy()
    closures[repaired] -= 1  # a link that was blocked twice stays closed
    after = distances_after_reopening(arcs, closures, before, repaired)
    assert after == pytest.approx(plain_distances(links, np.flatnonzero(closures), sources))
    assert (after < before).any()


@pytest.mark.parametrize("seed", range(4))
def test_detours_agree_with_networkx(seed):
    links = random_links(np.random.default_rng(seed), NODES, extra_links=4)
    expected = []
    for link in links.itertuples():
        other_route = plain_distances(links, [link.Index], [link.start])[link.end]
        expected.append(max(other_route - link.length, 0))
    assert detours(arcs_of(links, NODES), links.index.to_numpy(copy=True)) == pytest.approx(expected)


def test_the_other_carriageway_is_no_detour():
    links = pd.DataFrame({"start": [0, 0, 0], "end": [1, 1, 1], "length": [10.0, 11.0, 25.0]})
    assert list(detours(arcs_of(links, 2), np.array([1, 0, 2]))) == [15, 14, 0]


@pytest.mark.parametrize("seed", range(3))
def test_every_sample_agrees_with_networkx(seed):
    links, blockers, p_closed, p_collapsed = random_roads(seed)
    damage = independent_damage(p_closed, p_collapsed, 60, np.random.default_rng(0))
    samples = np.select([damage.fallen.toarray(), damage.closed.toarray()], [COLLAPSED, CLOSED], INTACT)
    gains = np.array([plain_gains(links, blockers, states) for states in samples])

    found = sample_access(arcs_of(links, NODES), blockers, damage, HUBS, PLACES)
    assert found.distance == pytest.approx(np.array([plain_access(links, blockers, states) for states in samples]))
    assert found.importance == pytest.approx(gains.mean(axis=0))
    assert found.importance_error == pytest.approx(gains.std(axis=0) / np.sqrt(60))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_sampling_agrees_with_exact_enumeration(seed):
    links, blockers, p_closed, p_collapsed = random_roads(seed)
    p_state = np.array([1 - p_closed, p_closed - p_collapsed, p_collapsed])
    possible_states = [np.flatnonzero(p_state[:, bridge]) for bridge in range(BRIDGES)]
    p_cut_off = np.zeros(len(PLACES))
    importance = np.zeros((BRIDGES, 2))
    for states in itertools.product(*possible_states):
        probability = p_state[states, range(BRIDGES)].prod()
        p_cut_off[np.isinf(plain_access(links, blockers, states))] += probability
        importance += probability * plain_gains(links, blockers, states)

    samples = 20_000
    damage = independent_damage(p_closed, p_collapsed, samples, np.random.default_rng(0))
    found = sample_access(arcs_of(links, NODES), blockers, damage, HUBS, PLACES)
    share_cut_off = np.isinf(found.distance).mean(axis=0)
    standard_error = np.sqrt(p_cut_off * (1 - p_cut_off) / samples)
    assert (abs(share_cut_off - p_cut_off) <= 4 * standard_error).all()
    assert (abs(found.importance - importance) <= 4 * found.importance_error + 1e-9).all()
    assert importance.max() > 0.05
