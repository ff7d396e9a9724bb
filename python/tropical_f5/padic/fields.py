"""The field of p-adic numbers, and its finite extensions."""

import random
import re
from collections.abc import Iterable
from math import inf
from typing import Any

from .. import _native, _values
from .._native import Padic
from .._padic_values import native_field, polynomial_text, sage_extension, sage_field, sage_prime
from ..errors import F5Warning, InputError, _warn

# The significant digits of a result that has infinitely many, as in Sage.
DEFAULT_DIGITS = 20


def whole(name: str, value: Any) -> int:
    """Take an integer of any library."""
    if isinstance(value, str):
        raise _values.refusal(name, "an integer", value)
    return value if type(value) is int else int(_values.integer(name, value))


class LocalField:
    """What :class:`Qp` and :class:`Extension` share. ``K(17, 10)`` is 17 to the absolute precision 10.

    ``K(17)`` is exact, unless the field has a ``prec``: then it has so many significant digits, as in Sage. That is
    no cap on other numbers. A plain integer or fraction in a formula is always exact.
    """

    def __init__(self, p: int, polynomials: str | None, prec: int | None) -> None:
        self._prime = whole("p", p)
        self._digits = None if prec is None else whole("prec", prec)
        if self._digits is not None and self._digits < 1:
            raise InputError("prec must be positive")
        self._native = native_field(self._prime, polynomials)
        self._polynomials, self._f, self._e, basis = self._native.definition()
        self._names = [basis[k] for k, degree in ((1, self._f), (self._f, self._e)) if degree > 1]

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
        """Give the exact number of valuation 1: p, or the generator of an Eisenstein polynomial."""
        return self.one() << 1

    def absolute_degree(self) -> int:
        """Give its degree over Q_p."""
        return self._e * self._f

    def absolute_e(self) -> int:
        """Give its ramification index, which is the valuation of p."""
        return self._e

    def absolute_f(self) -> int:
        """Give the degree of its residue field."""
        return self._f

    degree, e, f = absolute_degree, absolute_e, absolute_f

    def extension(self, modulus: Any, prec: int | None = None, names: Any = None) -> "Extension":
        """Extend it by a polynomial: a text, a list of coefficients from the constant up, or one of Sage's.

        The generator has the given name, or else that of the polynomial's variable, or ``a`` or ``b``.
        """
        text = polynomial_text(modulus, names, self._names)
        field = Extension(self._prime, ", ".join(filter(None, [self._polynomials, text])))
        digits = self._digits and self._digits * field._e if prec is None else prec
        return Extension(self._prime, field._polynomials, digits)

    ext = extension

    def sage(self, prec: int | None = None) -> Any:
        """Give the same field in Sage, with this many significant digits at least."""
        digits = (self._digits or DEFAULT_DIGITS * self._e) if prec is None else whole("prec", prec)
        return sage_field(self._prime, self._polynomials, digits)

    def random_element(self, absprec: int | None = None) -> Padic:
        """Draw a Haar-random integer of the field to this absolute precision, with the module :mod:`random`."""
        precision = (self._digits or DEFAULT_DIGITS) if absprec is None else whole("absprec", absprec)
        bound = self._prime ** max(-(-precision // self._e), 0)
        basis = [self._exact(text or 1) for text in self._native.definition()[3]]
        return sum((random.randrange(bound) * unit for unit in basis), self.zero()).add_bigoh(precision)

    def _beside(self, other: Any) -> "LocalField":
        """Give this field, or a larger one that a number, a list, a matrix or a polynomial of ours lies over."""
        items = other if isinstance(other, list | tuple) else [other]
        numbers = [x.parent() for x in items if isinstance(x, Padic)]
        rings = [x._field for x in items if isinstance(getattr(x, "_field", None), LocalField)]
        return max([self, *numbers, *rings], key=LocalField.absolute_degree)

    def teichmuller(self, x: Any, prec: int | None = None) -> Padic:
        """Give the root of ``y^q = y`` that has the residue of x, to this absolute precision."""
        precision = (self._digits or DEFAULT_DIGITS) if prec is None else whole("prec", prec)
        return self._native.teichmuller(self._exact(x), precision)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LocalField) and (self._prime, self._polynomials) == (other._prime, other._polynomials)

    def __hash__(self) -> int:
        return hash((self._prime, self._polynomials))


class Qp(LocalField):
    """The field Q_p. ``K(17, 10)`` is ``17 + O(p^10)``, and ``K(17)`` is exact unless the field has a ``prec``."""

    def __init__(self, p: int, prec: int | None = None) -> None:
        super().__init__(p, None, prec)

    def __reduce__(self) -> tuple[Any, ...]:
        return Qp, (self._prime, self._digits)

    def __repr__(self) -> str:
        return f"Qp({self._prime})" if self._digits is None else f"Qp({self._prime}, {self._digits})"


class Extension(LocalField):
    """A finite extension of Q_p, whose precisions and valuations count powers of its uniformizer.

    It is given by an unramified or an Eisenstein polynomial, as in ``Extension(2, "a^2 - 2")``, or by the second after
    the first, as in ``"a^2 + a + 1, b^2 - 2*a"``. By its degrees alone it is the field that a sweep takes, whose
    generators are ``a`` and ``pi``.
    """

    def __init__(
        self,
        p: int,
        polynomials: str | None = None,
        prec: int | None = None,
        *,
        residue_degree: int = 1,
        ramification: int = 1,
    ) -> None:
        degrees = [whole("residue_degree", residue_degree), whole("ramification", ramification)]
        if polynomials is None:
            polynomials = _native.Field.choice(whole("p", p), *(min(max(degree, 0), 2**16) for degree in degrees))
        elif degrees != [1, 1]:
            raise InputError("give the polynomials of an extension or its degrees, but not both")
        super().__init__(p, _values.word("polynomials", polynomials), prec)

    def polynomials(self) -> str:
        """Give its polynomials, as the keyword ``extension`` takes them."""
        return self._polynomials

    def gens(self) -> list[Padic]:
        """List its exact generators: that of the unramified part, and then the uniformizer."""
        return [self._exact(name) for name in self._names]

    def gen(self) -> Padic:
        """Give the last of them."""
        return [self.uniformizer(), *self.gens()][-1]

    def _first_ngens(self, count: int) -> list[Padic]:
        """Serve Sage's ``K.<a> = ...``."""
        return self.gens()[-count:]

    def __reduce__(self) -> tuple[Any, ...]:
        return Extension, (self._prime, self._polynomials, self._digits)

    def __repr__(self) -> str:
        return f"Extension({self._prime}, {self._polynomials!r}{'' if self._digits is None else f', {self._digits}'})"


def Qq(q: int, prec: int | None = None, modulus: Any = None, names: Any = "a") -> Extension:
    """Give the unramified extension with q residues. Without a modulus it is as for :class:`Extension`."""
    size, name = whole("q", q), _values.word("names", names[0] if isinstance(names, tuple | list) else names)
    for degree in range(min(size.bit_length(), 100), 0, -1):
        if (prime := _root(size, degree)) ** degree == size:
            break
    else:
        raise InputError(f"q must be a power of a prime, not {size}")
    if modulus is None:
        if degree > 1 and not _native.Field.is_conway(prime, degree):
            _warn(F5Warning(f"this is not the polynomial of Sage's Qq({size}); give that as the modulus to match it"))
        return Extension(prime, re.sub(r"\ba\b", name, _native.Field.choice(prime, degree, 1)), prec)
    field = Qp(prime).extension(modulus, prec, name)
    if field.f() != degree:
        raise InputError(f"{modulus} is not unramified of degree {degree}")
    return field


def _root(number: int, degree: int) -> int:
    """Round a root down."""
    root = 0
    for bit in reversed(range(number.bit_length() // degree + 1)):
        if (root | 1 << bit) ** degree <= number:
            root |= 1 << bit
    return root


def parent(prime: int, polynomials: str | None) -> LocalField:
    """Give the field of a native number."""
    return Qp(prime) if polynomials is None else Extension(prime, polynomials)


def field_of(values: Iterable[Any]) -> LocalField:
    """Give the first field of the greatest degree among those of some p-adic numbers."""
    fields: list[LocalField] = []
    for value in values:
        if isinstance(value, Padic):
            fields.append(value.parent())
        elif (prime := sage_prime(value)) is not None:
            fields.append(parent(prime, sage_extension(value.parent()) or None))
    if not fields:
        raise InputError("no value is a p-adic number, so nothing names the prime; make one with Qp(p)")
    return max(fields, key=LocalField.absolute_degree)
