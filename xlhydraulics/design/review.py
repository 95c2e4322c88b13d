"""The findings that a plan reviewer would raise."""

from xlhydraulics.solver.result import AreaResult, Finding
from xlhydraulics.solver.solution import PRESSURE_TOLERANCE_PSI


def review(area: AreaResult) -> tuple[Finding, ...]:
    """Every finding for a solved area."""
    findings = []
    if area.margin is not None and area.margin < 0:
        findings.append(Finding("supply-short", "error", "supply", "The supply is below the demand."))
    node = area.solution.governing
    if (
        area.solution.pressure[node]
        < area.criteria.demand.required_pressure(area.network)[node] - PRESSURE_TOLERANCE_PSI
    ):
        findings.append(Finding("below-minimum", "error", area.governing, "The sprinkler is below its minimum."))
    return tuple(findings)
