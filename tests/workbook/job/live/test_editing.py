"""One workbook in LibreOffice, put through what a designer does to it. Each case starts from the same job."""

from dataclasses import replace

import pytest

from tests.support.recalc import strip_values
from tests.workbook.job.live.jobs import cells_of
from tests.workbook.job.live.office_session import run
from tests.workbook.job.live.sweep import differences, reads_of, shows_no_number
from xlhydraulics import load
from xlhydraulics.job.keys import keys_of
from xlhydraulics.job.model import SECTIONS, TABLES
from xlhydraulics.spreadsheet import Book
from xlhydraulics.spreadsheet.address import letters, local
from xlhydraulics.workbook.job.example import example_job
from xlhydraulics.workbook.job.live.book import job_workbook
from xlhydraulics.workbook.job.live.coverage import status_of
from xlhydraulics.workbook.job.sheets import add_job_sheets

pytestmark = pytest.mark.libreoffice


def _data():
    """The example with a loop. Its pipes' rows 6 to 10 are the mains, the riser, the underground and the loop."""
    data = example_job().to_dict()
    data["pipes"].append({"from": "A1", "to": "B1", "size": "1", "length": 12})
    data["areas"] = [{"name": "All", "sprinklers": ["A1", "A2", "A3", "B1", "B2", "B3"]}]
    return data


JOB = load(_data())
CELLS = cells_of(JOB)
PUMP = {("pumps", 0, "from"): "CITY", ("pumps", 0, "to"): "BOR"} | {
    ("pipes", 9, key): None for key in ("from", "to", "size", "type", "length", "fittings")
}

