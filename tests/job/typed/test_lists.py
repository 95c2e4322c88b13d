from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlhydraulics.errors import InputError
from xlhydraulics.job.typed import format_curve, format_ids, parse_curve, parse_flag, parse_ids
from xlhydraulics.job.typed.words import tidy_id


@pytest.mark.parametrize(
    "typed",
    [
        "0, 100; 1500, 65.5",
        "0,100;1500,65.5;",
        "0 100\n1500 65,5",
        "0, 100; 1,500, 65.5",
        "(0, 100), (1500, 65.5)",
        "[[0, 100], [1500, 65.5]]",
        "0/100; 1500/65.5",
        "0 gpm 100 psi; 1500 gpm 65.5 psi",
        "100 psi @ 0 gpm; 65.5 psi at 1500 gpm",
        [[0, "100 psi"], ("1,500", 65.5)],
    ],
)
def test_curves(typed):
    assert parse_curve(typed) == ((0, 100), (1500, 65.5))


@pytest.mark.parametrize("typed", ["0, 100, 500, 90", "0, 100; 500", "0 100; 500 120 90", [0, 100], 5, [[0, 1, 2]]])
def test_what_is_not_pairs_is_refused(typed):
    with pytest.raises(InputError, match="a flow and a pressure"):
        parse_curve(typed)


@given(st.lists(st.tuples(st.floats(0, 1e9), st.floats(0, 1e9))).map(tuple), st.sampled_from(["US", "SI"]))
def test_formatted_curves_read_back(points, units):
    assert parse_curve(format_curve(points), units) == points


@given(st.text("0123456789,;. @/()[]psi\n", max_size=20))
def test_any_text_gives_pairs_or_an_input_error(text):
    with suppress(InputError):
        assert all(len(point) == 2 for point in parse_curve(text))


def test_ids():
    assert parse_ids("A1,A2; A3\nA4 A5,") == ("A1", "A2", "A3", "A4", "A5")
    assert parse_ids("Head 1, Head 2", known={"Head 1", "Head 2"}) == ("Head 1", "Head 2")


@given(st.lists((st.text('ab ,;"-', min_size=1) | st.sampled_from(["none", "(None)"])).map(tidy_id).filter(bool)))
def test_formatted_ids_read_back(ids):
    assert parse_ids(format_ids(ids)) == tuple(ids)


def test_flags():
    assert all(parse_flag(typed) is True for typed in ("Yes", "y", " TRUE ", "x", 1.0, True))
    assert all(parse_flag(typed) is False for typed in ("No", "n", "false", 0, False))
    for typed in ("maybe", 2, None, "CV"):
        with pytest.raises(InputError, match="Yes or No"):
            parse_flag(typed)
