"""Newton's method, written out for a fixed number of rounds. A round after the flows have settled is skipped.

A head is a pressure plus the pressure of its node's elevation. Flows in the tree are positive away from the supply,
and in a loop's link from its From to its To. A round replaces each curve by the straight line that touches it at the
last round's flow, and solves that linear network exactly. For one row of the tree:

    parent ---link---> node ---> its children        head = parent's head - (offset + slope x flow)
                        |                            flow = own_draw + own_conductance x head + the children's flows
                      outlet

1. Up the tree. Suppose that each child takes ``draw + conductance x head``. With G and D the sums of the node's own
   and its children's, ``flow = D + G x head``. Putting in the link's equation for the head gives the same form one
   level up (Norton's equivalent):

       flow = draw + conductance x parent's head,  where
       conductance = 1 / (slope + 1 / G)
       passing = 1 / (1 + slope x G) = 1 - slope x conductance
       draw = passing x D - conductance x offset

   So ``passing`` is the share of a rise in the parent's head that arrives at the node. It is also the share of a
   further draw at the node that comes through the link; the outlets beyond give up the rest.

2. The loops. A loop's flow is such a draw at its From, and the opposite at its To. `_loop_flows` finds them all from
   one matrix, and each link then takes its share of them.

3. Down the tree, each head follows from its parent's.

The supply's head is not known until then, so the loops' flows and the heads come in two parts, ``base + share x the
supply's head``. The supply's head is the lowest that gives every outlet its minimum.
"""

from xlhydraulics.hydraulics.equations import FLOW_EXPONENT
from xlhydraulics.workbook.job.live.coverage import MOST_NODES
from xlhydraulics.workbook.job.live.devices import MOST_DEVICES, add_state, device_count
from xlhydraulics.workbook.job.live.entries import SheetEntries
from xlhydraulics.workbook.job.live.nodes import drop_loss
from xlhydraulics.workbook.job.live.tree import MOST_LOOPS, loop_count
from xlhydraulics.workbook.job.live.working import ColumnBlock, at

ROUNDS = 12
METHOD = (
    "The blocks run from left to right, in the job's units. The entries are read and checked. The nodes are put in "
    "order as a tree from the supply, and each link that is left over closes a loop. Each round of Newton's method "
    "then replaces every loss by a straight line, sums the flows up the tree, finds the loops' flows from one matrix, "
    "and carries the heads (pressure plus elevation pressure) back down. The supply's head is the lowest that gives "
    "every outlet its minimum. Rounds are skipped once the flows have settled. Last, every loss and every discharge "
    "is worked out afresh, and no figure is shown unless they balance."
)

_SETTLED_GPM = 0.004
_MINIMUM_GPM = 0.001  # friction has no slope at no flow
_MINIMUM_SLOPE = "1E-9"  # nor has a pipe of no length
_FIRST_GUESS_PSI = 2  # the first round takes each pipe's slope at the flow that loses this much
_TINY = "1E-30"


def add_rounds(entries: SheetEntries) -> None:
    """The blocks ``tree_N``, ``loops_N`` and ``valves_N`` of each round, and the figure ``last_round``."""
    working = entries.working
    working.figure("rows_0", f'IF({working.problem}="",{{tree_count}},0)')
    working.figure("rows_1", "{rows_0}")
    _add_start(entries)
    for number in range(1, ROUNDS + 1):
        _add_valves(entries, number)
        _add_round(entries, number)
    _add_valves(entries, ROUNDS + 1)
    working.figure("last_round", "+".join(f"SIGN({{rows_{number}}})" for number in range(1, ROUNDS + 1)))
    working.figure("is_settled", f"{{rows_{ROUNDS + 1}}}=0")


def of_last_round(formula: str) -> str:
    """A formula in which N stands for the number of the last round, and M for the next, as in ``{tree_N.flow}``."""
    choices = (formula.replace("_N", f"_{number}").replace("_M", f"_{number + 1}") for number in range(1, ROUNDS + 1))
    return f"CHOOSE({{last_round}},{','.join(choices)})"


