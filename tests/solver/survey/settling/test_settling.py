"""What the input leaves open is settled from the data, or asked, alike by every door. The truth is made up."""

import math
from dataclasses import replace

import pytest

from freestation import (
    InputError,
    Point,
    Setup,
    Sight,
    StationOptions,
    compute_job,
    compute_survey,
    read_file,
    solve_station,
    stake_out,
)
from support.cases import codes
from support.days import CONTROL, PLACES, TRAVERSE, day, list_of, measured, table_of
from support.doors import by_every_door, empty_job, reply, with_file

FREE = {"F": "K0 K1 K4 1 4"}
ONE_BACKSIGHT = {"K1": "K0 1 4"}
US_FOOT = 1200 / 3937


def point(result, name):
    return next(each for each in result["points"] if each["id"] == name)


def assert_true(results, names, axes="enh", code=None):
    for door, result in results.items():
        for name in names.split():
            truth = [getattr(PLACES[name], axis) for axis in axes]
            assert [point(result, name)[axis] for axis in axes] == pytest.approx(truth, abs=0.001), (door, name)
        assert result["status"] != "suspect", door
        assert code is None or code in codes(result), door


def listed(points, form):
    return "".join(form.format(p=p) + "\n" for p in points)


NORTH_FIRST = "{p.id},{p.n:.4f},{p.e:.4f},{p.h:.4f}"
EAST_FIRST = "{p.id},{p.e:.4f},{p.n:.4f},{p.h:.4f}"


@pytest.mark.parametrize("plan", [FREE, {"K1": "K0 K4 1"}, TRAVERSE], ids=["free", "known", "traverse"])
@pytest.mark.parametrize(
    ("header", "form", "code"),
    [
        ("", NORTH_FIRST, "axes-by-sights"),
        ("", EAST_FIRST, "axes-confirmed"),
        ("id,Y,X,H\n", NORTH_FIRST, "axes-by-sights"),
    ],
)
def test_three_control_points_settle_the_order_of_the_axes(command, plan, header, form, code):
    results = by_every_door(command, table_of(day(plan)), header + listed(CONTROL, form))
    assert_true(results, "1", code=code)
    assert "axis-order-assumed" not in codes(results["command"])


@pytest.mark.parametrize("form", [NORTH_FIRST, EAST_FIRST])
@pytest.mark.parametrize("verb", ["station", "survey"])
def test_the_sights_settle_x_before_y(command, verb, form):
    control = command.write("control.csv", "id,X,Y,Z\n" + listed(CONTROL, form))
    station = command.json(verb, command.write("day.csv", table_of(day(FREE))), "--control", control)["stations"][0]
    assert [station["e"], station["n"]] == pytest.approx([PLACES["F"].e, PLACES["F"].n], abs=0.001)
    assert "--order" in command.refusal("read", command.write("plain.csv", "id,X,Y\nA,1.5,2.5"))


@pytest.mark.parametrize("plan", [ONE_BACKSIGHT, {"F": "K0 K1 1"}], ids=["known", "free"])
def test_two_control_points_cannot_settle_the_axes_so_every_door_asks(command, plan):
    observations, control = table_of(day(plan)), listed(CONTROL, NORTH_FIRST)
    words = ["survey", command.write("day.csv", observations), "--control", command.write("control.csv", control)]
    assert "--order ne" in command.refusal(*words)
    assert "--order ne" in command.refusal(*words, "--adjust")
    assert "--order ne" in command.refusal("station", *words[1:], *["--known"] * ("K1" in plan))
    with pytest.raises(InputError, match="--order ne"):
        compute_survey(day(plan), read_file("control.csv").points)
    station = compute_job(with_file(with_file(empty_job(), control), observations))["stations"][0]
    assert (station["status"], codes(station)[0]) == ("unsolved", "axis-order")
    assert_true({"stated": command.json(*words, "--order", "ne")}, "1")


