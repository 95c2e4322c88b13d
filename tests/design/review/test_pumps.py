import pytest

from tests.design.review.jobs import area_of, finding, found, one_head
from tests.solver.jobs import head, node, pipe


def pumped(flow=100, curve=((0, 120), (100, 100), (150, 65), (200, 20)), rated=100, lift=0, design=None, static=0):
    """The pump passes `flow`, and stands `lift` feet above a tank's water level."""
    return one_head(
        design,
        {"node": "S", "static": static, "test_elevation": -lift},
        nodes=[node("S"), node("D", hose=flow - 28), head("A")],
        pipes=[pipe("D", "A", 0)],
        pumps=[{"from": "S", "to": "D", "curve": [list(point) for point in curve], "rated_flow": rated}],
    )


def test_suction_is_the_real_one_not_the_demand_mode_figure():
    area = area_of(pumped(lift=-10))
    assert area.pumps[0]["suction_pressure"] == pytest.approx(25 - 100)
    assert area.details["pumps_on_supply"] == [pytest.approx({"suction_pressure": 4.33, "discharge_pressure": 104.33})]
    assert area.findings == ()


def test_an_unknown_supply_has_no_suction_to_judge():
    assert found(pumped() | {"supplies": [{"node": "S"}]}) == {"no-supply-curve": "warning"}


@pytest.mark.parametrize("mode", ["demand", "supply"])
@pytest.mark.parametrize(
    ("lift", "least", "severity"),
    [(0, None, None), (6, None, "warning"), (7, None, "error"), (7, -5, None), (-10, 5, "error"), (1, 0, "error")],
)
def test_low_suction(lift, least, severity, mode):
    # 6 ft is -2.6 psi, and 7 ft is -3.03.
    assert found(pumped(lift=lift, design={"min_suction": least, "mode": mode})).get("low-suction") == severity


def test_suction_below_a_full_vacuum():
    assert found(pumped(lift=40, design={"min_suction": -50})) == {"vacuum": "error"}


@pytest.mark.parametrize(("flow", "expected"), [(150, {}), (150.01, {"pump-overload": "error"})])
def test_150_percent(flow, expected):
    assert found(pumped(flow)) == expected


@pytest.mark.parametrize(("flow", "past"), [(200, False), (200.01, True)])
def test_end_of_the_curve(flow, past):
    expected = {"pump-not-rated": "warning"} | ({"past-curve": "error"} if past else {})
    assert found(pumped(flow, rated=None, static=50)) == expected


@pytest.mark.parametrize(("last", "expected"), [(28, {}), (27.99, {"past-curve": "error"})])
def test_end_of_a_devices_curve(last, expected):
    assert found(one_head(first={"from": "A", "to": "S", "loss_curve": [[0, 3], [last, 5]]})) == expected


@pytest.mark.parametrize(("flow", "expected"), [(40, {"pump-rising-curve": "warning"}), (60, {})])
def test_hump(flow, expected):
    assert found(pumped(flow, [(0, 100), (50, 106), (100, 100), (150, 70)])) == expected


@pytest.mark.parametrize(
    ("churn", "overload", "words"), [(140, 65, None), (141, 65, "churn is 141.0 %"), (120, 64, "it gives 64.0 %")]
)
def test_nfpa_20_bounds(churn, overload, words):
    job = pumped(curve=[(0, churn), (100, 100), (150, overload)])
    assert found(job) == ({"pump-curve-bounds": "warning"} if words else {})
    assert words is None or words in finding(job, "pump-curve-bounds").message


def test_percent_margin_is_of_the_pumps_discharge():
    assert found(pumped(design={"margin_percent": 75})) == {}  # 100 psi there, 25 needed
    assert found(pumped(design={"margin_percent": 76})) == {"margin-short": "error"}


def test_idle_pump():
    job = one_head(pumps=[{"from": "S", "to": "Up", "curve": [[0, 60], [100, 50], [150, 35]], "rated_flow": 100}])
    job["nodes"].append(node("Up"))
    assert found(job) == {"idle-pump": "info"}
