"""The calc workbook: a result as the sheets that NFPA 13 asks for, in formulas that prove it."""

from xlhydraulics.workbook.calc.assemble import workbook_bytes, write_workbook
from xlhydraulics.workbook.calc.frame import CalcBook

__all__ = ["CalcBook", "workbook_bytes", "write_workbook"]