def test_an_order_that_the_user_states_wins_and_is_judged(command):
    control = command.write("control.csv", listed(CONTROL, NORTH_FIRST))
    day_file = command.write("day.csv", table_of(day(FREE)))
    station = command.json("station", day_file, "--control", control, "--order", "en")["stations"][0]
    assert (station["status"], codes(station)[0]) == ("suspect", "swapped-axes")


def test_distances_alone_need_no_order_of_axes(command):
    rows = "".join(f"{p.id},{abs(p.position - PLACES['F'].position):.4f}\n" for p in CONTROL)
    control = command.write("control.csv", listed(CONTROL, NORTH_FIRST))
    station = command.json("station", command.write("d.csv", "target,hd\n" + rows), "--control", control)["stations"][0]
    assert [station["n"], station["e"]] == pytest.approx([PLACES["F"].e, PLACES["F"].n], abs=0.001)


def test_a_named_systems_area_settles_the_axes_before_any_sight(command):
    places = {name: replace(p, e=p.e - 4_900_000) for name, p in PLACES.items()}
    control = command.write("control.csv", "id,e,n,h\n" + listed([places["K0"], places["K1"]], NORTH_FIRST))
    words = ["survey", command.write("day.csv", table_of(day(ONE_BACKSIGHT, places))), "--control", control]
    result = command.json(*words, "--crs", "EPSG:25832")
    assert "axes-exchanged" in codes(result)
    # The grid's scale shortens the sight of 72 m by 31 mm.
    assert [point(result, "1")[axis] for axis in "en"] == pytest.approx([places["1"].e, places["1"].n], abs=0.04)


@pytest.mark.parametrize("mode", [["station"], ["survey"], ["survey", "--adjust"]])
def test_control_far_outside_the_named_system_makes_the_result_suspect(command, mode):
    places = {name: replace(p, e=p.e - 5_430_000, n=p.n - 5_110_000) for name, p in PLACES.items()}
    control = command.write("control.csv", list_of(places[p.id] for p in CONTROL))
    words = [mode[0], command.write("day.csv", table_of(day(FREE, places))), "--control", control, *mode[1:]]
    assert command.json(*words, "--crs", "EPSG:25832")["stations"][0]["status"] == "suspect"
    assert command.status == 1


def as_elevations(setups):
    return [replace(s, sights=tuple(replace(each, v=math.pi / 2 - each.v) for each in s.sights)) for s in setups]


@pytest.mark.parametrize("plan", [FREE, ONE_BACKSIGHT])
def test_control_shows_that_vertical_angles_are_elevations(command, plan):
    results = by_every_door(command, table_of(as_elevations(day(plan))), list_of(CONTROL))
    assert_true(results, "1 4", code="elevation-angles")


@pytest.mark.parametrize("header", ["elevation_angle", "Elevation angle", "Vertical angle from horizon"])
def test_a_header_says_that_vertical_angles_are_elevations(command, header):
    observations = table_of(as_elevations(day(FREE))).replace("v [deg]", f"{header} [deg]")
    results = by_every_door(command, observations, list_of(CONTROL))
    assert_true(results, "1 4")
    assert "elevation-angles" not in codes(results["command"])


def test_steep_sights_that_nothing_checks_are_asked_about_unless_they_are_headed_as_zenith_angles(command):
    control = command.write("control.csv", "id,e,n,h\nA,1000,2000,100\nK,1000,2100,")
    rows = "A,K,0,,,1.5,\nA,top,90,20,50,1.5,0\n"
    unnamed = "station,target,hz [deg],v [deg],sd,hi,ht\n" + rows
    assert "elevation_angle" in command.refusal("survey", command.write("day.csv", unnamed), "--control", control)
    named = unnamed.replace(",v ", ",zenith ")
    top = 101.5 + 50 * math.cos(math.radians(20))
    for result in by_every_door(command, named, (command.folder / control).read_text()).values():
        assert point(result, "top")["h"] == pytest.approx(top, abs=0.001)
    job = with_file(with_file(empty_job(), (command.folder / control).read_text()), unnamed)
    assert codes(compute_job(job)["stations"][0])[0] == "vertical-angles"
    job["stations"][0]["verticals"] = "elevation"
    assert point(compute_job(job)["survey"], "top")["h"] == pytest.approx(
        101.5 + 50 * math.sin(math.radians(20)), abs=1e-3
    )