# Entries by (table, row, key) or (section, key), and what the banner must then say.
BROKEN = {
    "unknown node": ({("pipes", 2, "to"): "A9"}, "Pipes row 403. To: there is no node A9"),
    "id in other capitals": ({("pipes", 2, "to"): "a3"}, "there is no node a3"),
    "id as a wildcard": ({("pipes", 2, "to"): "A?"}, "there is no node A?"),
    "pipe to itself": ({("pipes", 2, "to"): "M1"}, "same node"),
    "id twice": ({("nodes", 11, "id"): "A1", ("nodes", 11, "elevation"): 3}, "Nodes row 412. Id: another node"),
    "node with no pipe": ({("nodes", 14, "id"): "X", ("nodes", 14, "elevation"): 3}, "Nodes row 415. Not connected"),
    "node with no id": ({("nodes", 12, "k"): 5.6}, "Nodes row 413. Id: enter it"),
    "pipe with no From": ({("pipes", 2, "from"): None}, "Pipes row 403. From: enter it"),
    "a last pipe with no From": ({("pipes", 14, "to"): "A1"}, "Pipes row 415. From: enter it"),
    "pump with no From": ({("pumps", 0, "curve"): "500@70"}, "Pumps row 401. From: enter it"),
    "no elevation": ({("nodes", 1, "elevation"): None}, "Elevation: enter it"),
    "no length": ({("pipes", 0, "length"): None}, "Length: enter it"),
    "no size": ({("pipes", 0, "size"): None}, "Size: enter it"),
    "unknown size": ({("pipes", 0, "size"): "7"}, "Size: choose"),
    "size made a date": ({("pipes", 0, "size"): 38000}, "Size: choose"),
    "length made a date": ({("pipes", 0, "length"): 46301}, "made a date"),
    "negative length": ({("pipes", 0, "length"): -10}, "cannot be negative"),
    "inch mark for feet": ({("pipes", 0, "length"): '2"-4"'}, "Length: not read"),
    "unknown type": ({("pipes", 0, "type"): "sch7x"}, "Type: choose"),
    "unknown fitting": ({("pipes", 0, "fittings"): "2Q"}, "Fittings: 2Q is not known"),
    "C of 12": ({("pipes", 0, "c"): 12}, "C: must be from 40 to 160"),
    "ID in millimeters": ({("pipes", 0, "diameter"): 26.6}, "Diameter: far from the Size"),
    "K of zero": ({("nodes", 0, "k"): 0}, "K: must be above zero"),
    "K in words": ({("nodes", 0, "k"): "five"}, "K: not read"),
    "unclear flag": ({("pipes", 0, "check"): "maybe"}, "Check: enter Yes or No"),
    "backward check valve": (
        {("pipes", 8, "from"): "TOR", ("pipes", 8, "to"): "BOR", ("pipes", 8, "check"): "Yes"},
        "Pipes row 409. It passes water only from From to To",
    ),
    "curve out of order": ({("pipes", 8, "loss_curve"): "500, 9; 0, 5"}, "Pipes row 409. Curve"),
    "curve with half a point": ({("pipes", 8, "loss_curve"): "0, 5; 500"}, "Curve"),
    "falling curve in a loop": ({("pipes", 10, "loss_curve"): "0, 5; 50, 2"}, "In a loop"),
    "pump with no churn": (PUMP | {("pumps", 0, "curve"): "100, 90; 500, 70"}, "Pumps row 401. Curve: start it"),
    "backward pump": (
        PUMP | {("pumps", 0, "from"): "BOR", ("pumps", 0, "to"): "CITY", ("pumps", 0, "curve"): "500@70"},
        "Pumps row 401. It passes water only",
    ),
    "two pumps": (
        PUMP | {("pumps", 0, "curve"): "500@70", ("pumps", 1, "from"): "CITY"} | {("pumps", 1, "to"): "BOR"},
        "Pumps row 402",
    ),
    "two supplies": ({("supplies", 1, "node"): "BOR", ("supplies", 1, "static"): 60}, "A second supply"),
    "supply at no node": ({("supplies", 0, "node"): "STREET"}, "there is no node STREET"),
    "half a flow test": ({("supplies", 0, "flow"): None}, "Enter Static, Residual and Flow"),
    "residual above static": ({("supplies", 0, "residual"): 80}, "Residual: cannot be above"),
    "10% stored as 0.1": ({("supplies", 0, "derate_percent"): 0.1}, "For ten percent, type 10"),
    "two pitot readings": ({("supplies", 0, "pitot"): "22; 18"}, "for several outlets"),
    "unknown sprinkler": ({("areas", 0, "sprinklers"): "A1, A7"}, "Areas row 401. Sprinklers: there is no node A7"),
    "range past the ids": ({("areas", 0, "sprinklers"): "A1..A4"}, "there is no node A4"),
    "backward range": ({("areas", 0, "sprinklers"): "A3-A1"}, "there is no node A3-A1"),
    "sprinkler twice": ({("areas", 0, "sprinklers"): "A1..A3, A2"}, "node A2 is listed twice"),
    "junction listed": ({("areas", 0, "sprinklers"): "A1, M1"}, "node M1 has no K"),
    "none listed": ({("areas", 0, "sprinklers"): None}, "no sprinkler flows"),
    "level to search": ({("areas", 0, "sprinklers"): None, ("areas", 0, "level"): "2"}, "Only calc searches"),
    "no coverage": ({("design", "coverage"): None}, "Coverage: enter it"),
    "no density": ({("design", "hazard"): None}, "No minimum"),
    "density in words": ({("design", "density"): "light"}, "Density: not read"),
    "unknown hazard": ({("design", "hazard"): "OH3"}, "Hazard: choose"),
    "unknown system": ({("design", "system"): "damp"}, "Job row 403. System: choose"),
    "supply mode": ({("design", "mode"): "supply"}, "This Mode is not solved"),
    "supply mode in the area": ({("areas", 0, "mode"): "Supply"}, "This Mode is not solved"),
    "standpipes": ({("design", "standard"): "14"}, "This Standard is not solved"),
    "other units": ({("units",): "SI"}, "laid out for US units"),
    "library": ({("library",): "ours.xlsx"}, "Library is not solved"),
    "wet beyond the dry valve": ({("pipes", 8, "wet_side_ends"): "Yes"}, "but the System is wet"),
    "an elbow in the job's own PEX": (
        {("pipe_types", 0, key): entry for key, entry in {"name": "Blue", "size": "1", "diameter": 0.86}.items()}
        | {("pipe_types", 0, "material"): "pex", ("pipes", 0, "type"): "Blue", ("pipes", 0, "fittings"): "E"},
        "no figure for E",
    ),
    "a bad entry that has no effect": ({("nodes", 0, "x"): "east"}, "X: not read"),
    "a coverage with no K": ({("nodes", 6, "coverage"): 100}, "K: enter it, or clear"),
    "half a placard": ({("supplies", 0, "placard_flow"): 200}, "Enter both"),
    "a placard beside a test": (
        {("supplies", 0, "placard_flow"): 200, ("supplies", 0, "placard_pressure"): 60},
        "not both",
    ),
    "unknown drop": ({("nodes", 0, "drop"): "Flex"}, "there is no Flex on the Drops sheet"),
    "unknown device": ({("pipes", 8, "device"): "RPZ"}, "there is no RPZ"),
    "unknown hose node": ({("design", "outside_hose_node"): "H1"}, "Outside hose node"),
}
for _part, _kind in (SECTIONS | TABLES).items():
    for _key in keys_of(_kind).values():
        if status_of(_part, _key.name) == "not covered":
            _place = (_part, _key.name) if _part in SECTIONS else (_part, 0, _key.name)
            _entries = {_place: "Yes" if _key.about.kind == "flag" else 3}
            if _part == "drops":  # the one such table that has no row yet
                _entries[_part, 0, "name"] = "Flex"
            BROKEN[f"{_part}.{_key.name}"] = (_entries, "is not solved")

