"""A table in a grid: finding its header row, and what each column is."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from itertools import chain

from xlhydraulics.errors import InputError, name_some, quoted
from xlhydraulics.job.keys import KeyInfo, keys_of
from xlhydraulics.job.model import TABLES
from xlhydraulics.job.reading.draft import Draft, Merged, Part
from xlhydraulics.job.reading.grid import Grid, Line, column_letters
from xlhydraulics.job.reading.limits import ROWS_ABOVE_HEADER, most_rows, too_many
from xlhydraulics.job.reading.names import Heading, find_heading, find_misspelt, fold_name, measures
from xlhydraulics.job.typed import parse_number
from xlhydraulics.job.typed.unit_names import is_unit
from xlhydraulics.job.typed.words import describe

_EQUIVALENT_LENGTHS = ("equivalentlength", "equivlength", "eqlength", "equivlen", "eqlen", "fittinglength")
_LEAVE_OUT = "start the heading with # to leave the column out"


def add_table(draft: Draft, name: str, grid: Grid) -> None:
    """Add the table `name` to the draft, with whatever is wrong with its layout."""
    top = find_header(name, grid)
    if top is None:
        if any(len(line.cells) > 1 for line in grid.lines) or (grid.form == "csv" and len(grid.lines) > 1):
            wanted = ", ".join(key.about.title for key in _required(name))
            draft.lose(
                name, grid.name, InputError("There is no header row", f"Add one that names the columns: {wanted}")
            )
        return
    header, lines = grid.lines[top], grid.lines[top + 1 :]
    found = _headings_in(name, header)
    if lines and (units := _units_in(lines[0], found)):
        found, lines = _with_units(draft, grid, lines[0], found, units), lines[1:]
    lines = _data(lines, header, found)
    if len(lines) > most_rows(name):
        draft.lose(name, grid.name, too_many(most_rows(name), name))
        return
    columns = _Columns(draft, name, grid, header, lines)
    headings = columns.resolve(found)
    _check_above(draft, name, grid, top, found)
    if hidden := [str(line.number) for line in lines if line.number in grid.hidden]:
        draft.warn(
            "hidden-rows",
            grid.name,
            f"Hidden rows are part of the job all the same: {name_some(hidden)}",
            "Delete them if they are meant to be left out",
        )
    numbers = [line.number for line in lines]

    def spot(row: int | None, label: Hashable) -> str:
        if row is None:
            return grid.name
        return grid.spot(numbers[row], label if isinstance(label, int) else None)

    draft.parts[name] = Part([line.cells for line in lines], headings, spot, grid.separator)


def find_header(name: str, grid: Grid) -> int | None:
    """The index of the line that names most of the table's keys. A title that names one by chance is no header."""
    scores = [len(keys_named(name, line)) for line in grid.lines[:ROWS_ABOVE_HEADER]]
    best = max(scores, default=0)
    return scores.index(best) if best >= min(2, len(_required(name))) else None


def keys_named(name: str, line: Line) -> set[str]:
    """The keys of that table which a line has as headings."""
    return {heading.key.name for heading in _headings_in(name, line).values()}


def _required(name: str) -> list[KeyInfo]:
    return [key for key in keys_of(TABLES[name]).values() if key.required]


def _headings_in(name: str, line: Line) -> dict[int, Heading]:
    texts = ((column, line.text(column)) for column in line.cells)
    return {column: heading for column, text in texts if not _left_out(text) and (heading := find_heading(name, text))}


def _left_out(heading: str) -> bool:
    return heading.startswith("#") and not heading.endswith(("!", "?", "N/A"))


def _units_in(line: Line, headings: Mapping[int, Heading]) -> dict[int, str]:
    """The units by column, if the line is a row of units."""
    texts = {
        column: line.text(column).strip("()[] ")
        for column, value in line.cells.items()
        if column in headings and not isinstance(value, Merged)
    }
    if not all(text == "-" or all(map(is_unit, text.split(","))) for text in texts.values()):
        return {}
    # An id such as M or IN may look like a unit, so a row of units has one under a number, or else only dashes.
    units = {column: text for column, text in texts.items() if text != "-"}
    return texts if not units or any(measures(headings[column].key) for column in units) else {}


def _with_units(
    draft: Draft, grid: Grid, line: Line, headings: dict[int, Heading], units: Mapping[int, str]
) -> dict[int, Heading]:
    for column, unit in units.items():
        above = headings[column]
        if unit == "-":
            continue
        if above.unit and fold_name(above.unit) != fold_name(unit):
            problem = f"The unit is {quoted(unit)} here, but {quoted(above.unit)} in the heading"
            draft.fault(grid.spot(line.number, column), problem, "Delete one of them")
        headings[column] = replace(above, unit=unit)
    return headings


