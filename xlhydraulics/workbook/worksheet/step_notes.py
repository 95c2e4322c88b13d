"""What the Notes column says of a step: its problem, or else its cautions and the working that no column shows."""

from xlhydraulics.hydraulics.units import Quantity, scale
from xlhydraulics.spreadsheet import Column, quote
from xlhydraulics.standards.limits import K_FACTOR_RANGES, USUAL_RATING_PSI
from xlhydraulics.workbook.cell_formulas.equations import Equations
from xlhydraulics.workbook.cell_formulas.expressions import Check, first_of, sentence, working
from xlhydraulics.workbook.cell_formulas.tables import Tables
from xlhydraulics.workbook.cell_formulas.typed_names import is_yes
from xlhydraulics.workbook.worksheet.entries import YES_NO
from xlhydraulics.workbook.worksheet.heading import TopEntries
from xlhydraulics.workbook.worksheet.step_checks import oddities

_NOTICEABLE = "1E-6"


def notes_formula(heading: TopEntries) -> str:
    """The formula of the Notes column."""
    waiting = f'IF({heading.design_problem}="","Waits for a step above","Waits for the entries at the top")'
    cases = [("{used}=0", '""'), ('{problem}<>""', "{problem}"), ("NOT({ready})", waiting)]
    return first_of(cases, "MID({caution}&{explanation}&{optional},3,2000)")


def note_columns(equations: Equations, tables: Tables, heading: TopEntries) -> list[Column]:
    """The three parts of a note. Each remark in them starts with a semicolon and a space."""
    parts = {
        "caution": _cautions(equations, heading),
        "explanation": _explanations(equations, heading),
        "optional": _optional(equations),
    }
    # As in calc: a pipe at a sprinkler is surely dry, and so is any other once the wet side has been marked.
    surely_dry = f'OR({{k_in}}<>"",COUNTIF({{on_wet_side@all}},{quote(YES_NO[1])})>0)'
    wet_c = f"IF({{type_row}}=0,0,N(INDEX({tables.c_factors},{{type_row}},1)))"
    has_wet_c = f"AND({heading.is_nfpa},{{c_listed}}<{wet_c},{surely_dry})"
    return [
        working("unknown_k", f'IF(AND({{k_in}}<>"",{{ready}}),NOT(OR({_k_ranges(equations)})),FALSE)'),
        working("high_c", "AND({ready},{piped},{c_listed}>0,{c_found}>{c_listed})"),
        working("wet_c", f"IF({{high_c}},IF({has_wet_c},1,0),0)"),
        working("fails", "{starved}+{wet_c}"),
        *(working(name, f'IF({{ready}},{_joined(remarks)},"")') for name, remarks in parts.items()),
        working("cautioned", 'IF({caution}="",0,1)'),
    ]


def _k_ranges(equations: Equations) -> str:
    """A condition for each range of K that sprinklers have. A drag-fill, which makes 6.6 of 5.6, leaves them."""
    factor = scale("k", equations.units)
    return ",".join(f"AND({{k_in}}>={low * factor:.6g},{{k_in}}<={high * factor:.6g})" for low, high in K_FACTOR_RANGES)


def _joined(remarks: list[Check]) -> str:
    return "&".join(f'IF({condition},"; "&{text},"")' for condition, text in remarks)


def _cautions(equations: Equations, heading: TopEntries) -> list[Check]:
    rated = equations.figure(USUAL_RATING_PSI, "pressure")
    return [
        (
            "{starved}=1",
            sentence("Sprinkler below <minimum>", minimum=equations.shown(heading.standard_minimum, "pressure")),
        ),
        *((condition, entry.message(text)) for entry, condition, text in oddities(equations)),
        ("{unknown_k}", quote("No sprinkler has this K")),
        ("{high_c}", quote("C is above the table's")),
        ("{pt}<0", quote("Pt is below zero")),
        (
            f'AND({{k_in}}<>"",{{pt}}>{rated})',
            sentence("Sprinkler above <rated>", rated=equations.shown(rated, "pressure")),
        ),
        ("MAX({above_ratio},{side_ratio})>2", quote("Equivalent K is rough: a line gets over twice its pressure")),
    ]


