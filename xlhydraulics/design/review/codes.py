"""Every finding's code, with the rule behind it. A clause is cited only where its number is confirmed."""

from xlhydraulics.solver.result import Finding, Severity

_JOB = "The job's own limit"
_ADVICE = "Good practice"
_PHYSICS = "Hydraulics"
_SLIP = "A check of the entries"

RULES = {
    # The water supply
    "supply-short": "NFPA 13: the supply must meet the demand",
    "margin-short": _JOB,
    "margin-in-supply-mode": _JOB,
    "no-supply-curve": "NFPA 13: the supply must meet the demand",
    "beyond-tested-flow": _ADVICE,
    "low-residual": "Water authorities' usual 20 psi, or the job's own limit",
    "idle-supply": _PHYSICS,
    "tank-too-small": "NFPA 13: the supply must last for the duration",
    "tank-unchecked": "NFPA 13: the supply must last for the duration",
    "old-flow-test": _ADVICE,
    "flow-test-date": _ADVICE,
    # Sprinklers and hose outlets
    "no-water": _PHYSICS,
    "below-minimum": "NFPA 13: each sprinkler meets its density and its listing",
    "below-7-psi": "NFPA 13: at least 7 psi (0.5 bar) at a sprinkler",
    "hose-without-pressure": _PHYSICS,
    # Pressures
    "over-pressure": "NFPA 13: components are rated for 175 psi (12.1 bar) unless listed for more",
    "vacuum": _PHYSICS,
    "negative-pressure": _PHYSICS,
    "drained-pipe": _PHYSICS,
    # Pumps and devices
    "past-curve": "The maker's curve",
    "pump-overload": "NFPA 20: demand at most 150 % of rated flow",
    "low-suction": "NFPA 20's least suction pressure, or the job's own limit",
    "pump-rising-curve": _ADVICE,
    "pump-curve-bounds": "NFPA 20: churn at most 140 %, and at least 65 % at 150 % of rated flow",
    "pump-not-rated": "NFPA 20: demand at most 150 % of rated flow",
    "idle-pump": _PHYSICS,
    # The design criteria
    "too-few-sprinklers": "NFPA 13, 13R, 13D: the design area or number of sprinklers",
    "all-flowing": "NFPA 13, 13R, 13D: the design area or number of sprinklers",
    "no-coverage": "NFPA 13: minimum flow is density x coverage",
    "short-area": "NFPA 13: 1.2 √A along the branch lines",
    "default-basis": "NFPA 13: each sprinkler meets its density and its listing",
    "no-listed-flow": "NFPA 13, 13R, 13D: the greater of the listing and the density",
    "low-density": "NFPA 13, 13R, 13D: design density",
    "small-area": "NFPA 13: design area",
    "low-hose": "NFPA 13: hose allowance",
    "short-duration": "NFPA 13, 13R, 13D: duration",
    "no-hose": "NFPA 13: hose allowance",
    "area-not-adjusted": "NFPA 13: 30 % more area for a dry system or a sloped ceiling",
    "slope-as-fraction": "NFPA 13: 30 % more area under a ceiling steeper than 2 in 12",
    "edition-2025": "NFPA 13 (2025): sloped and high ceilings",
    # The piping
    "dry-c-factor": "NFPA 13 (2022) Table 28.2.4.8.1",
    "high-c-factor": "NFPA 13 (2022) Table 28.2.4.8.1",
    "velocity": "The job's own limit; NFPA 13 has none",
    "small-pipe": "NFPA 13: 1 in steel, 3/4 in copper or CPVC",
    "shorter-than-rise": "Geometry",
    "run-undecided": "NFPA 13: normal pressure at side outlets",
    "as-water": "NFPA 13: antifreeze is also calculated as water",
    # Likely slips
    "duplicate-row": _SLIP,
    "shorter-than-plan": "Geometry",
    "oversize-pipe": _SLIP,
    "blank-k": _SLIP,
}


def error(code: str, where: str, message: str) -> Finding:
    """An unmet requirement of the job or the standard, or a result that cannot be. It fails the area."""
    return _finding(code, "error", where, message)


def warning(code: str, where: str, message: str) -> Finding:
    """Something that may be right, but that a reviewer will ask about."""
    return _finding(code, "warning", where, message)


def info(code: str, where: str, message: str) -> Finding:
    """An explanation."""
    return _finding(code, "info", where, message)


def _finding(code: str, severity: Severity, where: str, message: str) -> Finding:
    """A finding with its code's rule."""
    return Finding(code, severity, where, message, RULES[code])


def error_if(required: bool, code: str, where: str, message: str) -> Finding:
    """An error where a requirement is surely unmet, else a warning."""
    return _finding(code, "error" if required else "warning", where, message)
