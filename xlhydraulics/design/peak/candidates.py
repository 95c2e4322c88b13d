"""Every design area that the search considers."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from xlhydraulics.design.peak.ceiling import Ceiling, Rows
from xlhydraulics.design.peak.direction import line_angles
from xlhydraulics.design.peak.target import Shape, Target
from xlhydraulics.design.peak.windows import SLACK, Windows
from xlhydraulics.errors import InputError, name_some
from xlhydraulics.job.network import Floats, Indices, Mask, Network

Members = NDArray[np.int32]
"""One area a row: sprinklers by their place in the search's list, highest first, padded with -1."""

_MOST_SPRINKLERS_IN_AN_AREA = 500
_CHUNK = 20_000


@dataclass(frozen=True, eq=False)
class Candidates:
    """The areas, sorted by `centre`: the sprinkler nearest the middle of each, which names its position.

    Areas at one position differ in where their leftover sprinklers sit. `places`, `angles` (of the branch lines),
    `measured` (ft² by the neighbours' distances) and `floor` (what counts of it) are by sprinkler. `nodes` has a last
    entry of -1, so that padding stays padding.
    """

    members: Members
    centre: Indices
    nodes: Indices
    places: Floats
    angles: Floats
    measured: Floats
    floor: Floats

    def heads(self, area: int) -> Members:
        """The sprinklers of one area."""
        row: Members = self.members[area]
        return row[row >= 0]


def find_candidates(network: Network, target: Target, degrees: float | None = None) -> Candidates:
    """The lines' direction is found from the piping unless `degrees` gives it. Every sprinkler is in some area."""
    nodes, heads, shape = network.nodes, target.heads, target.shape
    places = np.column_stack([nodes.x[heads], nodes.y[heads], nodes.elevation[heads]])
    _refuse_coincident(network, heads, places)
    angles = line_angles(network, heads) if degrees is None else np.full(len(heads), degrees % 180)
    angles, wings = _wings(Ceiling(places), angles)
    stated = np.where(target.criteria.coverage[heads] > 0, target.criteria.coverage[heads], np.nan)
    measured = np.select([own for own, _ in wings], [rows.spacing * rows.depth for _, rows in wings])
    floor = _floor_areas(measured, stated, shape)
    readers = [
        (own, Windows(rows, spacing, floor, way), float(np.median(spacing)))
        for own, rows in wings
        for spacing in [np.where(np.isnan(rows.spacing), np.sqrt(floor), rows.spacing)]
        for way in (1, -1)
    ]
    blocks: list[Members] = []
    for own, windows, _ in readers:
        blocks += map(_tidy, windows.areas(own, shape))
        blocks = [_distinct(blocks)] if blocks else []  # most areas are found from both ends; this saves memory
    blocks += _for_narrow_parts(readers, shape, _missed(blocks, len(heads)), floor)
    for head in np.flatnonzero(_missed(blocks, len(heads))).tolist():
        blocks.append(_tidy(_nearest_heads(head, places, wings[0][1].patch, floor, shape)[None]))
    members = _distinct(blocks) if len(blocks) > 1 else blocks[0]
    centre = np.concatenate([_centres(members[at : at + _CHUNK], places) for at in range(0, len(members), _CHUNK)])
    order = np.argsort(centre, kind="stable")
    return Candidates(members[order], centre[order], np.append(heads, -1), places, angles, measured, floor)


def _refuse_coincident(network: Network, heads: Indices, places: Floats) -> None:
    if (same := (np.abs(np.diff(places, axis=0)) < 0.1).all(axis=1)).any():
        ids = network.nodes.ids
        pairs = name_some(f"{ids[heads[at]]} and {ids[heads[at + 1]]}" for at in np.flatnonzero(same))
        error = InputError(f"Two sprinklers are at the same place: {pairs}", "Correct their x, y or elevation")
        raise InputError(error.at("nodes", int(heads[same.argmax() + 1]), "x"))


def _wings(ceiling: Ceiling, angles: Floats) -> tuple[Floats, list[tuple[Mask, Rows]]]:
    """Each direction's sprinklers and rows, the commonest first. Lone rows, as of sprinklers on a main, join that."""
    found, counts = np.unique(angles, return_counts=True)
    commonest, *others = found[np.argsort(-counts, kind="stable")].tolist()
    wings = []
    for angle in others:
        own, rows = angles == angle, ceiling.rows(angle)
        if np.append(own, False)[rows.beside[0][own]].any():
            wings.append((own, rows))
        else:
            angles = np.where(own, commonest, angles)
    return angles, [(angles == commonest, ceiling.rows(commonest)), *wings]


