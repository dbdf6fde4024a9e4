import math
from dataclasses import replace

import pytest

from freestation import InputError
from freestation.observations import Backsight
from support.field import CONTROL, HERE
from support.instruments import TREE, nikon, packed
from support.readers import assert_survives_damage, assert_unknown_is_reported
from support.text_formats import (
    TO_CONTROL,
    TO_TREE,
    assert_true_to_the_field,
    contents_of,
    messages,
    origins,
    stations_of,
)


def point(p, kind="UP"):
    return f"{kind},{p.id},,{p.n},{p.e},{p.h},"


def shot(r, kind="SS"):
    return f"{kind},{r.name},1.300,{r.sd:.4f},{packed(r.hz)},{packed(r.v)},10:00:00,"


HEAD = [*nikon()[:5], *map(point, CONTROL)]
STATION = f"ST,S,,A,,1.600,{packed(TO_CONTROL[0].azimuth)},{packed(TO_CONTROL[0].azimuth)}"
FACES = [shot(r, "F1") for r in TO_CONTROL]
DETAIL = shot(TO_TREE._replace(hz=TO_TREE.azimuth))
START = "CO,Start of Resection"
EARLIER = ["ST,R,,,,1.100,0.0000,0.0000", "SS,9,1.3,5.0,10.0000,90.0000,09:00:00,"]


def test_unknown_records_and_damage():
    lines = nikon()
    assert_unknown_is_reported("\n".join(lines), "QZ,7,1.5", "QZ", range(2, len(lines) + 1))
    assert_survives_damage("\n".join(lines))
    assert_survives_damage("\n".join([*HEAD, *EARLIER, START, *FACES, point(HERE, "RE"), STATION, DETAIL]))


@pytest.mark.parametrize(
    "comment",
    [f"CO,TI  {label:<50} Hz         0.0000 grd" for label in ("HOLD", "Hz=0")] + ["CO,HA set in Quick Station"],
)
def test_a_circle_that_was_set_marks_the_next_shot(comment):
    heights = "CO,TI  INPUT                       th          2.000 m    ih          1.480 m"
    (station,) = contents_of([*HEAD, DETAIL, heights, DETAIL, comment, DETAIL, DETAIL]).stations
    assert [(s.zeroed, s.sight.hi) for s in station.shots] == [
        (False, None),
        (False, 1.48),
        (True, 1.48),
        (False, 1.48),
    ]


def test_a_quick_station_hands_over_its_azimuth():
    (station,) = contents_of([*HEAD, "CO,HA set in Quick Station", "ST,1,,,,1.4,55.4500,55.4500", DETAIL]).stations
    angle = pytest.approx(math.radians(55.75))
    backsight = station.backsights[0]
    assert (backsight.target, backsight.azimuth, backsight.circle, station.shots[0].zeroed) == ("", angle, angle, False)


def test_directions_from_the_backsight_keep_its_circle_reading():
    lines = [*HEAD, "CO,HA Raw data: HA zero to BS", point(HERE, "MP"), "ST,S,,A,,1.4,90.0000,0.0000", DETAIL]
    (station,) = contents_of(lines).stations
    assert station.backsights == {0: Backsight("A", circle=0.0, azimuth=math.pi / 2)}
    assert (station.kind, station.origin, station.position.e) == ("known", "keyed", HERE.e)


@pytest.mark.parametrize(
    "resection",
    [
        [START, shot(TO_TREE, "F1"), START, *FACES, point(HERE, "RE"), STATION],
        [*FACES, point(HERE, "RE"), STATION],
        [point(HERE, "RE"), STATION, *FACES],
        [STATION, *FACES, point(HERE, "RE")],
        [STATION, START, *FACES],
    ],
)
def test_a_resection_reaches_its_station_in_any_order(resection):
    lines = [*HEAD, *EARLIER, *resection, DETAIL]
    earlier, free = contents_of(lines).stations
    assert (len(earlier.shots), free.kind) == (1, "free")
    solved = stations_of(lines)[-1]
    assert (solved.e, solved.n, solved.h) == pytest.approx((HERE.e, HERE.n, HERE.h), abs=5e-4)
    assert (solved.points[0].e, solved.points[0].n) == pytest.approx((TREE.e, TREE.n), abs=5e-4)


def test_computed_coordinates_are_not_given():
    lines = [*nikon(), point(TREE, "MC"), "CC,X,,1,2,3,", "MC,Y,,1,2,3,"]
    assert origins(lines)[4:] == [("T1", "shot"), ("X", "shot"), ("Y", "given")]


def test_a_stake_out_shot_with_no_name_is_not_one_to_the_backsight():
    lines = [*nikon(), "SO,,77,1.3,5.0,10.0000,90.0000,10:00:00,"]
    assert assert_true_to_the_field(lines).status == "checked"
    assert "no point name" in messages(lines)


@pytest.mark.parametrize(
    ("comment", "status"),
    [
        ("CO,BS Check HA:359.5955 Reset to HA: 0.0000", "checked"),
        ("CO,BS Check HA:2.1000 Reset to HA: 0.0000", "suspect"),
    ],
)
def test_comments_that_change_the_station_cast_doubt(comment, status):
    assert assert_true_to_the_field([*nikon()[:-1], comment, nikon()[-1]]).status == status


def test_shots_after_a_remote_bench_mark_give_no_height():
    lines = [*nikon()[:-1], "CO,Remote BM Calc. Z=301.200", nikon()[-1]]
    assert_true_to_the_field(lines, details=[replace(TREE, h=None)])
    assert "give no height" in messages(lines)


@pytest.mark.parametrize(("backsight", "doubts"), [("A", []), ("X", [True])])
def test_azimuths_from_south_need_a_backsight_with_coordinates(backsight, doubts):
    lines = [*HEAD, "CO,Zero azimuth: South", point(HERE, "MP"), STATION.replace(",A,", f",{backsight},"), DETAIL]
    assert [doubt.certain for doubt in contents_of(lines).doubts] == doubts


def test_an_unknown_zero_of_vertical_angles_is_refused():
    with pytest.raises(InputError, match="Export zenith angles"):
        contents_of([*HEAD, "CO,Zero VA: Nadir", DETAIL])
