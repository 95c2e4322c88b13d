"""Findings on pressures that are too high for the components, or below the atmosphere's."""

from collections.abc import Iterator

import numpy as np

from xlhydraulics.design.review.codes import error, error_if, info, warning
from xlhydraulics.design.review.survey import Survey, worst_first
from xlhydraulics.job.network import Floats, Mask
from xlhydraulics.solver.result import Finding
from xlhydraulics.solver.solution import PRESSURE_TOLERANCE_PSI

USUAL_RATING_PSI = 175.0
FULL_VACUUM_PSI = -14.696


def high_pressure_findings(survey: Survey) -> Iterator[Finding]:
    """Pressure above the rating. With no rating stated, steel pipe away from the sprinklers may well be fit for it."""
    stated, highest = survey.entered(survey.design.max_pressure, "pressure"), survey.highest_pressure
    rating = stated or USUAL_RATING_PSI
    over = highest > rating + PRESSURE_TOLERANCE_PSI
    if not over.any():
        return
    unfit = over & ((survey.network.nodes.k > 0) | _on_cpvc(survey) | (stated is not None))
    nodes = worst_first(unfit if unfit.any() else over, -highest)
    when = "at the demand" if not survey.supply_known else "at churn" if survey.network.pumps else "at static"
    yield error_if(
        bool(unfit.any()),
        "over-pressure",
        survey.nodes(nodes),
        f"{survey.node(nodes[0])} sees {survey.amount(highest[nodes[0]], 'pressure')} {when}, above "
        f"{survey.amount(rating, 'pressure')}. Add a pressure-reducing valve, or use components listed for more"
        + (" and enter their rating as max_pressure." if unfit.any() else " in this part of the piping."),
    )


def _on_cpvc(survey: Survey) -> Mask:
    network = survey.network
    pipes = [row for row, spec in enumerate(network.specs) if spec.type.material and spec.type.material.name == "cpvc"]
    nodes = np.zeros(len(network.nodes.ids), dtype=bool)
    nodes[network.start[pipes]] = nodes[network.end[pipes]] = True
    return nodes


def low_pressure_findings(survey: Survey) -> Iterator[Finding]:
    """Water that would have to be sucked along, and outlets that would draw air in."""
    calculated = survey.solution.pressure
    if calculated.min() >= -PRESSURE_TOLERANCE_PSI:
        return
    pressure = _judged_pressure(survey)
    below = pressure < -PRESSURE_TOLERANCE_PSI
    if len(nodes := worst_first(below & (survey.demand.draw > 0), pressure)):
        yield error(
            "hose-without-pressure",
            survey.nodes(nodes),
            f"A fixed flow is drawn at {survey.node(nodes[0])}, where the pressure is "
            f"{survey.amount(pressure[nodes[0]], 'pressure')}, so no water would come out. Give the outlet a "
            "min_pressure, so that the demand allows for it.",
        )
    vacuum = survey.in_flow & (pressure < FULL_VACUUM_PSI - PRESSURE_TOLERANCE_PSI)
    if len(nodes := worst_first(vacuum, pressure)):
        yield error(
            "vacuum",
            survey.nodes(nodes),
            f"{survey.node(nodes[0])} would be at {survey.amount(pressure[nodes[0]], 'pressure')}, below a full "
            "vacuum. The water column would part, so these flows cannot occur. Lower the pipe there, or enlarge "
            "the pipe before it.",
        )
    if len(nodes := worst_first(survey.in_flow & below & ~vacuum, pressure)):
        yield warning(
            "negative-pressure",
            survey.nodes(nodes),
            f"{survey.node(nodes[0])} is at {survey.amount(pressure[nodes[0]], 'pressure')}, below the atmosphere: any "
            "leak there lets air in and can break the flow. Lower the pipe there, or enlarge the pipe before it.",
        )
    if len(nodes := worst_first(~survey.in_flow & below & (survey.demand.k == 0), pressure)):
        yield info(
            "drained-pipe",
            survey.nodes(nodes),
            "These nodes carry no flow and stand higher than this calculation's pressure would lift the water. Their "
            "negative pressures have no effect on the result.",
        )


def _judged_pressure(survey: Survey) -> Floats:
    """The calculated pressures, except where they are negative only because demand mode has lowered the supply.

    That is so before a pump, and everywhere if a supply itself is needed at less than zero, as a high tank is.
    """
    solution, zones = survey.solution, survey.zones
    if survey.demand.mode == "supply":
        return solution.pressure
    at_supply = float(solution.pressure[[source.node for source in survey.network.sources]].min())
    spare = -at_supply if survey.margin is None else survey.margin
    raised = solution.pressure + zones.rise(solution, max(spare, 0.0))
    before_pump = zones.suction_side()
    return np.where(before_pump, raised if survey.supply_known else 0.0, raised if at_supply < 0 else solution.pressure)
