"""A design area's list of ids, such as ``A1..A4, B2``, spelled out with one node in each row."""

from xlhydraulics.spreadsheet import quote
from xlhydraulics.workbook.cell_formulas.expressions import first_of, key, position, sentence, substituted
from xlhydraulics.workbook.job.live.criteria import of_area
from xlhydraulics.workbook.job.live.entries import SheetEntries, first_fault
from xlhydraulics.workbook.job.live.keys import refusal
from xlhydraulics.workbook.job.live.working import at, first_message

_MOST_DIGITS = 6
_WORDS_OF_A_RANGE = (" to ", " TO ", " thru ", " through ", " - ", " .. ")


def node_named(text: str, its_key: str = "") -> str:
    """The row of the node with that id, or 0. MATCH takes no account of capitals, but calc does."""
    row = f"MATCH({its_key or key(text)},{{node_ids.key@all}},0)"
    return f"IFERROR(IF(EXACT({at('nodes.id', row)},{text}),{row},0),0)"


def add_id_list(entries: SheetEntries, name: str, needs: str, room: int) -> None:
    """The block `name`, for that key of the picked area. Each ``node`` that it lists `needs` an entry on Nodes."""
    working = entries.working
    typed = f"{{{name}_typed}}"
    text = f"{{{name}_text}}"
    ranges = substituted(typed, dict.fromkeys(_WORDS_OF_A_RANGE, ".."))
    has_such_ids = "+".join(node_named(quote(word.strip())) for word in _WORDS_OF_A_RANGE)
    working.figure(f"{name}_ranges", f"IF({has_such_ids}>0,{typed},{ranges})")
    with_commas = substituted(f'SUBSTITUTE({{{name}_ranges}},CHAR(10),",")', {";": ",", '"': ""})
    # Spaces separate ids too, unless some node has a space in its id.
    by_spaces = f'SUBSTITUTE(TRIM(SUBSTITUTE({with_commas},","," "))," ",",")'
    by_commas = substituted(f"TRIM({with_commas})", {", ": ",", " ,": ","})
    is_none = f'OR(LOWER({typed})="(none)",AND(LOWER({typed})="none",{node_named(typed)}=0))'
    working.figure(f"{name}_typed", of_area(f"areas.{name}"))
    working.figure(f"{name}_text", f'IF({is_none},"",IF({{ids_have_spaces}},{by_commas},{by_spaces}))')

    # One row more than the room, to tell a list that is too long.
    in_use = len(entries.job.nodes) + 1 if entries.job.areas else 0
    steps = working.block(f"{name}_steps", f"The area's {name}", room + 1, in_use)
    in_range = f"N({{{name}.number@prev}})<N({{{name}.last@prev}})"
    after = f"N({{{name}.end@prev}})+1"
    steps.add(
        "start",
        first_of([('{start@prev}=""', '""'), (in_range, "{start@prev}"), (f"{after}<=LEN({text})", after)]),
        "Where this row's word starts in the list. A range takes a row for each id",
        first=f'IF({text}="","",1)',
    )
    start = f"{{{name}_steps.start}}"
    working.figure(f"{name}_rows", f"COUNT({{{name}_steps.start@all}})")
    block = working.block(name, "", room + 1, in_use, when=f'{start}<>""', count=f"{name}_rows")
    block.add("end", f'FIND(",",{text}&",",{start})')
    block.add("word", f"MID({text},{start},{{end}}-{start})")
    # An id that exists wins over a range.
    joint = 'IFERROR(FIND("..",{word}),IFERROR(FIND("-",{word}),0))'
    block.add("joint", f"IF({node_named('{word}')}>0,0,{joint})")
    block.add("low", 'IF({joint}=0,"",LEFT({word},{joint}-1))')
    block.add("high", 'IF({joint}=0,"",MID({word},{joint}+IF(MID({word},{joint},1)=".",2,1),99))')
    for end in ("low", "high"):
        block.add(f"{end}_digits", f"IF({{joint}}=0,0,{_digits_at_end(f'{{{end}}}')})")
    block.add("prefix", "LEFT({low},LEN({low})-{low_digits})")
    is_range = "AND({low_digits}*{high_digits}>0,EXACT({prefix},LEFT({high},LEN({high})-{high_digits})))"
    block.add("last", f'IF({is_range},VALUE(RIGHT({{high}},{{high_digits}})),"")')
    goes_on = f"{start}={{{name}_steps.start@prev}}"
    block.add("number", f'IF({{last}}="","",IF({goes_on},{{number@prev}}+1,VALUE(RIGHT({{low}},{{low_digits}}))))')
    zeros = 'REPT("0",MAX({low_digits}-LEN({number}),0))'
    block.add_whole("id", f'IF(OR({{last}}="",N({{number}})>N({{last}})),{{word}},{{prefix}}&{zeros}&{{number}})')
    block.add_whole("node", node_named("{id}"))
    faults = [
        ("{node}=0", sentence("there is no node <id>", id="{id}")),
        (f'{at(f"nodes.{needs}", "{node}")}=""', sentence(f"node <id> has no {needs.capitalize()}", id="{id}")),
        ("MATCH({node},{node@all},0)<{row}", sentence("node <id> is listed twice", id="{id}")),
        refusal(f"{{row}}>{room}", f"only {room} can be listed here; run calc"),
    ]
    block.add_whole("fault", first_fault(faults))
    first = first_message(f"{name}.fault")
    title = quote(f"{name.capitalize()}: ")
    working.figure(f"{name}_fault", f'IF({first}=0,"",{title}&{at(f"{name}.fault", first)})')
    working.refuse((f'{{{name}_fault}}<>""', f'{entries.place("areas", "{area_row}")}&". "&{{{name}_fault}}'))


def is_listed(name: str) -> str:
    """The condition that a list has this row's node."""
    return f"{position('{row}', f'{{{name}.node@all}}')}>0"


def _digits_at_end(text: str) -> str:
    """How many there are, found from the last place that holds something else; 0 if there are too many."""
    width = _MOST_DIGITS + 1
    places = "{" + ",".join(map(str, range(1, width + 1))) + "}"
    ending = f"RIGHT({quote('x' * width)}&{text},{width})"
    is_no_digit = f'ISERROR(FIND(MID({ending},{places},1),"0123456789"))'
    return f"MOD({width}-SUMPRODUCT(MAX({is_no_digit}*{places})),{width})"
