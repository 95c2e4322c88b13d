"""Numbers that are possible but probably not meant: those of the other unit system, and nominal sizes as bores."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from xlhydraulics.catalog.sizes import DN, INCHES
from xlhydraulics.errors import Fault, Key
from xlhydraulics.hydraulics.units import Quantity, Units, label, scale
from xlhydraulics.job.keys import Record, keys_of
from xlhydraulics.job.model import SECTIONS, TABLES, Job


class _Usual(NamedTuple):
    """The least and the most that jobs ordinarily have, in US units."""

    low: float
    high: float


_DESIGN = {"density": _Usual(0.03, 2), "coverage": _Usual(25, 625), "min_pressure": _Usual(4, 175)}
_USUAL = {
    "design": _DESIGN,
    "areas": _DESIGN,
    "nodes": {"k": _Usual(1.8, 39), "coverage": _DESIGN["coverage"], "min_pressure": _DESIGN["min_pressure"]},
    "pipes": {"diameter": _Usual(0.4, 15.5)},
    "supplies": {"static": _Usual(0, 360)},
    "fluid": {"density": _Usual(45, 90)},
}
_NOMINAL: dict[Units, set[float]] = {"US": set(INCHES.values()), "SI": set(map(float, DN.values()))}
_BORE_RATIOS = (0.8, 1.45)
"""Of bore to nominal size. The catalog's run from 0.96 to 1.42."""

_DATE_NUMBERS = range(36_526, 55_000)
"""What Excel stores for the days from 2000 to 2050."""

_LEAST_TESTED_PSI = 12


def find_doubts(job: Job) -> Iterator[Fault]:
    """A warning for each such number."""
    for name, usual in _USUAL.items():
        for key, limits in usual.items():
            yield from _other_system(job, name, key, limits)
    for row, supply in enumerate(job.supplies):
        # So low a pressure is usual for a tank, but not for a main that was worth a flow test.
        if job.units == "US" and supply.flow and supply.static and supply.static < _LEAST_TESTED_PSI:
            yield _unusual(job, ("supplies", row, "static"), supply.static, "pressure")
    for row, pipe in enumerate(job.pipes):
        if pipe.diameter is not None:
            yield from _bore_doubts(job.units, ("pipes", row, "diameter"), pipe.diameter, pipe.size)
        if pipe.length >= _DATE_NUMBERS.start and int(pipe.length) in _DATE_NUMBERS:
            yield Fault(
                f"{pipe.length:g} may be the number of a date, as Excel makes of 10-6",
                "Check the length",
                key=("pipes", row, "length"),
                code="date-as-length",
            )
    for row, own in enumerate(job.pipe_types):
        yield from _bore_doubts(job.units, ("pipe_types", row, "diameter"), own.diameter, own.size)


def _other_system(job: Job, name: str, key: str, usual: _Usual) -> Iterator[Fault]:
    records: Sequence[Record] = getattr(job, name) if name in TABLES else list(filter(None, [getattr(job, name)]))
    quantity = keys_of((TABLES | SECTIONS)[name])[key].about.quantity
    assert quantity is not None
    values = list(map(attrgetter(key), records))

    def fits(value: float, units: Units) -> bool:
        return usual.low <= value / scale(quantity, units) <= usual.high

    odd = {value for value in set(values) if value and not fits(value, job.units) and fits(value, _other(job.units))}
    if odd:
        for row, value in enumerate(values):
            if value in odd:
                yield _unusual(job, (name, row, key) if name in TABLES else (name, key), value, quantity)


def _other(units: Units) -> Units:
    return "SI" if units == "US" else "US"


def _unusual(job: Job, key: Key, value: float, quantity: Quantity) -> Fault:
    other = _other(job.units)
    return Fault(
        f"{value:g} is taken as {label(quantity, job.units)}, since the job is in {job.units} units, "
        f"but it looks like a figure in {other} units",
        f"If it is, enter it as '{value:g} {label(quantity, other)}', or make the job's units {other}",
        key=key,
        code="other-units",
    )


def _bore_doubts(units: Units, key: Key, bore: float, size: str | None) -> Iterator[Fault]:
    unit = label("bore", units)
    if bore in _NOMINAL[units]:
        yield Fault(
            f"{bore:g} {unit} is taken as the actual bore, but it is exactly a nominal size",
            "If it is the size, enter it as such and leave the diameter blank",
            key=key,
            code="nominal-as-bore",
        )
    elif size and not _BORE_RATIOS[0] <= bore / scale("bore", units) / INCHES[size] <= _BORE_RATIOS[1]:
        yield Fault(f"A bore of {bore:g} {unit} is unusual for size {size}", "Check both", key=key, code="unusual-bore")
