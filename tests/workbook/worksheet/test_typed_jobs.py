"""Jobs typed into the blank template give the published figures, hand figures, or those of the network solver."""

from itertools import pairwise

import pytest
from pytest import approx

from tests.workbook.worksheet.typing_in import template
from xlhydraulics import calculate, load

SUPPLY = {"static": 60, "residual": 45, "flow": 900}
HEAD = {"k": 5.6, "size": "1", "length": 10}
FOUR_HEADS = [
    {"k": 5.6, "size": "1", "length": 10, "fittings": "E"},
    {"k": 5.6, "size": "1-1/4", "length": 10, "fittings": "T"},
    {"k": 5.6, "size": "1-1/4", "length": 10, "fittings": "2E"},
    {"k": 5.6, "length": 0},
]


def exact(nodes, pipes, **design):
    """`nodes` is {id: entries}, with the supply at S; `pipes` is {(from, to): entries}."""
    job = {
        "design": {"density": 0.15, "coverage": 130} | design,
        "supplies": [{"node": "S"} | SUPPLY],
        "nodes": [{"id": name, "elevation": 0} | entries for name, entries in ({"S": {}} | nodes).items()],
        "pipes": [{"from": start, "to": end, "size": "1", "length": 10} | pipe for (start, end), pipe in pipes.items()],
    }
    return calculate(load(job)).areas[0]


def assert_matches(sheet, area, psi=1e-6, gpm=1e-6):
    assert sheet["pressure"] == approx(area.pressure, abs=psi)
    assert sheet["flow"] == approx(area.flow, abs=gpm)
    assert sheet["margin"] - sheet["allowance"] <= area.margin + 1e-6


def test_the_four_head_line_gives_its_published_figures():
    sheet = template().type(FOUR_HEADS)
    assert (sheet["flow"], sheet["pressure"]) == approx((87.38, 20.08), abs=0.005)
    assert [sheet.step(number, "pt") for number in (1, 2, 3)] == approx([12.13, 13.62, 15.6], abs=0.005)
    assert (sheet["verdict"], sheet["sprinklers"], sheet["allowance"]) == ("PASS", 4, 0)
    assert sheet.step(1) == "q = 0.15 × 130"
    assert all(sheet.step(5, name) in ("", None) for name in ("step", "total", "diameter", "pt", "end", "notes"))


def test_a_whole_tree_with_typical_lines_matches_calc():
    sizes = ["1", "1", "1-1/4", "1-1/2"]
    steps = [{"line": "BL", "k": 5.6, "size": size, "length": 12} for size in sizes]
    steps += [
        {"size": "1-1/2", "length": 1.5, "rise": 1.5, "fittings": "2T"},
        {},
        {"line": "Main", "joins": "BL", "type": "Sch. 10", "size": "2-1/2", "length": 11},
        {"joins": "bl", "type": "sch10", "size": 2.5, "length": 11},
        {"joins": "BL", "type": "sch10", "size": "3", "length": 70, "fittings": "t, 2e"},
        {"type": "sch10", "size": "DN100", "length": 18, "rise": 18, "fittings": "E+BV+CV", "hose": 100, "device": 5},
        {"type": "ductile-52", "size": '6"', "length": 150, "rise": 5, "fittings": "E T GV"},
    ]
    nodes = {"R": {"elevation": 23, "hose": 100}, "B": {"elevation": 5}}
    pipes = {
        ("M1", "M0"): {"type": "sch10", "size": "2-1/2", "length": 11},
        ("M2", "M1"): {"type": "sch10", "size": "2-1/2", "length": 11},
        ("R", "M2"): {"type": "sch10", "size": "3", "length": 70, "fittings": "T 2E"},
        ("B", "R"): {"type": "sch10", "size": "4", "length": 18, "fittings": "E BV CV", "fixed_loss": 5},
        ("S", "B"): {"type": "ductile-52", "size": "6", "length": 150, "fittings": "E T GV"},
    }
    for line in range(3):
        nodes |= {f"M{line}": {"elevation": 23}, f"{line}.4": {"elevation": 24.5}}
        pipes[f"M{line}", f"{line}.4"] = {"size": "1-1/2", "length": 1.5, "fittings": "2T"}
        for head, size in enumerate(sizes):
            nodes[f"{line}.{head}"] = {"elevation": 24.5, "k": 5.6}
            pipes[f"{line}.{head + 1}", f"{line}.{head}"] = {"size": size, "length": 12}
    area = exact(nodes, pipes, hazard="OH1")
    sheet = template().type(steps, hazard="OH1", density=None, outside_hose=None)
    assert_matches(sheet, area, psi=0.05, gpm=0.3)
    assert sheet["total_flow"] - sheet["flow"] == approx(150)
    assert sheet["available"] == approx(area.available, abs=0.02)
    assert (sheet["sprinklers"], sheet["covered"]) == (12, 1560)
    assert (sheet["verdict"], area.passes) == ("FAIL", False)
    assert template().type(steps, hazard="OH1", static=90, residual=80)["verdict"] == "PASS"


