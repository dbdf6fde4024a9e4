import math

import pytest

from support.field import CONTROL, HERE
from support.instruments import TREE, packed
from support.readers import assert_survives_damage, assert_unknown_is_reported
from support.text_formats import (
    FAR,
    TO_CONTROL,
    TO_TREE,
    assert_true_to_the_field,
    contents_of,
    finding_codes,
    messages,
    origins,
    reading,
    stations_of,
)

MODE = "MO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0"
HEIGHTS = "LS,HI1.6000,HR1.3000"


def point(p, kind="SP", east=0.0):
    return f"{kind},PN{p.id},N {p.n:.4f},E {p.e + east:.4f},EL{p.h:.4f},--PIN"


def shot(r, kind="SS", turn=0.0):
    return f"{kind},OPS,FP{r.name},AR{packed((r.hz + turn) % 360)},ZE{packed(r.v)},SD{r.sd:.4f},--a, b"


OCCUPY = f"OC,OPS,N {HERE.n},E {HERE.e},EL{HERE.h}"
STORED = [point(p) for p in CONTROL]
SHOTS = [shot(r) for r in (*TO_CONTROL, TO_TREE)]
JOB = ["JB,NMSITE,DT03-03-2025,TM09:10:00", MODE, *STORED, OCCUPY, HEIGHTS, *SHOTS]


def resection(readings=TO_CONTROL, uses=None, backsight=TO_CONTROL[0]):
    """As SurvCE writes it: on the old circle, which is then set to read 20° at the backsight."""
    notes = [f"--Resection:HI1.600,PNS,N {HERE.n},E {HERE.e},EL{HERE.h},--", "--Points Used:A,B,C,D"]
    for number, r in enumerate(readings, 1):
        xy, z = (uses or {}).get(r.name, ("Yes", "Yes"))
        notes += [
            f"--Reading {number}(D):FP{r.name},AR{packed(r.hz)},ZE{packed(r.v)},SD{r.sd:.4f}--PIN, old,HR1.300",
            "--Residuals:Dist 0.0000,Ang(sec) N/A,Elv 0.0000",
            f"--Used XY: {xy}, Used Z: {z}",
        ]
    oriented = f"BK,OPS,BP{backsight.name},BS{packed(backsight.azimuth)},BC20.0000"
    return [point(HERE), *notes, OCCUPY, HEIGHTS, oriented, shot(TO_TREE, turn=20 - backsight.hz)]


@pytest.mark.parametrize("lines", [JOB, [MODE, *STORED, *resection()]])
def test_unknown_records_and_damage(lines):
    assert_unknown_is_reported("\n".join(lines), "QZ,PN7,XX1.0", "QZ", range(2, len(lines) + 1))
    assert_survives_damage("\n".join(lines))


def test_an_unknown_tag_is_reported():
    contents = contents_of([*JOB[:-1], JOB[-1].replace(",--", ",QQ0.4,--")])
    assert [(entry.kind, entry.line) for entry in contents.tally if entry.treatment == "unknown"] == [("tag QQ", 13)]


def test_records_that_change_no_coordinate_pass_in_silence():
    harmless = ["AT,TNkind,TVoak", "DE,PN9,N 1,E 2,EL3", "G0,2024/09/30 11:31:44,(Average)", "--Reading glasses lost"]
    assert finding_codes([*JOB, *harmless, "--SS,OPS,FPA,AR0.0000,ZE90.0000,SD5.0"]) == []


@pytest.mark.parametrize("kind", ["TR", "OB", "SK", "FD"])
def test_every_kind_of_shot_counts(kind):
    assert_true_to_the_field([*JOB[:8], *(shot(r, kind) for r in (*TO_CONTROL, TO_TREE))])


def test_a_survce_resection_is_a_free_station_whose_stored_result_is_no_control():
    lines = [MODE, *STORED, *resection()]
    assert assert_true_to_the_field(lines).status == "checked"
    (station,) = contents_of(lines).stations
    assert (station.kind, station.origin, station.noted[0].sight.code) == ("free", "computed", "PIN, old")
    assert {origin for name, origin in origins(lines) if name == "S"} == {"station"}


def test_readings_that_the_crew_switched_off_stay_off():
    a, b, c, d = TO_CONTROL
    wrong = [a._replace(hz=a.hz + 1, sd=a.sd + 2), b, c._replace(v=180 - c.v), d]
    lines = [MODE, *STORED, *resection(wrong, {"A": ("No", "No"), "C": ("Yes", "No")})]
    assert_true_to_the_field(lines)
    lines = [MODE, *STORED, *resection(uses={"B": ("No", "Yes")})]
    assert [s.corrected.role for s in contents_of(lines).stations[0].noted] == ["auto", "height", "auto", "auto"]


def test_a_resection_is_turned_onto_a_backsight_that_it_did_not_sight():
    assert_true_to_the_field([MODE, *STORED, *resection(TO_CONTROL[1:])])


