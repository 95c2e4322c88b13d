"""Commands for maintaining this repository. They are no part of the package."""
