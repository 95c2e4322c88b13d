"""Growing design areas: a window along one row of sprinklers, the same on the next rows, then the leftovers."""

from collections.abc import Iterator

import numpy as np

from xlhydraulics.design.peak.ceiling import Rows
from xlhydraulics.design.peak.target import Shape
from xlhydraulics.job.network import Floats, Indices, Mask

SLACK = 1e-5
"""Feet or square feet by which a sum may fall short, so that 15 sprinklers of 100 ft² do cover 1,500."""


class Windows:
    """The rows laid end to end, read forward (`way` 1) or backward (-1). A stretch of a row is a start and a stop."""

    def __init__(self, rows: Rows, spacing: Floats, floor: Floats, way: int) -> None:
        self._order = order = np.lexsort([way * rows.along, rows.row])
        rank = np.argsort(order)
        row, along = rows.row[order], way * rows.along[order]
        self._first, self._last = np.searchsorted(row, row, "left"), np.searchsorted(row, row, "right")
        self._along, self._across, self._spacing = along, rows.across[order], spacing[order]
        # With each row moved clear of the one before, one search finds a place in any row.
        self._shift = row * (np.ptp(along) + 1e4)
        self._key = along + self._shift
        self._length, self._floor = (np.append(0.0, np.cumsum(values[order])) for values in (spacing, floor))
        self._beside = [np.where(side[order] < 0, -1, rank[side[order]]) for side in rows.beside]

    def areas(self, anchors: Mask, shape: Shape) -> Iterator[Indices]:
        """Every area that starts at one of the anchors, as blocks of rows of sprinklers, padded with -1."""
        start = np.flatnonzero(anchors[self._order])
        stop = self._stop_for_length(start, shape)
        # A window may overhang only a row that is too short for it.
        fits = (stop <= self._last[start]) | (start == self._first[start])
        start, stop = start[fits], np.minimum(stop, self._last[start])[fits]
        behind = np.where(start > self._first[start], self._along[start] - self._along[start - 1], self._spacing[start])
        low = self._along[start] - behind / 2
        high = low + np.maximum(self._length[stop] - self._length[start], shape.length)
        for beside in self._beside:
            yield from self._grow(start, stop, low, high, beside, shape)

    def _grow(
        self, start: Indices, stop: Indices, low: Floats, high: Floats, beside: Indices, shape: Shape
    ) -> Iterator[Indices]:
        taken: Indices = np.empty((len(start), 0), dtype=np.intp)
        floor, count = np.full(len(start), shape.area - SLACK), np.full(len(start), shape.count)
        while len(start):
            last_row = self._stop_for_rest(start, floor, count) <= stop
            for offset in range(int((stop - start).max())):
                first = np.minimum(start + offset, stop)
                end = self._stop_for_rest(first, floor, count)
                if (done := end <= stop).any():
                    members = np.hstack([taken[done], _spread(first[done], end[done])])
                    yield np.where(members < 0, -1, self._order[members])
            taken = np.hstack([taken, _spread(start, stop)])
            floor, count = floor - (self._floor[stop] - self._floor[start]), count - (stop - start)
            start, stop = self._next_row(start, stop, low, high, beside, shape)
            going = ~last_row & (start < stop)
            start, stop, taken, count = (values[going] for values in (start, stop, taken, count))
            low, high, floor = (values[going] for values in (low, high, floor))

    def _next_row(
        self, start: Indices, stop: Indices, low: Floats, high: Floats, beside: Indices, shape: Shape
    ) -> tuple[Indices, Indices]:
        """The window's stretch of the nearest row on that side; empty where there is none."""
        members = _spread(start, stop)
        opposite = np.where(members < 0, -1, beside[members])
        gap = np.where(opposite < 0, np.inf, np.abs(self._across[opposite] - self._across[members]))
        there = opposite[np.arange(len(start)), gap.argmin(axis=1)]
        first, last = self._first[there], self._last[there]
        start, beyond = (
            np.clip(np.searchsorted(self._key, edge + self._shift[there] - SLACK), first, last) for edge in (low, high)
        )
        inside = (there >= 0) & (start < beyond)
        # To reach the full length, a row may take one sprinkler past the window, or else one before it.
        wanted = self._stop_for_length(start, shape)
        stop = np.minimum(wanted, np.minimum(beyond + 1, last))
        start = np.maximum(start - (stop < wanted), first)
        return start, np.where(inside, stop, start)

    def _stop_for_length(self, start: Indices, shape: Shape) -> Indices:
        reach = np.searchsorted(self._length, self._length[start] + shape.length - SLACK)
        return np.asarray(np.maximum(reach, start + shape.per_line))

    def _stop_for_rest(self, start: Indices, floor: Floats, count: Indices) -> Indices:
        reach = np.searchsorted(self._floor, self._floor[start] + floor)
        return np.asarray(np.maximum(reach, start + np.maximum(count, 1)))


def _spread(start: Indices, stop: Indices) -> Indices:
    members = start[:, None] + np.arange((stop - start).max())
    return np.where(members < stop[:, None], members, -1)
