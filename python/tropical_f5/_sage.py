"""Sage's polynomials, converted coefficient by coefficient."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import get_coercion_model

from ._kinds import Kind, Source
from .errors import InputError, PrecisionWarning, _warn
from .terms import Field, RawTerm, RawValue

_PLAIN = "the whole result is in `terms`"


@lru_cache(maxsize=16)
def _describe(base: Any) -> Field:
    """Name the field of a ring of coefficients."""
    if base is QQ or base is ZZ:
        return Field("Q", 0, "t")
    kinds = {kind.__name__ for kind in type(base).__mro__}
    if "pAdicGeneric" in kinds and base.absolute_degree() == 1:
        if not (base.is_capped_relative() or base.is_capped_absolute()):
            raise InputError(f"{base} does not give each element its own precision; use a capped-relative ring")
        return Field("Qp", int(base.prime()), "t")
    if kinds & {"LaurentSeriesRing", "PowerSeriesRing_generic"} and base.ngens() == 1:
        residues = base.base_ring()
        if residues is QQ or residues is ZZ:
            return Field("Qt", 0, base.variable_name())
        if residues.is_finite() and residues.is_field() and residues.order() == residues.characteristic():
            return Field("Fpt", int(residues.characteristic()), base.variable_name())
    raise InputError(f"the coefficients must be in QQ, Qp, Zp, or series over QQ or GF(p), not in {base}")


@lru_cache(maxsize=16)
def _is_polynomial_ring(kind: type) -> bool:
    names = "".join(parent.__name__ for parent in kind.__mro__)
    return "PolynomialRing" in names and "Laurent" not in names


def _rational(value: Any) -> tuple[int, int]:
    value = QQ(value.lift() if value.parent().characteristic() else value)
    return int(value.numerator()), int(value.denominator())


def _permutation(positions: Sequence[int]) -> Callable[[Any], tuple[int, ...]]:
    return tuple if list(positions) == sorted(positions) else itemgetter(*positions)


def _valuation(raw: RawValue, prime: int) -> int:
    return int(QQ(raw[0][1:]).valuation(prime)) if raw else 0


class Sage(Kind):
    """Polynomials of one ring."""

    def __init__(self, polynomials: Sequence[Any], ring: Any, flags: dict[str, str]) -> None:
        try:
            self.ring = get_coercion_model().common_parent(*polynomials) if ring is None else ring
        except TypeError as error:
            raise InputError(f"the polynomials have no common ring: {error}") from None
        if not _is_polynomial_ring(self.ring.__class__):
            raise InputError(f"a system needs a polynomial ring, not {self.ring}")
        self.base = self.ring.base_ring()
        self.field = _describe(self.base)
        own = list(self.ring.variable_names())
        self.names = [name.strip() for name in flags.pop("vars", ",".join(own)).split(",")]
        if sorted(self.names) != sorted(own):
            raise InputError(f"vars must be the ring's variables, {', '.join(own)}, in some order")
        self.positions = [own.index(name) for name in self.names]
        flags["names"] = " ".join(self.names)
        if self.field.name != "Q":
            facts = {"field": self.field.name, "p": str(self.field.prime), "parameter": self.field.parameter}
            for key, fact in facts.items():
                if flags.setdefault(key, fact) != fact:
                    raise InputError(f"{key}={flags[key]} contradicts the ring, which is over {self.base}")

    def _coefficient(self, c: Any) -> tuple[RawValue, int | None]:
        if self.field.name == "Q":
            return [(0, int(c.numerator()), int(c.denominator()))], None
        if self.field.name == "Qp":
            lift, precision = c.lift(), c.precision_absolute()
            raw = [(0, int(lift), 1) if type(lift) is Integer else (0, int(lift.numerator()), int(lift.denominator()))]
        else:
            raw = [(int(k), *_rational(a)) for k, a in zip(c.exponents(), c.coefficients(), strict=True)]
            precision = c.prec()
        return raw, None if precision is Infinity else int(precision)

    def encode(self, polynomials: Sequence[Any]) -> Source:
        """Read each coefficient's value and precision."""
        system, arrange = [], _permutation(self.positions)
        for f in polynomials:
            try:
                f = f if hasattr(f, "parent") and f.parent() is self.ring else self.ring.coerce(f)
            except TypeError:
                raise InputError(f"{f} is not in {self.ring}") from None
            # A polynomial in one variable keeps its inexact zeros.
            items = [((k,), c) for k, c in enumerate(f.list())] if hasattr(f, "shift") else f.dict().items()
            system.append([(arrange(e), *self._coefficient(c)) for e, c in items])
        return system

    def _base_for(self, field: Field, numbers: Sequence[tuple[RawValue, int | None]]) -> Any:
        """Find the caller's coefficients if they fit, and else a field that does."""
        if field.name == "Fp":
            from sage.rings.finite_rings.finite_field_constructor import GF

            return GF(field.prime) if field.prime else QQ
        if field.name == self.field.name:
            if self.base.is_field():
                return self.base
            if field.name == "Q":
                return ZZ if all(raw[0][2] == 1 for raw, _ in numbers if raw) else QQ
            if field.is_series:
                fits = all(k >= 0 and bottom == 1 for raw, _ in numbers for k, _, bottom in raw)
            else:
                fits = all(raw[0][2] == 1 for raw, _ in numbers if raw)
            if fits and all(precision is None or precision >= 0 for _, precision in numbers):
                return self.base
            _warn(PrecisionWarning(f"the result is not integral, so it is over the fraction field of {self.base}"))
            return self.base.fraction_field()
        if field.name == "Qp":
            from sage.rings.padics.factory import Qp

            digits = [n - _valuation(raw, field.prime) for raw, n in numbers if n is not None]
            return Qp(field.prime, max([*digits, 20]))
        from sage.rings.laurent_series_ring import LaurentSeriesRing

        return LaurentSeriesRing(self._base_for(field._replace(name="Fp"), []), field.parameter)

    def _elements(self, field: Field, numbers: Sequence[tuple[RawValue, int | None]]) -> tuple[Any, list[Any]]:
        base, elements, capped = self._base_for(field, numbers), [], 0
        if field.is_series:
            t, residue = base.gen(), base.base_ring()
            series = (sum((residue(QQ((a, b))) * t**k for k, a, b in raw), base.zero()) for raw, _ in numbers)
            return base, [f if n is None else f.add_bigoh(n) for f, (_, n) in zip(series, numbers, strict=True)]
        cap = int(base.precision_cap()) if field.name == "Qp" else 0
        for raw, precision in numbers:
            _, top, bottom = raw[0] if raw else (0, 0, 1)
            value = Integer(top) if bottom == 1 else Integer(top) / bottom
            elements.append(base(value) if precision is None else base(value, precision))
            if precision is not None and (bottom > 1 or precision > cap):
                capped += elements[-1].precision_absolute() < precision
        if capped:
            _warn(PrecisionWarning(f"{capped} number(s) have more digits than {base} holds; {_PLAIN}"))
        return base, elements

    def polynomials(
        self, terms: Callable[[], list[list[RawTerm]]], texts: Callable[[], list[str]], field: Field, names: list[str]
    ) -> list[Any]:
        """Build them in the caller's ring, or in the nearest that has their field and variables."""
        system = terms()
        numbers = [(raw, precision) for f in system for _, raw, precision in f]
        base, elements = self._elements(field, numbers)
        order = [*self.ring.variable_names(), *names[len(self.names) :]]
        if len(names) > len(self.names):
            ring = PolynomialRing(base, order, len(order))
        else:
            ring = self.ring if base is self.base else self.ring.change_ring(base)
        arrange, remaining = _permutation([names.index(name) for name in order]), iter(elements)
        is_univariate, built = hasattr(ring.zero(), "shift"), []
        for f in system:
            coefficients = {arrange(e): c for (e, raw, _), c in zip(f, remaining, strict=False) if raw or is_univariate}
            if is_univariate:
                degree = max((e for (e,) in coefficients), default=-1)
                built.append(ring([coefficients.get((k,), base.zero()) for k in range(degree + 1)]))
            else:
                built.append(ring(coefficients))
        zeros = sum(not raw for raw, _ in numbers)
        if zeros:
            _warn(PrecisionWarning(f"Sage's polynomials drop inexact zeros, of which there are {zeros}; {_PLAIN}"))
        return built

    def numbers(self, numbers: Sequence[tuple[RawValue, int | None, str]], field: Field) -> list[Any]:
        """Build them in the caller's field, or in its completion."""
        return self._elements(field, [(raw, precision) for raw, precision, _ in numbers])[1]