def test_a_resection_that_was_done_again_counts_once():
    wrong = [r._replace(sd=r.sd + 1) for r in TO_CONTROL]
    lines = [MODE, *STORED, *resection(wrong)[:-4], *resection()]
    assert_true_to_the_field(lines)
    assert "abandoned resection: 4 records" in messages(lines)


def test_a_damaged_reading_does_not_hand_its_use_to_the_one_before():
    lines = [MODE, *STORED, *resection(uses={"B": ("No", "No")})]
    contents = contents_of([line.replace("FPB,AR", "FPB,ARx") for line in lines])
    assert [shot.corrected.role for shot in contents.stations[0].noted] == ["auto"] * 3
    assert len(contents.doubts) == 1


def test_a_tds_resection_stores_its_result_before_the_station():
    readings = [f"RS,PN{r.name},CR{packed(r.hz)},ZE{packed(r.v)},SD{r.sd:.4f}" for r in TO_CONTROL]
    oriented = f"BK,OPS,BPA,BS{packed(TO_CONTROL[0].azimuth)},BC0.0000"
    lines = [MODE, *STORED, HEIGHTS, *readings, point(HERE), OCCUPY, oriented, shot(TO_TREE, turn=-TO_CONTROL[0].hz)]
    assert_true_to_the_field(lines)
    assert (contents_of(lines).stations[0].kind, origins(lines)[-2:]) == ("free", [("S", "station")] * 2)


@pytest.mark.parametrize("kind", ["SP", "AP", "GS", "--GS", "GR"])
def test_a_point_stored_again_replaces_the_one_before(kind):
    lines = [MODE, *(point(p, east=0.3) for p in CONTROL), *(point(p, kind) for p in CONTROL), *JOB[6:]]
    assert_true_to_the_field(lines)
    assert origins(lines)[:-1] == [(p.id, "given") for p in CONTROL]
    assert "superseded: 4 records" in messages(lines)


def test_a_position_that_was_used_is_kept_beside_its_successor():
    assert [name for name, _ in origins([*JOB, point(CONTROL[0], east=0.3)])].count("A") == 2


def test_a_point_adjusted_or_averaged_from_shots_is_no_control_for_them():
    assert origins([*JOB, SHOTS[0], point(TREE, "AP")])[-1] == ("T1", "shot")
    assert origins([*JOB, point(FAR), "--Averaged Points: T1-T4"])[-1] == ("T2", "shot")
    assert origins([*JOB, point(FAR), "--Averaged Points: A-B"])[-1] == ("T2", "given")


def test_a_deleted_point_takes_its_shots_along_and_frees_its_name():
    lines = [*JOB[:-1], shot(TO_TREE, turn=3), point(TREE, east=3), "DP,PNT1", JOB[-1]]
    assert_true_to_the_field(lines)
    assert "then deleted: 1 record (line 13)" in messages(lines)


def test_gnss_points_are_given_in_the_jobs_unit_and_doubtful_ones_are_named():
    lines = [
        MODE.replace("UN1", "UN2"),
        "GPS,PN1,LA45.1,LN-66.0,EL23.4,--",
        "--GS,PN1,N 3937.0,E 7874.0,EL39.37,--NAIL",
        "--HRMS:0.217, VRMS:0.338, STATUS:FLOAT, SATS:6",
        "GS,PN2,N3937.0,E3937.0,EL0,--",
        "--HSDV:0.008, VSDV:0.012, STATUS:FIXED+, SATS:15",
        "GPS,PN3,LA45.1,LN-66.0,EL23.4,--",
    ]
    first = contents_of(lines).points["1"]
    assert ((first.e, first.n, first.h), first.code) == (pytest.approx((2400, 1200, 12)), "NAIL")
    assert origins(lines) == [("1", "given"), ("2", "given")]
    assert "no fixed solution: 1 point (1)" in messages(lines)
    assert "no grid coordinates: 1 record (line 7)" in messages(lines)


@pytest.mark.parametrize(("ht", "excess"), [(1.6, 0.0), (1.3, 0.3), (1.3, 0.0)])
def test_the_stored_control_shows_what_a_change_of_elevation_means(ht, excess):
    readings = (*TO_CONTROL, reading(FAR))
    shots = [f"SS,OPS,FP{r.name},AR{packed(r.hz)},CE{r.rise - excess:.4f},HD{r.hd:.4f}" for r in readings]
    lines = [*JOB[:7], f"LS,HI1.6,HR{ht}", *shots]
    assert_true_to_the_field(lines, details=[FAR])
    assert finding_codes(lines) == ["height-difference-settled"] * (ht != 1.6)


