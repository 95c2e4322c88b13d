"""The design criteria as entered, for the whole job and for each design area."""

from typing import Annotated, Literal, get_args

from xlhydraulics.catalog.hazards import HAZARDS
from xlhydraulics.catalog.materials import SYSTEMS, System
from xlhydraulics.job.keys import About, Flag, Id, NotNegative, Positive, Record, choice, named

Mode = Literal["demand", "supply"]


class Design(Record):
    """Every key may be left out, so that an area can tell what it overrides. `criteria` applies the defaults."""

    mode: Annotated[
        Mode | None,
        choice("Mode", "demand (default) finds the pressure needed; supply finds what will flow.", get_args(Mode)),
    ] = None
    system: Annotated[
        Annotated[System, named(SYSTEMS.find)] | None,
        choice("System", "wet if blank. Sets the default C factor.", SYSTEMS.entries),
    ] = None
    nitrogen: Annotated[
        Flag | None, About("Nitrogen", "Yes if dry steel pipe earns C = 120 with nitrogen (2022 on).", "flag")
    ] = None
    hazard: Annotated[
        Annotated[str, named(lambda name: HAZARDS.find(name).name)] | None,
        choice("Hazard", "Supplies density, area, hose and duration where they are blank.", HAZARDS.entries),
    ] = None
    density: Annotated[Positive | None, About("Density", "Design density.", quantity="density")] = None
    area: Annotated[Positive | None, About("Area", "Design area, used as entered.", quantity="area")] = None
    coverage: Annotated[
        Positive | None, About("Coverage", "Floor area per sprinkler, where a node gives none.", quantity="area")
    ] = None
    min_pressure: Annotated[
        Positive | None, About("Min pressure", "Least pressure at a sprinkler; 7 psi if blank.", quantity="pressure")
    ] = None
    outside_hose: Annotated[
        NotNegative | None, About("Outside hose", "Hose flow added at the supply node.", quantity="flow")
    ] = None
    duration: Annotated[Positive | None, About("Duration", "How long the supply must last.", unit="min")] = None
    velocity_pressure: Annotated[
        Flag | None, About("Velocity pressure", "Yes to drive side outlets by normal pressure.", "flag")
    ] = None
    margin: Annotated[
        NotNegative | None, About("Margin", "Least spare pressure that must remain.", quantity="pressure")
    ] = None
    margin_percent: Annotated[
        NotNegative | None, About("Margin percent", "Least spare pressure, as a share of that available.", unit="%")
    ] = None


class _AreaKeys(Record):
    name: Annotated[Id, About("Name", "Name or number of the design area.", "id")]
    sprinklers: Annotated[tuple[Id, ...], About("Sprinklers", "Ids of the sprinklers that flow.", "ids")] = ()
    hoses: Annotated[
        tuple[Id, ...] | None, About("Hoses", "Ids of the hose outlets that flow; all of them if blank.", "ids")
    ] = None


class Area(Design, _AreaKeys):
    """A set of outlets that flow together, with any design key as an override."""
