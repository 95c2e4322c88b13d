"""The piping as a tree that grows from the supply, and the links left over, each of which closes a loop.

A link is a pipe or the pump. The tree lists the nodes depth first, so a node's parent is in a row above it, and all
that it feeds is in the rows just below it. Sums can then run up the tree and heads down it, with no circular reference.

The order comes from a walk through the piping, as through a maze. At each node the walk tries the links in turn. It
crosses one that leads to a new node, and comes back by it when it has tried all the others there. It passes over any
other link, which closes a loop. Each link is so tried once from each end:

    S ---1--- A ---2--- B        at    S  A  B  C  C  B  A  A
              |         |        link  1  2  3  4  3  2  4  1
              +-4- C -3-+        new   A  B  C

The tree is S, A, B, C, and link 4 closes a loop.
"""

from xlhydraulics.workbook.cell_formulas.expressions import position
from xlhydraulics.workbook.cell_formulas.typed_names import is_yes
from xlhydraulics.workbook.job.live.coverage import MOST_NODES, MOST_PIPES
from xlhydraulics.workbook.job.live.entries import SheetEntries
from xlhydraulics.workbook.job.live.keys import not_covered, refusal
from xlhydraulics.workbook.job.live.working import at

MOST_LOOPS = 125

_MOST_LINKS = MOST_PIPES + 1


def link_count(entries: SheetEntries) -> int:
    """How many links the job that is being written has."""
    return len(entries.job.pipes) + min(len(entries.job.pumps), 1)


def loop_count(entries: SheetEntries) -> int:
    """How many loops the job that is being written has."""
    return max(link_count(entries) - len(entries.job.nodes) + 1, 0)


def add_tree(entries: SheetEntries) -> None:
    """The blocks ``links``, ``tree``, ``places`` and ``loops``. They change only with an id or an end of a link."""
    working = entries.working
    working.add_figures(
        {
            "pump_link": "IF({pump_row}=0,0,{pipes_last_named}+1)",
            "link_count": "MAX({pipes_last_named},{pump_link},1)",
            "end_count": "2*{link_count}",
            "tree_count": "IF({supply_node}=0,0,MAX({walk.nodes_so_far@all}))",
            "loop_count": "MAX({links.loops_so_far@all})",
            "wet_side_marks": 'COUNTIF({pipes.wet_side_ends@all},"Yes")',
        }
    )
    _add_links(entries)
    _add_ends(entries)
    _add_walk(entries)
    _add_order(entries)
    _add_loops(entries)

    places = entries.of_named_rows("nodes", "places", "Each node's row in the tree")
    places.add("tree_row", position("{row}", "{tree.node@all}"))
    places.add("beyond_mark", f"IF({{tree_row}}=0,0,{at('tree.beyond_mark', '{tree_row}')})")
    places.add_whole("fault", 'IF(AND({tree_row}=0,{tree_count}>0),"Not connected to the supply: add its pipe","")')
    entries.refuse_first("nodes", places, "fault")
    working.refuse(
        refusal(f"{{loop_count}}>{MOST_LOOPS}", not_covered(f"A job of more than {MOST_LOOPS} loops")),
        refusal("SUM({loops.passes_mark@all})>0", not_covered("A loop around the end of the wet side")),
        refusal(
            "AND({wet_side_marks}>0,SUMPRODUCT({places.beyond_mark@all},{nodes.k@all})=0)",
            "Wet side ends: there is no sprinkler beyond it. Mark the pipe that starts at the dry valve",
        ),
        refusal('COUNTIF({tree.beyond_mark@all},">1")>0', "Wet side ends: keep only the mark nearest the supply"),
    )


def _add_links(entries: SheetEntries) -> None:
    title = "Links: the pipes, then the pump"
    links = entries.working.block("links", title, _MOST_LINKS, max(link_count(entries), 1), count="link_count")
    for end in ("start", "end"):
        links.add_whole(end, f"IF({{row}}={{pump_link}},{{pump_{end}}},N({{pipes_ends.{end}}})+0)")
    links.add("tree_row", position("{row}", "{tree.link@all}"), "0 if it is not in the tree")
    links.add("loops_so_far", "N({loops_so_far@prev})+IF(AND({start}*{end}>0,{tree_row}=0),1,0)")


