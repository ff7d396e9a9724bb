"""Sage's polynomials, converted coefficient by coefficient."""

from collections.abc import Callable, Sequence
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import get_coercion_model

from ._kinds import Kind, Source
from .errors import InputError, PrecisionWarning, _warn
from .terms import Field, RawTerm, RawValue

_PLAIN = "the whole result is in `terms`"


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


def _rational(value: Any) -> tuple[int, int]:
    value = QQ(value.lift() if value.parent().characteristic() else value)
    return int(value.numerator()), int(value.denominator())


def _valuation(raw: RawValue, prime: int) -> int:
    return int(QQ(raw[0][1:]).valuation(prime)) if raw else 0


class Sage(Kind):
    """Polynomials of one ring."""

    def __init__(self, polynomials: Sequence[Any], ring: Any, flags: dict[str, str]) -> None:
        try:
            self.ring = get_coercion_model().common_parent(*polynomials) if ring is None else ring
        except TypeError as error:
            raise InputError(f"the polynomials have no common ring: {error}") from None
        if (
            "PolynomialRing" not in "".join(kind.__name__ for kind in type(self.ring).__mro__)
            or "Laurent" in type(self.ring).__name__
        ):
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
            raw = [(0, int(lift.numerator()), int(lift.denominator()))]
        else:
            raw = [(int(k), *_rational(a)) for k, a in zip(c.exponents(), c.coefficients(), strict=True)]
            precision = c.prec()
        return raw, None if precision is Infinity else int(precision)

    def encode(self, polynomials: Sequence[Any]) -> Source:
        """Read each coefficient's value and precision."""
        system = []
        for f in polynomials:
            try:
                f = f if hasattr(f, "parent") and f.parent() is self.ring else self.ring.coerce(f)
            except TypeError:
                raise InputError(f"{f} is not in {self.ring}") from None
            # A polynomial in one variable keeps its inexact zeros.
            items = [((k,), c) for k, c in enumerate(f.list())] if hasattr(f, "shift") else f.dict().items()
            system.append([(tuple(int(e[i]) for i in self.positions), *self._coefficient(c)) for e, c in items])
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
        for raw, precision in numbers:
            if field.is_series:
                t = base.gen()
                element = sum((base.base_ring()(QQ((top, bottom))) * t**k for k, top, bottom in raw), base.zero())
                elements.append(element if precision is None else element.add_bigoh(precision))
                continue
            value = (ZZ(raw[0][1]) if raw[0][2] == 1 else QQ(raw[0][1:])) if raw else ZZ(0)
            elements.append(base(value) if precision is None else base(value, absprec=precision))
            if precision is not None:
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
        positions, remaining = [names.index(name) for name in order], iter(elements)
        is_univariate, built = hasattr(ring.zero(), "shift"), []
        for f in system:
            coefficients = {tuple(e[i] for i in positions): next(remaining) for e, _, _ in f}
            if is_univariate:
                degree = max((e for (e,) in coefficients), default=-1)
                built.append(ring([coefficients.get((k,), base.zero()) for k in range(degree + 1)]))
            else:
                built.append(ring({e: c for e, c in coefficients.items() if c}))
        zeros = sum(not raw for raw, _ in numbers)
        if zeros:
            _warn(PrecisionWarning(f"Sage's polynomials drop inexact zeros, of which there are {zeros}; {_PLAIN}"))
        return built

    def numbers(self, numbers: Sequence[tuple[RawValue, int | None, str]], field: Field) -> list[Any]:
        """Build them in the caller's field, or in its completion."""
        return self._elements(field, [(raw, precision) for raw, precision, _ in numbers])[1]
