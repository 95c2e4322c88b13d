"""The nodes: which of them flow in the picked area, and what each must have. This follows `job.criteria`."""

from xlhydraulics.hydraulics.equations import FLOW_EXPONENT
from xlhydraulics.workbook.cell_formulas.expressions import Check, key, position, sentence
from xlhydraulics.workbook.cell_formulas.typed_names import is_yes, name_key
from xlhydraulics.workbook.job.live.coverage import MOST_NODES
from xlhydraulics.workbook.job.live.criteria import of_area
from xlhydraulics.workbook.job.live.entries import SheetEntries, is_repeat
from xlhydraulics.workbook.job.live.id_lists import add_id_list, is_listed, node_named
from xlhydraulics.workbook.job.live.keys import not_covered, refusal
from xlhydraulics.workbook.job.live.own_catalog import add_look_up
from xlhydraulics.workbook.job.live.pipes import has_wet_c, resistance
from xlhydraulics.workbook.job.live.working import at

_MOST_HOSES = 40


def add_nodes(entries: SheetEntries) -> None:
    """Read the Drops and Nodes sheets, and check each row by itself."""
    _add_drops(entries)
    entries.read_table("nodes")
    ids = entries.of_named_rows("nodes", "node_ids", "Ids")
    ids.add_whole("key", key("{nodes.id}"))
    ids.add_whole("spaces", 'IF(ISERROR(FIND(" ",{nodes.id})),0,1)')
    entries.working.figure("ids_have_spaces", "SUM({node_ids.spaces@all})>0")
    _add_demands(entries)
    entries.check_rows("nodes", _node_checks(), refuse=False)


def check_demands(entries: SheetEntries) -> None:
    """Check the area's lists, then the nodes; and place the outside hose."""
    working = entries.working
    add_id_list(entries, "sprinklers", needs="k", room=MOST_NODES)
    add_id_list(entries, "hoses", needs="hose", room=_MOST_HOSES)
    entries.refuse_first("nodes", working.blocks["nodes_checked"], "fault")

    # The standard's figure is for inside and outside hose together. A tank's hose passes through its pump.
    allowance = 'IF({design_outside_hose}="",MAX({total_hose}-SUM({nodes_found.hose@all}),0),N({design_outside_hose}))'
    usual_node = "IF(AND({supply_is_tank},{pump_row}>0),{pump_end},{supply_node})"
    working.add_figures(
        {
            "outside_hose": f"IF({{supply_feeds_hose}},{allowance},0)",
            "hose_node": f'IF({{design_outside_hose_node}}="",{usual_node},{node_named("{design_outside_hose_node}")})',
            "minimum_total": "SUM({nodes_found.minimum_flow@all})+SUM({nodes_found.fixed_flow@all})",
        }
    )
    working.refuse(
        refusal(
            f'AND({of_area("areas.level")}<>"",{{ceiling_count}}=0)',
            "this area names a Level and lists no sprinklers there. Only calc searches for them",
        ),
        refusal(
            f'AND({{design_riser_node}}<>"",{node_named("{design_riser_node}")}=0)', "Riser node: there is no such node"
        ),
        refusal("{hose_node}=0", "Outside hose node: there is no such node"),
        refusal(
            'AND({design_outside_hose_node}<>"",NOT({supply_feeds_hose}))',
            "Outside hose node: the supply feeds no hose; clear one of the two",
        ),
        refusal(f"{at('nodes_found.drop', '{hose_node}')}>0", not_covered("Outside hose at a node with a drop")),
        refusal(f"{at('nodes_found.drop', '{supply_node}')}>0", not_covered("A supply at a node with a drop")),
        refusal(
            "MAX({nodes_found.required@all})=0",
            "no sprinkler flows. Give the sprinklers a K on Nodes, and list them if the job has areas",
        ),
    )


def drop_loss(drop_resistance: str, flow: str) -> str:
    """Friction between a branch line and its sprinkler."""
    return f"{drop_resistance}*{flow}^{FLOW_EXPONENT}"


def _add_drops(entries: SheetEntries) -> None:
    entries.read_table("drops")
    found = entries.found("drops", "The drops' pipe")
    found.add("key", name_key("{drops.name}"))
    checks = add_look_up(entries, "drops", found, "{c_column}")
    found.add("resistance", resistance(entries, "N({drops.length})+{fittings_found}"))
    found.add("has_wet_c", has_wet_c(entries, "drops_found", "{c_column}"))
    checks += [
        refusal(is_repeat("drops_found.key"), "Name: another drop has it"),
        refusal("ABS({drops.height})>{drops.length}", "Length: too short to span the height"),
    ]
    entries.check_rows("drops", checks)


