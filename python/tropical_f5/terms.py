"""Results as plain Python values, which hold every digit and precision."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Protocol

from . import _native

# What crosses to the native module: each power of the parameter with a numerator and a denominator.
RawValue = list[tuple[int, int, int]]
RawTerm = tuple[tuple[int, ...], RawValue, int | None]


class Number(NamedTuple):
    """A representative, and its absolute precision or ``None`` if it is exact.

    The representative of a series maps each power of the parameter to its coefficient. In an extension, it maps
    the position of each of its :meth:`~tropical_f5.padic.Padic.coordinates`, which with one generator is its power.
    """

    value: Fraction | dict[int, Fraction]
    precision: int | None


class Term(NamedTuple):
    """The exponents of a monomial, and its coefficient as in :class:`Number`."""

    exponents: tuple[int, ...]
    value: Fraction | dict[int, Fraction]
    precision: int | None


class SageField(Protocol):
    """One of Sage's fields, as the keyword ``field`` takes it."""

    def is_field(self) -> bool:
        """Tell that it is one."""


class Field(NamedTuple):
    """``Q``, ``Qp``, ``Fpt`` or ``Qt``, with its prime, its parameter, and the polynomials of an extension."""

    name: str
    prime: int
    parameter: str
    extension: str = ""

    def _local(self) -> _native.Field:
        return _native.Field(self.prime, self.extension)

    @property
    def ramification(self) -> int:
        """The valuation of p."""
        return self._local().definition()[2] if self.extension else 1

    @property
    def basis(self) -> list[str]:
        """In an extension, the monomial in the generators at each position. That of 1 is empty."""
        return self._local().definition()[3]

    @property
    def is_series(self) -> bool:
        """Whether its elements are Laurent series."""
        return self.name in ("Fpt", "Qt")

    @property
    def title(self) -> str:
        """Its name in a message."""
        if self.extension:
            return f"the extension of Q_{self.prime} by {self.extension}"
        series = f"(({self.parameter}))"
        return {"Qp": f"Q_{self.prime}", "Fpt": f"F_{self.prime}{series}", "Qt": f"Q{series}"}.get(self.name, self.name)

    def value(self, raw: RawValue) -> Fraction | dict[int, Fraction]:
        """Give the representative of a coefficient."""
        if self.is_series or self.extension:
            return {power: Fraction(top, bottom) for power, top, bottom in raw}
        return Fraction(*raw[0][1:]) if raw else Fraction(0)

    def valuation(self, raw: RawValue) -> int:
        """Give the valuation of a coefficient that is not zero."""
        if self.is_series:
            return min(power for power, _, _ in raw)
        if self.extension:
            _, f, e, _ = self._local().definition()
            return min(e * (_order(top, self.prime) - _order(bottom, self.prime)) + k // f for k, top, bottom in raw)
        _, top, bottom = raw[0]
        return _order(top, self.prime) - _order(bottom, self.prime) if self.prime else 0

    def latex(self, raw: RawValue, precision: int | None) -> str:
        """Typeset a number."""
        base = _latex_name(self.parameter) if self.is_series else str(self.prime)
        monomials = {power: _power(base, power) for power, _, _ in raw}
        if self.extension:
            _, f, e, basis = self._local().definition()
            monomials = {k: " ".join(map(_latex_power, filter(None, name.split("*")))) for k, name in enumerate(basis)}
            base = monomials[f] if e > 1 else base
        parts = [_product(_latex_fraction(top, bottom), monomials[power]) for power, top, bottom in raw]
        return _sum(parts + ([] if precision is None else [f"O({_power(base, precision) or 1})"]))

    def latex_polynomial(self, terms: Sequence[RawTerm], variables: Sequence[str]) -> str:
        """Typeset a polynomial."""
        parts = []
        for exponents, raw, precision in terms:
            coefficient = self.latex(raw, precision)
            if len(raw) + (precision is not None) > 1:
                coefficient = rf"\left({coefficient}\right)"
            powers = (_power(_latex_name(name), e) for name, e in zip(variables, exponents, strict=True))
            parts.append(_product(coefficient, " ".join(filter(None, powers))))
        return _sum(parts)


def decimal(number: int) -> str:
    """Write an integer of any length, which ``str`` refuses to."""
    return f"{Decimal(number):f}"


def as_text(system: Sequence[Sequence[RawTerm]], names: Sequence[str]) -> str:
    """Write polynomials with rational coefficients."""

    def term(exponents: Sequence[int], top: int, bottom: int) -> str:
        powers = (f"*{x}^{e}" for x, e in zip(names, exponents, strict=True) if e)
        return f"({decimal(top)}/{decimal(bottom)})" + "".join(powers)

    return ",\n".join(" + ".join(term(e, *raw[0][1:]) for e, raw, _ in f if raw[0][1]) or "0" for f in system)


def _order(number: int, prime: int) -> int:
    count = 0
    while number % prime == 0:
        number //= prime
        count += 1
    return count


def _latex_fraction(top: int, bottom: int) -> str:
    if bottom == 1:
        return decimal(top)
    return rf"{'-' * (top < 0)}\frac{{{decimal(abs(top))}}}{{{decimal(bottom)}}}"


def _latex_name(name: str) -> str:
    stem = name.rstrip("0123456789_")
    indices = ",".join(re.findall(r"\d+", name[len(stem) :]))
    letters = stem if len(stem) == 1 else r"\mathit{" + stem.replace("_", r"\_") + "}"
    return f"{letters}_{{{indices}}}" if indices else letters


def _latex_power(text: str) -> str:
    name, _, exponent = text.partition("^")
    return _power(r"\pi" if name == "pi" else _latex_name(name), int(exponent or 1))


def _power(base: str, exponent: int) -> str:
    return {0: "", 1: base}.get(exponent, f"{base}^{{{exponent}}}")


def _product(coefficient: str, monomial: str) -> str:
    if not monomial:
        return coefficient
    return {"1": "", "-1": "-"}.get(coefficient, coefficient + r"\,") + monomial


def _sum(parts: Sequence[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ") or "0"