def _add_start(entries: SheetEntries) -> None:
    working = entries.working
    title = "Before the first round: the tree's nodes and links"
    tree = working.block("tree_0", title, MOST_NODES, len(entries.job.nodes), count="tree_count")

    def of_node(column: str) -> str:
        return at(f"nodes_found.{column}", "{tree.node}")

    tree.add("resistance", at("parts.resistance", "{tree.link}"), first="0")
    tree.add("device", at("parts.device", "{tree.link}"), first="0")
    tree.add_whole("k", of_node("k"))
    tree.add_whole("drop", of_node("drop_resistance"))
    tree.add_whole("elevation_head", of_node("elevation_head"))
    tree.add_whole("fixed_flow", f"{of_node('fixed_flow')}+IF({{tree.node}}={{hose_node}},{{outside_hose}},0)")
    tree.add_whole("discharge", of_node("minimum_flow"), "Every sprinkler starts at its minimum")
    needed = f"{{elevation_head}}+{of_node('required')}+{drop_loss('{drop}', '{discharge}')}"
    tree.add_whole("needed_head", f"IF({of_node('required')}>0,{needed},-1E+9)", "Far below zero if it has no minimum")
    tree.add_whole("flow", "0")

    loops = _loops_block(entries, 0, "The loops' links")
    loops.add("resistance", at("parts.resistance", "{loops.link}"))
    loops.add("device", at("parts.device", "{loops.link}"))
    loops.add_whole("flow", "0")


def _loops_block(entries: SheetEntries, number: int, title: str) -> ColumnBlock:
    working = entries.working
    working.figure(f"loops_{number}", f"IF({{rows_{number}}}=0,0,{{loop_count}})")
    return working.block(f"loops_{number}", title, MOST_LOOPS, loop_count(entries), count=f"loops_{number}")


def _friction_slope(entries: SheetEntries, resistance: str, flow: str) -> str:
    minimum = entries.equations.figure(_MINIMUM_GPM, "flow")
    return f"{FLOW_EXPONENT}*{resistance}*(ABS({flow})+{minimum})^{FLOW_EXPONENT - 1:.2f}"


def _add_valves(entries: SheetEntries, number: int) -> None:
    """The devices at the flows of the round before. After the last round, this tells whether any has yet to move."""
    working = entries.working
    before = number - 1
    name = f"valves_{number}"
    working.figure(name, f"IF({{rows_{before}}}=0,0,{{device_count}})")
    title = f"Devices, before round {number}" if number <= ROUNDS else "Devices, at the end"
    valves = working.block(name, title, MOST_DEVICES, device_count(entries), count=name)
    if number == 1:
        # In a loop, a device that should stand shut would drive a great flow backward. So it starts shut.
        starts_shut = "AND({valves.in_loop}=1,{valves.link}<>{pump_link})"
        flow = f"IF({starts_shut},0,{{minimum_total}}*IF({{valves.one_way}}=1,1,{{valves.sense}}))"
        minimum_slope = _MINIMUM_SLOPE
    else:
        in_tree = f"{{valves.sense}}*{at(f'tree_{before}.flow', '{valves.tree_row}')}"
        found = f"IF({{valves.tree_row}}>0,{in_tree},{at(f'loops_{before}.flow', '{valves.loop}')})"
        # The loss jumps where the flow reverses, and Newton's method would leap to and fro. So it shuts first.
        has_turned = f"AND({{valves.one_way}}=0,{{valves_{before}.open}}=1,{found}*{{valves_{before}.flow}}<0)"
        flow = f"IF({has_turned},0,{found})"
        # Just opened, it and its neighbors carry next to nothing and have no slope, so the next step would be huge.
        gentle = f"{entries.equations.figure(_FIRST_GUESS_PSI, 'pressure')}/{{minimum_total}}"
        minimum_slope = f"IF({{valves_{before}.open}}=0,{gentle},{_MINIMUM_SLOPE})"
    add_state(entries, valves, flow, _friction_slope(entries, "{valves.resistance}", "{size}"), minimum_slope)
    valves.add_whole("offset", "{valves.sense}*({loss}-{slope}*{flow})", "In the tree's direction")
    if number > 1:
        valves.add_whole("moved", f"ABS({{open}}-{{valves_{before}.open}})", "1 if it has opened or shut")


def _add_round(entries: SheetEntries, number: int) -> None:
    working = entries.working
    nodes = len(entries.job.nodes)
    tree = working.block(f"tree_{number}", f"Round {number}", MOST_NODES, nodes, count=f"rows_{number}")
    loops = _loops_block(entries, number, f"Round {number}: the loops")
    _straighten_links(entries, tree, "tree", number)
    _straighten_links(entries, loops, "loops", number)
    _straighten_outlets(tree, number)
    _reduce_branches(tree)
    _solve_loops(tree, loops, number)
    _carry_heads_down(tree)

    asked = f"({{tree_0.needed_head@used}}-{{{tree.name}.base@used}})/(ABS({{{tree.name}.share@used}})+{_TINY})"
    working.figure(f"supply_head_{number}", f'IF({{rows_{number}}}=0,"",SUMPRODUCT(MAX({asked})))')
    _add_flows(tree, loops, number)
    _add_settling(entries, number)


def _of_children(column: str) -> str:
    """The sum over the rows that hang on this one. An only child is in the next row, which spares a slow search."""
    return f"IF({{tree.has_one_child}},{{{column}@next}},SUMIF({{tree.parent@below}},{{row}},{{{column}@below}}))"


