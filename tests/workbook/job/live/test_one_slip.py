"""The banner is green for a sound job, and after one slip is never green where calc fails or refuses."""

import pytest

from tests.workbook.job.live.slips import disagreements, random_trials, readings
from xlhydraulics.workbook.job.example import example_job

pytestmark = pytest.mark.libreoffice

EXAMPLE = example_job().to_dict()  # six sprinklers of 256 ft², light hazard; 166.19 gpm at 46.92 psi
NO_TEST = {("supplies", 0, key): None for key in ("static", "residual", "flow")}
DRY = {("design", "system"): "dry", ("design", "area"): 1500}
NO_HOSE = {("design", "outside_hose"): 0}
SWAPPED_TEST = {"static": 40, "residual": 60, "flow": 900}


def supply(**entries):
    return NO_TEST | {("supplies", 0, key): entry for key, entry in entries.items()}


def placard(gpm, psi):
    return supply(placard_flow=gpm, placard_pressure=psi)


def closed(elevation, count=1):
    """An area of the example's six sprinklers, and a line of others that it does not list."""
    entries = {("areas", 0, "name"): "Office", ("areas", 0, "sprinklers"): "A1, A2, A3, B1, B2, B3"}
    for number in range(count):
        node = {"id": f"U{number}", "elevation": elevation, "k": 5.6}
        length = 16 if number else abs(elevation) + 20
        pipe = {"from": f"U{number - 1}" if number else "TOR", "to": node["id"], "size": "2", "length": length}
        entries |= {("nodes", 11 + number, key): entry for key, entry in node.items()}
        entries |= {("pipes", 10 + number, key): entry for key, entry in pipe.items()}
    return entries


def bypassed_pump(**bypass):
    """A pump from IN to BOR that adds 120 psi at churn, on 75 psi static. Only the underground is rated for less."""
    rows = {
        ("nodes", 11): {"id": "IN", "elevation": 0},
        ("pipes", 9): {"to": "IN", "max_pressure": 150},
        ("pipes", 10): {"from": "IN", "to": "BOR", "size": "4", "length": 10} | bypass,
        ("pumps", 0): {"from": "IN", "to": "BOR", "curve": "0, 120; 250, 100; 375, 65"},
        **{("nodes", row): {"max_pressure": 300} for row in range(6)},
        ("design",): {"max_pressure": 300},
    }
    return {(*row, key): entry for row, entries in rows.items() for key, entry in entries.items()}


# Each with what the banner then says. The areas are worked out by hand.
NAMED = [
    ({("design", "hazard"): "OH2", ("design", "density"): 0.1}, "FAIL: the Density is below"),
    ({("design", "coverage"): 128}, "FAIL: the sprinklers that flow cover 768"),
    ({("design", "system"): "dry"}, "of the 1950"),
    ({("design", "ceiling_slope"): 4, ("design", "system"): "dry"}, "of the 2535"),
    ({("design", "concealed_spaces"): True}, "of the 3000"),
    (DRY | {("pipes", 0, "c"): 120}, "FAIL: Pipes row 401. It has a wet system's C"),
    (NO_HOSE, "[low-hose]"),
    (
        {("design", "outside_hose"): 0, ("waivers", 0, "code"): "[low-hose]", ("waivers", 0, "reason"): "Agreed"},
        "PASS on",
    ),
    ({("design", "area"): 900}, "[small-area]"),
    (supply(static=75, test_location="Main St"), "[no-residual]"),
    (supply(static=75), "criteria. With no Residual"),
    (supply(static=75, residual=75, flow=900), "the Residual is no lower"),
    ({("supplies", 0, f"earlier_{key}"): entry for key, entry in SWAPPED_TEST.items()}, "Earlier residual"),
    (NO_HOSE | {("waivers", 0, "code"): "low-hose", ("waivers", 0, "reason"): "--"}, "[low-hose]"),
    (supply(static=0) | {("nodes", 10, "elevation"): 200, ("pipes", 9, "length"): 250}, "[hose-at-tank]"),
    # 378 ft of water is 164 psi, and 40 ft more is 181.
    (supply(static=0, test_elevation=390), "[tank-full]"),
    (supply(static=0, test_elevation=390, highest_static=2), "PASS on"),
    (closed(-250) | {("design", "max_pressure"): 300}, "[outlet-rating]"),
    (closed(-250) | {("areas", 0, "max_pressure"): 300}, "An area's own Max pressure"),
    (closed(12) | {("pipes", 10, "wet_side_ends"): True}, "but the System is wet"),
    (closed(12) | {("design", "system"): "dry", ("areas", 0, "system"): "wet"}, "area only: it is wet"),
    (closed(12) | {("design", "hazard"): "OH2", ("areas", 0, "hazard"): "LH"}, "area only: it asks less"),
    (closed(12) | {("nodes", 11, "rack"): True}, "area only: it flows no rack"),
    (closed(24, count=6), "area only: other sprinklers are a story higher"),
    (closed(24), "PASS on"),
    ({("pipes", 8, "length"): 2}, "Pipes row 409. Check: shorter than its rise"),
    (
        {("pipes", 10, key): entry for key, entry in {"from": "A1", "to": "A2", "size": "1", "length": 16}.items()},
        "row 411",
    ),
    ({("nodes", 1, "k"): 6.6}, "Nodes row 402. Check: no sprinkler has this K"),
    (bypassed_pump(check=True), "PASS on"),
    # 75 psi, less 1.73 for the 4 ft up to the pump, and 120 more.
    (bypassed_pump(check=True, max_pressure=175), "Pipes row 411. Sees 193.27 psi"),
    (placard(170, 50), "PASS on"),
    (placard(170, 50) | {("design", "margin"): 10}, "that is not checked"),
    (placard(160, 50), "enter a flow test"),
    (placard(170, 45), "enter a flow test"),
    # The sprinklers are 16 ft above the gauge, which takes off 6.93 psi.
    ({("supplies", 0, "highest_static"): 175}, "PASS on"),
    ({("supplies", 0, "highest_static"): 181}, "a pipe sees over 175"),
    ({("supplies", 0, "highest_static"): 183}, "Sees 176.07 psi"),
    ({("supplies", 0, "static"): 183, ("supplies", 0, "derate_percent"): 10}, "Sees 176.07 psi"),
]
TRIALS = [(EXAMPLE, [entries for entries, _ in NAMED]), *random_trials([0], 25)]


@pytest.fixture(scope="module")
def found():
    return readings(TRIALS)


def test_the_banner_names_each_slip(found):
    verdicts = [reading["Live_verdict"] for reading in found[0]]
    assert [(words, verdict) for (_, words), verdict in zip(NAMED, verdicts, strict=True) if words not in verdict] == []


def test_a_sound_job_is_green(found):
    assert all(session[0]["Live_verdict"].startswith("PASS on") for session in found[1:])


def test_the_banner_has_calcs_verdict_or_no_answer(found):
    assert list(disagreements(TRIALS, found)) == []
