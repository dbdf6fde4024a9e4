"""What the app is told about readings, their names and their marks."""

import json
import math
import random

import pytest

from freestation import compute_job
from support.bridge import PLACES, bridge_job
from support.cases import ROOT, codes
from support.days import CONTROL, day, job_of
from support.jobs import asked
from support.stations import INSTRUMENTS, sighting


def receive(job, line, target="", units=None):
    (arrival,) = asked(job, "pasted", text=line)["arrivals"]
    reply = asked(job, "received", key="station", arrival=arrival, target=target, units=units or {}, practice=False)
    job["stations"][0]["sights"].append(reply["cells"])
    return reply["cells"]


def line_to(name, protocol="topcon"):
    instrument = INSTRUMENTS[protocol]()
    instrument.aim = sighting(name)
    return instrument.record("77")


def naming(job):
    return asked(job, "diagnose", key="station")["naming"]


def test_a_reading_is_in_the_jobs_unit_under_the_chosen_name_or_the_instruments_or_the_next_number():
    job = bridge_job("1001")
    first = receive(job, INSTRUMENTS["topcon"].frame("?+00100000m0900000+0450000d+00100000t60+00+00"))
    assert [first[key] for key in ("target", "hz", "v", "sd")] == ["1002", "50.0000 gon", "100.0000 gon", "100.000"]
    assert [receive(job, line_to("P17", "gsi"), target)["target"] for target in ("", "P17")] == ["77", "P17"]


def test_identify_is_offered_with_the_third_shot_and_a_later_one_is_named_where_it_lands():
    job, offers = bridge_job(""), []
    for name in ("TP-1041", "TP-1042", "GNSS_7a"):
        receive(job, line_to(name))
        offers.append(naming(job))
    assert [offer and offer["action"] for offer in offers] == [None, None, "Identify"]
    job["stations"] = offers[-1]["fix"]["stations"]
    receive(job, line_to("1004"))
    assert naming(job) is None
    cells = receive(job, line_to("P18"))
    assert (naming(job)["action"], naming(job)["rows"]) == ("Rename to P18", [4])
    cells["role"] = "detail"
    assert naming(job) is None


def test_face_two_of_a_new_point_is_offered_as_that_point():
    job, instrument = bridge_job("TP-1041 TP-1042 GNSS_7a 1001"), INSTRUMENTS["topcon"]()
    hz, v, slope = sighting("1001")
    instrument.aim = ((hz + math.pi) % math.tau, math.tau - v, slope)
    receive(job, instrument.record())
    assert naming(job)["action"] == "Rename to 1001"


def test_a_reading_without_units_gives_no_number_until_they_are_confirmed():
    job = bridge_job("TP-1041 TP-1042 GNSS_7a")
    cells = receive(job, line_to("1001", "sokkia"))
    (station,) = compute_job(job)["stations"]
    assert ("hz" in cells, station["points"], "units-unconfirmed" in codes(station)) == (False, [], True)
    cells["ht"] = "1.3"
    job["stations"] = asked(job, "units", chosen={"angles": "dd.mmss"})["fix"]["stations"]
    (point,) = compute_job(job)["stations"][0]["points"]
    assert [point[key] for key in "enh"] == pytest.approx([getattr(PLACES["1001"], key) for key in "enh"], abs=0.005)
    assert asked(job, "units", chosen={"angles": "gon"}) is None


def test_digits_that_are_impossible_in_the_confirmed_units_wait_for_others():
    job = bridge_job("")
    assert receive(job, "0123456 0991270 2509912 ", units={"angles": "dd.mmss"})["units"] == "unconfirmed"
    assert asked(job, "units", chosen={"angles": "dd.mmss"})["fix"] is None
    assert asked(job, "units", chosen={"angles": "gon"})["figures"][0] == ["Hz", "250.9912 gon"]


def test_the_marks_of_format_2_are_told():
    stations = compute_job(json.loads((ROOT / "tests/fixtures/format-2/job.json").read_bytes()))["stations"]
    assert {"tilt-off", "units-unconfirmed"} <= {code for station in stations for code in codes(station)}


@pytest.mark.parametrize("adjust", ["", "together"])
def test_a_simulated_sight_is_marked_in_the_surveys_report_and_its_export(command, adjust):
    job = job_of(day(rng=random.Random(1)), CONTROL)
    job["settings"]["adjust"] = adjust
    for station in job["stations"]:
        for sight in station["sights"]:
            sight["link"] = "practice"
    assert "from the practice instrument" in asked(job, "report", key=None, working=False, brief=True)
    command.text("job", command.write("job.json", json.dumps(job)), "--out", "points.csv")
    _, *rows = (command.folder / "points.csv").read_text(encoding="utf-8").splitlines()
    assert ({row.split(",")[-1].removesuffix(" / single shot") for row in rows}, "Simulated" in command.error) == (
        {"simulated"},
        True,
    )


