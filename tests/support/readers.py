"""Properties that every instrument reader must have."""

import random

from freestation import InputError, ReadOptions
from freestation.formats.reading import read_bytes
from freestation.survey.parting.setups import file_setups
from freestation.survey.parting.stored_points import file_points


def read(text, **options):
    return read_bytes(text.encode(), ReadOptions(**options))


def setups_of(text, **options):
    contents = read(text, **options)
    return file_setups(contents, file_points(contents)[0])[0]


def assert_unknown_is_reported(text, record, name, places, **options):
    """`record`, put before each of those lines (counted from 1) in turn, is reported there and changes no sight."""
    lines, good = text.split("\n"), read(text, **options)
    assert [entry for entry in good.tally if entry.treatment in ("unknown", "damaged")] == []
    assert len(places) > 1
    for place in places:
        contents = read("\n".join([*lines[: place - 1], record, *lines[place - 1 :]]), **options)
        (entry,) = [entry for entry in contents.tally if entry.treatment == "unknown"]
        assert (name in entry.kind, entry.count, entry.line) == (True, 1, place)
        assert any(name in f.message and f"line {place}" in f.message for f in contents.findings)
        assert _sights(contents) == _sights(good)
        assert contents.points.records() == good.points.records()


def assert_survives_damage(text, trials=150, **options):
    """Cut, repeated, dropped and garbled lines give a result or a refusal with a remedy, and nothing else."""
    rng, outcomes = random.Random(text), set()
    for trial in range(trials):
        lines = text.encode().split(b"\n") if trial else [b""]
        for _ in range(rng.randint(1, 4)):
            row = rng.randrange(len(lines))
            lines[row : row + 1] = _damaged(lines[row], rng) or [b""]
        try:
            contents = read_bytes(b"\n".join(lines), ReadOptions(**options))
            file_setups(contents, file_points(contents)[0])
            outcomes.add("read")
        except InputError as error:
            outcomes.add("refused" if len(str(error)) > 20 else "terse")
    assert outcomes == {"read", "refused"}


def _damaged(line, rng):
    cut = rng.randrange(len(line) + 1)
    noise = rng.choice([bytes([rng.randrange(256)]), *(bytes([c]) for c in b'\n ,;"-.0'), b"9999", b"1e999", b"nan"])
    return rng.choice(
        [[line[:cut]], [line[cut:]], [line, line], [], [line[:cut] + noise + line[cut + rng.randrange(4) :]]]
    )


def _sights(contents):
    return [shot.corrected for station in contents.stations for shot in (*station.noted, *station.shots)]
