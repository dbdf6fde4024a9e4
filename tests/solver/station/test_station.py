import math
from dataclasses import replace

import numpy as np
import pyproj
import pytest

from freestation import InputError, Point, Sight, StationOptions, precision_map, stake_out, stake_out_move
from support.cases import codes
from support.field import CONTROL, HERE, ORIENTATION, level, miss, slope, solved

A, B, C, D = CONTROL
TREE = Point("tree", 1020.0, 2050.0, 302.0)


@pytest.mark.parametrize("method", ["helmert", "least-squares"])
@pytest.mark.parametrize("scale", ["free", "fixed"])
def test_faultless_sights_give_the_place_and_its_detail_points(method, scale):
    station = solved([*map(slope, CONTROL), slope(TREE, ht=2.0, code="oak")], method=method, scale=scale)
    assert (station.status, station.height_status, station.method) == ("checked", "checked", method)
    assert (station.e, station.n, station.h, station.orientation) == pytest.approx(
        (HERE.e, HERE.n, HERE.h, ORIENTATION), abs=1e-6
    )
    (point,) = station.points
    assert (point.e, point.n, point.h, point.code) == pytest.approx((TREE.e, TREE.n, TREE.h, "oak"), abs=1e-6)


@pytest.mark.parametrize("missing", [["hd"] * 4, ["hz"] * 4, ["hd", "hz", "hd", None]])
def test_any_mix_of_directions_and_distances(missing):
    station = solved(
        [level(point, **({key: None} if key else {})) for point, key in zip(CONTROL, missing, strict=True)]
    )
    assert miss(station) < 1e-6
    assert (station.method, "least-squares-used" in codes(station)) == ("least-squares", True)


def test_two_faces_cancel_collimation_and_index_error():
    error = math.radians(10 / 3600)
    firsts = [replace(s, hz=s.hz + error, v=s.v + error) for s in map(slope, CONTROL)]
    seconds = [replace(s, hz=s.hz - error, v=s.v + error) for s in (slope(point, face=2) for point in CONTROL)]
    station = solved([*firsts, firsts[0], *seconds])
    assert (miss(station), station.h - HERE.h, station.orientation - ORIENTATION) == pytest.approx((0, 0, 0), abs=2e-6)
    assert codes(station) == ["collimation"]


def test_repeats_that_disagree_are_never_averaged_in_silence():
    station = solved([*map(level, CONTROL), level(A, hd=level(A).hd + 0.08)])
    assert (station.status, "large-spread" in codes(station)) == ("suspect", True)


def test_prism_constant_is_added_to_every_distance():
    short = [replace(s, sd=s.sd - 0.034) for s in map(slope, CONTROL)]
    station = solved(short, prism_constant=0.034)
    assert (miss(station), station.scale) == pytest.approx((0, 1), abs=1e-8)


def test_height_has_its_own_blunder_check_and_a_point_can_be_left_out_of_it():
    sights = [replace(slope(A), ht=1.5), *map(slope, (B, C, D))]
    station = solved(sights)
    assert (station.status, station.height_status, station.findings[0].targets) == ("checked", "suspect", ("A",))
    station = solved([replace(sights[0], role="position"), *sights[1:]])
    assert (station.height_status, station.h) == ("checked", pytest.approx(HERE.h, abs=1e-6))


def test_a_height_only_point_does_not_move_the_station():
    station = solved([*map(slope, (A, B, C)), replace(slope(D), hz=1.0, role="height")])
    assert (miss(station), len(station.residuals), len(station.height_residuals)) == pytest.approx((0, 3, 4), abs=1e-6)


def test_no_height_is_not_height_zero():
    station = solved([*map(slope, CONTROL), slope(TREE)], [replace(point, h=None) for point in CONTROL])
    assert (station.h, station.height_status, station.points[0].h) == (None, None, None)


