"""A pipe's inside diameter, C and fittings: the shared look-up, with the job's own types and fittings put first."""

import re

from xlhydraulics.catalog.materials import MATERIALS
from xlhydraulics.catalog.pipes import DEFAULT_TYPE, PIPE_TYPES, RESERVED_NAMES
from xlhydraulics.errors import InputError
from xlhydraulics.spreadsheet import quote
from xlhydraulics.workbook.cell_formulas.expressions import Check, key, position
from xlhydraulics.workbook.cell_formulas.pipe_columns import PipeColumns
from xlhydraulics.workbook.cell_formulas.tables import C_CONDITIONS
from xlhydraulics.workbook.cell_formulas.typed_names import name_key, name_keys, size_key
from xlhydraulics.workbook.job.live.entries import SheetEntries, is_repeat
from xlhydraulics.workbook.job.live.fittings import add_fittings
from xlhydraulics.workbook.job.live.keys import refusal
from xlhydraulics.workbook.job.live.working import NAME_IN_BRACES, ColumnBlock, at

_ENTRIES = {
    "type_in": "type",
    "size_in": "size",
    "fittings_in": "fittings",
    "length_in": "length",
    "extra_in": "extra_length",
    "own_diameter_in": "diameter",
    "own_c_in": "c",
}
"""The shared look-up's name for each key of a pipe."""


def add_own_catalog(entries: SheetEntries) -> None:
    """Read the Pipe types and Fittings sheets."""
    _add_materials(entries)
    _add_pipe_types(entries)
    _add_fittings(entries)


def add_look_up(entries: SheetEntries, table: str, block: ColumnBlock, c_column: str) -> list[Check]:
    """Give a block of pipes or drops ``diameter_found``, ``c_found`` and ``fittings_found``. Returns their checks."""
    shared = PipeColumns(entries.tables, c_column, diameter_title="Diameter", c_title="C")
    listed = shared.pipe_working()
    block.add_whole("type_key", name_key(f'IF({{{table}.type}}="",{quote(DEFAULT_TYPE)},{{{table}.type}})'))
    block.add_whole("size_key", size_key(f"{{{table}.size}}"))

    def own_size(formula: str) -> str:
        return f"IF({{own_size}}=0,0,{formula})"

    own_diameter = own_size(f"N({at('pipe_types.diameter', '{own_size}')})")
    entered_c = at("pipe_types.c", "{own_size}")
    material_c = f"INDEX({{materials.c@all}},{at('pipe_types_found.material', '{own_size}')}+{c_column}-1)"
    own_c = own_size(f'IF({entered_c}="",{material_c},N({entered_c}))')
    chart_type = at("pipe_types_found.chart_type", "{own_type}")
    formulas = {
        "own_type": position("{type_key}", "{pipe_types_found.name@all}"),
        "own_size": "IF({own_type}=0,0," + position('{type_key}&"|"&{size_column}', "{pipe_types_found.key@all}") + ")",
        **listed,
        "type_row": f"IF({{own_type}}>0,{chart_type},{entries.tables.type_row_of('{type_key}')})",
        "size_column": entries.tables.size_column_of("{size_key}"),
        "diameter_found": f'IF(AND({{own_type}}>0,{{own_diameter_in}}=""),{own_diameter},{listed["diameter_found"]})',
        "c_listed": f"IF({{own_type}}>0,{own_c},{listed['c_listed']})",
        "type_name": "IF({own_type}>0,{type_key},{type_row})",
    }
    for name, formula in formulas.items():
        add = block.add_whole if name in ("own_type", "own_size", "c_found", "type_name") else block.add
        add(name, _renamed(formula, table, block))
    checks = [(_renamed(test, table, block), message) for test, message in shared.pipe_checks()]
    return checks + add_fittings(entries, table, block, shared)


def _renamed(formula: str, table: str, block: ColumnBlock) -> str:
    """A formula of the look-up, with the names that its cells have on this sheet."""

    def rename(match: re.Match[str]) -> str:
        name = match[1]
        if name in _ENTRIES:
            return f"{{{table}.{_ENTRIES[name]}}}"
        return f"{{{block.name}.{name}}}" if name in block.columns else match[0]

    return NAME_IN_BRACES.sub(rename, formula)


