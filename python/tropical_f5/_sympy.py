"""SymPy's expressions, which are exact."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import sympy

from ._kinds import Kind, Source
from .errors import InputError, PrecisionWarning, _warn
from .terms import Field, RawTerm, RawValue


def _expression(f: Any) -> Any:
    f = sympy.sympify(f, strict=True)
    return f.lhs - f.rhs if isinstance(f, sympy.Equality) else f.as_expr()


def _natural(name: str) -> list[Any]:
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", name))]


class SymPy(Kind):
    """Expressions with rational coefficients. The variables are a ``Poly``'s own, or else sorted by name."""

    def __init__(self, polynomials: Sequence[Any], flags: dict[str, str]) -> None:
        declared = [g for f in polynomials if isinstance(f, sympy.Poly) for g in f.gens if g.is_Symbol]
        found = set(declared).union(*(_expression(f).free_symbols for f in polynomials))
        self.symbols = {symbol.name: symbol for symbol in found}
        if len(self.symbols) < len(found):
            raise InputError("two different symbols have the same name")
        is_series = flags.get("field") in ("Fpt", "Qt", "Fp((t))", "Q((t))")
        self.parameter = flags.get("parameter", "t") if is_series else None
        default = dict.fromkeys([g.name for g in declared] + sorted(self.symbols, key=_natural))
        listed = flags.pop("vars").split(",") if "vars" in flags else default
        self.names = [name.strip() for name in listed if name != self.parameter]
        self.is_poly = all(isinstance(f, sympy.Poly) for f in polynomials)
        flags["names"] = " ".join(self.names)

    def _symbol(self, name: str) -> Any:
        return self.symbols.get(name) or sympy.Symbol(name)

    def _term(self, product: Any) -> RawTerm:
        coefficient, rest = product.as_coeff_Mul()
        powers = {} if rest == 1 else dict(rest.as_powers_dict())
        shift = powers.pop(self._symbol(self.parameter), 0) if self.parameter else 0
        exponents = [sympy.sympify(powers.pop(self._symbol(name), 0)) for name in self.names]
        is_whole = all(e.is_Integer and 0 <= e < 2**32 for e in exponents) and sympy.sympify(shift).is_Integer
        if powers or not coefficient.is_Rational or not is_whole:
            raise InputError(f"{product} is not a rational multiple of a monomial in {', '.join(self.names)}")
        return tuple(map(int, exponents)), [(int(shift), int(coefficient.p), int(coefficient.q))], None

    def encode(self, polynomials: Sequence[Any]) -> Source:
        """Expand them, and read each term."""
        if any(isinstance(f, sympy.Poly) and f.domain.is_FiniteField for f in polynomials):
            raise InputError("a Poly over a finite field has no valuation; give its coefficients over the rationals")
        return [[self._term(term) for term in sympy.Add.make_args(_expression(f).expand())] for f in polynomials]

    def _number(self, raw: RawValue, field: Field) -> Any:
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
