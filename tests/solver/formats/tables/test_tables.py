import io
import math
import zipfile

import openpyxl
import pytest

from freestation import InputError, ReadOptions
from freestation.formats.reading import read_bytes
from support.cases import codes

POINTS = [("007", 1211.107, 5315.988), ("Č 2", 1236.646, 5340.63)]
SIGHTS = [("N", "P1", 21 + 398 / 3600, 67.753), ("N", "P2", 48 + 2596 / 3600, 43.455)]


def read(text, **options):
    return read_bytes(text.encode() if isinstance(text, str) else text, ReadOptions(**options))


def points(text, **options):
    return [(point.id, point.e, point.n) for point in read(text, **options).points]


def sights(text, **options):
    found = [(station.id, shot.sight) for station in read(text, **options).stations for shot in station.shots]
    return [
        (name, s.target, s.hz and pytest.approx(math.degrees(s.hz), abs=1e-6), s.hd and pytest.approx(s.hd))
        for name, s in found
    ]


def workbook(*sheets):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{index}") if index else book.active
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "id,e,n\n007,1211.107,5315.988\nČ 2,1236.646,5340.630\n",
        "ID;E;N\r\n007;1211,107;5315,988\r\nČ 2;1236,646;5340,630\r\n;;\r\n",
        "id\te\tn\r007\t1.211,107\t5.315,988\rČ 2\t1.236,646\t5.340,630",
        'id,e,n\n"007","1,211.107","5,315.988"\n"Č 2","1,236.646","5,340.63"',
        'id,e,n\n="007","1211,107","5315,988"\nČ 2,"1236,646","5340,63"',
        "id;e;n\n007;1 211,107;5\u00a0315,988\nČ 2;1'236.646;5 340,63",
        "Point   East       North\n------  ---------  --------\n007     1211.107   5315.988\nČ 2     1236.646   "
        "5340.630",
        'id e n\n007 1211,107 5315,988\n"Č 2" 1236,646 5340,630',
        "Control, bridge 14\nMeasured 3.5.2026\n\nid, e, n\n# first\n007, 1211.107, 5315.988\n\n Č 2 , 1236.646, "
        "5340.63,\n",
        "sep=;\nid;e;n\n007;1211.107;5315.988\nid;e;n\nČ 2;1236.646;5340.63",
        "# id,e,n\n007,1211.107,5315.988\nČ 2,1236.646,5340.630",
        "007,1211.107,5315.988\nČ 2,1236.646,5340.630",
        "A title\n007;1211,107;5315,988\nČ 2;1236,646;5340,630",
        "Lp.;Hochwert [m];Datum;Punktnummer;Rechtswert [m]\n1;5315,988;x;007;1211,107\n2;5340,63;y;Č 2;1236,646",
        "Nr;R;H\n007;1211,107;5315,988\nČ 2;1236,646;5340,63",
        "Točka;Y;X\n007;1211,107;5315,988\nČ 2;1236,646;5340,63",
        "Тачка;Исток;Север\n007;1211,107;5315,988\nČ 2;1236,646;5340,63",
        "Numer;X (północ);Y (wschód)\n007;5315,988;1211,107\nČ 2;5340,63;1236,646",
        "name,X [E],Y\n007,1211.107,5315.988\nČ 2,1236.646,5340.630",
        "id;e;n\n;[m];[m]\n007;1211,107;5315,988\nČ 2;1236,646;5340,63",
        "id,easting_m,northing_m\n007,1.211107e3,+5315.988\nČ 2,1236.646,5340.630",
    ],
)
def test_point_tables_as_people_save_them(text):
    assert points(text) == POINTS


