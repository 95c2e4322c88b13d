"""Workbooks, written with no Excel: one module a sheet, on a shared kit."""