def without(setup, key):
    return replace(setup, sights=tuple(replace(sight, **{key: None}) for sight in setup.sights))


def table_with_gaps(setups):
    return table_of(setups).replace("None", "")


def test_without_its_instrument_height_a_set_up_takes_heights_from_its_sights(command):
    setups = [
        measured("K1", "K0 T1"),
        without(measured("T1", "K1 2"), "hi"),
        without(measured("F", "K0 K1 K4 4"), "hi"),
    ]
    results = by_every_door(command, table_with_gaps(setups), list_of(CONTROL))
    assert_true(results, "T1 2 4", code="no-instrument-height")
    assert [point(result, "F")["h"] for result in results.values()] == [None] * len(results)


def test_a_lone_free_station_with_no_instrument_height_has_the_height_of_its_axis():
    station = solve_station(without(measured("F", "K0 K1 K4"), "hi"), CONTROL)
    assert station.h == pytest.approx(PLACES["F"].h + 1.6, abs=0.001)


def test_a_lone_set_up_on_a_point_with_a_pole_needs_its_instrument_height(command):
    setup = without(measured("K1", "K0 1"), "hi")
    setup = replace(setup, sights=(Sight("K0", hz=setup.sights[0].hz), setup.sights[1]))
    result = compute_survey([setup], CONTROL)
    assert (result.points[0].h, "no-instrument-height" in codes(result)) == (None, True)


def test_a_set_up_that_lacks_the_target_heights_that_others_have_gives_no_heights(command):
    setups = [measured("K1", "K0 T1"), without(measured("T1", "K1 2"), "ht")]
    results = by_every_door(command, table_with_gaps(setups), list_of(CONTROL))
    assert_true(results, "T1 2", axes="en", code="no-target-height")
    assert [point(result, "2")["h"] for result in results.values()] == [None] * len(results)


@pytest.mark.parametrize("header", ["Rod", "Pole", "Pole [m]", "Staff"])
def test_a_rod_is_a_target_height(command, header):
    assert_true(by_every_door(command, table_of(day(FREE)).replace(",ht,", f",{header},"), list_of(CONTROL)), "1 F")


@pytest.mark.parametrize("key", ["hi", "ht"])
def test_beside_an_unread_column_of_likely_heights_there_are_no_heights(command, key):
    results = by_every_door(command, table_of(day(FREE)).replace(f",{key},", ",Canne,"), list_of(CONTROL))
    assert_true(results, "1 F", axes="en")
    for result in results.values():
        assert {each["h"] for each in result["points"]} == {None}
        assert any(
            "Canne" in finding["message"] and finding["code"] == "unread-heights" for finding in result["findings"]
        )


@pytest.mark.parametrize(
    ("header", "cell", "has_heights"),
    [("Prism", "2", False), ("Prism [cm]", "180", False), ("Canne", "2", False), ("Tour", "1", True)],
)
def test_whole_numbers_may_be_heights_unless_they_count_something(command, header, cell, has_heights):
    observations = table_of(day(FREE)).replace(",ht,", f",{header},").replace(",1.3,", f",{cell},")
    files = command.write("day.csv", observations), "--control", command.write("control.csv", list_of(CONTROL))
    assert (point(command.json("survey", *files), "1")["h"] is not None) == has_heights


def test_one_file_never_mixes_the_heights_of_marks_and_of_axes(command):
    setups = [without(setup, "hi") for setup in day({"K1": "K0 1", "F": "K0 K1 K4 4"})]
    results = by_every_door(command, table_with_gaps(setups), list_of(CONTROL))
    assert_true(results, "1 4")
    assert {point(result, "F")["h"] for result in results.values()} == {None}


def test_an_unread_column_of_station_names_is_asked_about(command):
    observations = command.write("day.csv", table_of(day()).replace("station,", "Estacion,"))
    assert "Estacion" in command.refusal("survey", observations, "--control", command.write("c.csv", list_of(CONTROL)))