def test_equivalent_k_of_a_level_line_is_flow_over_root_pressure():
    # K5.6 at 7 psi, seen from 7.627 psi upstream, is K 5.3649.
    rate = 4.52 * (5.6 * 7**0.5) ** 1.85 / (120**1.85 * 1.049**4.87)
    steps = [HEAD | {"line": "A", "length": 0.627 / rate}, {"line": "B", "joins": "A", "length": 0}]
    sheet = template().type(steps, density=None, min_pressure=7)
    assert sheet.step(1, "line_k") == approx(5.3649, abs=5e-5)
    assert sheet.step(1).endswith("Line K = 14.82 / √7.63 = 5.36")


def test_the_step_under_a_merged_k_says_that_it_has_no_sprinkler():
    sheet = template().type([HEAD, HEAD, HEAD | {"k": None}, HEAD | {"k": None}, HEAD])
    assert [step for step in range(1, 6) if "No sprinkler" in sheet.step(step)] == [3]


def test_a_needier_sprinkler_further_down_raises_the_line():
    for entries, node in (({"coverage": 200}, {"coverage": 200}), ({"min_pressure": 22}, {"min_pressure": 22})):
        sheet = template().type([HEAD, HEAD | entries])
        assert_matches(
            sheet, exact({"1": {"k": 5.6}, "2": {"k": 5.6} | node}, {("2", "1"): {}, ("S", "2"): {}}), 0.05, 0.15
        )
        assert "Steps above raised" in sheet.step(2)


def test_a_higher_sprinkler_further_down_is_not_left_below_its_minimum():
    sheet = template().type([HEAD | {"rise": -9}, HEAD])
    assert sheet.step(2, "pt") == approx((19.5 / 5.6) ** 2)
    area = exact({"1": {"k": 5.6, "elevation": -9}, "2": {"k": 5.6}}, {("2", "1"): {}, ("S", "2"): {}})
    assert_matches(sheet, area, 0.02, 0.06)


def test_a_side_line_that_needs_more_than_the_main_has_raises_the_main():
    steps = [HEAD | {"line": "A", "length": 60}, HEAD | {"line": "Main"}, {"joins": "A", "size": "1", "length": 10}]
    area = exact(
        {"A": {"k": 5.6}, "B": {"k": 5.6}, "J": {}}, {("J", "A"): {"length": 60}, ("J", "B"): {}, ("S", "J"): {}}
    )
    assert_matches(template().type(steps), area, 0.02, 0.06)


def test_a_line_whose_pressure_is_mostly_elevation_gets_its_true_flow():
    # Q / √P would give the high line 21.8 gpm, where it takes 26.6.
    steps = [
        HEAD | {"line": "High", "size": "2", "length": 100, "rise": 100},
        HEAD | {"line": "Main", "min_pressure": 65},
        {"joins": "High", "size": "2", "length": 10},
    ]
    nodes = {"H": {"k": 5.6, "elevation": 100}, "L": {"k": 5.6, "min_pressure": 65}, "J": {}}
    pipes = {("J", "H"): {"size": "2", "length": 100}, ("J", "L"): {}, ("S", "J"): {"size": "2"}}
    assert_matches(template().type(steps), exact(nodes, pipes), 0.01, 0.05)


def test_hose_in_a_line_is_not_raised_with_it():
    steps = [
        {"line": "Hose", "hose": 50, "size": "2", "length": 10},
        HEAD | {"line": "Main"},
        {"joins": "Hose", "length": 0},
    ]
    assert template().type(steps)["flow"] == approx(50 + 19.5)


def test_velocity_pressure_drives_all_but_the_end_sprinkler():
    sheet = template().type([HEAD, HEAD, HEAD], velocity="Yes")
    nodes = {name: {"k": 5.6} for name in "123"}
    area = exact(nodes, {("2", "1"): {}, ("3", "2"): {}, ("S", "3"): {}}, velocity_pressure=True)
    assert_matches(sheet, area, 0.02, 0.02)
    assert sheet.step(1, "pv") == ""
    assert sheet.step(3, "pv") == approx(0.001123 * sheet.step(3, "total") ** 2 / 1.049**4)
    assert sheet.step(3, "added") == approx(5.6 * sheet.step(3, "pn") ** 0.5)
    assert template().type([HEAD, HEAD, HEAD]).step(3, "pv") == ""


