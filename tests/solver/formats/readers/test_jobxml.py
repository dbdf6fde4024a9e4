"""Trimble JobXML: orientations, the best position of a name, offsets, and the account of its elements."""

import math

import pytest

from freestation import Point
from freestation.angles import difference
from support.field import CONTROL, HERE, ORIENTATION, miss, slope, solved
from support.instruments import TREE
from support.readers import assert_survives_damage, assert_unknown_is_reported, read

TURN = math.degrees(ORIENTATION)
A, B, C, D = CONTROL


def tags(**values):
    return "".join(f"<{name}>{value}</{name}>" for name, value in values.items())


def record(tag, key="", **values):
    return f'<{tag} ID="{key}">\n{tags(**values)}\n</{tag}>'


def grid(point):
    return tags(North=point.n, East=point.e, Elevation=point.h)


def keyed(point, key="", kind="Normal", method="Coordinates", **more):
    return record("PointRecord", key, Name=point.id, Method=method, Classification=kind, Grid=grid(point), **more)


def station(name="S", kind="StandardResection", key="1", **more):
    return record("StationRecord", key, StationName=name, TheodoliteHeight=1.6, StationType=kind, **more)


def target(height=1.3, constant=0):
    return record("TargetRecord", "2", TargetHeight=height, PrismConstant=constant)


def reading(point, turn=0.0):
    return (math.degrees(slope(point).hz) + turn) % 360


def circle(point, turn=0.0):
    sight = slope(point)
    return tags(HorizontalCircle=reading(point, turn), VerticalCircle=math.degrees(sight.v), EDMDistance=sight.sd)


def shot(point, turn=0.0, key="", **more):
    values = {"Name": point.id, "Circle": circle(point, turn), "StationID": 1, "TargetID": 2}
    return record("PointRecord", key, **values | more)


def bearing(key, point, turn=0.0, **more):
    values = {
        "BackSight": point.id,
        "Face1HorizontalCircle": reading(point, turn),
        "OrientationCorrection": TURN - turn,
    }
    return record("BackBearingRecord", key, StationRecordID=1, **values | more)


def reduced(point, **more):
    return tags(Point=tags(Name=point.id, Grid=grid(point), **more))


def job(*records, reductions=""):
    return "\n".join(["<JOBFile>", "<FieldBook>", *records, "</FieldBook>", tags(Reductions=reductions), "</JOBFile>"])


def given(contents):
    return [point for point, origin in zip(contents.points, contents.origins, strict=True) if origin == "given"]


def sights(contents):
    return [shot.corrected for shot in contents.stations[0].shots]


def assert_tree(contents):
    result = solved(sights(contents))
    (tree,) = result.points
    assert miss(result) < 1e-4
    assert (tree.e, tree.n, tree.h) == pytest.approx((TREE.e, TREE.n, TREE.h), abs=1e-4)


def moved(point, by=0.2):
    return Point(point.id, point.e + by, point.n, point.h)


RESECTION = [station(), target(), bearing("b1", A), *(shot(point, BackBearingID="b1") for point in (A, B, C))]
GOOD = job(*map(keyed, CONTROL), *RESECTION, shot(TREE))


def test_unknown_elements_are_reported_at_every_depth():
    assert_unknown_is_reported(GOOD, "<Wobble><Deep/></Wobble>", "Wobble", range(2, GOOD.count("\n") + 2))


def test_an_unknown_attribute_casts_doubt_on_its_own_setup():
    contents = read(job(*RESECTION, station("S2", key="9"), shot(TREE).replace("<Circle>", '<Circle tilt="2">')))
    assert [(doubt.cause, doubt.station.id) for doubt in contents.doubts] == [("the attribute tilt is unknown", "S")]


def test_survives_damage():
    assert_survives_damage(GOOD, 400)


def test_a_known_station_is_handed_over_with_the_mean_of_both_faces():
    faces = bearing("b1", A, Face1HorizontalCircle=359.999, Face2HorizontalCircle=180.003, OrientationCorrection=70)
    (setup,) = read(job(keyed(HERE), station(kind="StationSetup"), faces, shot(TREE, ComputedGrid=grid(TREE)))).stations
    backsight = setup.backsights[0]
    assert (setup.kind, setup.origin, setup.position, setup.shots[0].stored) == ("known", "keyed", HERE, TREE)
    assert (backsight.target, math.degrees(backsight.circle), math.degrees(backsight.azimuth)) == (
        "A",
        pytest.approx(0.001),
        pytest.approx(70.001),
    )


