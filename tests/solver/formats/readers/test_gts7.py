import math

import pytest

from support.field import CONTROL, HERE
from support.instruments import TREE, gts7, packed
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
)


def shot(r, keyword="SS"):
    return [f"{keyword:<8}{r.name},1.300,", f"SD      {packed(r.hz)},{packed(r.v)},{r.sd:.4f}"]


HEAD = ["TopSURV v6.04", "JOB     SITE,", "UNITS   M,D", "STN     S,1.600,"]
JOB = [*HEAD, *(line for r in (*TO_CONTROL, TO_TREE) for line in shot(r))]


def test_unknown_records_and_damage():
    assert_unknown_is_reported("\n".join(JOB), "QZ      7,1.5", "QZ", range(2, len(JOB) + 1))
    assert_survives_damage("\n".join(gts7()))


def test_a_garbled_target_line_does_not_give_its_shot_to_the_point_before():
    lines = [*JOB[:-2], JOB[-2].replace("SS", "SZ"), JOB[-1]]
    assert [shot.sight.target for shot in contents_of(lines).stations[0].shots] == list("ABCD")
    assert finding_codes(lines) == ["unread-lines", "unknown-record"]


def test_a_resection_is_free_and_has_its_stations_height_with_no_later_shot():
    lines = gts7()[:-2]
    assert_true_to_the_field(lines, details=[])
    (station,) = contents_of(lines).stations
    assert (station.kind, station.origin) == ("free", "computed")


def test_a_height_difference_runs_from_axis_to_prism():
    far = reading(FAR)
    lines = [*JOB[:-2], shot(far)[0], f"HD      {packed(far.hz)},{far.hd:.4f},{far.rise + 1.3 - 1.6:.4f}"]
    assert_true_to_the_field(lines, CONTROL, [FAR])


@pytest.mark.parametrize(("offset", "details"), [("0.000,0.000,0.000", [TREE]), ("0.000,0.400,0.000", [])])
@pytest.mark.parametrize("place", [len(JOB) - 1, len(JOB)])
def test_a_shot_with_an_offset_gives_no_point(offset, details, place):
    lines = [*JOB[:place], f"OFFSET  {offset}", *JOB[place:]]
    assert assert_true_to_the_field(lines, CONTROL, details).status == "checked"
    assert ("offset cannot be applied" in messages(lines)) == (not details)


def test_a_backsight_shot_orients_the_circle_and_a_second_at_zero_is_a_sign():
    a, b, *_ = TO_CONTROL
    (station,) = contents_of([*HEAD, *shot(a, "BS"), *shot(b, "BS"), *shot(b._replace(hz=0), "BS")]).stations
    backsight = station.backsights[0]
    assert (backsight.target, backsight.azimuth) == ("A", None)
    assert backsight.circle == pytest.approx(math.radians(a.hz), abs=1e-6)
    assert [shot.zeroed for shot in station.shots] == [False, False, True]


def test_a_backsight_that_was_measured_before_is_no_control():
    onward = ["STN     U,1.5,", f"XYZ     {HERE.e},{HERE.n},0", "BKB     T1,0.0000,0.0000", "XYZ     1,2,3"]
    assert origins([*JOB, *onward, "BS      K,1.3", "XYZ     4,5,6"], order="en")[1:] == [
        ("T1", "shot"),
        ("K", "given"),
    ]


def test_feet_are_named():
    assert finding_codes([line.replace("M,D", "F,D") for line in JOB]) == ["foot-assumed", "feet-converted"]


@pytest.mark.parametrize(("east", "verdict"), [(10, "suspect"), (11, "")])
def test_coordinates_left_over_from_another_station_are_suspect(east, verdict):
    lines = [*HEAD, "XYZ     10,20,3", "STN     U,1.5,", f"XYZ     {east},20,3"]
    assert [point.verdict for point in contents_of(lines, order="en").points] == ["", verdict]
