"""``python -m xlhydraulics``: the same as the ``xlhydraulics`` command."""

from xlhydraulics.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
