import json
import math

import pytest
from playwright.sync_api import expect

from freestation import Point, format_angle
from support.app import DEVICES
from support.bridge import bridge_job
from support.cases import differences, example_job
from support.field import CONTROL, level, slope
from support.jobs import station_job

POINTS = [("P1", "211.107", "315.988", ""), ("P2", "236,646", "340,630", ""), ("P3", "264.215", "307.808", "")]
SIGHTS = [("P1", "21-06-38", "67.753"), ("P2", "484316", "43,455"), ("P3", "336°00'39\"", "23.653")]


@pytest.mark.own_browser
def test_the_example_typed_by_hand_then_offline_after_a_restart(app, command):
    app.press("New job")
    app.type_rows("Point, row 1", POINTS)
    app.screen("Station")
    app.type_rows("Target, row 1", SIGHTS)
    app.result("checked", "277.936", "327.071")
    app.shows("48°43'16\"")
    app.details("239°28'02\"", "-97 ppm")
    app.field("Use P1").uncheck()
    app.result("unchecked", "277.939", "327.076")
    app.field("Use P1").check()
    app.saved()
    app.ready_offline()

    app.site.stop()
    app.launch()
    app.all_jobs()
    app.page.get_by_role("link", name="Job 1").click()
    app.field("Distance, row 3").fill("23.673")
    app.screen("Report")
    (station,) = command.json("job", command.write("job.json", app.download("Export job")))["stations"]
    assert math.dist((station["e"], station["n"]), (277.93561, 327.07125)) > 0.01
    app.page.go_back()
    app.result(f"{station['e']:.3f}", f"{station['n']:.3f}")
    app.ready_offline()


def test_bad_input_gets_a_message_at_its_cell_and_is_kept(app):
    app.example()
    app.field("Hz, row 1").fill("21-61-38")
    app.field("Distance, row 2").fill("-43.455")
    expect(app.field("Hz, row 1")).to_have_accessible_description(
        "“21-61-38” has 61 minutes. Minutes must be less than 60."
    )
    app.result("unsolved")
    app.shows("is negative. Remove the minus sign")
    app.details("Only P3 is sighted")
    app.saved()
    app.page.reload()
    expect(app.field("Hz, row 1")).to_have_value("21-61-38")
    app.screen("Points")
    app.type_rows("Point, row 4", [("P3", "1", "2")])
    app.shows("P3 has two positions")
    app.all_jobs()
    app.upload("Import job", "new.json", json.dumps(example_job("plane") | {"version": 4}))
    app.shows("new.json: This file is from a newer FreeStation", within=".banners")
    app.upload("Import job", "cut.json", json.dumps(example_job("plane"))[:300])
    app.shows("cut.json: line 1: The job file is damaged", within=".banners")


def test_two_faces_with_heights_then_a_stake_out(app):
    app.open_job(station_job([]))
    app.set_option("Measured values", "With heights")
    app.set_option("Instrument height [m]", "1.6")
    tree = Point("T", 1020.0, 2050.0, 302.0)
    sights = [*(slope(point, face=face) for point in CONTROL[:3] for face in (1, 2)), slope(tree)]
    app.type_rows(
        "Target, row 1",
        [(s.target, format_angle(s.hz, extra=1), format_angle(s.v, extra=1), f"{s.sd:.4f}", "1.3") for s in sights],
    )
    app.result("1000.000", "2000.000", "H300.000")
    app.shows("T: E 1020.000  N 2050.000  H 302.000")
    app.details("Heightchecked", "Spread Hz")

    app.press("Stake out")
    app.stake("D")
    app.shows(f"Turn to Hz {format_angle(level(CONTROL[3]).hz)}", "114.018 m")
    shot = slope(Point("D", 1000 + 30 * 0.99, 2000 - 110 * 0.99, 291.25))
    for label, text in (
        ("Hz", format_angle(shot.hz + 0.001, extra=1)),
        ("Zenith", format_angle(shot.v, extra=1)),
        ("Slope", f"{shot.sd:.4f}"),
        ("ht", "1.3"),
    ):
        app.field(f"Shot {label}").fill(text)
    app.shows("Left 0.114 m", "Away 1.140 m", "Down 0.250 m")


