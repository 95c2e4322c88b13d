"""Small jobs that between them use every feature of the calc workbook, and ways to read one."""

from copy import deepcopy
from functools import cache

from tests.support.networks import in_si
from xlhydraulics import calculate, load
from xlhydraulics.workbook.calc.assemble import build


def tree():
    """Two lines on a main. DEAD hangs on a dead leg, and `a1` differs from the flowing `A1` only by case."""
    return {
        "project": {"name": "Tree", "date": "2026-03-31"},
        "design": {"hazard": "OH1", "system": "wet", "coverage": 130, "area": 500, "outside_hose": 0},
        "supplies": [{"node": "S", "static": 75, "residual": 55, "flow": 1200, "test_elevation": 3}],
        "nodes": [
            {"id": "S", "elevation": 0},
            {"id": "M1", "elevation": 12},
            {"id": "M2", "elevation": 12, "hose": 50},
            {"id": "A1", "elevation": 13, "k": 5.6},
            {"id": "A2", "elevation": 13, "k": 5.6, "coverage": 120},
            {"id": "B1", "elevation": 12, "k": 8.0, "min_flow": 24},
            {"id": "B2", "elevation": 12, "k": 5.6, "min_pressure": 10},
            {"id": "a1", "elevation": 12, "k": 5.6},
            {"id": "DEAD", "elevation": 10},
        ],
        "pipes": [
            {"from": "A2", "to": "A1", "size": "1", "length": 12},
            {"from": "M1", "to": "A2", "size": "1-1/4", "length": 6, "fittings": "T"},
            {"from": "B1", "to": "B2", "size": "1", "length": 12, "extra_length": 2},
            {"from": "M2", "to": "B2", "size": "1-1/4", "diameter": 1.53, "c": 110, "length": 6, "fittings": "T E"},
            {"from": "M2", "to": "M1", "size": "2", "type": "sch10", "length": 11, "fittings": "T"},
            {"from": "S", "to": "M2", "size": "3", "length": 40, "fittings": "2E GV CV FS", "fixed_loss": 3},
            {"from": "M1", "to": "a1", "size": "1", "length": 9, "fittings": "T"},
            {"from": "a1", "to": "DEAD", "size": "1", "length": 5},
        ],
        "areas": [{"name": "Shop", "sprinklers": ["A1", "A2", "B1", "B2"]}],
    }


def changed(job, design=None, **tables):
    job = deepcopy(job) | tables
    job["design"] = {key: value for key, value in (job["design"] | (design or {})).items() if value is not None}
    return job


def looped():
    """The tree with its lines joined at their ends, so that water reaches a sprinkler from both sides."""
    job = tree()
    job["pipes"].append({"from": "A1", "to": "B1", "size": "1-1/2", "length": 11, "fittings": "2E"})
    return job


def pumped():
    """A city main through a backflow preventer and a pump with a bypass, and a reducing valve on one line."""
    job = changed(
        tree(), {"outside_hose": None}, supplies=[{"node": "CITY", "static": 45, "residual": 30, "flow": 600}]
    )
    job["nodes"] += [{"id": "CITY", "elevation": -5}, {"id": "IN", "elevation": 1}]
    backflow = [[0, 6], [100, 4], [300, 7]]
    job["pipes"] += [
        {"from": "CITY", "to": "IN", "size": "4", "type": "ductile-52", "length": 90, "loss_curve": backflow},
        {"from": "IN", "to": "S", "size": "3", "length": 12, "check": True},
    ]
    job["pipes"][3]["reduced_pressure"] = 21
    job["pumps"] = [{"from": "IN", "to": "S", "curve": [[0, 60], [150, 50], [225, 35]], "rated_flow": 150}]
    return job


def several_supplies():
    """A main and a tank that share the flow, and a low tank that is held shut."""
    job = changed(looped(), {"outside_hose": 100})
    job["nodes"] += [{"id": "TANK", "elevation": 100}, {"id": "LOW", "elevation": 0}]
    job["pipes"] += [
        {"from": "TANK", "to": "M1", "size": "2", "length": 120, "check": True},
        {"from": "LOW", "to": "M2", "size": "2", "length": 30},
    ]
    job["supplies"] += [{"node": "TANK", "static": 0, "test_elevation": 170}, {"node": "LOW", "static": 20}]
    return job


