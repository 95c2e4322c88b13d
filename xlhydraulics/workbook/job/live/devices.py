"""The links whose loss is more than friction: fixed losses, loss curves, check valves and the pump.

A pump is a device that passes water one way and whose loss is negative. A device stands shut until the head across it
is more than its loss at no flow. A shut device is given so steep a loss that next to nothing leaks through it.
"""

from xlhydraulics.hydraulics.equations import FLOW_EXPONENT
from xlhydraulics.hydraulics.units import scale
from xlhydraulics.spreadsheet import quote
from xlhydraulics.standards import nfpa20
from xlhydraulics.workbook.cell_formulas.expressions import UNREADABLE, first_of, substituted
from xlhydraulics.workbook.cell_formulas.typed_numbers import read_number
from xlhydraulics.workbook.job.live.coverage import MOST_PIPES
from xlhydraulics.workbook.job.live.entries import SheetEntries
from xlhydraulics.workbook.job.live.keys import not_covered, refusal
from xlhydraulics.workbook.job.live.tree import link_count
from xlhydraulics.workbook.job.live.working import ColumnBlock, at, first_message, last_marked

MOST_DEVICES = 40
MOST_CURVES = 10
MOST_POINTS = 15

_SHUT_PSI_PER_GPM = 1e6
_OPENING_PSI = 1e-4  # so that rounding cannot open and shut a check valve that nothing flows through
_WIDE = 200  # characters, more than any curve's numbers take


def device_count(entries: SheetEntries) -> int:
    """No fewer than the job that is being written has."""
    pipes = entries.job.pipes
    return len(entries.job.pumps) + sum(bool(p.fixed_loss or p.loss_curve or p.check or p.device) for p in pipes)


def add_devices(entries: SheetEntries) -> None:
    """The blocks ``parts`` (by link), ``curves``, ``points`` and ``valves`` (by device)."""
    working = entries.working
    title = "Each link's friction and device"
    parts = working.block("parts", title, MOST_PIPES + 1, max(link_count(entries), 1), count="link_count")
    is_pump = "{row}={pump_link}"
    parts.add("resistance", f"IF({is_pump},0,N({{pipes_found.resistance}}))", "Friction loss at a flow of 1")
    parts.add("curve_text", f'IF({is_pump},{at("pumps.curve", "{pump_row}")},{{pipes_found.loss_curve}}&"")')
    parts.add("curves_so_far", 'N({curves_so_far@prev})+IF({curve_text}="",0,1)')
    has_device = f'OR({is_pump},{{curve_text}}<>"",N({{pipes_found.fixed_loss}})+N({{pipes_found.one_way}})>0)'
    parts.add("devices_so_far", f"N({{devices_so_far@prev}})+IF({has_device},1,0)")
    parts.add("device", "IF({devices_so_far}>N({devices_so_far@prev}),{devices_so_far},0)")
    working.add_figures(
        {"device_count": "MAX({parts.devices_so_far@all})", "curve_count": "MAX({parts.curves_so_far@all})"}
    )
    working.refuse(
        refusal(f"{{device_count}}>{MOST_DEVICES}", not_covered(f"A job of more than {MOST_DEVICES} devices")),
        refusal(f"{{curve_count}}>{MOST_CURVES}", not_covered(f"A job of more than {MOST_CURVES} curves")),
    )
    _add_curves(entries)
    _add_valves(entries)


def point(column: str, curve: str, number: str) -> str:
    """The ``flow`` or the ``loss`` of a curve's point, counting both from 1."""
    return at(f"points.{column}", f"({curve}-1)*{MOST_POINTS}+{number}")


def segment_at(curve: str, flow: str) -> str:
    """The number of the point that starts the segment which serves for a flow."""
    passed = f"SUMPRODUCT(({{points.curve@all}}={curve})*({{points.bound@all}}<={flow}))"
    return f"MIN(MAX({passed},1),{at('curves.points', curve)}-1)"


