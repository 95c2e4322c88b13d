"""A cell's format, a merge, and a sheet's name, in LibreOffice."""

import pytest

from tests.workbook.job.live.jobs import cells_of
from tests.workbook.job.live.office_session import run
from tests.workbook.job.live.sweep import shows_no_number
from xlhydraulics.spreadsheet.address import local
from xlhydraulics.workbook.job.example import example_job
from xlhydraulics.workbook.job.live.book import job_workbook

pytestmark = pytest.mark.libreoffice

CELLS = cells_of(example_job())
# As a program stores 50%, 3/4 and 10:30; and the entry that was there.
NOT_AS_TYPED = {
    "Job row 408": (CELLS.value("design", "margin"), "0%", 0.5, None),
    "Supplies row 401": (CELLS.cell("supplies", 0, "flow"), "MM/DD/YY", 46085, 1200),
    "Pipes row 402": (CELLS.cell("pipes", 1, "length"), "HH:MM:SS", 0.4375, 16),
}


def _entered(address, number_format, value):
    return [("show_as", *address.split("!"), number_format), ("type", *address.split("!"), value)]


@pytest.fixture(scope="module")
def readings():
    steps = {}
    undo = []
    for place, (address, number_format, value, before) in NOT_AS_TYPED.items():
        steps[place] = undo + _entered(address, number_format, value)
        undo = _entered(address, "General", before)
    steps["copied"] = [*undo, ("copy_sheet", "Pipes", "Trial")]
    steps["copy read"] = [("read", "Trial", "A1"), ("read", "Pipes", "A1")]
    remarks = ("read", "Nodes", local(CELLS.column("nodes", "#remark")))
    steps["K merged"] = [("clear", "Nodes", "D402:D403"), ("merge", "Nodes", "D401:D403"), remarks]
    swap = [("rename_sheet", "Pipes", "Old"), ("rename_sheet", "Trial", "Pipes")]
    steps["swapped"] = [*swap, ("type", "Pipes", "D408", "1-1/2")]
    steps["swapped read"] = [("read", "Pipes", "A1")]
    (session,) = run([(job_workbook(example_job()), list(steps.values()))])
    return dict(zip(steps, session, strict=True))


@pytest.mark.parametrize("place", NOT_AS_TYPED)
def test_a_percentage_a_date_or_a_time_gives_no_answer(readings, place):
    assert shows_no_number(readings[place])
    assert place in readings[place]["Live_verdict"]
    assert "shows as a date, a time or a percentage" in readings[place]["Live_verdict"]


def test_a_copy_says_that_it_is_not_solved(readings):
    ((copy,),), ((original,),) = readings["copy read"]["cells"]
    assert copy.startswith("NO ANSWER: this sheet is a copy")
    assert original.startswith("PASS on")


def test_with_the_names_swapped_no_sheet_shows_a_pass(readings):
    assert readings["swapped read"]["cells"][0][0][0].startswith("NO ANSWER")
    assert "solved as Pipes is named Old" in readings["swapped read"]["Live_verdict"]


def test_the_rows_that_a_merged_k_covers_say_that_they_have_no_sprinkler(readings):
    remarks = [remark for (remark,) in readings["K merged"]["cells"][0]]
    assert [row for row, remark in enumerate(remarks[:6]) if remark == "No sprinkler"] == [1, 2]
