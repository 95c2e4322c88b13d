"""Short ways to write small jobs, and the friction formula for working out their answers by hand."""

from xlhydraulics import calculate, load


def node(name, elevation=0, **keys):
    return {"id": name, "elevation": elevation, **keys}


def head(name, elevation=0, **keys):
    """A K5.6 sprinkler that needs 28 gpm, which is 25 psi."""
    return node(name, elevation, **{"k": 5.6, "min_flow": 28, **keys})


def pipe(start, end, length=100, diameter=2, **keys):
    return {"from": start, "to": end, "length": length, "diameter": diameter, "c": 120, **keys}


def friction(flow, length=100, diameter=2):
    return 4.52 * flow**1.85 / (120**1.85 * diameter**4.87) * length


def solved(nodes, pipes, supplies=({"node": "S"},), **tables):
    """The job's one area as its JSON, with the pressures and discharges by id, and the flows by row."""
    job = load({"nodes": nodes, "pipes": pipes, "supplies": list(supplies), **tables})
    (area,) = calculate(job).to_dict()["areas"]
    return area | {
        "p": {row["id"]: row["pressure"] for row in area["nodes"]},
        "q": {row["id"]: row["discharge"] for row in area["nodes"]},
        "flows": [row["flow"] for row in area["pipes"]],
    }
