"""From a job to its reviewed result."""

from dataclasses import replace

from xlhydraulics.design.review import review
from xlhydraulics.errors import NoSolutionError
from xlhydraulics.job.criteria import Criteria, all_criteria
from xlhydraulics.job.model import Job
from xlhydraulics.job.validate import validate
from xlhydraulics.solver.result import AreaResult, Result
from xlhydraulics.solver.solve import solve


def calculate(job: Job) -> Result:
    """Calculate every design area. Raises `InputError` for a bad job, and `NoSolutionError` if it has no answer."""
    validate(job)
    return Result(job, tuple(calculate_area(job, criteria) for criteria in all_criteria(job)))


def calculate_area(job: Job, criteria: Criteria) -> AreaResult:
    """Solve and review one design area of a valid job."""
    network = criteria.network(job)
    try:
        solution = solve(network, criteria.demand)
    except NoSolutionError as error:
        if criteria.row is None:
            raise
        raise NoSolutionError(f"Area '{criteria.name}': {error}") from error
    area = AreaResult(job, criteria, network, solution)
    return replace(area, findings=review(area))
