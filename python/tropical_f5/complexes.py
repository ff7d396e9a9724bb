"""The Gröbner complex."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from . import _kinds, _native
from ._geometry import Geometry, Shape, Vector, shape, vector
from .bases import FieldName, Losses
from .figures import Figure, Pair, Picture
from .terms import RawTerm, SageField


@dataclass(frozen=True)
class ComplexCell(Shape):
    """A maximal cell of a :class:`GroebnerComplex`."""

    initial_ideal: tuple[Any, ...]
    """The minimal generators of its monomial initial ideal, in the kind that went in."""
    weight: Vector
    """A simple weight inside it, which :func:`groebner_basis` takes."""
    neighbours: tuple[int | None, ...]
    """For each inequality, the position of the cell beyond that facet; ``None`` if it is undecided."""
    losses: Losses | None
    """Under optimal tracking, what its reduced basis loses."""
    precision_is_optimal: bool | None
    """Under optimal tracking, whether every precision of that basis is proved to be the best."""
    basis: tuple[str, ...] | None
    """With ``bases=True``, the texts of that basis."""


class GroebnerComplex(Geometry[_native.Complex]):
    """What :func:`groebner_complex` returns. It is also a sequence of its maximal cells."""

    lineality_dimension: int
    """The dimension of the lineality space."""
    is_complete: bool
    """Whether the cells cover all weights. If not, the precision leaves the rest undecided."""
    is_homogenized: bool
    """Whether the ideal was homogenized, with the last variable."""

    def __init__(self, native: _native.Complex, question: _kinds.Question) -> None:
        super().__init__(native, question)
        self.lineality_dimension = self._data["lineality_dimension"]
        self.is_complete = self._data["complete"]
        self.is_homogenized = self._data["homogenized"]
        self._exponents = self._native.initial_ideals()

    def _cell(self, cell: dict[str, Any], exponents: list[list[int]]) -> ComplexCell:
        kind = self._question.kind
        monomials: list[list[RawTerm]] = [[(tuple(own), [(0, 1, 1)], None)] for own in exponents]
        ideal = kind.polynomials(lambda: monomials, lambda: cell["initial_ideal"], kind.field, self.variables)
        losses = cell.get("losses")
        return ComplexCell(
            **shape(cell),
            initial_ideal=tuple(ideal),
            weight=vector(cell["weight"]),
            neighbours=tuple(cell["neighbours"]),
            losses=None if losses is None else Losses(*(losses[name] for name in Losses._fields)),
            precision_is_optimal=cell.get("precision_is_optimal"),
            basis=tuple(cell["basis"]) if "basis" in cell else None,
        )

    @cached_property
    def cells(self) -> list[ComplexCell]:
        """The maximal cells that are decided."""
        return list(map(self._cell, self._data["cells"], self._exponents))

    def plot(
        self,
        *,
        axes: Sequence[Any] | str | None = None,
        through: Sequence[Any] | str | None = None,
        fill: Literal["mean", "greatest"] | None = None,
        labels: Literal["number", "ideal", "loss"] | None = None,
        size: Pair | None = None,
        font_size: float | None = None,
        colours: Sequence[str] | str | None = None,
        title: str | None = None,
        x_label: str | None = None,
        y_label: str | None = None,
        x_range: Pair | None = None,
        y_range: Pair | None = None,
        hide_notes: bool | Sequence[str] = False,
        raw_latex: bool = False,
    ) -> Figure:
        """Draw a plane of weights, as ``experiments complex --plot`` does with these flags."""
        keywords = {key: value for key, value in locals().items() if key != "self"}
        return Picture("complex", self._native.draw, keywords)

    def show(self, **keywords: Any) -> None:
        """Show the picture that :meth:`plot` draws with these keywords."""
        self.plot(**keywords).show()

    def cell_containing(self, weight: Any) -> ComplexCell | None:
        """Give the first cell whose closure holds a weight; ``None`` if the precision leaves that undecided."""
        return self._containing(self.cells, weight)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._reduced(_native.Complex, ("initial_ideals",))

    def __len__(self) -> int:
        return len(self._exponents)

    def __contains__(self, item: object) -> bool:
        """Tell whether a weight lies in a cell that is decided, or a cell is one of its own."""
        return self._has(self.cells, item)

    def __iter__(self) -> Iterator[ComplexCell]:
        return iter(self.cells)

    def __getitem__(self, index: int) -> ComplexCell:
        return self.cells[index]


def groebner_complex(
    system: Any,
    *,
    p: int | None = None,
    field: FieldName | SageField | None = None,
    precision: int | None = None,
    parameter: str | None = None,
    vars: Sequence[Any] | str | None = None,
    convention: Literal["min", "max"] | None = None,
    tracking: Literal["interval", "optimal"] | None = None,
    certify: bool = False,
    bases: bool = False,
    no_faces: bool = False,
    max_cells: int | None = None,
    input_format: str | None = None,
    memory_limit: str | None = None,
    threads: int | None = None,
) -> GroebnerComplex:
    """Compute the Gröbner complex of an ideal, as ``experiments complex`` does with these flags.

    The system is as for :func:`groebner_basis`. An inhomogeneous ideal is homogenized, and ``p=0`` gives the
    Gröbner fan. With ``tracking="optimal"`` each cell has its losses. An answer that is not certified warns.
    """
    keywords = {key: value for key, value in locals().items() if key != "system"}
    question = _kinds.read(system, keywords)
    result = GroebnerComplex(_native.Complex(question.source, question.flags), question)
    result._check()
    return result
