"""Loading a job from a file or a dictionary."""

import json
import tomllib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from xlhydraulics.job.model import SECTIONS, TABLES, Job
from xlhydraulics.job.validate import validate


def load(path_or_dict: str | PathLike[str] | Mapping[str, Any]) -> Job:
    """Read and validate a job."""
    if isinstance(path_or_dict, Mapping):
        data = path_or_dict
    else:
        path = Path(path_or_dict)
        data = (json if path.suffix == ".json" else tomllib).loads(path.read_text(encoding="utf-8"))
    parts: dict[str, Any] = {name: kind.model_validate(data[name]) for name, kind in SECTIONS.items() if name in data}
    parts |= {name: tuple(map(kind.model_validate, data.get(name, ()))) for name, kind in TABLES.items()}
    job = Job(units=data.get("units", "US"), **parts)
    validate(job)
    return job
