"""Checks that pipes, pumps and supplies name real nodes, and that water can reach every part."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from xlhydraulics.errors import Fault, Key, name_some, suggest
from xlhydraulics.job.model import Job, Pipe, Pump
from xlhydraulics.job.network import node_table

_MOST_COMPARISONS = 200_000
"""Looking for the nearest id costs a comparison with every node, so only the first unknown ids get it."""


def link_faults(job: Job) -> Iterator[Fault]:
    """Unknown nodes, links from a node to itself, parts with no supply, and valves that face the wrong way."""
    index = node_table(job).index
    unknown = [(key, name) for key, name in _references(job) if name not in index]
    for count, (key, name) in enumerate(unknown):
        nearest = suggest(name, index, limit=0) if count * len(index) < _MOST_COMPARISONS else "Check the spelling"
        yield Fault(f"There is no node '{name}'", f"{nearest.rstrip('.')} (or add it to the nodes)", key=key)
    for key, link in _links(job):
        if link.start == link.end:
            yield Fault(f"Both ends are at node '{link.start}'", "Correct one end", key=(*key, "to"))
    supplied = [supply.node for supply in job.supplies]
    if supplied and all(name in index for name in supplied):
        yield from _reach_faults(job, supplied, suspects={name for _, name in unknown})


def _links(job: Job) -> Iterator[tuple[Key, Pipe | Pump]]:
    yield from ((("pipes", row), pipe) for row, pipe in enumerate(job.pipes))
    yield from ((("pumps", row), pump) for row, pump in enumerate(job.pumps))


def _references(job: Job) -> Iterator[tuple[Key, str]]:
    for row, supply in enumerate(job.supplies):
        yield ("supplies", row, "node"), supply.node
    for key, link in _links(job):
        yield (*key, "from"), link.start
        yield (*key, "to"), link.end


def _reach_faults(job: Job, supplied: list[str], suspects: set[str]) -> Iterator[Fault]:
    """`suspects` are unknown ids. What hangs on one is probably cut off by that typo alone, and is not reported."""
    downstream: dict[str, list[str]] = defaultdict(list)
    one_way = []
    for key, link in _links(job):
        downstream[link.start].append(link.end)
        if isinstance(link, Pump) or link.check or link.reduced_pressure:
            one_way.append((key, link))
        else:
            downstream[link.end].append(link.start)
    watered = _reached(downstream, [*supplied, *suspects])
    if all(node.id in watered for node in job.nodes):
        return
    for _, link in one_way:
        downstream[link.end].append(link.start)
    joined = _reached(downstream, [*supplied, *suspects])
    if rows := [row for row, node in enumerate(job.nodes) if node.id not in joined]:
        yield Fault(
            f"Not connected to a supply: {name_some(job.nodes[row].id for row in rows)}",
            "Add the missing pipe, or delete these nodes",
            key=("nodes", rows[0], "id"),
        )
    dry = [node.id for node in job.nodes if (node.k or node.hose) and node.id in joined and node.id not in watered]
    for key, link in one_way:
        if dry and link.start not in watered and link.end in watered:
            kind = "pump" if isinstance(link, Pump) else "valve" if link.reduced_pressure else "check valve"
            yield Fault(
                f"This {kind} passes water only from '{link.start}' to '{link.end}', so none reaches {name_some(dry)}",
                "Swap from and to",
                key=(*key, "from"),
            )


def _reached(neighbours: dict[str, list[str]], starts: Iterable[str]) -> set[str]:
    reached = set(starts)
    waiting = list(reached)
    while waiting:
        for name in neighbours[waiting.pop()]:
            if name not in reached:
                reached.add(name)
                waiting.append(name)
    return reached
