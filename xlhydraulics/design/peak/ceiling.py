"""The sprinklers as rows in plan. Each is linked to its near neighbours, so nothing assumes even spacing or one level.

Sprinklers are numbered here by their place in the search's own list, and -1 stands for none.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from xlhydraulics.job.network import Floats, Indices, Mask

GAP_FT = 25.0
"""Sprinklers further apart than this, in plan, have a wall or a gap between them."""

_OFF_LINE_FT = 4.5
_STAGGER_FT = 8.0
_SAME_LEVEL_FT = 3.0
_NEIGHBOURS = 20


@dataclass(frozen=True, eq=False)
class Rows:
    """The ceiling seen with its lines at one angle.

    `along` and `across` are coordinates. `row` numbers the rows, `beside` gives each sprinkler's neighbour in the
    next row on either side, and `spacing` and `depth` are the sides of the floor that it stands over (nan if unknown).
    `patch` numbers the stretches of ceiling that hang together.
    """

    along: Floats
    across: Floats
    row: Indices
    beside: tuple[Indices, Indices]
    spacing: Floats
    depth: Floats
    patch: Indices


class Ceiling:
    """Sprinklers at `places`: x, y and elevation in feet."""

    def __init__(self, places: Floats) -> None:
        self.places = places
        count = min(_NEIGHBOURS, len(places))
        distance, near = KDTree(places).query(places, k=list(range(1, count + 1)))
        self._near: Indices = np.asarray(near)
        self._distance = np.round(distance, 4)

    def rows(self, degrees: float) -> Rows:
        """Link the sprinklers into rows that run at this angle."""
        cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        x, y, _ = self.places.T
        along, across = np.round(x * cosine + y * sine, 8), np.round(y * cosine - x * sine, 8)
        ahead, aside = along[self._near] - along[:, None], across[self._near] - across[:, None]
        close = ahead**2 + aside**2 <= GAP_FT**2

        in_line = close & (np.abs(aside) <= np.minimum(np.abs(ahead), np.maximum(_OFF_LINE_FT, 0.55 * np.abs(ahead))))
        lean = 1e-6 * aside * np.sign(ahead)  # breaks ties alike from both ends
        after, before = (self._nearest(in_line & (sign * ahead > 0.5), lean) for sign in (1, -1))
        # Only sprinklers that choose each other are linked, which keeps one storey apart from the next.
        own = np.arange(len(along))
        after, before = np.where(before[after] == own, after, -1), np.where(after[before] == own, before, -1)
        row, spacing = _groups(after), _mean_gap(along, after, before)

        reach = np.fmax(_STAGGER_FT, 0.55 * spacing)[:, None]
        opposite = close & (row[self._near] != row[:, None]) & (np.abs(ahead) <= reach)
        left, right = (self._nearest(opposite & (sign * aside > 1), 1e-6 * ahead) for sign in (1, -1))
        left, right = self._answered(left, right, row), self._answered(right, left, row)
        return Rows(along, across, row, (left, right), spacing, _mean_gap(across, left, right), _groups(after, left))

    def _nearest(self, allowed: Mask, tie_break: Floats) -> Indices:
        column = np.where(allowed, self._distance + tie_break, np.inf).argmin(axis=1)
        own = np.arange(len(column))
        return np.where(allowed[own, column], self._near[own, column], -1)

    def _answered(self, there: Indices, back: Indices, row: Indices) -> Indices:
        """Keep a link to the next row only if that row's link back comes to this row, or at least to this level."""
        height, returned = self.places[:, 2], back[there]
        level = (row[returned] == row) | (np.abs(height[returned] - height) <= _SAME_LEVEL_FT)
        return np.where((returned >= 0) & level, there, -1)


def _mean_gap(position: Floats, one: Indices, other: Indices) -> Floats:
    """Half the way to each neighbour. At an edge, the wall is taken to be half a spacing away."""
    first, second = (np.where(side < 0, np.nan, np.abs(position[side] - position)) for side in (one, other))
    return np.asarray((np.fmin(first, second) + np.fmax(first, second)) / 2)


def _groups(*pointers: Indices) -> Indices:
    count = len(pointers[0])
    start, end = np.tile(np.arange(count), len(pointers)), np.concatenate(pointers)
    linked = end >= 0
    graph = coo_array((np.ones(linked.sum()), (start[linked], end[linked])), shape=(count, count))
    return connected_components(graph.tocsr(), directed=False)[1].astype(np.intp)