@pytest.mark.parametrize(
    "text",
    [
        "station,target,hz,hd\nN,P1,21-06-38,67.753\nN,P2,48-43-16,43.455",
        "station,target,hz,d\nN,P1,21°06'38\",67.753\n,P2,48° 43′ 16″,43.455",
        "Standpunkt;Zielpunkt;Richtung [gon];Strecke [mm]\nN;;;\n;P1;23,456173;67753\n;P2;54,134568;43455",
        "Stojišče;Vizura;Smer (dd.mmss);Dolžina\nN;P1;21.0638;67,753\nn ;P2;48.4316;43,455",
        "Odległość;Kierunek [°];Cel;Stanowisko\n67,753;21,1105556;P1;N\n43,455;48,7211111;P2;N",
        "Stajalište  Točka  Pravac     Duljina\nN           P1     21 06 38   67.753\n            P2     48 43 16   "
        "43.455",
        "station target hz       hd\nN       P1     21-06-38 67.753\n        P2     48-43-16 43.455",
        "station;target;Hz deg;Hz min;Hz sec;hd\nN;P1;21;6;38;67,753\nN;P2;48;43;16;43,455",
        "N,P1,21-06-38,67.753\nN,P2,48-43-16,43.455",
    ],
)
def test_observation_tables_as_people_save_them(text):
    assert sights(text) == SIGHTS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Čž1", "utf-8-sig"),
        ("Čž1", "utf-16"),
        ("Čž1", "utf-16-be"),
        ("Točka", "cp1250"),
        ("Słup", "cp1250"),
        ("Тачка", "cp1251"),
        ("Mühle", "cp1252"),
        ("Côté à", "cp1252"),
    ],
)
def test_encodings(name, encoding):
    contents = read(f"id;e;n\n{name};1;2".encode(encoding))
    assert (contents.points.ids, "encoding-guessed" in codes(contents)) == ((name,), encoding.startswith("cp"))


def test_a_stated_encoding_overrides_the_guess():
    assert points("id;e;n\nCrème;1;2".encode("cp1252"), encoding="windows-1252")[0][0] == "Crème"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,X,Y\nA,1,2", "--order"),
        ("id,e,n\nA,211,107,315,988", "line 2: .*more cells"),
        ("Bridge, north, by us, today, again\nid,e,n\nA,211,107,315,988", "line 3: .*more cells"),
        ("1,211,107,315,988\n2,236,646,340,630", "no header"),
        ("211.107 315.988 10.5\n236.646 340.630 11.5", "no header"),
        ("id;e;n\nA;1,234;5.25\nB;2.5;7.125", "line 2, column e: .*thousands"),
        ("id,e,n\nA,1,2\nB,1O.5,2", "line 3, column e: .*not a number"),
        ("id,e,n\nA,1,", "line 2, column n: The cell is empty"),
        ("id,e,n\nA,1.5,2.5\nB;3.5;4.5", "line 3"),
        ('id,e,n\n"A,1,2\nB,3,4\nC,5,6', "line 2: A quotation mark"),
        ("id,east,easting,n\nA,1,2,3", "both stand for e"),
        ("nom;abscisse;ordonnée\nA;1;2", "does not name the columns"),
        ("target,hz,hd\nA,21.0638,5", "line 2, column hz: .*no unit"),
        ("target,hz [grad],hd\nA,21.0638,5", "no unit"),
        ("target,hz [rad],hd\nA,1.0638,5", "does not suit"),
        ("target,hz,hd\nA,21-61-00,5", "line 2, column hz: .*61 minutes"),
        ("target,hz,hd\nA,21-00-00,-5", "line 2, column hd: .*negative"),
        ("target hz hd\nA 21-00-00 5.5\nLongName 6.5", "line 3: A cell is missing"),
        ("", "empty"),
        ("id,e,n\n", "no rows"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_place(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_x_before_y_is_settled_by_the_option_or_the_coordinate_system():
    text = "id,X,Y,Z\nA,1,2,3"
    assert points(text, order="en", wanted="grid") == [("A", 1, 2)]
    assert points(text, order="ne", wanted="grid") == points(text, crs="EPSG:2180", wanted="grid") == [("A", 2, 1)]
    assert read(text, order="en", wanted="grid").points["A"].h == 3
    assert (
        read(text).points.kind
        == read("id,x,y,z\nA,4176151.8,1083402.5,4684907.6", wanted="grid").points.kind
        == "cartesian"
    )
    assert points("A 1 2", order="ne") == [("A", 2, 1)]
    assert points("id,e,n\nA,1,2", order="ne") == [("A", 1, 2)]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("id,Y,X\nA,1,2", "axis-order-assumed"),
        ("A,46°03'00\",14°30'00\"", "no-header"),
        ("target,hz,v,distance\nA,1-00-00,90-00-00,5", "slope-assumed"),
        ("id,e,n\nA,1,2\n#B,3.5,4.5", "skipped-lines"),
        ("id,e,n\nA,1,2\nB,,", "unread-lines"),
        ("id,e,n\nA,1,2\nTotal,1,2", "unread-lines"),
    ],
)
def test_what_is_assumed_or_left_out_is_said(text, code):
    assert codes(read(text)) == [code]


