import pytest

from tests.design.review.jobs import area_of, finding, found, one_head
from tests.solver.jobs import head, node, pipe
from xlhydraulics import calculate, load


@pytest.mark.parametrize(
    ("design", "entries", "expected"),
    [
        ({"system": "dry"}, {"c": 120}, {"dry-c-factor": "error"}),
        ({"system": "preaction"}, {"c": 120, "type": "sch40-galvanized"}, {"dry-c-factor": "error"}),
        ({"system": "dry"}, {"c": None}, {}),
        ({"system": "dry", "nitrogen": True}, {"c": 120}, {}),
        ({"system": "dry"}, {"c": 150, "type": "copper-l"}, {}),
        ({"system": "deluge"}, {"c": 120}, {}),
        ({}, {"c": 140, "type": "sch10"}, {"high-c-factor": "warning"}),
        ({}, {"c": 140}, {}),  # given by its bore alone, so of no known material
    ],
)
def test_c_factor(design, entries, expected):
    assert found(one_head(design, first=entries)) == expected


def test_c_120_may_be_the_wet_pipe_before_the_dry_valve():
    nodes, pipes = [node("S"), node("V"), head("A")], [pipe("S", "V"), pipe("V", "A", c=100)]
    assert found(one_head({"system": "dry"}, nodes=nodes, pipes=pipes)) == {"dry-c-factor": "warning"}


@pytest.mark.parametrize(
    ("size", "kind", "small"),
    [("3/4", "sch40", True), ("1", "sch40", False), ("3/4", "cpvc", False), ("1", "copper-k", False)],
)
def test_smallest_size(size, kind, small):
    job = one_head(first={"size": size, "type": kind, "diameter": None})
    assert found(job) == ({"small-pipe": "warning"} if small else {})


def test_pipe_shorter_than_its_rise():
    assert found(one_head(height=-12, first={"length": 11.95})) == {}
    message = finding(one_head(height=-12, first={"length": 2, "extra_length": 20}), "shorter-than-rise").message
    assert "2 ft long, but its ends are 12 ft apart" in message


@pytest.mark.parametrize(("limit", "expected"), [(None, {}), (45.76, {}), (45.74, {"velocity": "error"})])
def test_velocity_has_only_the_jobs_limit(limit, expected):
    # 0.4085 x 28 / 0.5^2 = 45.752 ft/s
    assert found(one_head({"max_velocity": limit}, first={"diameter": 0.5, "from": "A", "to": "S"})) == expected


def test_undecided_run():
    nodes = [node("S"), node("J"), head("A"), head("B")]
    job = one_head({"velocity_pressure": True}, nodes=nodes, pipes=[pipe("S", "J"), pipe("J", "A"), pipe("J", "B")])
    assert finding(job, "run-undecided").where == "J"
    job["pipes"][2] |= {"size": "2", "fittings": "T"}
    assert found(job) == {}


def test_system_volume_leaves_out_the_underground():
    # 2 in Schedule 40 holds 0.1743 gal/ft, and a 6.155 in bore 1.5457 gal/ft.
    pipes = [
        {"from": "S", "to": "V", "length": 100, "size": "6", "type": "ductile-52"},
        {"from": "V", "to": "A", "length": 200, "size": "2", "fittings": "4E"},
    ]
    details = area_of(one_head(nodes=[node("S"), node("V"), head("A")], pipes=pipes)).details
    assert (details["system_volume"], details["pipe_volume"]) == pytest.approx((34.86, 189.43), abs=0.01)


def test_the_readers_warnings_are_findings():
    job = one_head(nodes=[node("S"), head("A", k=80)])
    (area,) = calculate(load(job)).areas
    assert ("other-units", "warning") in [(finding.code, finding.severity) for finding in area.findings]
