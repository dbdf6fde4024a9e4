"""Installed outside the checkout, from a built package and from a git URL."""

import json
import os
import shutil
import subprocess
import sys
import urllib.request

import openpyxl
import pytest

from support.app import App
from support.cases import EXAMPLES, ROOT, STATION

NPM = shutil.which("npm")
# Inside `npm test`, these would point the inner npm at the checkout.
OUTSIDE = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "npm_config_local_prefix")}


def run(*words, cwd):
    done = subprocess.run(
        list(map(str, words)), cwd=cwd, env=OUTSIDE, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The project's files as they are now, in a repository of their own."""
    folder = tmp_path_factory.mktemp("repository")
    shutil.copytree(
        ROOT,
        folder,
        dirs_exist_ok=True,
        ignore=shutil.ignore_patterns(".git", ".venv", "node_modules", "dist", "*_cache", "__pycache__"),
    )
    for words in (
        ["init", "-q"],
        ["add", "."],
        ["-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-qm", "Copy"],
    ):
        run("git", *words, cwd=folder)
    return f"git+{folder.as_uri()}"


def installed(folder, *wanted):
    """The folder of programs of a new environment, into which pip has put what is wanted."""
    run(sys.executable, "-m", "venv", "--without-pip", "venv", cwd=folder)
    run(sys.executable, "-m", "pip", "--python", "venv", "install", "--no-compile", *wanted, cwd=folder)
    return folder / "venv" / ("Scripts" if os.name == "nt" else "bin")


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_pip_gives_the_library_and_the_command(tmp_path, repository, source):
    wanted = repository
    if source != "git":
        run(sys.executable, "-m", "hatchling", "build", "--target", source, "--directory", tmp_path, cwd=ROOT)
        wanted = next(tmp_path.glob("freestation-*"))
    scripts = installed(tmp_path, wanted)
    output = run(
        scripts / "freestation", *STATION, "--crs", "EPSG:31254", "--report", "report.html", "--json", cwd=tmp_path
    )
    assert round(json.loads(output)["stations"][0]["e"], 3) == 277.936
    day = (EXAMPLES / "day/observations.csv", "--control", EXAMPLES / "day/control.csv")
    survey = json.loads(run(scripts / "freestation", "survey", *day, "--adjust", "--json", cwd=tmp_path))
    assert (survey["status"], len(survey["points"])) == ("checked", 49)
    assert "PREVERJENO" in run(scripts / "freestation", "survey", *day, "--lang", "sl", cwd=tmp_path)
    assert str(tmp_path) in run(
        scripts / "python", "-c", "import freestation; print(freestation.__file__)", cwd=tmp_path
    )
    (tmp_path / "list.csv").write_text("id;e;n\nTočka;1;2", encoding="windows-1250")
    book = openpyxl.Workbook()
    for row in (["id", "e", "n"], ["Točka", 1, 2]):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    for name in ("list.csv", "list.xlsx"):
        assert "Točka" in run(scripts / "freestation", "read", name, cwd=tmp_path)


def test_an_editable_install_shows_a_changed_translation_at_once(tmp_path, repository):
    run("git", "clone", "-q", repository.removeprefix("git+"), "clone", cwd=tmp_path)
    command = (installed(tmp_path, "--editable", "clone") / "freestation", *STATION, "--lang", "sl")
    assert "PREVERJENO" in run(*command, cwd=tmp_path)
    assert run("git", "status", "--porcelain", cwd=tmp_path / "clone") == ""
    catalogue = tmp_path / "clone/pysrc/freestation/language/sl.po"
    catalogue.write_bytes(catalogue.read_bytes().replace(b"PREVERJENO", b"POTRJENO"))
    assert "POTRJENO" in run(*command, cwd=tmp_path)


@pytest.mark.parametrize("source", ["package", "git"])
def test_npm_gives_a_command_that_serves_the_app(playwright, tmp_path, repository, source):
    wanted = repository
    if source == "package":
        # Packing builds the site again, which must not happen under the other tests.
        run("git", "clone", "-q", repository.removeprefix("git+"), "clone", cwd=tmp_path)
        run(NPM, "pack", "--pack-destination", tmp_path, cwd=tmp_path / "clone")
        wanted = next(tmp_path.glob("*.tgz"))
    (tmp_path / "package.json").write_text("{}")
    run(NPM, "install", "--no-audit", wanted, cwd=tmp_path)
    assert shutil.which("freestation-app", path=tmp_path / "node_modules/.bin")
    command = ["node", "node_modules/freestation/tools/freestation-app.js", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for path in (path for path in (ROOT / "dist").rglob("*") if path.is_file()):
                assert direct.open(address + path.relative_to(ROOT / "dist").as_posix()).read() == path.read_bytes()
            app = App(playwright, tmp_path / "profile", None).launch(url=address)
            app.press("A day's survey")
            app.result("Checked", "49 points")
            app.close()
        finally:
            server.terminate()
