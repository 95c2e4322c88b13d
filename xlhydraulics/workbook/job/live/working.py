"""The hidden sheet of working: named figures, a chain of checks, and blocks of columns side by side.

Every block counts its rows from 1, in the same rows of the sheet. A formula names cells in braces:

- ``{flow}`` is this row's cell of the block's own column, or else the figure of that name. ``{row}`` is its number.
- ``{pipes.flow}`` is this row's cell of another block.
- ``@prev`` and ``@next`` are the cells one row up and down, and ``@above`` and ``@below`` all those before and after.
- ``@all`` is the whole column, and ``@used`` is the column cut to the block's `count` of rows.

A column is one formula filled down, or else one array formula for all its rows. The second kind is for long formulas,
since LibreOffice saves a filled formula afresh for every cell. It reads only the rows in use, or else each edit would
have all the idle rows worked out too.

A name may be used before it is declared, since nothing is written until `WorkingSheet.write`.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from xlhydraulics.spreadsheet import Book, Content, Formula, quote, styles
from xlhydraulics.spreadsheet.address import letters
from xlhydraulics.workbook.cell_formulas.expressions import Check, position
from xlhydraulics.workbook.job.live.array_formulas import for_every_row

SHEET_NAME = "# Working"
NAME_IN_BRACES = re.compile(r'"[^"]*"|\{([A-Za-z_][\w.]*)(?:@(\w+))?\}|[{}]')

ROW_COUNT = "<rows>"
"""In an array formula: how many rows it fills."""

_FIRST_ROW = 5
# Each of these three columns has its names to the left.
_CONTENTS = 2
_FIGURES = 4
_CHECKS = 6
_ROW_NUMBERS = 8
_WAKER = (1, _FIGURES)
_CELL = styles.Style()
_HEADING = styles.HEADER
_DAMAGED = "a formula has lost its cells, as when a column or a sheet is deleted. Undo that, or run convert"


@dataclass(frozen=True, slots=True)
class WorkingColumn:
    """A formula filled down or `is_whole`, or else `contents`. `first`, if given, is the first row's own formula."""

    formula: str = ""
    note: str = ""
    first: str | None = None
    idle: str | float = ""
    contents: Sequence[Content] = ()
    is_whole: bool = False


@dataclass(slots=True)
class ColumnBlock:
    """Columns with room for so many `rows`, of which the job being written uses no more than `in_use`.

    Where the condition `when` is false, a row is idle and costs next to nothing. `count` names the figure that holds
    the last row in use now, and `when` must be false in every row after that.
    """

    name: str
    title: str
    rows: int
    in_use: int
    when: str = ""
    count: str = ""
    columns: dict[str, WorkingColumn] = field(default_factory=dict)
    arrays: dict[tuple[str, ...], str] = field(default_factory=dict)

    def add(self, name: str, formula: str, note: str = "", first: str | None = None, idle: str | float = "") -> None:
        """Add a column. With no `when`, the formula must itself give `idle` in a row that is not in use."""
        if self.when:
            otherwise = quote(idle) if isinstance(idle, str) else f"{idle:g}"
            formula = f"IF({self.when},{formula},{otherwise})"
            first = first and f"IF({self.when},{first},{otherwise})"
        self._declare(name, WorkingColumn(formula, note, first, idle))

    def add_whole(self, name: str, formula: str, note: str = "", idle: str | float = "") -> None:
        """As `add`, but as one array formula. It may use what `for_every_row` takes, and no other row's cell."""
        self.add_rewritten(name, for_every_row(formula), note, idle)

    def add_test(self, name: str, condition: str) -> None:
        """Such a column of 1 where a condition holds, and else 0."""
        self.add_whole(name, f"IF({condition},1,0)")

    def add_rewritten(self, name: str, formula: str, note: str = "", idle: str | float = "") -> None:
        """Add a column whose formula has been through `for_every_row`."""
        self._declare(name, WorkingColumn(formula, note, idle=idle, is_whole=True))

    def add_all_whole(self, formulas: Mapping[str, str]) -> None:
        """Add such a column for each formula."""
        for name, formula in formulas.items():
            self.add_whole(name, formula)

    def add_all(self, formulas: Mapping[str, str]) -> None:
        """Add a column for each formula."""
        for name, formula in formulas.items():
            self.add(name, formula)

    def add_contents(self, name: str, contents: Iterable[Content]) -> None:
        """Add a column of constants, or of formulas that differ from row to row."""
        self._declare(name, WorkingColumn(contents=list(contents)))

    def add_array(self, notes: Mapping[str, str], formula: str) -> None:
        """Add columns, by name, that one array formula fills."""
        for name, note in notes.items():
            self._declare(name, WorkingColumn(note=note))
        self.arrays[tuple(notes)] = formula

    def _declare(self, name: str, column: WorkingColumn) -> None:
        if name in self.columns:
            raise ValueError(f"The block {self.name} has two columns named {name}")
        self.columns[name] = column


