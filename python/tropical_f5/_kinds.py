"""The kinds of system that come in, each of which turns results back into its own."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from . import _native
from ._flags import is_list
from .errors import InputError
from .terms import Field, RawTerm, RawValue

Source = str | list[list[RawTerm]]


class Kind(ABC):
    """One caller's way to write polynomials."""

    @abstractmethod
    def encode(self, polynomials: Sequence[Any]) -> Source:
        """Give polynomials as the native module takes them."""

    @abstractmethod
    def polynomials(
        self, terms: Callable[[], list[list[RawTerm]]], texts: Callable[[], list[str]], field: Field, names: list[str]
    ) -> list[Any]:
        """Give polynomials back. The field ``Fp`` is a residue field."""

    @abstractmethod
    def numbers(self, numbers: Sequence[tuple[RawValue, int | None, str]], field: Field) -> list[Any]:
        """Give numbers back, from their values, precisions and texts."""


class Text(Kind):
    """Strings, in any format that ``gb`` reads."""

    def encode(self, polynomials: Sequence[Any]) -> Source:
        """Join them by commas."""
        if not all(isinstance(f, str) for f in polynomials):
            raise InputError("this system was text, so give the polynomial as text too")
        return ",\n".join(polynomials)

    def polynomials(
        self, terms: Callable[[], list[list[RawTerm]]], texts: Callable[[], list[str]], field: Field, names: list[str]
    ) -> list[Any]:
        """Give their texts."""
        return texts()

    def numbers(self, numbers: Sequence[tuple[RawValue, int | None, str]], field: Field) -> list[Any]:
        """Give their texts."""
        return [text for _, _, text in numbers]


def _home(value: Any) -> str:
    """Name the library that a value comes from, without importing any."""
    return _home_of(value.__class__)


@lru_cache(maxsize=64)
def _home_of(kind: type) -> str:
    homes = {parent.__module__.partition(".")[0] for parent in kind.__mro__}
    return "sage" if "sage" in homes else "sympy" if "sympy" in homes else kind.__name__


def read(system: Any, flags: dict[str, str]) -> tuple[Kind, Source]:
    """Recognise a system, and complete the flags by what its ring says."""
    if isinstance(system, os.PathLike):
        flags["source"] = str(Path(system))
        return Text(), _native.read_text(Path(system))
    ring = None
    if _home(system) == "sage" and hasattr(system, "ring") and hasattr(system, "gens"):
        polynomials, ring = list(system.gens()), system.ring()
    elif is_list(system) and not hasattr(system, "monomials") and not hasattr(system, "as_expr"):
        polynomials = list(system)
    else:
        polynomials = [system]
    homes = {_home(f) for f in polynomials} - {"int", "Fraction"}
    kind: Kind
    if homes == {"sage", "sympy"} and all(_home(f) == "sympy" or not hasattr(f, "monomials") for f in polynomials):
        homes = {"sympy"}
    if homes == {"sage"} or ring is not None:
        from ._sage import Sage

        kind = Sage(polynomials, ring, flags)
    elif homes == {"sympy"}:
        from ._sympy import SymPy

        kind = SymPy(polynomials, flags)
    elif homes <= {"str"} and all(isinstance(f, str) for f in polynomials):
        kind = Text()
    else:
        found = ", ".join(sorted(homes)) or "numbers"
        raise InputError(f"a system is Sage polynomials, SymPy expressions, text or a path, not {found}")
    return kind, kind.encode(polynomials)