def _add_materials(entries: SheetEntries) -> None:
    """Each material takes three rows: its C in wet pipe, in dry pipe, and with nitrogen."""
    names: list[str] = []
    factors: list[float] = []
    chart_types: list[int] = []
    listed = [kind.material for kind in PIPE_TYPES.entries.values()]
    for name, material in MATERIALS.entries.items():
        # The chart of fittings goes by material, so any listed type of the same material has the right one.
        like = material if material in listed else PIPE_TYPES.find(DEFAULT_TYPE).material
        for system, nitrogen in C_CONDITIONS:
            names.append(name_keys([name])[0])
            chart_types.append(listed.index(like) + 1)
            try:
                factors.append(material.c(system, nitrogen))
            except InputError:
                factors.append(0)
    block = entries.working.block("materials", "C by material: wet, dry, nitrogen", len(names), len(names))
    block.add_contents("key", names)
    block.add_contents("c", factors)
    block.add_contents("chart_type", chart_types)


def _add_pipe_types(entries: SheetEntries) -> None:
    tables = entries.tables
    reserved = name_keys(sorted(RESERVED_NAMES))
    title = "Names that no type of the job's own may take"
    entries.working.block("reserved", title, len(reserved), len(reserved)).add_contents("key", reserved)
    entries.read_table("pipe_types")
    found = entries.found("pipe_types", "The job's own pipe types")
    found.add("name", name_key("{pipe_types.name}"))
    found.add("size", tables.size_column("{pipe_types.size}"))
    found.add("key", '{name}&"|"&{size}')
    found.add("material", position(name_key("{pipe_types.material}"), "{materials.key@all}"))
    usual_type = list(PIPE_TYPES.entries).index(DEFAULT_TYPE) + 1
    chart_type = f"IF({{material}}=0,{usual_type},{at('materials.chart_type', '{material}')})"
    found.add("chart_type", chart_type, "The listed type whose chart of fittings applies")
    first_material = at("pipe_types_found.material", "MATCH({pipe_types_found.name},{pipe_types_found.name@all},0)")
    checks = [
        refusal(
            f"{position('{pipe_types_found.name}', '{reserved.key@all}')}>0", "Name: the catalog has it; choose another"
        ),
        refusal("{pipe_types_found.size}=0", "Size: choose one from the list"),
        refusal('AND({pipe_types.material}<>"",{pipe_types_found.material}=0)', "Material: choose one from the list"),
        refusal('AND({pipe_types.material}="",{pipe_types.c}="")', "Material: enter it, or the C"),
        refusal(f"{first_material}<>{{pipe_types_found.material}}", "Material: give every size the same"),
        refusal(is_repeat("pipe_types_found.key"), "Size: entered twice for this type"),
    ]
    entries.check_rows("pipe_types", checks)


def _add_fittings(entries: SheetEntries) -> None:
    tables = entries.tables
    entries.read_table("fittings")
    found = entries.found("fittings", "The job's own fittings")
    type_key = name_key("{fittings.type}")
    is_own_type = f"{position(type_key, '{pipe_types_found.name@all}')}>0"
    found.add("code", key("{fittings.code}"))
    found.add("size", f'IF({{fittings.size}}="",0,{tables.size_column("{fittings.size}")})')
    found.add("type", f'IF({{fittings.type}}="",0,IF({is_own_type},{type_key},{tables.type_row("{fittings.type}")}))')
    found.add("key", '{code}&"|"&{size}&"|"&{type}')
    checks = [
        refusal('AND({fittings.size}<>"",{fittings_found.size}=0)', "Size: choose one from the list"),
        refusal('AND({fittings.type}<>"",{fittings_found.type}=0)', "Type: choose one from the list"),
        refusal(is_repeat("fittings_found.key"), "Code: entered twice for this size and type"),
    ]
    entries.check_rows("fittings", checks)