def test_typed_reduction_to_the_grid_and_its_undoing_in_stake_out():
    factor = 0.9996 * 6_380_000 / 6_381_500
    station = solved(
        [level(point, hd=level(point).hd / factor) for point in CONTROL], mean_height=1500, grid_scale=0.9996
    )
    assert (station.status, station.scale, station.grid_factor) == pytest.approx(("checked", 1, factor), abs=1e-10)
    aim = stake_out(station, TREE)
    assert (aim.hz, aim.hd) == pytest.approx((level(TREE).hz, level(TREE).hd / factor), abs=1e-8)


def test_a_coordinate_system_gives_the_scale_that_pyproj_gives():
    control = [replace(point, e=point.e + 380_000, n=point.n + 5_100_000) for point in CONTROL]
    projection = pyproj.Proj("EPSG:25833")
    scale = projection.get_factors(*projection(HERE.e + 380_000, HERE.n + 5_100_000, inverse=True)).meridional_scale
    station = solved(map(level, CONTROL), control, crs="EPSG:25833", mean_height=0, sigma_control=0.05)
    assert station.grid_factor == pytest.approx(scale, abs=1e-9)
    assert "no-height" in codes(
        solved(map(level, CONTROL), [replace(point, h=None) for point in control], crs="EPSG:25833")
    )


def test_a_points_own_sigma_weakens_it():
    moved = replace(A, e=A.e + 0.03)
    weak = solved(map(level, CONTROL), [replace(moved, sigma_e=1.0, sigma_n=1.0), B, C, D], method="least-squares")
    assert miss(weak) < 1e-4 < 0.005 < miss(solved(map(level, CONTROL), [moved, B, C, D], method="least-squares"))


def test_the_stated_hidden_shift_is_what_that_mistake_really_does():
    station = solved(map(level, CONTROL))
    worst = max(station.observations, key=lambda test: test.shift)
    sights = [
        replace(s, **{worst.quantity: getattr(s, worst.quantity) + worst.detectable}) if s.target == worst.target else s
        for s in map(level, CONTROL)
    ]
    assert miss(solved(sights)) == pytest.approx(station.hidden_shift, rel=0.01)
    assert sum(test.redundancy for test in station.observations) == pytest.approx(5)
    assert f"Largest undetectable shift: {station.hidden_shift * 1000:.0f} mm" in station.conclusion


def test_a_free_scale_cannot_swallow_a_mistake():
    station = solved([level(point, hd=level(point).hd * 1.001) for point in CONTROL])
    assert (station.sigma0, station.status) == (pytest.approx(0, abs=1e-9), "suspect")


def test_known_point_is_only_oriented():
    station = solved([slope(A), slope(TREE)], [HERE, *CONTROL], known=True)
    assert (station.e, station.n, station.h, station.status) == (HERE.e, HERE.n, HERE.h, "unchecked")
    assert (station.orientation, station.points[0].h) == pytest.approx((ORIENTATION, TREE.h), abs=1e-6)
    assert solved([level(A, hd=None), level(B, hd=None), level(C)], [HERE, *CONTROL], known=True).status == "checked"
    assert codes(solved([level(A)], known=True)) == ["unknown-station"]


@pytest.mark.parametrize(
    ("turn", "code", "status"), [(0, "closing-agrees", "checked"), (0.001, "instrument-moved", "suspect")]
)
def test_closing_shot(turn, code, status):
    station = solved([*map(level, CONTROL), level(A, hz=level(A).hz + turn, role="closing")])
    assert (codes(station), station.status, miss(station)) == ([code], status, pytest.approx(0, abs=1e-9))


def test_stake_out_moves_are_seen_from_the_instrument():
    station = solved(map(slope, CONTROL))
    north = Point("peg", HERE.e, HERE.n + 50, 301.0)
    move = stake_out_move(station, replace(north, e=north.e + 0.3, n=north.n - 0.2, h=301.1), slope(north))
    assert (move.right, move.forward, move.up) == pytest.approx((0.3, -0.2, 0.1), abs=1e-6)