def test_fitting_lengths_are_those_that_autosprink_prints():
    steps = [
        HEAD | {"size": "1 1/4", "fittings": "E", "own_diameter": 1.53},
        {"type": "sch10", "size": "2½", "fittings": "T", "own_c": 100, "length": 1},
        {"size": "6", "fittings": "E", "own_diameter": 5.86, "own_c": 150, "length": 1},
        {"type": "cpvc", "size": "1", "fittings": "12E TR", "extra": 0.5, "length": 1},
    ]
    sheet = template().type(steps)
    lengths = [sheet.step(number, "fitting_length") for number in (1, 2, 3, 4)]
    assert lengths == approx([4.96, 11.75, 17.88, 12 * 7 + 1 + 0.5], abs=0.012)


def test_the_system_sets_c_and_the_design_area():
    sheet = template().type(FOUR_HEADS, hazard="OH1", system="dry", outside_hose=None)
    assert (sheet.step(1, "c"), sheet["verdict"]) == (100, "FAIL")
    assert sheet["reason"] == "The sprinklers cover 520 ft² of the 1950 ft² design area."
    assert template().type(FOUR_HEADS, system="dry", nitrogen="Yes").step(1, "c") == 120


def test_the_supply_comparison():
    hose = 853.17 - template().type(FOUR_HEADS)["flow"]
    sheet = template().type(FOUR_HEADS, static=75, residual=55, test_flow=1200, outside_hose=hose)
    assert sheet["available"] == approx(64.36, abs=0.005)
    tank = {"supply": "Constant pressure", "static": 0, "residual": None, "test_flow": None}
    assert template().type(FOUR_HEADS, **tank, gauge=100)["available"] == approx(43.3)
    assert template().type(FOUR_HEADS, **tank, gauge=40)["verdict"] == "FAIL"
    assert template().type(FOUR_HEADS, margin=40)["verdict"] == "FAIL"
    assert [template().type(FOUR_HEADS, margin_percent=share)["verdict"] for share in (66, 67)] == ["PASS", "FAIL"]
    sheet = template().type(FOUR_HEADS, supply="None", static=None, residual=None, test_flow=None)
    assert (sheet["verdict"], sheet["margin"]) == ("DEMAND ONLY", "")


def test_a_margin_that_equivalent_k_could_eat_is_no_pass():
    steps = [HEAD | {"length": 100}, HEAD | {"min_pressure": 50, "length": 5}]
    area = exact(
        {"1": {"k": 5.6}, "2": {"k": 5.6, "min_pressure": 50}}, {("2", "1"): {"length": 100}, ("S", "2"): {"length": 5}}
    )
    between = (template().type(steps)["margin"] + area.margin) / 2
    assert between > area.margin
    assert template().type(steps, margin=between)["verdict"] == "TOO CLOSE TO CALL"


def test_the_si_template_agrees_with_the_published_line():
    steps = [step | {"k": 5.6 * 14.4163, "length": step["length"] * 0.3048} for step in FOUR_HEADS]
    sheet = template("SI").type(steps, density=6.1119, coverage=12.0774, static=4, residual=3, test_flow=3400)
    assert (sheet["flow"] / 3.785412, sheet["pressure"] / 0.0689476) == approx((87.38, 20.08), abs=0.006)


def test_a_static_pressure_above_the_rating_at_the_lowest_sprinkler_is_pointed_out():
    for rise, warned in ((-24, True), (-22, False)):  # 165 + 0.433 x 23.1 = 175
        sheet = template().type([HEAD | {"length": 30, "rise": rise}, HEAD], static=165)
        assert ("At static a sprinkler is above 175" in sheet["reason"]) == warned


def test_figures_easier_than_the_tables_are_pointed_out():
    tabled = {"hazard": "OH1", "density": 0.15, "outside_hose": 250}
    assert "below the hazard's" not in template().type(FOUR_HEADS, **tabled)["reason"]
    for name, easier in {"density": {"density": 0.12}, "hose": {"outside_hose": 0}, "area": {"area": 500}}.items():
        assert f"{name} is below the hazard's" in template().type(FOUR_HEADS, **tabled | easier)["reason"]
    assert template().type([HEAD | {"own_c": 120}], system="dry").step(1).startswith("C is above the table's")


@pytest.mark.parametrize(
    ("design", "passes"),
    [
        ({"density": 0.2}, True),
        ({"density": 0.199}, False),
        ({"density": 0.1}, False),
        ({"density": 0.17, "area": 3000}, True),  # on the curve of the older editions
        ({"density": 0.16, "area": 3000}, False),
        ({"density": 0.17, "area": 3000, "system": "dry"}, False),
        ({"density": 0.17, "area": 3900, "system": "dry"}, True),
    ],
)
def test_a_density_too_low_for_the_hazard_fails_as_in_calc(design, passes):
    design = {"hazard": "OH2", "coverage": 130} | design
    names = ["S", *map(str, range(30))]
    pipes = {ends: {"size": "8", "length": 10} for ends in pairwise(names)}
    area = exact({name: {"k": 5.6} for name in names[1:]}, pipes, **design)
    assert any(finding.code == "low-density" and finding.severity == "error" for finding in area.findings) != passes
    sheet = template().type([HEAD | {"size": "8"}] * 30, static=120, residual=110, **design)
    assert sheet["verdict"] == ("PASS" if passes else "FAIL")
    assert sheet["reason"].startswith("The density is too low") != passes


