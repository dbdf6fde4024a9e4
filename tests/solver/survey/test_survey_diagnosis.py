"""Every mistake that is named at one station is named in both modes of a survey, and its fix restores the truth."""

import math
import random
from dataclasses import replace

import pytest

from freestation import PointList, StationOptions, apply_repair, compute_survey, solve_station
from support.cases import codes
from support.days import CONTROL, PLACES, TRAVERSE, day, list_of, measured, table_of

BRACED = TRAVERSE | {"F": "K0 K1 K4 T1 1", "G": "K1 K4 T1 T2 3"}
OPTIONS = StationOptions(sigma_control=0.003)
both_modes = pytest.mark.parametrize("adjust", [False, True])


def spoiled(change, plan=BRACED, at=None, to=None):
    """The day with that change to every sight, or only to those `at` some set-ups `to` some targets."""

    def changed(setup, sight):
        is_chosen = (at is None or setup.id in at.split()) and (to is None or sight.target in to.split())
        return replace(sight, **change(sight)) if is_chosen else sight

    return [replace(s, sights=tuple(changed(s, each) for each in s.sights)) for s in day(plan, rng=random.Random(5))]


def in_gon(sight):
    """Gon that were read as degrees."""
    return {"hz": sight.hz / 0.9 % math.tau, "v": sight.v / 0.9}


def exchanged(points, names):
    return [replace(point, e=point.n, n=point.e) if point.id in names.split() else point for point in points]


def largest_error(result):
    return max(abs(point.position - PLACES[point.id].position) for point in result.points if point.id in PLACES)


SWAP = {"K4": "T2", "T2": "K4"}
MISTAKES = {
    "feet": ("length-unit", spoiled(lambda s: {"sd": s.sd / 0.3048}), CONTROL),
    "feet at one set-up": ("length-unit", spoiled(lambda s: {"sd": s.sd / 0.3048}, at="G"), CONTROL),
    "feet in a traverse": ("length-unit", spoiled(lambda s: {"sd": s.sd / 0.3048}, TRAVERSE), CONTROL),
    "prism constant": ("prism-constant", spoiled(lambda s: {"sd": s.sd + 0.034}), CONTROL),
    "grid scale": ("grid-scale", spoiled(lambda s: {"sd": s.sd * 1.0006}), CONTROL),
    "grid scale in a traverse": ("grid-scale", spoiled(lambda s: {"sd": s.sd * 1.0006}, TRAVERSE), CONTROL),
    "exchanged names": ("swapped-targets", spoiled(lambda s: {"target": SWAP[s.target]}, at="G", to="K4 T2"), CONTROL),
    "exchanged axes": ("swapped-axes", spoiled(lambda _: {}), exchanged(CONTROL, "K0 K1 K2 K3 K4")),
    "exchanged axes of a traverse": (
        "swapped-axes",
        spoiled(lambda _: {}, TRAVERSE),
        exchanged(CONTROL, "K0 K1 K2 K3 K4"),
    ),
    "exchanged axes of one point": ("swapped-axes", spoiled(lambda _: {}), exchanged(CONTROL, "K4")),
    "face two": ("face-two", spoiled(lambda s: {"hz": (s.hz + math.pi) % math.tau}, at="T1", to="T2"), CONTROL),
    "angle unit": (
        "angle-unit",
        [replace(s, angle_unit="deg") for s in spoiled(in_gon, TRAVERSE | {"G": BRACED["G"]})],
        CONTROL,
    ),
    "slope distances": ("slope-distance", spoiled(lambda s: {"sd": None, "hd": s.sd}), CONTROL),
}


@both_modes
@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_is_named_and_its_fix_restores_the_truth(name, adjust):
    code, setups, control = MISTAKES[name]
    result = compute_survey(setups, control, OPTIONS, adjust=adjust)
    assert (result.status, codes(result)[0]) == ("suspect", code)
    mended = compute_survey(
        *apply_repair(result.explanations[0], setups, PointList.of(control), OPTIONS), adjust=adjust
    )
    assert (mended.status, largest_error(mended) < 0.03) == ("checked", True)


def off_its_mark():
    beside = replace(PLACES["T2"], e=PLACES["T2"].e + 0.3, n=PLACES["T2"].n - 0.4)
    return [day(TRAVERSE, PLACES | {"T2": beside})[2] if each.id == "T2" else each for each in day(TRAVERSE)]


@both_modes
@pytest.mark.parametrize(
    ("setups", "message"),
    [
        (
            spoiled(lambda s: {"hz": s.hz + math.radians(0.437)}, TRAVERSE, "T2", "T3"),
            "The angle at T2 from T1 to T3 is 0°",
        ),
        (spoiled(lambda s: {"sd": s.sd + 0.7}, TRAVERSE, "T1 T2", "T1 T2"), "The leg from T1 to T2 is 69"),
        (off_its_mark(), "The instrument at T2 seems to stand 500 mm from the mark T2"),
    ],
)
def test_a_traverses_wrong_angle_leg_and_mark_are_named(setups, message, adjust):
    findings = compute_survey(setups, CONTROL, OPTIONS, adjust=adjust).findings
    assert any(message in finding.message for finding in findings[:2])


@both_modes
def test_two_mistakes_of_one_size_are_both_named(adjust):
    setups = spoiled(lambda s: {"sd": s.sd + 0.4}, at="F G", to="K0 T2")
    errors = [
        each for each in compute_survey(setups, CONTROL, OPTIONS, adjust=adjust).findings if each.severity == "error"
    ]
    assert {finding.targets[0] for finding in errors} == {"K0", "T2"}


