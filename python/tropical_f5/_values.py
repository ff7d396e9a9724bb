"""Checks of single arguments. Each takes the argument's name, and raises an :class:`InputError` that names it."""

import numbers
import os
import re
import reprlib
from collections.abc import Iterable, KeysView, Mapping, Set
from functools import lru_cache
from itertools import islice
from typing import Any

from .errors import InputError
from .terms import decimal

# An iterator that is longer than this is taken to be endless.
_MOST_ITEMS = 1_000_000


@lru_cache(maxsize=256)
def class_names(kind: type) -> frozenset[str]:
    """Name a class and its ancestors, so that a type of Sage or SymPy is recognised without importing it."""
    return frozenset(parent.__name__ for parent in kind.__mro__)


@lru_cache(maxsize=256)
def _library_of(kind: type) -> str:
    packages = {parent.__module__.partition(".")[0] for parent in kind.__mro__}
    return "sage" if "sage" in packages else "sympy" if "sympy" in packages else kind.__name__


def library(value: Any) -> str:
    """Give ``sage`` or ``sympy`` for a value of these, and else the name of its type."""
    return _library_of(value.__class__)


def refusal(name: str, wanted: str, value: Any) -> InputError:
    """Say what an argument must be, and what it is."""
    return InputError(f"{name} must be {wanted}, not {reprlib.repr(value)} (of type {type(value).__name__})")


def is_sage_structure(value: Any) -> bool:
    """Tell whether a value is one of Sage's rings, fields or sets, which may be infinite."""
    return library(value) == "sage" and "Parent" in class_names(value.__class__)


def is_collection(value: Any) -> bool:
    """Tell a collection from a string, a number or a polynomial. Some of Sage's numbers can be iterated."""
    if isinstance(value, list | tuple) or hasattr(value, "is_vector") and hasattr(value, "__len__"):
        return True
    is_single = isinstance(value, str | bytes | bytearray) or hasattr(value, "denominator") or hasattr(value, "as_expr")
    return isinstance(value, Iterable) and not is_single


def is_unordered(value: Any) -> bool:
    """Tell whether a collection is a set, of Python, Sage or SymPy."""
    if isinstance(value, Set):
        return not isinstance(value, KeysView)
    return is_sage_structure(value) or library(value) == "sympy" and "Set" in class_names(value.__class__)


def items(name: str, value: Any, *, may_be_set: bool = False) -> list[Any]:
    """List a collection; any other value is a list of one. A set is sorted by its texts, the shortest first."""
    if isinstance(value, list | tuple):
        return list(value)
    if not is_collection(value):
        return [value]
    # A mapping or a data frame would give its keys.
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        raise refusal(name, "a list or a tuple", value)
    if is_unordered(value) and not may_be_set:
        raise refusal(name, "a list or a tuple, since its order matters", value)
    if is_sage_structure(value) and not _is_finite_set(value):
        raise refusal(name, "a finite list", value)
    if getattr(value, "ndim", None) == 0:
        return [value.item()]
    listed = list(islice(value, _MOST_ITEMS + 1))
    if len(listed) > _MOST_ITEMS:
        raise InputError(f"{name} has more than the limit of {_MOST_ITEMS} items")
    if is_unordered(value):
        listed.sort(key=lambda item: (len(str(item)), str(item)))
    return listed


def _is_finite_set(structure: Any) -> bool:
    try:
        return not hasattr(structure, "characteristic") and bool(structure.is_finite())
    except (AttributeError, NotImplementedError):
        return False


def _is_truth_value(value: Any) -> bool:
    """Tell the booleans of Python, NumPy and SymPy."""
    return not class_names(value.__class__).isdisjoint({"bool", "bool_", "BooleanAtom"})


def switch(name: str, value: Any) -> bool:
    """Take ``True`` or ``False``, which may be written 1 or 0. ``None`` is off."""
    if value is None or _is_truth_value(value) or isinstance(value, numbers.Integral) and value in (0, 1):
        return bool(value)
    raise refusal(name, "True or False", value)


def exact_text(value: Any) -> str | None:
    """Write an exact rational of any library, and give ``None`` for anything else."""
    if _is_truth_value(value) or is_collection(value) or isinstance(value, str):
        return None
    if isinstance(value, int):
        return decimal(value)
    # A float or a residue may print as an integer.
    is_float = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    is_residue = not class_names(value.__class__).isdisjoint({"FiniteRingElement", "LocalGenericElement"})
    if is_float or is_residue:
        return None
    return str(value) if re.fullmatch(r"-?\d+(/\d+)?", str(value)) else None


def integer(name: str, value: Any) -> str:
    """Write an integer. A string is left for the command to read."""
    written = value if isinstance(value, str) else exact_text(value)
    if written is None or "/" in written and not isinstance(value, str):
        raise refusal(name, "an integer", value)
    return written


def rational(name: str, value: Any) -> str:
    """Write an exact rational. A string is left for the command to read."""
    written = value if isinstance(value, str) else exact_text(value)
    if written is None:
        raise refusal(f"an entry of {name}", 'an integer or an exact fraction, such as Fraction(1, 2) or "1/2"', value)
    return written


def real(name: str, value: Any) -> str:
    """Write a number that need not be exact."""
    if isinstance(value, str):
        return value
    if _is_truth_value(value) or not hasattr(value, "__float__") or is_collection(value):
        raise refusal(name, "a number", value)
    try:
        return repr(float(value)).removesuffix(".0")
    except (TypeError, ValueError, OverflowError):
        raise refusal(name, "a number", value) from None


def word(name: str, value: Any) -> str:
    """Take a string."""
    if not isinstance(value, str):
        raise refusal(name, "a string", value)
    return value


def label(name: str, value: Any) -> str:
    """Write one thing that is shown as it prints: a string, a number or a formula."""
    if value is None or _is_truth_value(value) or is_collection(value) or isinstance(value, bytes | bytearray):
        raise refusal(name, "a string", value)
    return str(value)


def path(name: str, value: Any) -> str:
    """Write the path of a file or a folder."""
    if not isinstance(value, str | os.PathLike):
        raise refusal(name, "a string or a Path", value)
    return os.fsdecode(value)


def variable(name: str, value: Any) -> str:
    """Give the name of a variable, which may be a generator of a Sage ring or a SymPy symbol."""
    if isinstance(value, str):
        return value
    if library(value) == "sympy" and getattr(value, "is_Symbol", False):
        return str(value.name)
    if library(value) == "sage" and hasattr(value, "parent") and not is_sage_structure(value):
        if hasattr(value, "is_symbol") and value.is_symbol():
            return str(value)
        # A generator over Qp may print with its coefficient.
        ring = value.parent()
        if hasattr(value, "degree") and hasattr(ring, "gens") and value in ring.gens():
            return str(ring.variable_names()[ring.gens().index(value)])
    raise refusal(name, "a variable or its name", value)
