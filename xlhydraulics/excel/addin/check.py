"""Finding the usual reasons why the functions do not work in Excel."""

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from xlhydraulics.excel.addin.build import Record, read_record, wrappers_digest, xlwings_version
from xlhydraulics.excel.addin.vba import UDF_MODULE

_REINSTALL = "Close Excel and run: xlhydraulics addin install"


@dataclass(frozen=True, slots=True)
class Check:
    """One thing looked at. It has a remedy only if it is wrong."""

    found: str
    remedy: str = ""


def diagnose(path: Path) -> list[Check]:
    """Everything that can be checked without Excel. The Python that the add-in names is never run."""
    checks = [*_addin_checks(path), _import_check()]
    if sys.platform == "win32":
        checks += windows_checks(Path(sys.executable), Path(sys.base_prefix))
    return checks


def windows_checks(interpreter: Path, base_prefix: Path) -> Iterator[Check]:
    """Whether Excel will be able to start this Python."""
    library = f"xlwings64-{xlwings_version()}.dll"
    if any((folder / library).is_file() for folder in interpreter.parents[:2]):
        yield Check(f"{library} is where Excel looks for it")
    else:
        yield Check(
            f"{library} is not beside {interpreter} or in the folder above, as happens after pip install --user",
            "Install xlhydraulics in a virtual environment, and run its: xlhydraulics addin install",
        )
    try:
        import_module("win32com.client")
    except ImportError as error:
        yield Check(f"pywin32 does not load ({error})", "Run: python -m pip install --force-reinstall pywin32")
    if "windowsapps" in str(base_prefix).casefold():
        yield Check(
            "This Python is from the Microsoft Store, which can hide the files that it writes from Excel",
            "Install Python from python.org, and xlhydraulics in that",
        )


def _addin_checks(path: Path) -> Iterator[Check]:
    try:
        record = read_record(path)
    except FileNotFoundError:
        yield Check(f"There is no add-in at {path}", "Run: xlhydraulics addin install")
        return
    except OSError as error:
        yield Check(f"{path} cannot be read ({error.strerror})", "Close Excel, then check again")
        return
    if record is None:
        yield Check(f"{path} is damaged, or is not the add-in that xlhydraulics built", f"Move it away. {_REINSTALL}")
        return
    yield Check(f"The add-in is at {path}")
    yield _interpreter_check(record.interpreter)
    yield from _version_checks(record)
    # Windows keeps the mark of a downloaded file in a stream of this name.
    if os.path.lexists(f"{path}:Zone.Identifier"):
        yield Check("The add-in came from another computer, so Windows blocks its macros", _REINSTALL)


def _interpreter_check(interpreter: str) -> Check:
    # Links are not followed: two virtual environments can share one program and differ in their packages.
    if os.path.normcase(interpreter) == os.path.normcase(sys.executable):
        return Check(f"It runs this Python, {interpreter}")
    fault = "is not this one" if os.path.lexists(interpreter) else "does not exist"
    return Check(f"The Python that it runs, {interpreter}, {fault}; this is {sys.executable}", _REINSTALL)


def _version_checks(record: Record) -> Iterator[Check]:
    if record.xlwings == xlwings_version():
        yield Check(f"It was built with the installed xlwings, {record.xlwings}")
    else:
        yield Check(f"It was built with xlwings {record.xlwings}, but {xlwings_version()} is installed", _REINSTALL)
    if record.wrappers == wrappers_digest():
        yield Check("It has the functions of the installed xlhydraulics")
    else:
        yield Check(f"The functions have changed since {record.built_by} built it", _REINSTALL)


def _import_check() -> Check:
    try:
        answer = import_module(UDF_MODULE).K_FLOW(5.6, 25.0)
    except Exception as error:  # A broken package can raise anything as it is imported.
        return Check(f"The functions do not load ({type(error).__name__}: {error})", "Install xlhydraulics again")
    return Check(f"The functions load: K_FLOW(5.6, 25) is {answer:g}")
