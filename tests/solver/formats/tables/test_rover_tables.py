"""Tables from GNSS rovers, and the account of any table's columns."""

import pytest

from freestation import InputError
from support.cases import codes
from support.readers import read

US_FOOT = 1200 / 3937
VALUES = {"i": "K1", "e": "463151.204", "n": "27442.377", "h": "53.118", "H": "98.318", "B": "45.38", "L": "14.52"}
VALUES |= {"x": "0.017", "t": "text", "X": "4344000.1", "Y": "1125000.2", "Z": "4517000.3", "-": ""}
EMLID = (
    "Name,Code,Code description,Easting,Northing,Elevation,Description,Longitude,Latitude,Ellipsoidal height,Origin,"
    "Tilt angle,Easting RMS,Northing RMS,Elevation RMS,Lateral RMS,Antenna height,Antenna height units,Solution status,"
    "Correction type,Averaging start,Averaging end,Samples,PDOP,GDOP,Base easting,Base northing,Base elevation,"
    "Base longitude,Base latitude,Base ellipsoidal height,Baseline,Mount point,CS name,GPS Satellites,"
    "Device type,Author"
)
ROVERS = [
    (EMLID, "ittenhtLBHtxxxxxx-tttt" + "x" * 10 + "t-xtt"),
    (
        "Point Name,Northing,Easting,Elevation,Latitude,Longitude,Height,Horizontal Precision,Vertical Precision",
        "inehBLHxx",
    ),
    (
        "Point ID,Easting,Northing,Elevation,Latitude (Local),Latitude (Global),Longitude (Global),"
        "Ellipsoid Height (Global)",
        "ienhBBLH",
    ),
    (
        "Point Id,Easting [m],Northing [m],Ellip. Height [m],Ortho. Height [m],WGS84 Latitude,WGS84 Longitude,"
        "SD Easting [m],SD Ortho. Height [m],CQ 3D [m]",
        "ienHhBLxxx",
    ),
    (
        "Name,Grid Northing (m),Grid Easting (m),Elevation (m),WGS84 Latitude,WGS84 Longitude,"
        "WGS84 Ell.Height (m),Std Dev Hz (m)",
        "inehBLHx",
    ),
    (
        "Point,Northing,Easting,Elevation,Description,HRMS,VRMS,Status,Sats,PDOP,Rod Height,Latitude,Longitude,"
        "Ellipsoid Elevation",
        "inehtxxtxxxBLH",
    ),
    ("Name,Code,Local N,Local E,Local H,WGS84 Lat,WGS84 Lon,WGS84 H,Antenna Height,Base Height,RMS", "itnehBLHxxx"),
    ("Name,Code,N,E,Z,B,L,H,HRMS,VRMS,Ant H", "itnehBLHxxx"),
    ("Point,Easting,Northing,Elevation,Hz,SAT,hRms,Lat,Lon,EL.Hgt,X,Y,Z", "ienhxxxBLHXYZ"),
]


def table(header, row):
    return f"{header}\n{','.join(VALUES[letter] for letter in row)}"


def place(text, **options):
    (point,) = read(text, **options).points
    return point.e, point.n, point.h


@pytest.mark.parametrize(("header", "row"), ROVERS)
def test_grid_points_take_the_elevation(header, row):
    assert place(table(header, row), wanted="grid") == place(table(header, row)) == (463151.204, 27442.377, 53.118)
    assert "height-chosen" in codes(read(table(header, row)))


@pytest.mark.parametrize(("header", "row"), [rover for rover in ROVERS if "(Local)" not in rover[0]])
def test_latitudes_and_longitudes_take_the_ellipsoidal_height(header, row):
    (record,) = read(table(header, row), wanted="geographic").points.records()
    assert (record["lat"], record["lon"], record["h"]) == pytest.approx((45.38, 14.52, 98.318))


def test_a_rover_with_no_grid_gives_latitudes_and_longitudes():
    points = read(
        table("Name,Easting,Northing,Elevation,Longitude,Latitude,Ellipsoidal height,Geoid height", "i---LBHx")
    ).points
    assert (points.kind, points.coordinates[0, 2], points.geoid) == ("geographic", 98.318, None)


@pytest.mark.parametrize(
    "header",
    [
        "Elevation RMS",
        "Base elevation",
        "Height (antenna)",
        "Elevation mask",
        "Design Elev",
        "Tree height",
        "SD Height",
        "Height error",
        "Antennenhöhe",
        "Height Precision",
        "Elevation (base)",
    ],
)
def test_what_only_mentions_a_height_is_none(header):
    assert place(table(f"Name,E,N,{header}", "ienx"))[2] is None
    assert place(table(f"Name,E,N,{header},Elevation", "ienxh"))[2] == 53.118


@pytest.mark.parametrize(
    "header", ["Ortho Ht", "Elevation NAVD88", "Höhe ü. NN", "Višina točke", "Wysokość normalna", "Geländehöhe"]
)
def test_a_height_may_say_what_kind_it_is(header):
    assert place(table(f"Name,E,N,{header}", "ienh"))[2] == 53.118


