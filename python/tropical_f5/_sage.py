"""Sage's polynomials, converted coefficient by coefficient."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from operator import itemgetter
from typing import Any, NamedTuple

from sage.misc.converting_dict import KeyConvertingDict
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.sage_object import SageObject

from ._kinds import Kind, Source, agree
from ._padic_values import native_field, of_sage_extension, sage_extension, sage_field, sage_lift, sage_number
from ._values import class_names, refusal
from .errors import InputError, PrecisionWarning, _warn
from .terms import Field, RawTerm, RawValue, decimal

_PLAIN = "the whole result is in `terms`"


@lru_cache(maxsize=16)
def _field_of(base: Any) -> Field | None:
    """Name the field of a ring of coefficients, if it is one of ours."""
    if base is QQ or base is ZZ:
        return Field("Q", 0, "t")
    kinds = class_names(base.__class__)
    if "pAdicGeneric" in kinds:
        if not (base.is_capped_relative() or base.is_capped_absolute()):
            raise InputError(f"{base} does not give each element its own precision; use a capped-relative ring")
        return Field("Qp", int(base.prime()), "t", sage_extension(base))
    if kinds & {"LaurentSeriesRing", "PowerSeriesRing_generic"} and "MPowerSeriesRing_generic" not in kinds:
        residues = base.base_ring()
        if residues is QQ or residues is ZZ:
            return Field("Qt", 0, base.variable_name())
        if residues.is_finite() and residues.is_field() and residues.order() == residues.characteristic():
            return Field("Fpt", int(residues.characteristic()), base.variable_name())
    return None


def _describe(base: Any) -> Field:
    field = _field_of(base)
    if field is None:
        raise InputError(
            f"the coefficients must be in QQ, Qp, Zp, an extension of those, or series over QQ or GF(p), not in {base}"
        )
    return field


def describe_field(field: Any) -> Field:
    """Name the value of the keyword ``field``."""
    described = _field_of(field)
    if described is None or not field.is_field():
        raise refusal("field", "a name, QQ, Qp(p, N), or a field of Laurent series over QQ or GF(p)", field)
    return described


def _cap(base: Any) -> int:
    """Give the number of digits that a ring gives to an exact number; 0 if it keeps the number exact."""
    if base is QQ or base is ZZ:
        return 0
    return int(base.precision_cap() if _describe(base).name == "Qp" else base.default_prec())


def take_precision(field: Any, kind: Kind, flags: dict[str, str]) -> None:
    """Give exact input the precision of the keyword ``field``, unless another keyword sets one."""
    if isinstance(kind, Sage) and kind.field.name != "Q":
        if _cap(field) != _cap(kind.base):
            raise InputError(f"field={field} contradicts the ring, which is over {kind.base}; use precision=N")
    elif field is not QQ and "precision" not in flags and "digits" not in flags:
        flags["precision"] = str(_cap(field))
        # With `series`, the precision also bounds the terms that are not written, so it is absolute.
        if _describe(field).name == "Qp" and "series" not in flags:
            flags["is_relative"] = "true"


def _is_polynomial_ring(ring: Any) -> bool:
    """Tell a commutative polynomial ring from a Laurent, skew or quotient ring."""
    wanted = {"MPolynomialRing_base", "PolynomialRing_generic", "PolynomialRing_general"}
    return not class_names(ring.__class__).isdisjoint(wanted)


def _element(f: Any) -> Any:
    """Give a polynomial or a constant as an object of Sage."""
    if isinstance(f, Element):
        return f
    if isinstance(f, int) and not isinstance(f, bool):
        return ZZ(f)
    if isinstance(f, Fraction):
        return QQ((f.numerator, f.denominator))
    raise refusal("a polynomial", "one of Sage, as the system is", f)


class _Expansion(NamedTuple):
    """A polynomial in the variables of its own ring, and of any polynomial ring that that ring is over."""

    names: tuple[str, ...]
    base: Any
    terms: list[tuple[tuple[int, ...], Any]]


def _own_terms(f: Any) -> list[tuple[tuple[int, ...], Any]]:
    # A polynomial in one variable keeps its inexact zeros.
    if hasattr(f, "shift"):
        return [((k,), c) for k, c in enumerate(f.list())]
    return [(tuple(exponents), c) for exponents, c in f.dict().items()]


def _expand(f: Any) -> _Expansion:
    """Read a polynomial where it is. Sage's coercion between rings may rename variables and drop digits."""
    names: tuple[str, ...] = ()
    base = f.parent()
    terms: list[tuple[tuple[int, ...], Any]] = [((), f)]
    while _is_polynomial_ring(base):
        names += base.variable_names()
        terms = [(outer + inner, c) for outer, g in terms for inner, c in _own_terms(g)]
        base = base.base_ring()
    return _Expansion(names, base, terms)


