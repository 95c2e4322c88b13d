"""LibreOffice Basic running the add-in's own wrappers, from cells, through the real Python functions.

Only XLPy (xlwings' DLL and COM) is stood in for. The LibreOffice side runs as a script, as in `udf_office`.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import udf_office
from tests.support.udf_server import UdfServer

_SERVER_CLASS = f"""Option Compatible
Option ClassModule
Function CallUDF(moduleName, functionName, arguments)
  Dim answer, i As Long, j As Long
  answer = CreateUnoService("{udf_office.SERVICE}").execute(Array(Named(functionName, arguments)))
  CallUDF = answer
  If Not IsArray(answer) Then Exit Function
  If Not IsArray(answer(0)) Then Exit Function
  Dim grid(0 To UBound(answer), 0 To UBound(answer(0)))
  For i = 0 To UBound(answer)
    For j = 0 To UBound(answer(0))
      grid(i, j) = answer(i)(j)
    Next j
  Next i
  CallUDF = grid
End Function"""
_XLPY = "Option Compatible\nFunction XLPy()\n  Set XLPy = New PythonServer\nEnd Function\n"


def recalculate(python, book, wrappers):
    """The workbook as LibreOffice saves it, after recalculating it with that VBA module."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "book.xlsx").write_bytes(book)
        (folder / "wrappers.bas").write_text(wrappers, encoding="ascii")
        command = [python, "-m", "tests.support.addin_office", name, sys.executable]
        done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stderr
        return (folder / "0.xlsx").read_bytes()


class _WithTuples:
    """UNO takes tuples, not lists."""

    def __init__(self, server):
        self._server = server

    def call(self, *request):
        def frozen(value):
            return tuple(map(frozen, value)) if isinstance(value, list) else value

        return frozen(self._server.call(*request))


def _add_modules(context, wrappers):
    service = "com.sun.star.script.ApplicationScriptLibraryContainer"
    libraries = context.ServiceManager.createInstanceWithContext(service, context)
    libraries.loadLibrary("Standard")
    modules = {"PythonServer": _SERVER_CLASS, "StandIn": _XLPY, "AddIn": f"Option VBASupport 1\n{wrappers}"}
    for name, source in modules.items():
        libraries.getByName("Standard").insertByName(name, source)


def _main(folder, python):
    wrappers = Path(folder, "wrappers.bas").read_text(encoding="ascii")
    with UdfServer(python) as server:
        udf_office.drive(Path(folder), _WithTuples(server), prepare=lambda context: _add_modules(context, wrappers))


if __name__ == "__main__":
    _main(*sys.argv[1:])