@pytest.mark.parametrize("name", ["S3", "P18"])
def test_the_practice_instrument_gives_a_checked_station_free_or_on_a_point_and_in_a_grid(name):
    job = bridge_job("")
    job["settings"] |= {"mean_height": "900", "grid_scale": "0.9996"}
    job["stations"][0] |= {"name": name, "method": "least-squares", "prism_constant": "-30"}
    for shot, target in enumerate(("TP-1041", "TP-1042", "GNSS_7a", "Zvonik-sev")):
        aim = {"name": target, "shot": shot, "ht": "1.3"}
        reply = asked(job, "practise", key="station", aim=aim, stream="%R1Q,17017:2\r\n", held=None)["reply"]
        receive(job, reply, target).update(ht="1.3", link="practice")
    (station,) = compute_job(job)["stations"]
    assert (station["status"], station["height_status"]) == ("checked", "checked")
    assert max(math.hypot(each["e"], each["n"], each["h"]) for each in station["residuals"]) < 0.006


def receive_with_height(job, sent, set_here):
    instrument = INSTRUMENTS["gsi"]()
    instrument.aim, instrument.ht = sighting("1001"), sent
    (arrival,) = asked(job, "pasted", text=instrument.record())["arrivals"]
    name = f"N{len(job['stations'][0]['sights'])}"
    reply = asked(job, "received", key="station", arrival=arrival, target=name, units={}, practice=False, ht=set_here)
    job["stations"][0]["sights"].append(reply["cells"])
    return reply["cells"].get("ht")


@pytest.mark.parametrize(
    ("records", "taken"),
    [
        pytest.param([(1300, "")], "1.300", id="none is set here"),
        pytest.param([(1300, "1,3")], "1,3", id="both agree"),
        pytest.param([(0, "1.8")], "1.8", id="the instrument holds none"),
        pytest.param([(1301, "1.3")], None, id="they differ from the first"),
        pytest.param([(1300, "1.8"), (1300, "1.8")], None, id="the question is still open"),
        pytest.param([(1300, "1.3"), (1300, "1.8")], "1.8", id="changed here"),
        pytest.param([(1300, "1.3"), (2000, "1.3")], "2.000", id="changed on the instrument"),
        pytest.param([(1300, "1.3"), (2000, "1.8")], None, id="changed on both"),
        pytest.param([(1300, "1.3"), (2000, "1.3"), (2000, "1.3")], None, id="the one set here may be outdated"),
    ],
)
def test_a_record_takes_the_target_height_that_was_changed_last_or_none(records, taken):
    job = bridge_job("")
    heights = [receive_with_height(job, sent, set_here) for sent, set_here in records]
    assert heights[-1] == taken


def test_a_record_with_two_target_heights_gives_no_point_until_one_is_chosen():
    job = bridge_job("TP-1041 TP-1042 GNSS_7a")
    receive_with_height(job, 2000, "1.3")
    (station,) = compute_job(job)["stations"]
    assert station["points"] == []
    job["stations"][0]["sights"][-1]["ht"] = "1.3"
    (station,) = compute_job(job)["stations"]
    assert station["points"][0]["h"] == pytest.approx(PLACES["1001"].h, abs=0.005)
    assert "target-height-overruled" in codes(station)


def test_confirming_the_units_does_not_replace_a_typed_target_height():
    job, instrument = bridge_job(""), INSTRUMENTS["nikon"]()
    instrument.aim = sighting("1001")
    receive(job, instrument.record())["ht"] = "1.8"
    (row,) = asked(job, "units", chosen={"angles": "dd.mmss"})["fix"]["stations"][0]["sights"]
    assert (row.get("ht"), row["ht_set"], row["ht_sent"]) == (None, "1.8", "1.300")


@pytest.mark.parametrize("adjust", ["", "together"])
@pytest.mark.parametrize(
    ("caveat", "status"),
    [
        ("tilt-off", "checked"),
        ("steep", "checked"),
        ("not-corrected", "unchecked"),
        ("accuracy-not-assured", "unchecked"),
        ("distances-disagree", "suspect"),
    ],
)
def test_what_the_instrument_says_against_a_reading_reaches_the_verdict_until_it_is_off(caveat, status, adjust):
    job = bridge_job()
    if adjust:
        # A set-up from a file makes the job a survey.
        job["stations"][0]["file"] = "day.gsi"
        job["settings"]["adjust"] = adjust
    sights = job["stations"][0]["sights"]
    sights.append(sights[-1] | {"target": "9001", "link": "gsi", "caveats": caveat})
    assert compute_job(job)["stations"][0]["status"] == status
    sights[-1]["off"] = True
    assert compute_job(job)["stations"][0]["status"] == "checked"


def test_an_instrument_that_counts_from_the_horizon_is_read_so_and_not_doubted():
    job, instrument = bridge_job(""), INSTRUMENTS["gsi"]()
    for name in ("TP-1041", "TP-1042", "GNSS_7a", "1001"):
        hz, zenith, slope = sighting(name)
        instrument.aim = (hz, (math.pi / 2 - zenith) % math.tau, slope)
        level = f"32..00+{round(slope * math.sin(zenith) * 1000):08d} "
        cells = receive(job, instrument.record(name).replace("\r\n", level))
        assert cells["caveats"] == "distances-disagree steep"
    (station,) = compute_job(job)["stations"]
    (point,) = station["points"]
    assert station["status"] == "checked"
    assert [point[key] for key in "enh"] == pytest.approx([getattr(PLACES["1001"], key) for key in "enh"], abs=0.005)
