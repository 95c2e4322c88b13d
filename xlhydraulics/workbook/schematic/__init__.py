"""The schematic of one design area: node tags, flows and their directions, and the flowing sprinklers."""

from xlhydraulics.workbook.schematic.sheet import add_schematic

__all__ = ["add_schematic"]
