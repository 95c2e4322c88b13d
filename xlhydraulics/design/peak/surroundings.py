"""The piping around each sprinkler."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from xlhydraulics.job.criteria import Demand
from xlhydraulics.job.network import Floats, Indices, Network


def nearest_sprinkler(network: Network, heads: Indices) -> tuple[Indices, Floats]:
    """For each node, the nearest of `heads` along the pipes (-1 if none is reached), and how far that is."""
    count, ends = len(network.nodes.ids), (network.start.astype(np.intc), network.end.astype(np.intc))
    graph = coo_array((network.length + 1e-6, ends), shape=(count, count)).tocsr()
    distance, _, nearest = dijkstra(graph, False, heads, return_predecessors=True, min_only=True)
    return np.maximum(nearest, -1).astype(np.intp), distance


def traits(network: Network, demand: Demand, heads: Indices) -> Floats:
    """Rows of figures by sprinkler, which are all alike only where the sprinklers and their piping are."""
    nearest = nearest_sprinkler(network, heads)[0] + 1
    count = len(nearest) + 1

    def around(by_pipe: Floats) -> Floats:
        sums = np.bincount(nearest[np.append(network.start, network.end)], np.tile(by_pipe, 2), count)
        return sums[heads + 1].astype(float)

    return np.array(
        [
            demand.k[heads],
            demand.required_pressure(network)[heads],
            around(network.resistance()),
            around(network.fixed_loss + (network.one_way | network.has_loss)),
            np.bincount(nearest, demand.draw, count)[heads + 1],
        ]
    )
