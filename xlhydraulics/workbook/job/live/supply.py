"""The water supply and the pump: one of each at most."""

from xlhydraulics.hydraulics.equations import FLOW_EXPONENT
from xlhydraulics.hydraulics.hydrants import PITOT_CONSTANT
from xlhydraulics.hydraulics.units import scale
from xlhydraulics.workbook.cell_formulas.expressions import Check, key, position, sentence
from xlhydraulics.workbook.job.live.entries import SheetEntries
from xlhydraulics.workbook.job.live.id_lists import node_named
from xlhydraulics.workbook.job.live.keys import not_covered, refusal
from xlhydraulics.workbook.job.live.working import at

_HOSE_OUTLET_IN = (0.5, 3.0)  # a larger outlet is a pumper's, and takes a factor that only calc looks up


def add_supply(entries: SheetEntries) -> None:
    """Figures named ``supply_...``. The demand is set against the derated pressures, ratings against the highest."""
    working = entries.working
    equations = entries.equations
    units = entries.job.units
    entries.read_table("supplies")
    found = entries.found("supplies", "The supply's figures")
    found.add("node", node_named("{supplies.node}"))
    for name in ("static", "residual"):
        derated = f"N({{supplies.{name}}})*(1-N({{supplies.derate_percent}})/100)-N({{supplies.derate_pressure}})"
        found.add(name, f'IF({{supplies.{name}}}="","",{derated})', "After derating")
    constant = PITOT_CONSTANT * scale("flow", units) / scale("diameter", units) ** 2 / scale("pressure", units) ** 0.5
    pitot_flow = (
        f"{constant:.15G}*N({{supplies.pitot_coefficient}})*N({{supplies.pitot_diameter}})^2"
        "*SQRT(ABS(N({supplies.pitot})))"
    )
    found.add("flow", f'IF({{supplies.flow}}="",{pitot_flow},N({{supplies.flow}}))', "0 with no flow test")
    entries.check_rows("supplies", _supply_checks(entries))

    def of_supply(column: str, otherwise: str = "0") -> str:
        return f"IF({{supply_row}}=0,{otherwise},{at(column, '{supply_row}')})"

    gauge = of_supply("supplies.test_elevation")
    height = f'IF(OR({gauge}="",{{supply_node}}=0),0,N({gauge})-N({at("nodes.elevation", "{supply_node}")}))'
    highest = of_supply("supplies.highest_static", '""')
    fall = f"({{supply_static}}-N({of_supply('supplies_found.residual')}))"
    working.add_figures(
        {
            # Only the Node column is read for these two, so that no other edit has the nodes ordered afresh.
            "supply_row": position("1", "{supplies.named@all}"),
            "supply_node": node_named(of_supply("supplies.node", '""')),
            "supply_is_known": f'{of_supply("supplies.static")}<>""',
            "supply_static": f"N({of_supply('supplies_found.static')})",
            "supply_tested_static": f"N({of_supply('supplies.static')})",
            "supply_test_flow": f"N({of_supply('supplies_found.flow')})",
            "supply_volume": f"N({of_supply('supplies.volume')})",
            "gauge_pressure": equations.elevation_pressure(height),
            "supply_at_no_flow": "{supply_static}+{gauge_pressure}",
            "highest_is_known": f'OR({{supply_is_known}},{highest}<>"")',
            "supply_at_highest": f'IF({highest}="",{{supply_tested_static}},N({highest}))+{{gauge_pressure}}',
            "supply_placard_flow": f"N({of_supply('supplies.placard_flow')})",
            "supply_placard_pressure": f"N({of_supply('supplies.placard_pressure')})",
            "supply_is_placard": "{supply_placard_flow}>0",
            "supply_resistance": f"IF({{supply_test_flow}}=0,0,{fall}/{{supply_test_flow}}^{FLOW_EXPONENT})",
            "supply_is_tank": "OR({supply_volume}>0,AND({supply_is_known},{supply_test_flow}=0))",
            "supply_feeds_hose": f'{of_supply("supplies.feeds_hose")}<>"No"',
        }
    )
    working.refuse(refusal("{supply_row}=0", "enter a supply on Supplies"))


def available(flow: str) -> str:
    """The pressure that the supply gives at its node."""
    return f"({{supply_at_no_flow}}-{{supply_resistance}}*{flow}^{FLOW_EXPONENT})"


