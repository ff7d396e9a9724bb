"""What the native p-adic numbers ask of Python: the values of other libraries, and LaTeX."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import Any

from . import _native, _values
from .errors import InputError, PrecisionWarning, _warn
from .terms import decimal

__all__ = ["Fraction", "latex", "of_sage_extension", "parts", "to_sage"]


@lru_cache(maxsize=64)
def native_field(prime: int, polynomials: str | None) -> _native.Field:
    """Give Q_p, or an extension."""
    return _native.Field(prime, polynomials)


def _fraction_text(top: int, bottom: int) -> str:
    return f"({decimal(top)}/{decimal(bottom)})"


def _sage_text(value: Any) -> str:
    """Write the known digits of one of Sage's numbers, which is rational, algebraic or p-adic."""
    ring = value.parent()
    if hasattr(ring, "absolute_degree") and ring.absolute_degree() > 1:
        terms = enumerate(value.polynomial().list())
        return "(" + " + ".join(["0", *(f"{_sage_text(c)}*{ring.variable_name()}^{k}" for k, c in terms)]) + ")"
    if sage_prime(value) is not None:
        return _fraction_text(*sage_lift(value))
    return f"({_values.rational('a polynomial', value)})"


def polynomial_text(modulus: Any, name: Any, taken: Sequence[str]) -> str:
    """Write a polynomial in a variable of this name. The names that are ``taken`` stand for numbers."""
    name = name[0] if isinstance(name, tuple | list) else name
    if isinstance(modulus, str):
        return re.sub(r"[^\W\d]\w*", lambda own: own[0] if own[0] in taken or name is None else name, modulus)
    if _values.library(modulus) == "sage" and hasattr(modulus, "variable_name"):
        name, modulus = name or modulus.variable_name(), modulus.list()

    def coefficient(c: Any) -> str:
        if isinstance(c, _native.Padic):
            return f"({c})"
        if sage_prime(c) is not None and c.parent().absolute_degree() == 1:
            return f"({c.rational_reconstruction()})"
        if sage_prime(c) is not None:
            terms = enumerate(c.polynomial().list())
            return (
                "(" + " + ".join(["0", *(f"{coefficient(x)}*{c.parent().variable_name()}^{k}" for k, x in terms)]) + ")"
            )
        return _sage_text(c) if _values.library(c) == "sage" else f"({_values.rational('a polynomial', c)})"

    terms = enumerate(_values.items("a polynomial", modulus))
    return " + ".join(f"{coefficient(c)}*{name or ('b' if 'a' in taken else 'a')}^{k}" for k, c in terms)


@lru_cache(maxsize=16)
def sage_extension(ring: Any) -> str:
    """Give the polynomials of one of Sage's p-adic rings over Q_p. That has none."""
    if ring.absolute_degree() == 1:
        return ""
    own = polynomial_text(ring.defining_polynomial(exact=True), ring.variable_name(), [])
    polynomials = ", ".join(filter(None, [sage_extension(ring.base_ring()), own]))
    return native_field(int(ring.prime()), polynomials).definition()[0]


def sage_field(prime: int, polynomials: str, digits: int) -> Any:
    """Give Sage's field with at least so many significant digits."""
    from sage.rings.integer_ring import ZZ
    from sage.rings.padics.factory import Qp, Qq

    _, f, e, basis = native_field(prime, polynomials).definition()
    field, texts = Qp(prime, -(-digits // e)), polynomials.split(", ")
    if f > 1:
        field = Qq(ZZ(prime) ** f, field.precision_cap(), modulus=ZZ[basis[1]](texts[0]), names=basis[1])
    if e > 1:
        exact = field.exact_field() if f > 1 else ZZ
        field = field.ext(exact[basis[f]](texts[-1]), names=basis[f])
    return field


def of_sage_extension(value: Any) -> _native.Padic | None:
    """Convert one of Sage's numbers in an extension, and give ``None`` for anything else."""
    prime = sage_prime(value)
    if prime is None or value.parent().absolute_degree() == 1:
        return None
    number = native_field(prime, sage_extension(value.parent())).convert(_sage_text(value) if value else 0)
    precision = value.precision_absolute()
    return number if number is None or precision == inf else number.add_bigoh(int(precision))


def sage_prime(value: Any) -> int | None:
    """Give the prime of one of Sage's p-adic numbers, and ``None`` for anything else."""
    if _values.library(value) != "sage" or "pAdicGenericElement" not in _values.class_names(value.__class__):
        return None
    ring = value.parent()
    if not (ring.is_capped_relative() or ring.is_capped_absolute()):
        raise InputError(f"{ring} does not give each element its own precision; use a capped-relative ring")
    return int(ring.prime())


def parts(value: Any, prime: int) -> tuple[int, int, int | None] | None:
    """Give the numerator, the denominator and the precision of a number; ``None`` for a float, and for no number."""
    if isinstance(value, Fraction):
        return value.numerator, value.denominator, None
    if _values.library(value) == "sage" and type(value).__name__ in ("Integer", "Rational"):
        return int(value.numerator()), int(value.denominator()), None
    own = sage_prime(value)
    if own is None:
        text = _values.exact_text(value)
        return None if text is None else parts(Fraction(text), prime)
    if own != prime:
        raise InputError(f"cannot combine a {prime}-adic number with a {own}-adic number")
    precision = value.precision_absolute()
    return *sage_lift(value), None if precision == inf else int(precision)


def sage_lift(value: Any) -> tuple[int, int]:
    """Give the fraction that has the digits of one of Sage's p-adic numbers. Sage does not lift ``O(p^-1)``."""
    if not value:
        return 0, 1
    lift = value.lift()
    return int(lift.numerator()), int(lift.denominator())


def sage_number(number: _native.Padic, field: Any) -> Any:
    """Convert one of our numbers to the same field of Sage. An exact one gets the digits of the field."""
    from sage.rings.rational_field import QQ

    precision, (f, e) = number.precision_absolute(), (number.parent().f(), number.parent().e())
    lifts = [QQ((c.lift().numerator, c.lift().denominator)) for c in number.coordinates()]
    if e * f == 1:
        return field(lifts[0]) if precision == inf else field(lifts[0], precision)
    u = field.one() if f == 1 else field(field.base_ring().gen()) if e > 1 else field.gen()
    value = sum((field(c) * u ** (k % f) * field.gen() ** (k // f) for k, c in enumerate(lifts) if c), field.zero())
    return value if precision == inf else value.add_bigoh(precision)


def to_sage(number: _native.Padic, field: Any) -> Any:
    """Convert one of our numbers to a field of Sage, by default to one that holds all its digits."""
    own, precision = number.parent(), number.precision_absolute()
    if field is None:
        field = own.sage(max(20 * own.e(), 0 if precision == inf else number.precision_relative()))
    if not hasattr(field, "prime") or (sage_prime(field.one()), sage_extension(field)) != (
        own.prime(),
        own._polynomials,
    ):
        raise _values.refusal("field", f"Sage's form of {own}, or of its integers", field)
    converted = sage_number(number, field)
    if converted.precision_absolute() < precision < inf:
        _warn(PrecisionWarning(f"the number has more digits than {field} holds"))
    return converted


def latex(text: str) -> str:
    """Typeset a series or a fraction."""
    text = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", text)
    text = re.sub(r"\bpi\b", r"\\pi", text)
    return re.sub(r"\^(-?\d+)", r"^{\1}", text).replace("*", r" \cdot ")
