"""From sizes that pass to lighter ones that pass. Works on any network."""

from collections.abc import Collection, Iterator

import numpy as np

from xlhydraulics.design.sizing.groups import CHEAPER, Choice, Groups
from xlhydraulics.design.sizing.sensitivity import Forecast, forecast
from xlhydraulics.design.sizing.trials import Passing, Trials

Step = tuple[int, int]
"""A group and its new size."""

_EXCHANGE_WORK = 400
_RANGE_WORK = 600
_MOST_GROUPS_IN_RANGES = 12
_NO_USE = 1e-9


def descend(trials: Trials, present: Passing, pinned: Collection[int] = ()) -> Passing:
    """Take the steps down that save most for the pressure they use, many at a time, while the forecast allows."""
    stuck = set(pinned)
    while steps := _best_steps(trials.groups, present.choice, forecast(trials, present), stuck):
        while not (lighter := trials.attempt(_after(present.choice, steps), present)) and len(steps) > 1:
            steps = steps[: len(steps) // 2]
        if lighter:
            present = lighter
        else:
            stuck.add(steps[0][0])
    return present


def polish(trials: Trials, present: Passing) -> Passing:
    """Try each group a size down, by solving, until none can go. A step may free another, so all are tried again."""
    groups, before = trials.groups, None
    while present is not before:
        before = present
        for group in _by_saving(groups, present.choice):
            size = groups.below(group, present.choice[group])
            if size is not None:
                present = trials.attempt(_after(present.choice, [(group, size)]), present) or present
    return present


def exchange(trials: Trials, present: Passing) -> Passing:
    """Move one group a size down or up and size the rest afresh around it, while that gains and work allows."""
    limit, before = trials.work + _EXCHANGE_WORK, None
    while present is not before:
        before = present
        for group, choice in _exchanges(trials.groups, present.choice):
            if trials.work > limit:
                break
            start = trials.attempt(choice, present)
            if start and (found := descend(trials, start, [group])).cost < present.cost * CHEAPER:
                present = found
                break
    return polish(trials, present)


def search_ranges(trials: Trials, best: Passing) -> Passing:
    """With few groups, halve their ranges of sizes, and drop those in which the largest affordable sizes fail.

    That takes larger pipe to be better, which is nearly always so: this finds lighter choices, but proves nothing.
    """
    groups, limit = trials.groups, trials.work + _RANGE_WORK
    each, sizes = np.arange(len(groups.cost)), np.arange(groups.cost.shape[1])
    ranges = [(groups.smallest, groups.largest)] if len(groups.free) <= _MOST_GROUPS_IN_RANGES else []
    while ranges and trials.work < limit:
        first, last = ranges.pop()
        cost = np.where((sizes >= first[:, None]) & (sizes <= last[:, None]), groups.cost, np.inf)
        least = cost.min(axis=1)
        if (left := best.cost * CHEAPER - least.sum()) <= 0:
            continue
        last = sizes[-1] - (cost <= (least + left)[:, None])[:, ::-1].argmax(axis=1)
        if not (found := trials.attempt(last)):
            continue
        best = min(best, found, key=lambda passing: passing.cost)
        if (first < last).any():
            group = int(np.where(first < last, cost[each, last] - least, -1).argmax())
            middle = (first[group] + last[group]) // 2
            ranges += [(_after(first, [(group, middle + 1)]), last), (first, _after(last, [(group, middle)]))]
    return polish(trials, best)


def _exchanges(groups: Groups, choice: Choice) -> Iterator[tuple[int, Choice]]:
    larger = groups.above(choice)
    roomy = groups.above(larger)
    for group in _by_saving(groups, choice):
        if (size := groups.below(group, choice[group])) is not None:
            yield group, _after(roomy, [(group, size)])
    for group in groups.free.tolist():
        if larger[group] != choice[group]:
            yield group, _after(choice, [(group, int(larger[group]))])


def _by_saving(groups: Groups, choice: Choice) -> list[int]:
    """The groups that have a cheaper size below theirs, the greatest saving first."""
    cost = groups.cost[np.arange(len(choice)), choice]
    sizes = groups.next_below[np.arange(len(choice)), choice]
    movable = np.flatnonzero(sizes >= 0)
    saving = cost[movable] - groups.cost[movable, sizes[movable]]
    return [int(group) for group in movable[np.argsort(-saving, kind="stable")]]


def _best_steps(groups: Groups, choice: Choice, ahead: Forecast, stuck: Collection[int]) -> list[Step]:
    """Steps in order of merit. An outlet gives no more once half its spare is used, since the forecast is rough."""
    steps, left, closed = [], ahead.spare.copy(), set(stuck)
    for group, upper, lower in _ranked_steps(groups, choice, ahead):
        if group in closed:
            continue
        use = ahead.use[group, lower] - ahead.use[group, upper]
        if (use > np.where(left < ahead.spare / 2, _NO_USE, left)).any():
            closed.add(group)
        else:
            steps.append((group, lower))
            left -= use
    return steps


def _ranked_steps(groups: Groups, choice: Choice, ahead: Forecast) -> Iterator[tuple[int, int, int]]:
    """Every step on each group's way down, as (group, from, to), by saving over the share of spare pressure used."""
    share = np.maximum(ahead.use, 0) @ (1 / ahead.spare)
    group, upper, merit = np.arange(len(choice)), choice, np.full(len(choice), np.inf)
    rungs = []
    while len(group):
        lower = groups.next_below[group, upper]
        goes = (lower >= 0) & ~ahead.too_fast[group, lower]
        group, upper, lower, merit = group[goes], upper[goes], lower[goes], merit[goes]
        saving = groups.cost[group, upper] - groups.cost[group, lower]
        # No step may rank above the one that leads to it.
        merit = np.minimum(merit, saving / np.maximum(share[group, lower] - share[group, upper], _NO_USE))
        rungs.append((merit, np.column_stack([group, upper, lower])))
        upper = lower
    merits, steps = map(np.concatenate, zip(*rungs, strict=True))
    return map(tuple, steps[np.argsort(-merits, kind="stable")].tolist())


def _after(choice: Choice, steps: list[Step]) -> Choice:
    changed = choice.copy()
    for group, size in steps:
        changed[group] = size
    return changed
