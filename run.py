"""Run xlhydraulics from a checkout, setting it up in .venv the first time. It needs only Python 3.11 or later.

python run.py calc workbooks/examples/grid.toml    any xlhydraulics command
python run.py test                                 the tests; further arguments go to pytest
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("XLHYDRAULICS_VENV") or ROOT / ".venv")
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(extra: str) -> None:
    """Install the checkout with an optional set of extras, unless that was done for this pyproject.toml."""
    stamp = ENVIRONMENT / f"installed-{extra or 'plain'}"
    wanted = os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()
    if stamp.is_file() and stamp.read_bytes() == wanted and PYTHON.exists():
        return
    print(f"Setting up {ENVIRONMENT}. This takes a minute, once.", file=sys.stderr)
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    try:
        venv.create(ENVIRONMENT, with_pip=True)
        subprocess.run([*install, f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"Set-up failed: {error}", file=sys.stderr)
        sys.exit(2)
    stamp.write_bytes(wanted)


def main(arguments: list) -> int:
    """Set up, then run the command and give its exit status."""
    if sys.hexversion < 0x030B0000:
        print("xlhydraulics needs Python 3.11 or later.", file=sys.stderr)
        return 2
    if arguments[:1] == ["test"]:
        set_up("test")
        return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", "auto", *arguments[1:]], cwd=ROOT)
    set_up("")
    return subprocess.call([PYTHON, "-m", "xlhydraulics", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