def test_neither_a_geocentric_z_nor_an_ellipsoidal_height_passes_for_an_elevation():
    assert place(table("Name,E,N,X,Y,Z", "ienXYZ"))[2] is None
    assert codes(read(table("Name,E,N,Ellipsoidal height", "ienH"))) == ["ellipsoidal-heights"]


@pytest.mark.parametrize(
    ("column", "cell", "plane", "height"),
    [
        ("CS name", "NAD83(2011) / Ohio South (ftUS)", US_FOOT, US_FOOT),
        ("CS name", "NAD83 / Arizona East (ft) + NAVD88 height (ft)", 0.3048, 0.3048),
        ("CS name", "NAD83 / Ohio South (ftUS) + NAVD88 height", US_FOOT, 1),
        ("CS name", "NAD83 / UTM zone 17N + NAVD88(GEOID18) height (ftUS)", 1, US_FOOT),
        ("Coordinate system", "Ohio South US survey feet", US_FOOT, US_FOOT),
        ("CS name", "ETRS89 / UTM zone 33N", 1, 1),
        ("Units", "usft", US_FOOT, US_FOOT),
    ],
)
def test_a_column_may_name_the_length_unit(column, cell, plane, height):
    text = f"Name,Easting,Northing,Elevation,{column}\nA,1000,2000,30,{cell}"
    assert place(text) == pytest.approx((1000 * plane, 2000 * plane, 30 * height), abs=1e-9)
    assert ("length-unit" in codes(read(text))) == ((plane, height) != (1, 1))
    assert place(text, lengths="m") == (1000, 2000, 30)


@pytest.mark.parametrize("rows", ["A,1,2,ft,", "A,1,2,m,Grid (ftUS)\nB,1,2,m,Grid", "A,1,2,m,Trinidad Grid (ftCla)"])
def test_a_length_unit_that_stays_open_is_asked_for(rows):
    with pytest.raises(InputError, match="--lengths"):
        read(f"Name,E,N,Antenna height units,CS name\n{rows}")


def test_points_with_no_fixed_solution_are_named():
    (finding,) = read("Name,E,N,Solution status\nA,1,2,FIX\nB,3,4,FLOAT\nC,5,6,SINGLE").findings
    assert (finding.code, finding.severity, finding.targets) == ("not-fixed", "warning", ("B", "C"))


def test_every_column_is_in_the_tally():
    contents = read("Site 4\nid,e,n,Date,Colour\nA,1,2,today,red")
    assert [(entry.kind, entry.treatment, entry.line) for entry in contents.tally] == [
        *((f"column {name}", "used", 2) for name in ("id", "e", "n")),
        ("column Date", "harmless", 2),
        ("column Colour", "unknown", 2),
    ]
    assert "unknown" not in {entry.treatment for entry in read(table(*ROVERS[0])).tally}


@pytest.mark.parametrize(
    ("header", "value", "doubted"),
    [
        *(
            (header, "0.03", True)
            for header in (
                "Offset",
                "Horizontal offset",
                "Prism constant",
                "PC [mm]",
                "Exzentrizität",
                "Prečni odmik",
                "ppm",
                "Prism height offset",
            )
        ),
        ("Scale factor", "0.9996", True),
        ("Scale factor", "1.0000", False),
        ("Offset", "0,000", False),
        *((header, "0.03", False) for header in ("sigma_hz", "sigma_v", "sigma_hd", "sigma_sd", "Time")),
    ],
)
def test_a_column_that_could_change_geometry_casts_doubt_on_every_setup(header, value, doubted):
    contents = read(f"station;target;Direction;hd;{header}\n" + "S;A;1-00-00;5;\n" * 300 + f"S;B;2-00-00;6;{value}")
    assert [(doubt.line, doubt.onward) for doubt in contents.doubts] == [(1, True)] * doubted
    assert codes(contents) == ["not-applied"] * doubted + ["ignored-columns"]


@pytest.mark.parametrize(
    "text",
    [
        "station,target,hz,hd\nP,7,1-00-00,5\nP #2,7,2-00-00,6",
        "station target hz hd\nP 7 1-00-00 5\nP #2 7 2-00-00 6",
        "station  target  hz       hd\nP        7       1-00-00  5\nP #2     7       2-00-00  6",
        "Station: P\ntarget,hz,hd\n7,1-00-00,5\nStation: P #2\n7,2-00-00,6",
    ],
)
def test_a_second_setup_on_a_point_stays_apart(text):
    assert [(s.id, [shot.sight.hd for shot in s.shots]) for s in read(text).stations] == [("P", [5]), ("P #2", [6])]


@pytest.mark.parametrize(
    ("angle", "unit"),
    [
        ("23.45 gon", "gon"),
        ("23g 45c", "gon"),
        ("23.45°", "deg"),
        ("23 deg", "deg"),
        ("23-45-00", "dd.mmss"),
        ("23°45'", "dd.mmss"),
    ],
)
def test_the_unit_that_angles_spell_out_is_the_recorded_one(angle, unit):
    assert read(f"target,hz,hd\nA,,4\nB,{angle},5").recorded_unit == unit
