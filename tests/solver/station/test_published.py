"""The worked examples, through the command."""

import pytest

from support.cases import CASES, EXAMPLES, STATION, by_id, expected, largest_gap, lists_of


@pytest.mark.parametrize("case", sorted(folder.name for folder in (CASES / "published").iterdir()))
def test_published_case(command, monkeypatch, case):
    monkeypatch.chdir(CASES / "published" / case)
    wanted = expected(f"published/{case}")
    result = command.json(*wanted["command"].split())
    if "stations" in result:
        found = {key: result["stations"][0][key] for key in wanted["expect"]}
        assert found == pytest.approx(wanted["expect"], abs=wanted["tolerance"])
        assert command.status == (found.get("status") in ("suspect", "unsolved"))
    else:
        points = wanted["expect"]["points"]
        found = by_id(result["points"], next(iter(points.values())))
        assert largest_gap(found, {name: list(point.values()) for name, point in points.items()}) <= wanted["tolerance"]


@pytest.mark.parametrize(
    ("name", "rows", "status"), [("all three", slice(1, 4), "checked"), ("P2 and P3", slice(2, 4), "unchecked")]
)
def test_free_station(command, name, rows, status):
    lines = STATION[1].read_text().splitlines()
    (station,) = command.json(
        "station", command.write("sights.csv", "\n".join([lines[0], *lines[rows]])), *STATION[2:]
    )["stations"]
    wanted = expected("free-station")["full_precision"][name]
    for key, tolerance in (("e", 5e-6), ("n", 5e-6), ("scale", 5e-9), ("orientation", 5e-7), ("sigma0", 5e-6)):
        assert station[key] == pytest.approx(wanted[key], abs=tolerance)
    for residual in station["residuals"]:
        assert {axis: residual[axis] for axis in "en"} == pytest.approx(
            wanted["residuals"][residual["target"]], abs=5e-5
        )
    assert (station["status"], station["h"], command.status) == (status, None, 0)


@pytest.mark.parametrize(
    ("control", "wanted"), [(0, [277.93957, 327.05628, 7.7519]), (10, [277.93957, 327.07164, 0.9040])]
)
def test_least_squares_agrees_with_gnu_gama_and_scipy(command, control, wanted):
    (station,) = command.json(
        *STATION, "--method", "least-squares", "--sigma-control", control, "--sigma-centring", "0"
    )["stations"]
    assert [station["e"], station["n"]] == pytest.approx(wanted[:2], abs=1e-5)
    assert station["sigma0"] == pytest.approx(wanted[2], abs=1e-4)


@pytest.mark.parametrize(
    ("model", "key", "tolerance"), [("helmert", "printed_points_e_n", 0.0015), ("affine", "points_e_n", 1e-4)]
)
def test_plane(command, model, key, tolerance):
    wanted = expected("plane")
    result = command.json("fit", *lists_of("plane"), "--model", model, "--use", ",".join(wanted["use"]))
    assert largest_gap(by_id(result["points"], "en"), wanted[model][key]) <= tolerance
    assert result["sigma0"] == pytest.approx(wanted[model]["sigma0"], abs=1e-4)
    if model == "helmert":
        assert result["parameters"]["scale"] == pytest.approx(wanted[model]["scale"], abs=1e-9)
        assert result["parameters"]["rotation"] * 3600 == pytest.approx(wanted[model]["rotation_arcsec"], abs=1e-3)


def test_plane_screening(command):
    wanted = expected("plane")["screening_all_18"]
    result = command.json("fit", *lists_of("plane"), "--screen")
    assert sorted(result["rejected"]) == wanted["must_reject"]
    assert result["sigma0"] == pytest.approx(wanted["sigma0_of_the_other_ten"], abs=1e-4)


@pytest.mark.parametrize("name", expected("weights"))
def test_weights(command, name):
    wanted = expected("weights")[name]
    for side in ("source", "target"):
        lines = (CASES / f"weights/{side}.csv").read_text().splitlines()
        sigmas = ["sigma", *(wanted[f"{side}_sigma"] or [""] * 5), "", ""]
        command.write(f"{side}.csv", "\n".join(f"{line},{sigma}" for line, sigma in zip(lines, sigmas, strict=False)))
    result = command.json("fit", "source.csv", "target.csv", "--errors", "both" if wanted["source_sigma"] else "target")
    assert largest_gap(by_id(result["points"], "en"), wanted["points_e_n"]) <= 1e-5
    assert result["sigma0"] == pytest.approx(wanted["sigma0"], abs=1e-4)


@pytest.mark.parametrize(("model", "axes"), [("helmert3d", "enh"), ("helmert", "en")])
def test_datum(command, model, axes):
    wanted = expected("datum")
    result = command.json(
        "datum",
        *lists_of("datum"),
        "--source-crs",
        wanted["source_crs"],
        "--target-crs",
        wanted["target_crs"],
        "--model",
        model,
    )
    assert largest_gap(by_id(result["points"], axes), wanted[model][f"points_{'_'.join(axes)}"]) <= 1e-4
    assert result["sigma0"] == pytest.approx(wanted[model]["sigma0"], abs=1e-4)
    printed = wanted["printed_new_points_e_n_h"]
    assert largest_gap(by_id(result["points"], "en"), {name: values[:2] for name, values in printed.items()}) <= 0.05
    if model == "helmert3d":
        assert result["shift"]["coordinate-frame"][3:] == pytest.approx(
            [*wanted[model]["coordinate_frame_arcsec"], wanted[model]["scale_ppm"]], abs=1e-3
        )
        assert largest_gap(by_id(result["points"], "h"), {name: values[2:] for name, values in printed.items()}) <= 1


def test_geocentric_to_geographic(command):
    points = by_id(
        command.json("convert", lists_of("datum")[0], "--from", "EPSG:4978", "--to", "EPSG:4979")["points"],
        ("lat", "lon", "h"),
    )
    for name, (*angles, height) in expected("datum")["printed_wgs84_lat_lon_h"].items():
        degrees = [sum(float(part) / 60**index for index, part in enumerate(angle.split())) for angle in angles]
        assert points[name][:2] == pytest.approx(degrees, abs=1e-5 / 3600)
        assert points[name][2] == pytest.approx(height, abs=2e-4)


def test_baselines(command):
    wanted = expected("baselines")
    result = command.json("baselines", EXAMPLES / "baselines/vectors.csv", "--fixed", EXAMPLES / "baselines/fixed.csv")
    assert largest_gap(by_id(result["points"], "xyz"), wanted["full_precision"]["points_x_y_z"]) <= 1e-5
    assert largest_gap(by_id(result["points"], "xyz"), wanted["printed"]["points_x_y_z"]) <= 6e-4
    sigmas = {name: [value / 1000 for value in values] for name, values in wanted["printed"]["sigma_mm"].items()}
    assert largest_gap(by_id(result["points"], ("sigma_x", "sigma_y", "sigma_z")), sigmas) <= 1e-4
    assert (result["redundancy"], result["findings"]) == (wanted["redundancy"], [])
    assert result["sigma0"] == pytest.approx(wanted["full_precision"]["sigma0"], abs=1e-4)