def test_from_a_mistake_through_the_fix_to_undo(app):
    app.open_job(station_job([("D", level(CONTROL[0])), ("B", level(CONTROL[1])), ("C", level(CONTROL[2]))]))
    app.result("suspect")
    app.shows("The sight named D fits A: the largest residual falls from")
    app.press("Rename D to A")
    app.result("checked", "1000.000")
    app.screen("Report")
    expect(app.page.frame_locator("iframe").locator("body")).to_contain_text("Changes made to the input Rename D to A.")
    app.screen("Station")
    app.press("Undo last change")
    app.result("suspect")
    expect(app.field("Target, row 1")).to_have_value("D")


def test_identify_next_sight_planning_and_the_plan(app):
    app.open_job(station_job([(f"x{index}", level(point)) for index, point in enumerate(CONTROL[:3])]))
    app.press("Identify")
    app.result("checked", "1000.000")
    app.details("A sight to D would help most")
    pictures = [app.page.locator("canvas").screenshot()]
    for act in (
        lambda: [app.options(), app.page.get_by_label("Shade the plan").check(), app.press("Done")],
        lambda: app.press("Zoom in"),
        lambda: app.page.locator("canvas").press("ArrowLeft"),
    ):
        before = app.page.locator("canvas").evaluate("canvas => canvas.toDataURL()")
        act()
        app.page.wait_for_function("before => document.querySelector('canvas').toDataURL() !== before", arg=before)
        pictures.append(app.page.locator("canvas").screenshot())
    assert len(set(pictures)) == 4


def test_the_angle_unit_never_reinterprets_unless_asked_and_the_system_names_the_axes(app):
    app.example()
    app.field("Hz, row 1").fill("21.0638")
    app.set_option("Angles", "Gon")
    app.shows("21°06'38\"", "Hz reads 23.4562 gon")
    app.result("checked", "277.936")
    app.press("Read them as gon")
    app.result("suspect")
    app.press("Undo")
    app.screen("Settings")
    app.press("Coordinate system: None. Choose…")
    app.field("Country, name, EPSG code or PROJ string").fill("austria west")
    app.shows("No matching system covers these points", within="dialog")
    app.field("Only systems that cover the points").uncheck()
    app.page.get_by_role("button", name="EPSG:31254").click()
    app.field("Mean height [m]").fill("638")
    app.screen("Station")
    app.result("X327.0", "Y277.9")
    app.details("Grid reduction-100 ppm")


def test_jobs_and_sights_are_renamed_copied_moved_and_deleted_with_undo(app):
    app.example()
    app.open_record("New set-up")
    app.press("Free station S1")
    app.open_record("N")
    app.press("More for P3")
    app.choose("Move to station", "S1")
    job = app.exported_job()
    assert [len(station["sights"]) for station in job["stations"]] == [2, 1]
    app.all_jobs()
    app.press("More for Example: free station")
    app.field("Job name").fill("Bridge")
    app.press("Rename")
    app.press("More for Bridge")
    app.press("Duplicate")
    app.press("More for Bridge")
    app.press("Delete")
    expect(app.page.locator("a.tile")).to_have_count(1)
    app.press("Undo")
    expect(app.page.locator("a.tile")).to_have_count(2)
    app.page.get_by_role("link", name="Bridge (copy)").click()
    assert differences(app.exported_job(), job | {"name": "Bridge (copy)"}, 0) == []


def test_two_mistakes_are_one_cause_with_one_fix_and_a_height_mistake_has_its_own(unopened):
    app, job = unopened.launch(**DEVICES["phone"]), bridge_job("TP-1041 TP-1042 GNSS_7a Zvonik-sev P17 P18", slip=0.9)
    sights = job["stations"][0]["sights"]
    sights[3]["hz"], sights[4]["ht"] = f"{(float(sights[3]['hz']) + 200) % 400:.4f}", "2.150"
    app.open_job(job)
    app.shows("There are two mistakes. The distance to TP-1042", "Zvonik-sev is out by half a circle", within=".cause")
    expect(app.page.locator("main tr.error")).to_have_count(2)
    app.hit(app.page.locator(".cause").get_by_role("button", name=", and turn the direction"))
    app.shows("The target height at P17", within=".cause")
    app.press("Change it to 1.300 m")
    app.result("checked", "5462311.48")
    expect(app.page.locator(".cause")).to_have_count(0)
