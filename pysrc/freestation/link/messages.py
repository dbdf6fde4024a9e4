"""What a frame on the line can mean, and what each protocol must provide."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from freestation.angles import AngleUnit
from freestation.formats.options import ReadOptions
from freestation.formats.readers.recorder import Recorder
from freestation.observations import Sight

Task = Literal["identify", "measure", "angles"]


@dataclass(frozen=True)
class Units:
    """For a protocol that states none. `decimals` is how many a Sokkia distance has."""

    angles: Literal["dd.mmss", "gon", "mil"] | None = None
    lengths: Literal["m", "ft", "us-ft"] = "m"
    decimals: int = 3


@dataclass(frozen=True)
class Reading:
    """`sight` is None until its units are known. `name` is the instrument's own point name, or empty.

    `pushed` is whether the record key sent it, and None where the protocol cannot tell that from a reply.
    `unit` is the one that its angles came in, `caveats` are the codes of what is to be said against it, and it is
    `measured` if it has a distance.
    """

    sight: Sight | None
    pushed: bool | None = None
    unit: AngleUnit | None = None
    caveats: tuple[str, ...] = ()
    number: int | None = None
    measured: bool = True
    name: str = ""


@dataclass(frozen=True)
class Failure:
    """`detail` is the instrument's own code, or the cause. A `damaged` frame may be asked for again."""

    code: str
    detail: str = ""
    number: int | None = None

    @property
    def damaged(self) -> bool:
        return self.code in ("damaged", "checksum")


@dataclass(frozen=True)
class Answer:
    """A command was carried out, or a question answered. `facts` may hold `name`, `serial`, and fields of `Units`."""

    facts: Mapping[str, str]
    number: int | None = None


@dataclass(frozen=True)
class Request:
    """The host's own frame, in a capture or as an echo. `task` is set where it asks for a reading."""

    task: Literal["measure", "angles", "either"] | None = None
    number: int | None = None


@dataclass(frozen=True)
class Note:
    """A sound record that holds no reading, such as a code block, or one that gives a `station` its coordinates."""

    station: bool = False


@dataclass(frozen=True)
class Noise:
    """Nothing of this protocol."""


Message = Reading | Failure | Answer | Request | Note | Noise


@dataclass(frozen=True)
class Step:
    """One request of a task, with one text for each try. Whatever measures has only one.

    It waits for an `answer`, a `reading`, or for `angles` that only show that all earlier replies have come.
    An `optional` one may fail. One for `recovery` is sent only while an earlier reply may still be under way.
    A `confirmed` one gets an answer before its reading.
    """

    tries: tuple[str, ...]
    awaits: Literal["answer", "reading", "angles"] = "answer"
    slow: bool = False
    optional: bool = False
    recovery: bool = False
    confirmed: bool = False


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """`frames` parts a stream into whole frames and a rest. `{number}` in a step is the request's running number.

    `accept` and `refuse` answer a frame that holds data, and `stop` ends a measurement that was given up.
    """

    title: str
    frames: Callable[[str], tuple[list[str], str]]
    decode: Callable[[str, Units], Message]
    tasks: Mapping[Task, tuple[Step, ...]]
    states_units: bool = True
    states_zenith: bool = False
    numbered: bool = False
    accept: Callable[[str], str] = lambda frame: ""
    refuse: Callable[[str], str] = lambda frame: ""
    stop: str = ""


def query(text: str, *, optional: bool = False) -> Step:
    """It changes nothing, so silence gets it two more tries, or one where the task can do without it."""
    return Step((text,) * (2 if optional else 3), optional=optional)


def stated_units(facts: Mapping[str, Any], otherwise: Units) -> Units:
    """With what an instrument has said of its settings."""
    return replace(otherwise, **{key: facts[key] for key in ("angles", "lengths") if key in facts})


def recorder_for(units: Units) -> Recorder:
    """The file readers' decoding, for one frame."""
    return Recorder("", ReadOptions(lengths=units.lengths))
