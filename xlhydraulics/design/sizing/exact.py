"""Branch and bound over every choice of sizes, for jobs small enough to allow it."""

from collections.abc import Sequence

import numpy as np

from xlhydraulics.design.sizing.groups import CHEAPER, Groups
from xlhydraulics.design.sizing.tree_bound import Sizes, TreeBound, is_tree, over_ranges
from xlhydraulics.design.sizing.trials import Passing, Trials
from xlhydraulics.job.network import Floats, Indices

_MOST_GROUPS = 40
_MOST_BOXES = 60_000
_MOST_BOUND_STEPS = 40_000_000
_MOST_WORK = 1500
_MOST_WORK_IN_LOOPS = 400
_ANY_COST = 1e300


def search_all(trials: Trials, best: Passing | None) -> tuple[Passing | None, bool]:
    """The cheapest choice that passes, and whether it is proved that no other is cheaper (or that there is none)."""
    groups = trials.groups
    if len(groups.free) > _MOST_GROUPS:
        return best, False
    bounds = _bounds(trials)
    suspects = _not_ruled_out(groups, bounds, best.cost * CHEAPER if best else _ANY_COST)
    if suspects is None or len(suspects) * trials.work_per_solve > (_MOST_WORK if bounds else _MOST_WORK_IN_LOOPS):
        return best, False
    for choice in sorted(suspects.astype(np.intp), key=groups.total):
        if found := trials.attempt(choice):
            return found, True
    return best, True


def surely_none(trials: Trials) -> bool:
    """Whether it is plain, without a search, that no choice can pass."""
    return not all(bound.may_pass(*_whole_box(trials.groups))[0] for bound in _bounds(trials))


def _bounds(trials: Trials) -> list[TreeBound]:
    tree = is_tree(trials.table(trials.areas[0]).entered)
    return [TreeBound(trials, criteria) for criteria in trials.areas] if tree else []


def _whole_box(groups: Groups) -> tuple[Sizes, Sizes]:
    return groups.smallest.astype(np.int8)[None], groups.largest.astype(np.int8)[None]


def _not_ruled_out(groups: Groups, bounds: Sequence[TreeBound], ceiling: float) -> Sizes | None:
    """Every choice under the ceiling that the bounds allow; None if there are too many to find.

    A box gives each group a range of sizes. Boxes are halved, in the group whose range spans the most cost, until each
    is ruled out or holds one choice.
    """
    cheapest, dearest = (over_ranges(groups.cost, groups.open, way) for way in (np.minimum, np.maximum))
    first, last = _whole_box(groups)
    each, found, steps = np.arange(len(groups.cost)), [], 0
    while len(first):
        first, last = _affordable(groups, cheapest, first, last, ceiling)
        for bound in bounds:
            steps += len(first) * len(bound.links)
            keep = bound.may_pass(first, last)
            first, last = first[keep], last[keep]
        single = (first == last).all(axis=1)
        found.append(first[single])
        first, last = first[~single], last[~single]
        if len(first) > (_MOST_BOXES if bounds else _MOST_WORK_IN_LOOPS) or steps > _MOST_BOUND_STEPS:
            return None
        span = np.where(first < last, dearest[each, first, last] - cheapest[each, first, last], -1)
        first, last = _halved(first, last, span.argmax(axis=1))
    return np.concatenate(found)


def _affordable(groups: Groups, cheapest: Floats, first: Sizes, last: Sizes, ceiling: float) -> tuple[Sizes, Sizes]:
    """Drop the boxes that cost too much, and from the rest the large sizes that they cannot pay for."""
    least = cheapest[np.arange(len(groups.cost)), first, last]
    left = ceiling - least.sum(axis=1)
    first, last, least, left = first[left > 0], last[left > 0], least[left > 0], left[left > 0]
    for group in groups.free:
        paid_for = np.searchsorted(cheapest[group, :, -1], least[:, group] + left, side="right") - 1
        last[:, group] = np.minimum(last[:, group], paid_for)
    return first, last


def _halved(first: Sizes, last: Sizes, group: Indices) -> tuple[Sizes, Sizes]:
    place = (np.arange(len(first)), group)
    upper_first, lower_last = first.copy(), last.copy()
    lower_last[place] = (first[place] + last[place]) // 2
    upper_first[place] = lower_last[place] + 1
    return np.concatenate([first, upper_first]), np.concatenate([lower_last, last])
