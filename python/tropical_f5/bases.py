"""Tropical Gröbner bases."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import comb, inf
from typing import Any, Literal, NamedTuple

from . import _flags, _kinds, _native, _values
from ._replica import Replica, original
from .errors import F5Warning, InputError, PrecisionError, _warn
from .explanations import BasisExplanation
from .terms import Field, RawTerm, SageField, Term

FieldName = Literal["Q", "Qp", "Fpt", "Qt"]


class Losses(NamedTuple):
    """The digits that the inexact coefficients of a basis lost, from the least precision of the input."""

    precision: int
    coefficients: int
    mean: float
    greatest: int


class HilbertSeries(NamedTuple):
    """The series ``numerator(t) / (1 - t)^variables``. The dimension is ``None`` for the whole ring."""

    text: str
    numerator: list[int]
    dimension: int | None
    degree: int
    variables: int

    def coefficient(self, degree: int) -> int:
        """Give the dimension of the quotient in one degree."""
        if isinstance(degree, str):
            raise _values.refusal("degree", "an integer", degree)
        degree = int(_values.integer("degree", degree))
        n = self.variables
        ways = [comb(degree - i + n - 1, n - 1) if n else int(i == degree) for i in range(degree + 1)]
        return sum(c * way for c, way in zip(self.numerator, ways, strict=False))

    def _repr_latex_(self) -> str:
        terms: list[RawTerm] = [((i,), [(0, c, 1)], None) for i, c in enumerate(self.numerator) if c]
        return rf"$\frac{{{Field('Q', 0, 't').latex_polynomial(terms, ['t'])}}}{{(1 - t)^{{{self.variables}}}}}$"


class GroebnerBasis:
    """What :func:`groebner_basis` returns. It is also a sequence of its polynomials."""

    variables: list[str]
    """The variables, greatest first."""
    status: str
    """``certified``, ``conditional``, ``probable`` or ``truncated``."""
    route: str
    """How it was computed."""
    notes: list[str]
    """What the status means here, and any caveat."""
    precision_is_optimal: bool | None
    """Under optimal tracking, whether every precision is proved to be the best."""

    def __init__(self, native: _native.Basis, question: _kinds.Question) -> None:
        self._native = native
        self._question = question
        self._kind = question.kind
        self._field = Field(*native.field())
        self.variables, self.status, self.route, self.notes, self.precision_is_optimal = native.summary()

    @cached_property
    def polynomials(self) -> list[Any]:
        """The elements, in the kind that went in. Warns where that kind cannot hold them."""
        return self._kind.polynomials(self._native.terms, self._native.strings, self._field, self.variables)

    @cached_property
    def terms(self) -> list[list[Term]]:
        """The elements as plain terms, each from its leading term down."""
        return [self._plain(f) for f in self._native.terms()]

    @property
    def leading_monomials(self) -> list[Any]:
        """The leading monomials for the tropical order, which the caller's ring does not know."""
        leads: list[list[RawTerm]] = [[(f[0].exponents, [(0, 1, 1)], None)] for f in self.terms]
        return self._kind.polynomials(
            lambda: leads, lambda: [self._spell(f[0][0]) for f in leads], self._field, self.variables
        )

    @property
    def losses(self) -> Losses | None:
        """At finite precision, what the coefficients lost."""
        losses = self._native.losses()
        return None if losses is None else Losses(*losses)

    def explain(self, coefficient: str | None = None) -> BasisExplanation:
        """Tell where a coefficient lost its digits: by default the worst, and else one such as ``"x^2:y*z"``.

        That names the lead of its element and its own monomial. Unless the basis was computed with this question, it is
        computed again, by the direct route.
        """
        found = original(self._native).explanation() if coefficient is None else None
        if found is None:
            flags = self._question.flags | _flags.settings({"explain": True, "coefficient": coefficient})
            found = _native.basis(self._question.source, flags).explanation()
        if found is None:
            raise InputError("the basis was computed exactly, so there is no loss to explain")
        return BasisExplanation(found)

    def _spell(self, exponents: Sequence[int]) -> str:
        powers = zip(self.variables, exponents, strict=True)
        return "*".join(name if e == 1 else f"{name}^{e}" for name, e in powers if e) or "1"

    def _plain(self, terms: list[RawTerm]) -> list[Term]:
        return [Term(exponents, self._field.value(raw), precision) for exponents, raw, precision in terms]

    def _warn_if_conditional(self) -> None:
        """Warn before giving an answer that has no place for a status."""
        if self.status == "conditional":
            _warn(F5Warning("this answer is conditional, as its basis is: it needs some inexact zeros to be zero"))

    def _reduce(self, f: Any) -> tuple[list[RawTerm], str]:
        self._warn_if_conditional()
        source = f if isinstance(f, str) else self._kind.encode([f], self._field, self.variables)
        return self._native.normal_form(source)

    def normal_form(self, f: Any) -> Any:
        """Reduce a polynomial, given as text or in the kind of the system, to its standard monomials.

        Its variables are matched to those of the basis by name.
        """
        terms, text = self._reduce(f)
        kind = _kinds.Text() if isinstance(f, str) else self._kind
        return kind.polynomials(lambda: [terms], lambda: [text], self._field, self.variables)[0]

    def normal_form_terms(self, f: Any) -> list[Term]:
        """Give the normal form as plain terms."""
        return self._plain(self._reduce(f)[0])

    def contains(self, f: Any) -> bool:
        """Tell whether a polynomial lies in the ideal. A remainder of inexact zeros is a :class:`PrecisionError`."""
        terms = self._reduce(f)[0]
        if not terms or any(raw for _, raw, _ in terms):
            return not terms
        precision, degree = min((n or 0, sum(exponents)) for exponents, _, n in terms)
        doubt = f"the remainder is zero to precision {precision}, which does not prove that it is zero"
        error = PrecisionError(f"{doubt}; membership_precision gives that number")
        error.degree, error.precision = degree, precision
        raise error

    def membership_precision(self, f: Any) -> int | float:
        """Tell to what precision a polynomial lies in the ideal: the least valuation that its remainder may have.

        If this is k, then for every lift, f differs from an element of the ideal by a polynomial whose coefficients are
        all ``O(p^k)``. It is ``math.inf`` if the remainder is exactly zero.
        """
        bounds = [self._field.valuation(raw) if raw else precision for _, raw, precision in self._reduce(f)[0]]
        return min((bound for bound in bounds if bound is not None), default=inf)

    def hilbert_series(self) -> HilbertSeries:
        """Give the Hilbert series, the dimension and the degree; for an inhomogeneous ideal, of its variety."""
        self._warn_if_conditional()
        return HilbertSeries(*self._native.hilbert_series(), len(self.variables))

    def initial_ideal(self) -> list[Any]:
        """Give generators of the initial ideal, over the residue field."""
        self._warn_if_conditional()
        terms, texts = self._native.initial_ideal()
        return self._kind.polynomials(
            lambda: terms, lambda: texts, self._field._replace(name="Fp", extension=""), self.variables
        )

    def in_tropical_variety(self) -> bool:
        """Tell whether the weight lies in the tropical variety."""
        self._warn_if_conditional()
        return self._native.in_tropical_variety()

    def render(self, format: str = "text") -> str:
        """Write it as ``gb --format`` does: text, json, sage, singular, macaulay2, oscar or latex."""
        return self._native.render(_values.word("format", format))

    def __reduce__(self) -> tuple[Any, ...]:
        calls = [("field",), ("summary",), ("losses",), ("terms",), ("strings",), ("render", "text")]
        return type(self), (Replica(self._native, calls, _native.basis, self._question), self._question)

    def _identity(self) -> tuple[Any, ...]:
        return self._field, tuple(self.variables), self.status, tuple(self._native.strings())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GroebnerBasis) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __len__(self) -> int:
        return len(self.terms)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.polynomials)

    def __getitem__(self, index: int) -> Any:
        return self.polynomials[index]

    def __contains__(self, f: Any) -> bool:
        raise InputError("`in` could mean the basis or its ideal; use contains(f), or `f in basis.polynomials`")

    def __repr__(self) -> str:
        return self.render()

    def _latex_(self) -> str:
        elements = (self._field.latex_polynomial(f, self.variables) for f in self._native.terms())
        rows = [f"g_{{{i}}} &= {element}" for i, element in enumerate(elements, 1)] + [rf"&\text{{({self.status})}}"]
        return r"\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$${self._latex_()}$$"


