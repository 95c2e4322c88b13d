"""Finding the most demanding design area."""

from xlhydraulics.design.peak.report import Peak, Position
from xlhydraulics.design.peak.search import find_peak
from xlhydraulics.design.peak.target import PEAK_AREA_NAME, can_peak

__all__ = ["PEAK_AREA_NAME", "Peak", "Position", "can_peak", "find_peak"]
