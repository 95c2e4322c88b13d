from pytest import approx

from tests.solver.epanet_peer import Epanet
from tests.solver.test_random_networks import area_of, every_kind, pressures
from tests.support.networks import random_job
from xlhydraulics.solver import search
from xlhydraulics.solver.linear import NoProgressError


def epanet_answer(job, flows=None):
    with Epanet(job, flows) as peer:
        return peer.run(peer.demand() if job["design"]["mode"] == "demand" else peer.operating_pressure())


@every_kind
def test_every_node_and_pipe_agrees_with_epanet_given_the_same_friction_law(shape, mode):
    for seed in range(20):
        job = random_job(seed, shape, mode)
        area = area_of(job)
        flows = [pipe["flow"] for pipe in area["pipes"]]
        their_pressures, their_flows = epanet_answer(job, flows)
        assert pressures(area) == approx(their_pressures, abs=0.002), seed
        assert flows == approx(their_flows, abs=0.02), seed


@every_kind
def test_every_node_is_within_one_percent_of_plain_epanet(shape, mode):
    for seed in range(20, 30):
        job = random_job(seed, shape, mode)
        area = area_of(job)
        assert pressures(area) == approx(epanet_answer(job)[0], abs=0.01 * area["pressure"]), seed


@every_kind
def test_the_fallback_alone_agrees_with_epanet(shape, mode, monkeypatch):
    def give_up(*_, **__):
        raise NoProgressError

    monkeypatch.setattr(search, "newton", give_up)
    for seed in range(3):
        job = random_job(seed, shape, mode)
        area = area_of(job)
        theirs, _ = epanet_answer(job, [pipe["flow"] for pipe in area["pipes"]])
        assert pressures(area) == approx(theirs, abs=0.002)