def curve_rate(curve: str, segment: str) -> str:
    """A segment's rise in loss over its run, on the curve's own axis."""
    return point("rate", curve, segment)


def curve_loss(curve: str, segment: str, flow: str) -> str:
    """The loss at a flow, straight between points on the curve's own axis. This follows `hydraulics.curves`."""
    held = f"MIN(MAX({flow},{point('flow', curve, '1')}),{at('curves.level_from', curve)})"
    power = at("curves.power", curve)
    run = f"({held}^{power}-{point('flow', curve, segment)}^{power})"
    return f"({point('loss', curve, segment)}+{curve_rate(curve, segment)}*{run})"


def add_state(entries: SheetEntries, block: ColumnBlock, flow: str, friction_slope: str, minimum_slope: str) -> None:
    """Each device at a flow from its From to its To: whether it is ``open``, its ``loss``, and that loss's ``slope``.

    `friction_slope` is that of the pipe's friction at the flow ``size``.
    """
    equations = entries.equations
    shut_slope = f"{_SHUT_PSI_PER_GPM * scale('pressure', entries.job.units) / scale('flow', entries.job.units):.15G}"
    curve = "{valves.curve}"
    block.add_whole("flow", flow, "From its From to its To")
    block.add_whole("size", "IF({valves.one_way}=1,MAX({flow},0),ABS({flow}))")
    push = f"IF({{valves.one_way}}=1,{{flow}},{{size}})*{shut_slope}"
    block.add_whole("open", f"IF({push}>{{valves.opening}}+{equations.figure(_OPENING_PSI, 'pressure')},1,0)")
    block.add("segment", f"IF({curve}=0,0,{segment_at(curve, '{size}')})")
    on_curve = f"IF({curve}=0,0,{curve_loss(curve, '{segment}', '{size}')})"
    along = f"({{valves.resistance}}*{{size}}^{FLOW_EXPONENT}+{{valves.fixed_loss}}+{on_curve})"
    signed = f"IF({{valves.one_way}}=1,1,SIGN({{flow}}))*{along}"
    block.add_whole("loss", f"IF({{open}}=1,{signed},{shut_slope}*{{flow}})", "With the pipe's friction")
    power = at("curves.power", curve)
    is_level = f"OR({{size}}<{point('flow', curve, '1')},{{size}}>{at('curves.level_from', curve)})"
    rising = f"{curve_rate(curve, '{segment}')}*{power}*MAX({{size}},0.01)^({power}-1)"
    curve_slope = f"IF({curve}=0,0,IF({is_level},0,{rising}))"
    block.add_whole("slope", f"IF({{open}}=1,MAX({friction_slope}+{curve_slope},{minimum_slope}),{shut_slope})")


