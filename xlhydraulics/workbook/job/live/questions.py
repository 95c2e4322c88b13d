"""The questions that turn a PASS amber. Each is one of calc's, and the same waiver answers it."""

from collections.abc import Sequence

from xlhydraulics.spreadsheet import quote
from xlhydraulics.standards import limits
from xlhydraulics.workbook.cell_formulas.expressions import first_of, position, substituted
from xlhydraulics.workbook.job.live.entries import SheetEntries, first_fault, is_repeat
from xlhydraulics.workbook.job.live.rules import Question, criteria_questions
from xlhydraulics.workbook.job.live.supply_questions import supply_questions
from xlhydraulics.workbook.job.live.working import ColumnBlock, at

IN_A_ROW = "Check: "
"""What a question starts with, among a table's remarks."""

_NO_WORDS = " -–—_.,…?!*/+=#"


def add_waivers(entries: SheetEntries) -> None:
    """Read the Waivers sheet."""
    entries.read_table("waivers")
    entries.check_rows("waivers")
    code = f"TRIM({substituted('{waivers.code}', {'[': '', ']': ''})})"
    # A dash or a question mark only fills the cell.
    has_reason = f"LEN({substituted('{waivers.reason}', dict.fromkeys(_NO_WORDS, ''))})>0"
    applies = f'AND({has_reason},OR({{waivers.area}}="",EXACT(LOWER({{waivers.area}}),LOWER({{area_name}}))))'
    entries.found("waivers", "The codes that are waived in this area").add("code", f'IF({applies},{code},"")')


def add_questions(entries: SheetEntries) -> None:
    """The column ``question`` of ``node_questions`` and ``pipe_questions``, and the figure ``question``: the first."""
    of_the_job = [*criteria_questions(entries), *supply_questions(entries)]
    checks = [(f"AND({asked.condition},{_is_open(entries, asked)})", _with_code(asked)) for asked in of_the_job]
    checks.append(entries.first_in("nodes", _ask_of_nodes(entries), "question"))
    checks.append(entries.first_in("pipes", _ask_of_pipes(entries), "question"))
    entries.working.figure("question", f'IF({{is_solved}},IFERROR({first_of(checks)},"a check cannot be made"),"")')


def _is_open(entries: SheetEntries, question: Question) -> str:
    name = f"is_open_{question.code.replace('-', '_')}"
    if name not in entries.working.figures:
        entries.working.figure(name, f"{position(quote(question.code), '{waivers_found.code@all}')}=0")
    return f"{{{name}}}"


def _with_code(question: Question) -> str:
    return f"{question.message}&{quote(f' [{question.code}]')}"


def _add_column(entries: SheetEntries, block: ColumnBlock, questions: Sequence[Question]) -> None:
    """The conditions must suit `ColumnBlock.add_whole`."""
    checks = [
        (f"AND({asked.condition},{_is_open(entries, asked)})", f"{quote(IN_A_ROW)}&{_with_code(asked)}")
        for asked in questions
    ]
    block.add_whole("question", first_fault(checks))


def _ask_of_nodes(entries: SheetEntries) -> ColumnBlock:
    figure = entries.equations.figure
    block = entries.of_named_rows("nodes", "node_questions", "Questions, by node", once="{is_solved}")
    before_it = at("tree_0.k", at("tree.parent", "{places.tree_row}"))
    is_bare_tip = "AND(N({nodes.k})+N({nodes.hose})+N({nodes.other_flow})=0,{places.tree_row}>1)"
    has_one_link = "COUNTIF({ends.node@all},{row})=1"
    block.add("ends_a_line", f"IF({is_bare_tip},IF({before_it}>0,{has_one_link},FALSE),FALSE)")
    k = "{nodes.k}"
    is_real = ",".join(f"AND({k}>={figure(low, 'k')},{k}<={figure(high, 'k')})" for low, high in limits.K_FACTOR_RANGES)
    # In a block of its own, so that an edit to a pipe does not have it worked out again.
    k_factors = entries.of_named_rows("nodes", "k_factors", "")
    k_factors.add_test("is_unusual", f"IF(N({k})>0,NOT(OR({is_real})),FALSE)")
    questions = [
        Question("unusual-figure", "{k_factors.is_unusual}=1", quote("no sprinkler has this K")),
        Question("blank-k", "{ends_a_line}=TRUE", quote("a line ends here with no K")),
    ]
    _add_column(entries, block, questions)
    return block


def _ask_of_pipes(entries: SheetEntries) -> ColumnBlock:
    figure = entries.equations.figure
    block = entries.of_named_rows("pipes", "pipe_questions", "Questions, by pipe", once="{is_solved}")
    length = "N({pipes.length})"
    ends = 'IF({links.start}<{links.end},{links.start}&"|"&{links.end},{links.end}&"|"&{links.start})'
    # In a block of its own, so that an edit to a size or a K does not have it worked out again.
    spans = entries.of_named_rows("pipes", "spans", "")
    spans.add_whole("key", f'"k"&{ends}&"|"&{length}', "Its ends and its length")
    spans.add("is_repeat", is_repeat("spans.key"))
    start, end = (at("nodes_found.line_elevation", f"{{links.{end}}}") for end in ("start", "end"))
    spans.add_whole("rise", f"ABS({start}-{end})")
    # A valve or a flexible drop is often entered with no length, since an equivalent length or a loss stands for it.
    has_stand_in = "N({pipes_found.fittings_found})+N({pipes_found.device_length})+N({parts.device})>0"
    longest_device = f"MAX({figure(limits.LONGEST_DEVICE_FT, 'length')},N({{pipes.extra_length}}))"
    span = (
        f"IF(AND({length}=0,{has_stand_in}),{longest_device},{length}+{figure(limits.DRAWING_TOLERANCE_FT, 'length')})"
    )
    questions = [
        Question("dry-c-factor", "{pipe_review.has_wet_c}=TRUE", quote("a wet system's C in dry pipe")),
        Question("shorter-than-rise", f"{{spans.rise}}>{span}", quote("shorter than its rise")),
        Question("duplicate-row", "{spans.is_repeat}=TRUE", quote("the same pipe is in an earlier row")),
    ]
    _add_column(entries, block, questions)
    return block