# Entries that give an answer, which must be calc's for the same entries.
SOUND = {
    "ranges": {("areas", 0, "sprinklers"): "A1..A3; B1-B2 B3"},
    "other spellings": {
        ("pipes", 0, "size"): "DN32",
        ("pipes", 0, "type"): "Schedule 10",
        ("pipes", 0, "length"): "10'-6\"",
        ("pipes", 0, "fittings"): "2 elbows, Tee",
        ("design", "coverage"): "12x10",
        ("design", "hazard"): "Ordinary Hazard Group 1",
        ("design", "outside_hose"): None,
    },
    "forms run together": {
        ("areas", 0, "sprinklers"): "A1 to A3, B1 - B3",
        ("pipes", 0, "from"): "A2\N{NO-BREAK SPACE}",
        ("pipes", 7, "fittings"): "2E1T",
        ("design", "coverage"): "16'x16'",
        ("design", "ceiling_slope"): "2:12",
    },
    "seven codes": {("pipes", 8, "fittings"): "E EE LE T GV BV CV"},
    "pipe of no length": {("pipes", 10, "length"): 0},
    "pump by its rating": PUMP | {("pumps", 0, "curve"): "250 @ 50"},
    "supply short": {("supplies", 0, "static"): 24, ("supplies", 0, "residual"): 20},
    "margin short": {("design", "margin_percent"): "70%"},
    "tank too small": {("supplies", 0, "volume"): 3000},
    "pump overloaded": PUMP | {("pumps", 0, "curve"): "0, 60; 300, 40", ("pumps", 0, "rated_flow"): 50},
    "pump past its curve": PUMP | {("pumps", 0, "curve"): "0, 60; 100, 55"},
    "device past its curve": {("pipes", 8, "loss_curve"): "0, 5; 100, 6"},
    "under 7 psi": {("design", "min_pressure"): 4, ("design", "density"): 0.04},
    "hose with no pressure": {("nodes", 8, "elevation"): 110, ("nodes", 8, "hose"): 50},
    "pipe above its rating": {("pipes", 9, "max_pressure"): 60},
}


def _address(cells, place):
    return cells.cell(*place) if len(place) == 3 else cells.value(*place)


def _type(place, value):
    address = _address(CELLS, place)
    return ("type", address.rpartition("!")[0].strip("'"), local(address), value)