@pytest.mark.parametrize("mode", [[], ["--adjust"]])
def test_the_command_applies_a_fix_and_says_so(command, mode):
    setups = spoiled(lambda s: {"sd": s.sd + 0.437}, at="G", to="T1")
    files = [command.write("day.csv", table_of(setups)), "--control", command.write("control.csv", list_of(CONTROL))]
    assert (command.json("survey", *files, *mode)["fix"], command.status) == ("Leave that distance out", 1)
    result = command.json("survey", *files, *mode, "--apply-fix")
    assert (result["status"], command.status, len(result["changes"])) == ("checked", 0, 1)
    assert max(abs(point["e"] - PLACES[point["id"]].e) for point in result["points"]) < 0.02
    assert "Leave that distance out" in command.text("survey", *files, *mode, "--apply-fix")


def test_the_command_applies_no_fix_that_a_rival_would_make_otherwise(command):
    setups = spoiled(lambda s: {"hz": s.hz + 0.01}, TRAVERSE, "T2", "T3")
    files = [command.write("day.csv", table_of(setups)), "--control", command.write("control.csv", list_of(CONTROL))]
    result = command.json("survey", *files, "--apply-fix")
    assert (result["status"], result["changes"]) == ("suspect", [])


@both_modes
def test_a_backsight_and_a_foresight_under_each_others_names(adjust):
    names = {"T1": "T3", "T3": "T1"}
    setups = spoiled(lambda s: {"target": names[s.target]}, BRACED, "T2", "T1 T3")
    assert codes(compute_survey(setups, CONTROL, OPTIONS, adjust=adjust))[0] == "swapped-targets"


@both_modes
def test_a_second_direction_alone_does_not_check_a_prism_beside_its_mark(adjust):
    first, second = day({"F": "K0 K1 K4 4", "G": "K0 K1 K4 4"})
    aimed = replace(second, sights=(*second.sights[:3], replace(second.sights[3], sd=None, v=None)))
    statuses = [
        next(point.status for point in compute_survey([first, each], CONTROL, adjust=adjust).points if point.id == "4")
        for each in (aimed, second)
    ]
    assert statuses == ["unchecked", "checked"]


@both_modes
def test_a_point_that_falls_on_an_instrument_is_not_checked_by_a_direction_from_there(adjust):
    first, second = day({"K1": "K0 K2 K4", "K4": "K1 K2 4"})
    misnamed = replace(first, sights=(*first.sights[:2], replace(first.sights[2], target="4")))
    aimed = replace(second, sights=(*second.sights[:2], replace(second.sights[2], sd=None, v=None)))
    (point,) = compute_survey([misnamed, aimed], CONTROL, adjust=adjust).points
    assert point.status != "checked"


def test_the_fix_of_a_last_direction_asks_since_the_circle_may_have_turned_before_it():
    setups = spoiled(lambda s: {"hz": s.hz + 0.0871}, BRACED | {"G": "K1 K4 T1 T2 4"}, "G", "T2 4")
    result = compute_survey(setups, CONTROL, OPTIONS)
    assert (codes(result)[0], result.explanations[0].repair.asks_user) == ("bad-direction", True)
    assert [point.id for point in result.points if point.status == "suspect"] == ["4"]


@both_modes
def test_a_circle_that_turned_between_two_ties_is_named(adjust):
    plan = TRAVERSE | {"G": "K1 F K4 4 T1 T2"}
    result = compute_survey(
        spoiled(lambda s: {"hz": s.hz + 0.0871}, plan, "G", "T1 T2"), CONTROL, OPTIONS, adjust=adjust
    )
    assert "The circle at G seems to have turned by 4°59" in result.findings[0].message
    assert result.findings[0].targets == ("T1", "K4", "G")
    assert next(point.status for point in result.points if point.id == "4") == "suspect"


def test_a_station_whose_rows_come_back_on_another_circle_is_a_second_set_up(command):
    again = measured("F", "K0 K1 K4 2", orientation=1.0)
    table = table_of([*day({"F": "K0 K1 K4 1", "G": "K0 K1 K4 3"}), again])
    result = command.json(
        "survey", command.write("day.csv", table), "--control", command.write("c.csv", list_of(CONTROL))
    )
    assert (result["status"], len(result["stations"])) == ("checked", 3)
    assert max(abs(point["e"] - PLACES[point["id"]].e) for point in result["points"]) < 0.001


def test_at_one_station_the_repeat_that_disagrees_is_found_and_its_mean_is_not_blamed():
    setup = measured("F", "K0 K1 K4 K2 1 K0")
    setup = replace(setup, sights=(*setup.sights[:-1], replace(setup.sights[-1], target="K1")))
    station = solve_station(setup, CONTROL)
    assert (codes(station)[0], station.findings[0].targets) == ("large-spread", ("K1",))
    mended, *_ = apply_repair(station.explanations[0], setup, PointList.of(CONTROL), StationOptions())
    assert ([sight.role for sight in mended.sights].count("off"), mended.sights[-1].role) == (1, "off")
    assert solve_station(mended, CONTROL).status == "checked"


@both_modes
@pytest.mark.parametrize("plan", [{"G": "K1 K4"}, {"G": "1 4", "T2": "K1 K2 K3 1 4"}])
def test_a_free_station_on_two_points_is_unchecked_however_well_those_are_known(plan, adjust):
    result = compute_survey(day({"F": "K0 K1 K4 1 4"} | plan), CONTROL, adjust=adjust)
    assert [station.status for station in result.stations[:2]] == ["checked", "unchecked"]
    assert "two-points" in codes(result.stations[1])
