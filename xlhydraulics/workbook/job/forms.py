"""The job's sheets as a job workbook has them: laid out for typing, with what an ordinary job needs on one screen.

From the top, a sheet has its banner, a note, a blank row, the hidden guard against AutoComplete, and then its heading.
Column A holds no entry. The formulas can so read whole columns, which outlast deleted rows, and not meet the banner.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlhydraulics.job.keys import About, keys_of
from xlhydraulics.job.model import TABLES, Job
from xlhydraulics.spreadsheet import Book, Column, Formula, Sheet, Style, Table, quote, styles
from xlhydraulics.spreadsheet.sheet import DEFAULT_WIDTH, POINTS_PER_CHARACTER
from xlhydraulics.spreadsheet.text import text_width
from xlhydraulics.workbook.cell_formulas import autocomplete
from xlhydraulics.workbook.job.sheets import BLANK_ROW, NOTE_ROW, NOTES, JobCells, Setting, SheetWriter

HEADING_ROW = BLANK_ROW + autocomplete.GUARD_ROWS + 1
LABELS, ENTRIES, UNITS, HINTS = 2, 3, 4, 5
"""The Job sheet's columns."""

ResultColumns = Mapping[str, Sequence[Column]]
"""By table. They are left empty here."""

_USUAL_SETTINGS = {
    "design": (
        *("standard", "hazard", "system", "coverage", "density", "area", "outside_hose", "margin"),
        *("ceiling_height", "ceiling_slope", "quick_response"),
    ),
    "project": ("name", "location", "date"),
}
_USUAL_COLUMNS = {
    "nodes": ("id", "elevation", "k", "drop", "coverage", "min_flow", "notes"),
    "pipes": ("from", "to", "size", "type", "length", "fittings", "fixed_loss"),
    "supplies": (
        "node",
        "static",
        "residual",
        "flow",
        "test_date",
        "test_elevation",
        "placard_flow",
        "placard_pressure",
    ),
    "areas": ("name", "sprinklers"),
    "drops": ("name", "size", "type", "length", "height", "fittings", "extra_length"),
}
"""What is in sight in an empty workbook. A table that is not named has all its columns in sight."""

USUAL_TABLES = ("nodes", "pipes", "supplies", "areas")
_OCCASIONAL_TABLES = ("drops", "pumps", "waivers")
"""Any other table's sheet is hidden while it is empty."""

_FILL_IN = (
    "Fill in the tinted cells here and on Nodes, Pipes, Supplies and Areas. Most may stay blank. For Devices, "
    "Fittings, Pipe types or Prices, right-click a tab and choose Unhide (Show Sheet). For the full review and the "
    "submittal, save, and run: xlhydraulics calc FILE.xlsx"
)
_FOLDED = "Folded entries"
_FOLD_LINK = styles.LABEL.but(size=8, wrap=True)
_GUARDS = {"id": autocomplete.IDS, "size": autocomplete.SIZES, "fittings": autocomplete.FITTINGS}
_MARGIN_WIDTH = 1
_BUTTON_WIDTH = 3.75
_HEADING_HEIGHT = 36  # three lines
_BANNER_WIDTH = 135
_PRINTED_SPARE_ROWS = 20
_ROWS_ON_A_PAGE = 24
_LANDSCAPE_WIDTH = 175  # characters that a page takes across at about 7 points


def add_forms(book: Book, job: Job, rows: Mapping[str, int], results: ResultColumns) -> JobCells:
    """Append the Job sheet and a sheet for each table, which has so many `rows`, in use or not."""
    writer = _FormWriter(book, job)
    writer.write_job_form()
    for name in dict.fromkeys((*USUAL_TABLES, *_OCCASIONAL_TABLES, *TABLES)):
        writer.write_table_form(name, rows[name], results.get(name, ()))
    return writer.cells


def banner_span(sheet: Sheet) -> int:
    """How many columns the banner and the note run across: about the width of a small screen, or up to a fold."""
    span = 0
    width = 0.0
    while width < _BANNER_WIDTH and span + 1 not in sheet.folded_columns:
        span += 1
        width += sheet.column_widths.get(span, DEFAULT_WIDTH)
    return span


