"""Errors name an option as the user wrote it: a flag in a command, and a keyword in Python.

Messages are written with flags, since a task on a cluster cannot know how it was called.
"""

import contextlib
import functools
import inspect
import re
from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from mces.core.options import BACKGROUNDS, RUNNERS, STRANDS
from mces.errors import McesError

_Parameters = ParamSpec("_Parameters")
_Returned = TypeVar("_Returned")

_IS_COMMAND = ContextVar("is_command", default=False)
_CHOICE = "|".join((*BACKGROUNDS, *RUNNERS, *STRANDS))
_FLAG = re.compile(
    rf"(?<![^\s(])(--[a-z][a-z-]*|-[ld])(?![\w./-]*[\w/:])"
    rf"(?: (\d+(?![\w%]))| ({_CHOICE})\b(?: or ({_CHOICE})\b)?| FILE\b)?"
)
_SHORT_FLAGS = {"-l": "length", "-d": "mismatches"}


def with_keywords(message: str, keywords: Collection[str]) -> str:
    """
    >>> with_keywords("--top-peaks is for peaks, and needs --genome", ["top_peaks", "genome"])
    'top_peaks is for peaks, and needs genome'
    >>> with_keywords("--size.fa: use --size 100 or --strand both", ["size", "strand"])
    "--size.fa: use size=100 or strand='both'"
    """

    def reword(match: re.Match[str]) -> str:
        flag, number, *choices = match.groups()
        keyword = _SHORT_FLAGS.get(flag) or flag[2:].replace("-", "_")
        if keyword not in keywords:
            return match[0]
        value = number or " or ".join(map(repr, filter(None, choices)))
        return f"{keyword}={value}" if value else keyword

    return _FLAG.sub(reword, message)


def names_keywords(function: Callable[_Parameters, _Returned]) -> Callable[_Parameters, _Returned]:
    """Marks a public function, whose errors then name its keywords in place of the flags."""
    keywords = inspect.signature(function).parameters

    @functools.wraps(function)
    def call(*args: _Parameters.args, **kwargs: _Parameters.kwargs) -> _Returned:
        try:
            return function(*args, **kwargs)
        except McesError as error:
            if not _IS_COMMAND.get():
                error.args = (with_keywords(str(error), keywords),)
            raise

    return call


@contextlib.contextmanager
def naming_flags() -> Iterator[None]:
    token = _IS_COMMAND.set(True)
    try:
        yield
    finally:
        _IS_COMMAND.reset(token)
