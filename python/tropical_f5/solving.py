"""Solutions over Q_p, its extensions and F_p((t))."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

from . import _kinds, _native, _series, _values
from ._replica import Call, Replica
from .errors import F5Warning, InputError, _warn
from .terms import Field, Number, RawValue, SageField

_LISTS = ("solutions", "undecided", "candidates", "valuations")


class Solution(NamedTuple):
    """A point with its multiplicity. At finite precision, a multiplicity above 1 counts the solutions in a ball."""

    coordinates: tuple[Any, ...]
    multiplicity: int
    precision_is_optimal: bool | None

    @property
    def is_cluster(self) -> bool:
        """Whether it is a ball of several solutions over the algebraic closure, with perhaps none in the field."""
        return self.multiplicity > 1 and self.precision_is_optimal is False


class AtLeast(NamedTuple):
    """A valuation that the precision only bounds."""

    bound: Fraction


class TropicalPoint(NamedTuple):
    """The valuations of so many solutions. That of a zero coordinate is ``math.inf``."""

    point: tuple[Fraction | float | AtLeast, ...]
    multiplicity: int


def _valuation(text: str) -> Fraction | float | AtLeast:
    if text.startswith(">="):
        return AtLeast(Fraction(text[2:]))
    return math.inf if text == "inf" else Fraction(text)


class Solutions:
    """What :func:`solve` returns. It is also a sequence of its :attr:`solutions`."""

    variables: list[str]
    """The variables, in the order of the coordinates."""
    status: str
    """``certified``, ``conditional`` or ``partial``."""
    is_counted: bool
    """Whether there are a degree and valuations. If not, asking for them is an error."""
    notes: list[str]
    """What the status means here, and any caveat."""

    def __init__(self, native: _native.Solved, question: _kinds.Question) -> None:
        self._native = native
        self._question = question
        self._kind = question.kind
        self._field = Field(*native.field())
        self.variables, self.status, self._degree, self.notes = native.summary()
        self.is_counted = native.is_counted()

    def _require_count(self, name: str) -> None:
        if not self.is_counted:
            raise AttributeError(f"there is no {name}: the solutions over the algebraic closure were not counted")

    @property
    def degree(self) -> int:
        """The number of solutions over the algebraic closure, with multiplicity."""
        self._require_count("degree")
        return self._degree

    def _balls(self, balls: list[list[tuple[RawValue, int | None, str]]]) -> list[tuple[Any, ...]]:
        numbers = iter(self._kind.numbers([number for ball in balls for number in ball], self._field))
        return [tuple(next(numbers) for _ in ball) for ball in balls]

    @cached_property
    def undecided(self) -> list[tuple[Any, ...]]:
        """Balls that may hold any number of further solutions."""
        return self._balls(self._native.undecided())

    @cached_property
    def candidates(self) -> list[tuple[Any, ...]]:
        """With more equations than unknowns, the balls that no equation excludes."""
        return self._balls(self._native.candidates())

    @cached_property
    def solutions(self) -> list[Solution]:
        """The solutions in the field and any clusters, with coordinates in the kind that went in."""
        found = self._native.solutions()
        points = self._balls([point for point, _, _ in found])
        return [Solution(point, count, optimal) for point, (_, count, optimal) in zip(points, found, strict=True)]

    @cached_property
    def terms(self) -> list[Solution]:
        """The same, with each coordinate as a plain :class:`Number`."""
        return [
            Solution(tuple(Number(self._field.value(raw), precision) for raw, precision, _ in point), count, optimal)
            for point, count, optimal in self._native.solutions()
        ]

    @cached_property
    def valuations(self) -> list[TropicalPoint]:
        """The valuations of all solutions over the algebraic closure."""
        self._require_count("list of valuations")
        return [TropicalPoint(tuple(map(_valuation, point)), count) for point, count in self._native.valuations()]

    def dicts(self) -> list[dict[Any, Any]]:
        """Give each solution as a dict from the variables to its coordinates, as Sage's ``I.variety()`` does.

        A multiple solution is listed once, and clusters and undecided balls are not listed.
        """
        return [self._kind.point(self.variables, point.coordinates) for point in self.solutions if not point.is_cluster]

    def __contains__(self, item: object) -> bool:
        """Tell whether a :class:`Solution` is one of these. No digits prove that a plain point is a solution."""
        if not (isinstance(item, Solution) or item in self.solutions):
            raise InputError("only a Solution can be looked for; to test a point, substitute it in the system")
        return item in self.solutions

    def __len__(self) -> int:
        return len(self.terms)

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __getitem__(self, index: int) -> Solution:
        return self.solutions[index]

    def __reduce__(self) -> tuple[Any, ...]:
        calls: list[Call] = [(name,) for name in ("field", "summary", "is_counted", *_LISTS)]
        replica = Replica(self._native, [*calls, ("render", "text")], _native.solve, self._question)
        return type(self), (replica, self._question)

    def _identity(self) -> tuple[Any, ...]:
        return self._field, self.variables, self.status, [getattr(self._native, name)() for name in _LISTS]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solutions) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash((self._field, *self.variables, len(self)))

    def render(self, format: str = "text") -> str:
        """Write it as ``solve --format`` does: text, json or sage."""
        return self._native.render(_values.word("format", format))

    def __repr__(self) -> str:
        return self.render()

    def _latex_(self) -> str:
        rows = [rf"\text{{solutions ({self.status})}} & \text{{multiplicity}}"]
        counts = [rf"\text{{cluster of }} {s.multiplicity}" if s.is_cluster else s.multiplicity for s in self.terms]
        listed = [(point, str(count)) for (point, _, _), count in zip(self._native.solutions(), counts, strict=True)]
        listed += [(ball, r"\text{undecided}") for ball in self._native.undecided()]
        listed += [(ball, r"\text{candidate}") for ball in self._native.candidates()]
        for point, remark in listed:
            numbers = (self._field.latex(raw, precision) for raw, precision, _ in point)
            rows.append("(" + r",\ ".join(numbers) + f") & {remark}")
        if self.is_counted:
            rows.append(r"\text{valuations} &")
        for slopes, count in self._native.valuations():
            rows.append("(" + r",\ ".join(slopes).replace("inf", r"\infty").replace(">=", r"\ge ") + f") & {count}")
        return r"\begin{array}{lr}" + r" \\ ".join(rows) + r"\end{array}"

    def _repr_latex_(self) -> str:
        return f"$${self._latex_()}$$"


def _names_prime(source: _kinds.Source, flags: dict[str, str]) -> bool:
    """Tell whether the caller chose the prime, by a keyword, by a ring or in the text."""
    return "p" in flags or isinstance(source, str) and _native.names_prime(source, flags.get("field") == "Fpt")


def solve(
    system: Any,
    *,
    p: int | None = None,
    extension: Any = None,
    digits: int | None = None,
    field: Literal["Q", "Qp", "Fpt"] | SageField | None = None,
    precision: int | None = None,
    integral: bool = False,
    series: bool = False,
    parameter: str | None = None,
    vars: Sequence[Any] | str | None = None,
    input_format: str | None = None,
    memory_limit: str | None = None,
    threads: int | None = None,
) -> Solutions:
    """Solve a system with finitely many solutions, as ``experiments solve`` does with these flags.

    Exact input gives ``digits`` digits, by default 20. Input at finite precision gives the best precision that
    it determines. The system is as for :func:`groebner_basis`. If neither it nor ``p`` names a prime, the
    prime is 2, with a warning.

    ``integral`` asks for the solutions with integral coordinates only. ``series`` implies it, and takes each
    monomial that is not written to have a coefficient ``O(p^precision)``. Sage's power series imply ``series``.
    Without ``precision``, that is then the least precision of their coefficients, with a warning.
    """
    keywords = {key: value for key, value in locals().items() if key != "system"}
    system = _series.truncate(system, keywords)
    _, source, flags = question = _kinds.read(system, keywords)
    result = Solutions(_native.solve(source, flags), question)
    if result.status == "partial":
        _warn(F5Warning(f"the answer is partial: {result.notes[0]}"))
    _kinds.check_parameter(flags, result._field, result.variables)
    if result._field.prime == 2 and not _names_prime(source, flags):
        _warn(F5Warning(f"no prime was given, so these are the solutions in {result._field.title}; choose one with p"))
    return result
