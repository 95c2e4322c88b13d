import pytest

from tests.design.review.jobs import area_of, finding, found, one_head
from tests.solver.jobs import head, node, pipe

SUPPLY_MODE = {"mode": "supply"}


def tank(psi):
    return {"node": "S", "static": psi}


def wide(start, end, length=0, **keys):
    return pipe(start, end, length, 12, **keys)


@pytest.mark.parametrize(
    ("psi", "expected"),
    [
        (25, {}),
        (24.99, {"below-minimum": "error"}),
        (7, {"below-minimum": "error"}),
        (6.99, {"below-minimum": "error", "below-7-psi": "error"}),
    ],
)
def test_minimums_in_supply_mode(psi, expected):
    assert found(one_head(SUPPLY_MODE, tank(psi))) == expected


def test_listed_pressure():
    job = one_head(SUPPLY_MODE, tank(49), nodes=[node("S"), head("A", min_pressure=50)])
    assert "49 psi, which is 1 psi below the 50 psi" in finding(job, "below-minimum").message


def test_a_design_minimum_below_7_psi_fails():
    assert found(one_head({"min_pressure": 5}, nodes=[node("S"), node("A", k=5.6)])) == {"below-7-psi": "error"}


def test_a_sprinkler_above_the_waters_reach():
    assert found(one_head(SUPPLY_MODE, tank(40), height=200)) == {"no-water": "error"}  # 40 psi lifts 92 ft


def test_minimum_is_judged_on_normal_pressure():
    # About 56 gpm in a 1.049 in bore has a Pv of 2.9 psi, so A has less than its 25 psi though Pt is 26.
    job = one_head(SUPPLY_MODE, tank(26), first={"diameter": 1.049})
    job["nodes"].append(head("B"))
    job["pipes"].append(wide("A", "B"))
    assert found(job) == {"oversize-pipe": "warning"}
    job["design"]["velocity_pressure"] = True
    assert finding(job, "below-minimum").where == "A"


def test_hose_outlet_below_its_minimum():
    job = one_head(SUPPLY_MODE, tank(99), nodes=[node("S"), node("A", hose=250, min_pressure=100)])
    assert found(job) == {"below-minimum": "error"}


@pytest.mark.parametrize(
    ("static", "height", "design", "severity"),
    [
        (175, 0, {}, None),
        (175.01, 0, {}, "error"),
        (170, -20, {}, "error"),  # 178.66 in the basement
        (180, 20, {}, "warning"),  # 171.34 at the sprinkler; only the riser's foot is over
        (180, 20, {"max_pressure": 175}, "error"),
        (240, 0, {"max_pressure": 250}, None),
    ],
)
def test_static_pressure(static, height, design, severity):
    assert found(one_head(design, tank(static), height)).get("over-pressure") == severity


def test_cpvc_above_175_psi_fails():
    job = one_head(supply=tank(180), height=20, first={"type": "cpvc", "size": "3", "diameter": None})
    assert found(job) == {"over-pressure": "error"}


def test_sprinklers_that_do_not_flow_see_static_pressure_too():
    job = one_head(supply=tank(170), areas=[{"name": "Top", "sprinklers": ["A"]}])
    job["nodes"].append(head("Low", -20))
    job["pipes"].append(wide("S", "Low", 20))
    assert finding(job, "over-pressure").where == "Low"


def test_churn_through_pumps_in_series_a_bypass_and_a_reducing_valve():
    pump = {"curve": [[0, 70], [100, 60], [150, 45]], "rated_flow": 100}
    job = one_head(
        supply=tank(60),
        nodes=[node("S"), node("D1"), node("D2"), node("R", 10), head("A", -10)],
        pipes=[wide("S", "D2", check=True), wide("D2", "R", 10, reduced_pressure=150), wide("R", "A", 20)],
        pumps=[pump | {"from": "S", "to": "D1"}, pump | {"from": "D1", "to": "D2"}],
    )
    assert area_of(job).details["highest_pressure"] == pytest.approx(60 + 70 + 70)
    assert (finding(job, "over-pressure").where, found(job)["over-pressure"]) == ("D2", "warning")
    job["pipes"][1]["reduced_pressure"] = 170  # 170 + 20 x 0.433 at the sprinkler
    assert "A sees 178.66 psi at churn" in finding(job, "over-pressure").message


def test_an_unknown_supply_is_judged_on_the_pressure_required():
    job = one_head(supply={"node": "S"}, nodes=[node("S"), head("A", min_pressure=180)])
    assert "180 psi at the demand" in finding(job, "over-pressure").message


def over_a_hill(height, design=None, supply=None, **hill):
    return one_head(
        design,
        supply or tank(100),
        nodes=[node("S"), node("Hill", height, **hill), head("A")],
        pipes=[wide("S", "Hill", height), wide("Hill", "A", height)],
    )


@pytest.mark.parametrize(
    ("height", "expected"),
    [
        (57, {}),
        (58, {"negative-pressure": "warning"}),
        (91, {"negative-pressure": "warning"}),
        (92, {"vacuum": "error"}),
    ],
)
def test_siphon(height, expected):
    # 25 psi - 0.433 h is zero at 57.7 ft, and -14.696 at 91.7 ft.
    assert found(over_a_hill(height)) == expected
    assert found(over_a_hill(height, SUPPLY_MODE, tank(25.001))) == expected


def test_fixed_flow_at_negative_pressure():
    assert found(over_a_hill(60, hose=50))["hose-without-pressure"] == "error"
    assert found(over_a_hill(60, hose=50, min_pressure=5)) == {}


def test_a_high_dead_leg_is_no_vacuum():
    job = one_head()
    job["nodes"].append(node("Roof", 200))
    job["pipes"].append(wide("S", "Roof", 200))
    assert found(job) == {"drained-pipe": "info"}


@pytest.mark.parametrize(("supply", "expected"), [(tank(0), {}), ({"node": "S"}, {"no-supply-curve": "warning"})])
def test_a_high_tank_in_demand_mode_is_no_vacuum(supply, expected):
    job = one_head(supply=supply, height=-200)
    assert area_of(job).pressure == pytest.approx(25 - 86.6, abs=0.01)
    assert found(job) == expected


def test_a_second_tank_lowered_by_the_margin_is_no_vacuum():
    # Each supply has 86.6 psi of head, so both drop by about 60 psi, and the tank's own node shows far below zero.
    job = one_head(supply=tank(86.6))
    job["nodes"].append(node("Roof", 200))
    job["pipes"].append(wide("Roof", "S", 200))
    job["supplies"] = [{"node": "S", "static": 86.6, "residual": 80, "flow": 100}, {"node": "Roof", "static": 0}]
    area = area_of(job)
    assert area.supplies[0]["flow"] > 0 > area.supplies[1]["pressure"] + 14.7
    assert "vacuum" not in found(job)
