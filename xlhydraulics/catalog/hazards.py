"""NFPA 13's occupancy hazards, in US units."""

from dataclasses import dataclass

from xlhydraulics.catalog.tables import Index, read_table


@dataclass(frozen=True, slots=True)
class Hazard:
    """Density (gpm/ft²) over area (ft²), total hose (gpm) and duration (minutes).

    The shorter duration needs electrically supervised, constantly monitored waterflow and supervisory devices.
    """

    name: str
    description: str
    density: float
    area: float
    density_at_3000: float
    hose: float
    duration_supervised: float
    duration: float


def _load() -> Index[Hazard]:
    rows = read_table("hazards")
    figures = ("density", "area", "density_at_3000", "hose", "duration_supervised", "duration")
    hazards = {row["name"]: Hazard(row["name"], row["description"], *(float(row[k]) for k in figures)) for row in rows}
    return Index("hazard", hazards, {row["name"]: [row["description"], *row["aliases"].split("|")] for row in rows})


HAZARDS = _load()