def _add_ends(entries: SheetEntries) -> None:
    """Link 1 has the ends 1 (its From) and 2 (its To), link 2 has 3 and 4, and so on."""
    in_use = 2 * max(link_count(entries), 1)
    ends = entries.working.block("ends", "The links' ends", 2 * _MOST_LINKS, in_use, count="end_count")
    start, end = (at(f"links.{column}", "INT(({row}+1)/2)") for column in ("start", "end"))
    ends.add_whole("node", f"IF(MOD({{row}},2)=1,{start},{end})", "Its row on Nodes; 0 if there is none")
    ends.add(
        "following",
        "IFERROR({row}+MATCH({node},{node@below},0),MATCH({node},{node@all},0))",
        "The next end at the same node; after the last, the first again",
    )


def _add_walk(entries: SheetEntries) -> None:
    """The first row stands for the arrival at the supply, and each other row tries one end."""
    working = entries.working
    room = 2 * _MOST_LINKS + 1
    in_use = 2 * link_count(entries) + 1
    working.figure("first_end", f"IF({{supply_node}}=0,0,{position('{supply_node}', '{ends.node@all}')})")
    steps = working.block("steps", "The walk from the supply", room, in_use)
    is_over = "OR(N({walk.next_end@prev})=0,AND({row}>2,{walk.next_end@prev}={first_end}))"
    steps.add("end", f'IF({is_over},"",{{walk.next_end@prev}})', "The end by which it tries to leave", first="0")

    walk = working.block("walk", "", room, in_use, when='{steps.end}<>""')
    walk.add("far_end", "{steps.end}+2*MOD({steps.end},2)-1", "Of the same link", first="0")
    beyond = at("ends.node", "{far_end}")
    is_known = f"ISNUMBER(MATCH({beyond},{{new_node@above}},0))"
    walk.add("new_node", f"IF({is_known},0,{beyond})", "The node there, unless it was seen", first="{supply_node}")
    walk.add("nodes_so_far", "{nodes_so_far@prev}+SIGN({new_node})", first="1")
    is_way_back = "ISNUMBER(MATCH({steps.end},{way_back@above},0))"
    walk.add("way_back", "IF({new_node}>0,{far_end},0)", "The end by which it will leave that node last", first="0")
    walk.add(
        "next_end",
        at("ends.following", f"IF(OR({{new_node}}>0,{is_way_back}),{{far_end}},{{steps.end}})"),
        "At the far node if it crosses, else at this one",
        first="{first_end}",
    )


def _add_order(entries: SheetEntries) -> None:
    title = "The tree: the nodes in order from the supply"
    tree = entries.working.block("tree", title, MOST_NODES, len(entries.job.nodes), count="tree_count")
    tree.add("step", "MATCH({row},{walk.nodes_so_far@all},0)", "The walk's row that found it")
    tree.add_whole("node", at("walk.new_node", "{step}"), "Its row on Nodes")
    end = at("steps.end", "{step}")
    tree.add_whole("link", f"INT(({end}+1)/2)", "The link from its parent")
    tree.add("sense", f"2*MOD({end},2)-1", "1 if that link runs from the parent, -1 if to it", first="0")
    tree.add("parent", f"MATCH({at('ends.node', end)},{{node@above}},0)", "The tree's row that it hangs on", first="1")
    tree.add("size", "1+SUMIF({parent@below},{row},{size@below})", "This node and all that hang on it")
    tree.add_whole("last", "{row}+{size}-1", "The last row of those")
    tree.add("has_one_child", "AND({size}>1,{size}=1+N({size@next}))")
    tree.add(
        "beyond_mark",
        f"INDEX({{beyond_mark@above}},{{parent}})+IF({_is_marked('{link}')},1,0)",
        "How many ends of the wet side it is past",
        first="0",
    )


def _is_marked(link: str) -> str:
    return f"IF({link}={{pump_link}},FALSE,{is_yes(at('pipes.wet_side_ends', link))})"


def _add_loops(entries: SheetEntries) -> None:
    title = "Loops: the links that are not in the tree"
    loops = entries.working.block("loops", title, MOST_LOOPS, loop_count(entries), count="loop_count")
    loops.add("link", "MATCH({row},{links.loops_so_far@all},0)")
    for end in ("start", "end"):
        loops.add(end, at("places.tree_row", at(f"links.{end}", "{link}")), "That node's row in the tree")
    sides = [at("places.beyond_mark", at(f"links.{end}", "{link}")) for end in ("start", "end")]
    loops.add("passes_mark", f"IF({{c_column}}=1,0,IF(OR({_is_marked('{link}')},{sides[0]}<>{sides[1]}),1,0))")
