import math

import pytest

from support.field import CONTROL, HERE
from support.instruments import TREE, sdr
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

SOKKIA = "00NMSDR33 V04-04.02     01-Jan-26 08:00 113111"
NIKON = "00NMSDR33V04-01     000001-Jan-26 08:00:113111"
ALL = [*TO_CONTROL, TO_TREE]


def record(head, names, *values):
    return head + "".join(f"{name:>16}" for name in names) + "".join(f"{value:<16.7f}" for value in values)


def instrument(edm="1", vertical="1", offset=0.0, constant=0.0):
    return record(f"01NM{edm}{'':44}3{vertical}", [], offset, 0, constant)


def point(p, head="08KI"):
    return record(head, [p.id], p.n, p.e, p.h)


def shot(r, head="09F1", station="S"):
    return record(head, [station, r.name], r.sd, r.v, r.hz)


def station(head="02TP"):
    return record(head, ["S"], HERE.n, HERE.e, HERE.h, 1.6)


STORED = [point(p) for p in CONTROL]
TARGET = record("03NM", [], 1.3)
BACKSIGHT = record("07TP", ["S", "A"], TO_CONTROL[0].azimuth, TO_CONTROL[0].hz)
SETUP = [*STORED, station(), TARGET, BACKSIGHT]
JOB = [SOKKIA, *SETUP, *map(shot, ALL)]


@pytest.mark.parametrize("lines", [JOB, sdr(), sdr("SDR20")])
def test_unknown_records_and_damage(lines):
    assert_unknown_is_reported("\n".join(lines), "77NM1.500", "77", range(2, len(lines) + 1))
    assert_survives_damage("\n".join(lines))


def test_a_bad_set_covers_only_its_own_shots():
    wrong = [shot(r._replace(hz=r.hz + 1)) for r in TO_CONTROL[:3]]
    lines = [SOKKIA, *SETUP, f"12SC{'S':>16}  3  1211", *wrong, *map(shot, ALL)]
    assert_true_to_the_field(lines)
    assert "marked bad: 3 records" in messages(lines)


def test_corrected_observations_run_from_mark_to_mark_with_zenith_angles():
    level_marks = [reading(p, hi=0, ht=0) for p in (*CONTROL, FAR)]
    means = [shot(r._replace(hz=r.azimuth), "09MC") for r in level_marks]
    assert_true_to_the_field([SOKKIA, instrument(vertical="2", constant=-30), *SETUP, *means], details=[FAR])


def test_curvature_that_the_job_has_applied_is_not_applied_again():
    means = [
        record("09MC", ["S", r.name], math.hypot(r.hd, r.rise), math.degrees(math.atan2(r.hd, r.rise)), r.azimuth)
        for r in (*TO_CONTROL, reading(FAR))
    ]
    assert_true_to_the_field([SOKKIA, f"10NM{'SITE':16}121211", *SETUP, *means], details=[FAR])


def test_nikons_corrected_observation_is_its_plain_one_and_may_be_in_mils():
    def mils(degrees):
        return degrees * 6400 / 360

    shots = [shot(r._replace(hz=mils(r.hz), v=mils((90 - r.v) % 360)), "09MC") for r in ALL]
    shifted = '01KI1Nikon FOCUS 6W 5"900721Nikon FOCUS 6W 5"90072112     0.000     0.000     0.000'
    assert_true_to_the_field([NIKON.replace(":113", ":413"), shifted, *SETUP[:-1], *shots])


def test_a_reduced_record_gives_its_height_and_does_not_count_beside_its_raw_shot():
    reduced = [record("11TP", ["S", r.name], r.azimuth, r.hd, r.rise) for r in (*TO_CONTROL, reading(FAR))]
    lines = [SOKKIA, *SETUP, shot(TO_CONTROL[0]), *reduced]
    assert_true_to_the_field(lines, details=[FAR])
    assert "computed from other shots: 1 record" in messages(lines)


@pytest.mark.parametrize("head", ["11IN", "11KI"])
def test_a_bearing_that_was_not_measured_checks_nothing(head):
    others = [record(head, ["S", r.name], r.azimuth, r.hd, r.rise) for r in TO_CONTROL[2:]]
    (solved,) = stations_of([SOKKIA, *SETUP, *map(shot, TO_CONTROL[:2]), *others])
    assert solved.status == "unchecked"


@pytest.mark.parametrize(
    ("records", "lacking"),
    [
        ([instrument(constant=-30)], 0.03),
        ([instrument("=", constant=-30)], 0.0),
        ([instrument(":", constant=-30), "13PCP.C. mm Applied:-30.000"], 0.0),
        ([instrument(constant=-30), "13NMP.C. mm Applied: -30", instrument(constant=-30)], 0.0),
        ([instrument("="), instrument(constant=34)], -0.034),
    ],
)
def test_the_prism_constant_is_applied_once(records, lacking):
    lines = [SOKKIA, *records, *SETUP, *(shot(r._replace(sd=r.sd + lacking)) for r in ALL)]
    assert_true_to_the_field(lines)
    assert ("prism-constant-applied" in finding_codes(lines)) == bool(lacking)