def _add_curves(entries: SheetEntries) -> None:
    working = entries.working
    count = min(device_count(entries), MOST_CURVES)
    curves = working.block("curves", "Curves", MOST_CURVES, count, count="curve_count")
    curves.add("link", "MATCH({row},{parts.curves_so_far@all},0)")
    typed = f'TRIM(SUBSTITUTE({at("parts.curve_text", "{link}")},CHAR(10),";"))'
    curves.add("text", substituted(typed, {" @": "@", "@ ": "@", "@": ", "}), "Points such as 0, 100; 500, 90")
    curves.add("typed_points", 'LEN({text})-LEN(SUBSTITUTE({text},";",""))+1')
    is_rating = "AND({link}={pump_link},{typed_points}=1)"
    curves.add("points", f"IF({is_rating},3,{{typed_points}})", "A pump's rating alone stands for NFPA 20's three")
    curves.add(
        "power", f"IF({{link}}={{pump_link}},{FLOW_EXPONENT},1)", "Of the flow, on the axis where it is straight"
    )
    last = f"MIN({{points}},{MOST_POINTS})"
    curves.add("last_flow", f"N({point('flow', '{row}', last)})")
    falls_at_end = f"N({point('rate', '{row}', f'MAX({last}-1,1)')})<0"
    curves.add("level_from", f"IF({falls_at_end},{{last_flow}},1E+9)", "Past its last point a loss never falls")
    _add_points(entries, count)

    def any_point(column: str) -> str:
        return f"SUMIF({{points.curve@all}},{{row}},{{points.{column}@all}})>0"

    curves.add("falls", f"IF({any_point('falls')},1,0)")
    is_pump = "{link}={pump_link}"
    rated_otherwise = f"AND({{pump_rated}}>0,{{pump_rated}}<>{point('flow', '{row}', '2')})"
    faults = [
        refusal(f"{{points}}>{MOST_POINTS}", not_covered(f"A curve of more than {MOST_POINTS} points")),
        refusal(f"OR({{points}}<2,{any_point('unread')})", "Curve: type it as 0, 100; 500, 90 with the flows rising"),
        refusal(f"AND({is_pump},{point('flow', '{row}', '1')}<>0)", "Curve: start it with flow 0 and the churn"),
        refusal(f"AND({is_rating},{rated_otherwise})", "Curve: one point is the rating, but Rated flow differs"),
    ]
    curves.add("fault", first_of(faults))


