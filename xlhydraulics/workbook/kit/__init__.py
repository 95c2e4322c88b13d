"""The kit that every workbook is built with: sheets, declared tables, charts, stored values and saving."""

from xlhydraulics.collector import paused_collector
from xlhydraulics.workbook.kit import styles
from xlhydraulics.workbook.kit.book import Book
from xlhydraulics.workbook.kit.cells import CellError, Content, Formula, Value
from xlhydraulics.workbook.kit.flow_graph import Curve, add_flow_graph
from xlhydraulics.workbook.kit.formulas.values import FormulaError
from xlhydraulics.workbook.kit.sheet import Sheet
from xlhydraulics.workbook.kit.styles import Style
from xlhydraulics.workbook.kit.table import Column, Styled, Table
from xlhydraulics.workbook.kit.text import quote

__all__ = [
    "Book",
    "CellError",
    "Column",
    "Content",
    "Curve",
    "Formula",
    "FormulaError",
    "Sheet",
    "Style",
    "Styled",
    "Table",
    "Value",
    "add_flow_graph",
    "paused_collector",
    "quote",
    "styles",
]
