"""PASS or FAIL, on everything that calc fails; or PASS with a question. This follows `design.review`."""

from xlhydraulics.catalog.pipes import PIPE_TYPES
from xlhydraulics.hydraulics.equations import FLOW_EXPONENT
from xlhydraulics.solver.solution import FLOW_TOLERANCE_GPM, PRESSURE_TOLERANCE_PSI
from xlhydraulics.spreadsheet import quote
from xlhydraulics.standards import nfpa20
from xlhydraulics.standards.limits import FULL_VACUUM_PSI, USUAL_RATING_PSI
from xlhydraulics.system.searched import PEAK_AREA_NAME
from xlhydraulics.workbook.cell_formulas.expressions import Check, first_of, sentence
from xlhydraulics.workbook.cell_formulas.typed_names import is_yes
from xlhydraulics.workbook.job.live.answer import STILL_GPM
from xlhydraulics.workbook.job.live.criteria import of_area
from xlhydraulics.workbook.job.live.entries import SheetEntries, first_fault
from xlhydraulics.workbook.job.live.keys import refusal
from xlhydraulics.workbook.job.live.pipes import has_wet_c
from xlhydraulics.workbook.job.live.rules import amounts, criteria_failures
from xlhydraulics.workbook.job.live.supply_questions import HAS_STATIC_ALONE, NO_LIMIT, STATIC_HOLDS
from xlhydraulics.workbook.job.live.working import ColumnBlock, at

_WET_C = "a wet system's C in dry pipe; clear the C"
_REVIEW = "The full review and the submittal come from calc."


def add_failures(entries: SheetEntries) -> None:
    """The column ``failure`` of ``node_review`` and ``pipe_review``, and the figure ``failure``: the first of all."""
    working = entries.working
    equations = entries.equations
    pump_device = at("parts.device", "{pump_link}")
    pump_curve = at("parts.curves_so_far", "{pump_link}")
    is_rating = f"{at('curves.typed_points', pump_curve)}=1"

    def with_pump(formula: str, otherwise: str = "0") -> str:
        return f"IF(AND({{is_solved}},{{pump_link}}>0),{formula},{otherwise})"

    supply_elevation = at("nodes_found.elevation_head", "{supply_node}")
    # A margin in percent is of the pressure at the pump's discharge. A tank's height above the outlet counts.
    height = f"{supply_elevation}-{at('nodes_found.elevation_head', '{governing}')}"
    at_supply = f"{{available}}+IF({{supply_resistance}}=0,MAX({height},0),0)"
    basis = f"IF({{pump_runs}},{at('node_answer.pressure', '{pump_end}')}+{{margin}},{at_supply})"
    suction = f"{at('node_answer.pressure', '{pump_start}')}+{{margin}}"
    in_percent = f"MAX({basis},0)*N({{design_margin_percent}})/100"
    working.add_figures(
        {
            "pressure_tolerance": equations.figure(PRESSURE_TOLERANCE_PSI, "pressure"),
            "flow_tolerance": equations.figure(FLOW_TOLERANCE_GPM, "flow"),
            "supply_head": f"IF({{is_solved}},{at('node_answer.head', '{supply_node}')},0)",
            "highest_head": f"IF({{is_solved}},{{supply_at_highest}}+{supply_elevation},0)",
            "pump_runs": with_pump(f"{{pump_flow}}>{equations.figure(STILL_GPM, 'flow')}", "FALSE"),
            "pump_rated_flow": with_pump(
                f"IF({is_rating},{at('curves.last_flow', pump_curve)}/{nfpa20.OVERLOAD_FLOW_SHARE},{{pump_rated}})"
            ),
            "pump_curve": with_pump(pump_curve),
            "pump_churn": with_pump("SUMPRODUCT(MAX(({points.curve@all}={pump_curve})*{points.gain@all}))"),
            "pump_in_loop": with_pump(f"{at('valves.in_loop', pump_device)}=1", "FALSE"),
            "pump_first_row": with_pump(at("valves.tree_row", pump_device)),
            "pump_last_row": with_pump(at("valves.last", pump_device)),
            "pump_suction": f'IF(AND({{pump_runs}},{{margin}}<>""),{suction},"")',
            "margin_required": f'IF({{margin}}="","",MAX(N({{design_margin}}),{in_percent}))',
        }
    )
    working.blocks["points"].add("gain", "-{loss}", idle=0)
    nodes = _review_nodes(entries)
    pipes = _review_pipes(entries)
    failures = [
        *criteria_failures(entries),
        *_supply_failures(entries),
        *_pump_failures(entries),
        entries.first_in("nodes", nodes, "failure"),
        entries.first_in("pipes", pipes, "failure"),
    ]
    working.figure("failure", f'IF({{is_solved}},IFERROR({first_of(failures)},"a check cannot be made"),"")')


