"""A country's own grid, its published shift and its grid files, with no network."""

import pyproj
import pytest
from playwright.sync_api import expect

from freestation import Point, format_angle
from support.app import DEVICES
from support.days import job_of
from support.grids import gtx, ntv2, true_sight

STATION = Point("S1", 2_720_000, 1_085_000)
CONTROL = [
    Point(name, STATION.e + e, STATION.n + n, 0) for name, e, n in (("A", -30, 390), ("B", -380, -60), ("C", 220, -350))
]


def swiss_job():
    job = job_of([], CONTROL, "Ticino")
    sights = [true_sight("EPSG:2056", STATION, point) for point in CONTROL]
    rows = [{"target": s.target, "hz": format_angle(s.hz, extra=2), "hd": f"{s.hd:.4f}"} for s in sights]
    job["stations"] = [{"id": "s", "name": "S1", "method": "least-squares", "sights": rows}]
    job["lists"].append(
        {
            "id": "gnss",
            "name": "GNSS",
            "kind": "geographic",
            "rows": [{"id": "G1", "lat": "46.9512", "lon": "7.4386", "h": "620.5"}],
        }
    )
    systems = {"source_crs": "EPSG:4937", "target_crs": "EPSG:2056"}
    return job | {"transformations": [{"id": "c", "name": "To LV95", "type": "convert", "source": "gnss"} | systems]}


@pytest.mark.own_browser
def test_a_station_is_reduced_in_the_swiss_grid_and_grid_files_are_applied_offline(unopened, tmp_path):
    app = unopened.launch()
    app.open_job(swiss_job())
    app.ready_offline()
    app.site.stop()
    app.launch(**DEVICES["landscape"])
    app.result("suspect")
    app.screen("Settings")
    app.hit(app.page.get_by_role("button", name="Coordinate system: "))
    app.field("Country, name, EPSG code or PROJ string").fill("switz")
    expect(app.page.locator("dialog .tile").first).to_contain_text("LV95")
    expect(app.page.locator("dialog")).not_to_contain_text("LV03")
    app.hit(app.page.locator("dialog .tile").first)
    app.screen("Station")
    app.result("checked", "2720000.000", "1085000.000")

    app.screen("Transform")
    app.press("Choose a shift")
    app.field("Published set").select_option("EPSG:1647")
    app.shows("Not survey grade", "stated accuracy of 0.1 m", within=".cause")
    expect(app.field("tx [m]")).to_have_value("674.374")
    app.upload("Import a grid", "land.gsb", ntv2()[:-300])
    app.shows("The grid file is damaged: it is cut off")
    for label, name, content in (("Import a grid", "land.gsb", ntv2()), ("Import a geoid", "land.gtx", gtx())):
        (tmp_path / name).write_bytes(content)
        app.upload(label, name, content)
        app.shows(f"Using {name}", within=".toast")
    app.shows("the opposite way", within=".cause")
    app.hit(app.field("Published for the opposite direction"))
    app.result("1 point converted")
    app.saved()
    steps = f"+proj=vgridshift +grids={tmp_path}/land.gtx +step +inv +proj=hgridshift +grids={tmp_path}/land.gsb"
    pipeline = pyproj.Transformer.from_pipeline(f"+proj=pipeline +step {steps} +step {pyproj.Proj(2056).srs}")
    wanted = [f"{value:.3f}" for value in pipeline.transform(7.4386, 46.9512, 620.5)]
    app.page.reload()
    app.press("Points")
    app.shows(*wanted)

    app.screen("Settings")
    app.press("Remove land.gsb from this device")
    app.shows("It is used in:", within="dialog")
    app.press("Remove the file")
    expect(app.page.locator("main")).not_to_contain_text("land.gsb")
    app.screen("Transform")
    app.shows("The file land.gsb is not on this device", within=".cause")
    app.press("Input")
    app.upload("Import a grid", "land.gsb", ntv2())
    app.press("Points")
    app.shows(*wanted)


def test_the_system_chosen_last_is_offered_first_after_a_reload(app):
    app.press("New job")
    app.screen("Settings")
    tiles, picker = app.page.locator("dialog .tile"), app.page.get_by_role("button", name="Coordinate system: ")
    picker.click()
    app.field("Country, name, EPSG code or PROJ string").fill("switz")
    expect(tiles.first).to_contain_text("LV95")
    tiles.filter(has_text="EPSG:21781").click()
    picker.click()
    app.press("Use none")
    app.saved()
    app.page.reload()
    picker.click()
    expect(tiles.first).to_contain_text("EPSG:21781")
