"""What each design area must deliver, once overrides, the hazard table and defaults are applied. US units."""

from dataclasses import dataclass

import numpy as np

from xlhydraulics.catalog.hazards import HAZARDS
from xlhydraulics.catalog.materials import System
from xlhydraulics.hydraulics.equations import MINIMUM_SPRINKLER_PSI
from xlhydraulics.hydraulics.units import Quantity, scale
from xlhydraulics.job.design import Area, Design, Mode
from xlhydraulics.job.model import Job, per_job
from xlhydraulics.job.network import Floats, Indices, Mask, Network, network_of, node_table

DEFAULT_AREA_NAME = "Design area"


@dataclass(frozen=True, eq=False)
class Demand:
    """What the solver is asked. The arrays have an entry for every node, zero where nothing applies.

    `k` is above zero at the flowing sprinklers; `draw` holds the fixed flows, apart from the outside hose.
    """

    mode: Mode
    velocity_pressure: bool
    k: Floats
    min_flow: Floats
    min_pressure: Floats
    draw: Floats
    outside_hose: float

    def required_pressure(self, network: Network) -> Floats:
        """The least pressure at each node that meets both its minimum flow and its minimum pressure."""
        root = np.divide(self.min_flow, self.k * network.k_multiplier, out=np.zeros_like(self.k), where=self.k > 0)
        return np.asarray(np.maximum(self.min_pressure, root**2))


@dataclass(frozen=True, eq=False)
class Criteria:
    """One design area. `design` holds the entries in force there, as typed; `row` is its row in the job's areas."""

    name: str
    row: int | None
    design: Design
    system: System
    nitrogen: bool
    density: float | None
    area: float | None
    duration: float | None
    sprinklers: Indices
    coverage: Floats
    demand: Demand

    def network(self, job: Job) -> Network:
        """The job's network with the C factors of this area's system."""
        return network_of(job, self.system, self.nitrogen)


@per_job
def all_criteria(job: Job) -> tuple[Criteria, ...]:
    """The criteria of every area. With no areas there is one, in which every sprinkler flows."""
    return tuple(criteria_for(job, area, row) for row, area in enumerate(job.areas)) or (criteria_for(job),)


def criteria_for(job: Job, area: Area | None = None, row: int | None = None) -> Criteria:
    """The criteria of one area, which need not be among the job's own."""
    nodes, design = node_table(job), design_in(job, area)
    hazard = HAZARDS.find(design.hazard) if design.hazard else None

    def us(value: float | None, quantity: Quantity) -> float | None:
        return None if value is None else value / scale(quantity, job.units)

    flowing = nodes.k > 0 if area is None else _listed(job, area.sprinklers)
    draw = nodes.hose if area is None or area.hoses is None else nodes.hose * _listed(job, area.hoses)
    density = us(design.density, "density") or (hazard.density if hazard else None)
    coverage = np.where(nodes.coverage > 0, nodes.coverage, us(design.coverage, "area") or 0.0) * (
        flowing & ~nodes.rack
    )
    usual = us(design.min_pressure, "pressure") or MINIMUM_SPRINKLER_PSI
    # A sprinkler's own minimum replaces the design's, but only the design can go below 7 psi.
    own = np.maximum(nodes.min_pressure, min(usual, MINIMUM_SPRINKLER_PSI))
    outside_hose = us(design.outside_hose, "flow")
    if outside_hose is None:
        outside_hose = max(hazard.hose - float(draw.sum()), 0.0) if hazard else 0.0
    return Criteria(
        name=area.name if area else DEFAULT_AREA_NAME,
        row=row,
        design=design,
        system=design.system or "wet",
        nitrogen=bool(design.nitrogen),
        density=density,
        area=us(design.area, "area") or (hazard.area if hazard else None),
        duration=design.duration or (hazard.duration if hazard else None),
        sprinklers=np.flatnonzero(flowing),
        coverage=coverage,
        demand=Demand(
            mode=design.mode or "demand",
            velocity_pressure=bool(design.velocity_pressure),
            k=nodes.k * flowing,
            min_flow=np.maximum(nodes.min_flow, (density or 0.0) * coverage) * flowing,
            min_pressure=np.where(
                flowing, np.where(nodes.min_pressure > 0, own, usual), nodes.min_pressure * (draw > 0)
            ),
            draw=draw,
            outside_hose=outside_hose,
        ),
    )


def design_in(job: Job, area: Area | None) -> Design:
    """The job's design with an area's overrides."""
    if area is None:
        return job.design
    overrides = {name: value for name in Design.model_fields if (value := getattr(area, name)) is not None}
    return job.design.model_copy(update=overrides)


def _listed(job: Job, ids: tuple[str, ...]) -> Mask:
    nodes = node_table(job)
    listed = np.zeros(len(nodes.ids), dtype=bool)
    listed[[nodes.index[name] for name in ids if name in nodes.index]] = True
    return listed