def test_commas_that_may_separate_thousands_are_asked_about():
    text = 'id,e,n\nA,"1,000","2,500"'
    with pytest.raises(InputError, match="--decimal comma or --decimal point"):
        read(text)
    assert points(text, decimal="comma") == [("A", 1, 2.5)]
    assert points(text, decimal="point") == [("A", 1000, 2500)]
    assert points('id,e,n\nA,"1000,125","2,500"') == [("A", 1000.125, 2.5)]


@pytest.mark.parametrize(
    "text",
    [
        "463150 88720 301.39\n463155 88720 302.50",
        "463150 5412345 301\n463151 5412345 302",
        "0 0 12.25\n5 0 12.50\n10 0 12.75",
        "1000 2000 98\n1005 2000 99\n1010 2000 97",
        "1 1 7\n1 2 8\n1 3 7\n2 1 6\n2 2 7\n2 3 9",
    ],
)
def test_coordinates_in_whole_metres_are_never_taken_for_names(text):
    with pytest.raises(InputError, match="The table has no header"):
        read(text)


@pytest.mark.parametrize(
    "text", ["1 1000 2000\n2 1100 2050.5", "100001 463150.25 88720.50", "10 1000.00 500.00\n20 1100.00 510.00"]
)
def test_numbers_that_are_names_stay_names(text):
    assert read(text).points.ids[0] == text.split()[0]


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("id,e,n,h", None),
        ("id,lat,lon,Elevation", "orthometric"),
        ("id,lat,lon,Elevation,Collection start", None),
        ("id,lat,lon,Height", None),
        ("id,e,n,Ellipsoidal height", "ellipsoidal"),
        ("id,lat,lon,Orthometric height", "orthometric"),
        ("id,lat,lon,h_orthometric", "orthometric"),
        ("id,lat,lon,Height (MSL)", "orthometric"),
        ("id,lat,lon,Nadmorska višina", "orthometric"),
    ],
)
def test_a_header_names_the_kind_of_its_heights(header, kind):
    found = read(f"{header}\nA,46.5,14.5,300.25").points
    assert (found.height_kind, found.coordinates[0, 2]) == (kind, 300.25)


def test_hemispheres_and_sexagesimal_latitudes():
    (record,) = read("id;Breite;Länge\nA;S 33°30'00\";70 15 00 W").points.records()
    assert (record["lat"], record["lon"]) == pytest.approx((-33.5, -70.25))


def test_a_workbook_reads_like_the_csv_and_its_fitting_sheet_is_chosen():
    data = workbook(
        [["Title"], [], ["id", "e", "n"], *map(list, POINTS)],
        [["station", "target", "hz", "hd"], ["N", "P1", "21-06-38", 67.753]],
    )
    assert points(data, wanted="grid") == POINTS
    assert sights(data, wanted="sights") == SIGHTS[:1]
    assert points(workbook([["id", "e", "n"], [7.0, 1, 2]])) == [("7", 1, 2)]
    with pytest.raises(InputError, match="never calculated"):
        read(workbook([["id", "e", "n", "h"], ["A", 1, 2, "=B2+1"]]))


def test_limits_are_named():
    with pytest.raises(InputError, match="limit is 50 MB"):
        read(b"a" * 50_000_001)
    with pytest.raises(InputError, match="limit is 500,000 rows"):
        read("id,e,n\n" + "A,1,2\n" * 500_001)
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(200_000_001))
    with pytest.raises(InputError, match="limit is 200 MB"):
        read(data.getvalue())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_entities_are_refused(encoding):
    text = (
        '<?xml version="1.0"?><!DOCTYPE LandXML [<!ENTITY a "1 2">]><LandXML><CgPoint name="A">&a;</CgPoint></LandXML>'
    )
    with pytest.raises(InputError, match="entities"):
        read(text.encode(encoding))


