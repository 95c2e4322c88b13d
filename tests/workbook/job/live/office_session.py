"""Workbooks open in LibreOffice, edited as a designer would, with no order to recalculate.

The LibreOffice side runs as a script, under a Python that has `uno`. That need not be the project's, so this module
imports only the standard library.
"""

import json
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from tests.support.udf_office import _connect, python_with_uno

NAMES = ("Live_flow", "Live_pressure", "Live_margin", "Live_verdict")
_CONSTANTS = 1 | 2 | 4  # CellFlags: numbers, dates and text


def run(sessions):
    """Open each `(workbook's bytes, steps)`, and return for each a reading after every step.

    A step is a list of actions, such as ``("type", "Pipes", "C5", "2")``: see `_Actions`. A reading holds the four
    names, the ``seconds`` that the step and its recalculation took, the ``opening_seconds`` of the workbook, and the
    ``cells`` that the step asked to read.
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number, (book, _) in enumerate(sessions):
            (folder / f"{number}.xlsx").write_bytes(book)
        (folder / "steps.json").write_text(json.dumps([steps for _, steps in sessions]), encoding="utf-8")
        command = [python_with_uno(), "-m", __name__, name]
        done = subprocess.run(command, cwd=Path(__file__).parents[4], capture_output=True, text=True, timeout=3600)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)


def _options(**values):
    from com.sun.star.beans import PropertyValue

    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class _Actions:
    """Rows count from 1."""

    def __init__(self, book):
        self.book = book
        self.cells = []

    def _range(self, sheet, address):
        return self.book.Sheets.getByName(sheet).getCellRangeByName(address)

    def type(self, sheet, address, value):
        cell = self._range(sheet, address)
        if value is None:
            cell.clearContents(_CONSTANTS)
        elif isinstance(value, str):
            cell.setString(value)
        else:
            cell.setValue(value)

    def formula(self, sheet, address, formula):
        self._range(sheet, address).setFormula(formula)

    def paste(self, sheet, address, rows):
        self._range(sheet, address).setDataArray(tuple(map(tuple, rows)))

    def clear(self, sheet, address):
        self._range(sheet, address).clearContents(_CONSTANTS)

    def insert_rows(self, sheet, row, count):
        self.book.Sheets.getByName(sheet).Rows.insertByIndex(row - 1, count)

    def delete_rows(self, sheet, row, count):
        self.book.Sheets.getByName(sheet).Rows.removeByIndex(row - 1, count)

    def insert_column(self, sheet, column):
        self.book.Sheets.getByName(sheet).Columns.insertByIndex(column - 1, 1)

    def delete_column(self, sheet, column):
        self.book.Sheets.getByName(sheet).Columns.removeByIndex(column - 1, 1)

    def show_as(self, sheet, address, number_format):
        from com.sun.star.lang import Locale

        formats = self.book.NumberFormats
        english = Locale("en", "US", "")
        known = formats.queryKey(number_format, english, False)
        self._range(sheet, address).NumberFormat = known if known >= 0 else formats.addNew(number_format, english)

    def merge(self, sheet, address):
        self._range(sheet, address).merge(True)

    def copy_sheet(self, sheet, name):
        self.book.Sheets.copyByName(sheet, name, self.book.Sheets.Count)

    def rename_sheet(self, sheet, name):
        self.book.Sheets.getByName(sheet).Name = name

    def delete_sheet(self, sheet):
        self.book.Sheets.removeByName(sheet)

    def cut_and_paste(self, sheet, source, target):
        page = self.book.Sheets.getByName(sheet)
        page.moveRange(self._range(sheet, target).CellAddress, self._range(sheet, source).RangeAddress)

    def sort(self, sheet, address, column):
        import uno
        from com.sun.star.table import TableSortField

        fields = uno.Any("[]com.sun.star.table.TableSortField", (TableSortField(Field=column - 1, IsAscending=False),))
        self._range(sheet, address).sort(_options(SortFields=fields, ContainsHeader=False))

    def read(self, sheet, address):
        self.cells.append(self._range(sheet, address).getDataArray())

    def save(self, path):
        self.book.storeToURL(Path(path).as_uri(), _options(FilterName="Calc MS Excel 2007 XML"))


def _show_banner(book):
    """As the screen does. LibreOffice works out only what is asked for, so a missed dependency shows as it would."""
    return book.Sheets.getByName("Job").getCellRangeByName("A1").String


def _take_step(book, step):
    actions = _Actions(book)
    start = time.perf_counter()
    # Many cells typed in one step are like one paste, which is followed by one recalculation.
    book.enableAutomaticCalculation(len(step) < 2)
    for name, *arguments in step:
        if name in ("read", "save"):
            book.enableAutomaticCalculation(True)
        getattr(actions, name)(*arguments)
    book.enableAutomaticCalculation(True)
    _show_banner(book)
    reading = {name: book.NamedRanges.getByName(name).ReferredCells.getDataArray()[0][0] for name in NAMES}
    return reading | {"seconds": time.perf_counter() - start, "cells": actions.cells}


def _main(folder):
    import uno  # noqa: F401  (makes com.sun.star importable)
    from com.sun.star.lang import DisposedException

    address = f"pipe,name=xlhydraulics{secrets.token_hex(8)};urp;"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [shutil.which("soffice"), profile, "--headless", "--norestore", f"--accept={address}"]
    office = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    readings = []
    desktop = None
    try:
        context = _connect(address, office)
        desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        for number, steps in enumerate(json.loads((folder / "steps.json").read_text(encoding="utf-8"))):
            start = time.perf_counter()
            book = desktop.loadComponentFromURL(
                (folder / f"{number}.xlsx").as_uri(), "_blank", 0, _options(Hidden=True)
            )
            _show_banner(book)
            opening = {"opening_seconds": time.perf_counter() - start}
            readings.append([_take_step(book, step) | opening for step in steps])
            book.close(True)
    finally:
        if desktop is not None:
            with suppress(DisposedException):  # LibreOffice may close the bridge before it answers
                desktop.terminate()
            office.wait(60)
        office.terminate()
    print(json.dumps(readings))


if __name__ == "__main__":
    _main(Path(sys.argv[1]))
