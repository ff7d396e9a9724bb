"""Results as plain Python values, which hold every digit and precision."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Protocol

# What crosses to the native module: each power of the parameter with a numerator and a denominator.
RawValue = list[tuple[int, int, int]]
RawTerm = tuple[tuple[int, ...], RawValue, int | None]


class Number(NamedTuple):
    """A representative, and its absolute precision or ``None`` if it is exact.

    The representative of a series maps each power of the parameter to its coefficient.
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
    """``Q``, ``Qp``, ``Fpt`` or ``Qt``, with its prime and the name of its parameter."""

    name: str
    prime: int
    parameter: str

    @property
    def is_series(self) -> bool:
        """Whether its elements are Laurent series."""
        return self.name in ("Fpt", "Qt")

    @property
    def title(self) -> str:
        """Its name in a message."""
        series = f"(({self.parameter}))"
        return {"Qp": f"Q_{self.prime}", "Fpt": f"F_{self.prime}{series}", "Qt": f"Q{series}"}.get(self.name, self.name)

    def value(self, raw: RawValue) -> Fraction | dict[int, Fraction]:
        """Give the representative of a coefficient."""
        if self.is_series:
            return {power: Fraction(top, bottom) for power, top, bottom in raw}
        return Fraction(*raw[0][1:]) if raw else Fraction(0)

    def valuation(self, raw: RawValue) -> int:
        """Give the valuation of a coefficient that is not zero."""
        if self.is_series:
            return min(power for power, _, _ in raw)
        _, top, bottom = raw[0]
        return _order(top, self.prime) - _order(bottom, self.prime) if self.prime else 0

    def latex(self, raw: RawValue, precision: int | None) -> str:
        """Typeset a number."""
        base = _latex_name(self.parameter) if self.is_series else str(self.prime)
        parts = [_product(_latex_fraction(top, bottom), _power(base, power)) for power, top, bottom in raw]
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


def _power(base: str, exponent: int) -> str:
    return {0: "", 1: base}.get(exponent, f"{base}^{{{exponent}}}")


def _product(coefficient: str, monomial: str) -> str:
    if not monomial:
        return coefficient
    return {"1": "", "-1": "-"}.get(coefficient, coefficient + r"\,") + monomial


def _sum(parts: Sequence[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ") or "0"