def add_pump(entries: SheetEntries) -> None:
    """Figures named ``pump_...``. With no pump, its row and its nodes are 0."""
    entries.read_table("pumps")
    add_ends(entries, "pumps")
    entries.check_rows(
        "pumps", [refusal("{row}>MATCH(1,{pumps.used@all},0)", not_covered("A second pump")), *end_checks("pumps")]
    )
    figures = {"pump_row": position("1", "{pumps.named@all}")}
    for name, column in (("start", "pumps_ends.start"), ("end", "pumps_ends.end"), ("rated", "pumps.rated_flow")):
        figures[f"pump_{name}"] = f"IF({{pump_row}}=0,0,N({at(column, '{pump_row}')}))"
    entries.working.add_figures(figures)


def add_ends(entries: SheetEntries, table: str) -> None:
    """The block ``TABLE_ends``: the rows of the nodes that each pipe or pump joins, from those two columns alone."""
    ends = entries.of_named_rows(table, f"{table}_ends", f"The nodes that the {table} join")
    for end, column in (("start", "from"), ("end", "to")):
        ends.add_whole(f"{end}_key", key(f"{{{table}.{column}}}"))
        ends.add(end, node_named(f"{{{table}.{column}}}", f"{{{end}_key}}"))


def end_checks(table: str) -> list[Check]:
    """What can be wrong with the ends of a pipe or a pump."""
    return [
        (f"{{{table}_ends.start}}=0", sentence("From: there is no node <id>", id=f"{{{table}.from}}")),
        (f"{{{table}_ends.end}}=0", sentence("To: there is no node <id>", id=f"{{{table}.to}}")),
        refusal(f"{{{table}_ends.start}}={{{table}_ends.end}}", "To: both ends are at the same node"),
    ]


def _count_entered(*keys: str) -> str:
    return "(" + "+".join(f'({{supplies.{name}}}<>"")' for name in keys) + ")"


def _supply_checks(entries: SheetEntries) -> list[Check]:
    smallest, largest = (entries.equations.figure(inches, "diameter") for inches in _HOSE_OUTLET_IN)
    outlet = "N({supplies.pitot_diameter})"
    by_pitot = 'AND({supplies.flow}="",{supplies.pitot}&{supplies.pitot_diameter}&{supplies.pitot_coefficient}<>"")'
    is_tested = 'OR({supplies.residual}<>"",{supplies_found.flow}>0)'
    is_whole = 'AND({supplies.static}<>"",{supplies.residual}<>"",{supplies_found.flow}>0)'
    is_derated = "N({supplies.derate_percent})+N({supplies.derate_pressure})>0"
    placard_entries = _count_entered("placard_flow", "placard_pressure")
    earlier_entries = _count_entered("earlier_static", "earlier_residual", "earlier_flow")
    return [
        refusal("{row}>MATCH(1,{supplies.used@all},0)", not_covered("A second supply")),
        ("{supplies_found.node}=0", sentence("Node: there is no node <id>", id="{supplies.node}")),
        refusal(f"AND({by_pitot},{{supplies_found.flow}}=0)", "Pitot: enter the reading, diameter and coefficient"),
        refusal(f"AND({by_pitot},OR({outlet}<{smallest},{outlet}>{largest}))", not_covered("This Pitot diameter")),
        refusal("N({supplies.pitot_coefficient})>1", "Pitot coefficient: cannot be above 1"),
        refusal("N({supplies.pitot})>N({supplies.static})", "Pitot: cannot be above Static"),
        refusal(f"AND({earlier_entries}>0,{earlier_entries}<3)", "Enter all of the earlier test, or none"),
        refusal("N({supplies.earlier_residual})>N({supplies.earlier_static})", "Earlier residual: above its static"),
        refusal(f'AND({placard_entries}>0,{{supplies.test_elevation}}<>"")', "Test elevation: a placard has none"),
        refusal(f"{placard_entries}=1", "Enter both the Placard flow and the Placard pressure"),
        refusal(
            f'AND({placard_entries}>0,OR({is_tested},{{supplies.static}}&{{supplies.volume}}<>""))',
            "Enter a flow test or a placard, not both",
        ),
        refusal(
            'AND({supplies.highest_static}<>"",N({supplies.highest_static})<N({supplies.static}))',
            "Highest static: cannot be below Static",
        ),
        refusal(f"AND({is_tested},NOT({is_whole}))", "Enter Static, Residual and Flow; or Static alone for a tank"),
        refusal("N({supplies.residual})>N({supplies.static})", "Residual: cannot be above Static"),
        refusal("N({supplies.derate_percent})*N({supplies.derate_pressure})>0", "Derate by one of the two, not both"),
        refusal(
            f'AND({is_derated},OR({{supplies.static}}="",N({{supplies.derate_percent}})>=100,'
            "N({supplies_found.static})<0,N({supplies_found.residual})<0))",
            "Derating leaves no pressure",
        ),
    ]
