"""The tropical variety."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

from . import _kinds, _native
from ._geometry import Geometry, Shape, Vector, in_sage, shape, vector
from ._replica import original
from .bases import FieldName
from .complexes import GroebnerComplex
from .errors import InputError
from .figures import Figure, Pair, Picture
from .terms import SageField


@dataclass(frozen=True)
class VarietyCell(Shape):
    """A maximal cell of a :class:`TropicalVariety`."""

    dimension: int
    multiplicity: int | Any
    """``None`` in a prevariety, as for an edge or a ray."""


class Edge(NamedTuple):
    """A bounded edge of a curve, with its lattice length."""

    ends: tuple[Vector, Vector]
    length: Fraction
    multiplicity: int


class Ray(NamedTuple):
    """A ray of a curve, or a whole line, with its primitive direction."""

    start: Vector
    direction: Vector
    multiplicity: int


class Curve(NamedTuple):
    """A tropical curve. That of a homogeneous ideal is taken where the last weight is 0."""

    vertices: list[Vector]
    edges: list[Edge]
    rays: list[Ray]
    lines: list[Ray]
    cycle_lengths: list[Fraction]
    """The lattice lengths of a shortest basis of its cycles."""


class TropicalVariety(Geometry[_native.Variety]):
    """What :func:`tropical_variety` returns. It is also a sequence of its maximal cells, and a notebook draws it."""

    dimension: int
    """The dimension, which includes that of the lineality space; -1 if it is empty."""
    lineality_dimension: int | None
    """The dimension of the lineality space; ``None`` if the variety is empty."""
    degree: int | Any
    """The degree of the part of the greatest dimension, in the torus; ``None`` for a prevariety."""
    is_prevariety: bool
    """Whether it is only the intersection of the generators' hypersurfaces."""
    is_tropical_basis: bool | None
    """Whether that is the variety, if ``tropical_basis`` was asked."""
    witness: Vector | None
    """If it is not, a weight of the prevariety that is not in the variety."""

    def __init__(self, native: _native.Variety, question: _kinds.Question) -> None:
        super().__init__(native, question)
        self.dimension = self._data["dimension"]
        self.lineality_dimension = self._data["lineality_dimension"]
        self.degree = self._data["degree"]
        self.is_prevariety = self._data.get("prevariety", False)
        self.is_tropical_basis = self._data.get("is_tropical_basis")
        self.witness = vector(self._data["witness"]) if self.is_tropical_basis is False else None

    @cached_property
    def cells(self) -> list[VarietyCell]:
        """The maximal cells, the greatest dimension first."""
        cells = self._data["cells"]
        return [
            VarietyCell(**shape(cell), dimension=cell["dimension"], multiplicity=cell["multiplicity"]) for cell in cells
        ]

    @cached_property
    def curve(self) -> Curve | None:
        """Its vertices, edges, rays and cycles, if it is a curve."""
        curve = self._data.get("curve")
        if curve is None:
            return None
        vertices = list(map(vector, curve["vertices"]))
        edges = []
        for edge in curve["edges"]:
            first, second = edge["ends"]
            edges.append(Edge((vertices[first], vertices[second]), Fraction(edge["length"]), edge["multiplicity"]))
        rays = [Ray(vertices[ray["start"]], vector(ray["direction"]), ray["multiplicity"]) for ray in curve["rays"]]
        lines = [Ray(vector(line["start"]), vector(line["direction"]), line["multiplicity"]) for line in curve["lines"]]
        return Curve(vertices, edges, rays, lines, list(vector(curve["cycle_lengths"])))

    def cell_containing(self, weight: Any) -> VarietyCell | None:
        """Give the first maximal cell on which a weight lies; ``None`` if it is not on the variety."""
        return self._containing(self.cells, weight)

    def show(self, **keywords: Any) -> None:
        """Show the picture that :meth:`plot` draws with these keywords."""
        self.plot(**keywords).show()

    def graph(self) -> Any:
        """Give the bounded part of a curve as a ``Graph`` of Sage, on its points and weighted by lattice length."""
        from sage.graphs.graph import Graph

        if self.curve is None:
            raise InputError("only a curve has a graph")
        edges = [(*map(in_sage, edge.ends), *in_sage([edge.length])) for edge in self.curve.edges]
        return Graph([list(map(in_sage, self.curve.vertices)), edges], format="vertices_and_edges", weighted=True)

    def plot(
        self,
        *,
        dual: bool = False,
        heights: bool = False,
        vertex_names: bool = False,
        lengths: bool = False,
        complex: GroebnerComplex | None = None,
        fill: Literal["mean", "greatest"] | None = None,
        labels: Literal["number", "ideal", "loss"] | None = None,
        axes: Sequence[Any] | str | None = None,
        azimuth: float | None = None,
        elevation: float | None = None,
        z_range: Pair | None = None,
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
        """Draw it, as ``experiments variety --plot`` does with these flags. A plane one may lie over a ``complex``."""
        keywords = {key: value for key, value in locals().items() if key not in ("self", "complex")}
        if complex is not None and not (isinstance(complex, GroebnerComplex) and self._shares_weights(complex)):
            raise InputError("complex must be what groebner_complex returns, for the same variables and convention")
        under = None if complex is None else original(complex._native)
        return Picture("variety", partial(self._native.draw, under), keywords)

    def _shares_weights(self, complex: GroebnerComplex) -> bool:
        own = complex.variables[:-1] if complex.is_homogenized else complex.variables
        return own == self.variables and complex.convention == self.convention

    def _repr_svg_(self) -> str | None:
        try:
            return self.plot().svg
        except InputError:
            return None

    def __reduce__(self) -> tuple[Any, ...]:
        return self._reduced(_native.Variety)

    def __len__(self) -> int:
        return len(self.cells)

    def __contains__(self, item: object) -> bool:
        """Tell whether a weight lies on it, or a cell is one of its own."""
        return self._has(self.cells, item)

    def __iter__(self) -> Iterator[VarietyCell]:
        return iter(self.cells)

    def __getitem__(self, index: int) -> VarietyCell:
        return self.cells[index]


def tropical_variety(
    system: Any,
    *,
    p: int | None = None,
    field: FieldName | SageField | None = None,
    precision: int | None = None,
    parameter: str | None = None,
    vars: Sequence[Any] | str | None = None,
    convention: Literal["min", "max"] | None = None,
    symmetry: Any = None,
    prevariety: bool = False,
    tropical_basis: bool = False,
    no_faces: bool = False,
    max_cells: int | None = None,
    input_format: str | None = None,
    memory_limit: str | None = None,
    threads: int | None = None,
) -> TropicalVariety:
    """Compute the tropical variety of an ideal, as ``experiments variety`` does with these flags.

    The system is as for :func:`groebner_basis`. ``symmetry`` is a list of permutations that fix the ideal, each as
    the images of the variables or as text such as ``"(x,y,z)"``; or a permutation group of Sage on their positions
    from 1. An answer that is not certified warns.
    """
    keywords = {key: value for key, value in locals().items() if key != "system"}
    question = _kinds.read(system, keywords)
    result = TropicalVariety(_native.Variety(question.source, question.flags), question)
    result._check()
    return result