def _of_parent(column: str) -> str:
    return f"INDEX({{{column}@above}},{{tree.parent}})"


def _straighten_links(entries: SheetEntries, block: ColumnBlock, kind: str, number: int) -> None:
    """``slope`` and ``offset``, for the tree's links or the loops'. The supply's row has no link, and so no loss."""
    resistance = f"{{{kind}_0.resistance}}"
    device = f"{{{kind}_0.device}}"
    flow = f"{{{kind}_{number - 1}.flow}}"
    slope = _friction_slope(entries, resistance, flow)
    if number == 1:
        guess = entries.equations.figure(_FIRST_GUESS_PSI, "pressure")
        typical_flow = f"MIN(({guess}/({resistance}+{_TINY}))^(1/{FLOW_EXPONENT}),{{minimum_total}})"
        slope = _friction_slope(entries, resistance, typical_flow)
    floor = f"{_MINIMUM_SLOPE}*({{row}}>1)" if kind == "tree" else _MINIMUM_SLOPE
    offset = f"({resistance}*ABS({flow})^{FLOW_EXPONENT - 1:.2f}-{{slope}})*{flow}"
    of_device = {name: at(f"valves_{number}.{name}", device) for name in ("slope", "offset")}
    block.add_whole("slope", f"IF({device}=0,{slope}+{floor},{of_device['slope']})", "Of the link's loss")
    block.add_whole("offset", f"IF({device}=0,{offset},{of_device['offset']})", "Loss = offset + slope x flow")


def _straighten_outlets(tree: ColumnBlock, number: int) -> None:
    """A sprinkler needs the head ``elevation + (discharge / K)^2 + its drop's friction``. Hose is a plain draw."""
    discharge = f"{{tree_{number - 1}.discharge}}"
    head = f"({{tree_0.elevation_head}}+({discharge}/{{tree_0.k}})^2+{drop_loss('{tree_0.drop}', discharge)})"
    slope = f"(2*{discharge}/{{tree_0.k}}^2+{FLOW_EXPONENT}*{{tree_0.drop}}*{discharge}^{FLOW_EXPONENT - 1:.2f})"
    tree.add_whole("own_conductance", f"IF({{tree_0.k}}=0,{_TINY},1/{slope})", "More discharge for each unit of head")
    tree.add_whole(
        "own_draw",
        f"{{tree_0.fixed_flow}}+IF({{tree_0.k}}=0,0,{discharge}-{head}*{{own_conductance}})",
        "Discharge = own draw + own conductance x head",
    )


def _reduce_branches(tree: ColumnBlock) -> None:
    """Step 1."""
    tree.add(
        "conductance",
        f"1/({{slope}}+1/({{own_conductance}}+{_of_children('conductance')}))",
        "More flow into this branch for each unit of head at its parent",
    )
    tree.add_whole("passing", "1-{slope}*{conductance}", "Share of a rise in its parent's head that arrives here")
    tree.add(
        "draw",
        f"{{passing}}*({{own_draw}}+{_of_children('draw')})-{{conductance}}*{{offset}}",
        "Flow into this branch with no head at its parent",
    )


def _solve_loops(tree: ColumnBlock, loops: ColumnBlock, number: int) -> None:
    """Step 2."""
    note = "Share of a rise in the supply's head that arrives here, loops aside"
    tree.add("from_supply", f"{{passing}}*{_of_parent('from_supply')}", note, first="1", idle=1)
    for end in ("start", "end"):
        loops.add_whole(f"{end}_from_supply", at(f"{tree.name}.from_supply", f"{{loops.{end}}}"))
    notes = {"base": "The loop's flow is base + share x the supply's head", "share": "Both come from one array formula"}
    loops.add_array(notes, f"IF({{{loops.count}}}=0,0,{_loop_flows(number)})")
    notes = {f"sent_{part}": f"What the loops have this node send on: its {part}" for part in notes}
    flows = f"{{{loops.name}.base@used}}*{{1,0}}+{{{loops.name}.share@used}}*{{0,1}}"
    sent = f"MMULT({_shares_of_draws(number, 'all')},{flows})/{{from_supply@all}}"
    tree.add_array(notes, f"IF({{{loops.count}}}=0,0,{sent})")


def _carry_heads_down(tree: ColumnBlock) -> None:
    """Step 3: the link's equation, with its flow put in."""
    tree.add(
        "base",
        f"{{passing}}*({_of_parent('base')}-{{slope}}*{{sent_base}})-{{offset}}-{{slope}}*{{draw}}",
        "The head here is base + share x the supply's head",
        first="0",
    )
    tree.add("share", f"{{passing}}*({_of_parent('share')}-{{slope}}*{{sent_share}})", first="1")


