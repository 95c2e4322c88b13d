from collections import Counter

import pytest
from pytest import approx

from tests.support.audit import audit
from tests.support.networks import BAR, LITRE, SHAPES, in_si, random_job, random_job_with_devices, shuffled
from xlhydraulics import InputError, NoSolutionError, calculate, load

every_kind = pytest.mark.parametrize(("shape", "mode"), [(s, mode) for s in SHAPES for mode in ("demand", "supply")])


def area_of(job):
    return calculate(load(job)).to_dict()["areas"][0]


def pressures(area, per_psi=1.0):
    return {node["id"]: node["pressure"] / per_psi for node in area["nodes"]}


@every_kind
@pytest.mark.parametrize("velocity_pressure", [False, True])
def test_row_order_pipe_direction_and_units_do_not_matter(shape, mode, velocity_pressure):
    for seed in range(6):
        job = random_job(seed, shape, mode)
        job["design"]["velocity_pressure"] = velocity_pressure
        area, turned, metric = area_of(job), area_of(shuffled(job, seed)), area_of(in_si(job))
        assert pressures(turned) == approx(pressures(area), abs=1e-6)
        assert pressures(metric, BAR) == approx(pressures(area), abs=1e-6)
        assert [turned["flow"], metric["flow"] / LITRE] == approx([area["flow"]] * 2, abs=1e-5)
        assert turned["governing"] == metric["governing"] == area["governing"]


def test_devices_agree_in_either_unit_system():
    for job in filter(reaches_every_outlet, map(random_job_with_devices, range(25))):
        job["design"]["mode"] = "supply"
        assert pressures(area_of(in_si(job)), BAR) == approx(pressures(area_of(job)), abs=1e-3)


def reaches_every_outlet(job):
    ways = {(link["from"], link["to"]) for link in job["pipes"] + job["pumps"]}
    ways |= {(p["to"], p["from"]) for p in job["pipes"] if not p.get("check") and "reduced_pressure" not in p}
    wet = {supply["node"] for supply in job["supplies"]}
    while more := {end for start, end in ways if start in wet} - wet:
        wet |= more
    return all(node["id"] in wet for node in job["nodes"] if node.get("k") or node.get("hose"))


def starves_at_any_pressure(job):
    supplies = [{"node": supply["node"], "static": 5000} for supply in job["supplies"]]
    job = job | {"supplies": supplies, "design": job["design"] | {"mode": "supply"}}
    area = area_of(job)
    audit(job, area)
    found = pressures(area)
    return any(found[node["id"]] < max(7, (node["min_flow"] / node["k"]) ** 2) for node in job["nodes"] if "k" in node)


@pytest.mark.parametrize("first", range(0, 1000, 250))
def test_a_thousand_networks_with_devices_give_an_answer_or_a_true_reason(first):
    outcomes = Counter()
    for seed in range(first, first + 250):
        job = random_job_with_devices(seed)
        try:
            audit(job, area_of(job))
            outcomes["answer"] += 1
        except InputError as error:
            assert "Swap from and to" in str(error), seed
            assert not reaches_every_outlet(job), seed
        except NoSolutionError as error:
            assert "pressure-reducing valve" in str(error), seed
            assert starves_at_any_pressure(job), seed
    assert outcomes["answer"] > 200
