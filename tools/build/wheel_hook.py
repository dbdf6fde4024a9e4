"""Hatchling runs this for each wheel. It puts the catalogues in as JSON, which needs no library to be read."""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CatalogueHook(BuildHookInterface):  # type: ignore[type-arg]  # Their number differs between versions.
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = TemporaryDirectory()
        if version == "editable":
            # It reads the .po files at each run, and so it cannot show an outdated translation.
            build_data["dependencies"] += self.config["dependencies"]
            return
        sys.path.insert(0, str(Path(self.root, "pysrc")))
        from freestation.language.translations import catalogue_of, languages

        for code in languages()[1:]:
            path = Path(self.scratch.name, f"{code}.json")
            path.write_bytes(json.dumps(vars(catalogue_of(code)), ensure_ascii=False, separators=(",", ":")).encode())
            build_data["force_include"][str(path)] = f"freestation/language/{path.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
