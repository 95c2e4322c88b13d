"""Fire sprinkler hydraulics (NFPA 13) for people who work in Excel."""

__version__ = "0.1.0"
