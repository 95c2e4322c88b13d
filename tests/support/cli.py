"""Running the command line from a test."""

import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from xlhydraulics.cli import main

COMMAND = (sys.executable, "-m", "xlhydraulics")


class Ran(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments):
    """In this process: quick."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main([str(argument) for argument in arguments])
    return Ran(status, out.getvalue(), err.getvalue())


def run_process(*arguments, cwd=None, encoding="utf-8"):
    """As a user runs it, with the streams in the given encoding."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, "PYTHONIOENCODING": encoding},
        capture_output=True,
        encoding=encoding,
        timeout=120,
    )
    return Ran(done.returncode, done.stdout, done.stderr)
