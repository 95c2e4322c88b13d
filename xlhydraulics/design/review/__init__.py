"""The findings that a plan reviewer would raise. An error fails the area; `codes` lists them all."""

from collections.abc import Iterator
from dataclasses import replace

from xlhydraulics.design.review import design_area, outlets, piping, pressures, pumps, slips, stated, supplies
from xlhydraulics.design.review.codes import error, info
from xlhydraulics.design.review.details import details
from xlhydraulics.design.review.survey import Survey
from xlhydraulics.errors import NoSolutionError
from xlhydraulics.solver.result import AreaResult, Finding

_OF_THE_SOLUTION = (
    supplies.margin_findings,
    outlets.outlet_findings,
    pumps.pump_findings,
    pumps.device_findings,
    supplies.draw_findings,
    pressures.low_pressure_findings,
    pressures.high_pressure_findings,
    piping.velocity_findings,
)
_OF_THE_DESIGN = (
    design_area.count_findings,
    design_area.excess_findings,
    design_area.shape_findings,
    design_area.minimum_findings,
    stated.stated_findings,
    piping.c_factor_findings,
    piping.size_findings,
    piping.junction_findings,
    slips.duplicate_findings,
    slips.length_findings,
    slips.bore_findings,
    slips.blank_k_findings,
    supplies.date_findings,
)
_SEVERITIES = ("error", "warning", "info")


def reviewed(area: AreaResult) -> AreaResult:
    """A solved area with its findings, errors first, and its details."""
    survey = Survey(area)
    findings = [finding for check in (*_OF_THE_SOLUTION, *_OF_THE_DESIGN) for finding in check(survey)]
    findings += _water_findings(survey, {finding.code for finding in findings if finding.severity == "error"})
    findings += [Finding(doubt.code, "warning", doubt.where, doubt.message) for doubt in area.job.warnings]
    findings.sort(key=lambda finding: _SEVERITIES.index(finding.severity))
    return replace(area, findings=tuple(findings), details={**area.details, **details(survey)})


def _water_findings(survey: Survey, failed: set[str]) -> Iterator[Finding]:
    """Water takes the place of antifreeze once sprinklers open, so the system must pass with either."""
    water = survey.as_water
    if isinstance(water, NoSolutionError):
        yield error("as-water", "fluid", f"Calculated as water, the system has no solution. {water}")
    elif water is not None:
        at_supply = water.solution.pressure[water.network.sources[water.area.lead_supply].node]
        flow, pressure = water.amount(water.solution.supply_flow.sum(), "flow"), water.amount(at_supply, "pressure")
        yield info(
            "as-water", "fluid", f"Calculated as water by Hazen-Williams, the system takes {flow} at {pressure}."
        )
        for check in _OF_THE_SOLUTION:
            for finding in check(water):
                if finding.severity == "error" and finding.code not in failed:
                    yield replace(finding, message=f"Calculated as water: {finding.message}")
