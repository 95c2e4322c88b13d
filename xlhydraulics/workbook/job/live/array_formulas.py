"""A formula for one row, rewritten so that one array formula gives the same for every row."""

import re

_BY_CELL = {
    *("IF", "IFERROR", "NOT", "NA", "ISBLANK", "ISERROR", "ISLOGICAL", "ISNUMBER", "ISTEXT"),
    *("EXACT", "FIND", "FIXED", "LEFT", "LEN", "LOWER", "MID", "REPT", "RIGHT", "SUBSTITUTE", "TRIM", "UPPER", "VALUE"),
    *("ABS", "CHOOSE", "INT", "MATCH", "MOD", "ROUND", "SIGN", "SQRT"),
}
"""Given a column in place of a value, these work on each of its cells.

The number that CHOOSE goes by must be a single figure, or the stored values cannot be worked out.
"""

_WHOLE_COLUMN = re.compile(r"\{(\w+)\.\w+@all\}")


def _index(column: str, row: str) -> str:
    """Excel's INDEX does not always take an array of rows, but LOOKUP does."""
    if not (match := _WHOLE_COLUMN.fullmatch(column)):
        raise ValueError(f"INDEX of {column} cannot stand in a formula for every row")
    return f"LOOKUP({row},{{{match[1]}.row@all}},{column})"


_REWRITTEN = {
    "MAX": "IF({0}>{1},{0},{1})",
    "MIN": "IF({0}<{1},{0},{1})",
    "N": "IF(ISTEXT({0}),0,{0})",
    "T": 'IF(ISTEXT({0}),{0},"")',
}
"""Given a column, these would give one value for all of it. So would AND and OR."""

_TOKEN = re.compile(r'"[^"]*"|[A-Z]*\(|[,)]|[^"A-Z(),]+|.')


def for_every_row(formula: str) -> str:
    """Raises `ValueError` for a function that has no such form.

    >>> for_every_row('IF(AND({k}<>"",N({k})<1),"Low, (very)","")')
    'IF((1*({k}<>"")*(IF(ISTEXT({k}),0,{k})<1)>0),"Low, (very)","")'
    """
    open_calls: list[tuple[str, list[str]]] = [("", [""])]  # each with its arguments so far
    for token in _TOKEN.findall(formula):
        if token.endswith("("):
            open_calls.append((token[:-1], [""]))
        elif token == ",":
            open_calls[-1][1].append("")
        else:
            piece = _call(*open_calls.pop()) if token == ")" else token
            open_calls[-1][1][-1] += piece
    return open_calls[0][1][0]


def _call(name: str, arguments: list[str]) -> str:
    if name == "AND":
        return "(1" + "".join(f"*({test})" for test in arguments) + ">0)"
    if name == "OR":
        return "(0" + "".join(f"+({test})" for test in arguments) + ">0)"
    if name == "INDEX":
        return _index(*arguments)
    if name in _REWRITTEN and f"{{{len(arguments) - 1}}}" in _REWRITTEN[name]:
        return _REWRITTEN[name].format(*arguments)
    if name and name not in _BY_CELL:
        raise ValueError(f"{name} cannot stand in a formula for every row")
    return f"{name}({','.join(arguments)})"
