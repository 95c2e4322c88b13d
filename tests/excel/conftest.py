import pytest

from tests.support.udf_server import UdfServer
from xlhydraulics.excel.addin.build import build_addin

INTERPRETER = r"C:\Users\Zoë O'Neil & Co\new <venv>\Scripts\python.exe"


@pytest.fixture(scope="package")
def server():
    with UdfServer() as running:
        yield running


@pytest.fixture(scope="package")
def addin_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlhydraulics.xlam"
    path.write_bytes(build_addin(INTERPRETER))
    return path