def test_heights_that_are_all_zero_are_none_where_the_sights_contradict_them(command):
    results = by_every_door(command, table_of(day(FREE)), list_of(replace(p, h=0.0) for p in CONTROL))
    assert_true(results, "1", axes="en", code="zero-heights")
    assert {(result["height_status"], point(result, "1")["h"]) for result in results.values()} == {(None, None)}


def test_heights_that_are_all_zero_hold_on_a_level_floor(command):
    floor = {name: replace(p, h=0.0 if name.startswith("K") else 0.75) for name, p in PLACES.items()}
    results = by_every_door(command, table_of(day(FREE, floor)), list_of(floor[p.id] for p in CONTROL))
    assert [point(result, "1")["h"] for result in results.values()] == pytest.approx([0.75] * len(results), abs=0.001)


def in_feet(setups):
    shortened = [replace(s, sights=tuple(replace(each, sd=each.sd / US_FOOT) for each in s.sights)) for s in setups]
    return table_of(shortened).replace(",sd,", ",sd [usft],").replace(",hi,ht,", ",hi [m],ht [m],")


@pytest.mark.parametrize("unit", [1.0, US_FOOT])
def test_the_distances_show_the_unit_of_control_beside_sights_in_feet(command, unit):
    control = list_of(Point(p.id, p.e / unit, p.n / unit, p.h / unit) for p in CONTROL)
    assert_true(by_every_door(command, in_feet(day(FREE)), control), "1 F")


def test_control_whose_unit_nothing_shows_is_asked_about_beside_sights_in_feet(command):
    observations = "station,target,hz [deg],hd [ft]\nA,K,0,\nA,1,90,100"
    control = "id,e,n\nA,1000,2000\nK,1000,2100"
    words = ["survey", command.write("day.csv", observations), "--control", command.write("control.csv", control)]
    assert "--lengths" in command.refusal(*words)
    assert point(command.json(*words, "--lengths", "ft"), "1")["e"] == pytest.approx(1100 * 0.3048)
    assert point(command.json(*words, "--lengths", "m"), "1")["e"] == pytest.approx(1030.48)
    job = with_file(empty_job(), control)
    asked = reply(job, "preview", observations.encode(), options={}, choices={})["result"]
    assert asked["refusal"]["code"] == "control-unit"
    answered = compute_job(with_file(job, observations, control_unit="ft"))["survey"]
    assert point(answered, "1")["e"] == pytest.approx(1100 * 0.3048)


def on_the_ground(setups, factor):
    """Grid distances as they were measured, with the factor that the instrument's job states."""
    longer = [
        replace(s, sights=tuple(Sight(t.target, hz=t.hz, hd=t.sd * math.sin(t.v) / factor) for t in s.sights))
        for s in setups
    ]
    return [replace(setup, grid_scale=0.9996) for setup in longer]


@pytest.mark.parametrize("adjust", [False, True])
@pytest.mark.parametrize(
    ("true_factor", "options", "code"),
    [
        (0.9996, StationOptions(), "scale-applied"),
        (1.0, StationOptions(), "scale-not-applied"),
        (1.0002, StationOptions(grid_scale=1.0002), "scale-not-applied"),
    ],
)
def test_a_files_scale_factor_holds_unless_the_user_or_the_control_overrules_it(true_factor, options, code, adjust):
    result = compute_survey(on_the_ground(day(), true_factor), CONTROL, options, adjust=adjust)
    assert code in codes(result)
    assert max(abs(each.position - PLACES[each.id].position) for each in result.points) < 0.001


ROVER = "Name,Easting,Northing,Elevation,Solution status\n"


def test_a_rovers_point_with_no_fixed_solution_is_no_control_until_the_user_says_so(command):
    rows = [
        f"{p.id},{p.e + 0.4 * (p.id == 'K2'):.4f},{p.n:.4f},{p.h:.4f},{'FLOAT' if p.id == 'K2' else 'FIX'}\n"
        for p in CONTROL
    ]
    results = by_every_door(command, table_of(day({"F": "K0 K1 K2 K4 1"})), ROVER + "".join(rows))
    assert_true(results, "1 K2", code="unfixed-control")
    assert command.json("survey", "day.txt", "--control", "control.csv", "--use-unfixed")["status"] == "suspect"