def guard_of(about: About, style: Style) -> Sequence[str]:
    """The entries that are hidden above a column's heading."""
    is_number_as_text = about.kind == "number" and style.format == "@"
    return autocomplete.LENGTHS if is_number_as_text else _GUARDS.get(about.kind, ())


class _FormWriter(SheetWriter):
    def write_job_form(self) -> None:
        sheet = self.sheet("Job")
        sheet.widths(_MARGIN_WIDTH, 22, 34, 10, 76)
        _write_note(sheet, _FILL_IN)
        sheet.one_page = True
        autocomplete.add_guard(sheet, BLANK_ROW + 1, {ENTRIES: autocomplete.LENGTHS}, mark_column=LABELS)
        row = HEADING_ROW
        for section, settings in self._settings_by_section().items():
            in_sight = _in_sight(settings, _USUAL_SETTINGS.get(section, ()))
            folded = [setting for setting in settings if setting not in in_sight]
            if in_sight:
                sheet.heading(row, section.capitalize(), span=HINTS - LABELS + 1, column=LABELS)
                row = self._write_settings(sheet, row + 1, in_sight)
            if folded:
                # The readers know the section Fluid by that heading.
                self._write_fold(sheet, row, f"More {section} entries" if in_sight else section.capitalize(), folded)
                row = self._write_settings(sheet, row + 1, folded)

    def write_table_form(self, name: str, count: int, results: Sequence[Column]) -> None:
        keys = keys_of(TABLES[name])
        rows = self.rows_of(name)
        self.spell_out_lists(name, rows, may_continue=False)
        usual = _USUAL_COLUMNS.get(name, tuple(keys))
        entered = [key for key in keys if key not in usual and any(key in row for row in rows)]
        folded = [key for key in keys if key not in (*usual, *entered)]
        column_of = {key: self.column(info, roomy=True) for key, info in keys.items()}
        columns = [*(column_of[key] for key in (*usual, *entered)), *results, *(column_of[key] for key in folded)]

        sheet = self.sheet(self.title_of(name))
        sheet.widths(_MARGIN_WIDTH)
        table = self.cells.tables[name] = Table(
            sheet, list(map(_with_room_for_a_button, columns)), HEADING_ROW, count, left=2
        )
        table.write(rows)
        self.guide_columns(name)
        guards = {table.column(key): guard_of(info.about, table.style(key)) for key, info in keys.items()}
        guards = {column: entries for column, entries in guards.items() if entries}
        autocomplete.add_guard(sheet, BLANK_ROW + 1, guards, mark_column=1)
        if folded:
            _fold_columns(table, {key: keys[key].about.title for key in folded}, guards)
        # A sort that finds its own range may take in the guard, which touches the heading.
        sheet.sorted_range = sheet.range(HEADING_ROW, table.left, table.last_row, table.right)
        sheet.height(HEADING_ROW, _HEADING_HEIGHT)
        if name == "waivers":
            sheet.widths(22, 90, first=table.left)
        sheet.hidden = not rows and name not in (*USUAL_TABLES, *_OCCASIONAL_TABLES)
        if name not in USUAL_TABLES:
            sheet.tab_color = styles.FAINT
        _write_note(sheet, NOTES[name])
        sheet.freeze(HEADING_ROW, 3 if name == "pipes" else 2)
        _set_printing(table, len(rows), last_column=table.right - len(folded))

    def style(self, about: About) -> Style:
        """Text format too where Excel would make a date of 10-6, a time of 4:12, or 0.1 of 10%."""
        feet_and_inches = about.quantity == "length" and self.job.units == "US"
        style = super().style(about)
        return style.but(format="@") if feet_and_inches or about.unit in ("%", "in 12") else style

    def _settings_by_section(self) -> dict[str, list[Setting]]:
        sections = self.settings()
        return {"design": sections["design"], "project": sections["project"] + sections[""], "fluid": sections["fluid"]}

    def _write_settings(self, sheet: Sheet, top: int, settings: Sequence[Setting]) -> int:
        """Returns the next free row."""
        for row, setting in enumerate(settings, start=top):
            self.write_setting(sheet, row, LABELS, setting)
        return top + len(settings)

    def _write_fold(self, sheet: Sheet, row: int, label: str, settings: Sequence[Setting]) -> None:
        """The row above a group of folded settings."""
        first = row + 1
        last = row + len(settings)
        sheet.fold_rows(first, last)
        always_filled = sum(setting.entry is not None for setting in settings)  # the units
        has_entries = f"COUNTA({sheet.range(first, ENTRIES, last, ENTRIES)})>{always_filled}"
        when_filled = f"{_FOLDED}: some of these are filled in. Click + in the margin."
        notice = f'IF({has_entries},"{when_filled}","Click + in the margin for {_some_titles(settings)}.")'
        sheet.put(row, LABELS, label, styles.SECTION.but(size=9, border=""))
        _write_fold_notice(sheet, row, HINTS, notice, _FOLD_LINK)