def _common_ring(polynomials: Sequence[Any]) -> Any:
    """Take the variables of the first ring that has the most, over the coefficients that hold the most."""
    parents = list(dict.fromkeys(f.parent() for f in polynomials))
    rings = [parent for parent in parents if _is_polynomial_ring(parent)]
    if not rings:
        raise InputError(f"a system needs a polynomial ring, not {parents[0]}")
    ring = max(rings, key=lambda ring: ring.ngens())
    bases = [ring.base_ring(), *(parent.base_ring() if parent in rings else parent for parent in parents)]
    usable = [base for base in bases if _field_of(base) is not None]
    if not usable:
        return ring
    widest = max(
        usable,
        key=lambda base: (_describe(base).name != "Q", len(_describe(base).extension), base.is_field(), _cap(base)),
    )
    return ring if widest is ring.base_ring() else ring.change_ring(widest)


def _rational(value: Any) -> tuple[int, int]:
    value = QQ(value.lift() if value.parent().characteristic() else value)
    return int(value.numerator()), int(value.denominator())


def _coefficient(c: Any, field: Field) -> tuple[RawValue, int | None]:
    """Give the value and the precision of an element of a field."""
    if field.name == "Q":
        return [(0, int(c.numerator()), int(c.denominator()))], None
    if field.name == "Qp":
        number = of_sage_extension(c)
        lifts = [] if number is None else [x.lift() for x in number.coordinates()]
        raw = [(k, x.numerator, x.denominator) for k, x in enumerate(lifts) if x] if lifts else [(0, *sage_lift(c))]
        precision = c.precision_absolute()
    else:
        raw = [(int(k), *_rational(a)) for k, a in zip(c.exponents(), c.coefficients(), strict=True)]
        precision = c.prec()
    return raw, None if precision is Infinity else int(precision)


