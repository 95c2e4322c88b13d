"""Whole systems from ranges: the job's own reader and solver, with the result laid out as a table."""
