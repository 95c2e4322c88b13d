"""The codes for fittings, and reading a list of them such as ``2E T GV``."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from xlhydraulics.errors import InputError, NotListedError, quoted

LEGEND = {
    "E": "90° standard elbow",
    "EE": "45° elbow",
    "LE": "90° long-turn elbow",
    "T": "Tee or cross, flow turned",
    "TR": "Tee, flow straight through (counts in CPVC only)",
    "GV": "Gate valve",
    "BV": "Butterfly valve",
    "CV": "Swing check valve",
    "FS": "Vane flow switch",
    "CP": "Coupling (CPVC)",
}
CODES = tuple(LEGEND)

Fittings = tuple[tuple[str, int], ...]
"""Codes and their counts, in the order first typed."""

_ITEM = re.compile(r"[\s,+;]*(?:([0-9]{1,3})\s*[×*]?\s*)?([A-Z]{1,24})(?![A-Z])[\s,+;]*")


@lru_cache(maxsize=4096)
def parse_fittings(text: str, codes: tuple[str, ...] = CODES) -> Fittings:
    """Read codes joined by spaces, commas or plus signs, or run together where only one reading exists.

    A whole code is always itself, so ``EE`` is a 45° elbow. A count belongs to the one code after it.

    >>> parse_fittings("2E, T+gv"), parse_fittings("2ET")
    ((('E', 2), ('T', 1), ('GV', 1)), (('E', 2), ('T', 1)))
    """
    upper, position = text.strip().upper(), 0
    counts: Counter[str] = Counter()
    while position < len(upper):
        item = _ITEM.match(upper, position)
        # "E2 T" and "1,2E" could each be read two ways.
        if item is None or (item[1] and _follows_code(upper, item) and not upper[item.end(1)].isalpha()):
            raise InputError(
                f"The fittings {quoted(text)} cannot be read", "Put each count before its code, as in 2E T GV"
            )
        if item[1] and not int(item[1]):
            raise InputError(
                f"The fittings {quoted(text)} have a count of zero", "Correct the count, or leave the code out"
            )
        times = item[1] and item[2].startswith("X") and not any(code.startswith("X") for code in codes)  # 2xE
        first, *rest = _split(item[2][1:] if times and item[2] != "X" else item[2], codes)
        counts[first] += int(item[1] or 1)
        counts.update(rest)
        position = item.end()
    return tuple(counts.items())


def format_fittings(fittings: Iterable[tuple[str, int]]) -> str:
    """The plain form of a list, such as ``2E T``."""
    return " ".join(code if count == 1 else f"{count}{code}" for code, count in fittings)


def _follows_code(text: str, item: re.Match[str]) -> bool:
    return item.start(1) > 0 and text[item.start(1) - 1].isalpha()


def _split(letters: str, codes: tuple[str, ...]) -> tuple[str, ...]:
    if letters in codes:
        return (letters,)
    # readings[n] holds up to two ways to read the first n letters.
    readings: list[list[tuple[str, ...]]] = [[()]]
    for end in range(1, len(letters) + 1):
        endings = [code for code in codes if letters.endswith(code, 0, end)]
        readings.append([(*start, code) for code in endings for start in readings[end - len(code)]][:2])
    match readings[-1]:
        case [only]:
            return only
        case [one, other]:
            raise InputError(
                f"The fittings '{letters}' could be {' '.join(one)} or {' '.join(other)}",
                "Put spaces between the codes, and a count before a repeated one",
            )
    raise NotListedError(
        f"'{letters}' is not a known fitting",
        f"Use {', '.join(codes)}, or enter the maker's figure as an extra length or one of the job's own fittings",
    )
