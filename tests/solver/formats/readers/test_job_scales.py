"""A job's own scale factor, in the text formats. Each station gets the factor for its recorded distances."""

import math

import pytest

from support.readers import assert_survives_damage
from support.text_formats import contents_of, finding_codes

FACTOR = 0.9996
SEA_LEVEL = 6_380_000 / (6_380_000 + 800)
SOKKIA = "00NMSDR33 V04-04.02     01-Jan-26 08:00 113111"
NIKON = ["CO,Nikon RAW data format V2.00", "CO,Dist Units: Metres", "CO,Angle Units: DDDMMSS", "CO,Coord Order: NEZ"]


def sdr(head, names, *values):
    return head + "".join(f"{name:>16}" for name in names) + "".join(f"{value:<16.7f}" for value in values)


def mode(factor):
    return f"MO,AD0,UN1,SF{factor:.8f},EC0,EO0.0,AU0"


# Each stands at N 2000, E 1000 and 800 m up, and measures 500 m due north.
RW5 = ["OC,OPS,N 2000,E 1000,EL800", "BK,OPS,BPA,BS0.0000,BC0.0000", "SS,OPS,FPP,AR0.0000,ZE90.0000,SD500.000"]
SDR = [sdr("02TP", ["S"], 2000, 1000, 800, 1.5), sdr("09F1", ["S", "P"], 500, 90, 0)]
RAW = ["MP,S,,2000,1000,800,", "ST,S,,,,1.5,0.0000,0.0000", "SS,P,1.5,500.000,0.0000,90.0000,10:00:00,"]
GTS = ["STN     S,1.5,", "SS      P,1.5,", "SD      0.0000,90.0000,500.000"]
GEODIMETER = ["2=S", "3=1.5", "5=P", "7=0", "8=100", "9=500"]
FORMATS = {
    "RW5": ([mode(1)], mode, RW5),
    "SurvCE": ([mode(1)], "--TS Scale: {:.8f}".format, RW5),
    "SDR": ([SOKKIA], "06NM{:.8f}".format, SDR),
    "Nikon": (NIKON, "CO,Scale Factor: {:.6f}".format, RAW),
    "M3": (NIKON, "CO,TI  INPUT   m   {:.6f}".format, RAW),
    "GTS-7": (["UNITS   M,D"], "SCALE   {0:.6f},{0:.6f},0.000000".format, GTS),
    "Geodimeter": (["23=2111"], "43={:.6f}".format, GEODIMETER),
}


def scales(lines, **options):
    return [station.grid_scale for station in contents_of(lines, **options).stations]


@pytest.mark.parametrize("name", FORMATS)
def test_a_factor_holds_for_the_stations_after_it(name):
    head, setting, setup = FORMATS[name]
    lines = [*head, *setup, setting(FACTOR), *setup, *setup, setting(1.0002), *setup, setting(1), *setup]
    assert scales(lines) == [None, FACTOR, FACTOR, 1.0002, None]
    assert {shot.corrected.sd for station in contents_of(lines).stations for shot in station.shots} == {500}


@pytest.mark.parametrize("name", FORMATS)
def test_the_survey_applies_the_factor_once(command, name):
    head, setting, setup = FORMATS[name]
    result = command.json("survey", command.write("job.txt", "\n".join([*head, setting(FACTOR), *setup])))
    (station,), point = result["stations"], result["points"][-1]
    assert math.dist((station["e"], station["n"]), (point["e"], point["n"])) == pytest.approx(499.8, abs=1e-4)


@pytest.mark.parametrize(
    "lines",
    [
        [mode(FACTOR), "CS,CO4", *RW5, "OF,AR0.0000,ZE90.0000,SD499.0", "SP,PNP,N 2499.8,E 1000,EL800", *RW5],
        [
            SOKKIA,
            f"10NM{'SITE':16}122112",
            "06NM0.99960000",
            sdr("05PT", [], 950, 30),
            *SDR,
            sdr("11TP", "SQ", 0, 9, 3),
        ],
    ],
)
def test_survives_damage(lines):
    assert_survives_damage("\n".join(lines))


def test_a_number_that_is_no_scale_is_damage():
    lines = [SOKKIA, "06NM9.99600000", *SDR]
    assert (scales(lines), finding_codes(lines)) == ([None], ["unread-lines"])