def test_stored_points_show_a_prism_constant_that_the_instrument_had_added():
    lines = [SOKKIA, instrument(":", constant=-30), *JOB[1:], point(TREE, "08TP")]
    assert_true_to_the_field(lines)
    assert finding_codes(lines) == ["prism-constant-settled"]


OTHER_FACE = [shot(r._replace(hz=(r.hz + 180) % 360, v=360 - r.v), "09F2") for r in ALL]


@pytest.mark.parametrize(
    ("line", "more", "status"),
    [
        (instrument(offset=0.1), [], "suspect"),
        (record("04CL", [], 0.003, 0.001), [], "checked"),
        (record("04CL", [], 0.01, 0.001), [], "suspect"),
        (record("04CL", [], 0.01, 0.001), OTHER_FACE, "checked"),
    ],
)
def test_what_is_not_applied_makes_the_station_suspect_where_it_moves_a_point(line, more, status):
    assert [solved.status for solved in stations_of([SOKKIA, line, *JOB[1:], *more])] == [status]


@pytest.mark.parametrize(
    ("units", "weather", "options", "ppm"),
    [("31", (847, 20), "122111", 50), ("12", (635.3, 68), "122111", 50), ("31", (847, 20), "121111", 0)],
)
def test_the_jobs_weather_corrects_its_raw_distances(units, weather, options, ppm):
    """Topcon's manual of the GPT-3100N gives 50 ppm for 847 hPa and 20 °C."""
    header = f"{SOKKIA[:-4]}{units}11"
    (recorded,) = contents_of([header, f"10NM{'SITE':16}{options}", record("05PT", [], *weather), *JOB[1:]]).stations
    first = recorded.shots[0]
    assert (first.corrected.sd / first.sight.sd - 1) * 1e6 == pytest.approx(ppm, abs=0.5)


NOTES = [TARGET, "13NMStart of Resection", *(shot(r, "13F1", "0") for r in TO_CONTROL)]


def test_the_point_that_a_resection_stores_is_no_control():
    lines = [NIKON, *STORED, *NOTES, point(HERE), station("02KI"), BACKSIGHT, shot(TO_TREE), point(TREE)]
    assert_true_to_the_field(lines)
    assert origins(lines)[4:] == [("S", "station"), ("S", "station"), ("T1", "shot")]
    (recorded,) = contents_of(lines).stations
    assert (recorded.kind, recorded.origin) == ("free", "computed")


@pytest.mark.parametrize("following", [1.3, 2.0])
def test_the_stored_result_shows_a_resections_target_height(following):
    lines = [NIKON, *STORED, *NOTES[1:], station("02KI"), record("03NM", [], following), BACKSIGHT]
    assert_true_to_the_field(lines, details=[])
    assert ("line 12 is used" in messages(lines)) == (following == 1.3)


def test_a_resection_whose_target_height_nothing_shows_gives_no_height():
    lines = [NIKON, *NOTES[1:], station("02KI"), TARGET, BACKSIGHT]
    (solved,) = stations_of(lines, CONTROL)
    assert (solved.e, solved.n, solved.h) == pytest.approx((HERE.e, HERE.n, None), abs=5e-4)
    assert finding_codes(lines) == ["target-height-unknown"]


def test_an_abandoned_resection_does_not_reach_a_known_station():
    (recorded,) = contents_of([NIKON, *STORED, point(HERE), *NOTES, station("02KI"), BACKSIGHT]).stations
    assert (recorded.noted, recorded.kind, recorded.origin) == ([], "known", "keyed")


def test_a_resections_result_may_follow_its_shots():
    before = record("02TP", ["R"], 5, 5, 5, 1.1)
    lines = [SOKKIA, *STORED, before, TARGET, *map(shot, TO_CONTROL), station("02RS"), BACKSIGHT, shot(TO_TREE)]
    assert assert_true_to_the_field(lines).status == "checked"


def test_shots_whose_station_record_is_missing_are_not_called_checked():
    before = record("02TP", ["R"], 5, 5, 5, 1.1)
    assert [solved.status for solved in stations_of([SOKKIA, *STORED, before, TARGET, *map(shot, ALL)])] == [
        "unchecked"
    ]


def test_shots_whose_station_record_is_missing_do_not_take_the_last_instrument_height():
    _, unannounced = contents_of([SOKKIA, record("02TP", ["R"], 5, 5, 5, 1.1), TARGET, shot(TO_TREE)]).stations
    assert unannounced.shots[0].corrected.hi is None


def test_chatter_before_the_header_and_a_checksum_cast_no_doubt():
    assert assert_true_to_the_field(["Connected at 9600", *JOB, "04711"]).status == "checked"
