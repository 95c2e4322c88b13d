"""Findings on what the sprinklers and hose outlets receive."""

from collections.abc import Iterator

from xlhydraulics.design.review.codes import error
from xlhydraulics.design.review.survey import Survey, worst_first
from xlhydraulics.hydraulics.equations import MINIMUM_SPRINKLER_PSI
from xlhydraulics.solver.result import Finding
from xlhydraulics.solver.solution import PRESSURE_TOLERANCE_PSI

_REMEDY = "Enlarge the pipes that lose the most, or raise the supply pressure."


def outlet_findings(survey: Survey) -> Iterator[Finding]:
    """Outlets that get nothing, less than their minimum, or less than 7 psi."""
    demand, pressure = survey.demand, survey.driving_pressure
    sprinklers = demand.k > 0
    dry = sprinklers & (survey.solution.discharge <= 0)
    if len(nodes := worst_first(dry, pressure)):
        yield error(
            "no-water",
            survey.nodes(nodes),
            f"The water does not reach {survey.node(nodes[0])}, so it discharges nothing. Check its elevation, then "
            "raise the supply pressure or add a pump.",
        )

    required = demand.required_pressure(survey.network)
    short = (required > 0) & ~dry & (pressure < required - PRESSURE_TOLERANCE_PSI)
    if len(nodes := worst_first(short, pressure - required)):
        worst = nodes[0]
        has, lacks = (survey.amount(psi, "pressure") for psi in (pressure[worst], required[worst] - pressure[worst]))
        minimum = survey.amount(required[worst], "pressure")
        if required[worst] > demand.min_pressure[worst]:
            minimum += f" that gives its minimum flow of {survey.amount(demand.min_flow[worst], 'flow')}"
        else:
            minimum += " that is its minimum"
        message = f"{survey.node(worst)} has {has}, which is {lacks} below the {minimum}. {_REMEDY}"
        yield error("below-minimum", survey.nodes(nodes), message)

    weak = sprinklers & ~dry & (pressure < MINIMUM_SPRINKLER_PSI - PRESSURE_TOLERANCE_PSI)
    if len(nodes := worst_first(weak, pressure)):
        has, least = (survey.amount(psi, "pressure") for psi in (pressure[nodes[0]], MINIMUM_SPRINKLER_PSI))
        remedy = "Raise min_pressure, or clear it." if required[nodes[0]] < MINIMUM_SPRINKLER_PSI else _REMEDY
        message = f"{survey.node(nodes[0])} has {has}, and no sprinkler may have less than {least}. {remedy}"
        yield error("below-7-psi", survey.nodes(nodes), message)
