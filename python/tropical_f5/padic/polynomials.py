"""Polynomials in one variable over Q_p and its extensions."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import zip_longest
from math import inf
from typing import Any

from .. import _values
from .._native import Padic
from ..errors import InputError, PrecisionError
from .fields import DEFAULT_DIGITS, LocalField, field_of, whole


class Polynomial:
    """What :func:`polynomial` returns. Each coefficient of a result holds the true one for every lift."""

    def __init__(self, field: LocalField, coefficients: list[Padic]) -> None:
        self._field = field
        self._native = field._native
        self._list = self._native.trimmed(coefficients)

    def _with(self, coefficients: list[Padic]) -> "Polynomial":
        return Polynomial(self._field, coefficients)

    def _other(self, other: Any) -> list[Padic]:
        if not isinstance(other, Polynomial):
            return [self._field._exact(other)]
        return other._list if other._field is self._field else other.change_ring(self._field)._list

    def _beside(self, other: Any) -> "Polynomial":
        field = self._field._beside(other)
        return self if field is self._field else self.change_ring(field)

    def change_ring(self, field: LocalField) -> "Polynomial":
        """Give it over an extension of its field."""
        return Polynomial(field, [field._exact(c) for c in self._list])

    def base_ring(self) -> LocalField:
        """Give the field."""
        return self._field

    def degree(self) -> int:
        """Give the degree of the last coefficient that is not an exact zero; -1 if there is none."""
        return len(self._list) - 1

    def derivative(self) -> "Polynomial":
        """Differentiate it."""
        return self._with([k * c for k, c in enumerate(self._list)][1:])

    def quo_rem(self, other: Any) -> tuple["Polynomial", "Polynomial"]:
        """Divide it with a remainder."""
        f = self._beside(other)
        quotient, remainder = f._native.div_rem(f._list, f._other(other))
        return f._with(quotient), f._with(remainder)

    def xgcd(self, other: Any) -> tuple["Polynomial", "Polynomial", "Polynomial"]:
        """Give 1, U and V with ``U*self + V*other == 1``. No precision proves a common factor, so that is an error."""
        f = self._beside(other)
        u, v = f._native.bezout(f._list, f._other(other))
        return f._with([f._field.one()]), f._with(u), f._with(v)

    def resultant(self, other: Any) -> Padic:
        """Give the determinant of Sylvester's matrix."""
        f = self._beside(other)
        return f._native.resultant(f._list, f._other(other))

    def newton_slopes(self) -> list[int | Fraction | float]:
        """List the valuations of its roots, from the greatest down. A root that is zero has infinity."""
        edges, bound = self._native.newton_polygon(self._list)
        slopes: list[int | Fraction | float] = [slope for slope, count in reversed(edges) for _ in range(count)]
        others = self.degree() - len(slopes)
        if bound is not None:
            raise PrecisionError(f"of {others} root(s), the digits show only a valuation of at least {bound}")
        return [inf] * others + slopes

    def newton_polygon(self) -> list[tuple[int, int]]:
        """List the vertices, from the left, of the part of its Newton polygon that is the same for every lift."""
        degrees = [self.degree()]
        for _, count in self._native.newton_polygon(self._list)[0]:
            degrees.append(degrees[-1] - count)
        return [(k, int(self._list[k].valuation())) for k in reversed(degrees)]

    def _precision(self, absprec: int | None) -> int:
        if absprec is not None:
            return whole("absprec", absprec)
        known = [abs(int(n)) for c in self._list if (n := c.precision_absolute()) != inf]
        return 4 * max(known) + DEFAULT_DIGITS if known else self._field.precision_cap() or DEFAULT_DIGITS

    def hensel_lift(self, guess: Any, absprec: int | None = None) -> Padic:
        """Lift a simple root, to the best precision that the coefficients determine, but at most to ``absprec``."""
        f = self._beside(guess)
        return f._native.hensel_root(f._list, f._field._exact(guess), f._precision(absprec))

    def hensel_factors(self, guess: "Polynomial", absprec: int | None = None) -> tuple["Polynomial", "Polynomial"]:
        """Lift a factor, and give it with its cofactor. Both polynomials must be integral, and end in an exact 1."""
        f = self._beside(guess)
        factor, cofactor = f._native.hensel_factors(f._list, f._other(guess), f._precision(absprec))
        return f._with(factor), f._with(cofactor)

    def __call__(self, x: Any) -> Padic:
        """Evaluate it, by Horner's rule."""
        f = self._beside(x)
        value, point = f._field.zero(), f._field._exact(x)
        for c in reversed(f._list):
            value = value * point + c
        return value

    def __getitem__(self, degree: int) -> Padic:
        return self._list[degree] if 0 <= degree < len(self._list) else self._field.zero()

    def __iter__(self) -> Iterator[Padic]:
        return iter(self._list)

    def __add__(self, other: Any) -> "Polynomial":
        f = self._beside(other)
        return f._with([a + b for a, b in zip_longest(f._list, f._other(other), fillvalue=f._field.zero())])

    def __neg__(self) -> "Polynomial":
        return self._with([-c for c in self._list])

    def __sub__(self, other: Any) -> "Polynomial":
        return -self.__rsub__(other)

    def __rsub__(self, other: Any) -> "Polynomial":
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> "Polynomial":
        f = self._beside(other)
        return f._with(f._native.polynomial_product(f._list, f._other(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> "Polynomial":
        if whole("an exponent", exponent) < 0:
            raise InputError("a polynomial has no negative power")
        power = self._with([self._field.one()])
        for _ in range(exponent):
            power *= self
        return power

    def __floordiv__(self, other: Any) -> "Polynomial":
        return self.quo_rem(other)[0]

    def __mod__(self, other: Any) -> "Polynomial":
        return self.quo_rem(other)[1]

    def __bool__(self) -> bool:
        return any(reversed(self._list))

    def __eq__(self, other: object) -> bool:
        is_comparable = isinstance(other, Polynomial) or self._native.convert(other) is not None
        return is_comparable and not self - other

    def __reduce__(self) -> tuple[Any, ...]:
        return Polynomial, (self._field, self._list)

    def __repr__(self) -> str:
        powers = ["", "*x", *(f"*x^{k}" for k in range(2, len(self._list)))]
        terms = [f"({c}){power}" for c, power in zip(self._list, powers, strict=False) if str(c) != "0"]
        return " + ".join(term.removeprefix("(1)*") for term in reversed(terms)) or "0"

    def list(self) -> list[Padic]:
        """List its coefficients, from the constant up."""
        return self._list[:]


def polynomial(field: Any, coefficients: Any = None) -> Polynomial:
    """Make a polynomial from its coefficients, from the constant up, or from one of Sage's.

    ``polynomial(K, [-2, 0, 1])`` is ``x^2 - 2``. The field may be left out if a coefficient names it.
    """
    given = field if coefficients is None else coefficients
    values = _values.items("the coefficients", given.list() if hasattr(given, "degree") else given)
    if coefficients is None:
        field = field_of(values)
    if not isinstance(field, LocalField):
        raise _values.refusal("the field", "a field of tropical_f5.padic", field)
    return Polynomial(field, [field._exact(c) for c in values])
