"""The few numbers from which a system is laid out, and their checks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, get_args

from xlhydraulics.catalog.pipes import PIPE_TYPES
from xlhydraulics.catalog.sizes import parse_size
from xlhydraulics.errors import Fault, InputError
from xlhydraulics.hydraulics import checks
from xlhydraulics.hydraulics.units import Units

Kind = Literal["tree", "grid"]
Place = Literal["end", "centre"]

MOST_SPRINKLERS = 150_000

_USUAL = {
    "US": {"head_spacing": 12.0, "line_spacing": 10.0, "elevation": 20.0, "k": 5.6},
    "SI": {"head_spacing": 3.6, "line_spacing": 3.0, "elevation": 6.0, "k": 80.0},
}
_CHOICES = {"kind": Kind, "units": Units, "feed": Place, "riser_at": Place}
_NUMBERS = {
    checks.positive: ("head_spacing", "line_spacing", "k"),
    checks.number: ("elevation", "slope", "cross_slope"),
    checks.not_negative: ("nipple", "feed_length", "riser_loss", "underground"),
}
_BASES = ("hazard", "density", "min_pressure", "standard", "residential")


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A rectangle of `lines` branch lines, which run along x, with `heads` sprinklers on each. In `units`.

    Spacings are measured in plan. `elevation` is that of the lines over the riser's base, at the corner where x and y
    are zero; `slope` and `cross_slope` are rise over run along x and y. `nipple` is the height of the riser nipples.
    `feed` says where a tree's cross main crosses the lines, and `riser_at` where the cross main is fed. A grid has
    `outriggers` of its `heads` outside each main. `line_size` may list a tree's sizes, tip first; the last repeats.
    `design` and `supply` hold those keys of the job; coverage, spacing and ceiling slope follow unless given.
    """

    kind: Kind
    lines: int
    heads: int
    design: Mapping[str, Any]
    supply: Mapping[str, Any] = field(default_factory=dict)
    units: Units = "US"
    name: str | None = None
    head_spacing: float | None = None
    line_spacing: float | None = None
    elevation: float | None = None
    k: float | None = None
    slope: float = 0.0
    cross_slope: float = 0.0
    feed: Place = "end"
    riser_at: Place = "end"
    outriggers: int = 0
    nipple: float = 0.0
    feed_length: float = 0.0
    type: str = "sch40"
    main_type: str | None = None
    line_size: str | Sequence[str] = "1-1/2"
    nipple_size: str | None = None
    main_size: str = "4"
    far_main_size: str | None = None
    riser_size: str | None = None
    riser_fittings: str = "GV CV"
    riser_loss: float = 0.0
    underground: float = 0.0
    underground_size: str = "6"
    underground_type: str = "ductile-52"

    def figure(self, name: str) -> float:
        """A spacing, the elevation or K: as given, else the usual one in the plan's units."""
        value = getattr(self, name)
        return float(_USUAL[self.units][name] if value is None else value)

    @property
    def line_sizes(self) -> Sequence[str]:
        """The sizes of a dead-end line from its tip in."""
        return [self.line_size] if isinstance(self.line_size, str | int | float) else self.line_size


def check_plan(plan: Plan) -> None:
    """Raise `InputError` with every fault. Each fault's key is the name of the option."""
    faults = [*_entry_faults(plan)] or [*_shape_faults(plan)]
    if not any(plan.design.get(key) is not None for key in _BASES):
        faults.append(
            Fault(
                "Nothing says what a sprinkler must deliver",
                "Give a hazard, a density or a minimum pressure",
                key=("hazard",),
            )
        )
    if faults:
        raise InputError(faults)


def _entry_faults(plan: Plan) -> Iterator[Fault]:
    for name, choices in _CHOICES.items():
        if (value := getattr(plan, name)) not in get_args(choices):
            yield Fault(f"'{value}' is not known", f"Use {' or '.join(get_args(choices))}", key=(name,))
    for name, least in (("lines", 1), ("heads", 1), ("outriggers", 0)):
        if type(value := getattr(plan, name)) is not int or value < least:
            yield Fault(f"The count is {value}", f"Enter a whole number, {least} or more", key=(name,))
    for check, names in _NUMBERS.items():
        yield from _tried(plan, names, partial(check, name="The value"))
    yield from _tried(plan, ("type", "main_type", "underground_type"), PIPE_TYPES.find)
    yield from _tried(plan, ("nipple_size", "main_size", "far_main_size", "riser_size", "underground_size"), parse_size)
    yield from _tried(plan, ("line_sizes",), lambda sizes: [parse_size(size) for size in sizes or [""]])


def _tried(plan: Plan, names: Sequence[str], check: Callable[[Any], object]) -> Iterator[Fault]:
    for name in names:
        try:
            if (value := getattr(plan, name)) is not None:
                check(value)
        except InputError as error:
            yield from error.at("line_size" if name == "line_sizes" else name)


def _shape_faults(plan: Plan) -> Iterator[Fault]:
    if plan.lines * plan.heads > MOST_SPRINKLERS:
        yield Fault(f"That is more than {MOST_SPRINKLERS:,} sprinklers", "Lay out fewer", key=("lines",))
    if plan.lines < 2 and (plan.kind == "grid" or plan.riser_at == "centre"):
        yield Fault("A grid, or a main fed at its centre, needs two lines", "Enter 2 or more", key=("lines",))
    if plan.nipple_size is not None and not plan.nipple:
        yield Fault("The riser nipples have a size but no height", "Enter their height", key=("nipple",))
    for name in ("slope", "cross_slope"):
        if abs(slope := getattr(plan, name)) > 1:
            yield Fault(f"{slope:g} is steeper than 45°", "Enter rise over run: 2 in 12 is 0.167", key=(name,))
    yield from _grid_faults(plan) if plan.kind == "grid" else _tree_faults(plan)


def _grid_faults(plan: Plan) -> Iterator[Fault]:
    if plan.feed != "end":
        yield Fault("A grid's lines are fed from both mains", "Leave it out", key=("feed",))
    if 2 * plan.outriggers >= plan.heads:
        yield Fault("No sprinkler is left between the mains", "Count those beyond one main", key=("outriggers",))
    if len(plan.line_sizes) > 1:
        yield Fault("A grid's lines have one size", "Enter one", key=("line_size",))


def _tree_faults(plan: Plan) -> Iterator[Fault]:
    for name in ("outriggers", "far_main_size"):
        if getattr(plan, name):
            yield Fault("A tree has none", "Leave it out, or lay out a grid", key=(name,))
    if plan.feed == "centre" and plan.heads < 2:
        yield Fault("A line fed at its centre needs two sprinklers", "Enter 2 or more", key=("heads",))
