"""The last round's flows and pressures by node and by pipe, the proof that they balance, and the way to the governing
outlet."""

from xlhydraulics.hydraulics.equations import FLOW_EXPONENT
from xlhydraulics.workbook.cell_formulas.expressions import position
from xlhydraulics.workbook.job.live.coverage import MOST_NODES, MOST_PIPES
from xlhydraulics.workbook.job.live.devices import MOST_DEVICES, device_count
from xlhydraulics.workbook.job.live.entries import SheetEntries
from xlhydraulics.workbook.job.live.keys import refusal
from xlhydraulics.workbook.job.live.nodes import drop_loss
from xlhydraulics.workbook.job.live.rounds import of_last_round
from xlhydraulics.workbook.job.live.supply import available
from xlhydraulics.workbook.job.live.tree import MOST_LOOPS, link_count, loop_count
from xlhydraulics.workbook.job.live.working import at

STILL_GPM = 0.002
"""No more than this leaks through a shut device."""

_BALANCE_PSI = 0.003  # for all the links together
_BALANCE_GPM = 0.003  # for all the nodes together
_NO_BALANCE = "the flows do not come to a balance. Check the sizes, the check valves and the pump, or run calc"


def add_balance(entries: SheetEntries) -> None:
    """The blocks ``node_answer`` and ``link_answer``, and the check that they balance."""
    working = entries.working
    equations = entries.equations
    nodes = len(entries.job.nodes)
    tree = working.block("tree_end", "The last round", MOST_NODES, nodes, count="rows_0")
    tree.add_whole("head", of_last_round("{tree_N.head}"))
    tree.add_whole("flow", of_last_round("{tree_N.flow}"))
    tree.add_whole("discharge", of_last_round("{tree_N.discharge}"))
    loops = working.block("loops_end", "", MOST_LOOPS, loop_count(entries), count="loops_0")
    loops.add_whole("flow", of_last_round("{loops_N.flow}"))
    valves = working.block("valves_end", "", MOST_DEVICES, device_count(entries), count="valves_1")
    valves.add("loss", of_last_round("{valves_M.loss}"))
    valves.add("open", of_last_round("{valves_M.open}"))
    _add_links(entries)
    _add_nodes(entries)

    working.add_figures(
        {
            "head_imbalance": "SUM({link_answer.imbalance@all})",
            "flow_imbalance": "SUM({node_answer.imbalance@all})+SUM({link_answer.leak@all})",
            "smallest_spare": "MIN({node_answer.spare@all})",
        }
    )
    pressure_limit = equations.figure(_BALANCE_PSI, "pressure")
    balances = (
        f"AND({{is_settled}},{{head_imbalance}}<{pressure_limit},ABS({{smallest_spare}})<{pressure_limit},"
        f"{{flow_imbalance}}<{equations.figure(_BALANCE_GPM, 'flow')})"
    )
    working.refuse(refusal(f"NOT(IFERROR({balances},FALSE))", _NO_BALANCE))


def add_answer(entries: SheetEntries) -> None:
    """The figure ``is_solved``, the demand and the margin, and the block ``path``."""
    working = entries.working
    working.figure("is_solved", f'{working.problem}=""')

    def once_solved(formula: str) -> str:
        return f'IF({{is_solved}},{formula},"")'

    working.add_figures(
        {
            "flow": once_solved("SUM({node_answer.discharge@all})+SUM({nodes_found.fixed_flow@all})"),
            "total_flow": once_solved("{flow}+{outside_hose}"),
            "pressure": once_solved(at("node_answer.pressure", "{supply_node}")),
            "available": once_solved(f'IF({{supply_is_known}},{available("{total_flow}")},"")'),
            "margin": 'IF({available}="","",{available}-{pressure})',
            "governing": once_solved("MATCH({smallest_spare},{node_answer.spare@all},0)"),
            "pump_flow": once_solved(f"IF({{pump_link}}=0,0,{at('link_answer.flow', '{pump_link}')})"),
            "pump_gain": once_solved(f"IF({{pump_link}}=0,0,-{at('link_answer.loss', '{pump_link}')})"),
        }
    )
    _add_path(entries)


