"""What is left of the roads in sampled states of damage: the way round a link, and who can reach a hub.

`closed` says which links are closed in each sample, (samples, links).
"""

import numpy as np
from scipy.sparse import csr_array

from quakespan.analysis.compiled import compiled
from quakespan.network.paths import NO_GOAL, Arcs, distances
from quakespan.schemas.units import Bools, Floats, Ints


def detours_left(arcs: Arcs, closed: csr_array, beside: Ints, road: Ints, link: Ints, sample: Ints) -> Floats:
    """As `paths.detours`, for each `link` in its `sample`, with that sample's other closures in the way.

    A closed link of the same `road` does not count: it diverts the same traffic, and bears that loss itself.
    """
    # Where a few earthquakes cause most of a link's closures, their samples come up many times.
    _, distinct, trial_of = np.unique(link * closed.shape[0] + sample, return_index=True, return_inverse=True)
    return _detours_left(arcs, *_rows_of(closed), beside, road, link[distinct], sample[distinct])[trial_of]


def cut_off(arcs: Arcs, closed: csr_array, hubs: Ints, places: Ints) -> Bools:
    """Whether each place can reach no hub, (samples, places). `hubs` and `places` are nodes."""
    return _cut_off(arcs, *_rows_of(closed), hubs, places)


def _rows_of(closed: csr_array) -> tuple[Ints, Ints]:
    """Sample s's closed links are the second array from first[s] up to first[s + 1]."""
    return closed.indptr.astype(np.int64), closed.indices.astype(np.int64)


@compiled
def _detours_left(
    arcs: Arcs, first: Ints, closed_links: Ints, beside: Ints, road: Ints, links: Ints, samples: Ints
) -> Floats:
    added = np.empty(len(links))
    for trial, link in enumerate(links):
        closures = np.zeros(len(arcs.length), dtype=np.int64)
        for other in closed_links[first[samples[trial]] : first[samples[trial] + 1]]:
            closures[other] = road[other] != road[link]
        closures[link] = 1
        closures[beside[link]] = 1
        end = arcs.ends[link, 1]
        other_route = distances(arcs, closures, np.array([arcs.ends[link, 0]]), end)[end]
        added[trial] = max(other_route - arcs.length[link], 0.0)
    return added


@compiled
def _cut_off(arcs: Arcs, first: Ints, closed_links: Ints, hubs: Ints, places: Ints) -> Bools:
    is_cut_off = np.empty((len(first) - 1, len(places)), dtype=np.bool_)
    when_intact = distances(arcs, np.zeros(len(arcs.length), dtype=np.int64), hubs, NO_GOAL)
    for sample in range(len(is_cut_off)):
        distance = when_intact
        if first[sample + 1] > first[sample]:
            closures = np.zeros(len(arcs.length), dtype=np.int64)
            for link in closed_links[first[sample] : first[sample + 1]]:
                closures[link] = 1
            distance = distances(arcs, closures, hubs, NO_GOAL)
        for row, place in enumerate(places):
            is_cut_off[sample, row] = distance[place] == np.inf
    return is_cut_off