def test_computed_positions_are_not_control():
    contents = read(
        job(
            keyed(A),
            *RESECTION,
            keyed(HERE, method="Resection"),
            keyed(moved(A, 0.004), "mean", "Averaged"),
            shot(TREE, ComputedGrid=grid(TREE)),
            station(TREE.id, "StationSetup", "9"),
            reductions=reduced(moved(A, 0.004), ID="mean", Classification="Averaged") + reduced(TREE) + reduced(HERE),
        )
    )
    assert given(contents) == [A]
    assert [(each.kind, each.origin, each.position) for each in contents.stations] == [
        ("free", "computed", HERE),
        ("known", "computed", TREE),
    ]


@pytest.mark.parametrize(
    ("records", "reductions"),
    [
        ([keyed(A), keyed(moved(A), kind="Check")], ""),
        ([keyed(moved(A)), keyed(A, kind="Control")], ""),
        ([keyed(A), keyed(moved(A))], ""),
        ([keyed(moved(A)), keyed(A)], reduced(A)),
        ([keyed(moved(A), "7", method="GpsRTKControlPoint")], reduced(A, ID=7)),
        ([record("PointRecord", "7", Name="A", Method="GpsStaticObservation", WGS84="")], reduced(A, ID=7)),
        ([keyed(moved(A), method="GpsRTKControlPoint"), keyed(A, kind="Averaged")], ""),
        ([station(), shot(A, Classification="BackSight", ComputedGrid=grid(moved(A)))], reduced(A)),
        ([keyed(moved(A), Deleted="true"), keyed(A)], ""),
    ],
)
def test_control_is_the_position_that_the_controller_holds_best(records, reductions):
    assert given(read(job(*records, reductions=reductions))) == [A]


def test_a_backsight_with_only_an_azimuth_is_not_control():
    azimuth = record("PointRecord", Name="A", Method="AzimuthOnly", Azimuth=70)
    records = [station(), azimuth, shot(A, Classification="BackSight", ComputedGrid=grid(A))]
    assert given(read(job(*records, reductions=reduced(A)))) == []


@pytest.mark.parametrize(("backsight", "turn"), [(A, 100.0), (B, -250.0), (D, 33.0), (D, 0.01)])
def test_shots_follow_the_orientation_that_they_name(backsight, turn):
    again = bearing("b2", backsight, turn)
    contents = read(job(*RESECTION[:-1], again, shot(TREE, turn, BackBearingID="b2"), RESECTION[-1]))
    assert_tree(contents)
    assert difference(sights(contents)[2].hz, math.radians(reading(TREE, turn))) == pytest.approx(0, abs=1e-12)


def test_a_corrected_orientation_does_not_turn_the_circle():
    provisional = bearing("b1", A, OrientationCorrection=0)
    records = [*RESECTION[:2], provisional, *RESECTION[3:], bearing("b2", A), shot(TREE, BackBearingID="b2")]
    assert_tree(read(job(*records)))


def test_circles_that_nothing_ties_stay_apart():
    contents = read(job(*RESECTION, bearing("b2", D, 50, OrientationCorrection=""), shot(TREE, 50, BackBearingID="b2")))
    assert [shot.circle for shot in contents.stations[0].shots] == [0, 0, 0, 1]


def test_an_edited_target_holds_from_where_it_stands():
    contents = read(job(station(), target(1.3), shot(A), target(2.0, -0.03), shot(A)))
    assert [(sight.ht, sight.sd - slope(A).sd) for sight in sights(contents)] == [(1.3, 0), (2, pytest.approx(-0.03))]


@pytest.mark.parametrize("worked_in", [False, True])
def test_an_offset_is_applied_once(worked_in):
    way = complex(TREE.n - HERE.n, TREE.e - HERE.e)
    place = way * (1 - 0.8 / abs(way))
    prism = Point(TREE.id, HERE.e + place.imag, HERE.n + place.real, TREE.h + 0.5)
    offset = tags(RawObservation=circle(prism), LeftRightOffset=0, InOutOffset=0.8, DownUpOffset=-0.5)
    assert_tree(read(job(*RESECTION, shot(TREE if worked_in else prism, DistanceOffset=offset))))


def test_backsights_count_as_the_crew_chose():
    uses = ["NotUsed", "HorizontalOnly", "VerticalOnly", "HorizontalAndVertical"]
    residuals = "".join(tags(ResidualsRecord=tags(ObservationID=use, ObservationUsedInSolutionFor=use)) for use in uses)
    shots = [shot(point, key=use) for point, use in zip(CONTROL, uses, strict=True)]
    contents = read(job(station(), target(), *shots, tags(StationResiduals=residuals)))
    assert [sight.role for sight in sights(contents)] == ["off", "position", "height", "auto"]


