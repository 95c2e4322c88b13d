"""Running the built add-in's VBA in pyOpenVBA's interpreter and its model of Excel.

Only the start of Python (xlwings' DLL and COM) is stood in for: calls go on to a `UdfServer`.
"""

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import EMPTY, VBAArray, VBAErrorValue, VBAObject, method

from tests.support.udf_server import MODULE, com_error

_STAND_IN = """
Public Bridge As Object
Sub UseBridge(given)
    Set Bridge = given
End Sub
Function XLPy()
    Set XLPy = Bridge.Start()
End Function
"""


class Bridge(VBAObject):
    """What XLPy gives VBA. Set `startable` or `running` to False to make it fail."""

    def __init__(self, server):
        self.server, self.starts, self.startable, self.running = server, 0, True, False

    @method
    def Start(self):
        self.starts += 1
        if not self.startable:
            raise VBARuntimeError(1, "Could not load xlwings64.dll")
        self.running = True
        return self

    @method
    def CallUDF(self, module, name, arguments):
        if not self.running:
            raise VBARuntimeError(462, "The remote server machine does not exist or is unavailable")
        assert module == MODULE
        return _to_vba(self.server.call(name, *from_vba(arguments, lambda error: com_error(error.number))))


class AddIn:
    def __init__(self, path, server):
        self.excel, self.bridge = ExcelApplication(), Bridge(server)
        self.excel.add_workbook()
        self.sheet = self.excel.sheet(1)
        with ExcelFile(path) as addin:
            self.excel.add_module(addin.get_module("HydraulicsFunctions"), name="HydraulicsFunctions")
        self.excel.add_module(_STAND_IN, name="StandIn")
        self.excel.interpreter.run("UseBridge", [self.bridge])
        self._count = 0

    def evaluate(self, expression):
        """The value of a VBA expression. A real error comes back as a `VBAErrorValue`."""
        self._count += 1
        name = f"Probe{self._count}"
        self.excel.add_module(f"Function {name}()\n{name} = {expression}\nEnd Function", name=f"{name}Module")
        return from_vba(self.excel.interpreter.run(name, []))


def from_vba(value, error=lambda error: error):
    if isinstance(value, VBAArray):
        spans = [range(low, high + 1) for low, high in value.bounds]
        if len(spans) == 1:
            return [from_vba(value.get([i]), error) for i in spans[0]]
        return [[from_vba(value.get([i, j]), error) for j in spans[1]] for i in spans[0]]
    if isinstance(value, VBAErrorValue):
        return error(value)
    if value is EMPTY:
        return None
    return float(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _to_vba(value):
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=value)
    by_column = [cell for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)