def test_far_detail_points_are_flagged_and_less_precise():
    station = solved([*map(level, CONTROL), level(TREE), level(Point("far", 2500, 2000))])
    assert [(finding.code, finding.targets) for finding in station.findings] == [
        ("imprecise-points", ("far",)),
        ("outside-control", ("far",)),
    ]
    assert station.points[1].sigma_n > 5 * station.points[0].sigma_n


def on_circle(degrees):
    return Point(
        f"K{degrees}",
        HERE.e + 100 * math.sin(math.radians(degrees)),
        HERE.n + 100 + 100 * math.cos(math.radians(degrees)),
    )


@pytest.mark.parametrize(
    ("control", "missing", "code"),
    [
        ([on_circle(300), on_circle(10), on_circle(80)], "hd", "danger-circle"),
        ([Point(f"L{k}", HERE.e + 40 * k, HERE.n + 30 * k) for k in (1, 2, 3)], "hd", "in-line"),
        ([A, B], "hz", "two-solutions"),
        ([A], "code", "too-few-sights"),
        ([A, replace(A, id="A2")], "code", "coincident-control"),
    ],
)
def test_geometry_with_no_answer_gives_the_reason_and_no_number(control, missing, code):
    station = solved([level(point, **{missing: None}) for point in control], control)
    assert (station.status, station.e, station.n, codes(station)[0]) == ("unsolved", None, None, code)
    assert len(station.candidates) == 2 * (code == "two-solutions")


def test_distances_that_cannot_meet_give_no_number():
    assert solved([Sight("A", hd=10.0), Sight("B", hd=10.0)]).e is None


def test_weak_geometry_and_two_points_are_never_checked():
    bunch = [Point("F1", 1200, 2000), Point("F2", 1204, 2003), Point("F3", 1201, 2006)]
    weak, two = solved(map(level, bunch), bunch), solved([level(A), level(B), level(A), level(B)])
    assert (weak.status, "weak-geometry" in codes(weak)) == ("unchecked", True)
    assert (two.status, codes(two)) == ("unchecked", ["two-points"])


def test_names_match_despite_blanks_and_case_only_where_that_is_unambiguous():
    assert solved([level(A), level(B), replace(level(C), target=" c ")]).status == "checked"
    twins = [A, B, replace(C, id="Pt"), replace(D, id="pT")]
    assert [point.id for point in solved([level(A), level(B), replace(level(C), target="PT")], twins).points] == ["PT"]


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="two positions"):
        solved(map(level, CONTROL), [*CONTROL, replace(A, e=0.0)])
    with pytest.raises(InputError, match="negative"):
        Sight("A", hd=-1.0)
    with pytest.raises(InputError, match="tolerance"):
        StationOptions(tolerance=0)


def test_the_precision_map_predicts_a_real_solve():
    reached = precision_map(CONTROL)
    row, column = 25, 40
    e, n = reached.e + column * reached.cell, reached.n + row * reached.cell
    moved = [replace(point, e=point.e - e + HERE.e, n=point.n - n + HERE.n) for point in CONTROL]
    assert solved(map(level, moved), moved, method="least-squares").ellipse.major == pytest.approx(
        reached.semi_axes[row, column], rel=1e-6
    )


def test_the_next_sight_is_the_one_that_shrinks_the_ellipse_most():
    spare = [Point(f"Q{k}", *np.random.default_rng(k).uniform((800, 1800), (1200, 2200))) for k in range(8)]
    station = solved([level(A), level(B)], [A, B, *spare])
    best = min(
        spare,
        key=lambda point: (
            solved([level(A), level(B), level(point)], [A, B, point], method="least-squares").ellipse.major
        ),
    )
    aim = station.next_sight
    assert (aim.target, aim.hz, aim.hd) == pytest.approx((best.id, level(best).hz, level(best).hd))