def test_the_c_of_wet_pipe_fails_a_dry_system_but_for_its_wet_side():
    steps = [HEAD | {"own_c": 120}, {"size": "2", "length": 10, "own_c": 120}]
    sheet = template().type(steps, system="dry")
    assert (sheet["verdict"], sheet["reason"][:30]) == ("FAIL", "Step 1 has the C of wet pipe i")
    assert template().type(steps, system="dry", nitrogen="Yes")["verdict"] == "PASS"
    assert template().type([HEAD, steps[1] | {"wet_side": "Yes"}], system="dry")["reason"].endswith("to spare.")
    assert template().type([HEAD, steps[1]], system="dry")["reason"].endswith("Read the amber notes.")


def test_a_k_that_a_drag_fill_made_is_pointed_out():
    sheet = template().type([HEAD | {"k": k} for k in (5.6, 6.6, 4.9)])
    assert [sheet.step(number).startswith("No sprinkler has this K") for number in (1, 2, 3)] == [False, True, False]
    assert sheet["reason"].endswith("Read the amber notes.")


def test_all_sixty_steps_are_counted():
    sheet = template().type([HEAD] + [{"size": "1", "length": 1}] * 59)
    assert sheet["pressure"] == approx((19.5 / 5.6) ** 2 + 69 * 4.52 * 19.5**1.85 / (120**1.85 * 1.049**4.87))


def test_entries_are_read_as_the_job_reader_reads_them():
    plain = [{"k": 5.6, "size": "1", "length": 14, "fittings": "2E T", "type": "sch10", "rise": 4 + 7.25 / 12}] * 2
    expected = [template().type(plain, hazard="LH", density=None, coverage=168)[name] for name in ("flow", "margin")]
    typed = [
        {"k": "K5.6", "size": 1, "length": "14'-0\"", "fittings": "2 elbows, Tee", "type": 10, "rise": "4'-7 1/4"},
        {"k": "5,6", "size": "25A", "length": "14-0", "fittings": "2ET", "type": "Sch. 10", "rise": "4' 7.25"},
    ]
    sheet = template().type(typed, hazard="Light", density=None, coverage="14x12", static="60 psi", system="Wet pipe")
    assert [sheet["flow"], sheet["margin"]] == approx(expected, rel=1e-12)


def test_fittings_run_together_a_coverage_in_feet_and_a_no_break_space_are_read():
    step = HEAD | {"size": "1\N{NO-BREAK SPACE}1/4", "fittings": "2E1T"}
    sheet = template().type([step], coverage="16'x16'")
    # In 1-1/4 in pipe an elbow is 3 ft and a tee 6.
    assert [sheet.step(1, name) for name in ("fitting_length", "total")] == approx([12, 0.15 * 256])


@pytest.mark.parametrize(("units", "k", "low", "enough"), [("US", 5.6, 6.9, 7), ("SI", 80, 0.47, 0.483)])
def test_a_sprinkler_below_7_psi_fails_unless_the_standard_is_another(units, k, low, enough):
    steps = [{"k": k, "size": "1", "length": 3}]
    heading = {"density": None, "static": 20, "residual": 19}
    sheet = template(units).type(steps, min_pressure=low, **heading)
    assert sheet["verdict"] == "FAIL"
    assert sheet["reason"].startswith("The sprinkler at step 1 has less than")
    assert sheet.step(1).startswith("Sprinkler below")
    no_supply = {"supply": "None", "static": None, "residual": None, "test_flow": None}
    assert template(units).type(steps, min_pressure=low, **heading | no_supply)["verdict"] == "FAIL"
    assert template(units).type(steps, min_pressure=low, standard="Othr", **heading)["verdict"] == "FAIL"
    assert template(units).type(steps, min_pressure=low, standard="Other: FM", **heading)["verdict"] == "PASS"
    assert template(units).type(steps, min_pressure=enough, **heading)["verdict"] == "PASS"


def test_other_flow_is_not_taken_off_the_hose_allowance():
    head = {"k": 5.6, "size": "2", "length": 0}
    heading = {"hazard": "LH", "outside_hose": None, "area": 0}
    # 0.15 x 130 = 19.5 gpm from the sprinkler; light hazard has 100 gpm of hose, inside and outside together.
    assert template().type([head | {"hose": 40}], **heading)["total_flow"] == approx(119.5)
    assert template().type([head | {"other_flow": 40}], **heading)["total_flow"] == approx(159.5)
