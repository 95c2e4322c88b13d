"""Ranking the candidates, each stage more exactly than the last and over fewer of them. A lower drop is worse."""

from collections.abc import Callable

import numpy as np

from xlhydraulics.design.peak.candidates import Candidates
from xlhydraulics.hydraulics.equations import PSI_PER_FOOT
from xlhydraulics.job.network import Floats, Indices

Solver = Callable[[Indices], Floats]
"""Gives the drop in psi of each of the given candidates, or nan."""

MOST_UNSCREENED = 12_000
"""Up to this many candidates, about 1,500 sprinklers, every one is solved."""

TIE_PSI = 1e-5
_LEFTOVER_BAND_PSI = 0.1
_ALIKE = 1e-3
_POSITIONS_IN_A_TILE = 1200


def tiles(candidates: Candidates, which: Indices) -> list[Indices]:
    """Split `which` into groups on a few branch lines each, which share a small network. Gives places in `which`."""
    centre = candidates.centre[which]
    angle, (x, y, _) = np.radians(candidates.angles[centre]), candidates.places[centre].T
    order = np.lexsort([y * np.cos(angle) - x * np.sin(angle), angle])
    return np.array_split(order, -(-len(np.unique(centre)) // _POSITIONS_IN_A_TILE)) if len(which) else []


def survey(candidates: Candidates, traits: Floats, solve: Solver, exhaustive: bool) -> Floats:
    """The drop of every candidate that could be the worst, and of one at each position; the rest get infinity.

    On a large job one area is solved at each position. The others there differ from it only in their leftovers, and
    are passed over if even a gloomy estimate leaves them clear of the peak. `traits` holds, by sprinkler, rows of
    figures such as the K-factor; wherever one of these varies, no estimate is trusted.
    """
    everything = np.arange(len(candidates.members))
    if exhaustive or len(everything) <= MOST_UNSCREENED:
        return solve(everything)
    firsts = np.flatnonzero(np.diff(candidates.centre, prepend=-1))
    drops = np.full(len(everything), np.inf)
    drops[firsts] = solve(firsts)
    estimates = _gloomy_estimates(candidates, firsts, drops[firsts])
    for trait in traits:
        estimates[_range_at_position(candidates, firsts, trait) > _ALIKE * np.median(trait)] = np.nan
    estimates[firsts] = drops[firsts]
    return sharpen(estimates, solve, _LEFTOVER_BAND_PSI, known=drops, at_once=len(everything))


def _gloomy_estimates(candidates: Candidates, firsts: Indices, solved: Floats) -> Floats:
    """The worst solved area that shares a sprinkler, less the spread of all such, less the range of heights."""
    worst, best = np.full((2, len(candidates.places)), [[np.inf], [-np.inf]])
    with np.errstate(invalid="ignore"):  # an unsolved area makes the estimates around it nan, as it should
        for column in candidates.members[firsts].T:
            np.minimum.at(worst, column[column >= 0], solved[column >= 0])
            np.maximum.at(best, column[column >= 0], solved[column >= 0])
    worst[np.isinf(worst)] = np.nan
    low, high = _over_members(np.minimum, candidates, worst), _over_members(np.maximum, candidates, best)
    return low - (high - low) - PSI_PER_FOOT * _range_at_position(candidates, firsts, candidates.places[:, 2])


def _range_at_position(candidates: Candidates, firsts: Indices, values: Floats) -> Floats:
    """For each candidate, how much a figure varies among the sprinklers of all the candidates at its position."""
    low, high = (pick.reduceat(_over_members(pick, candidates, values), firsts) for pick in (np.minimum, np.maximum))
    return np.repeat(high - low, np.diff(firsts, append=len(candidates.members)))


def _over_members(pick: np.ufunc, candidates: Candidates, values: Floats) -> Floats:
    picked = values[candidates.members[:, 0]]
    for column in candidates.members.T[1:]:
        pick(picked, values[column], out=picked, where=column >= 0)
    return picked


def sharpen(estimates: Floats, solve: Solver, band: float, known: Floats | None = None, at_once: int = 4) -> Floats:
    """Solve, worst first, every candidate that may be the worst; the rest get infinity.

    An estimate is trusted to within `band` psi plus twice the most by which any has yet proved too hopeful.
    One of nan is always solved, and one of infinity never.
    """
    drops = np.full(len(estimates), np.inf) if known is None else known.copy()
    order = np.argsort(estimates, kind="stable")
    pending = np.append(np.flatnonzero(np.isnan(estimates) & np.isinf(drops)), order[np.isfinite(estimates[order])][:1])
    while len(pending):
        drops[pending] = solve(pending)
        sound = np.isfinite(drops)
        too_hopeful = np.nanmax(estimates[sound] - drops[sound], initial=0.0)
        limit = drops[sound].min(initial=np.inf) + band + 2 * too_hopeful - TIE_PSI
        pending = order[np.isinf(drops[order]) & (estimates[order] < limit)][:at_once]
    return drops
