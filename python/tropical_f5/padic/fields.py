"""The field of p-adic numbers."""

from collections.abc import Iterable
from functools import lru_cache
from math import inf
from typing import Any

from .. import _native, _values
from .._native import Padic
from .._padic_values import sage_prime
from ..errors import InputError

# The significant digits of a result that has infinitely many, as in Sage.
DEFAULT_DIGITS = 20


def whole(name: str, value: Any) -> int:
    """Take an integer of any library."""
    if isinstance(value, str):
        raise _values.refusal(name, "an integer", value)
    return value if type(value) is int else int(_values.integer(name, value))


@lru_cache(maxsize=64)
def _native_field(prime: int) -> _native.Field:
    return _native.Field(prime)


class Qp:
    """The field Q_p. ``K(17, 10)`` is ``17 + O(p^10)``.

    ``K(17)`` is exact, unless the field has a ``prec``: then it has so many significant digits, as in Sage. That is
    no cap on other numbers. A plain integer or fraction in a formula is always exact.
    """

    def __init__(self, p: int, prec: int | None = None) -> None:
        self._prime = whole("p", p)
        self._digits = None if prec is None else whole("prec", prec)
        if self._digits is not None and self._digits < 1:
            raise InputError("prec must be positive")
        self._native = _native_field(self._prime)

    def __call__(self, value: Any = 0, absprec: int | None = None, relprec: int | None = None) -> Padic:
        """Convert an integer, a fraction, a text such as ``"1 + 2^4 + O(2^10)"``, or a number of ours or of Sage."""
        number = self._exact(value)
        if absprec is not None and absprec != inf:
            number = number.add_bigoh(whole("absprec", absprec))
        elif relprec is None and not isinstance(value, Padic) and number.precision_absolute() == inf:
            relprec = self._digits
        if relprec is not None and number.valuation() != inf:
            number = number.add_bigoh(int(number.valuation()) + whole("relprec", relprec))
        return number

    def _exact(self, value: Any) -> Padic:
        """Convert a value, and take no digit from it."""
        number = self._native.convert(value)
        if number is None:
            raise _values.refusal("a p-adic number", "an integer, an exact fraction or a p-adic number", value)
        return number

    def prime(self) -> int:
        """Give p."""
        return self._prime

    def precision_cap(self) -> int | None:
        """Give ``prec``."""
        return self._digits

    def zero(self) -> Padic:
        """Give the exact 0."""
        return self._exact(0)

    def one(self) -> Padic:
        """Give the exact 1."""
        return self._exact(1)

    def uniformizer(self) -> Padic:
        """Give the exact p."""
        return self._exact(self._prime)

    def teichmuller(self, x: Any, prec: int | None = None) -> Padic:
        """Give the root of ``y^p = y`` that is congruent to x modulo p, to this absolute precision."""
        precision = (self._digits or DEFAULT_DIGITS) if prec is None else whole("prec", prec)
        return self._native.teichmuller(self._exact(x).residue(), precision)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Qp) and self._prime == other._prime

    def __hash__(self) -> int:
        return hash(self._prime)

    def __reduce__(self) -> tuple[Any, ...]:
        return Qp, (self._prime, self._digits)

    def __repr__(self) -> str:
        return f"Qp({self._prime})" if self._digits is None else f"Qp({self._prime}, {self._digits})"


def field_of(values: Iterable[Any]) -> Qp:
    """Give the field of the first p-adic number."""
    for value in values:
        if isinstance(value, Padic):
            field: Qp = value.parent()
            return field
        if (prime := sage_prime(value)) is not None:
            return Qp(prime)
    raise InputError("no value is a p-adic number, so nothing names the prime; make one with Qp(p)")