def own_catalog():
    job = tree()
    job["pipe_types"] = [
        {"name": "Thinwall", "size": "1-1/4", "diameter": 1.53, "material": "steel"},
        {"name": "Thinwall", "size": "2", "diameter": 2.203, "material": "steel", "c": 130},
    ]
    job["fittings"] = [
        {"code": "FLEX", "length": 24, "name": "Flexible drop"},
        {"code": "T", "length": 9, "scaled": True},
        {"code": "T", "length": 8.5, "size": "2", "scaled": True},
    ]
    job["pipes"][0]["fittings"] = "FLEX"
    job["pipes"][1]["type"] = job["pipes"][4]["type"] = "Thinwall"
    job["pipes"][2] |= {"type": "cpvc", "fittings": "2E TR"}
    return job


def several_areas():
    """A dry area with each kind of adjustment and make-up flow, one with a rack, and a hose outlet alone."""
    job = changed(tree(), {"area": None, "outside_hose": None, "spacing": 12})
    job["nodes"][7] |= {"rack": True, "min_flow": 22}
    job["nodes"][8] |= {"hose": 15, "min_pressure": 30}
    small = {"system": "dry", "ceiling_slope": 4, "concealed_spaces": True, "floor_area": 250, "makeup_node": "M2"}
    job["areas"] = [
        {"name": "Dock", "sprinklers": ["A1", "A2"], "hoses": ["M2"], **small},
        {"name": "Store", "sprinklers": ["B1", "B2", "a1"], "hoses": ["M2"], "area": 250, "density": 0.2},
        {"name": "Hose station", "hoses": ["DEAD"], "duration": 30, "area": 1},
    ]
    return job


def metric(job):
    job = deepcopy(job)
    job["design"] |= {"coverage": 12, "area": 45}
    job["nodes"][4]["coverage"] = 11
    return in_si(job)


def hostile_text():
    """Text that a spreadsheet could take for a formula, a wildcard, a header code or a number; and long names."""
    names = {"S": "=1+1", "M1": "+M", "M2": "-2", "A1": "@A*", "A2": "@A?", "B1": 'B"{1}', "B2": "01", "a1": "1"}
    names["DEAD"] = "The far end of the disused line above the old loading dock"
    job = tree()
    for node in job["nodes"]:
        node["id"] = names[node["id"]]
    for pipe in job["pipes"]:
        pipe["from"], pipe["to"] = names[pipe["from"]], names[pipe["to"]]
    job["supplies"][0]["node"] = names["S"]
    job["areas"] = [{"name": '=North & "South" {wing} ' * 4, "sprinklers": ["@A*", "@A?", 'B"{1}', "01"]}]
    job["project"] = {"name": "=Smith & Page", "contractor": "+A long name and address, " * 8, "notes": "@Notes. " * 60}
    return job


JOBS = {
    "tree": tree(),
    "loop": looped(),
    "pump": pumped(),
    "pump in SI": metric(pumped()),
    "pump in supply mode": changed(pumped(), {"mode": "supply"}),
    "pump on an unknown supply": changed(pumped(), supplies=[{"node": "CITY"}]),
    "several supplies": several_supplies(),
    "velocity pressure": changed(several_supplies(), {"velocity_pressure": True}),
    "velocity pressure in SI": metric(changed(tree(), {"velocity_pressure": True})),
    "antifreeze": changed(looped(), fluid={"name": "Glycerine", "density": 70, "viscosity": 18, "roughness": 0.004}),
    "antifreeze in SI": metric(looped()) | {"fluid": {"density": 1120, "viscosity": 18, "roughness": 0.1}},
    "own catalog": own_catalog(),
    "several areas": several_areas(),
    "unknown supply": changed(tree(), supplies=[{"node": "S"}]),
    "weak supply": changed(tree(), {"margin": 5}, supplies=[{"node": "S", "static": 30, "residual": 20, "flow": 150}]),
    "no water": changed(tree(), {"mode": "supply"}, supplies=[{"node": "S", "static": 2}]),
    "hostile text": hostile_text(),
}


@cache
def built(name):
    """The workbook in memory. Tests must not alter it."""
    return build(calculate(load(JOBS[name])))


@cache
def saved(name):
    return built(name).book.to_bytes()


def sheet_named(calc, name):
    return next(sheet for sheet in calc.book.sheets if sheet.name == name)


def rows_of(calc, name):
    """A sheet's values, as a list for each row from the first."""
    sheet = sheet_named(calc, name)
    return calc.book.values(sheet.range(1, 1, sheet.last_row, max(sheet.column_widths)))


def texts_of(calc, name):
    return [value for row in rows_of(calc, name) for value in row if isinstance(value, str) and value]
