"""Checking a workbook's stored values against two independent spreadsheet engines.

A workbook is its bytes. Values are dicts keyed by (sheet, "A1"), with errors as their text and blanks left out.
"""

import io
import math
import re
import tempfile
from pathlib import Path
from xml.sax.saxutils import escape
from zipfile import ZipFile

import ironcalc as iron
import openpyxl
from lxml import etree

from tests.support.office import convert

_CELL = re.compile(rb'<c r="([A-Z]+\d+)"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")


def stored(book):
    """The value stored in every cell."""
    return {key: cell.value for key, cell in _cells(book, data_only=True)}


def formulas(book):
    """The text of every formula, with its equals sign."""
    cells = _cells(book, data_only=False)
    return {key: getattr(cell.value, "text", cell.value) for key, cell in cells if cell.data_type == "f"}


def at(values, address):
    """One of `values`, by an address such as ``'Node Analysis'!$B$3``."""
    return values.get(_key(address))


def strip_values(book):
    """The workbook with no formula's value stored, so that whatever opens it has to calculate."""

    def strip(match):
        formula = re.search(rb"<f[ >].*?</f>", match[3] or b"", re.DOTALL)
        return b'<c r="%s"%s t="n">%s</c>' % (match[1], _style(match[2]), formula[0]) if formula else match[0]

    parts = _parts(book)
    return _zipped({name: _CELL.sub(strip, xml) if "worksheets/" in name else xml for name, xml in parts.items()})


def alter(book, changes):
    """The workbook with other values typed into cells that it has: ``{"Pipes!D5": 12}``. Nothing is recalculated."""
    parts = _parts(book)
    names = [sheet.get("name") for sheet in etree.fromstring(parts["xl/workbook.xml"]).iter("{*}sheet")]
    for address, value in changes.items():
        sheet, cell = _key(address)
        name = f"xl/worksheets/sheet{names.index(sheet) + 1}.xml"
        xml = parts[name]
        start = xml.find(f'<c r="{cell}"'.encode())
        assert start >= 0, f"the workbook has no cell {address}"
        found = _CELL.match(xml, start)
        typed = b'<c r="%s"%s%s' % (found[1], _style(found[2]), _typed(value).encode())
        parts[name] = xml[:start] + typed + xml[found.end() :]
    return _zipped(parts)


def ironcalc(book):
    """Every value, as IronCalc calculates it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsx")
        path.write_bytes(strip_values(book))
        model = iron.load_from_xlsx(str(path), "en", "UTC")
    model.evaluate()
    names = [sheet["name"] for sheet in model.get_worksheets_properties()]
    values = {
        (names[sheet], f"{iron.column_name_from_number(column)}{row}"): model.get_cell_value(sheet, row, column)
        for sheet, row, column in model.get_all_cells()
    }
    return {key: value for key, value in values.items() if value not in (None, "")}


def libreoffice(*books):
    """Every value of each workbook, as LibreOffice calculates it, all in one run."""
    return [stored(book) for book in convert([strip_values(book) for book in books], "xlsx")]


def differences(book, values, tolerance=1e-9):
    """The formulas whose stored value is not that in `values`, as lines of text."""
    ours = stored(book)
    return [
        f"{key[0]}!{key[1]} {formula}: stored {ours.get(key)!r}, recalculated {values.get(key)!r}"
        for key, formula in formulas(book).items()
        if not _same(ours.get(key), values.get(key), tolerance)
    ]


def error_cells(values):
    return {key: value for key, value in values.items() if isinstance(value, str) and _ERROR.fullmatch(value)}


def assert_recalculates(book, values, tolerance=1e-9):
    """Every formula recalculated to its stored value, and no cell is an error."""
    assert formulas(book), "the workbook has no formulas"
    wrong = differences(book, values, tolerance)
    assert not wrong, f"{len(wrong)} formulas differ:\n" + "\n".join(wrong[:20])
    assert not error_cells(values), list(error_cells(values).items())[:20]


def content(book):
    """All that a workbook holds, for comparing two of them.

    Leaves out what differs between machines: compression, library versions, and the last digits of numbers.
    """

    def rounded(match):
        return b"%s%.8g<" % (match[1], round(float(match[2]), 7) + 0.0)

    number = re.compile(rb"(<(?:c:)?v>)(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)<")
    parts = _parts(book)
    kept = [name for name in parts if not name.startswith("docProps/")]
    return {name: number.sub(rounded, etree.tostring(etree.fromstring(parts[name]), method="c14n")) for name in kept}


def _cells(book, data_only):
    workbook = openpyxl.load_workbook(io.BytesIO(book), read_only=True, data_only=data_only)
    for sheet in workbook:
        for row in sheet.iter_rows():
            yield from (((sheet.title, cell.coordinate), cell) for cell in row if cell.value not in (None, ""))


def _key(address):
    sheet, _, cell = address.rpartition("!")
    return sheet.strip("'"), cell.replace("$", "")


def _same(ours, theirs, tolerance):
    if type(ours) in (int, float) and type(theirs) in (int, float):
        return math.isclose(ours, theirs, rel_tol=tolerance, abs_tol=tolerance)
    return ours == theirs  # LibreOffice saves TRUE as 1 in a cell with a number format, and True == 1


def _style(attributes):
    return b"".join(re.findall(rb' s="\d+"', attributes))


def _typed(value):
    if value is None:
        return "/>"
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is></c>'
    return f' t="b"><v>{value:d}</v></c>' if isinstance(value, bool) else f"><v>{float(value)!r}</v></c>"


def _parts(book):
    with ZipFile(io.BytesIO(book)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _zipped(parts):
    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return stream.getvalue()
