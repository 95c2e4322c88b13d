"""The velocity-pressure option, against the hand method."""

import pytest
from pytest import approx

from tests.solver.jobs import friction, head, node, pipe, solved

PV = {"velocity_pressure": True}


def pv(flow, diameter):
    return 0.001123 * flow**2 / diameter**4


def side_flow(total_psi, onward_gpm, k, diameter):
    """q = K √(Pt - Pv), with Pv from all the flow on the supply side: the trial and error of the hand method."""
    flow = 0
    for _ in range(60):
        flow = k * (total_psi - pv(onward_gpm + flow, diameter)) ** 0.5
    return flow


def test_the_last_sprinkler_takes_total_pressure_and_the_next_normal_pressure():
    area = solved([node("S"), head("B"), head("A")], [pipe("S", "B", 10, 1.38), pipe("B", "A", 12, 1.049)], design=PV)
    total = 25 + friction(28, 12, 1.049)
    second = side_flow(total, 28, 5.6, 1.38)
    assert area["q"] == approx({"S": 0, "B": second, "A": 28})
    assert area["pressure"] == approx(total + friction(28 + second, 10, 1.38))
    assert [row["velocity_pressure"] for row in area["nodes"]] == approx([0, pv(28 + second, 1.38), 0])


def test_velocity_pressure_can_make_the_second_sprinkler_govern():
    area = solved([node("S"), head("B"), head("A")], [pipe("S", "B", 10, 1.049), pipe("B", "A", 1, 2)], design=PV)
    assert (area["governing"], area["q"]["B"]) == ("B", approx(28))
    assert area["p"]["B"] == approx(25 + pv(area["flow"], 1.049))


@pytest.mark.parametrize("told_by", ["bore", "tee", "coordinates"])
def test_a_branch_line_takes_normal_pressure_and_the_last_line_total_pressure(told_by):
    nodes = [node("S"), node("T"), head("last"), head("side", min_flow=10)]
    run, branch = pipe("T", "last"), pipe("side", "T", 0, 1.5 if told_by == "bore" else 2)
    fittings = []
    if told_by == "tee":
        branch["fittings"], fittings = "T", [{"code": "T", "length": 0}]
    if told_by == "coordinates":
        nodes = [
            row | {"x": x, "y": y} for row, (x, y) in zip(nodes, [(0, 0), (9, 0), (99, 0), (9, 0.01)], strict=True)
        ]
    area = solved(nodes, [pipe("S", "T"), run, branch], design=PV, fittings=fittings)
    assert area["q"]["side"] == approx(side_flow(25 + friction(28), 28, 5.6, 2))
    assert area["p"]["last"] == approx(25)


def test_a_sprinkler_fed_from_both_sides_takes_total_pressure():
    area = solved([node("S"), head("A")], [pipe("S", "A", 10, 1), pipe("S", "A", 10, 1)], design=PV)
    assert (area["p"]["A"], area["pressure"]) == approx((25, 25 + friction(14, 10, 1)))


def test_the_last_flowing_line_takes_total_pressure_where_the_main_runs_on_dry():
    area = solved(
        [node("S"), node("T"), node("dry"), head("left"), head("right")],
        [pipe("S", "T"), pipe("T", "dry"), pipe("T", "left", 10, 1), pipe("T", "right", 10, 1)],
        design=PV,
    )
    assert area["pressure"] == approx(25 + friction(28, 10, 1) + friction(56))
