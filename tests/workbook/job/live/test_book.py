"""The workbook as it is written: its stored values, and the limits of Excel that LibreOffice would let pass."""

import re
from graphlib import TopologicalSorter

import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tests.support import recalc
from tests.workbook.job.live.jobs import random_job
from xlhydraulics import calculate, grid, load
from xlhydraulics.job.expand import as_entered
from xlhydraulics.spreadsheet import Book
from xlhydraulics.spreadsheet.address import local
from xlhydraulics.workbook.job.example import example_job
from xlhydraulics.workbook.job.live.book import LIVE_NAMES, add_live_sheets, job_book
from xlhydraulics.workbook.job.live.working import NAME_IN_BRACES

# With loops, a pump, drops and an area, so that every block of the working has rows in use.
JOB = next(job for job in map(random_job, range(2, 300, 3)) if job.pumps and job.areas and as_entered(job).drops)
EXCEL_2007 = (
    "ABS AND CELL CHAR CHOOSE CLEAN COUNT COUNTA COUNTIF EXACT FIND FIXED IF IFERROR INDEX INDIRECT INT ISBLANK "
    "ISERROR ISLOGICAL ISNUMBER ISTEXT LARGE LEFT LEN LOG10 LOOKUP LOWER MATCH MAX MID MIN MINVERSE MMULT MOD N NA NOT "
    "OR REPT RIGHT ROUND ROUNDUP ROW ROWS SIGN SQRT SUBSTITUTE SUM SUMIF SUMPRODUCT T TODAY TRANSPOSE TRIM "
    "UPPER VALUE"
)


@pytest.fixture(scope="module")
def built():
    book = Book()
    working = add_live_sheets(book, as_entered(JOB))
    return book, working, book.to_bytes()


def _formulas(book):
    """Every distinct formula, without its quoted text."""
    cells = (cell for sheet in book.sheets for row in sheet.rows.values() for cell in row.values())
    return {re.sub(r'"[^"]*"', "", formula) for formula in {cell.formula for cell in cells if cell.formula}}


def test_the_stored_answer_is_that_of_calc_and_no_cell_is_an_error(built):
    book = built[0]
    (area,) = calculate(JOB).areas
    assert [book.value(name) for name in LIVE_NAMES[:2]] == pytest.approx([area.flow, area.pressure], abs=1e-3)
    assert book.errors() == {}


@pytest.mark.libreoffice
def test_every_stored_value_is_what_libreoffice_calculates(built):
    ours = recalc.stored(built[2])
    (theirs,) = recalc.libreoffice(built[2])
    assert ours.keys() == theirs.keys()
    del ours["# Working", local(built[1].address("names_are_known"))]  # which only a saved file can tell
    numbers = {key for key, value in ours.items() if isinstance(value, int | float)}
    assert [key for key in ours.keys() - numbers if ours[key] != theirs[key]] == []
    assert [key for key in numbers if theirs[key] != pytest.approx(ours[key], rel=1e-5, abs=1e-5)] == []


def test_the_formulas_use_only_old_functions_that_are_the_same_in_every_locale(built):
    used = {name for formula in _formulas(built[0]) for name in re.findall(r"([A-Z][A-Z0-9.]*)\(", formula)}
    assert used <= set(EXCEL_2007.split())


def test_no_formula_nests_deeper_than_excel_allows(built):
    for formula in _formulas(built[0]):
        is_call = []
        for before, bracket in re.findall(r"(\w?)([()])", formula):
            if bracket == "(":
                is_call.append(bool(before))
                assert sum(is_call) <= 64, formula
            else:
                is_call.pop()


def test_no_column_refers_to_itself_except_row_by_row_in_one_direction(built):
    """Excel calls it circular if a range so much as holds a cell that depends on the formula, whichever INDEX picks."""
    working = built[1]
    formulas = {name: (None, formula) for name, formula in (working.figures | working.checks).items()}
    for block in working.blocks.values():
        for name, column in block.columns.items():
            own = [content.text for content in column.contents if hasattr(content, "text")]
            arrays = [formula for names, formula in block.arrays.items() if name in names]
            if column.is_whole:  # these are put around it as it is written
                own += [block.when, f"{{{block.count}}}"]
            formulas[f"{block.name}.{name}"] = (block, " ".join([column.formula, column.first or "", *own, *arrays]))
    links = {}
    for name, (block, formula) in formulas.items():
        for used, reach in NAME_IN_BRACES.findall(formula):
            target = f"{block.name}.{used}" if block and used in block.columns else used
            if target in formulas:
                is_whole = block and block.columns[name.partition(".")[2]].is_whole
                reach = "all" if is_whole and not reach else reach
                links.setdefault(name, set()).add((target, reach))
            if reach == "used":
                links.setdefault(name, set()).add((working.blocks[target.partition(".")[0]].count, ""))

    names = list(formulas)
    numbers = {name: number for number, name in enumerate(names)}
    edges = [(name, target, reach) for name, found in links.items() for target, reach in found]
    ends = ([numbers[name] for name, _, _ in edges], [numbers[target] for _, target, _ in edges])
    _, ring_of = connected_components(coo_array(([1] * len(edges), ends), shape=(len(names),) * 2), connection="strong")
    rings = {}
    for name, target, reach in edges:
        if ring_of[numbers[name]] == ring_of[numbers[target]]:
            rings.setdefault(ring_of[numbers[name]], []).append((name, target, reach))
    assert rings
    for ring in rings.values():
        reaches = {reach for _, _, reach in ring}
        assert reaches <= {"", "prev", "above"} or reaches <= {"", "next", "below"}, ring
        assert all("." in name for name, _, _ in ring), ring
        within_a_row = TopologicalSorter()
        for name, target, reach in ring:
            if not reach:
                within_a_row.add(name, target)
        within_a_row.prepare()  # raises on a cycle


def test_calc_reads_it_as_written_and_with_no_stored_values(built, tmp_path):
    (tmp_path / "written.xlsx").write_bytes(built[2])
    (tmp_path / "stripped.xlsx").write_bytes(recalc.strip_values(built[2]))
    for name in ("written", "stripped"):
        job = load(tmp_path / f"{name}.xlsx")
        assert job == JOB
        assert [warning.code for warning in job.warnings] == [warning.code for warning in JOB.warnings]


def test_a_job_too_large_is_written_without_the_working_and_says_so(tmp_path):
    job = grid(13, 20, design={"hazard": "OH1"})
    book = job_book(job)
    assert all(book.value(name).startswith("NO ANSWER: a workbook solves up to 250 nodes") for name in LIVE_NAMES)
    assert not any(sheet.name.startswith("#") for sheet in book.sheets)
    book.save(tmp_path / "large.xlsx")
    assert load(tmp_path / "large.xlsx") == job


def test_of_several_areas_it_opens_on_one_that_fails_and_a_pass_speaks_for_one_alone():
    data = example_job().to_dict()
    sprinklers = ["A1", "A2", "A3", "B1", "B2", "B3"]
    data["areas"] = [{"name": "Office", "sprinklers": sprinklers}, {"name": "Store", "sprinklers": sprinklers}]
    assert job_book(load(data)).value("Live_verdict").startswith("PASS in this area only")
    data["areas"][1]["density"] = 0.3
    assert job_book(load(data)).value("Live_verdict").startswith("FAIL: the supply is")