def _in_sight(settings: Sequence[Setting], usual: Sequence[str]) -> list[Setting]:
    """The usual settings in their order, and then any other that the job enters."""
    by_name = {setting.key[-1]: setting for setting in settings}
    entered = [name for name, setting in by_name.items() if setting.entry is not None and name != "units"]
    return [by_name[name] for name in dict.fromkeys((*usual, *entered))]


def _with_room_for_a_button(column: Column) -> Column:
    """LibreOffice would break a word of the heading to make way for its button."""
    widest = max(text_width(word, styles.HEADER.size, True) for word in f"{column.heading} ({column.unit})".split())
    needed = widest / POINTS_PER_CHARACTER + _BUTTON_WIDTH
    return replace(column, width=max(column.width, math.ceil(needed * 4) / 4))


def _some_titles(settings: Sequence[Setting]) -> str:
    if settings[0].key[0] == "fluid":
        return "antifreeze"
    return ", ".join(setting.about.title for setting in settings[:3]) + " and more"


def _write_note(sheet: Sheet, note: str) -> None:
    sheet.put(NOTE_ROW, 1, f"{note}\n{autocomplete.HOW_TO_TURN_OFF}", styles.NOTE, span=banner_span(sheet))


def _fold_columns(table: Table, titles: Mapping[str, str], guards: Mapping[int, Sequence[str]]) -> None:
    """Fold the last columns away. A notice after them names those that hold an entry."""
    sheet = table.sheet
    sheet.fold_columns(table.right - len(titles) + 1, table.right)
    named = []
    for key, title in titles.items():
        column = table.column(key)
        has_entries = f"COUNTA({sheet.whole_column(column)})>{len(guards.get(column, ())) + 1}"
        named.append(f'IF(IFERROR({has_entries},FALSE),{quote(f" {title}")},"")')
    # The list stands in a hidden cell of its own, since the notice names it twice.
    listed = sheet.put(HEADING_ROW - 1, table.right + 1, Formula("&".join(named)))
    notice = f'IF({listed}="","More columns: click + above","{_FOLDED}:"&{listed})'
    _write_fold_notice(sheet, NOTE_ROW, table.right + 1, notice, _FOLD_LINK.but(indent=1))
    sheet.widths(17, first=table.right + 1)


def _write_fold_notice(sheet: Sheet, row: int, column: int, formula: str, style: Style) -> None:
    cell = sheet.put(row, column, Formula(formula), style)
    sheet.highlight(cell, f'ISNUMBER(FIND("{_FOLDED}",{cell}))', styles.CAUTION)


def _set_printing(table: Table, count: int, last_column: int) -> None:
    """Print the rows in use, with some to spare, and the columns in sight."""
    sheet = table.sheet
    if table.count > _ROWS_ON_A_PAGE:  # LibreOffice takes a while over each sheet that has this, on every opening
        sheet.repeat(HEADING_ROW, HEADING_ROW)
    sheet.landscape = True
    bottom = min(HEADING_ROW + count + _PRINTED_SPARE_ROWS, table.last_row)
    right = max(banner_span(sheet), last_column)
    sheet.print_area = sheet.range(1, 1, bottom, right)
    shown = (column for column in range(1, right + 1) if column not in sheet.hidden_columns)
    width = sum(sheet.column_widths.get(column, DEFAULT_WIDTH) for column in shown)
    sheet.pages_wide = math.ceil(width / _LANDSCAPE_WIDTH)
