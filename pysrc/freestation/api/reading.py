"""The file that is being imported, as it is read with the user's options."""

from dataclasses import dataclass, field

from freestation.api.proposals import Proposal
from freestation.contents import Contents
from freestation.findings import InputError
from freestation.formats.options import ReadOptions
from freestation.formats.reading import Detected, read_bytes
from freestation.job.document import Record
from freestation.job.sights import filled
from freestation.job.workspace import Workspace
from freestation.language import say

SAMPLE_ROWS = 5
CONTROL_UNIT = "control_unit"


@dataclass
class FileReading:
    data: bytes = b""
    options: ReadOptions | None = None
    detected: Detected = field(default_factory=Detected)
    outcome: Contents | InputError | None = None
    # The last question about it, and what importing it would then do.
    proposed: tuple[object, Proposal] | None = None

    @property
    def contents(self) -> Contents:
        if not isinstance(self.outcome, Contents):
            raise self.outcome or InputError(say("The file could not be read. Choose it again."))
        return self.outcome


# The file being previewed, so that adding it does not read it a second time.
_last = FileReading()


def read(workspace: Workspace, data: bytes, options: Record) -> FileReading:
    global _last
    # Small x, y, z in a job are plane points with a height, unless the user marks the columns otherwise.
    settings = workspace.settings.options
    usual: Record = {"wanted": "grid", "crs": settings.crs, "scale_given": settings.grid_scale is not None}
    wanted = ReadOptions(**(usual | filled(options | {CONTROL_UNIT: ""})))
    if (_last.data, _last.options) != (data, wanted):
        # A reading that breaks off, as for a library that is not loaded yet, must not be remembered.
        _last, reading = FileReading(), FileReading(data, wanted)
        try:
            reading.outcome = read_bytes(data, wanted, reading.detected)
        except InputError as error:
            reading.outcome = error.with_traceback(None)
        if cells := reading.detected.cells:
            del cells.rows[SAMPLE_ROWS:]
        _last = reading
    return _last


def forget() -> None:
    global _last
    _last = FileReading()
