"""Faultless readings and common checks for the tests of the RW5, SDR, GSI, Nikon and GTS-7 readers."""

import math
from typing import NamedTuple

import pytest

from freestation import Point, StationOptions
from freestation.points import NO_POINTS
from freestation.survey.library import advised_stations, run_stations
from freestation.survey.parting.day import part_file
from freestation.survey.parting.stored_points import file_points
from support.field import CONTROL, HERE, ORIENTATION, level, slope
from support.instruments import TREE
from support.readers import read

FAR = Point("T2", 1300.0, 2400.0, 310.0)
TURN = math.degrees(ORIENTATION)


class Reading(NamedTuple):
    """Degrees and metres. `rise` runs from the station's mark to the target's."""

    name: str
    hz: float
    v: float
    sd: float
    hd: float
    azimuth: float
    rise: float


def reading(point, **heights):
    sight = slope(point, **heights)
    hz = math.degrees(sight.hz)
    return Reading(point.id, hz, math.degrees(sight.v), sight.sd, level(point).hd, (hz + TURN) % 360, point.h - HERE.h)


TO_CONTROL = [reading(point) for point in CONTROL]
TO_TREE = reading(TREE)


def contents_of(lines, **options):
    return read("\n".join(lines), **options)


def finding_codes(lines, **options):
    return [finding.code for finding in contents_of(lines, **options).findings]


def messages(lines, **options):
    return " ".join(finding.message for finding in contents_of(lines, **options).findings)


def origins(lines, **options):
    contents = contents_of(lines, **options)
    return list(zip(contents.points.ids, contents.origins, strict=True))


def stations_of(lines, control=None, **options):
    """Each set-up solved: on the points in the file, unless control is given."""
    contents = contents_of(lines, **options)
    points = file_points(contents)[0]
    setups = part_file(contents, "", NO_POINTS).setups
    run = run_stations(setups, control or points, StationOptions())
    return [solution.station for solution in advised_stations(run)]


def assert_true_to_the_field(lines, control=None, details=(TREE,), **options):
    """The file has one set-up, which lands on the true station and the true detail points."""
    (station,) = stations_of(lines, control, **options)
    assert (station.e, station.n, station.h) == pytest.approx((HERE.e, HERE.n, HERE.h), abs=5e-4)
    assert [point.id for point in station.points] == [point.id for point in details]
    for found, true in zip(station.points, details, strict=True):
        assert (found.e, found.n, found.h) == pytest.approx((true.e, true.n, true.h), abs=5e-4)
    return station
