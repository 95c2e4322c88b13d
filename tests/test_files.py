"""Whatever goes wrong, an earlier output stays whole and nothing is left beside it."""

import errno
import os
from pathlib import Path

import pytest

from xlhydraulics.errors import OutputError
from xlhydraulics.files import write_files


@pytest.fixture
def outputs(tmp_path):
    paths = [tmp_path / "calc.xlsx", tmp_path / "calc.json"]
    for path in paths:
        path.write_bytes(b"earlier")
    return dict.fromkeys(paths, b"later")


def contents(folder):
    return [path.read_bytes() for path in folder.iterdir()]


def test_all_are_replaced(tmp_path, outputs):
    write_files(outputs)
    assert contents(tmp_path) == [b"later"] * 2


@pytest.mark.parametrize(
    ("failure", "raised", "words"),
    [(OSError(errno.ENOSPC, "No space"), OutputError, "disk is full"), (KeyboardInterrupt(), KeyboardInterrupt, None)],
)
def test_a_failure_in_the_second_file_leaves_both(tmp_path, outputs, monkeypatch, failure, raised, words):
    failures = [failure, None]

    def fsync(descriptor):
        if error := failures.pop():
            raise error

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(raised, match=words):
        write_files(outputs)
    assert contents(tmp_path) == [b"earlier"] * 2


@pytest.mark.parametrize("step", ["open", "replace"])
def test_an_output_that_is_open_in_excel(tmp_path, outputs, monkeypatch, step):
    def refuse(*arguments):
        raise PermissionError(errno.EACCES, "in use by another process")

    with monkeypatch.context() as patch, pytest.raises(OutputError, match="open in Excel"):
        patch.setattr(Path, step, refuse)
        write_files(outputs)
    assert contents(tmp_path) == [b"earlier"] * 2


def test_an_input_is_not_overwritten_under_another_name(tmp_path, outputs):
    os.link(tmp_path / "calc.json", tmp_path / "job.json")
    with pytest.raises(OutputError, match="is an input"):
        write_files(outputs, protect=[tmp_path / "job.json"])
    assert contents(tmp_path) == [b"earlier"] * 3


@pytest.mark.parametrize(
    ("name", "words"), [("no folder/calc.xlsx", "does not exist"), (".", "folder"), ("x" * 999, "")]
)
def test_names_that_cannot_be_written(tmp_path, name, words):
    with pytest.raises(OutputError, match=words or None):
        write_files({tmp_path / name: b"data"})
    assert contents(tmp_path) == []
