"""The equivalent length of each pipe's fittings, from a block that spells the lists out with one code in each row.

Pipes with the same list, size and type share their rows. So ``2E T`` on forty pipes of one kind takes two:

    list  pipe  unread  code  then
    1     3     2E T    E     T
    1     3     T       T
    2     9     GV      GV
"""

from xlhydraulics.spreadsheet import quote
from xlhydraulics.workbook.cell_formulas.expressions import Check, first_of, key, position
from xlhydraulics.workbook.cell_formulas.pipe_columns import PipeColumns
from xlhydraulics.workbook.cell_formulas.typed_fittings import (
    LONGEST_FITTINGS,
    first_fitting,
    fitting_count,
    spaced_out,
)
from xlhydraulics.workbook.cell_formulas.typed_names import is_yes
from xlhydraulics.workbook.job.live.entries import SheetEntries
from xlhydraulics.workbook.job.live.keys import refusal
from xlhydraulics.workbook.job.live.working import ColumnBlock, at

MOST_CODES = {"pipes": 300, "drops": 60}
"""By table: in all the lists that differ."""


def add_fittings(entries: SheetEntries, table: str, found: ColumnBlock, look_up: PipeColumns) -> list[Check]:
    """Give a block of pipes or drops the column ``fittings_found``. Returns the checks on their fittings."""
    codes = f"{table}_codes"
    typed = f"{{{table}.fittings}}"
    listed = f'LEFT({key(typed)},{LONGEST_FITTINGS})&"|"&{{size_column}}&"|"&{{type_name}}'
    found.add_whole("list_key", f'IF({typed}="","",{listed})')
    found.add("first_alike", 'IF({list_key}="",0,MATCH({list_key},{list_key@all},0))', "The first row with this list")
    found.add("list", 'IF({first_alike}={row},COUNTIF({list@above},">0")+1,0)', first="SIGN({first_alike})")
    _add_codes(entries, table, found, look_up)

    def total(column: str) -> str:
        return f"SUMIF({{{codes}.pipe@all}},{{first_alike}},{{{codes}.{column}@all}})"

    lengths = f"IF({{first_alike}}=0,0,{total('as_listed')}+{total('to_adjust')}*{{adjustment}})"
    found.add("fittings_found", f"N({{{table}.extra_length}})+{lengths}")
    first_alike = f"{{{found.name}.first_alike}}"
    ending = position(first_alike, f"{{{codes}.ends@all}}")
    found.add("last_code", f"IF({first_alike}=0,0,{ending})", "The row in which its list ends, or has a fault")
    last_code = f"{{{found.name}.last_code}}"
    fault = f'IF({last_code}=0,"",{at(f"{codes}.fault", last_code)})'
    return [
        refusal(f"LEN({key(typed)})>{LONGEST_FITTINGS}", "Fittings: too long; use counts, as in 3E"),
        refusal(
            f"AND({first_alike}>0,{last_code}=0)",
            f"Fittings: only {MOST_CODES[table]} codes are read here, in lists that differ; run calc",
        ),
        (f'{fault}<>""', fault),
    ]


def _add_codes(entries: SheetEntries, table: str, found: ColumnBlock, look_up: PipeColumns) -> None:
    working = entries.working
    name = f"{table}_codes"
    room = MOST_CODES[table]
    in_use = sum(len(row.fittings or "") for row in getattr(entries.job, table))  # no list has more codes than letters
    list_count = f"MAX({{{found.name}.list@all}})"
    lists = working.block(f"{name}_lists", f"The fittings of the {table}, one code in each row", room, in_use)
    has_more = f'{{{name}.unread_2@prev}}<>""'
    next_list = [
        ('{list@prev}=""', '""'),
        (has_more, "{list@prev}"),
        (f"{{list@prev}}<{list_count}", "{list@prev}+1"),
    ]
    lists.add("list", first_of(next_list), first=f'IF({list_count}=0,"",1)')

    working.figure(f"{name}_rows", f"COUNT({{{lists.name}.list@all}})")
    codes = working.block(name, "", room, in_use, when=f'{{{lists.name}.list}}<>""', count=f"{name}_rows")
    codes.add("pipe", f"MATCH({{{lists.name}.list}},{{{found.name}.list@all}},0)", "The first row with this list")
    for column in ("size_column", "type_row", "type_name"):
        codes.add(column, at(f"{found.name}.{column}", "{pipe}"))
    whole_list = spaced_out(at(f"{table}.fittings", "{pipe}"))
    codes.add("unread_1", f"IF({has_more},{{unread_2@prev}},{whole_list})", first=whole_list)
    steps = first_fitting(1, entries.tables)
    is_own_code = f"{position(key('{word_1}'), '{fittings_found.code@all}')}>0"
    steps["code_1"] = f"IF({is_own_code},{{word_1}},{steps['code_1']})"
    codes.add_all(steps)
    codes.add_whole("key", key("{code_1}"))
    codes.add_whole("own_row", _own_fitting(), "On the Fittings sheet")
    codes.add_whole("chart_row_1", look_up.chart_row("{key}"))

    each, is_adjusted = look_up.chart_entry("{chart_row_1}")
    own_length, own_scaled = (at(f"fittings.{column}", "{own_row}") for column in ("length", "scaled"))
    codes.add(
        "each", first_of([("{own_row}>0", f"N({own_length})"), ("{chart_row_1}*{size_column}=0", quote("-"))], each)
    )
    codes.add_whole("length", f"N({{each}})*{fitting_count(1)}")
    is_scaled = f"IF({{own_row}}>0,{is_yes(own_scaled)},{is_adjusted})"
    codes.add("to_adjust", f"IF({{length}}=0,0,IF({is_scaled},{{length}},0))", "For the pipe's C and inside diameter")
    codes.add_whole("as_listed", "{length}-{to_adjust}")
    codes.add_whole("fault", f'IF(ISNUMBER({{each}}),"",{look_up.fitting_fault(1)})')
    codes.add_whole("ends", 'IF(OR({unread_2}="",{fault}<>""),{pipe},0)')


def _own_fitting() -> str:
    """The row that best matches the pipe applies: by size and type, by size, by type, or for any pipe."""
    row = "0"
    for size, kind in (("0", "0"), ("0", "{type_name}"), ("{size_column}", "0"), ("{size_column}", "{type_name}")):
        row = f'IFERROR(MATCH({{key}}&"|"&{size}&"|"&{kind},{{fittings_found.key@all}},0),{row})'
    return row
