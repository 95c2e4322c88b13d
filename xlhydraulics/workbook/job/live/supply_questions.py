"""What calc asks of a supply, and of the pressure that it puts on the components. This follows `design.review`."""

from xlhydraulics.hydraulics.equations import PSI_PER_FOOT
from xlhydraulics.spreadsheet import quote
from xlhydraulics.standards import limits
from xlhydraulics.workbook.job.live.entries import SheetEntries
from xlhydraulics.workbook.job.live.rules import Question, amounts
from xlhydraulics.workbook.job.live.working import at

HAS_STATIC_ALONE = "AND({supply_tested_static}>0,{supply_test_flow}+{supply_volume}=0)"
STATIC_HOLDS = "the Static is taken to hold at any flow"

NO_LIMIT = "1E+9"


def supply_questions(entries: SheetEntries) -> list[Question]:
    """A doubtful flow test, hose at a gravity tank, and pressures that may be above a rating."""
    usual_residual = entries.equations.figure(limits.USUAL_RESIDUAL_PSI, "pressure")
    has_low_static = f"AND({{supply_is_known}},{{supply_tested_static}}<={usual_residual})"
    is_hose_at_tank = (
        'AND({outside_hose}>0,{design_outside_hose_node}="",{pump_row}=0,'
        f"OR({{supply_is_tank}},{has_low_static}),{{supply_at_highest}}<={usual_residual})"
    )
    is_surely_tank = f"AND({{supply_is_tank}},OR({{supply_volume}}>0,{has_low_static}))"
    return [
        Question(
            "no-residual",
            f"AND({HAS_STATIC_ALONE},{_is_flow_test(entries)})",
            quote(f"{STATIC_HOLDS}. Enter the Residual and Flow, or a tank's Volume"),
        ),
        Question(
            "unusual-figure",
            "AND({supply_tested_static}*{supply_test_flow}>0,{supply_resistance}+{supply_volume}=0)",
            quote(f"the Residual is no lower, so {STATIC_HOLDS}. Check the flow test"),
        ),
        Question(
            "hose-at-tank",
            is_hose_at_tank,
            quote("the hose is drawn at the tank, and passes through no pipe. Name the Outside hose node"),
        ),
        *_rating_questions(entries, is_surely_tank),
    ]


def _is_flow_test(entries: SheetEntries) -> str:
    """The supply has something that only a flow test has. A house's main is often entered by its static alone."""
    texts = "&".join(
        entries.cell("supplies", key, "{supply_row}") for key in ("test_date", "test_location", "test_source")
    )
    figures = "+".join(
        f"N({at(f'supplies.{key}', '{supply_row}')})" for key in ("earlier_flow", "derate_percent", "derate_pressure")
    )
    return f'OR(IFERROR(TRIM({texts}),"?")<>"",{figures}>0)'


def _rating_questions(entries: SheetEntries, is_surely_tank: str) -> list[Question]:
    """Of components with no rating of their own. Those that are surely unfit have failed the job already."""
    figure = entries.equations.figure
    usual = figure(limits.USUAL_RATING_PSI, "pressure")
    entries.working.add_figures(
        {
            "usual_rating": f"IF({{is_nfpa}},{usual},{NO_LIMIT})",
            "pipe_rating": 'IF({design_max_pressure}="",{usual_rating},N({design_max_pressure}))',
        }
    )
    full_tank = figure(limits.TALLEST_USUAL_TANK_FT * PSI_PER_FOOT, "pressure")
    is_over_when_full = (
        f"{sprinklers_above(f'MIN({{usual_rating}},{{pipe_rating}})-{full_tank}')}"
        f"+{_pipes_above(f'{{pipe_rating}}-{full_tank}')}>0"
    )
    has_no_highest = f'{at("supplies.highest_static", "{supply_row}")}=""'

    def unrated(what: str) -> str:
        return amounts(entries, f"{what} sees over <usual>. Enter its Max pressure", usual=(usual, "pressure"))

    return [
        Question("over-pressure", f"{_pipes_above('{pipe_rating}')}>0", unrated("a pipe")),
        Question("outlet-rating", f"{sprinklers_above('{usual_rating}')}>0", unrated("a sprinkler")),
        Question(
            "tank-full",
            f"IF(AND({is_surely_tank},{{supply_is_known}},{has_no_highest}),{is_over_when_full},FALSE)",
            quote("with the tank full, a pressure may be above its rating. Enter the Highest static"),
        ),
    ]


def sprinklers_above(limit: str, among: str = "1") -> str:
    """How many sprinklers with no rating of their own see more than a pressure."""
    return _count_above("node_review", limit, f'{among}*ISNUMBER({{nodes.k@all}})*({{nodes.max_pressure@all}}="")')


def _pipes_above(limit: str) -> str:
    return _count_above("pipe_review", limit, '{pipes.used@all}*({pipes.max_pressure@all}="")')


def _count_above(review: str, limit: str, among: str) -> str:
    """The slow count is spared where no pressure at all is so high."""
    highest = f"{{{review}.highest@all}}"
    return f"IF(MAX({highest})>{limit},SUMPRODUCT({among}*({highest}>{limit}+{{pressure_tolerance}})),0)"
