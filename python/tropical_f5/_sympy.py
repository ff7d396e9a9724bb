"""SymPy's expressions, which are exact."""

import numbers
import re
from collections.abc import Callable, Sequence
from typing import Any

import sympy

from ._kinds import Kind, Source
from ._values import library, refusal
from .errors import InputError, PrecisionWarning, _warn
from .terms import Field, RawTerm, RawValue, as_text


def check_domain(f: Any) -> None:
    """Refuse a ``Poly`` or a Gröbner basis whose coefficients are residues."""
    domain = f.domain
    while domain.is_Composite:
        domain = domain.domain
    if domain.is_FiniteField:
        raise InputError("a Poly over a finite field has no valuation; give its coefficients over the rationals")


def _expression(f: Any) -> Any:
    """Give an expression, an equation, a ``Poly`` or a rational constant as an expression."""
    if isinstance(f, sympy.Poly):
        check_domain(f)
        return f.as_expr()
    if isinstance(f, sympy.Equality):
        return _expression(f.lhs) - _expression(f.rhs)
    if isinstance(f, sympy.Expr) and f.is_commutative:
        return f
    if isinstance(f, numbers.Rational) and not isinstance(f, bool) and library(f) != "sympy":
        return sympy.Rational(str(f))
    raise refusal("a polynomial", "a commutative expression, an equation or a Poly of SymPy, as the system is", f)


def _by_name(symbols: set[Any]) -> dict[str, Any]:
    named = {str(getattr(symbol, "name", symbol)): symbol for symbol in symbols}
    if len(named) < len(symbols):
        raise InputError("two different symbols have the same name")
    return named


def _term(product: Any, symbols: dict[str, Any], field: Field, names: list[str]) -> RawTerm:
    coefficient, rest = product.as_coeff_Mul()
    powers = {} if rest == 1 else dict(rest.as_powers_dict())
    shift = powers.pop(symbols.get(field.parameter), 0) if field.is_series else 0
    exponents = [sympy.sympify(powers.pop(symbols.get(name), 0)) for name in names]
    is_whole = all(e.is_Integer and 0 <= e < 2**32 for e in exponents) and sympy.sympify(shift).is_Integer
    if powers or not coefficient.is_Rational or not is_whole:
        raise InputError(f"{product} is not a rational multiple of a monomial in {', '.join(names)}")
    return tuple(map(int, exponents)), [(int(shift), int(coefficient.p), int(coefficient.q))], None


def _natural(name: str) -> list[Any]:
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", name))]


class SymPy(Kind):
    """Expressions with rational coefficients. The variables are a ``Poly``'s own, or else sorted by name."""

    def __init__(self, polynomials: Sequence[Any], flags: dict[str, str]) -> None:
        polys = [f for f in polynomials if isinstance(f, sympy.Poly)]
        declared = [g for f in polys for g in f.gens if g.is_Symbol]
        self.symbols = _by_name(set(declared).union(*(_expression(f).free_symbols for f in polynomials)))
        parameter = flags.get("parameter", "t") if flags.get("field") in ("Fpt", "Qt") else None
        self.generators = set(re.findall(r"[^\W\d]\w*", flags.get("extension", "")))
        if "vars" in flags:
            listed = [name.strip() for name in flags.pop("vars").split(",")]
        else:
            listed = list(dict.fromkeys([g.name for g in declared] + sorted(self.symbols, key=_natural)))
            in_coefficients = {str(symbol) for f in polys for symbol in f.free_symbols_in_domain - set(declared)}
            if strays := in_coefficients - {parameter} - self.generators:
                raise InputError(
                    f"a Poly has {min(strays)} in its coefficients; name it in vars to make it a variable, "
                    'or as the parameter of field="Qt" or "Fpt"'
                )
        self.names = [name for name in listed if name != parameter and name not in self.generators]
        for name in filter(None, self.names):
            if name.split() != [name]:
                raise InputError(f"{name!r} cannot name a variable")
        self.is_poly = len(polys) == len(polynomials)
        flags["names"] = " ".join(self.names)

    def _symbol(self, name: str) -> Any:
        return self.symbols.get(name) or sympy.Symbol(name)

    def encode(self, polynomials: Sequence[Any], field: Field, names: list[str]) -> Source:
        """Expand them, and read each term."""
        system, names = [], [*names, *sorted(self.generators)]
        for f in map(_expression, polynomials):
            symbols = _by_name(f.free_symbols)
            system.append([_term(product, symbols, field, names) for product in sympy.Add.make_args(f.expand())])
        # The generators are no variables, which only text can say.
        return as_text(system, names) if self.generators else system

    def _number(self, raw: RawValue, field: Field) -> Any:
        if field.extension:
            basis, generators = field.basis, {name: self._symbol(name) for name in self.generators}
            monomials = {k: sympy.sympify(basis[k] or 1, generators) for k, _, _ in raw}
            return sympy.Add(*(sympy.Rational(top, bottom) * monomials[k] for k, top, bottom in raw))
        t = self._symbol(field.parameter)
        return sympy.Add(*(sympy.Rational(top, bottom) * t**k for k, top, bottom in raw))

    @staticmethod
    def _check(precisions: Sequence[int | None]) -> None:
        if any(precision is not None for precision in precisions):
            _warn(
                PrecisionWarning("SymPy has no precisions, so these are representatives; `terms` has the whole result")
            )

    def polynomials(
        self, terms: Callable[[], list[list[RawTerm]]], texts: Callable[[], list[str]], field: Field, names: list[str]
    ) -> list[Any]:
        """Build expressions in the caller's symbols."""
        system, symbols, built = terms(), [self._symbol(name) for name in names], []
        self._check([precision for f in system for _, _, precision in f])
        for f in system:
            products = (self._number(raw, field) * sympy.Mul(*map(pow, symbols, e)) for e, raw, _ in f)
            expression = sympy.Add(*products)
            built.append(sympy.Poly(expression, *symbols) if self.is_poly else expression)
        return built

    def numbers(self, numbers: Sequence[tuple[RawValue, int | None, str]], field: Field) -> list[Any]:
        """Give representatives."""
        self._check([precision for _, precision, _ in numbers])
        return [self._number(raw, field) for raw, _, _ in numbers]

    def point(self, names: list[str], coordinates: Sequence[Any]) -> dict[Any, Any]:
        """Key it by the caller's symbols."""
        return dict(zip(map(self._symbol, names), coordinates, strict=True))
