"""`freestation read --protocol`, on exchanges whose readings come from manuals and from real instruments."""

import json

import pytest

from support.cases import CASES, ROOT, codes
from support.stations import INSTRUMENTS, sighting

SHARED = ROOT.parent / "shared/cases/link-exchanges.json"
KEYS = {"hz_deg": "hz", "zenith_deg": "v", "slope_m": "sd", "point": "target", "target_height_m": "ht"}
WARNINGS = {"1285": "angles-only"}


def check(command, exchange):
    units = ["--angles", exchange["units"]["angle"].replace("dms", "dd.mmss")] if "units" in exchange else []
    name = command.write("line.log", (exchange["sent"] + exchange["received"]).encode("latin-1"))
    read = command.json("read", name, "--protocol", exchange["protocol"].partition("-")[0], *units)
    expected, sights = dict(exchange["expect"]), read["stations"][0]["sights"]
    warned = [finding["code"] for finding in read["findings"] if finding["severity"] == "warning"]
    told = expected.pop("error", None) or expected.pop("warning", None)
    assert warned == [WARNINGS.get(told, told)] * bool(told), exchange
    if "hz_deg" in expected:
        (sight,) = sights
        assert {key: sight[KEYS[key]] for key in expected} == pytest.approx(expected, abs=1e-8), exchange
    else:
        assert (sights, {key: read[key] for key in expected}) == ([], expected), exchange


@pytest.mark.parametrize("exchange", json.loads((CASES / "link-exchanges.json").read_text(encoding="utf-8")))
def test_constructed_exchanges(command, exchange):
    check(command, exchange)


@pytest.mark.skipif(not SHARED.exists(), reason="Other people's exchanges are in ../shared, which is absent")
def test_real_exchanges_and_those_from_manuals(command):
    exchanges = json.loads(SHARED.read_text(encoding="utf-8"))
    assert len(exchanges) >= 29
    for exchange in exchanges:
        check(command, exchange)


def read(command, protocol, text, *options):
    return command.json("read", command.write("line.log", text.encode("latin-1")), "--protocol", protocol, *options)


def records(protocol, *names):
    instrument = INSTRUMENTS[protocol]()
    for name in names:
        instrument.aim = sighting(name)
        yield instrument.record()


@pytest.mark.parametrize("protocol", ["gsi", "sokkia", "topcon", "nikon"])
def test_a_capture_with_noise_a_damaged_record_and_a_cut_end(command, protocol):
    first, second, third, fourth = records(protocol, "1001", "1002", "1003", "1004")
    text = f"\xff\xfe\xf8 modem ready\r\n{first}{second[:12]}{second[13:]}{third}{fourth[:-9]}"
    result = read(command, protocol, text, "--angles", "dd.mmss")
    sights = result["stations"][0]["sights"]
    assert [sight["sd"] for sight in sights] == pytest.approx([sighting("1001")[2], sighting("1003")[2]])
    told = [finding["message"][:7] for finding in result["findings"] if finding["severity"] == "warning"]
    assert told == ["Frame 3", "Frame 5"]


@pytest.mark.parametrize(("protocol", "count"), [("gsi", 1), ("topcon", 1), ("nikon", 1), ("sokkia", 2)])
def test_a_record_that_is_sent_again_for_want_of_an_answer_counts_once(command, protocol, count):
    result = read(command, protocol, next(records(protocol, "1001")) * 2, "--angles", "dd.mmss")
    assert (len(result["stations"][0]["sights"]), "resent" in codes(result)) == (count, count == 1)


def test_a_distance_that_comes_with_angles_alone_is_an_earlier_one(command):
    geocom = read(command, "geocom", "%R1P,0,0:0,1.0,1.5,20.5\r\n%R1P,0,0:1285,2.0,1.5,20.5\r\n")
    line = "0020500 0900000 0100000 \r\n"
    sokkia = read(command, "sokkia", f"\x11{line}\x00{line}", "--angles", "gon")
    for result in (geocom, sokkia):
        assert [sight["sd"] for sight in result["stations"][0]["sights"]] == [20.5, None]


def test_coordinates_that_were_asked_for_are_no_reading(command):
    result = read(command, "geocom", "%R1Q,2082,1:1000,1\r\n%R1P,0,1:0,1.5,2.5,30.5\r\n")
    assert result["stations"][0]["sights"] == []


def test_units_that_the_protocol_does_not_state(command):
    line = "0123456 0903000 0450000 \r\n"
    name = command.write("bare.log", line)
    assert "do not state their unit. Name it (--angles)" in command.refusal("read", name, "--protocol", "sokkia")
    assert "--angles dd.mmss" in command.refusal("read", name, "--protocol", "sokkia", "--angles", "deg")
    for text, options, expected in (
        (line, ["--angles", "dd.mmss", "--lengths", "us-ft"], (45, 90.5, 123.456 * 1200 / 3937)),
        (line, ["--angles", "gon", "--distance-decimals", "4"], (40.5, 81.27, 12.3456)),
        ("B\r\nB 1,0,0,-30,2,0,0\r\n0123456 1600000 0800000 \r\n", [], (45, 90, 123.456 * 0.3048)),
    ):
        (sight,) = read(command, "sokkia", text, *options)["stations"][0]["sights"]
        assert (sight["hz"], sight["v"], sight["sd"]) == pytest.approx(expected)


def test_a_vertical_angle_from_the_horizon_is_no_zenith_angle(command):
    stated = read(command, "sokkia", "B 0,0,0,0,0,0,1\r\n0123456 0013000 0450000 \r\n")
    assert (stated["stations"][0]["sights"], codes(stated)) == ([], ["not-zenith"])
    topcon = INSTRUMENTS["topcon"].frame("?+00100000m0013000+0450000d+00099966t60+00+00")
    assert codes(read(command, "topcon", topcon)) == ["not-zenith"]
    gsi = "21.324+04500000 22.324+00130000 31..00+00100000 32..00+00099966 \r\n"
    assert codes(read(command, "gsi", gsi)) == ["distances-disagree", "steep"]


def test_the_wrong_protocol_is_refused(command):
    name = command.write("line.log", next(records("gsi", "1001")))
    assert "nothing of the protocol Leica GeoCOM" in command.refusal("read", name, "--protocol", "geocom")
