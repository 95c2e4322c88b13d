"""Reading the job's tables into the working, in the job's own units.

No formula points at an entry's cell, for it would follow a cut and be lost with a deleted row. Each takes a whole
column, finds its heading and counts down from there. So rows may be inserted, deleted, sorted, cut and pasted freely.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xlhydraulics.job.keys import KeyInfo, keys_of
from xlhydraulics.job.model import TABLES, Job
from xlhydraulics.spreadsheet import quote
from xlhydraulics.workbook.cell_formulas.equations import Equations
from xlhydraulics.workbook.cell_formulas.expressions import Check, first_of, position
from xlhydraulics.workbook.cell_formulas.tables import Tables
from xlhydraulics.workbook.job.forms import guard_of
from xlhydraulics.workbook.job.live.array_formulas import for_every_row
from xlhydraulics.workbook.job.live.coverage import status_of
from xlhydraulics.workbook.job.live.keys import (
    choice_checks,
    coverage_check,
    entry_checks,
    is_read,
    reading,
    refusal,
)
from xlhydraulics.workbook.job.live.working import ROW_COUNT, ColumnBlock, WorkingSheet, at, first_message, last_marked
from xlhydraulics.workbook.job.sheets import JobCells

_ENTERED = "<entered>"
_CHECKS_IN_A_COLUMN = 25  # Excel nests no more than 64 functions


def is_repeat(column: str) -> str:
    """The condition that an earlier row of a column of keys holds the same as this one."""
    return f"{position(f'{{{column}}}', f'{{{column}@all}}')}<>{{row}}"


def first_fault(checks: Sequence[Check]) -> str:
    """The message of the first check that holds, or an empty text."""
    return f'IFERROR({first_of(checks)},"A cell shows an error")'


def placement_checks(sheet_name: str, column: str, top: str, filled_above: int, room: int) -> list[Check]:
    """For entries outside the `room` below the row `top`. The column was written with so many cells down to that."""

    def filled(last_row: str) -> str:
        return f"COUNTA(INDEX({column},1):INDEX({column},{last_row}))"

    return [
        refusal(
            f"IF({top}=0,FALSE,{filled(top)}>{filled_above})",
            f"{sheet_name} has entries above its heading. Undo that; to sort, use the buttons in the heading",
        ),
        refusal(
            f"IF({top}=0,FALSE,COUNTA({column})>{filled(f'{top}+{room}')})",
            f"{sheet_name} goes on past the {room} rows that are solved here. Close up blank rows, or run calc",
        ),
    ]


@dataclass(slots=True)
class SheetEntries:
    """The job's sheets, and the working that reads them. `tables_read` are those that have a block so far."""

    job: Job
    cells: JobCells
    working: WorkingSheet
    tables: Tables
    equations: Equations
    tables_read: list[str] = field(default_factory=list)

    def column(self, table: str, name: str) -> str:
        """A whole column of a job sheet."""
        declared = self.cells.tables[table]
        return declared.sheet.whole_column(declared.column(name))

    def cell(self, table: str, name: str, row: str = "{row}") -> str:
        """A row's cell in a column of a job sheet."""
        return f"INDEX({self.column(table, name)},{{{table}_top}}+{row})"

    def place(self, table: str, row: str) -> str:
        """Text such as ``Pipes row 407``, for a row of the working."""
        return f"{quote(f'{self.cells.tables[table].sheet.name} row ')}&({{{table}_top}}+{row})"

    def block(self, table: str, name: str, title: str, when: str = "", count: str = "") -> ColumnBlock:
        """A block with a row for each of a job sheet's."""
        in_use = len(getattr(self.job, table))
        return self.working.block(name, title, self.cells.tables[table].count, in_use, when, count)

    def of_named_rows(self, table: str, name: str, title: str, once: str = "") -> ColumnBlock:
        """Such a block that is idle where the table's first key is blank, and everywhere until `once` holds.

        An edit under any other key then has only the columns that read it worked out again.
        """
        return self._of_rows("named", table, name, title, once)

    def of_used_rows(self, table: str, name: str, title: str) -> ColumnBlock:
        """Such a block that is idle where the whole row is blank."""
        return self._of_rows("used", table, name, title)

    def found(self, table: str, title: str) -> ColumnBlock:
        """The block ``TABLE_found``, for what is worked out in the rows that are in use."""
        return self.of_named_rows(table, f"{table}_found", title)

    def entered(self, table: str, name: str, count: str) -> str:
        """The first so many rows of a job sheet's column."""
        return f"{self.cell(table, name, '1')}:{self.cell(table, name, count)}"

    def read_table(self, table: str) -> ColumnBlock:
        """The block that is named for a table. It has a column for each key that is read, ``named`` and ``used``."""
        self.tables_read.append(table)
        keys = _keys_read(table)
        self._find_heading(table, keys)
        block = self.block(table, table, f"{self.cells.tables[table].sheet.name}, as read")
        for info in keys:
            (name, formula), *later_steps = reading(table, info, info.name, _ENTERED, self.equations).items()
            if info.about.kind == "ids":  # in an array formula, Excel's IF takes no text longer than 255 characters
                block.add(name, f'IF({{{table}_top}}=0,"",{formula.replace(_ENTERED, self.cell(table, info.name))})')
            else:
                of_each = for_every_row(formula).replace(_ENTERED, self.entered(table, info.name, ROW_COUNT))
                block.add_rewritten(name, f'IF({{{table}_top}}=0,"",{of_each})')
            block.add_all_whole(dict(later_steps))
        for flag, filled in (("named", keys[:1]), ("used", keys)):
            is_filled = "+".join(f'({{{info.name}}}<>"")' for info in filled)
            block.add_whole(flag, f"SIGN(0+{is_filled})", idle=0)
            self.working.figure(f"{table}_last_{flag}", last_marked(table, flag))
        return block

    def check_rows(self, table: str, more: Sequence[Check] = (), refuse: bool = True) -> None:
        """The block ``TABLE_checked``, whose ``fault`` says what is wrong in each row. If `refuse`, any fault stops."""
        title = f"{self.cells.tables[table].sheet.name}: what is wrong"
        by_entry = self.of_named_rows(table, f"{table}_entries", title)
        block = self.of_used_rows(table, f"{table}_checked", "")
        uncovered: list[Check] = []
        of_entries: list[Check] = []
        of_choices: list[Check] = []
        for info in _keys_read(table):
            value = f"{{{table}.{info.name}}}"
            if status_of(table, info.name) == "not covered":
                uncovered.append(coverage_check(info, value, info.about.title))
            else:
                of_entries += entry_checks(TABLES[table], info, value)
                of_choices += choice_checks(info, value, self.tables)
        checks = [*uncovered, *of_entries]
        earlier: list[Check] = []
        for number, start in enumerate(range(0, len(checks), _CHECKS_IN_A_COLUMN), start=1):
            by_entry.add_whole(f"fault_{number}", first_fault([*earlier, *checks[start : start + _CHECKS_IN_A_COLUMN]]))
            so_far = f"{{{by_entry.name}.fault_{number}}}"
            earlier = [(f'{so_far}<>""', so_far)]
        unnamed = refusal(f"{{{table}.named}}=0", f"{_keys_read(table)[0].about.title}: enter it")
        # The drop-downs' lists are on another sheet, which an array formula here does not look up.
        add = block.add if of_choices else block.add_whole
        add("fault", first_fault([unnamed, *earlier, *of_choices, *more]))
        if refuse:
            self.refuse_first(table, block, "fault")

    def first_in(self, table: str, block: ColumnBlock, column: str) -> Check:
        """The check that a column of messages holds any, with the first of them and its sheet and row."""
        row = first_message(f"{block.name}.{column}")
        return f"{row}>0", f'{self.place(table, row)}&". "&{at(f"{block.name}.{column}", row)}'

    def refuse_first(self, table: str, block: ColumnBlock, column: str) -> None:
        """Show no answer if a column of messages holds any."""
        self.working.refuse(self.first_in(table, block, column))

    def read_other_tables(self) -> None:
        """Read the tables that nothing else has, so that a bad entry or a key that is not covered is still seen."""
        for table in TABLES:
            if table not in self.tables_read:
                self.read_table(table)
                self.check_rows(table)

    def _of_rows(self, flag: str, table: str, name: str, title: str, once: str = "") -> ColumnBlock:
        when = f"{{{table}.{flag}}}=1"
        return self.block(table, name, title, f"AND({once},{when})" if once else when, f"{table}_last_{flag}")

    def _find_heading(self, table: str, keys: Sequence[KeyInfo]) -> None:
        """The figure ``TABLE_top`` is the heading's row, or 0. A deleted sheet counts as empty, as it does for calc."""
        declared = self.cells.tables[table]
        sheet = declared.sheet
        written = [str(sheet.rows[declared.top][declared.column(info.name)].value) for info in keys]
        first = self.column(table, keys[0].name)
        top = f"{{{table}_top}}"
        # An edit in the column that is searched has every column read afresh, so it is the last and not the first.
        self.working.figure(f"{table}_top", position(quote(written[-1]), self.column(table, keys[-1].name)))
        ends = (sheet.whole_column(column) for column in (declared.left, declared.right))
        self.working.figure(f"{table}_is_gone", f"AND({','.join(f'ISERROR(ROWS({end}))' for end in ends)})")
        # A heading says what its column holds, and in which unit, so it must be as it was written.
        headings = "&".join(f"INDEX({self.column(table, info.name)},{top})" for info in keys)
        differs = f"IFERROR(CLEAN({headings})<>{quote(''.join(written).replace(chr(10), ''))},TRUE)"
        filled_above = len(guard_of(keys[0].about, declared.style(keys[0].name))) + 1
        self.working.refuse(
            refusal(
                f"IF({top}=0,NOT({{{table}_is_gone}}),{differs})",
                f"a heading or a column of {sheet.name} is changed or gone. Undo that, or run calc",
            ),
            *placement_checks(sheet.name, first, top, filled_above, declared.count),
        )


def _keys_read(table: str) -> list[KeyInfo]:
    return [info for info in keys_of(TABLES[table]).values() if info.required or is_read(table, info)]
