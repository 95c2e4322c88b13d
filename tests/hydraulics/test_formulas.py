from math import inf, nan

import pytest
from pytest import approx

from xlhydraulics import InputError, hw_friction, k_flow, supply_at, velocity_pressure
from xlhydraulics.hydraulics.units import scale


def test_friction_matches_worked_figures():
    assert hw_friction(100, 120, 2.469, 300) == approx(11.86, abs=0.005)
    assert hw_friction(100, 120, 3.068, 300) == approx(4.119, abs=0.0005)
    assert hw_friction(-100, 120, 3.068) == approx(-4.119 / 300, abs=0.0005 / 300)
    assert hw_friction(0, 120, 1) == hw_friction(10, 120, 1, 0) == 0


def test_si_forms_match_their_published_constants():
    assert hw_friction(500, 120, 53.1, 10, "si") == approx(10 * 6.05e5 * 500**1.85 / (120**1.85 * 53.1**4.87), rel=1e-3)
    assert velocity_pressure(500, 53.1, "SI") == approx(2.25 * 500**2 / 53.1**4, rel=1e-3)
    assert (scale("k", "SI"), scale("density", "SI")) == approx((14.42, 40.746), abs=0.005)


def test_supply_follows_the_power_curve():
    assert supply_at(853.17, 75, 55, 1200) == approx(64.36, abs=0.005)  # an AutoSPRINK printout
    assert supply_at(180.6, 89.1, 41.3, 1258) == approx(87.78, abs=0.005)
    assert supply_at(2000, 50, 20, 1000) == approx(50 - 30 * 2**1.85)


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (hw_friction, (100, 120, 0), "diameter is 0"),
        (hw_friction, (100, 39, 2), "C is 39"),
        (hw_friction, (100, 161, 2), "C is 161"),
        (hw_friction, (100, 120, 2, -1), "length is -1"),
        (hw_friction, (100, 120, 2, 1, "imperial"), "not a unit system"),
        (hw_friction, (nan, 120, 2), "flow is nan"),
        (hw_friction, (10**400, 120, 2), "flow is"),
        (hw_friction, (100, 120, 1e-200), "diameter is"),
        (hw_friction, (None, 120, 2), "not a number"),
        (hw_friction, (True, 120, 2), "not a number"),
        (velocity_pressure, (inf, 2), "flow is inf"),
        (k_flow, (5.6, -1), "pressure is -1"),
        (k_flow, (0, 7), "K is 0"),
        (k_flow, ("5.6", 7), "not a number"),
        (supply_at, (100, 50, 60, 900), "residual 60 is above static 50"),
        (supply_at, (100, 60, 50, 0), "test flow is 0"),
        (supply_at, (-1, 60, 50, 900), "flow is -1"),
    ],
)
def test_impossible_arguments_are_refused_with_the_cause(function, arguments, cause):
    with pytest.raises(InputError, match=cause):
        function(*arguments)
