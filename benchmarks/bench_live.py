"""The job workbook in LibreOffice, side by side with release b5137fc's: opening and saving it, and one edit.

    python benchmarks/bench_live.py

Each edit is typed into the open workbook, and timed until the answer is read back. It needs LibreOffice, a Python that
has its `uno`, and the project's git history, from which that release writes its own workbooks. The times are by the
clock, so run it on an idle machine.
"""

import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from shutil import unpack_archive
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.workbook.job.live.jobs import cells_of
from tests.workbook.job.live.office_session import run
from xlhydraulics import Job, load
from xlhydraulics.spreadsheet.address import local
from xlhydraulics.workbook.job.example import example_job
from xlhydraulics.workbook.job.live.book import job_workbook

ROOT = Path(__file__).parents[1]
RELEASE = "b5137fc"
TURNS = 7  # of each workbook, one after the other, since a machine's speed drifts

Edits = dict[str, list[tuple[object, ...]]]

# That release has its own copy of this script, with the same `edits`.
_WRITE_AS_RELEASED = """
import pickle, sys
from benchmarks.bench_live import edits, job_workbook, load
jobs = map(load, pickle.load(sys.stdin.buffer))
pickle.dump([(job_workbook(job), edits(job)) for job in jobs], sys.stdout.buffer)
"""


def lines_job(lines: int, heads: int, flowing_lines: int, is_grid: bool = True) -> Job:
    """Branch lines between two mains, or else from one. Every sprinkler flows on the farthest lines."""
    nodes = [{"id": "CITY", "elevation": 0.0}, {"id": "BOR", "elevation": 0.0}]
    pipes = [
        {"from": "CITY", "to": "BOR", "size": "8", "length": 60, "loss_curve": [[0, 5], [5000, 9]]},
        {"from": "BOR", "to": "L0H0", "size": "8", "length": 20, "fittings": "2E GV CV"},
    ]
    for line in range(lines):
        for place in range(heads + 2 if is_grid else heads + 1):
            name = f"L{line}H{place}"
            is_on_main = place in (0, heads + 1)
            nodes.append({"id": name, "elevation": 20.0} | ({} if is_on_main else {"k": 5.6}))
            if place:
                tee = {"fittings": "T"} if place in (1, heads + 1) else {}
                pipes.append({"from": f"L{line}H{place - 1}", "to": name, "size": "2", "length": 10} | tee)
            if line and is_on_main:
                pipes.append({"from": f"L{line - 1}H{place}", "to": name, "size": "6", "length": 10})
    flowing = [f"L{line}H{place + 1}" for line in range(lines - flowing_lines, lines) for place in range(heads)]
    return load(
        {
            "design": {"density": 0.15, "coverage": 100, "outside_hose": 250},
            "supplies": [{"node": "CITY", "static": 90, "residual": 70, "flow": 4000}],
            "nodes": nodes,
            "pipes": pipes,
            "areas": [{"name": "Remote", "sprinklers": flowing}],
        }
    )


def edits(job: Job) -> Edits:
    """Steps of one cell each. Moving a pipe's end has the nodes put in order afresh, which is the slowest kind."""
    cells = cells_of(job)
    last = len(job.pipes) - 2
    return {
        "a size": [("type", "Pipes", local(cells.cell("pipes", last, "size")), size) for size in ("3", "2") * 2],
        "a pipe's end": [
            ("type", "Pipes", local(cells.cell("pipes", 2, "from")), node) for node in ("L1H0", "L0H0") * 2
        ],
    }


def as_released(jobs: list[Job]) -> list[tuple[bytes, Edits]]:
    """Each job's workbook as that release writes it, with the same edits."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder) / "release.zip"
        subprocess.run(["git", "archive", "--output", str(archive), RELEASE], cwd=ROOT, check=True)
        unpack_archive(archive, folder)
        entries = pickle.dumps([job.to_dict() for job in jobs])
        written = subprocess.check_output([sys.executable, "-c", _WRITE_AS_RELEASED], input=entries, cwd=folder)
    return pickle.loads(written)


def compare(what: str, now: list[float], released: list[float], target: float) -> bool:
    """Print the times, and the middle one of each turn's ratio. True if that is within the `target`."""
    ratio = median(ours / theirs for ours, theirs in zip(now, released, strict=True))
    print(f"{what}: {median(now):.2f} s, and {median(released):.2f} s in {RELEASE}. ", end="")
    print(f"Ratio {ratio:.2f}; the target is {target:g}", flush=True)
    return ratio <= target


def time_opening_and_saving() -> bool:
    """Of the example."""
    books = (job_workbook(example_job()), (ROOT / "tests" / "released" / RELEASE / "job.xlsx").read_bytes())
    with tempfile.TemporaryDirectory() as folder:
        step = [("save", str(Path(folder) / "saved.xlsx"))]
        sessions = run([(book, [step]) for book in books] * TURNS)
    seconds = [saving["opening_seconds"] + saving["seconds"] for (saving,) in sessions]
    return compare("Opening and saving the example", seconds[::2], seconds[1::2], 0.5)


def time_edits(job: Job, released: tuple[bytes, Edits]) -> bool:
    """Of each kind."""
    books = ((job_workbook(job), edits(job)), released)
    steps = [(book, [[action] for actions in kinds.values() for action in actions]) for book, kinds in books]
    sessions = run(steps * TURNS)
    if not all(isinstance(reading["Live_flow"], float) for readings in sessions for reading in readings):
        raise RuntimeError("An edit left the workbook with no answer")
    are_met = []
    first = 0
    for kind, actions in edits(job).items():
        seconds = [median(reading["seconds"] for reading in readings[first:][: len(actions)]) for readings in sessions]
        first += len(actions)
        shape = "Grid" if len(job.pipes) >= len(job.nodes) else "Tree"
        what = f"{shape} of {len(job.nodes)} nodes, {len(job.areas[0].sprinklers)} flowing, {kind}"
        are_met.append(compare(what, seconds[::2], seconds[1::2], 1))
    return all(are_met)


def main() -> int:
    """Print the timings. The status is 1 if a target is missed."""
    jobs = [lines_job(6, 8, 2, is_grid=False), lines_job(6, 8, 2), lines_job(17, 10, 2), lines_job(17, 10, 17)]
    are_met = [time_opening_and_saving(), *map(time_edits, jobs, as_released(jobs))]
    return 0 if all(are_met) else 1


if __name__ == "__main__":
    sys.exit(main())
