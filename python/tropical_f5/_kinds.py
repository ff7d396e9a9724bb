"""The kinds of system that come in, each of which turns results back into its own."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from . import _flags, _native, _values
from ._values import library
from .errors import F5Warning, InputError, _warn
from .terms import Field, RawTerm, RawValue

Source = str | list[list[RawTerm]]


class Kind(ABC):
    """One caller's way to write polynomials."""

    names: list[str]
    """The variables of the system, greatest first. Text leaves them to the native module."""
    field = Field("Q", 0, "t")
    """The field that the caller's own objects declare."""
    ignored_order: str | None = None
    """The term order of the caller's ring, if it is not the default one."""

    @abstractmethod
    def encode(self, polynomials: Sequence[Any], field: Field, names: list[str]) -> Source:
        """Give polynomials over a field as the native module takes them, matching their variables by name."""

    @abstractmethod
    def polynomials(
        self, terms: Callable[[], list[list[RawTerm]]], texts: Callable[[], list[str]], field: Field, names: list[str]
    ) -> list[Any]:
        """Give polynomials back. The field ``Fp`` is a residue field."""

    @abstractmethod
    def numbers(self, numbers: Sequence[tuple[RawValue, int | None, str]], field: Field) -> list[Any]:
        """Give numbers back, from their values, precisions and texts."""

    def point(self, names: list[str], coordinates: Sequence[Any]) -> dict[Any, Any]:
        """Give a point as a dict from the caller's variables."""
        return dict(zip(names, coordinates, strict=True))


class Text(Kind):
    """Strings, in any format that ``gb`` reads."""

    def __init__(self) -> None:
        self.names = []

    def encode(self, polynomials: Sequence[Any], field: Field, names: list[str]) -> Source:
        """Join them by commas."""
        if not all(isinstance(f, str) for f in polynomials):
            raise InputError("this system was text, so give the polynomial as text too")
        separated = [f + _separator_after(f) for f in polynomials[:-1]]
        return "".join([*separated, *polynomials[-1:]])

    def polynomials(
        self, terms: Callable[[], list[list[RawTerm]]], texts: Callable[[], list[str]], field: Field, names: list[str]
    ) -> list[Any]:
        """Give their texts."""
        return texts()

    def numbers(self, numbers: Sequence[tuple[RawValue, int | None, str]], field: Field) -> list[Any]:
        """Give their texts."""
        return [text for _, _, text in numbers]


def _separator_after(polynomial: str) -> str:
    """Keep the comma out of a comment, where the next polynomial would continue this one."""
    last_line = polynomial.rpartition("\n")[2]
    may_end_in_comment = any(mark in last_line for mark in ("#", "//", "--"))
    return "\n," if may_end_in_comment else ",\n"


class Question(NamedTuple):
    """A system and its flags as the native module takes them, and the kind that its answer goes back to."""

    kind: Kind
    source: Source
    flags: dict[str, str]


def agree(flags: dict[str, str], field: Field, origin: str) -> None:
    """Complete the flags by a field that the caller named elsewhere, and refuse those that contradict it."""
    facts = {"field": field.name}
    if field.name != "Q":
        facts["p"] = str(field.prime)
    if field.is_series:
        facts["parameter"] = field.parameter
    if field.extension:
        facts["extension"] = field.extension
        if "extension" in flags:
            flags["extension"] = _native.Field(field.prime, flags["extension"]).definition()[0]
    for key, fact in facts.items():
        if flags.setdefault(key, fact) != fact:
            raise InputError(f"{key}={flags[key]} contradicts {origin}")


def _is_sage_ideal(system: Any) -> bool:
    return library(system) == "sage" and hasattr(system, "ring") and hasattr(system, "gens")


def _listed(system: Any) -> list[Any]:
    """List the polynomials of a system."""
    if _is_sage_ideal(system):
        return list(system.gens())
    if library(system) == "sympy" and hasattr(system, "polys"):
        from ._sympy import check_domain

        # SymPy's Gröbner bases give expressions, which forget a modulus.
        check_domain(system)
    return _values.items("a system", system, may_be_set=True)


def _kind_of(polynomials: list[Any], ring: Any, flags: dict[str, str]) -> Kind:
    libraries = {library(f) for f in polynomials} - {"int", "Fraction"}
    if libraries == {"sage"} or ring is not None:
        from ._sage import Sage

        return Sage(polynomials, ring, flags)
    # At a Sage prompt, the constants among SymPy's expressions are Sage's numbers.
    if libraries - {"sage"} == {"sympy"}:
        from ._sympy import SymPy

        return SymPy(polynomials, flags)
    if all(isinstance(f, str) for f in polynomials):
        return Text()
    found = ", ".join(sorted(libraries)) or "numbers"
    raise InputError(f"a system is Sage polynomials, SymPy expressions, text or a path, not {found}")


def read(system: Any, keywords: Mapping[str, Any]) -> Question:
    """Recognise a system, check its keywords, and complete them by what its ring says."""
    sage_field = keywords.get("field") if _values.is_sage_structure(keywords.get("field")) else None
    flags = _flags.settings(keywords if sage_field is None else {**keywords, "field": None})
    extension: Any = keywords.get("extension")
    if "Extension" in _values.class_names(extension.__class__):
        agree(flags, Field("Qp", extension.prime(), "t", extension.polynomials()), f"extension={extension}")
    if sage_field is not None:
        from ._sage import describe_field

        agree(flags, describe_field(sage_field), f"field={sage_field}")

    kind: Kind
    source: Source
    if isinstance(system, os.PathLike):
        file = Path(_values.path("a system", system))
        flags["source"] = str(file)
        kind = Text()
        source = _native.read_text(file)
    else:
        if isinstance(system, str) and os.path.isfile(system):
            _warn(F5Warning(f"{system!r} is read as a polynomial; to read the file, give Path({system!r})"))
        polynomials = _listed(system)
        kind = _kind_of(polynomials, system.ring() if _is_sage_ideal(system) else None, flags)
        field = Field(
            flags.get("field", "Q"), kind.field.prime, flags.get("parameter", "t"), flags.get("extension", "")
        )
        source = kind.encode(polynomials, field, kind.names)

    if sage_field is not None:
        from ._sage import take_precision

        take_precision(sage_field, kind, flags)
    return Question(kind, source, flags)


def check_parameter(flags: Mapping[str, str], field: Field, variables: list[str]) -> None:
    """Warn if what the caller named as the parameter of a series was read as a variable."""
    if not field.is_series and flags.get("parameter") in variables:
        _warn(F5Warning(f'{flags["parameter"]} is a variable here, since only field="Fpt" or "Qt" has a parameter'))
