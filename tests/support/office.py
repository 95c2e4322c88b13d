"""Running LibreOffice from tests."""

import shutil


def find_soffice():
    return shutil.which("soffice")
