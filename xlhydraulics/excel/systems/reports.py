"""The tables that SPRINKLER_CALC can give."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from xlhydraulics.catalog.sizes import size_label
from xlhydraulics.excel.cells import NOT_AVAILABLE, Rows
from xlhydraulics.excel.systems.spill import Column, in_lines, table
from xlhydraulics.hydraulics.units import Quantity, label
from xlhydraulics.results.presenting import has_placard
from xlhydraulics.results.result import AreaResult, Result
from xlhydraulics.results.wording import VERDICT_WORDS, not_checked_line, open_questions

Record = dict[str, Any]

SUMMARY_ROWS = 11


@dataclass(frozen=True, slots=True)
class Report:
    """A table. `source` names the range for each of whose rows it has one."""

    columns: tuple[Column, ...]
    records: Callable[[Result, AreaResult], Iterator[Record]]
    source: str | None = None

    def rows(self, result: Result, area: AreaResult) -> Rows:
        """The table for one area. One that has no verdict of its own still says when something is wrong."""
        records = list(self.records(result, area))
        if self.source and records and (caution := _caution(result)):
            records[0]["notes"] = _joined(caution, records[0].get("notes", ""))
        return table(self.columns, records, result.units)


def _result(passes: bool, area: AreaResult) -> str:
    """Sheets test this cell for PASS, so an open question leaves it so, and is told in the notes beside it."""
    if not passes:
        return "FAIL"
    is_compared = area.available is not None or has_placard(area)
    return "PASS" if is_compared else "NOT COMPARED"


def _questions_note(areas: Sequence[AreaResult]) -> str:
    questions = open_questions(areas)
    if not questions or not all(area.passes for area in areas):
        return ""
    return f'{VERDICT_WORDS["question"]}: {questions}. See "findings".'


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _caution(result: Result) -> str:
    return _questions_note(result.areas) if result.passes else 'The job fails: see "findings".'


def _known(value: float | None) -> float | str:
    """A figure that does not apply is an error, since a blank would be taken for zero."""
    return NOT_AVAILABLE if value is None else value


def _summary(result: Result, area: AreaResult) -> Iterator[Record]:
    def figure(title: str, value: float | None, quantity: Quantity, notes: str) -> tuple[str, Any, str]:
        return f"{title} ({label(quantity, result.units)})", _known(value), notes

    findings = [finding for each in result.areas for finding in each.findings]
    errors = [finding.message for finding in findings if finding.severity == "error"]
    warnings = [question.message for each in result.areas for question in each.questions]
    of_all = "Of all the areas." if len(result.areas) > 1 else ""
    unknown = "The supply has no pressure to compare with." if area.available is None else ""
    need = "Required" if area.criteria.demand.mode == "demand" else "Operating"
    rows = [
        ("Result", _result(result.passes, area), _joined(unknown or _questions_note(result.areas), of_all)),
        ("Area", area.name, f"One of {len(result.areas)}." if len(result.areas) > 1 else ""),
        figure("Flow", area.flow, "flow", "Sprinklers and fixed flows at nodes."),
        figure("Total flow", area.total_flow, "flow", "With outside hose."),
        figure("Pressure", area.pressure, "pressure", f"{need} at node {area.supplies[area.lead_supply]['node']}."),
        figure("Available", area.available, "pressure", "From the supply."),
        figure("Margin", area.margin, "pressure", "How far the supply could drop."),
        ("Governing", area.governing, "The outlet nearest its minimum."),
        ("Errors", len(errors), errors[0] if errors else ""),
        ("Warnings", len(warnings), warnings[0] if warnings else ""),
    ]
    return (dict(zip(("item", "value", "notes"), row, strict=True)) for row in rows)


def _verdict(result: Result, _: AreaResult) -> Iterator[Record]:
    yield {"item": "Verdict", "value": VERDICT_WORDS[result.verdict], "notes": open_questions(result.areas)}
    reasons = {rule.reason for area in result.areas for rule in area.not_checked}
    first, *rest = in_lines(not_checked_line(result.areas))
    yield {"item": "Not checked", "value": len(reasons), "notes": first}
    yield from ({"notes": line} for line in rest)


def _nodes(result: Result, area: AreaResult) -> Iterator[Record]:
    for node, row in zip(result.job.nodes, area.nodes, strict=True):
        notes = "Governs." if node.id == area.governing else ""
        yield {"normal_pressure": row["pressure"], **row, "k": node.k, "notes": notes}


def _pipes(result: Result, area: AreaResult) -> Iterator[Record]:
    for pipe, row in zip(result.job.pipes, area.pipes, strict=True):
        yield {**row, "size": pipe.size and size_label(pipe.size, result.units)}


def _supplies(_: Result, area: AreaResult) -> Iterator[Record]:
    return ({**row, "available": _known(row["available"])} for row in area.supplies)


def _pumps(_: Result, area: AreaResult) -> Iterator[Record]:
    """With the pressures that the real supply gives, which are those that a gauge would show."""
    for row, on_supply in zip(area.pumps, area.details["pumps_on_supply"], strict=True):
        yield {key: _known(value) for key, value in (row | on_supply).items()}


def _areas(result: Result, _: AreaResult) -> Iterator[Record]:
    for area in result.areas:
        figures = ("name", "flow", "total_flow", "pressure", "available", "margin", "governing")
        yield {key: _known(getattr(area, key)) for key in figures} | {
            "result": _result(area.passes, area),
            "notes": _joined("Most demanding." if area is result.governing_area else "", _questions_note([area])),
        }


def _findings(result: Result, _: AreaResult) -> Iterator[Record]:
    """Those of every area, so that none is hidden by the choice of one."""
    if not any(area.findings for area in result.areas):
        yield {"notes": "No findings."}
    for area in result.areas:
        for finding in area.findings:
            first, *rest = in_lines(_joined(finding.message, f"Waived: {finding.waived}" if finding.waived else ""))
            keys = ("severity", "code", "where", "rule")
            yield {key: getattr(finding, key) for key in keys} | {"area": area.name, "notes": first}
            yield from ({"notes": line} for line in rest)


_FLOW = Column("flow", "Flow", "flow")
_PRESSURE = Column("pressure", "Pressure", "pressure")
_AVAILABLE = Column("available", "Available", "pressure")
_ENDS = (Column("from", "From"), Column("to", "To"))

REPORTS = {
    "summary": Report((Column("item", "Item"), Column("value", "Value")), _summary),
    "verdict": Report((Column("item", "Item"), Column("value", "Value")), _verdict),
    "nodes": Report(
        (
            Column("id", "Node"),
            Column("elevation", "Elevation", "length"),
            Column("k", "K"),
            _PRESSURE,
            Column("discharge", "Discharge", "flow"),
            Column("normal_pressure", "Normal pressure", "pressure"),
        ),
        _nodes,
        "nodes",
    ),
    "pipes": Report(
        (
            *_ENDS,
            _FLOW,
            Column("velocity", "Velocity", "velocity"),
            Column("size", "Size"),
            Column("diameter", "Bore", "diameter"),
            Column("c", "C"),
            Column("length", "Length", "length"),
            Column("fitting_length", "Fittings", "length"),
            Column("friction_rate", "Friction", "friction_rate"),
            Column("friction_loss", "Friction loss", "pressure"),
            Column("device_loss", "Device loss", "pressure"),
        ),
        _pipes,
        "pipes",
    ),
    "supplies": Report((Column("node", "Node"), _FLOW, _PRESSURE, _AVAILABLE), _supplies, "supplies"),
    "pumps": Report(
        (
            *_ENDS,
            _FLOW,
            Column("gain", "Gain", "pressure"),
            Column("suction_pressure", "Suction", "pressure"),
            Column("discharge_pressure", "Discharge", "pressure"),
            Column("percent_of_rated", "Of rated flow (%)"),
        ),
        _pumps,
        "pumps",
    ),
    "areas": Report(
        (
            Column("name", "Area"),
            Column("result", "Result"),
            _FLOW,
            Column("total_flow", "Total flow", "flow"),
            _PRESSURE,
            _AVAILABLE,
            Column("margin", "Margin", "pressure"),
            Column("governing", "Governing"),
        ),
        _areas,
        "areas",
    ),
    "findings": Report(
        tuple(Column(key, key.capitalize()) for key in ("area", "severity", "code", "where", "rule")), _findings
    ),
}
