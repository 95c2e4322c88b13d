"""Findings on what the job states, against what the standard's tables ask."""

from collections.abc import Iterator

from xlhydraulics.catalog.design_area import CONCEALED_SPACE_AREA, has_high_ceiling, may_be_a_fraction
from xlhydraulics.design.review.codes import error_if, info, warning
from xlhydraulics.design.review.survey import Survey
from xlhydraulics.job.basis import Tabled
from xlhydraulics.solver.result import Finding

_WHERE = "design"


def stated_findings(survey: Survey) -> Iterator[Finding]:
    """A stated density, area, hose or duration below the table's; with no table, what the job may have left out."""
    tabled = survey.basis.tabled
    if not len(survey.criteria.ceiling_sprinklers):
        return
    if may_be_a_fraction(slope := survey.basis.conditions.ceiling_slope):
        message = (
            f"A slope of {slope:.3g} in 12 counts as flat. If {12 * slope:.3g} in 12 was meant, enter that number."
        )
        yield warning("slope-as-fraction", _WHERE, message)
    if tabled is None:
        yield from _omissions(survey)
        return
    yield from _density_findings(survey, tabled)
    yield from _area_findings(survey, tabled)
    yield from _water_findings(survey, tabled)
    yield from _edition_findings(survey)


def _below(survey: Survey, stated: float, tabled: float) -> bool:
    """NFPA prints its metric figures rounded, by up to 2 %: 0.07 gpm/ft² as 2.8 mm/min, 2,500 ft² as 230 m²."""
    return stated < tabled * (0.98 if survey.job.units == "SI" else 1 - 1e-9)


def _density_findings(survey: Survey, tabled: Tabled) -> Iterator[Finding]:
    basis, hazard = survey.basis, survey.basis.hazard
    density, area = basis.density or tabled.density, basis.area or 0.0
    if not _below(survey, density, tabled.density):
        return
    arguable = False
    if hazard:
        concealed = basis.conditions.concealed_spaces and not _below(survey, area, CONCEALED_SPACE_AREA)
        if concealed and tabled.density == hazard.density and not _below(survey, density, hazard.density_at_3000):
            return
        on_a_curve = _below(survey, tabled.area or 0.0, area) and not _below(survey, density, hazard.least_density)
        arguable = on_a_curve or not _below(survey, density, hazard.density)
    yield error_if(
        not arguable,
        "low-density",
        _WHERE,
        f"The density of {survey.amount(density, 'density')} is below the {survey.amount(tabled.density, 'density')} "
        f"for {tabled.description}. Raise or clear it"
        + (", unless the edition that applies allows this density over this area." if arguable else "."),
    )


def _area_findings(survey: Survey, tabled: Tabled) -> Iterator[Finding]:
    basis, count = survey.basis, survey.design.design_sprinklers
    area = basis.area or survey.criteria.covered_area
    if tabled.area and _below(survey, area, tabled.area):
        yield warning(
            "small-area",
            _WHERE,
            f"The design area of {survey.amount(area, 'area')} is below the {survey.amount(tabled.area, 'area')} for "
            f"{tabled.description} with its adjustments. Clear {'area' if basis.area else 'design_sprinklers'}, unless "
            "another method, such as room design, allows it.",
        )
    if (
        (residential := basis.residential)
        and not residential.one_compartment
        and count
        and count < residential.sprinklers
    ):
        message = f"{tabled.description} are calculated {residential.sprinklers} at a time. Clear design_sprinklers."
        yield warning("small-area", _WHERE, message)


def _water_findings(survey: Survey, tabled: Tabled) -> Iterator[Finding]:
    hose = survey.demand.outside_hose + survey.criteria.inside_hose
    if _below(survey, hose, tabled.hose):
        yield warning(
            "low-hose",
            _WHERE,
            f"The hose allowance of {survey.amount(hose, 'flow')} is below the {survey.amount(tabled.hose, 'flow')} "
            f"for {tabled.description}. Clear outside_hose, unless a tank feeds only the sprinklers.",
        )
    residential, minutes = survey.basis.residential, survey.criteria.duration or tabled.duration
    if minutes < (residential.shortest_duration if residential else tabled.duration):
        hazard = survey.basis.hazard
        could_be = hazard and minutes >= hazard.duration_supervised
        yield warning(
            "short-duration",
            _WHERE,
            f"The duration of {minutes:g} min is below the {tabled.duration:g} min for {tabled.description}. Clear it"
            + (", or set supervised if the alarms are constantly monitored." if could_be else "."),
        )


def _edition_findings(survey: Survey) -> Iterator[Finding]:
    hazard, conditions = survey.basis.hazard, survey.basis.conditions
    if hazard is None or conditions.edition < 2025:
        return
    if conditions.sloped:
        message = "The 2025 edition has new rules for sloped ceilings, and only the 30 % increase is known here."
        yield warning("edition-2025", _WHERE, f"{message} Check the area against the standard.")
    if has_high_ceiling(hazard, conditions):
        message = "The 2025 edition also limits the K-factor under so high a ceiling, and that is not checked here."
        yield warning("edition-2025", _WHERE, f"{message} Check it, and the density and area, against the standard.")


def _omissions(survey: Survey) -> Iterator[Finding]:
    design, conditions = survey.design, survey.basis.conditions
    if design.outside_hose is None and not survey.criteria.inside_hose:
        note = warning if design.design_sprinklers else info
        yield note("no-hose", _WHERE, "No hose allowance is included. Enter a hazard or outside_hose (0 for none).")
    if design.area and (conditions.sloped or conditions.system in ("dry", "double-interlock")):
        cause = "sloped ceiling" if conditions.sloped else f"{conditions.system} system"
        message = f"The area is used as stated. Make sure that it includes the 30 % increase for the {cause}."
        yield info("area-not-adjusted", _WHERE, message)
