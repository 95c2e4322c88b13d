"""What the job's sheets show of the answer: the banner, the result columns, and the marks beside bad entries.

A result cell finds its row by ROW(), so it is right wherever it is sorted or pasted. Its heading starts with #, which
makes calc pass the column over.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from xlhydraulics.hydraulics.units import Quantity
from xlhydraulics.job.model import TABLES
from xlhydraulics.spreadsheet import Column, Content, Sheet, Style, quote, styles
from xlhydraulics.spreadsheet.address import letters, parse_address
from xlhydraulics.workbook.cell_formulas.equations import Equations
from xlhydraulics.workbook.cell_formulas.expressions import first_of, sentence
from xlhydraulics.workbook.job.forms import HEADING_ROW, HINTS, banner_span
from xlhydraulics.workbook.job.live.entries import SheetEntries
from xlhydraulics.workbook.job.live.questions import IN_A_ROW
from xlhydraulics.workbook.job.live.sheet_checks import unless_copied
from xlhydraulics.workbook.job.live.working import ColumnBlock, at

BAR = "\N{FULL BLOCK}"
BAR_STYLE = styles.TEXT.but(color=styles.BLUE)

_RESULT = styles.NUMBER.but(color=styles.NAVY)
_RUNS_TO_STYLE = styles.TEXT.but(color=styles.NAVY, indent=1)
_REMARK = styles.TEXT.but(size=8, color=styles.GRAY, indent=1)
_BANNER = styles.VERDICT.but(size=10, align="left", indent=1)
_FAULT = styles.STRONG.but(color=styles.RED)  # no fill, so that a long remark can be read where it runs on
_FAULTY_ROW = styles.TEXT.but(color=styles.RED, fill="FBE3E4")
_GOVERNS = "Governs"
_NO_SPRINKLER = "No sprinkler"  # no formula can see that a K is merged down over such a row, so each one says it
_LONGEST_BAR = 10


@dataclass(frozen=True, slots=True)
class _ResultColumn:
    """A result column. `formula` is for a row of the working. With no `quantity` it gives text."""

    name: str
    heading: str
    formula: str
    quantity: Quantity | None = None
    width: float = 10
    style: Style = _RESULT
    hint: str = ""


def _solved(formula: str) -> str:
    return f'IF({{is_solved}},{formula},"")'


def _remark(table: str, *more: str, width: float = 44) -> _ResultColumn:
    """The first that has any text: the row's fault, its format's, or one of `more`."""
    texts = (f"{{{table}_checked.fault}}", f"{{{table}_checked.format}}", *more)
    formula = first_of((f'{text}<>""', text) for text in texts)
    return _ResultColumn("remark", "Remark", formula, width=width, style=_REMARK, hint="What is wrong in this row.")


def _device_fault(device: str) -> str:
    return f'IFERROR(IF(N({device})=0,"",{at("valves.fault", device)}),"")'


def bar(to_save: str, longest: int) -> str:
    """A bar for a pipe's friction, which is all that a larger pipe would save."""
    return f'REPT("{BAR}",ROUND({longest}*{to_save}/{{most_to_save}},0))'


_OUTSIDE_HOSE = "IF(AND({row}={hose_node},{row}<>{supply_node}),{outside_hose},0)"
_DISCHARGE = f"{{node_answer.discharge}}+{{nodes_found.fixed_flow}}+{_OUTSIDE_HOSE}"
_RUNS_TO = f'IF(N({{link_answer.feeds}})=0,"",{at("nodes.id", "{link_answer.feeds}")})'
_AREA_FAULT = 'IF({row}={area_row},IF({sprinklers_fault}="",{hoses_fault},{sprinklers_fault}),"")'

