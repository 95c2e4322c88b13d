"""An audit of a result's JSON against its job, in plain arithmetic that shares no code with the package.

It takes US jobs of water at total pressure, whose sprinklers have a `min_flow`.
"""

from collections import defaultdict
from itertools import pairwise
from math import copysign, inf, sqrt

from pytest import approx

WITHIN = 0.001


def on_curve(curve, flow, exponent):
    (q0, p0), (q1, p1) = next((pair for pair in pairwise(curve) if flow <= pair[1][0]), curve[-2:])
    return p0 + (p1 - p0) * (flow**exponent - q0**exponent) / (q1**exponent - q0**exponent)


def device_loss(pipe, flow):
    loss = pipe.get("fixed_loss", 0)
    if curve := pipe.get("loss_curve"):
        on_line = on_curve(curve, max(flow, curve[0][0]), 1)
        loss += max(on_line, curve[-1][1]) if flow > curve[-1][0] else on_line
    return loss


def audit(job, area):
    elevation = {node["id"]: node["elevation"] for node in job["nodes"]}
    pressure = {node["id"]: node["pressure"] for node in area["nodes"]}
    head = {name: pressure[name] + 0.433 * elevation[name] for name in pressure}
    surplus = defaultdict(float)

    for pipe, solved in zip(job["pipes"], area["pipes"], strict=True):
        flow, start, end = solved["flow"], pipe["from"], pipe["to"]
        surplus[end] += flow
        surplus[start] -= flow
        total = pipe["length"] + pipe.get("extra_length", 0)
        loss = 4.52 * abs(flow) ** 1.85 / (solved["c"] ** 1.85 * solved["diameter"] ** 4.87) * total
        loss += device_loss(pipe, abs(flow))
        setting = pipe.get("reduced_pressure", inf) + 0.433 * elevation[end]
        one_way = pipe.get("check") or "reduced_pressure" in pipe
        assert flow >= 0 or not one_way
        if flow:
            assert head[end] == approx(min(head[start] - copysign(loss, flow), setting), abs=WITHIN)
        else:
            assert head[end] >= min(head[start] - loss, setting) - WITHIN
            assert one_way or head[end] <= head[start] + loss + WITHIN

    for pump, solved in zip(job.get("pumps", []), area["pumps"], strict=True):
        surplus[pump["to"]] += solved["flow"]
        surplus[pump["from"]] -= solved["flow"]
        _one_way(solved["flow"], head[pump["to"]] - head[pump["from"]], on_curve(pump["curve"], solved["flow"], 1.85))

    for supply, solved in zip(job["supplies"], area["supplies"], strict=True):
        name, flow = supply["node"], solved["flow"]
        surplus[name] += flow
        drop = (supply["static"] - supply["residual"]) * (flow / supply["flow"]) ** 1.85 if "flow" in supply else 0
        gauge = 0.433 * supply.get("test_elevation", elevation[name])
        _one_way(flow, head[name], supply["static"] - drop + gauge - (area["margin"] or 0))
    surplus[job["supplies"][0]["node"]] -= job["design"]["outside_hose"]

    spare = {}
    for node, solved in zip(job["nodes"], area["nodes"], strict=True):
        wanted = node.get("k", 0) * sqrt(max(solved["pressure"], 0)) + node.get("hose", 0)
        assert solved["discharge"] == approx(wanted, abs=WITHIN)
        assert surplus[node["id"]] == approx(wanted, abs=WITHIN)
        if "k" in node:
            spare[node["id"]] = solved["pressure"] - max(7, (node["min_flow"] / node["k"]) ** 2)
    if job["design"]["mode"] == "demand":
        assert min(spare.values()) == approx(0, abs=WITHIN)
        assert spare[area["governing"]] == approx(0, abs=WITHIN)


def _one_way(flow, found, on_its_curve):
    assert flow >= 0
    assert found >= on_its_curve - WITHIN
    assert flow == 0 or found <= on_its_curve + WITHIN
