"""Reading a list of fittings such as ``2E T GV`` or ``2 elbows, Tee``, from the left, one fitting at a time."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import product
from typing import NamedTuple, Protocol

from xlhydraulics.catalog.fitting_codes import ALIASES, parse_fittings
from xlhydraulics.errors import InputError
from xlhydraulics.workbook.cell_formulas.expressions import Working, first_of, substituted, without_prefix

LONGEST_FITTINGS = 200  # characters
_MOST_RUN_TOGETHER = 16  # codes, since every pair of them is listed


class Meaning(NamedTuple):
    """The first fitting in a word or a phrase, and how many letters it takes up."""

    code: str
    letters: int


class WordList(Protocol):
    """Where a workbook keeps `fitting_words`. Each method gives a formula, which is an error for an unlisted word."""

    def code_of(self, word: str) -> str:
        """The code of its meaning."""

    def letters_of(self, word: str) -> str:
        """The letters of its meaning."""


@cache
def fitting_words(codes: tuple[str, ...]) -> dict[str, Meaning]:
    """The codes, their aliases and codes run together, as far as `parse_fittings` reads them.

    >>> words = fitting_words(("E", "EE", "T"))
    >>> words["TEE"], words["ET"]
    (Meaning(code='T', letters=3), Meaning(code='E', letters=1))
    """
    words = {code: Meaning(code, len(code)) for code in codes}
    for alias, code in ALIASES.items():
        if _reading(alias, codes) == ((code, 1),):
            words[alias] = Meaning(code, len(alias))
    for first, second in product(codes[:_MOST_RUN_TOGETHER], repeat=2):
        pair = first + second
        expected = ((first, 2),) if first == second else ((first, 1), (second, 1))
        if pair not in ALIASES and _reading(pair, codes) == expected:
            words[pair] = Meaning(first, len(first))
    for first, rest in _with_counts_between():
        if _reading(first + rest, codes) == _reading(f"{first} {rest}", codes) is not None:
            words.setdefault(first + rest, Meaning(first, 1))
    return words


def _with_counts_between() -> Iterator[tuple[str, str]]:
    """The usual lists that are typed with no space, such as ``2E1T1GV``: their first code, and the rest."""
    valves = ("1GV", "1BV", "1CV")
    for first, second in (("E", "T"), ("T", "E")):
        yield from ((first, valve) for valve in valves)
        yield from ((first, f"{count}{second}{valve}") for count in range(1, 10) for valve in ("", *valves))


def spaced_out(text: str) -> str:
    """The list in capitals. A separator stays, as a word of its own: ``2 E`` is two elbows but ``2, E`` is a typo."""
    return "TRIM(" + substituted(f"UPPER({text})", {"+": ",", ";": ",", ",": " , "}) + ")"


def first_fitting(number: int, words: WordList) -> Working:
    """Reads ``unread_N``, which is not blank, as far as its first fitting goes.

    Gives how many digits the count has, what follows them, the word as typed, its code (or the word, if unlisted), and
    what is left.
    """
    unread, digits, word, code = (f"{{{name}_{number}}}" for name in ("unread", "digits", "word", "code"))

    def is_digit(place: int) -> str:
        return f'ISNUMBER(FIND(MID({unread}&"xx",{place},1),"0123456789"))'

    count_digits = [
        (f'OR(NOT({is_digit(1)}),LEFT({unread})="0")', "0"),
        (f"NOT({is_digit(2)})", "1"),
        (f'OR({is_digit(3)},LEFT({unread},2)="45",LEFT({unread},2)="90")', "0"),  # "45 elbow" is one elbow
    ]
    after_count = f"{{after_count_{number}}}"
    phrases = [first_words(after_count, count) for count in (3, 2)]
    longest = first_of(((f"ISTEXT({words.code_of(phrase)})", phrase) for phrase in phrases), first_words(after_count))
    letters = f"IF({code}={word},LEN({word}),{words.letters_of(word)})"
    after_word = f"TRIM(MID({after_count},{letters}+1,{LONGEST_FITTINGS}))"
    return {
        f"digits_{number}": first_of(count_digits, "2"),
        f"after_count_{number}": f"TRIM(MID({unread},{digits}+1,{LONGEST_FITTINGS}))",
        f"word_{number}": longest,
        f"code_{number}": f"IFERROR({words.code_of(word)},{word})",
        f"unread_{number + 1}": f"TRIM({without_prefix(after_word, [','])})",
    }


def fitting_count(number: int) -> str:
    """How many there are of the fitting that `first_fitting` read."""
    return f"IF({{digits_{number}}}=0,1,VALUE(LEFT({{unread_{number}}},{{digits_{number}}})))"


def first_words(text: str, count: int = 1) -> str:
    """The first words of trimmed text, or all that it has."""
    if count == 1:
        return f'LEFT({text},FIND(" ",{text}&" ")-1)'
    return f'LEFT({text},FIND("|",SUBSTITUTE({text}," ","|",{count})&"|")-1)'


def _reading(text: str, codes: tuple[str, ...]) -> object:
    with suppress(InputError):
        return parse_fittings(text, codes)
    return None