def _floor_areas(measured: Floats, stated: Floats, shape: Shape) -> Floats:
    """The floor under each sprinkler, by its neighbours' distances, but never more than its stated coverage."""
    floor = np.fmin(measured, stated)
    if np.isnan(floor).all() and shape.area:
        error = InputError("The floor area per sprinkler cannot be told from x and y", "Enter it as coverage")
        raise InputError(error.at("design", "coverage"))
    floor = np.nan_to_num(floor, nan=100.0 if np.isnan(floor).all() else np.nanmin(floor))
    if min(max(shape.area / floor.mean(), shape.count), len(floor)) > _MOST_SPRINKLERS_IN_AN_AREA:
        raise InputError(
            f"A design area would hold over {_MOST_SPRINKLERS_IN_AN_AREA} sprinklers",
            "Check the area, and that x and y are in the job's unit of length",
        )
    return floor


def _for_narrow_parts(
    readers: list[tuple[Mask, Windows, float]], shape: Shape, missed: Mask, floor: Floats
) -> list[Members]:
    """Where there are too few lines for the area, lengthen it along them, one sprinkler at a time."""
    blocks: list[Members] = []
    for more in range(1, min(max(int(shape.area / floor.min()), shape.count), _MOST_SPRINKLERS_IN_AN_AREA) + 1):
        if not missed.any():
            break
        longer = [
            _tidy(block[(missed[block] & (block >= 0)).any(axis=1)])
            for own, windows, spacing in readers
            for block in windows.areas(own, _lengthened(shape, more, spacing))
        ]
        blocks += longer
        missed = missed & _missed(longer, len(missed))
    return blocks


def _lengthened(shape: Shape, more: int, spacing: float) -> Shape:
    if shape.area:
        return replace(shape, length=shape.length + more * spacing)
    return replace(shape, per_line=shape.per_line + more)


def _nearest_heads(head: int, places: Floats, patch: Indices, floor: Floats, shape: Shape) -> Indices:
    """The last resort where no rectangle fits: the nearest sprinklers, or all of a patch smaller than the area."""
    near = np.flatnonzero(patch == patch[head])
    near = near[np.argsort(np.round(np.linalg.norm(places[near] - places[head], axis=1), 4), kind="stable")]
    return near[: max(int(np.searchsorted(np.cumsum(floor[near]), shape.area - SLACK)) + 1, shape.count)]


def _tidy(block: Indices) -> Members:
    """Sort each area, trim the padding, and drop any area that came back round to a sprinkler that it already had."""
    members: Members = -np.sort(-block.astype(np.int32), axis=1)
    repeats = ((members[:, 1:] == members[:, :-1]) & (members[:, 1:] >= 0)).any(axis=1)
    return np.asarray(members[~repeats][:, : (members >= 0).any(axis=0).sum()])


def _missed(blocks: Iterable[Members], count: int) -> Mask:
    missed = np.ones(count + 1, dtype=bool)
    for block in blocks:
        missed[block] = False
    return missed[:-1]


def _distinct(blocks: list[Members]) -> Members:
    """Each area once, in order. The work goes a column at a time, since there may be a million rows."""
    columns = np.full((max(block.shape[1] for block in blocks), sum(map(len, blocks))), -1, dtype=np.int32)
    row = 0
    for block in blocks:
        columns[: block.shape[1], row : row + len(block)] = block.T
        row += len(block)
    order, is_new = np.lexsort(columns[::-1]), np.zeros(row, dtype=bool)
    for column in columns:
        is_new |= np.diff(column[order], prepend=-2) != 0
    return columns.T[order[is_new]]


def _centres(members: Members, places: Floats) -> Indices:
    filled = np.where(members < 0, members[:, :1], members)
    distance = np.zeros(filled.shape)
    for axis in places.T[:2]:
        position = axis[filled]
        middle = (position.min(axis=1) + position.max(axis=1)) / 2 - 0.01  # a tie goes to the lower side
        distance += (position - middle[:, None]) ** 2
    return np.asarray(filled[np.arange(len(filled)), distance.argmin(axis=1)], dtype=np.intp)
