"""Running LibreOffice from tests.

To look at a workbook's printed pages: ``python -m tests.support.office BOOK.xlsx FOLDER``.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from xlhydraulics.workbook.pdf import find_libreoffice


def find_soffice():
    return find_libreoffice()


def convert(books, extension):
    """Each workbook's bytes as LibreOffice saves them in another format, all in one run."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sources = [folder / f"book{number}.xlsx" for number in range(len(books))]
        for source, data in zip(sources, books, strict=True):
            source.write_bytes(data)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [find_soffice(), profile, "--headless", "--convert-to", extension, "--outdir", folder / "out"]
        subprocess.run([*command, *sources], check=True, capture_output=True, timeout=600)
        return [(folder / "out" / f"{source.stem}.{extension}").read_bytes() for source in sources]


def render(book, folder, resolution=70):
    """Print a workbook's bytes to `folder`, as book.pdf and a PNG a page. Returns the pictures' paths."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("page-*.png"):
        old.unlink()
    (folder / "book.pdf").write_bytes(convert([book], "pdf")[0])
    subprocess.run(["pdftoppm", "-png", "-r", str(resolution), folder / "book.pdf", folder / "page"], check=True)
    return sorted(folder.glob("page-*.png"))


if __name__ == "__main__":
    print(*render(Path(sys.argv[1]).read_bytes(), sys.argv[2], *sys.argv[3:]), sep="\n")
