"""Groups for a job that has few or none: pipes that were entered alike and do the same work.

Sized one by one against every position of the design area, a thousand pipes take very long and give a patchwork that
nobody would build.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from xlhydraulics.design.sizing.groups import why_held
from xlhydraulics.job.job_catalog import catalog_of
from xlhydraulics.job.model import Job, Pipe
from xlhydraulics.job.network import Mask

MOST_SINGLE_PIPES = 80


def single_pipes(job: Job, flowing: Mask) -> list[int]:
    """The rows of the pipes that carry flow, are free to be sized and are in no group."""
    return [row for row, pipe in enumerate(job.pipes) if flowing[row] and not (pipe.group or why_held(job, pipe))]


def with_typical_groups(job: Job, rows: Sequence[int]) -> Job:
    """The job with those pipes in groups. The pipes of a group are of one type and size as entered.

    Those at sprinklers go together, on dead ends by the number of sprinklers that they feed. The rest form connected
    runs, such as a main or a nipple, and runs of equally many pipes go together.
    """
    sprinklers, fed = {node.id for node in job.nodes if node.k}, _sprinklers_fed(job)
    kinds: dict[int, tuple[str, Hashable]] = {}
    by_stock = defaultdict(list)
    for row in rows:
        pipe = job.pipes[row]
        stock = (catalog_of(job).pipe_type(pipe.type), pipe.size)
        if pipe.start in sprinklers or pipe.end in sprinklers:
            kinds[row] = ("line", (stock, fed.get(row)))
        else:
            by_stock[stock].append(row)
    for stock, alike in by_stock.items():
        for run in _runs(job.pipes, alike):
            kinds |= dict.fromkeys(run, ("run", (stock, len(run))))

    taken = {pipe.group for pipe in job.pipes}
    unused = {word: _names(word, taken) for word in ("line", "run")}
    names = {kind: next(unused[kind[0]]) for kind in dict.fromkeys(kinds[row] for row in rows)}
    pipes = (
        pipe.model_copy(update={"group": names[kinds[row]]}) if row in kinds else pipe
        for row, pipe in enumerate(job.pipes)
    )
    return replace(job, pipes=tuple(pipes))


def _names(word: str, taken: set[str | None]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"typical {word} {number}") not in taken)


def _sprinklers_fed(job: Job) -> dict[int, int]:
    """For each pipe on a dead end, how many sprinklers lie beyond it."""
    pipes_at = _pipes_at(job.pipes, range(len(job.pipes)))
    inlets = {supply.node for supply in job.supplies} | {pump.end for pump in job.pumps}
    beyond, fed = Counter(node.id for node in job.nodes if node.k), {}
    tips = [node for node, rows in pipes_at.items() if len(rows) == 1]
    for tip in tips:
        if tip in inlets or not pipes_at[tip]:
            continue
        row = pipes_at[tip].pop()
        stem = job.pipes[row].start if job.pipes[row].end == tip else job.pipes[row].end
        fed[row] = beyond[tip]
        beyond[stem] += beyond[tip]
        pipes_at[stem].remove(row)
        if len(pipes_at[stem]) == 1:
            tips.append(stem)
    return fed


def _runs(pipes: Sequence[Pipe], rows: Sequence[int]) -> Iterator[list[int]]:
    """Those rows, parted into sets of connected pipes."""
    pipes_at, seen = _pipes_at(pipes, rows), set[int]()
    for first in rows:
        if first in seen:
            continue
        run = [first]
        seen.add(first)
        for row in run:
            joined = (pipes_at[pipes[row].start] | pipes_at[pipes[row].end]) - seen
            seen |= joined
            run.extend(joined)
        yield run


def _pipes_at(pipes: Sequence[Pipe], rows: Sequence[int]) -> dict[str, set[int]]:
    pipes_at = defaultdict(set)
    for row in rows:
        pipes_at[pipes[row].start].add(row)
        pipes_at[pipes[row].end].add(row)
    return pipes_at
