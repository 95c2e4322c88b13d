import json

import pytest


@pytest.fixture
def write_job(tmp_path):
    """Writes a job that needs 100 gpm at 29.12 psi: K 20 at 25 psi, and 4.119 psi in 300 ft of 3 in pipe."""

    def write(name="job.json", static=60, pipe=None, **more):
        job = {
            "supplies": [{"node": "A", "static": static}],
            "nodes": [{"id": "A", "elevation": 0}, {"id": "B", "elevation": 0, "k": 20, "min_pressure": 25}],
            "pipes": [{"from": "A", "to": "B", "size": "3", "length": 300, **(pipe or {})}],
            **more,
        }
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(json.dumps(job), encoding="utf-8")
        return path

    return write