def add_verdict(entries: SheetEntries) -> None:
    """The figures ``live_...``, which are what people see. They come after the last of the checks."""
    working = entries.working
    problem = working.problem
    searched = of_area("areas.searched")
    was_searched = f'IF({searched}="",{{area_name}}={quote(PEAK_AREA_NAME)},{is_yes(searched)})'
    search = f'IF({was_searched}," An edit can move the remote area, and only calc searches again.","")'
    of_several = sentence(
        "PASS in this area only: pick each of the <count> areas on # Answer.<search> " + _REVIEW,
        count="{area_count}",
        search=search,
    )
    verdicts = [
        (f'{problem}<>""', sentence("NO ANSWER: <problem>.", problem=problem)),
        ('{failure}<>""', sentence(f"FAIL: <failure>. {_REVIEW}", failure="{failure}")),
        refusal(
            "NOT(OR({supply_is_known},{supply_is_placard}))",
            f"DEMAND ONLY: the supply has no pressure to compare. {_REVIEW}",
        ),
        ('{question}<>""', sentence(f"PASS WITH A QUESTION: <question>. {_REVIEW}", question="{question}")),
        ("{area_count}>1", of_several),
        ('{left_out}<>""', sentence(f"PASS in this area only: <sign>. {_REVIEW}", sign="{left_out}")),
        (was_searched, sentence("PASS only for the sprinklers listed.<search> " + _REVIEW, search=search)),
    ]
    working.figure("has_answer", f'{problem}=""')
    asks_margin = "AND({supply_is_placard},N({design_margin})+N({design_margin_percent})>0)"
    unchecked = first_of(
        [
            refusal(asks_margin, " A placard gives no margin, so that is not checked."),
            refusal(HAS_STATIC_ALONE, f" With no Residual, {STATIC_HOLDS}."),
        ]
    )
    passed = sentence(f"PASS on flow, pressure and criteria.<unchecked> {_REVIEW}", unchecked=unchecked)
    working.figure("live_verdict", first_of(verdicts, passed))
    for name in ("flow", "pressure", "margin"):
        working.figure(f"live_{name}", f'IF({{has_answer}},{{{name}}},"")')


def _below(value: str, limit: str) -> str:
    return f"{value}<{limit}-{{pressure_tolerance}}"


def _supply_failures(entries: SheetEntries) -> list[Check]:
    at_gauge = f"({{supply_static}}-{{supply_resistance}}*{{total_flow}}^{FLOW_EXPONENT})"
    needed = "({total_flow}-{flow_tolerance})*{duration}"
    is_past_placard = (
        "OR({flow}>{supply_placard_flow}+{flow_tolerance},{pressure}>{supply_placard_pressure}+{pressure_tolerance})"
    )
    return [
        refusal(
            f"AND({{supply_is_placard}},{is_past_placard})", "the demand is above the placard's; enter a flow test"
        ),
        (_below("N({margin})", "0"), amounts(entries, "the supply is <short> short", short=("-{margin}", "pressure"))),
        (
            _below("N({margin})", "N({margin_required})"),
            amounts(entries, "the margin is less than the <asked> required", asked=("{margin_required}", "pressure")),
        ),
        (
            f"AND({{supply_test_flow}}>0,{_below(at_gauge, 'N({design_min_residual})')})",
            amounts(entries, "the main falls to <left> at the test gauge", left=(at_gauge, "pressure")),
        ),
        (
            f"AND({{supply_volume}}>0,{{supply_volume}}<{needed})",
            amounts(entries, "the tank holds less than the <needed> needed", needed=(needed, "volume")),
        ),
    ]


