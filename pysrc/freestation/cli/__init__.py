"""The command. Exit status: 0 done, 1 something is suspect or unsolved, 2 the input is refused."""

import gc
import io
import re
import sys
from collections.abc import Sequence

from freestation.cli.arguments import build_parser
from freestation.cli.output import deliver, show
from freestation.findings import InputError
from freestation.language import say
from freestation.language.catalogue import ENGLISH, Catalogue
from freestation.language.po import catalogue_of, languages
from freestation.report.text import printable

# New objects between two collections: some hundreds of megabytes.
_RARELY = 3_000_000
# What a shell expects of a program that Ctrl-C has ended.
_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    words = _joined(sys.argv[1:] if arguments is None else arguments)
    catalogue = _catalogue_for(words)
    # What a command makes lives until it ends, and searching that for garbage took a third of a survey's time.
    thresholds = gc.get_threshold()
    gc.set_threshold(_RARELY)
    try:
        options = build_parser().parse_args(words)
        return deliver(options.run(options), options, catalogue)
    except InputError as error:
        show(f"freestation: {printable(catalogue.words(error.message))}", sys.stderr)
        return 2
    except KeyboardInterrupt:
        show(f"freestation: {catalogue.words(say('Interrupted. No file is left half written.'))}", sys.stderr)
        return _INTERRUPTED
    finally:
        gc.set_threshold(*thresholds)


def _catalogue_for(words: Sequence[str]) -> Catalogue:
    """Found ahead of the other options, since one of those may be refused."""
    named = re.findall(r"(?:^|\0)--lang[=\0]([^\0]+)", "\0".join(words))
    return catalogue_of(named[-1]) if named and named[-1] in languages() else ENGLISH


def _joined(arguments: Sequence[str]) -> list[str]:
    """argparse takes `--shift -734.9,…` for two options, so a negative value is tied to its option."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[\d.]", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined
