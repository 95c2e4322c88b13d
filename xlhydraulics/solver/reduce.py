"""Shrinking a network before it is solved: dead legs are pruned, and pipes in series become one link."""

from dataclasses import dataclass

import numpy as np

from xlhydraulics.job.network import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Reduction:
    """The junctions that remain, the links between them, and the way back to every node and pipe.

    `junctions` holds node numbers, and `junction_of` the reverse (-1 elsewhere). `start` and `end` give each link's
    junctions. `pipes` are those that can carry water, each in its `link`, along it (`sense` 1) or against it (-1).
    A link of one pipe runs the pipe's way. A node that is no junction takes its head from its `parent`, through the
    entry `via` of `pipes` (-1 in a dead leg).
    """

    junctions: Indices
    junction_of: Indices
    start: Indices
    end: Indices
    pipes: Indices
    link: Indices
    sense: Floats
    parent: Indices
    via: Indices

    def link_sums(self, values: Floats) -> Floats:
        """Add up, for each link, a value given for each of `pipes`."""
        return np.bincount(self.link, values, minlength=len(self.start)).astype(float)

    def node_heads(self, junction_heads: Floats, losses: Floats) -> Floats:
        """The head at every node, given the loss in each of `pipes` along its link."""
        root, fall = self.parent, np.append(losses, 0.0)[self.via]
        while not np.array_equal(root, further := root[root]):
            root, fall = further, fall + fall[root]
        return np.asarray(junction_heads[self.junction_of[root]] - fall)


def reduce_network(start: Indices, end: Indices, keep: Mask, apart: Mask) -> Reduction:
    """Reduce a connected network. Nodes in `keep` stay junctions; pipes in `apart` are never merged with others."""
    count = len(keep)
    ends, numbers = np.concatenate([start, end]), np.tile(np.arange(len(start)), 2)
    degree = np.bincount(ends, minlength=count)
    pipe_sum = np.bincount(ends, numbers, minlength=count).astype(np.intp)
    parent, alive = np.arange(count), np.ones(len(start), dtype=bool)

    # The sum of a leaf's pipe numbers is its one pipe.
    leaves = np.flatnonzero((degree == 1) & ~keep)
    while len(leaves):
        stubs = pipe_sum[leaves]
        parent[leaves] = stems = start[stubs] + end[stubs] - leaves
        alive[stubs], degree[leaves] = False, 0
        np.subtract.at(degree, stems, 1)
        np.subtract.at(pipe_sum, stems, stubs)
        leaves = np.unique(stems[(degree[stems] == 1) & ~keep[stems]])

    is_junction = keep | (degree > 2)
    is_junction[start[apart & alive]] = is_junction[end[apart & alive]] = True
    junctions = np.flatnonzero(is_junction)
    junction_of = np.full(count, -1)
    junction_of[junctions] = np.arange(len(junctions))

    pipes = np.flatnonzero(alive)
    tip, last = _follow_runs(start, end, pipes, is_junction, pipe_sum)
    ahead, behind = last[2 * pipes], last[2 * pipes + 1]
    along = ahead < behind
    finals, member, link = np.unique(np.minimum(ahead, behind), return_index=True, return_inverse=True)

    upstream, downstream = np.where(along, start[pipes], end[pipes]), np.where(along, end[pipes], start[pipes])
    inner = np.flatnonzero(~is_junction[downstream])
    via = np.full(count, -1)
    parent[downstream[inner]], via[downstream[inner]] = upstream[inner], inner
    return Reduction(
        junctions=junctions,
        junction_of=junction_of,
        start=junction_of[tip[np.maximum(ahead, behind)[member]]],
        end=junction_of[tip[finals]],
        pipes=pipes,
        link=link,
        sense=np.where(along, 1.0, -1.0),
        parent=parent,
        via=via,
    )


def _follow_runs(
    start: Indices, end: Indices, pipes: Indices, is_junction: Mask, pipe_sum: Indices
) -> tuple[Indices, Indices]:
    """Step 2p walks pipe p forward, and 2p + 1 backward. Gives each step's node, and the last step of its run."""
    tip = np.column_stack([end, start]).ravel()
    following = np.arange(len(tip))
    steps = np.concatenate([2 * pipes, 2 * pipes + 1])
    steps = steps[~is_junction[tip[steps]]]
    onward = pipe_sum[tip[steps]] - steps // 2
    following[steps] = 2 * onward + (start[onward] != tip[steps])
    while not np.array_equal(following, further := following[following]):
        following = further
    return tip, following
