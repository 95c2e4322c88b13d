"""Ranking the candidates, each stage more exactly than the last and over fewer of them. A lower drop is worse."""

from collections.abc import Callable, Iterator

import numpy as np

from xlhydraulics.design.peak.candidates import Candidates
from xlhydraulics.job.network import Floats, Indices

Solver = Callable[[Indices], Floats]
"""Gives the drop in psi of each of the given candidates, or nan."""

MOST_UNSCREENED = 12_000
"""Up to this many candidates, about 2,000 sprinklers, every one is solved."""

TIE_PSI = 1e-5
_LEFTOVER_BAND_PSI = 0.1
_POSITIONS_IN_A_TILE = 256


def tiles(candidates: Candidates, which: Indices) -> Iterator[Indices]:
    """Split `which` into groups that lie close together, and so share a small reduced network. Gives places in it."""
    waiting = [np.arange(len(which))] if len(which) else []
    centre = candidates.centre[which]
    while waiting:
        part = waiting.pop()
        if len(np.unique(centre[part])) <= _POSITIONS_IN_A_TILE:
            yield part
            continue
        places = candidates.places[centre[part]]
        order = np.argsort(places[:, np.ptp(places, axis=0).argmax()], kind="stable")
        waiting += np.array_split(part[order], 2)


def survey(candidates: Candidates, solve: Solver, exhaustive: bool) -> Floats:
    """The drop of every candidate that could be the worst, and of one at each position; the rest get infinity.

    On a large job one area is solved at each position. Another is then taken to be as bad as the worst of those that
    share a sprinkler with it, and is solved if that puts it in reach of the peak.
    """
    everything = np.arange(len(candidates.members))
    if exhaustive or len(everything) <= MOST_UNSCREENED:
        return solve(everything)
    firsts = np.flatnonzero(np.diff(candidates.centre, prepend=-1))
    solved = solve(firsts)
    worst_with = np.full(len(candidates.nodes), np.inf)
    np.minimum.at(worst_with, candidates.members[firsts], solved[:, None])
    worst_with[np.isinf(worst_with)] = np.nan
    worst_with[-1] = np.inf
    estimates = np.full(len(everything), np.inf)
    for column in candidates.members.T:
        np.minimum(estimates, worst_with[column], out=estimates)
    drops = np.full(len(everything), np.inf)
    drops[firsts] = estimates[firsts] = solved
    return sharpen(estimates, solve, _LEFTOVER_BAND_PSI, known=drops, at_once=len(everything))


def sharpen(estimates: Floats, solve: Solver, band: float, known: Floats | None = None, at_once: int = 4) -> Floats:
    """Solve, worst first, every candidate that may be the worst; the rest get infinity.

    An estimate is trusted to within `band` psi plus twice the most by which any has yet proved too hopeful.
    One of nan is always solved, and one of infinity never.
    """
    drops = np.full(len(estimates), np.inf) if known is None else known.copy()
    order = np.argsort(estimates, kind="stable")
    pending = np.append(np.flatnonzero(np.isnan(estimates)), order[np.isfinite(estimates[order])][:1])
    while len(pending):
        drops[pending] = solve(pending)
        sound = np.isfinite(drops)
        too_hopeful = np.nanmax(estimates[sound] - drops[sound], initial=0.0)
        limit = drops[sound].min(initial=np.inf) + band + 2 * too_hopeful - TIE_PSI
        pending = order[np.isinf(drops[order]) & (estimates[order] < limit)][:at_once]
    return drops