def _explanations(equations: Equations, heading: TopEntries) -> list[Check]:
    def figure(formula: str, quantity: Quantity) -> str:
        return equations.shown(formula, quantity, unit=False)

    density = heading.used["density"]
    sets_pressure = f'AND({{k_in}}<>"",{{need}}+{{sprinkler_on_pn}}*{{pv_used}}>{{pt}}-{_NOTICEABLE})'
    by_density = f"ABS({{discharge}}-N({density})*{{area}})<{_NOTICEABLE}"
    basis = first_of(
        [
            (by_density, sentence("q = <density> × <area>", density=f"ROUND(N({density}),4)", area="ROUND({area},2)")),
            (f"ABS({{discharge}}-{{required_flow}})<{_NOTICEABLE}", quote("At its minimum flow")),
        ],
        quote("At its minimum pressure"),
    )
    joined = sentence(
        "Line <name>: <k> × √<pressure> = <flow>",
        name="{joins_in}",
        k=figure("{side_line_k}", "k"),
        pressure=figure("{pt}-{side_on_pn}*{pv_used}-{side_static}", "pressure"),
        flow=figure("{side_flow}", "flow"),
    )
    raised = sentence(
        "Steps above raised <pressure>, adding <flow>",
        pressure=equations.shown("{pt}-{above_end}", "pressure"),
        flow=equations.shown("{above_flow}+{above_hoses}-N({total@prev})", "flow"),
    )
    static = sentence("(<end> − <static>)", end=figure("{end}", "pressure"), static=figure("{static}", "pressure"))
    reduced = sentence(
        "Line K = <flow> / √<pressure> = <k>",
        flow=figure("{varying_flow}", "flow"),
        pressure=f'IF(ABS({{static}})<{_NOTICEABLE},{figure("{end}", "pressure")},SUBSTITUTE({static},"− -","+ "))',
        k=figure("{line_k}", "k"),
    )
    side_hose = sentence(
        "Line <name> has <flow> of fixed flow", name="{joins_in}", flow=equations.shown("{side_hoses}", "flow")
    )
    return [
        (sets_pressure, basis),
        # No formula can see that the K above is merged down over this step.
        ('AND({k_in}&{joins_in}="",N({k_in@prev})>0)', quote("No sprinkler")),
        ("{side_flow}>0", joined),
        ("{side_hoses}>0", side_hose),
        (f"AND({{carries}},{{pt}}>{{above_end}}+{_NOTICEABLE})", raised),
        ("AND({ends},{line_k}>0,{line_number}<MAX({line_number@all}))", reduced),
    ]


def _optional(equations: Equations) -> list[Check]:
    """The optional entries have no place of their own on the form, so the note repeats them."""
    worded = {
        "hose": ("Hose <value>", equations.shown("{hose_in}", "flow")),
        "other_flow": ("Other flow <value>", equations.shown("{other_flow_in}", "flow")),
        "device": ("Device loss <value>", equations.shown("{device_in}", "pressure")),
        "extra": ("F includes <value>", equations.shown("{extra_in}", "length")),
        "coverage": ("Covers <value>", equations.shown("{coverage_in}", "area")),
        "min_flow": ("Min <value>", equations.shown("{min_flow_in}", "flow")),
        "min_pressure": ("Min <value>", equations.shown("{min_pressure_in}", "pressure")),
        "own_diameter": ("Own ID", ""),
        "own_c": ("Own C", ""),
        "remark": ("<value>", "{remark_in}"),
    }
    remarks = [(f'{{{name}_in}}<>""', sentence(text, value=value)) for name, (text, value) in worded.items()]
    return [(is_yes("{on_wet_side}"), quote("Wet side")), *remarks]
