"""Exceptions and warnings."""

import logging
import sys
import warnings


class F5Error(Exception):
    """The base of every error of this package."""


class InputError(F5Error, ValueError):
    """A system, a keyword or a stored run is not valid."""


class ParseError(InputError):
    """Text is malformed at this ``line`` and ``column``."""

    line: int
    column: int


class PrecisionError(F5Error, ArithmeticError):
    """The digits ran out in this ``degree``, with this absolute ``precision`` left. Either may be unknown."""

    degree: int | None = None
    precision: int | None = None


class DiscontinuousError(F5Error, ArithmeticError):
    """Rows of this ``degree`` are zero to all known digits, but not for nearly all lifts of the input."""

    degree: int


class InfiniteSolutionsError(F5Error, ValueError):
    """By a basis of this ``status``, the solutions form a set of this positive ``dimension``."""

    dimension: int
    status: str


class TooLargeError(F5Error):
    """The computation would pass a limit on size or memory."""


class FileError(F5Error, OSError):
    """A file could not be read or written."""


class FunctionError(F5Error):
    """A swept function or its sampler raised the cause of this error. The message names the trial."""


class InternalError(F5Error, RuntimeError):
    """A bug in this package. The interpreter is unharmed."""


class F5Warning(UserWarning):
    """The input may not mean what it was read as, an answer is conditional, or a run is unfinished."""


class PrecisionWarning(F5Warning):
    """The caller's ring cannot hold a result. Its plain terms have all of it."""


def _warn(warning: F5Warning) -> None:
    """Warn from the first frame outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith(("tropical_f5", "functools")):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def _remark(text: str) -> None:
    if text.startswith("warning: "):
        _warn(F5Warning(text.removeprefix("warning: ")))
    else:
        logging.getLogger("tropical_f5").info(text)