_RESULTS: dict[str, Sequence[_ResultColumn]] = {
    "nodes": (
        _ResultColumn(
            "pressure", "Pressure", _solved("{node_answer.pressure}"), "pressure", 13, hint="Needed at this node."
        ),
        _ResultColumn("discharge", "Discharge", _solved(f'IF({_DISCHARGE}=0,"",{_DISCHARGE})'), "flow", width=14),
        _remark(
            "nodes",
            "{places.fault}",
            "{node_review.failure}",
            "{node_questions.question}",
            f'IF({{row}}={{governing}},"{_GOVERNS}","")',
            f'IF({{nodes.k}}="","{_NO_SPRINKLER}","")',
            width=34,
        ),
    ),
    "pipes": (
        _ResultColumn("flow", "Flow", _solved("ABS({link_answer.flow})"), "flow", 9.5),
        _ResultColumn(
            "runs_to", "Runs to", _solved(_RUNS_TO), width=11, style=_RUNS_TO_STYLE, hint="The node that it feeds."
        ),
        _ResultColumn("velocity", "Velocity", "{pipe_review.velocity}", "velocity", 12.5),
        _ResultColumn(
            "loss",
            "Loss",
            _solved("IF({link_answer.feeds}=0,0,ABS({link_answer.loss}))"),
            "pressure",
            9.5,
            hint="To friction, fittings and any device.",
        ),
        _ResultColumn(
            "bar",
            "Friction on the path",
            f'IF({{path_ranks.to_save}}="","",{bar("{path_ranks.to_save}", _LONGEST_BAR)})',
            width=15,
            style=BAR_STYLE,
            hint="The pipes that lead to the governing sprinkler. Enlarge the one with the longest bar.",
        ),
        _remark(
            "pipes", _device_fault("{parts.device}"), "{pipe_review.failure}", "{pipe_questions.question}", width=30
        ),
    ),
    "supplies": (_remark("supplies"),),
    "pumps": (
        _ResultColumn("flow", "Flow", "{pump_flow}", "flow"),
        _ResultColumn("gain", "Gain", "{pump_gain}", "pressure"),
        _ResultColumn("suction", "Suction", "{pump_suction}", "pressure", 12, hint="With the supply on its curve."),
        _remark("pumps", _device_fault(at("parts.device", "{pump_link}")), width=36),
    ),
    "areas": (_remark("areas", _AREA_FAULT, width=80),),
    **{table: (_remark(table),) for table in ("pipe_types", "fittings", "devices", "drops")},
}


def result_columns(equations: Equations) -> dict[str, list[Column]]:
    """The result columns, by table."""

    def column(result: _ResultColumn) -> Column:
        unit = equations.unit(result.quantity) if result.quantity else ""
        shape = equations.format(result.quantity) if result.quantity else None
        return Column(f"#{result.name}", f"# {result.heading}", unit, shape, result.width, style=result.style)

    return {table: [column(result) for result in results] for table, results in _RESULTS.items()}


def add_shown(entries: SheetEntries) -> None:
    """The blocks ``TABLE_shown``, which the result cells copy, and the check that none of those is typed over."""
    entries.working.figure("most_to_save", "MAX({path_ranks.to_save@all})")
    for table, results in _RESULTS.items():
        title = f"Shown on {entries.cells.tables[table].sheet.name}"
        shown = entries.of_used_rows(table, f"{table}_shown", title)
        for result in results:
            shown.add_whole(result.name, result.formula)
        _refuse_typed_over(entries, table, shown)


def _refuse_typed_over(entries: SheetEntries, table: str, shown: ColumnBlock) -> None:
    """A block of entries pasted too wide lands in the result columns, where neither this workbook nor calc reads it."""
    count = f"{{{shown.count}}}"
    is_used = f"INDEX({{{table}.used@all}},1):INDEX({{{table}.used@all}},{count})"

    def first_where(holds: str) -> str:
        """That row, or else a number past the last."""
        return f"SUMPRODUCT(MIN({{{shown.name}.row@used}}+{count}*(1-{holds})))"

    firsts = []
    for name in shown.columns:
        on_sheet = entries.entered(table, f"#{name}", count)
        differs = f'{is_used}*({on_sheet}<>"")*({on_sheet}<>{{{shown.name}.{name}@used}})'
        first = f"IFERROR({first_where(differs)},{first_where(f'ISERROR({on_sheet})')})"
        is_deleted = f"ISERROR(ROWS({entries.column(table, f'#{name}')}))"
        firsts.append(f"IF({is_deleted},{count}+1,{first})")
    entries.working.figure(f"{table}_typed_over", f"IF({count}=0,1,MIN({','.join(firsts)}))")
    row = f"{{{table}_typed_over}}"
    message = ". A result column (#) is typed over. Move the entry, and copy the cell above it back in"
    entries.working.refuse((f"{row}<={count}", f"{entries.place(table, row)}&{quote(message)}"))


def add_banner(entries: SheetEntries) -> None:
    """The figure ``banner``: the verdict, over a line with the demand, the supply and the governing outlet."""
    shown = entries.equations.shown
    demand = sentence(
        "Demand <flow> at <pressure>", flow=shown("{flow}", "flow"), pressure=shown("{pressure}", "pressure")
    )
    hose = sentence(" + <hose> hose", hose=shown("{outside_hose}", "flow"))
    supply = sentence(
        "  |  Available <available>  |  Margin <margin>",
        available=shown("{available}", "pressure"),
        margin=shown("{margin}", "pressure"),
    )
    placard = sentence(
        "  |  Placard <flow> at <pressure>",
        flow=shown("{supply_placard_flow}", "flow"),
        pressure=shown("{supply_placard_pressure}", "pressure"),
    )
    pieces = (
        f'IF({{area_count}}>0,{sentence("<name>:  ", name="LEFT({area_name},40)")},"")',
        demand,
        f'IF({{outside_hose}}>0,{hose},"")',
        f'IF({{supply_is_known}},{supply},"")',
        f'IF({{supply_is_placard}},{placard},"")',
        sentence("  |  Governing node <id>", id=at("nodes.id", "{governing}")),
    )
    entries.working.figure("banner", f'{{live_verdict}}&IF({{has_answer}},CHAR(10)&{"&".join(pieces)},"")')


