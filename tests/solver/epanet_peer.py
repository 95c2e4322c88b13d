"""EPANET 2.3 as the independent solver, built straight from a job's dictionary."""

import os
import warnings

import pytest
from scipy.optimize import brentq

en = pytest.importorskip("epanet.toolkit")

FEET_PER_PSI = 1 / 0.4333
DATUM = 0.433 / 0.4333  # heights are scaled so that EPANET's psi per foot gives NFPA's


def matching_c(pipe, flow):
    """The C with which EPANET's form (1.852, 4.871) loses what NFPA's (1.85, 4.87) does at this flow."""
    flow = max(abs(flow), 0.01)
    nfpa_feet = 4.52 * flow**1.85 / (pipe["c"] ** 1.85 * pipe["diameter"] ** 4.87) * FEET_PER_PSI
    return (4.727 * (flow / 448.831) ** 1.852 / (pipe["diameter"] / 12) ** 4.871 / nfpa_feet) ** (1 / 1.852)


class Epanet:
    """A job of pipes, check valves and sprinklers, fed at a given pressure at its first supply's node."""

    def __init__(self, job, flows=None):
        self.job, self.project = job, en.createproject()
        project, self.source = self.project, job["supplies"][0]["node"]
        en.init(project, os.devnull, "", en.GPM, en.HW)
        en.setoption(project, en.ACCURACY, 1e-8)
        en.setoption(project, en.TRIALS, 500)
        en.setoption(project, en.EMITBACKFLOW, 0)
        for node in job["nodes"]:
            if node["id"] != self.source:
                index = en.addnode(project, node["id"], en.JUNCTION)
                en.setjuncdata(project, index, node["elevation"] * DATUM, node.get("hose", 0), "")
                en.setnodevalue(project, index, en.EMITTER, node.get("k", 0))
        self.reservoir = en.addnode(project, self.source, en.RESERVOIR)
        for row, pipe in enumerate(job["pipes"]):
            kind = en.CVPIPE if pipe.get("check") else en.PIPE
            index = en.addlink(project, f"p{row}", kind, pipe["from"], pipe["to"])
            c = pipe["c"] if flows is None else matching_c(pipe, flows[row])
            en.setpipedata(project, index, pipe["length"] + pipe["extra_length"], pipe["diameter"], c, 0)
        en.openH(project)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        en.closeH(self.project)
        en.deleteproject(self.project)

    def run(self, source_psi):
        """Pressures by node, and flows by pipe."""
        project = self.project
        en.setnodevalue(project, self.reservoir, en.ELEVATION, source_psi * FEET_PER_PSI)
        en.initH(project, en.INITFLOW)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # negative pressures, on the way to an answer
            en.runH(project)
        pressures = {
            node["id"]: en.getnodevalue(project, en.getnodeindex(project, node["id"]), en.HEAD) / FEET_PER_PSI
            - 0.433 * node["elevation"]
            for node in self.job["nodes"]
        }
        return pressures, [en.getlinkvalue(project, row + 1, en.FLOW) for row in range(len(self.job["pipes"]))]

    def demand(self):
        """The source pressure at which the weakest sprinkler just meets its minimum."""
        needs = {node["id"]: max(7, (node["min_flow"] / node["k"]) ** 2) for node in self.job["nodes"] if "k" in node}

        def spare(source_psi):
            pressures, _ = self.run(source_psi)
            return min(pressures[name] - need for name, need in needs.items())

        return brentq(spare, 7, 20_000, xtol=1e-7)

    def operating_pressure(self):
        """The source pressure at which the flow test's curve meets the system's."""
        supply, hose = self.job["supplies"][0], self.job["design"]["outside_hose"]

        def spare(source_psi):
            self.run(source_psi)
            flow = hose + max(-en.getnodevalue(self.project, self.reservoir, en.DEMAND), 0)
            drop = (supply["static"] - supply["residual"]) * (flow / supply["flow"]) ** 1.85
            return supply["static"] - drop - source_psi

        return brentq(spare, 0, supply["static"], xtol=1e-7)
