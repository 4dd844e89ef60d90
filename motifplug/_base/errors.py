"""Errors and warnings."""

import difflib
import sys
import warnings
from collections.abc import Iterable


class MotifplugError(Exception):
    """The base of every error that motifplug raises."""


class InputError(MotifplugError, ValueError):
    """An argument, graph or file is not what the call needs."""


class LimitError(InputError):
    """The input is past a documented limit."""


class SourceError(MotifplugError):
    """The database could not be reached, read or written."""


class InternalError(MotifplugError):
    """A fault in motifplug itself, such as a witness that fails its check."""

    def __str__(self) -> str:
        return f"internal error, please report it: {super().__str__()}"


class OutOfTime(MotifplugError, TimeoutError):
    """The deadline passed. Calls that return a Result turn this into the status "timeout"."""

    def __init__(self, message: str = "the timeout passed before the answer was known") -> None:
        super().__init__(message)


class MotifplugWarning(UserWarning):
    """The query is legal, but may not be the one that was meant."""


def closest(name: object, known: Iterable[object], count: int = 3) -> list[object]:
    """The known names that look most like `name`, ignoring case and type."""
    by_text = {str(other).casefold(): other for other in known}
    return [
        by_text[text] for text in difflib.get_close_matches(str(name).casefold(), by_text, count)
    ]


def suggest(name: object, known: Iterable[object]) -> str:
    """The end of an error message: "; did you mean 'x'?", else a few of the names, else nothing."""
    known = list(known)
    if similar := closest(name, known):
        return f"; did you mean {' or '.join(map(repr, similar))}?"
    if known:
        shown = ", ".join(sorted(map(repr, known))[:8])
        return f"; known: {shown}{', ...' if len(known) > 8 else ''}"
    return ""


def warn(message: str) -> None:
    """Warn, pointing at the user's call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "motifplug":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MotifplugWarning, stacklevel=level)