@pytest.mark.parametrize(
    ("lines", "factor"),
    [
        ([SOKKIA, f"10NM{'SITE':16}121112", *SDR], SEA_LEVEL),
        ([SOKKIA, f"10NM{'SITE':16}121112", "06NM0.99960000", *SDR], SEA_LEVEL * FACTOR),
        ([SOKKIA, f"10NM{'SITE':16}121111", *SDR], None),
        ([SOKKIA, f"10NM{'SITE':16}121112", "06NM0.99960000", *SDR, sdr("08TP", ["P"], 2499.8, 1000)], FACTOR),
        ([*NIKON, "CO,Sea Level Correction: ON", *RAW], SEA_LEVEL),
        ([*NIKON, "CO,Sea Level Correction: OFF", *RAW], None),
    ],
)
def test_a_reduction_to_sea_level_comes_from_the_stations_height(lines, factor):
    assert scales(lines) == [pytest.approx(factor, abs=1e-9)]


@pytest.mark.parametrize(("north", "factor"), [(2499.8, FACTOR), (2500.0, None), (2510.0, FACTOR)])
def test_a_factor_is_not_applied_to_distances_that_fit_the_stored_points_without_it(north, factor):
    lines = [mode(FACTOR), *RW5, f"SP,PNP,N {north},E 1000,EL800"]
    assert (scales(lines), finding_codes(lines)) == ([factor], [] if factor else ["scale-in-distances"])


@pytest.mark.parametrize(("stored", "ground"), [([], 500), ([2499.8], 500), ([2000 + 499.8 * FACTOR], 499.8)])
def test_a_reduced_record_takes_the_factor_once(stored, ground):
    points = [sdr("08TP", ["Q"], north, 1000, 830) for north in stored]
    lines = [SOKKIA, "06NM0.99960000", *SDR, sdr("11TP", ["S", "Q"], 0, 499.8, 30), *points]
    (station,) = contents_of(lines).stations
    sight = station.shots[-1].corrected
    # By the law of sines, in the triangle of the instrument, the prism and the Earth's centre.
    angle = sight.hd / 6_380_000
    zenith = sight.v + 0.13 * angle / 2
    rise = 6_380_000 * (math.sin(zenith) / math.sin(zenith - angle) - 1)
    assert (station.grid_scale, sight.hd, rise) == pytest.approx((FACTOR, ground, 30), abs=1e-4)


@pytest.mark.parametrize(
    "head", [[mode(1), "CS,CO4,ZGUTM,ZN33,DNETRS89", *RW5], [*NIKON, "CO,Projection correction: ON", *RAW]]
)
def test_a_projection_with_no_factor_is_suspect_unless_a_stored_point_shows_it(head):
    stored = "SP,PNP,N 2499.875,E 1000,EL800" if "MO," in head[0] else "MC,P,,2499.875,1000,800,"
    assert [doubt.certain for doubt in contents_of(head).doubts] == [True]
    shown = contents_of([*head, stored])
    assert (shown.stations[0].grid_scale, shown.doubts) == (pytest.approx(0.99975, abs=1e-9), [])


def test_a_projection_is_not_taken_from_a_short_sight_and_does_not_matter_to_one():
    short = [mode(1), "CS,CO4", *RW5[:2], "SS,OPS,FPQ,AR0.0000,ZE90.0000,SD10.000"]
    assert contents_of(short).doubts == []
    contents = contents_of([*short, "SP,PNQ,N 2009.997,E 1000,EL800", RW5[2]])
    assert (contents.stations[0].grid_scale, [doubt.certain for doubt in contents.doubts]) == (None, [True])


@pytest.mark.parametrize(("again", "doubts"), [("P", []), ("Q", [True])])
def test_a_factor_that_changes_within_a_setup_is_suspect_unless_its_points_were_measured_again(again, doubts):
    contents = contents_of([mode(1), *RW5, mode(FACTOR), RW5[2].replace("FPP", f"FP{again}")])
    assert (contents.stations[0].grid_scale, [doubt.certain for doubt in contents.doubts]) == (FACTOR, doubts)


@pytest.mark.parametrize(("options", "status"), [([], 1), (["--grid-scale", "0.9996"], 0)])
def test_the_users_scale_answers_a_projection_with_no_factor(command, options, status):
    path = command.write("job.rw5", "\n".join([mode(1), "CS,CO4", *RW5]))
    command.json("survey", path, *options)
    assert command.status == status