def _data(lines: list[Line], header: Line, headings: Mapping[int, Heading]) -> list[Line]:
    """Without repeats of the header, and without rows that hold only remarks or the lower halves of merged cells."""
    entries = {column for column, heading in headings.items() if heading.key.name != "notes"}

    def is_data(line: Line) -> bool:
        cells = line.cells
        if len(cells) == 1 and line.text(*cells).startswith("# "):
            return False
        for column, value in cells.items():
            if column in entries and type(value) is not Merged:
                return cells != header.cells
        return False

    return list(filter(is_data, lines))


def _check_above(draft: Draft, name: str, grid: Grid, top: int, headings: Mapping[int, Heading]) -> None:
    """Sorting a sheet together with its header row leaves rows above the header."""
    required = {column for column, heading in headings.items() if heading.key.required}
    figures = [column for column, heading in headings.items() if measures(heading.key) or heading.key.name == "size"]
    for line in grid.lines[:top]:
        whole = len(line.cells) > 1 and required <= line.cells.keys()
        if whole and any(str(line.cells.get(column)).lstrip(" -.")[:1].isdigit() for column in figures):
            draft.fault(
                grid.spot(line.number),
                f"This looks like one of the {name.replace('_', ' ')}, but it is above the header row",
                "Move it below the header, or delete it",
            )
            draft.lost.add(name)
            return


def _number(value: object) -> float | None:
    try:
        return parse_number(value, "length")
    except InputError:
        return None


class _Columns:
    """Settles what each column is, and reports those that are unknown, doubled or missing."""

    def __init__(self, draft: Draft, name: str, grid: Grid, header: Line, lines: list[Line]) -> None:
        self.draft, self.name, self.grid, self.header, self.lines = draft, name, grid, header, lines
        self.keys = keys_of(TABLES[name])
        self.headings: dict[Hashable, Heading] = {}
        self.taken: dict[str, int] = {}

    def resolve(self, found: Mapping[int, Heading]) -> dict[Hashable, Heading]:
        for column, heading in found.items():
            self._add_known(column, heading)
        used = set(chain.from_iterable(line.cells for line in self.lines))
        for column in sorted((used | self.header.cells.keys()) - found.keys()):
            if column not in self.header.cells:
                self._warn_of_no_heading(column)
            elif not _left_out(self.header.text(column)):
                self._add_unknown(column)
        for key in _required(self.name):
            if key.name not in self.taken and self.lines:
                self.draft.fault(
                    self.grid.spot(self.header.number),
                    f"There is no {key.about.title} column",
                    f"Add it, or correct its heading. It holds: {key.about.hint}",
                )
                self.headings[key.name] = Heading(key, faulty=True)
        return self.headings

    def _spot(self, column: int) -> str:
        return self.grid.spot(self.header.number, column)

    def _add_known(self, column: int, heading: Heading) -> None:
        first = self.taken.setdefault(heading.key.name, column)
        if first != column and heading.key.name != "notes":
            self.draft.fault(
                self._spot(column),
                f"{quoted(self.header.text(first))} and {quoted(self.header.text(column))} are the same column",
                f"Keep one of the two, or {_LEAVE_OUT}",
            )
            heading = replace(heading, faulty=True)
        self.headings[column] = self.draft.checked(heading, self._spot(column))

    def _add_unknown(self, column: int) -> None:
        text = self.header.text(column)
        shown = quoted(text) if text else describe(self.header.cells[column])
        meant = find_misspelt(self.name, text) or self._perhaps_meant(column, fold_name(text))
        if meant is None or meant.name in self.taken:
            self.draft.warn(
                "unknown-column",
                self._spot(column),
                f"The column {shown} is not understood, and is left out",
                f"If it matters, rename it as one of: {', '.join(self.keys)}. If not, start its heading with #",
            )
            return
        remedy = f"Did you mean '{meant.name}'? If not, {_LEAVE_OUT}"
        self.draft.fault(self._spot(column), f"The column {shown} is not known", remedy)
        self.headings[column], self.taken[meant.name] = Heading(meant, faulty=True), column

    def _perhaps_meant(self, column: int, folded: str) -> KeyInfo | None:
        """Headings with two usual meanings, where leaving the column out could understate the demand."""
        if self.name != "pipes":
            return None
        if folded.startswith(_EQUIVALENT_LENGTHS) and "fittings" not in self.taken:
            return self.keys["extra_length"]
        if folded in ("id", "pipeid") and any((_number(line.cells.get(column)) or 0) % 1 for line in self.lines):
            return self.keys["diameter"]
        return None

    def _warn_of_no_heading(self, column: int) -> None:
        first = next(line for line in self.lines if column in line.cells)
        self.draft.warn(
            "unknown-column",
            self.grid.spot(first.number, column),
            f"Column {column_letters(column)} has entries but no heading, and is left out",
            "Give it a heading; one that starts with # leaves it out without this warning",
        )