def write_banner(sheet: Sheet, content: Content) -> None:
    """The first row of a sheet. It is one cell, so that calc takes it for no heading and no entry."""
    cell = sheet.put(1, 1, content, _BANNER, span=banner_span(sheet))
    sheet.height(1, 45)  # three lines, since a long verdict takes two
    is_whole_pass = 'LEFT($A$1,7)="PASS on"'
    sheet.highlight(cell, is_whole_pass, styles.PASS)
    sheet.highlight(cell, 'LEFT($A$1,4)="FAIL"', styles.FAIL)
    sheet.highlight(cell, f'NOT(OR({is_whole_pass},LEFT($A$1,4)="FAIL"))', styles.CAUTION)
    if not sheet.frozen[0]:
        sheet.freeze(1)


def write_results(entries: SheetEntries) -> None:
    """Fill the banners and the result columns, once the working is written."""
    working = entries.working
    job_sheet = entries.cells.sheets[0]
    write_banner(job_sheet, working.awake(unless_copied(job_sheet, "{banner}")))
    _mark_settings(entries)
    for table in TABLES:
        sheet = entries.cells.tables[table].sheet
        write_banner(sheet, working.awake(unless_copied(sheet, _with_printing_note(entries, table))))
    for table, results in _RESULTS.items():
        for result in results:
            _write_column(entries, table, result)


def _with_printing_note(entries: SheetEntries, table: str) -> str:
    """The print area was set to the job as written, and says so once the job has outgrown it."""
    declared = entries.cells.tables[table]
    bottom = parse_address(declared.sheet.print_area or "A1").bottom
    if bottom >= declared.last_row:
        return "{banner}"
    beyond = f"SUMPRODUCT(({{{table}.row@all}}>{bottom - HEADING_ROW})*{{{table}.used@all}})>0"
    return f'{{banner}}&IF({beyond},"  |  The last rows are outside the print area","")'


def _write_column(entries: SheetEntries, table: str, result: _ResultColumn) -> None:
    declared = entries.cells.tables[table]
    sheet = declared.sheet
    name = f"#{result.name}"
    column = declared.column(name)
    source = entries.working.address(f"{table}_shown.{result.name}@all")
    formula = f'IFERROR(INDEX({source},ROW()-ROW($A${HEADING_ROW})),"")'
    style = sheet.rows[declared.first_row][column].style
    rows = range(declared.first_row, declared.last_row + 1)
    sheet.fill(column, rows, formula, style, in_use=len(getattr(entries.job, table)))
    sheet.read_only(declared.range(name), f"A result: do not type here. {result.hint}".strip(), result.heading)
    if result.name == "remark":
        first = f"${letters(column)}{declared.first_row}"
        is_question = f"LEFT({first},{len(IN_A_ROW)})={quote(IN_A_ROW)}"
        sheet.highlight(declared.range(name), f'{first}="{_GOVERNS}"', styles.STRONG.but(color=styles.BLUE))
        sheet.highlight(declared.range(name), is_question, styles.CAUTION)
        is_fault = f'AND({first}<>"",{first}<>"{_GOVERNS}",{first}<>"{_NO_SPRINKLER}",NOT({is_question}))'
        sheet.highlight(declared.range(name), is_fault, _FAULT)
        row = sheet.range(declared.first_row, declared.left, declared.last_row, column - 1)
        sheet.highlight(row, is_fault, _FAULTY_ROW)


def _mark_settings(entries: SheetEntries) -> None:
    """On the Job sheet, what is wrong with an entry takes the place of its hint."""
    sheet = entries.cells.sheets[0]
    fault = f'IFERROR({at("job.shown", "ROW()-{job_top}")},"")'
    for address in entries.cells.labels:
        row = parse_address(address).top
        hint = sheet.rows[row][HINTS]
        shown = f'IF({fault}="",{quote(str(hint.value))},"Fix this. "&{fault})'
        sheet.put(row, HINTS, entries.working.formula(shown), hint.style)
    hints = sheet.range(HEADING_ROW, HINTS, sheet.last_row, HINTS)
    sheet.highlight(hints, f'LEFT({sheet.ref(HEADING_ROW, HINTS)},9)="Fix this."', styles.FAIL)