def groebner_basis(
    system: Any,
    *,
    weight: Sequence[Any] | str | None = None,
    convention: Literal["min", "max"] | None = None,
    order: Literal["grevlex", "degrevlex", "lex"] | None = None,
    vars: Sequence[Any] | str | None = None,
    field: FieldName | SageField | None = None,
    p: int | None = None,
    extension: Any = None,
    precision: int | None = None,
    digits: int | None = None,
    parameter: str | None = None,
    basis: Literal["reduced", "minimal", "signature", "lex"] | None = None,
    homogenize: bool = False,
    degree_bound: int | None = None,
    algorithm: Literal["f5", "matrix-f5", "f4"] | None = None,
    rewriting: Literal["latest", "earliest", "none", "most-digits"] | None = None,
    tracking: Literal["interval", "optimal"] | None = None,
    route: Literal["auto", "fractions", "modular", "sparse", "quotient", "direct"] | None = None,
    certify: bool = False,
    explain: bool = False,
    coefficient: str | None = None,
    hilbert: bool = False,
    initial_ideal: bool = False,
    tropical_variety: bool = False,
    input_format: str | None = None,
    memory_limit: str | None = None,
    threads: int | None = None,
) -> GroebnerBasis:
    """Compute the tropical Gröbner basis of a system, as ``experiments gb`` does with these flags.

    The system is Sage polynomials or an ideal, SymPy expressions, text, or a ``Path``. A Sage ring gives the
    field, the prime and the variables, but not the order: that is set by ``weight`` and ``order``.
    ``field`` is a name or one of Sage's fields, such as ``QQ`` or ``Qp(5, 20)``. ``extension`` is a polynomial
    such as ``"a^2 - 2"``, or a :class:`~tropical_f5.padic.Extension`.
    ``explain``, ``hilbert``, ``initial_ideal`` and ``tropical_variety`` add to :meth:`GroebnerBasis.render`; the
    methods of those names work without them.
    """
    keywords = {key: value for key, value in locals().items() if key != "system"}
    kind, source, flags = question = _kinds.read(system, keywords)
    if kind.ignored_order is not None and flags.keys().isdisjoint({"weight", "order", "basis"}):
        advice = 'choose with weight and order, or with basis="lex" for the classical lex basis'
        _warn(F5Warning(f"the ring's term order, {kind.ignored_order}, is not used; {advice}"))
    result = GroebnerBasis(_native.basis(source, flags), question)
    _kinds.check_parameter(flags, result._field, result.variables)
    return result
