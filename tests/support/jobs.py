"""Small jobs on the control A to D, with a station that sights the first three."""

from freestation import format_angle
from support.cases import CASES, example_job, expected
from support.doors import empty_job, reply, with_file
from support.field import CONTROL, level


def rows_of(east=0.0):
    return [{"id": p.id, "e": f"{p.e + east:.3f}", "n": f"{p.n:.3f}", "h": f"{p.h:.3f}"} for p in CONTROL]


def station_job(sights=None):
    job = example_job("free-station")
    job["lists"][0]["rows"] = rows_of()
    job["stations"][0]["sights"] = [
        {"target": name, "hz": format_angle(s.hz, extra=2), "hd": f"{s.hd:.4f}"}
        for name, s in ([(point.id, level(point)) for point in CONTROL[:3]] if sights is None else sights)
    ]
    return job


def fitted_control_job(moved):
    """Its control was saved from a fit, whose target list has since moved east by so much."""
    job = station_job()
    job["lists"][0]["saved_from"] = "fit"
    job["lists"] += [
        {"id": key, "name": key.capitalize(), "kind": "grid", "rows": rows_of(east)}
        for key, east in (("source", -500), ("target", moved))
    ]
    job["transformations"] = [{"id": "fit", "name": "Fit 1", "type": "fit", "source": "source", "target": "target"}]
    return job


def job_of_case(name):
    """The job that has imported the files of that case on names."""
    job = empty_job()
    for file in (word for word in expected(f"names/{name}")["command"] if "." in word):
        job = with_file(job, (CASES / "names" / name / file).read_bytes())
    return job


def job_with_a_name_used_twice():
    """S2's check shot to T misses in distance as well, so no turn of the circle explains it."""
    job = job_of_case("check-shot-misses-far")
    job["stations"][1]["sights"][-1]["hd"] = "77.7107"
    return job


def asked(job, method, **arguments):
    """The reply that a screen gets."""
    return reply(job, method, **arguments)["result"]
