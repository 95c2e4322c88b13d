"""From a job to its reviewed result."""

from xlhydraulics.design.makeup import solve_area
from xlhydraulics.design.review import reviewed
from xlhydraulics.errors import NoSolutionError
from xlhydraulics.job.criteria import Criteria, all_criteria
from xlhydraulics.job.model import Job
from xlhydraulics.job.network import Network
from xlhydraulics.job.validate import validate
from xlhydraulics.solver.result import AreaResult, Result


def calculate(job: Job) -> Result:
    """Calculate every design area. Raises `InputError` for a bad job, and `NoSolutionError` if it has no answer."""
    validate(job)
    return Result(job, tuple(calculate_area(job, criteria) for criteria in all_criteria(job)))


def calculate_area(job: Job, criteria: Criteria, network: Network | None = None) -> AreaResult:
    """Solve and review one design area of a valid job. `network` stands in for the job's own, as with other sizes."""
    try:
        area = solve_area(job, criteria, network or criteria.network(job))
    except NoSolutionError as error:
        if criteria.row is None:
            raise
        raise NoSolutionError(f"Area '{criteria.name}': {error}") from error
    return reviewed(area)