@pytest.mark.parametrize(
    "header",
    [
        "Station No;Target No;Horiz. Angle;Vert. Angle;Distance;Inst. Ht;Tgt Ht",
        "Nr stanowiska;Nr celu;Kąt Hz;Kąt V;Odległość;Wys. instr.;Wys. celu",
        "Standpunktnummer;Zielpunktnummer;Hz;Zenit;S;Gerätehöhe;zh",
        "Št. stojišča;Vizura;Hz kot;V kot;Poševna dolžina;i;l",
        "Broj stanice;Tačka;Hz pravac;Zenitna distanca;Kosa dužina;Visina instr.;Vis. prizme",
    ],
)
def test_headers_are_told_by_their_stems(header):
    (station,) = read(f"{header}\nS1;A;10;80;20;1,5;2,5", angles="deg").stations
    sight = station.shots[0].sight
    assert (station.id, sight.target, sight.sd, sight.hi, sight.ht) == ("S1", "A", 20, 1.5, 2.5)
    assert (sight.hz, sight.v) == (math.radians(10), math.radians(80))


@pytest.mark.parametrize("opening", ["# Station {}", "Stojišče: {}", "Station,{},"])
def test_stations_in_blocks(opening):
    text = "\n".join(f"{opening.format(name)}\ntarget,hz,hd\nP1,21-06-38,67.753" for name in ("S1", "S2"))
    assert [row[0] for row in sights(text)] == ["S1", "S2"]


def test_a_station_on_a_row_of_its_own_keeps_its_whole_name():
    assert sights("station,target,hz,hd\nSTN 1,,,\n,P1,21-06-38,67.753")[0][0] == "STN 1"


def test_an_unknown_column_that_could_change_a_station_is_never_passed_over_lightly():
    (finding,) = read("Ort,target,hz,hd\nS1,A,1-00-00,5").findings
    assert (finding.severity, "Ort" in finding.message, "station" in finding.message) == ("warning", True, True)
    with pytest.raises(InputError, match="looks like zenith angles"):
        read("target,hz,Neigung,d\nA,1-00-00,88.5,5")
    with pytest.raises(InputError, match="line 3: The header repeats"):
        read("target,hz,hd\nA,1-00-00,5\ntarget,hz,hd\nA,2-00-00,6")


def test_headers_of_two_rows_and_angles_split_by_single_blanks():
    wanted = [(None, *SIGHTS[0][1:])]
    assert sights("Točka;Hz;;;Dolžina\n;st;min;sek;m\nP1;21;6;38;67,753") == wanted
    assert (
        sights(workbook([["Point", "Hz", None, None, "hd"], [None, "°", "'", '"', "m"], ["P1", 21, 6, 38, 67.753]]))
        == wanted
    )
    assert sights("target hz hd\nP1 21 06 38 67.753") == wanted
    assert read("Točka;Koordinate;;Višina\n;Y;X;\nA;1,5;2,5;3,5").points["A"].h == 3.5


def test_pnezd_and_feet():
    point = read("P,N (ft),E (ft),Z,D\n1,5000,1000,100,IP").points["1"]
    assert (point.e, point.n, point.h, point.code) == pytest.approx((304.8, 1524, 30.48, "IP"))
    assert read("Name,E,N,Ortho. Height,Distance\nA,1,2,3,4").points["A"].h == 3


@pytest.mark.parametrize("text", ["1 10 1234.12 2234.56 300.12", "1  461 234,12  101 234,56"])
def test_without_a_header_columns_that_may_have_shifted_are_refused(text):
    with pytest.raises(InputError, match="no header"):
        read(text)


def test_a_date_in_a_title_is_no_point():
    assert points("Datum 12 03 2024\nA 1.5 2.5 3.5\nB 4.5 5.5 6.5") == [("A", 1.5, 2.5), ("B", 4.5, 5.5)]
