"""What a complex and a variety share."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, TypeVar

from . import _kinds, _native, _values
from ._replica import Call, Replica
from .errors import F5Warning, InputError, _warn

Vector = tuple[Fraction, ...]
Row = tuple[int, ...]
Native = TypeVar("Native", _native.Complex, _native.Variety)


def vector(texts: Sequence[str]) -> Vector:
    """Read a point or a direction."""
    return tuple(map(Fraction, texts))


def in_sage(entries: Sequence[Fraction | int]) -> tuple[Any, ...]:
    """Give numbers as Sage's rationals."""
    from sage.rings.rational_field import QQ

    return tuple(QQ((entry.numerator, entry.denominator)) for entry in entries)


def point(weight: Any, dimension: int) -> Vector:
    """Read a weight that the caller gave, as a list or as text."""
    entries = weight.split(",") if isinstance(weight, str) else _values.items("a weight", weight)
    try:
        coordinates = vector([_values.rational("a weight", entry) for entry in entries])
    except InputError:
        raise
    except (ValueError, ZeroDivisionError):
        raise _values.refusal("a weight", "a list of rationals", weight) from None
    if len(coordinates) != dimension:
        raise InputError(f"the weight has {len(coordinates)} entries, but there are {dimension} variables")
    return coordinates


def _value(row: Row, weight: Vector) -> Fraction:
    return sum((a * w for a, w in zip(row[1:], weight, strict=True)), Fraction(row[0]))


@dataclass(frozen=True)
class Shape:
    """A closed polyhedron of weights. A row ``(b, a1, .., an)`` stands for ``b + a·w``."""

    equations: tuple[Row, ...]
    """The rows that are zero on it."""
    inequalities: tuple[Row, ...]
    """For each facet, a row that is not negative on it."""
    vertices: tuple[Vector, ...]
    """With the rays and the lines, they generate it."""
    rays: tuple[Vector, ...]
    lines: tuple[Vector, ...]

    def _holds(self, weight: Vector) -> bool:
        is_in_span = all(_value(row, weight) == 0 for row in self.equations)
        return is_in_span and all(_value(row, weight) >= 0 for row in self.inequalities)

    def __contains__(self, weight: object) -> bool:
        return self._holds(point(weight, len(self.vertices[0])))

    def polyhedron(self) -> Any:
        """Give it as a ``Polyhedron`` of Sage."""
        from sage.geometry.polyhedron.constructor import Polyhedron
        from sage.rings.rational_field import QQ

        generators = {name: list(map(in_sage, getattr(self, name))) for name in ("vertices", "rays", "lines")}
        return Polyhedron(**generators, base_ring=QQ)


Cell = TypeVar("Cell", bound=Shape)


def shape(cell: dict[str, Any]) -> dict[str, Any]:
    """Read the fields of a :class:`Shape`."""
    rows = {name: tuple(tuple(map(int, row)) for row in cell.get(name, [])) for name in ("equations", "inequalities")}
    return rows | {name: tuple(map(vector, cell[name])) for name in ("vertices", "rays", "lines")}


class Geometry(Generic[Native]):
    """Cells in the space of weights."""

    variables: list[str]
    """The variables, one for each coordinate of a weight."""
    status: str
    """``certified``, or else ``partial``, ``probable`` or ``conditional``."""
    notes: list[str]
    """What the status means here, and any caveat."""
    convention: str
    """``min`` or ``max``."""
    lineality_space: list[Vector]
    """A basis of the directions along which all cells are invariant."""
    vertices: list[Vector]
    """The vertices, modulo the lineality space."""
    rays: list[Vector]
    """The directions of the unbounded edges, likewise."""

    def __init__(self, native: Native, question: _kinds.Question) -> None:
        self._native: Native = native
        self._question = question
        self._data: dict[str, Any] = json.loads(
            native.render("json") if isinstance(native, Replica) else native.cells()
        )
        self.variables = self._data["variables"]
        self.status = self._data["status"]
        self.notes = self._data["notes"]
        self.convention = self._data["convention"]
        self.lineality_space = list(map(vector, self._data["lineality_space"]))
        self.vertices = list(map(vector, self._data["vertices"]))
        self.rays = list(map(vector, self._data["rays"]))

    @cached_property
    def f_vector(self) -> list[int]:
        """The numbers of faces modulo the lineality space, from the vertices up. They are counted when first read."""
        counted: list[int] | None = self._data.get("f_vector")
        return self._native.f_vector() if counted is None else counted

    def _containing(self, cells: Sequence[Cell], weight: Any) -> Cell | None:
        coordinates = point(weight, len(self.variables))
        return next((cell for cell in cells if cell._holds(coordinates)), None)

    def polyhedral_complex(self) -> Any:
        """Give its maximal cells as a ``PolyhedralComplex`` of Sage."""
        from sage.geometry.polyhedral_complex import PolyhedralComplex

        cells = [Shape(**shape(cell)).polyhedron() for cell in self._data["cells"]]
        return PolyhedralComplex(cells, maximality_check=False, ambient_dim=len(self.variables))

    def _check(self) -> None:
        """Warn of a new answer that is not certified, or that took the caller's parameter for a variable."""
        if self.status != "certified":
            _warn(F5Warning(f"the answer is {self.status}: {'; '.join(self.notes[:2])}"))
        if self._question.flags.get("field", "Q") in ("Q", "Qp"):
            _kinds.check_parameter(self._question.flags, self._question.kind.field, self.variables)

    def _has(self, cells: Sequence[Shape], item: object) -> bool:
        """Tell whether a cell is one of these, or a weight lies on one of them."""
        if isinstance(item, Shape):
            return item in cells
        return self._containing(cells, item) is not None

    def render(self, format: str = "text") -> str:
        """Write it as the command's ``--format`` does: text, json or gfan."""
        return self._native.render(_values.word("format", format))

    def _identity(self) -> str:
        return json.dumps([self._data[key] for key in ("variables", "status", "field", "convention", "cells")])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _reduced(self, compute: Callable[..., Native], *calls: Call) -> tuple[Any, ...]:
        replica = Replica(self._native, [("render", "text"), ("render", "json"), *calls], compute, self._question)
        return type(self), (replica, self._question)

    def __repr__(self) -> str:
        return self.render().partition("\n\n")[0]