def _add_flows(tree: ColumnBlock, loops: ColumnBlock, number: int) -> None:
    """The round's result, now that the supply's head is known."""
    supply_head = f"{{supply_head_{number}}}"
    loops.add_whole("flow", f"{{base}}+{{share}}*{supply_head}")
    tree.add_whole("head", f"{{base}}+{{share}}*{supply_head}")
    parent_head = at(f"{tree.name}.head", "{tree.parent}")
    from_loops = f"{{passing}}*({{sent_base}}+{{sent_share}}*{supply_head})"
    tree.add_whole("flow", f"{{draw}}+{from_loops}+{{conductance}}*{parent_head}", "From its parent")
    # K x the root of the pressure, with the drop's friction counted as part of the orifice.
    orifice = f"(1/{{tree_0.k}}^2+{{tree_0.drop}}*{{tree_{number - 1}.discharge}}^({FLOW_EXPONENT - 2:.2f}))"
    discharge = f"SQRT(({{head}}-{{tree_0.elevation_head}})/{orifice})"
    tree.add_whole("discharge", f"IF({{tree_0.k}}=0,0,{discharge})", "Of its sprinkler")


def _loop_flows(number: int) -> str:
    """An array formula for the loops' flows, with a row for each loop and the columns base and share.

    Each loop's link must lose what the tree loses between that loop's ends. With q for the loops' flows:

        (R' S R + the loops' own slopes) q = -R' (offset + slope x draw) - the loops' own offsets
                                             + (from_supply at From - from_supply at To) x the supply's head

    R, ``routed``, has a row for each node and a column for each loop. It is the share of that loop's flow which the
    node must send on. For a draw at one end, that is the product of ``passing`` from the end up to the node, which is
    the end's ``from_supply`` over the node's; and 0 if the end is not beyond the node. S is the diagonal of
    ``slope x passing``: the head that a link loses for each unit of flow which its node sends on.
    """

    def tree(column: str) -> str:
        return f"{{tree_{number}.{column}@used}}"

    def loops(column: str) -> str:
        return f"{{loops_{number}.{column}@used}}"

    routed = f"({_shares_of_draws(number, 'used')}/{tree('from_supply')})"
    own_slopes = f"({{loops.row@used}}=TRANSPOSE({{loops.row@used}}))*{loops('slope')}"
    matrix = f"MMULT(TRANSPOSE({routed}),{routed}*({tree('slope')}*{tree('passing')}))+{own_slopes}"
    base = f"(-MMULT(TRANSPOSE({routed}),{tree('offset')}+{tree('slope')}*{tree('draw')})-{loops('offset')})"
    share = f"({loops('start_from_supply')}-{loops('end_from_supply')})"
    flows = f"MMULT(MINVERSE({matrix}),{base}*{{1,0}}+{share}*{{0,1}})"
    # Rows of zeros fill the rest of the block, which would else show #N/A.
    return f"MMULT(1*({{loops.row@all}}=TRANSPOSE({{loops.row@used}})),{flows})"


def _shares_of_draws(number: int, reach: str) -> str:
    """R before it is divided by each node's ``from_supply``, for the tree's rows in that `reach`."""

    def of_draw_at(end: str) -> str:
        end_row = f"TRANSPOSE({{loops.{end}@used}})"
        is_beyond_node = f"({{tree.row@{reach}}}<={end_row})*({end_row}<={{tree.last@{reach}}})"
        return f"{is_beyond_node}*TRANSPOSE({{loops_{number}.{end}_from_supply@used}})"

    return f"({of_draw_at('start')}-{of_draw_at('end')})"


def _add_settling(entries: SheetEntries, number: int) -> None:
    """The next round is needed while a flow still changes or a device still moves."""
    working = entries.working

    def change(kind: str, column: str) -> str:
        return f"SUMPRODUCT(MAX(ABS({{{kind}_{number}.{column}@used}}-{{{kind}_{number - 1}.{column}@used}})))"

    changes = f"{change('tree', 'flow')},{change('tree', 'discharge')},IF({{loop_count}}=0,0,{change('loops', 'flow')})"
    working.figure(f"change_{number}", f'IF({{rows_{number}}}=0,"",MAX({changes}))')
    tolerance = entries.equations.figure(_SETTLED_GPM, "flow")
    goes_on = f"OR(N({{change_{number}}})>{tolerance},SUM({{valves_{number + 1}.moved@all}})>0)"
    # A round that fails is the last, and its errors then fail the check of the balance.
    working.figure(f"rows_{number + 1}", f"IFERROR(IF({goes_on},{{rows_{number}}},0),0)")