def _pump_failures(entries: SheetEntries) -> list[Check]:
    equations = entries.equations
    from_tank, from_main = (
        equations.figure(psi, "pressure") for psi in (nfpa20.MIN_TANK_SUCTION_PSI, nfpa20.MIN_SUCTION_PSI)
    )
    usual = f"IF({{is_nfpa}},IF({{supply_is_tank}},{from_tank},{from_main}),-{NO_LIMIT})"
    minimum_suction = f'IF({{design_min_suction}}="",{usual},{{design_min_suction}})'
    most = f"{nfpa20.OVERLOAD_FLOW_SHARE}*{{pump_rated_flow}}+{{flow_tolerance}}"
    last_flow = at("curves.last_flow", "{pump_curve}")
    return [
        refusal(
            f"AND({{is_nfpa}},{{pump_rated_flow}}>0,{{pump_flow}}>{most})", "the pump runs past 150 % of its rated flow"
        ),
        refusal(
            f"IF({{pump_runs}},{{pump_flow}}>{last_flow}+{{flow_tolerance}},FALSE)", "the pump runs past its curve"
        ),
        (
            f'AND({{pump_suction}}<>"",{_below("N({pump_suction})", minimum_suction)})',
            amounts(entries, "only <left> is left at the pump's suction", left=("{pump_suction}", "pressure")),
        ),
    ]


def _rating(entries: SheetEntries, own: str, is_judged: str, is_usually_limited: str) -> str:
    """A component's own rating, else the job's, else 175 psi for the kinds that are seldom listed for more."""
    usual = entries.equations.figure(USUAL_RATING_PSI, "pressure")
    cases = [
        (f'{own}<>""', own),
        (f'AND({is_judged},{{design_max_pressure}}<>"")', "{design_max_pressure}"),
        (f"AND({is_usually_limited},{{is_nfpa}})", usual),
    ]
    return first_of(cases, NO_LIMIT)


def _review_nodes(entries: SheetEntries) -> ColumnBlock:
    equations = entries.equations
    review = entries.of_named_rows("nodes", "node_review", "Limits, by node", once="{is_solved}")
    pressure = "{node_answer.pressure}"
    is_in_branch = "AND({places.tree_row}>={pump_first_row},{places.tree_row}<={pump_last_row})"
    review.add_test("is_boosted", f"IF({{pump_in_loop}},{_may_be_past_bypassed_pump(entries)},{is_in_branch})")
    ahead_of_bypass = "AND({node_answer.head}<={supply_head}+{pressure_tolerance},{nodes_found.fixed_flow}=0)"
    review.add_test("is_suction", f"AND({{pump_link}}>0,IF({{pump_in_loop}},{ahead_of_bypass},NOT({{is_boosted}})))")
    raised = f"{pressure}+MAX(IF({{supply_is_known}},{{margin}},-{{pressure}}),0)"
    review.add_whole(
        "judged",
        f"IF({{is_suction}},IF({{supply_is_known}},{raised},0),IF({{pressure}}<0,{raised},{pressure}))",
        "The pressure, but with the margin added where it is negative only for want of that",
    )
    at_rest = "{highest_head}+IF({is_boosted},{pump_churn},0)-{nodes_found.elevation_head}"
    review.add_whole("highest", f"IF({{highest_is_known}},{at_rest},{pressure})", "At static or churn")
    drop = "{nodes_found.drop}"
    tee_height = equations.elevation_pressure("{nodes_found.drop_height}")
    review.add_whole("highest_in_line", f"{{highest}}-{tee_height}")

    has_draw = "OR({nodes_found.fixed_flow}>0,AND({row}={hose_node},{row}<>{supply_node},{outside_hose}>0))"
    is_in_flow = "OR({row}={supply_node},COUNTIF({link_answer.feeds@all},{row})>0)"
    vacuum = equations.figure(FULL_VACUUM_PSI, "pressure")
    rating = _rating(entries, "{nodes.max_pressure}", "N({nodes.k})+N({nodes.hose})>0", "N({nodes.k})>0")
    in_drop = equations.velocity("{node_answer.discharge}", at("drops_found.diameter_found", drop))
    review.add("is_vacuum", f"IF({_below('{judged}', vacuum)},{is_in_flow},FALSE)")
    failures = [
        refusal(f"AND({{nodes_found.k}}>0,{_below(pressure, '{standard_pressure}')})", "Below the standard's pressure"),
        refusal(f"AND({has_draw},{_below('{judged}', '0')})", "No pressure for its fixed flow: give it a Min pressure"),
        refusal("{is_vacuum}=TRUE", "Below a full vacuum"),
        _above_rating(entries, rating),
        refusal(f"{drop}=0", ""),
        refusal(_is_too_fast(in_drop), "Its drop is above the Max velocity"),
        refusal(at("drops_found.has_wet_c", drop), f"Its drop has {_WET_C}"),
    ]
    review.add_whole("failure", first_fault(failures))
    return review


