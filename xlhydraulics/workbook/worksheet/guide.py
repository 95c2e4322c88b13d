"""The instructions on the worksheet itself."""

from xlhydraulics.workbook.kit import Sheet, styles

SHORT_GUIDE = (
    "Type in the tinted cells, from the farthest sprinkler towards the supply. A step is a point and the pipe that "
    "feeds it. Name each new line; a later step takes it in under Joins. Hose, device losses and other optional "
    "entries are to the right of the notes."
)

_COLUMNS = (
    ("Rise", "Height of the point above the supply end of its pipe"),
    ("q, Q", "Flow added at the point; total flow in the pipe"),
    ("F, T", "Equivalent length of the fittings; T = Length + F"),
    ("Pt", "Total pressure at the point: the most that anything there needs"),
    ("Pe, Pf", "Elevation pressure of the rise; friction, Pf = Loss × T"),
    ("Sum", "Pt + Pe + Pf + any device loss: the pressure at the supply end"),
    ("Pv, Pn", "Velocity pressure; normal pressure Pn = Pt − Pv, at side outlets"),
    ("Line K", "Q / √P, with rise and device losses taken out of P, and hose out of Q"),
    ("Allowance", "About the most by which equivalent K can overstate the margin"),
)
_SMALL = styles.TEXT.but(size=8)


def write_legend(sheet: Sheet, row: int, column: int, right: int, fittings: dict[str, str]) -> int:
    """Explain the columns and the codes of the fittings, from this cell down. Returns the last row."""
    for title, terms in (("Columns", _COLUMNS), ("Fittings", fittings.items())):
        sheet.heading(row, title, span=right - column + 1, column=column)
        for term, meaning in terms:
            row += 1
            sheet.put(row, column, term, _SMALL.but(bold=True), span=2)
            sheet.put(row, column + 2, meaning, _SMALL, span=right - column - 1)
        row += 2
    return row - 2