class WorkingSheet:
    """Collects the working, and writes it."""

    def __init__(self, book: Book) -> None:
        self.sheet = book.sheet(SHEET_NAME, gridlines=True)
        self.sheet.hidden = True
        self.figures: dict[str, str] = {}
        self.checks: dict[str, str] = {}
        self.blocks: dict[str, ColumnBlock] = {}
        self.problem = '""'
        """The first message of the checks so far, or an empty text."""
        self.free_column = 0
        """The first column after the blocks, once they are written."""
        self._addresses: dict[str, str] = {}
        self._columns: dict[str, int] = {"row": _ROW_NUMBERS}

    def figure(self, name: str, formula: str) -> None:
        """Add a single named cell."""
        if name in self.figures:
            raise ValueError(f"There are two figures named {name}")
        self.figures[name] = formula

    def add_figures(self, formulas: Mapping[str, str]) -> None:
        """Add a figure for each formula."""
        for name, formula in formulas.items():
            self.figure(name, formula)

    def block(self, name: str, title: str, rows: int, in_use: int, when: str = "", count: str = "") -> ColumnBlock:
        """Add a block. With a `count` and no `when`, its first so many rows are in use."""
        if count and not when:
            when = f"{{row}}<={{{count}}}"
        self.blocks[name] = ColumnBlock(name, title, rows, min(in_use, rows), when, count)
        return self.blocks[name]

    def refuse(self, *checks: Check) -> None:
        """Show no answer where a condition holds. A check is made only while all before it have passed."""
        for condition, message in checks:
            name = f"check_{len(self.checks) + 1}"
            outcome = f'IFERROR(IF({condition},{message},""),{quote(_DAMAGED)})'
            self.checks[name] = f'IF({self.problem}="",{outcome},{self.problem})'
            self.problem = f"{{{name}}}"

    def formula(self, formula: str) -> Formula:
        """A formula for a cell of any sheet, once the working is written. It may name figures and whole columns."""
        return Formula(self._template(formula, None, self.sheet.prefix).format())

    def awake(self, formula: str) -> Formula:
        """As `formula`, for a cell that is always in sight. Showing it has all the working brought up to date.

        LibreOffice opens a file with its array formulas not yet worked out, and until one has been, an edit does not
        get past it to the cells that read it. TODAY has this cell worked out on opening, and it reads the one that
        reads every block.
        """
        return self.formula(f'IF(COUNT(TODAY(),{self.sheet.ref(*_WAKER, fixed=True)})<0,"",{formula})')

    def address(self, name: str) -> str:
        """The address of a figure, or of a column as in ``nodes.id@all``, once the working is written."""
        return self.formula(f"{{{name}}}").text

    def write(self, method: str) -> None:
        """Put everything on the sheet, under a note on the `method`."""
        self._place()
        sheet = self.sheet
        self._write_cells("Figures", self.figures, _FIGURES)
        self._write_cells("The first problem found so far", self.checks, _CHECKS)
        sheet.put(_FIRST_ROW - 1, _ROW_NUMBERS, "row", _HEADING)
        for number in range(1, max(block.rows for block in self.blocks.values()) + 1):
            sheet.put(_FIRST_ROW + number - 1, _ROW_NUMBERS, number, _CELL)
        for block in self.blocks.values():
            self._write_block(block)
        sheet.put(1, 1, "Working: do not edit", styles.TITLE)
        sheet.put(_FIRST_ROW - 2, 1, method, styles.NOTE, span=_CHECKS)
        self._write_waker()
        self._write_contents()
        sheet.widths(50, 7, 28, 14, 10, 30, 2, 5)
        sheet.height(1, 21)
        sheet.freeze(_FIRST_ROW - 1)
        sheet.fits_contents = False
        sheet.height(_FIRST_ROW - 2, 66)
        sheet.height(_FIRST_ROW - 1, 27)

    def _place(self) -> None:
        for column, cells in ((_FIGURES, self.figures), (_CHECKS, self.checks)):
            for row, name in enumerate(cells, start=_FIRST_ROW):
                self._addresses[name] = f"${letters(column)}${row}"
        column = _ROW_NUMBERS + 1
        for block in self.blocks.values():
            self.sheet.widths(2, first=column)
            for name in block.columns:
                column += 1
                self._columns[f"{block.name}.{name}"] = column
                self.sheet.widths(16, first=column)
            column += 1
        self.free_column = column + 1

    def _write_waker(self) -> None:
        """The cell that reads every block on opening, as an array formula is then worked out.

        It names only their corners, which never change. Else each edit would have the idle rounds worked out too.
        """
        sheet = self.sheet
        corners = (sheet.ref(_FIRST_ROW, _ROW_NUMBERS), sheet.ref(sheet.last_row, self.free_column - 1))
        blocks = ":".join(f"INDEX({corner}:{corner},1)" for corner in corners)
        row, column = _WAKER
        sheet.array_column(column, range(row, row + 1), f"SIGN(COUNT({blocks}))", _CELL, in_use=("1", 1))

    def _write_contents(self) -> None:
        self.sheet.heading(2, "Contents, by column", span=_CONTENTS)
        titled = [block for block in self.blocks.values() if block.title]
        for row, block in enumerate(titled, start=_FIRST_ROW):
            first_column = self._columns[f"{block.name}.{next(iter(block.columns))}"]
            self.sheet.put(row, _CONTENTS - 1, block.title)
            self.sheet.put(row, _CONTENTS, letters(first_column))

    def _write_cells(self, title: str, formulas: Mapping[str, str], column: int) -> None:
        self.sheet.heading(2, title, span=2, column=column - 1)
        for row, (name, formula) in enumerate(formulas.items(), start=_FIRST_ROW):
            self.sheet.put(row, column - 1, name.replace("_", " "), styles.LABEL)
            self.sheet.put(row, column, Formula(self._template(formula, None).format()), _CELL)

    def _write_block(self, block: ColumnBlock) -> None:
        sheet = self.sheet
        rows = range(_FIRST_ROW, _FIRST_ROW + block.rows)
        positions = [self._columns[f"{block.name}.{name}"] for name in block.columns]
        sheet.heading(2, block.title, span=len(positions), column=positions[0])
        for place, (name, column) in zip(positions, block.columns.items(), strict=True):
            sheet.put(_FIRST_ROW - 2, place, column.note, styles.NOTE)
            sheet.put(_FIRST_ROW - 1, place, name.replace("_", " "), _HEADING)
            for row, content in zip(rows, column.contents, strict=False):
                if isinstance(content, Formula):
                    content = Formula(_in_row(self._template(content.text, block), row))
                sheet.put(row, place, content, _CELL)
            if column.first:
                sheet.put(rows[0], place, Formula(_in_row(self._template(column.first, block), rows[0])), _CELL)
            if column.is_whole:
                # The stored values come from the same formula over the rows in use, which is far quicker.
                in_use = max(block.in_use, 1)
                whole = self._array(column.formula, block, block.rows, stops_at_count=True)
                in_part = self._array(column.formula, block, in_use, stops_at_count=False)
                sheet.array_column(place, rows, whole, _CELL, (in_part, in_use), column.idle)
            elif column.formula:
                own_rows = 1 if column.first else 0
                text = _in_row(self._template(column.formula, block), rows[own_rows])
                sheet.fill(place, rows[own_rows:], text, _CELL, max(block.in_use - own_rows, 0), column.idle)
        for names, formula in block.arrays.items():
            left = self._columns[f"{block.name}.{names[0]}"]
            cells = sheet.range(rows[0], left, rows[-1], left + len(names) - 1)
            sheet.array_formula(cells, self._template(formula, block).format(), _CELL)

    def _array(self, formula: str, block: ColumnBlock, rows: int, stops_at_count: bool) -> str:
        """A column's formula, for its first so many `rows` at once."""
        cells = f"${{0}}${_FIRST_ROW}:${{0}}${_FIRST_ROW + rows - 1}"
        count = self._addresses.get(block.count)
        cells_read = f"${{0}}${_FIRST_ROW}:INDEX({cells},{count})" if count and stops_at_count else cells
        formula = self._template(formula.replace(ROW_COUNT, str(rows)), block, in_array=cells_read).format()
        if block.when:  # this also passes over the #N/A that fills out an array which stops short
            when = self._template(for_every_row(block.when), block, in_array=cells).format()
            formula = f'IF({when},{formula},"")'
        return f'IF({count}=0,"",{formula})' if count else formula

    def _template(self, formula: str, block: ColumnBlock | None, prefix: str = "", in_array: str = "") -> str:
        """A format string over the sheet's numbers of this row, the one above and the one below.

        `in_array` is what stands for this row's cell in an array formula, as a format string over its column.
        """

        def expand(match: re.Match[str]) -> str:
            name, reach = match.groups()
            if name is None:  # quoted text, or the braces of an array
                return match[0].replace("{", "{{").replace("}", "}}")
            if block and name in block.columns:
                name = f"{block.name}.{name}"
            if name in self._addresses:
                return prefix + self._addresses[name]
            if in_array and reach is None:
                return in_array.format(letters(self._columns["row" if name.endswith(".row") else name]))
            return prefix + self._cells(name, reach)

        return NAME_IN_BRACES.sub(expand, formula)

    def _cells(self, name: str, reach: str | None) -> str:
        block_name, _, own_name = name.partition(".")
        # Every block has the row numbers as a column, so that they too can be cut to its length.
        column = "$" + letters(self._columns["row" if own_name == "row" else name])
        if reach is None:
            return f"{column}{{0}}"
        block = self.blocks[block_name]
        first = f"{column}${_FIRST_ROW}"
        whole = f"{first}:{column}${_FIRST_ROW + block.rows - 1}"
        if reach == "used":
            return f"{first}:INDEX({whole},{self._addresses[block.count]})"
        return {
            "all": whole,
            "prev": f"{column}{{1}}",
            "next": f"{column}{{2}}",
            "above": f"{first}:{column}{{1}}",
            "below": f"{column}{{2}}:{column}${_FIRST_ROW + block.rows}",
        }[reach]


def at(column: str, row: str) -> str:
    """The formula for a column's cell in some other row.

    >>> at("nodes.k", "{node}")
    'INDEX({nodes.k@all},{node})'
    """
    return f"INDEX({{{column}@all}},{row})"


def first_message(column: str) -> str:
    """The formula for the first row in which a column has any text, or 0."""
    return position('"?*"', f"{{{column}@all}}")


def last_marked(block: str, column: str) -> str:
    """The formula for the last row in which a column of ones and zeros has a one, or 0."""
    return f"SUMPRODUCT(MAX({{{block}.{column}@all}}*{{{block}.row@all}}))"


def _in_row(template: str, row: int) -> str:
    return template.format(row, row - 1, row + 1)