def _add_links(entries: SheetEntries) -> None:
    """Each loss is worked out afresh from its flow, and set against the heads at its ends."""
    when = "AND({rows_0}>0,N({links.start})>0)"
    title = "The answer, by link"
    links = entries.working.block("link_answer", title, MOST_PIPES + 1, link_count(entries), when, "link_count")
    in_tree = f"{at('tree.sense', '{links.tree_row}')}*{at('tree_end.flow', '{links.tree_row}')}"
    in_loop = at("loops_end.flow", "{links.loops_so_far}")
    links.add_whole("flow", f"IF({{links.tree_row}}>0,{in_tree},{in_loop})", "From its From to its To")
    links.add_whole("friction", f"{{parts.resistance}}*ABS({{flow}})^{FLOW_EXPONENT}")
    links.add_whole(
        "loss", f"IF({{parts.device}}=0,SIGN({{flow}})*{{friction}},{at('valves_end.loss', '{parts.device}')})"
    )
    heads = [at("node_answer.head", f"{{links.{end}}}") for end in ("start", "end")]
    links.add_whole("imbalance", f"ABS({heads[0]}-{heads[1]}-{{loss}})")
    links.add_whole("leak", f"IF({{parts.device}}=0,0,ABS({{flow}})*(1-{at('valves_end.open', '{parts.device}')}))")
    still = entries.equations.figure(STILL_GPM, "flow")
    links.add_whole(
        "feeds", f"IF(ABS({{flow}})<{still},0,IF({{flow}}>0,{{links.end}},{{links.start}}))", "The node it runs to"
    )
    links.add_whole("rank", "ROUND(ABS({flow})*1000,0)*1000+{row}", "By flow; the last three digits name the link")


def _add_nodes(entries: SheetEntries) -> None:
    """Each discharge is worked out afresh from its pressure, and set against the flows that meet there."""
    nodes = entries.of_named_rows("nodes", "node_answer", "The answer, by node", once="{rows_0}>0")
    nodes.add_whole("head", at("tree_end.head", "{places.tree_row}"))
    nodes.add_whole(
        "drop_loss", drop_loss("{nodes_found.drop_resistance}", at("tree_end.discharge", "{places.tree_row}"))
    )
    nodes.add_whole("pressure", "{head}-{nodes_found.elevation_head}-{drop_loss}")
    nodes.add_whole("discharge", "IF({nodes_found.k}=0,0,{nodes_found.k}*SQRT({pressure}))")
    nodes.add_whole("spare", 'IF({nodes_found.required}>0,{pressure}-{nodes_found.required},"")', "Above its minimum")
    entering, leaving = (f"SUMIF({{links.{end}@used}},{{row}},{{link_answer.flow@used}})" for end in ("end", "start"))
    drawn = f"{{discharge}}+{at('tree_0.fixed_flow', '{places.tree_row}')}"
    nodes.add("imbalance", f"IF({{row}}={{supply_node}},0,ABS({entering}-{leaving}-({drawn})))")


def _add_path(entries: SheetEntries) -> None:
    """From the governing outlet back to the supply, always by the link that brings the most water."""
    working = entries.working
    nodes = max(len(entries.job.nodes), 1)
    steps = working.block("path_steps", "The way back from the governing outlet", MOST_NODES, nodes)
    ends = "+".join(at(f"links.{end}", "{path.link@prev}") for end in ("start", "end"))
    steps.add("node", f'IF(N({{path.link@prev}})=0,"",{ends}-{{node@prev}})', first="{governing}")
    working.figure("path_length", "MAX(COUNT({path_steps.node@all}),1)")
    path = working.block("path", "", MOST_NODES, nodes, when='{path_steps.node}<>""', count="path_length")
    feeding = "({path_ranks.feeds@used}={path_steps.node})*{path_ranks.rank@used}"
    path.add("link", f"IF({{path_steps.node}}={{supply_node}},0,MOD(SUMPRODUCT(MAX({feeding})),1000))")

    in_use = max(link_count(entries), 1)
    ranks = working.block("path_ranks", "The links on that way", MOST_PIPES + 1, in_use, count="link_count")
    ranks.add_whole("feeds", "IF({is_solved},N({link_answer.feeds}),0)")
    ranks.add_whole("rank", "IF({is_solved},N({link_answer.rank}),0)")
    is_on_path = f"AND({{row}}<>{{pump_link}},{position('{row}', '{path.link@used}')}>0)"
    ranks.add("friction", f'IF({is_on_path},{{link_answer.friction}},"")')
    ranks.add_whole("loss", 'IF({friction}="","",ABS({link_answer.loss}))', "With that of any device")
    ranks.add_whole("to_save", 'IF({friction}="","",{friction}+{row}*1E-10)', "The last digits break ties")