def _undo(entries):
    book = Book()
    cells = add_job_sheets(book, JOB)

    def original(place):
        is_spare = len(place) == 3 and place[1] >= len(getattr(JOB, place[0]))
        return None if is_spare else book.value(_address(cells, place))

    return [_type(place, original(place)) for place in entries]


def _job_with(entries):
    data = _data() | {"pumps": [{}]}
    for place, value in entries.items():
        record = data[place[0]] if len(place) == 2 else data[place[0]][place[1]]
        record[place[-1]] = value
    for table in ("pipes", "pumps"):
        data[table] = [row for row in data[table] if any(value is not None for value in row.values())]
    return load(data)


def _column(table, key):
    return letters(CELLS.tables[table].column(key))


_LAST = letters(CELLS.tables["pipes"].right)
_FLOW = _column("pipes", "#flow")
_LOOP = {"B": "A1", "C": "B1", "D": "1", "F": 12}

# In order, each on the workbook as the one before left it. None changes the job.
REARRANGED = {
    "a row inserted at the top": [("insert_rows", "Pipes", 401, 1), ("insert_rows", "Nodes", 401, 2)],
    "a note among that row's results": [("type", "Nodes", f"{_column('nodes', '#remark')}401", "Line A")],
    "the note cleared": [("type", "Nodes", f"{_column('nodes', '#remark')}401", None)],
    "entries cut to that row": [("cut_and_paste", "Pipes", "B405:G405", "B401")],
    "the emptied row deleted": [("delete_rows", "Pipes", 405, 1)],
    "a pipe deleted and typed lower down": [
        ("delete_rows", "Pipes", 411, 1),
        *(("type", "Pipes", f"{column}436", value) for column, value in _LOOP.items()),
    ],
    "whole rows cut": [("cut_and_paste", "Pipes", f"B402:{_LAST}403", "B456")],
    "sorted": [("sort", "Pipes", f"B401:{_LAST}496", 3), ("sort", "Nodes", "B401:V426", 1)],
    "a row inserted on Job": [("insert_rows", "Job", 406, 1)],
    "an entry on Job cut away, and typed again": [
        ("cut_and_paste", "Job", "C402", "C406"),
        ("type", "Job", "C406", None),
        ("type", "Job", "C402", "LH"),
    ],
    "a column inserted": [("insert_column", "Nodes", 4)],
    "the blank rows deleted to the end": [
        ("delete_rows", "Nodes", 430, 1_048_147),
        ("delete_rows", "Job", 500, 99_999),
    ],
    "a row above the heading deleted": [("delete_rows", "Supplies", 3, 1), ("delete_rows", "Job", 3, 1)],
    "an empty sheet deleted": [("delete_sheet", "Drops"), ("delete_sheet", "Pumps")],
}
# Each with the actions that put it right again. Job's rows are now one higher, down to the inserted one.
DAMAGED = {
    "typed over a result": (
        [("type", "Pipes", f"{_FLOW}401", 2.157)],
        [("type", "Pipes", f"{_FLOW}401", None)],
        "Pipes row 401. A result column (#) is typed over",
    ),
    "an error in one result, and an entry in another": (
        [("formula", "Pipes", f"{_FLOW}401", "=NA()"), ("type", "Pipes", f"{_FLOW}405", 5)],
        [("type", "Pipes", f"{_FLOW}401", 0), ("clear", "Pipes", f"{_FLOW}401:{_FLOW}405")],
        "Pipes row 401. A result column (#) is typed over",
    ),
    "one result column deleted, and another typed over": (
        [("delete_column", "Pipes", CELLS.tables["pipes"].column("#velocity")), ("type", "Pipes", f"{_FLOW}406", 5)],
        [("type", "Pipes", f"{_FLOW}406", None)],
        "Pipes row 406. A result column (#) is typed over",
    ),
    "below the room": ([("type", "Pipes", "B9000", "A1")], [("type", "Pipes", "B9000", None)], "past the 300 rows"),
    "above the heading": ([("type", "Pipes", "B3", "A1")], [("type", "Pipes", "B3", None)], "above its heading"),
    "a heading's unit changed": (
        [("type", "Pipes", "F400", "Length (m)")],
        [("type", "Pipes", "F400", "Length\n(ft)")],
        "a heading or a column of Pipes",
    ),
    "a label added": (
        [("type", "Job", "B405", "Hose"), ("type", "Job", "C405", 500)],
        [("type", "Job", "C405", None)],
        "Job row 405. This label",
    ),
    "a number typed over a hint": ([("type", "Job", "E404", 0.3)], [("type", "Job", "E404", None)], "over the hint"),
    "an area that is gone": (
        [("type", "# Answer", "C3", "Attic")],
        [("type", "# Answer", "C3", "All")],
        "not on Areas",
    ),
    "a column deleted": ([("delete_column", "Pipes", 7)], [], "a heading or a column of Pipes"),
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return tmp_path_factory.mktemp("live") / "saved.xlsx"


@pytest.fixture(scope="module")
def readings(saved):
    steps = {}
    undo = []
    for name, entries in ({name: case[0] for name, case in BROKEN.items()} | SOUND).items():
        remarks = [("read", "Pipes", local(CELLS.column("pipes", "#remark")))]
        reads = reads_of(JOB) + remarks if name in BROKEN else []
        steps[name] = [*undo, *(_type(place, value) for place, value in entries.items()), *reads]
        undo = _undo(entries)
    steps["put back"] = undo + reads_of(JOB)
    steps |= REARRANGED
    steps["saved"] = [("save", str(saved)), ("read", "Pipes", f"B401:{_FLOW}496")]
    undo = []
    for name, (actions, fix, _) in DAMAGED.items():
        steps[name] = undo + actions
        undo = fix
    (session,) = run([(strip_values(job_workbook(JOB)), list(steps.values()))])
    return dict(zip(steps, session, strict=True))


@pytest.mark.parametrize("name", BROKEN)
def test_a_job_that_is_broken_or_not_covered_shows_no_number_and_says_why(readings, name):
    assert BROKEN[name][1] in readings[name]["Live_verdict"]
    assert shows_no_number(readings[name])


def test_a_bad_entry_is_marked_in_its_own_row(readings):
    remarks = [remark for (remark,) in readings["unknown node"]["cells"][-1]]
    assert {row: remark for row, remark in enumerate(remarks) if remark} == {2: "To: there is no node A9"}


@pytest.mark.parametrize("name", SOUND)
def test_an_edit_gives_the_figures_and_the_verdict_of_calc(readings, name):
    assert differences(_job_with(SOUND[name]), readings[name])[0] == []


def test_each_edit_that_is_named_for_a_failure_fails(readings):
    names = list(SOUND)
    assert all(readings[name]["Live_verdict"].startswith("FAIL") for name in names[names.index("supply short") :])


@pytest.mark.parametrize("name", ["put back", *REARRANGED])
def test_rearranging_the_sheets_keeps_the_answer(readings, name):
    assert differences(JOB, readings[name])[0] == []


def test_calc_reads_the_rearranged_workbook_as_libreoffice_saved_it(readings, saved):
    job = load(saved)
    assert (set(job.nodes), set(job.pipes), job.warnings) == (set(JOB.nodes), set(JOB.pipes), ())
    assert replace(job, nodes=JOB.nodes, pipes=JOB.pipes) == JOB


def test_a_sorted_result_is_beside_its_own_pipe(readings):
    before = {
        (pipe.start, pipe.end): flow for pipe, (flow,) in zip(JOB.pipes, readings["put back"]["cells"][1], strict=False)
    }
    after = {row[0] + row[1]: row[-1] for row in readings["saved"]["cells"][0] if row[-1] != ""}
    assert len(after) >= len(before) - 1  # the inserted row has no result cells
    assert after == pytest.approx({key: flow for ends, flow in before.items() if (key := "".join(ends)) in after})


@pytest.mark.parametrize("name", DAMAGED)
def test_a_damaged_sheet_shows_no_number_and_says_why(readings, name):
    assert DAMAGED[name][2] in readings[name]["Live_verdict"]
    assert shows_no_number(readings[name])