def _add_points(entries: SheetEntries, curve_count: int) -> None:
    working = entries.working
    rows = MOST_CURVES * MOST_POINTS
    places = working.block("point_places", "The curves' points", rows, rows)
    places.add_contents("curve", (row // MOST_POINTS + 1 for row in range(rows)))
    places.add_contents("number", (row % MOST_POINTS + 1 for row in range(rows)))
    curve = "{point_places.curve}"
    number = "{point_places.number}"
    places.add("is_used", f"IF({number}<=N({at('curves.points', curve)}),1,0)")
    working.figure("point_count", last_marked(places.name, "is_used"))
    points = working.block("points", "", rows, curve_count * MOST_POINTS, "{point_places.is_used}=1", "point_count")
    is_rating = f"{at('curves.points', curve)}>{at('curves.typed_points', curve)}"
    text = at("curves.text", curve)
    spread = f'SUBSTITUTE({text},";",REPT(" ",{2 * _WIDE}))'
    typed = f"TRIM(MID({spread},({number}-1)*{2 * _WIDE}+1,{2 * _WIDE}))"
    points.add("curve", curve, idle=0)
    points.add("text", f"IF({is_rating},{text},IF(LEN({text})>{2 * _WIDE - 40},{quote(UNREADABLE)},{typed}))")
    # As in calc, a comma with a space after it separates, and a bare comma only if it is the one that there is.
    has_one_comma = 'AND(LEN({text})-LEN(SUBSTITUTE({text},",",""))=1,ISERROR(FIND(" ",{text})))'
    points.add("comma", f'IFERROR(FIND(", ",{{text}}),IF({has_one_comma},FIND(",",{{text}}),1))')
    points.add("left", "LEFT({text},{comma}-1)")
    points.add("right", "MID({text},{comma}+1,99)")
    points.add_all_whole(read_number("typed_flow", "{left}", "flow", entries.equations))
    points.add_all_whole(read_number("typed_pressure", "{right}", "pressure", entries.equations))
    shares = nfpa20.limiting_curve(1, 1)
    flow_share = f"IF({is_rating},CHOOSE({number},{','.join(f'{flow:g}' for flow, _ in shares)}),1)"
    pressure_share = f"IF({is_rating},CHOOSE({number},{','.join(f'{gain:g}' for _, gain in shares)}),1)"
    points.add("flow", f"N({{typed_flow}})*{flow_share}")
    sign = f"IF({at('curves.link', curve)}={{pump_link}},-1,1)"
    points.add("loss", f"N({{typed_pressure}})*{pressure_share}*{sign}", "A pump's gain is a negative loss")
    points.add("bound", "{flow}", "The flow again, with a number in every row", idle=0)
    is_sound = (
        "AND(ISNUMBER({typed_flow}),ISNUMBER({typed_pressure}),{flow}>=0,N({typed_pressure})>=0,"
        f"OR({number}=1,{{flow}}>N({{flow@prev}})))"
    )
    points.add("unread", f"IF({is_sound},0,1)")
    power = at("curves.power", curve)
    rate = f"({{loss@next}}-{{loss}})/({{flow@next}}^{power}-{{flow}}^{power})"
    points.add("rate", f"IF({number}={at('curves.points', curve)},0,IFERROR({rate},0))", "Slope to the next point")
    points.add("falls", "IF({rate}<0,1,0)")


def _add_valves(entries: SheetEntries) -> None:
    working = entries.working
    valves = working.block("valves", "Devices", MOST_DEVICES, device_count(entries), count="device_count")

    def of_pipe(column: str, of_pump: str) -> str:
        return f"IF({{link}}={{pump_link}},{of_pump},{at(f'pipes_found.{column}', '{link}')})"

    valves.add("link", "MATCH({row},{parts.devices_so_far@all},0)")
    valves.add("tree_row", at("links.tree_row", "{link}"))
    valves.add("loop", f"IF({{tree_row}}>0,0,{at('links.loops_so_far', '{link}')})")
    valves.add("sense", f"IF({{tree_row}}=0,1,{at('tree.sense', '{tree_row}')})")
    valves.add("resistance", at("parts.resistance", "{link}"))
    valves.add("fixed_loss", of_pipe("fixed_loss", "0"))
    valves.add("one_way", of_pipe("one_way", "1"))
    valves.add("curve", f'IF({at("parts.curve_text", "{link}")}="",0,{at("parts.curves_so_far", "{link}")})')
    valves.add("opening", f"{{fixed_loss}}+IF({{curve}}=0,0,{point('loss', '{curve}', '1')})", "Its loss at no flow")
    valves.add("last", f"IF({{tree_row}}=0,0,{at('tree.last', '{tree_row}')})")

    def beyond(rows: str) -> str:
        return f"({rows}>={{tree_row}})*({rows}<={{last}})"

    crossings = f"SUMPRODUCT(ABS({beyond('{loops.start@used}')}-{beyond('{loops.end@used}')}))"
    valves.add("in_loop", f"IF({{tree_row}}=0,1,IF({{loop_count}}=0,0,MIN({crossings},1)))")
    outlets = f"SUMPRODUCT({beyond('{places.tree_row@all}')},{{nodes_found.k@all}})"
    draws = f"SUMPRODUCT({beyond('{places.tree_row@all}')},{{nodes_found.fixed_flow@all}})"
    is_pump = "{link}={pump_link}"
    faces_supply = f"AND({{one_way}}=1,{{sense}}=-1,{{in_loop}}=0,OR({is_pump},{outlets}+{draws}>0))"
    curve_fault = f'IF({{curve}}=0,"",{at("curves.fault", "{curve}")})'
    faults = [
        (f'{curve_fault}<>""', curve_fault),
        refusal(faces_supply, "It passes water only from From to To, away from the sprinklers: swap them"),
        # Two such devices side by side can share the flow in more than one way.
        refusal(
            f"IF({{curve}}=0,FALSE,{{in_loop}}*{at('curves.falls', '{curve}')}=1)",
            not_covered("In a loop, a loss curve that falls or a pump curve that rises"),
        ),
    ]
    valves.add("fault", f'IFERROR({first_of(faults)},"This device cannot be worked out")')
    first = first_message("valves.fault")
    link = at("valves.link", first)
    place = f"IF({link}={{pump_link}},{entries.place('pumps', '{pump_row}')},{entries.place('pipes', link)})"
    working.refuse((f"{first}>0", f'{place}&". "&{at("valves.fault", first)}'))
