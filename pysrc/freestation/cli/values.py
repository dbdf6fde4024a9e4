"""The values of options: numbers and lists of names."""

from argparse import Action, ArgumentParser, Namespace
from typing import Any

from freestation.decimals import parse_number
from freestation.findings import InputError
from freestation.language import Text, say, sentences


class Number(Action):
    """As a `type`, its refusal would pass through argparse, which keeps only the English."""

    def read(self, text: str) -> object:
        return parse_number(text)

    def __call__(self, parser: ArgumentParser, namespace: Namespace, text: Any, option: str | None = None) -> None:
        try:
            setattr(namespace, self.dest, self.read(text))
        except InputError as error:
            raise misused(parser, error.message).at(say("argument {option}", option=option)) from None


class Numbers(Number):
    def read(self, text: str) -> object:
        return [parse_number(part) for part in text.split(",")]


def misused(parser: ArgumentParser, message: Text) -> InputError:
    return InputError(sentences(message, say("See “{command} --help”.", command=parser.prog)))


def name_list(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
