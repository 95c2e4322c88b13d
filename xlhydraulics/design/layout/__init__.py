"""Complete jobs for regular systems, from a few numbers."""

from typing import Any

from xlhydraulics.design.layout.piping import lay_out
from xlhydraulics.design.layout.plan import Plan
from xlhydraulics.job.model import Job

__all__ = ["Plan", "grid", "lay_out", "tree"]


def tree(lines: int, heads: int, **options: Any) -> Job:
    """Dead-end branch lines on one cross main. The options are those of `Plan`."""
    return lay_out(Plan(kind="tree", lines=lines, heads=heads, **options))


def grid(lines: int, heads: int, **options: Any) -> Job:
    """Branch lines between a near and a far cross main. The options are those of `Plan`."""
    return lay_out(Plan(kind="grid", lines=lines, heads=heads, **options))