def _add_demands(entries: SheetEntries) -> None:
    found = entries.found("nodes", "What each node takes in this area")
    found.add_whole("k", f"IF(OR({{area_row}}=0,{is_listed('sprinklers')}),N({{nodes.k}}),0)", "0 unless it flows")
    found.add_whole("hose", f'IF(OR({{hoses_typed}}="",{is_listed("hoses")}),N({{nodes.hose}}),0)')
    found.add_whole("fixed_flow", "{hose}+N({nodes.other_flow})")
    coverage = 'N(IF({nodes.coverage}="",{design_coverage},{nodes.coverage}))'
    found.add_whole("is_ceiling", f"IF(OR({{k}}=0,{is_yes('{nodes.rack}')}),0,1)", "1 if it flows, and is in no rack")
    found.add_whole("coverage", f"{{is_ceiling}}*{coverage}")
    found.add_whole("stated_flow", "IF({k}=0,0,MAX(N({nodes.min_flow}),{density}*{coverage}))")
    # A sprinkler's own minimum replaces the design's, but only the design can go below the standard's.
    entries.working.figure("lowest_pressure", "MIN({usual_pressure},{standard_pressure})")
    own = "MAX(N({nodes.min_pressure}),{lowest_pressure})"
    of_sprinkler = f'MAX(({{stated_flow}}/{{k}})^2,IF({{nodes.min_pressure}}="",{{usual_pressure}},{own}))'
    found.add_whole(
        "required",
        f"IF({{k}}>0,{of_sprinkler},IF({{fixed_flow}}>0,N({{nodes.min_pressure}}),0))",
        "The pressure that meets every minimum here",
    )
    entries.working.figure("most_stated_flow", "MAX({nodes_found.stated_flow@all})")
    found.add_whole("minimum_flow", "{k}*SQRT(MAX({required},0))")
    found.add_whole("drop", f'IF({{nodes.drop}}="",0,{position(name_key("{nodes.drop}"), "{drops_found.key@all}")})')
    found.add_whole("drop_resistance", f"IF({{drop}}=0,0,{at('drops_found.resistance', '{drop}')})")
    found.add_whole("drop_height", f"IF({{drop}}=0,0,N({at('drops.height', '{drop}')}))")
    found.add_whole("line_elevation", "N({nodes.elevation})+{drop_height}", "Of the pipe that feeds it")
    found.add_whole("elevation_head", entries.equations.elevation_pressure("N({nodes.elevation})"))


def _node_checks() -> list[Check]:
    has_drop = '{nodes.drop}<>""'
    # Such a sprinkler would fall back on the design's minimum pressure alone.
    is_bare = 'AND({nodes_found.k}>0,{nodes_found.stated_flow}=0,{nodes.min_pressure}="")'
    has_other_basis = 'OR({design_area}&{design_design_sprinklers}<>"",{nodes_found.coverage}>0,{most_stated_flow}>0)'
    has_minimum_alone = 'AND({nodes.min_pressure}<>"",{nodes.hose}&{nodes.other_flow}="")'
    is_like_a_sprinkler = f'OR({{nodes.coverage}}&{{nodes.min_flow}}<>"",{is_yes("{nodes.rack}")},{has_minimum_alone})'
    return [
        refusal(is_repeat("node_ids.key"), "Id: another node has it (capitals aside)"),
        refusal(f'AND({{nodes.k}}="",{is_like_a_sprinkler})', "K: enter it, or clear the sprinkler's other entries"),
        refusal('({nodes.x}="")<>({nodes.y}="")', "Enter both X and Y, or neither"),
        (
            f"AND({has_drop},{{nodes_found.drop}}=0)",
            sentence("Drop: there is no <name> on the Drops sheet", name="{nodes.drop}"),
        ),
        refusal(f'AND({has_drop},{{nodes.k}}="")', "K: enter it, or clear the Drop"),
        refusal(f"AND({has_drop},{{nodes_found.fixed_flow}}>0)", not_covered("A fixed flow through a drop")),
        refusal(
            f"AND({has_drop},{{c_column}}>1,{{wet_side_marks}}>0,{{places.beyond_mark}}=0)",
            not_covered("A drop on the wet side"),
        ),
        refusal(
            "AND({nodes_found.k}>0,{places.beyond_mark}=1,{system_is_wet})",
            "Beyond the end of the wet side, but the System is wet",
        ),
        refusal(f"AND({is_bare},{is_yes('{nodes.rack}')})", "Min flow: a rack sprinkler needs it, or a Min pressure"),
        refusal(f"AND({is_bare},{{density}}>0)", "Coverage: enter it, here or on Job"),
        refusal(
            f'AND({is_bare},{{design_min_pressure}}="",{has_other_basis})',
            "No minimum: enter a Density, Hazard or Min pressure on Job, or a Min flow here",
        ),
    ]
