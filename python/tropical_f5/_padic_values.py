"""What the native p-adic numbers ask of Python: the values of other libraries, and LaTeX."""

import re
from fractions import Fraction
from math import inf
from typing import Any

from . import _values
from .errors import InputError, PrecisionWarning, _warn

__all__ = ["Fraction", "latex", "parts", "sage_lift", "sage_prime", "to_sage"]


def sage_prime(value: Any) -> int | None:
    """Give the prime of one of Sage's p-adic numbers, and ``None`` for anything else."""
    if _values.library(value) != "sage" or "pAdicGenericElement" not in _values.class_names(value.__class__):
        return None
    ring = value.parent()
    if ring.absolute_degree() != 1:
        raise InputError(f"a number of {ring} is not in Q_p")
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


def to_sage(number: Any, field: Any) -> Any:
    """Convert one of our numbers. An exact one gets the digits of the field."""
    from sage.rings.padics.factory import Qp
    from sage.rings.rational_field import QQ

    prime, precision, lift = number.parent().prime(), number.precision_absolute(), number.lift()
    if field is None:
        field = Qp(prime, 20 if precision == inf else max(20, number.precision_relative()))
    if not hasattr(field, "prime") or sage_prime(field.one()) != prime:
        raise _values.refusal("field", f"Sage's Qp({prime}) or Zp({prime})", field)
    value = QQ((lift.numerator, lift.denominator))
    if precision == inf:
        return field(value)
    converted = field(value, precision)
    if converted.precision_absolute() < precision:
        _warn(PrecisionWarning(f"the number has more digits than {field} holds"))
    return converted


def latex(text: str) -> str:
    """Typeset a series or a fraction."""
    text = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", text)
    return re.sub(r"\^(-?\d+)", r"^{\1}", text).replace("*", r" \cdot ")
