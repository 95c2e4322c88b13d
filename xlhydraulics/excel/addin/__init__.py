"""The Excel add-in for Windows: building it from the installed xlwings, installing it, and checking it."""
