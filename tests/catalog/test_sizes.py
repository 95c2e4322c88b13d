from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xlhydraulics.catalog.sizes import INCHES, SIZES, parse_size, size_label
from xlhydraulics.errors import InputError


@pytest.mark.parametrize(
    "typed", [1.25, "1.25", "1,25", "1-1/4", '1 1/4"', "1¼", "1 ¼″", "11⁄4", "1–1/4 in", "DN32", "dn 32", "32 mm", 32.0]
)
def test_what_designers_type(typed):
    assert parse_size(typed) == "1-1/4"


@pytest.mark.parametrize("typed", [1.049, 7, 0, "", "1-1/3", "DN2", "2 mm", '50"', "4-Mar", True, 46085, "1 2", "nan"])
def test_what_is_no_size_is_refused(typed):
    with pytest.raises(InputError, match="not a nominal pipe size"):
        parse_size(typed)


@settings(max_examples=500)
@given(st.text('0123456789-/., "¼½⁄DNm', max_size=7) | st.text(max_size=7) | st.floats())
def test_any_text_gives_a_size_or_an_input_error(typed):
    with suppress(InputError):
        assert parse_size(typed) in SIZES


@pytest.mark.parametrize("size", SIZES)
def test_formatted_sizes_read_back(size):
    assert {parse_size(typed) for typed in (size_label(size, "US"), size_label(size, "SI"), INCHES[size])} == {size}
