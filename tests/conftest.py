import json

import pytest
from hypothesis import HealthCheck, settings

from freestation.cli import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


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