@pytest.mark.parametrize("south", [0, 1])
def test_an_azimuth_comes_onto_the_circle_by_the_backsights_coordinates(south):
    azimuth = packed((TO_TREE.azimuth + 180 * south) % 360)
    detail = f"SS,OPS,FPT1,AZ{azimuth},ZE{packed(TO_TREE.v)},SD{TO_TREE.sd:.4f}"
    oriented = f"BK,OPS,BPA,BS,BC{packed(TO_CONTROL[0].hz)}"
    lines = [MODE.replace("AD0", f"AD{south}"), *JOB[2:8], oriented, *SHOTS[:-1], detail]
    assert_true_to_the_field(lines)
    assert finding_codes(lines) == ["south-azimuth"] * south


def test_each_occupation_says_where_its_coordinates_came_from():
    onward = [f"OC,OPT1,N {TREE.n},E {TREE.e},EL{TREE.h}", "BK,OPT1,BPS,BS201.4805,BC10.0000"]
    first, second = contents_of([MODE, point(HERE), *JOB[2:], *onward]).stations
    assert (first.origin, second.origin, second.kind) == ("keyed", "computed", "known")
    backsight = second.backsights[0]
    assert (backsight.target, backsight.circle) == ("S", pytest.approx(math.radians(10)))
    assert backsight.azimuth == pytest.approx(math.radians(201 + 48 / 60 + 5 / 3600))


@pytest.mark.parametrize(
    ("line", "status"),
    [(MODE.replace("EO0.0", "EO4.5"), "suspect"), ("CG,AO1,GO3", "suspect"), ("LS,HRx", "unchecked")],
)
def test_what_is_not_applied_keeps_the_station_from_being_checked(line, status):
    assert [station.status for station in stations_of([*JOB[:-1], line, JOB[-1]])] == [status]


OFFSET = "OF,HD0.5,--Horizontal Distance Offset"
TO_PRISM = f"OF,AR{packed(TO_TREE.hz)},ZE{packed(TO_TREE.v)},SD"


@pytest.mark.parametrize(
    ("records", "details"),
    [
        ([OFFSET, SHOTS[-1]], []),
        ([SHOTS[-1], OFFSET], []),
        ([f"{TO_PRISM}{TO_TREE.sd:.4f}", OFFSET, SHOTS[-1]], []),
        ([f"{TO_PRISM}{TO_TREE.sd - 0.5:.4f}", OFFSET, SHOTS[-1]], [TREE]),
    ],
)
def test_an_off_centre_shot_counts_only_where_it_shows_its_offset(records, details):
    assert assert_true_to_the_field([*JOB[:-1], *records], details=details).status == "checked"


def test_a_bearing_on_a_circle_that_nothing_orients_gives_no_point():
    assert_true_to_the_field([*JOB[:-1], SHOTS[-1].replace(",AR", ",AZ")], details=[])


@pytest.mark.parametrize(
    ("records", "verdict"),
    [
        ([point(HERE, "--GS"), "--HRMS:0.217, VRMS:0.338, STATUS:FLOAT, SATS:6"], "unfixed"),
        ([point(HERE, "--GS"), "--HRMS:0.017, VRMS:0.038, STATUS:FIXED, SATS:6"], ""),
        (["EP,TM10:00:00,LA45.1,LN-66.0,HT23.4,GM3,CL1", point(HERE, "GS")], "unfixed"),
        (["EP,TM10:00:00,LA45.1,LN-66.0,HT23.4,GM4,CL1", point(HERE, "GS")], ""),
        (["BL,DC2,PNS,DX1,DY2,DZ3,--PIN,GM2,CL1", point(HERE, "GS")], "unfixed"),
        (["BL,DC2,PNQ,DX1,DY2,DZ3,--PIN,GM2,CL1", point(HERE, "GS")], ""),
    ],
)
def test_a_rovers_point_with_no_fix_is_unfixed_and_so_is_a_station_on_it(records, verdict):
    contents = contents_of([MODE, *records, OCCUPY, HEIGHTS, SHOTS[0]])
    assert [point.verdict for point in (*contents.points, contents.stations[0].position)] == [verdict] * 3


def test_an_unfixed_point_passes_its_verdict_to_a_mean_but_not_to_other_coordinates():
    rover = [point(HERE, "--GS", east=0.3), "--HRMS:0.217, STATUS:FLOAT"]
    contents = contents_of([MODE, *rover, point(FAR), "--Averaged Points: S,Q", OCCUPY, HEIGHTS, SHOTS[0]])
    assert [point.verdict for point in contents.points] == ["unfixed", "unfixed", ""]


def test_a_commented_mode_does_not_override_a_live_one():
    assert_true_to_the_field([MODE, f"--{MODE.replace('UN1', 'UN0')}", *JOB[2:]])


def test_sixty_seconds_carry():
    (station,) = contents_of([MODE, "SS,OPS,FP1,AR12.5960,ZE89.59600,SD5.0"]).stations
    assert (station.shots[0].sight.hz, station.shots[0].sight.v) == pytest.approx((math.radians(13), math.pi / 2))