def _in_extension(number: tuple[RawValue, int | None], own: Field, field: Field) -> tuple[RawValue, int | None]:
    """Count the precision of a number of a subfield in powers of the uniformizer of the field."""
    raw, precision = number
    return (
        number if precision is None or own.name != "Qp" else (raw, precision * field.ramification // own.ramification)
    )


def _sage_element(raw: RawValue, precision: int | None, field: Field, base: Any) -> Any:
    """Build a number of an extension."""
    basis = field.basis
    text = " + ".join(["0", *(f"({decimal(top)}/{decimal(bottom)})*{basis[k] or 1}" for k, top, bottom in raw)])
    number = native_field(field.prime, field.extension).convert(text)
    assert number is not None
    return sage_number(number if precision is None else number.add_bigoh(precision), base)


def _permutation(positions: Sequence[int]) -> Callable[[Any], tuple[int, ...]]:
    return tuple if list(positions) == sorted(positions) else itemgetter(*positions)


def _generator(ring: Any, variable: Any) -> Any:
    return ring.gens_dict()[variable] if isinstance(variable, str) else ring(variable)


class Sage(Kind):
    """Polynomials, whose variables are matched by name and whose coefficients keep their own precisions."""

    def __init__(self, polynomials: Sequence[Any], ring: Any, flags: dict[str, str]) -> None:
        self.ring = _common_ring([_element(f) for f in polynomials]) if ring is None else ring
        if not _is_polynomial_ring(self.ring):
            raise InputError(f"a system needs a polynomial ring, not {self.ring}")
        self.base = self.ring.base_ring()
        self.field = _describe(self.base)
        own = list(self.ring.variable_names())
        self.names = [name.strip() for name in flags.pop("vars", ",".join(own)).split(",")]
        if sorted(self.names) != sorted(own):
            raise InputError(f"vars must be the ring's variables, {', '.join(own)}, in some order")
        flags["names"] = " ".join(self.names)
        if self.field.name != "Q":
            agree(flags, self.field, f"the ring, which is over {self.base}")
        if len(own) > 1 and self.ring.term_order().name() != "degrevlex":
            self.ignored_order = self.ring.term_order().name()

    def _in_field(self, f: _Expansion, field: Field) -> _Expansion:
        """Check that the coefficients lie in the field of the question."""
        own = _field_of(f.base)
        if own is None and self.field.is_series and self.base.has_coerce_map_from(f.base):
            return _Expansion(f.names, self.base, [(e, self.base.coerce(c)) for e, c in f.terms])
        own = _describe(f.base)
        if own.name == "Q":
            # Only the keyword `field` asks for fractions to be reduced modulo p.
            fits = f.base is ZZ or self.field.name != "Fpt"
        else:
            has_same_parameter = not own.is_series or own.parameter == field.parameter
            is_subfield = not own.extension or f"{field.extension},".startswith(f"{own.extension},")
            fits = own.name == field.name and own.prime == field.prime and has_same_parameter and is_subfield
        if not fits:
            raise InputError(f"a polynomial over {f.base} does not belong to a system over {field.title}")
        return f

    def _encode_one(self, f: _Expansion, field: Field, names: list[str]) -> list[RawTerm]:
        own = _describe(f.base)
        if list(f.names) == names:
            return [(exponents, *_in_extension(_coefficient(c, own), own, field)) for exponents, c in f.terms]
        if len(set(f.names)) < len(f.names):
            raise InputError("two different variables have the same name")
        terms: list[RawTerm] = []
        for exponents, c in f.terms:
            powers = dict(zip(f.names, exponents, strict=True))
            arranged = tuple(powers.pop(name, 0) for name in names)
            shift = powers.pop(field.parameter, 0) if field.is_series else 0
            for name, exponent in powers.items():
                if exponent:
                    raise InputError(f"{name} is not among the variables of the system, {', '.join(names)}")
            raw, precision = _in_extension(_coefficient(c, own), own, field)
            shifted = [(power + shift, top, bottom) for power, top, bottom in raw]
            terms.append((arranged, shifted, None if precision is None else precision + shift))
        return terms

    def encode(self, polynomials: Sequence[Any], field: Field, names: list[str]) -> Source:
        """Read each coefficient's value and precision."""
        expansions = [self._in_field(_expand(_element(f)), field) for f in polynomials]
        return [self._encode_one(f, field, names) for f in expansions]

    def _base_for(self, field: Field, numbers: Sequence[tuple[RawValue, int | None]]) -> Any:
        """Find the caller's coefficients if they fit, and else a field that does."""
        if field.name == "Fp":
            from sage.rings.finite_rings.finite_field_constructor import GF

            return GF(field.prime) if field.prime else QQ
        if (field.name, field.extension) == (self.field.name, self.field.extension):
            if self.base.is_field():
                return self.base
            if field.name == "Q":
                return ZZ if all(raw[0][2] == 1 for raw, _ in numbers if raw) else QQ
            if field.is_series:
                fits = all(k >= 0 and bottom == 1 for raw, _ in numbers for k, _, bottom in raw)
            else:
                fits = all(field.valuation(raw) >= 0 for raw, _ in numbers if raw)
            if fits and all(precision is None or precision >= 0 for _, precision in numbers):
                return self.base
            _warn(PrecisionWarning(f"the result is not integral, so it is over the fraction field of {self.base}"))
            return self.base.fraction_field()
        if field.name == "Qp":
            digits = [n - (field.valuation(raw) if raw else 0) for raw, n in numbers if n is not None]
            return sage_field(field.prime, field.extension, max([*digits, 20 * field.ramification]))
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
            if field.extension:
                elements.append(_sage_element(raw, precision, field, base))
                capped += precision is not None and elements[-1].precision_absolute() < precision
                continue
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

    def point(self, names: list[str], coordinates: Sequence[Any]) -> dict[Any, Any]:
        """Key it by the generators of the caller's ring. Their names serve too."""
        point: dict[Any, Any] = KeyConvertingDict(partial(_generator, self.ring))
        point.update(zip(names, coordinates, strict=True))
        return point


class Image(SageObject):  # type: ignore[misc]
    """What Sage's display manager shows as a picture."""

    def __init__(self, png: bytes) -> None:
        self._png = png

    def _rich_repr_(self, manager: Any) -> Any:
        return manager.types.OutputImagePng(self._png)
