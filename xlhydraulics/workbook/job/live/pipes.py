"""The pipes: each one's resistance, and the device that it carries."""

from xlhydraulics.workbook.cell_formulas.expressions import position, sentence
from xlhydraulics.workbook.cell_formulas.pipe_columns import fitting_adjustment
from xlhydraulics.workbook.cell_formulas.typed_names import is_yes, name_key
from xlhydraulics.workbook.job.live.entries import SheetEntries, is_repeat
from xlhydraulics.workbook.job.live.keys import refusal
from xlhydraulics.workbook.job.live.own_catalog import add_look_up
from xlhydraulics.workbook.job.live.supply import add_ends, end_checks
from xlhydraulics.workbook.job.live.working import at


def resistance(entries: SheetEntries, total_length: str) -> str:
    """The friction loss at a flow of 1, in a block that has the look-up's columns."""
    return f"IFERROR({entries.equations.resistance('{c_found}', '{diameter_found}')}*({total_length}),0)"


def has_wet_c(entries: SheetEntries, found: str, c_column: str) -> str:
    """The condition that a row of the block `found` is dry, and has a C that its material earns only when wet."""
    wet, dry = (f"N(INDEX({entries.tables.c_factors},{{{found}.type_row}},{column}))" for column in (1, 2))
    c = f"{{{found}.c_found}}"
    return f"IF(AND({c_column}=2,{{is_nfpa}},{{{found}.type_row}}>0),AND({c}>{dry},{c}<={wet}),FALSE)"


def add_pipes(entries: SheetEntries) -> None:
    """Read and check the Devices and Pipes sheets."""
    _add_named_devices(entries)
    entries.read_table("pipes")
    add_ends(entries, "pipes")
    found = entries.found("pipes", "Each pipe's inside diameter, C, fittings and device")
    before_mark = f"IFERROR({at('places.beyond_mark', '{pipes_ends.start}')}=0,FALSE)"
    is_wet_side = f"AND(NOT({is_yes('{pipes.wet_side_ends}')}),{before_mark})"
    found.add_whole(
        "c_choice", f"IF({{wet_side_marks}}=0,{{c_column}},IF({is_wet_side},1,{{c_column}}))", "1 wet, 2 dry"
    )
    look_up_checks = add_look_up(entries, "pipes", found, "{c_choice}")

    def of_device(name: str) -> str:
        return f'IF({{device}}=0,"",{at(f"devices.{name}", "{device}")})'

    found.add_whole("device_key", name_key("{pipes.device}"))
    name = "{device_key}"
    for_any_size = position(f'{name}&"|0"', "{devices_found.key@all}")
    for_size = f'IFERROR(MATCH({name}&"|"&{{size_column}},{{devices_found.key@all}},0),{for_any_size})'
    found.add_whole("device", f'IF({{pipes.device}}="",0,{for_size})')
    adjustment = fitting_adjustment(
        entries.tables.listed_c, entries.tables.c_multipliers, "{c_found}", "{diameter_ratio}"
    )
    factor = f"IF({is_yes(of_device('scaled'))},IFERROR({adjustment},0),1)"
    found.add("device_length", f"IF({{device}}=0,0,N({of_device('length')})*{factor})")
    found.add_whole("fixed_loss", f"N({{pipes.fixed_loss}})+N({of_device('fixed_loss')})")
    found.add("loss_curve", f"{{pipes.loss_curve}}&{of_device('loss_curve')}")
    found.add_test("one_way", f"OR({is_yes('{pipes.check}')},{is_yes(of_device('check'))})")
    found.add_whole("resistance", resistance(entries, "N({pipes.length})+{fittings_found}+{device_length}"))

    device = "{pipes_found.device}"
    has_both = (
        f'OR(AND({{pipes.loss_curve}}<>"",{at("devices.loss_curve", device)}<>""),'
        f"N({{pipes.fixed_loss}})*N({at('devices.fixed_loss', device)})>0)"
    )
    ratio = "{pipes_found.diameter_ratio}"
    checks = [
        *end_checks("pipes"),
        refusal("NOT({pipes_found.piped})", "Size: enter it, or the Diameter"),
        *look_up_checks,
        refusal(f"OR({ratio}<0.25,{ratio}>4)", "Diameter: far from the Size; check its unit"),
        (
            f'AND({{pipes.device}}<>"",{device}=0)',
            sentence("Device: there is no <name> of this size on the Devices sheet", name="{pipes.device}"),
        ),
        refusal(f"IF({device}>0,{has_both},FALSE)", "Device: the pipe has a loss of its own too; clear that"),
        refusal('AND({pipes_found.device_length}>0,{pipes.size}="")', "Size: needed for the device"),
    ]
    entries.check_rows("pipes", checks)


def _add_named_devices(entries: SheetEntries) -> None:
    entries.read_table("devices")
    found = entries.found("devices", "The devices that a pipe may name")
    found.add("size", f'IF({{devices.size}}="",0,{entries.tables.size_column("{devices.size}")})')
    found.add("key", name_key("{devices.name}") + '&"|"&{size}')
    checks = [
        refusal('AND({devices.size}<>"",{devices_found.size}=0)', "Size: choose one from the list"),
        refusal('{devices.loss_curve}&{devices.fixed_loss}&{devices.length}=""', "Enter its loss or its length"),
        refusal(is_repeat("devices_found.key"), "Name: entered twice for this size"),
    ]
    entries.check_rows("devices", checks)
