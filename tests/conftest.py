import json
import sys

import pytest
from hypothesis import HealthCheck, settings

from freestation.cli import main
from freestation.language import Text

pytest_plugins = ["support.fixtures"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# These put words together after they have been translated.
PRINTERS = ("freestation.language", "freestation.report.text", "freestation.report.html", "freestation.report.svg")


def pytest_configure(config):
    config.addinivalue_line("markers", "own_browser: needs a profile on the disk, other flags, a restart or a kill")


def never_flattened(text, form):
    """An f-string would leave a message in English, in every language. So every test looks out for one."""
    module = sys._getframe(1).f_globals["__name__"]
    assert not module.startswith("freestation.") or module.startswith(PRINTERS), f"An f-string flattens {text!r}"
    return format(str(text), form)


Text.__format__ = never_flattened


class Command:
    """Runs the command in a scratch folder."""

    def __init__(self, folder, capsys):
        self.folder, self.capsys = folder, capsys

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def text(self, *arguments):
        self.status = main([str(argument) for argument in arguments])
        output, self.error = self.capsys.readouterr()
        return output

    def json(self, *arguments):
        output = self.text(*arguments, "--json")
        assert self.status != 2, self.error
        return json.loads(output)

    def refusal(self, *arguments):
        assert self.text(*arguments) == ""
        assert self.status == 2
        assert self.error.count("\n") == 1
        return self.error


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(tmp_path, capsys)