@pytest.mark.parametrize(
    ("verdict", "status"), [("suspect", "suspect"), ("simulated", "suspect"), ("local", "unchecked")]
)
def test_a_set_up_is_no_better_than_its_controls_verdict(command, verdict, status):
    def control(marked):
        return "id,e,n,h,verdict\n" + "".join(
            f"{EAST_FIRST.format(p=p)},{verdict * (p.id == marked)}\n" for p in CONTROL
        )

    results = by_every_door(command, table_of(day(FREE)), control("K4"))
    assert {result["stations"][0]["status"] for result in results.values()} == {status}
    command.text("survey", "day.txt", "--control", "control.csv", "--out", "points.csv")
    assert set(read_file("points.csv").points.verdicts) == {"local" if verdict == "local" else "suspect"}
    unaffected = by_every_door(command, table_of(day(FREE)), control("K3"))
    assert {result["stations"][0]["status"] for result in unaffected.values()} == {"checked"}


def test_a_misfit_on_suspect_control_is_blamed_on_that_and_gets_no_fix(command):
    rows = (f"{p.id},{p.e + 0.4 * (p.id == 'K4')},{p.n},{p.h},suspect\n" for p in CONTROL)
    for result in by_every_door(command, table_of(day(FREE)), "id,e,n,h,verdict\n" + "".join(rows)).values():
        assert (codes(result)[0], result["stations"][0]["fix"], result.get("fix")) == ("suspect-control", None, None)


def test_a_suspect_result_stays_suspect_as_control_in_the_library():
    first = measured("F", "K0 K1 K4 1 2 4")
    spoiled = replace(first, sights=(replace(first.sights[0], sd=first.sights[0].sd + 1), *first.sights[1:]))
    for points in (solve_station(spoiled, CONTROL).points, compute_survey([spoiled], CONTROL).points):
        assert "suspect-control" in codes(solve_station(measured("G", "1 2 4"), points))


@pytest.mark.parametrize("verb", ["station", "survey"])
def test_points_from_ellipsoidal_control_keep_that_name(command, verb):
    control = command.write("control.csv", list_of(CONTROL).replace(",h\n", ",Ellipsoidal height\n"))
    command.text(verb, command.write("day.csv", table_of(day(FREE))), "--control", control, "--out", "points.csv")
    assert read_file("points.csv").points.height_kind == "ellipsoidal"


def test_a_job_never_mixes_ellipsoidal_control_heights_with_levelled_ones():
    job = with_file(with_file(empty_job(), list_of(CONTROL[:2])), table_of(day(FREE)))
    high = {"id": "K4", "e": f"{PLACES['K4'].e}", "n": f"{PLACES['K4'].n}", "h": f"{PLACES['K4'].h + 46}"}
    job["lists"].append(
        {"id": "rover", "name": "Rover", "kind": "grid", "control": True, "heights": "ellipsoidal", "rows": [high]}
    )
    assert_true({"job": compute_job(job)["survey"]}, "1", code="other-heights")


def ring(radius, ppm):
    """Three sights around the origin, to control that is too large by so much, and a detail point 60 m north."""
    bearings = [0.5 + k * math.tau / 3 for k in range(3)]
    size = radius * (1 + ppm * 1e-6)
    control = [Point(f"K{k}", size * math.sin(b), size * math.cos(b)) for k, b in enumerate(bearings)]
    sights = [Sight(f"K{k}", hz=b, hd=radius) for k, b in enumerate(bearings)]
    return Setup("S", (*sights, Sight("new", hz=0.0, hd=60.0))), control


