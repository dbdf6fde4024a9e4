"""Collimation and index error are found from the face pairs, reported, and taken out of the shots in one face."""

import math
from dataclasses import replace

import pytest

from freestation import Point, stake_out, stake_out_move
from support.cases import codes
from support.field import CONTROL, miss, slope, solved

SECOND = math.radians(1 / 3600)
MAST = Point("1", 1150.0, 2120.0, 380.0)
SPREADS = {"large-spread", "height-spread"}


def read(point, face, collimation, index=0.0, slip=0.0):
    """As an instrument with these errors, in seconds, reads it. `slip` is a mistake in both circles."""
    true = slope(point, face=face)
    hz = true.hz + collimation * SECOND / math.sin(true.v) + slip * SECOND
    return replace(true, hz=hz % math.tau, v=true.v + (index + slip) * SECOND)


def rounds(collimation, index=0.0, points=CONTROL):
    return [read(point, face, collimation, index) for point in points for face in (1, 2)]


def note(station):
    (found,) = [finding for finding in station.findings if finding.code == "collimation"]
    assert found.severity == "note"
    return found.message


@pytest.mark.parametrize("face", [1, 2])
@pytest.mark.parametrize(("collimation", "index"), [(30, -20), (-120, 120), (300, 0), (0, -300)])
def test_errors_that_all_pairs_share_are_no_spread_and_leave_a_single_shot_true(collimation, index, face):
    in_turn = sorted(rounds(collimation, index), key=lambda sight: sight.v > math.pi)
    station = solved([*in_turn, read(MAST, face, collimation, index)])
    assert station.status == "checked"
    assert not SPREADS & set(codes(station))
    assert f'collimation error of {collimation:+.1f}"' in note(station)
    assert f'index error is {index:+.1f}"' in note(station)
    point = station.points[0]
    assert (point.e, point.n, point.h) == pytest.approx((MAST.e, MAST.n, MAST.h), abs=1e-5)


def test_without_face_pairs_nothing_is_said():
    assert "collimation" not in codes(solved([*map(slope, CONTROL), slope(MAST, face=2)]))


def test_the_mean_of_a_pair_is_unchanged():
    """This pair has 10″ more than the others, and its mean is true all the same."""
    station = solved([*rounds(60, 60), read(MAST, 1, 70, 70), read(MAST, 1, 70, 70), read(MAST, 2, 70, 70)])
    point = station.points[0]
    assert (point.e, point.n, point.h) == pytest.approx((MAST.e, MAST.n, MAST.h), abs=1e-5)


def test_an_error_that_is_not_significant_is_reported_and_not_applied():
    station = solved([*rounds(2), slope(MAST)])
    assert 'collimation error of +2.0"' in note(station)
    assert station.points[0].position == pytest.approx(MAST.position, abs=1e-5)


def test_a_pair_to_a_near_prism_does_not_turn_the_far_shots():
    near = Point("2", 1006.0, 2003.0, 300.0)
    station = solved([*map(slope, CONTROL), *rounds(50, points=[near]), slope(MAST)])
    assert not SPREADS & set(codes(station))
    assert station.points[-1].position == pytest.approx(MAST.position, abs=1e-5)


@pytest.mark.parametrize("pairs", [2, 4])
def test_one_pair_that_disagrees_is_a_spread_and_has_no_say(pairs):
    sights = rounds(30, 30, CONTROL[:pairs])
    sights[0] = read(CONTROL[0], 1, 30, 30, slip=200)
    station = solved(sights)
    assert {(each.code, each.targets) for each in station.findings if each.code in SPREADS} == {
        (code, ("A",)) for code in SPREADS
    }
    assert station.status == "suspect"
    assert 'collimation error of +30.0"' in note(station)


@pytest.mark.parametrize(
    ("pairs", "size", "believed"), [(1, 55, True), (1, 65, False), (4, 350, True), (4, 370, False)]
)
def test_an_absurd_difference_is_a_spread(pairs, size, believed):
    singles = [read(point, 1, size, size) for point in CONTROL[pairs:]]
    station = solved([*rounds(size, size, CONTROL[:pairs]), *singles])
    assert (SPREADS | {"collimation"}) & set(codes(station)) == ({"collimation"} if believed else SPREADS)


def test_pairs_without_zenith_angles_give_the_collimation():
    level = [replace(point, h=300.3) for point in CONTROL]
    station = solved([replace(sight, v=None, sd=None, hd=sight.sd) for sight in rounds(90, points=level)], level)
    assert miss(station) < 1e-5
    assert not SPREADS & set(codes(station))
    assert 'collimation error of +90.0"' in note(station)


def test_staking_out_allows_for_them():
    station, shot = solved(rounds(60, 45)), read(MAST, 1, 60, 45)
    move = stake_out_move(station, MAST, shot)
    assert (move.forward, move.right, move.up) == pytest.approx((0, 0, 0), abs=1e-5)
    assert stake_out(station, MAST).hz == pytest.approx(shot.hz, abs=0.3 * SECOND)


def test_a_knock_during_the_detail_between_the_faces_is_no_collimation():
    knocked = [read(point, 2, 300 * math.sin(slope(point).v)) for point in CONTROL]
    station = solved([*map(slope, CONTROL), slope(MAST), *knocked])
    assert station.points[0].verdict == "suspect"