@pytest.mark.parametrize(
    ("records", "cause", "certain"),
    [
        ([record("CorrectionsRecord", SouthAzimuth="true"), station()], "south azimuths", True),
        ([record("CorrectionsRecord", GridOrientation="IncreasingNorthWest"), station()], "rotated axes", True),
        ([station(key="5")], "station record 1 is missing", False),
        ([station(), record("CogoTransformationRecord")], "shifted, rotated or scaled", False),
    ],
)
def test_what_is_not_applied_casts_doubt(records, cause, certain):
    (doubt,) = read(job(*records, target(), shot(A))).doubts
    assert (cause in doubt.cause, doubt.certain) == (True, certain)


def test_a_grid_that_is_wholly_turned_to_the_south_casts_no_doubt():
    south = record("CorrectionsRecord", SouthAzimuth="true", GridOrientation="IncreasingSouthWest")
    assert read(job(south, *RESECTION)).doubts == []


def projection(kind, scale):
    return record("ProjectionRecord", Projection=tags(Type=kind, Scale=scale))


@pytest.mark.parametrize(
    ("records", "factor"),
    [
        ([projection("ScaleOnly", 0.9996), station()], 0.9996),
        ([projection("ScaleOnly", 0.9996), station(ScaleFactor=1.0001, ScaleType="Fixed")], 0.9996 * 1.0001),
        ([station(ScaleFactor=1.0001, ScaleType="Free")], None),
        ([projection("ScaleOnly", 1), station()], None),
    ],
)
def test_the_jobs_and_the_stations_scale_make_one_factor(records, factor):
    contents = read(job(*records, target(), shot(A)))
    assert (contents.stations[0].grid_scale, contents.doubts) == (pytest.approx(factor, abs=1e-9), [])


def test_a_projections_factor_comes_from_the_computed_points():
    on_grid = Point("A", HERE.e + 90 * 0.99975, HERE.n + 30 * 0.99975, A.h)
    records = [projection("TransverseMercator", 0.9996), keyed(HERE), station(kind="StationSetup"), target()]
    contents = read(job(*records, shot(A, ComputedGrid=grid(on_grid))))
    assert (contents.stations[0].grid_scale, contents.doubts) == (pytest.approx(0.99975, abs=1e-8), [])


@pytest.mark.parametrize(
    ("options", "doubts"), [({}, [True]), ({"crs": "EPSG:25832"}, []), ({"scale_given": True}, [])]
)
def test_a_projection_that_nothing_shows_makes_the_setup_suspect_until_one_is_named(options, doubts):
    contents = read(job(projection("TransverseMercator", 0.9996), *RESECTION), **options)
    assert (contents.stations[0].grid_scale, [doubt.certain for doubt in contents.doubts]) == (None, doubts)


@pytest.mark.parametrize(("longer", "recovered"), [(0.0344, True), (0.5, False)])
def test_a_lost_target_record_is_recovered_from_the_computed_point(longer, recovered):
    true = slope(TREE)
    raw = tags(HorizontalCircle=reading(TREE), VerticalCircle=math.degrees(true.v), EDMDistance=true.sd + longer)
    contents = read(job(keyed(HERE), station(kind="StationSetup"), shot(TREE, Circle=raw, ComputedGrid=grid(TREE))))
    (sight,) = sights(contents)
    assert (sight.sd, sight.ht) == pytest.approx((true.sd, 1.3) if recovered else (true.sd + longer, None), abs=1e-5)
    assert [doubt.certain for doubt in contents.doubts] == ([] if recovered else [True])


def test_a_shot_whose_orientation_record_is_lost_is_switched_off():
    contents = read(job(*RESECTION, bearing("b2", B, 50), shot(TREE, BackBearingID="b3")))
    assert [sight.role for sight in sights(contents)] == ["auto", "auto", "auto", "off"]


@pytest.mark.parametrize(("solution", "verdict"), [("Float", "unfixed"), ("Autonomous", "unfixed"), ("NetworkFix", "")])
def test_a_rovers_point_with_no_fix_is_unfixed_and_so_is_a_station_on_it(solution, verdict):
    rover = keyed(HERE, "7", method="GpsRTKControlPoint", SurveyMethod=solution)
    contents = read(job(rover, station(kind="StationSetup"), target(), shot(A), reductions=reduced(HERE, ID=7)))
    assert (contents.points["S"].verdict, contents.stations[0].position.verdict) == (verdict, verdict)
    assert [finding.code for finding in contents.findings] == ["gnss-not-fixed"] * bool(verdict)


def test_angles_are_spoken_of_in_the_unit_of_the_display():
    contents = read(job(record("UnitsRecord", AngleUnits="Gons"), *RESECTION, shot(TREE)))
    assert contents.recorded_unit == "gon"
    assert_tree(contents)