@pytest.mark.parametrize(
    ("radius", "ppm", "scale", "new", "staked"),
    [
        (11, 1000, None, 60.0, 60.0),
        (150, 100, None, 60.006, 60.0),
        (11, 1000, "free", 60.06, 60 / 1.001),
        (11, 1000, "fixed", 60.0, 60.0),
    ],
)
def test_a_fitted_scale_reaches_new_points_only_if_significant_and_staked_ones_only_if_chosen(
    radius, ppm, scale, new, staked
):
    station = solve_station(*ring(radius, ppm), StationOptions(scale=scale))
    assert station.points[0].n == pytest.approx(new, abs=1e-6)
    assert stake_out(station, Point("D", 0.0, 60.0)).hd == pytest.approx(staked, abs=1e-6)
    told = [finding.message for finding in station.findings if finding.code == "fitted-scale"]
    assert [f"+{ppm} ppm" in message for message in told] == ([] if scale == "fixed" else [True])


def test_a_fitted_scale_that_moves_no_point_by_five_millimetres_is_not_mentioned():
    assert "fitted-scale" not in codes(solve_station(*ring(11, 50)))


def test_a_table_that_nothing_orients_is_unsolved_by_every_door(command):
    results = by_every_door(command, table_of(day(ONE_BACKSIGHT)).replace("K0", "KO"), list_of(CONTROL))
    assert {(result["status"], len(result["points"])) for result in results.values()} == {("unsolved", 0)}
    assert all("K1 has no orientation" in result["findings"][0]["message"] for result in results.values())
    assert "(--known)" in command.text("station", "day.txt", "--control", "control.csv")


def test_a_design_list_with_no_header_is_read_beside_the_control_or_else_asked_about():
    def staked(design):
        job = with_file(with_file(empty_job(), list_of(CONTROL)), table_of(day(FREE)))
        job["lists"].append(
            {"id": "design", "name": "Design", "kind": "grid", "rows": [design | {"id": "D", "order": "assumed"}]}
        )
        job["stations"][0]["stake_out"] = {"target": "D"}
        return reply(job, "stake_out", key=job["stations"][0]["id"])["result"]

    here = PLACES["F"]
    assert staked({"e": f"{here.n + 30}", "n": f"{here.e + 40}"})["aim"]["distance"] == "50.000 m"
    unsettled = staked({"e": "1000", "n": "2000"})
    assert (unsettled["aim"], unsettled["cause"]["finding"]["code"]) == (None, "axis-order")


@pytest.mark.parametrize("mode", [["station"], ["survey"], ["survey", "--adjust"]])
@pytest.mark.parametrize(("hd", "verdict"), [("45", "suspect"), ("50.002", "")])
def test_a_point_whose_two_distances_disagree_is_suspect_by_itself(command, mode, hd, verdict):
    observations = table_of(day(FREE)).replace(",code", ",hd") + f"F,T,10,90,50,1.6,1.3,{hd}\n"
    files = command.write("day.csv", observations), "--control", command.write("control.csv", list_of(CONTROL))
    command.text(mode[0], *files, *mode[1:], "--out", "points.csv")
    points = read_file("points.csv").points
    assert (command.status, points["T"].verdict, points["1"].verdict) == (int(bool(verdict)), verdict, "")


@pytest.mark.parametrize("adjust", [False, True])
@pytest.mark.parametrize(("east", "up", "odd"), [(0.3, 0, ["2"]), (0, 0.5, ["2"]), (0.02, 0.02, [])])
def test_a_point_that_the_instrument_stored_elsewhere_is_suspect_by_itself(adjust, east, up, odd):
    stored = PLACES | {"2": replace(PLACES["2"], e=PLACES["2"].e + east, h=PLACES["2"].h + up)}
    setup = measured("F", "K0 K1 K4 1 2 3 4")
    setup = replace(setup, sights=tuple(replace(sight, recorded=stored[sight.target]) for sight in setup.sights))
    setup = replace(setup, sights=(*(replace(sight, recorded=None) for sight in setup.sights[:3]), *setup.sights[3:]))
    result = compute_survey([setup], CONTROL, adjust=adjust)
    assert [each.id for each in result.points if each.status == "suspect"] == odd