def _may_be_past_bypassed_pump(entries: SheetEntries) -> str:
    """The condition on a node, where a bypass keeps the tree from telling the pump's two sides apart.

    Count the one-way links on the way to each node, a backward one as minus one. If every loop agrees with the counts,
    water never runs to a lower count, so the pump cannot reach a node whose count is below that of its discharge.
    """
    working = entries.working
    one_way = f"IF({{link}}={{pump_link}},1,N({at('pipes_found.one_way', '{link}')}))"
    passed = f"INDEX({{one_ways@above}},{{parent}})+{{sense}}*{one_way}"
    working.blocks["tree"].add("one_ways", passed, "How many one-way links it is past", first="0")
    at_start, at_end = (at("tree.one_ways", f"{{{end}}}") for end in ("start", "end"))
    working.blocks["loops"].add_test("miscounts", f"{at_end}-{at_start}<>{one_way}")
    at_discharge = at("tree.one_ways", at("places.tree_row", "{pump_end}"))
    lowest = f"IF(SUM({{loops.miscounts@all}})=0,{at_discharge},-{NO_LIMIT})"
    working.figure("one_ways_past_pump", f"IF({{pump_in_loop}},{lowest},0)")
    return f"{at('tree.one_ways', '{places.tree_row}')}>={{one_ways_past_pump}}"


def _review_pipes(entries: SheetEntries) -> ColumnBlock:
    review = entries.of_named_rows("pipes", "pipe_review", "Limits, by pipe", once="{is_solved}")
    review.add_whole("velocity", entries.equations.velocity("ABS({link_answer.flow})", "{pipes_found.diameter_found}"))
    ends = ",".join(at("node_review.highest_in_line", f"{{links.{end}}}") for end in ("start", "end"))
    review.add_whole("highest", f"MAX({ends})")
    of_cpvc = ",".join(
        f"{{pipes_found.type_row}}={number}"
        for number, kind in enumerate(PIPE_TYPES.entries.values(), start=1)
        if kind.material and kind.material.name == "cpvc"
    )
    rating = _rating(entries, "{pipes.max_pressure}", "TRUE", f"OR({of_cpvc})")
    last_flow = at("curves.last_flow", "{parts.curves_so_far}")
    is_past = f'IF({{parts.curve_text}}="",FALSE,ABS({{link_answer.flow}})>{last_flow}+{{flow_tolerance}})'
    review.add("has_wet_c", has_wet_c(entries, "pipes_found", "{pipes_found.c_choice}"))
    failures = [
        refusal(f"IF({{has_wet_c}},{_is_surely_dry()},FALSE)", f"It has {_WET_C}"),  # if not, its C is a question
        refusal(is_past, "The flow is past the last point of its loss curve"),
        refusal(_is_too_fast("{velocity}"), "Above the Max velocity"),
        _above_rating(entries, rating),
    ]
    review.add_whole("failure", first_fault(failures))
    return review


def _above_rating(entries: SheetEntries, rating: str) -> Check:
    message = amounts(entries, "Sees <highest>, above its rating", highest=("{highest}", "pressure"))
    return f"{{highest}}>{rating}+{{pressure_tolerance}}", message


def _is_surely_dry() -> str:
    """Of steel, and at a sprinkler or beyond the marked pipe. A type of the job's own may name no material."""
    ends = ("{links.start}", "{links.end}")
    at_sprinkler = ",".join(f"AND(N({at('nodes.k', end)})>0,{at('nodes_found.drop', end)}=0)" for end in ends)
    is_beyond_mark = f"AND({{wet_side_marks}}>0,NOT({is_yes('{pipes.wet_side_ends}')}))"
    own_type = "{pipes_found.own_type}"
    has_material = f"IF({own_type}=0,TRUE,{at('pipe_types_found.material', own_type)}>0)"
    return f"AND({has_material},OR({at_sprinkler},{is_beyond_mark}))"


def _is_too_fast(velocity: str) -> str:
    return f'IF({{design_max_velocity}}="",FALSE,{velocity}>{{design_max_velocity}})'
