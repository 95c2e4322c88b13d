"""The command line. `app` lists the commands, one module each; `status` says how they can end."""

import sys
from collections.abc import Sequence
from contextlib import suppress

from xlhydraulics.cli.console import ConsoleError, say
from xlhydraulics.cli.status import explain


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. Whatever goes wrong, there is a message and no traceback."""
    try:
        from xlhydraulics.cli.app import run  # here, so that Ctrl-C during the imports is caught too

        return int(run(sys.argv[1:] if arguments is None else arguments))
    except (Exception, KeyboardInterrupt) as error:
        status, message = explain(error)
    if message:
        with suppress(ConsoleError):
            say(message)
    return int(status)
