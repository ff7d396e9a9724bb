"""Matrices over Q_p and its extensions."""

from collections.abc import Callable, Iterator
from typing import Any, Literal

from .. import _values
from .._native import Field, Padic
from ..errors import F5Warning, InputError, _warn
from .fields import LocalField, field_of, whole
from .polynomials import Polynomial

Rows = list[list[Padic]]
Vector = list[Padic]


class Matrix:
    """What :func:`matrix` returns. Each entry of a result holds the true one for every lift.

    Its precision is that which intervals keep. For the best precision, compute inside :func:`track`.
    """

    def __init__(self, field: LocalField, rows: Rows, columns: int = 0) -> None:
        self._field = field
        self._native = field._native
        self._rows = rows
        self._columns = len(rows[0]) if rows else columns

    def _with(self, rows: Rows) -> "Matrix":
        return Matrix(self._field, rows, self._columns)

    def _permutation(self, images: list[int]) -> "Matrix":
        return self._with([[self._field._exact(int(i == image)) for image in images] for i in range(len(images))])

    def _entrywise(self, other: "Matrix", combine: Callable[[Padic, Padic], Padic]) -> "Matrix":
        if not isinstance(other, Matrix) or other.dimensions() != self.dimensions():
            raise _values.refusal("the other term", f"a matrix of dimensions {self.dimensions()}", other)
        rows = [list(map(combine, a, b)) for a, b in zip(self._rows, other._rows, strict=True)]
        return Matrix(self._field._beside(other), rows, self._columns)

    def _on_columns(self, operation: Callable[[Field, Rows, Rows], Rows], right: Any) -> Any:
        """Apply an operation to a matrix, or to a list as a column."""
        field = self._field._beside(right)
        left = self.change_ring(field)
        if isinstance(right, Matrix):
            return left._with(operation(field._native, left._rows, right.change_ring(field)._rows))
        column = [[field._exact(x)] for x in _values.items("a vector", right)]
        return [x for (x,) in operation(field._native, left._rows, column)]

    def change_ring(self, field: LocalField) -> "Matrix":
        """Give it over an extension of its field."""
        if field == self._field:
            return Matrix(field, self.rows(), self._columns)
        return Matrix(field, [[field._exact(x) for x in row] for row in self._rows], self._columns)

    def base_ring(self) -> LocalField:
        """Give the field."""
        return self._field

    def nrows(self) -> int:
        """Count its rows."""
        return len(self._rows)

    def ncols(self) -> int:
        """Count its columns."""
        return self._columns

    def dimensions(self) -> tuple[int, int]:
        """Count both."""
        return self.nrows(), self.ncols()

    def rows(self) -> Rows:
        """List its rows."""
        return [row[:] for row in self._rows]

    def transpose(self) -> "Matrix":
        """Transpose it."""
        return Matrix(self._field, [[row[j] for row in self._rows] for j in range(self._columns)], self.nrows())

    def determinant(self) -> Padic:
        """Give its determinant, which is an inexact zero if the digits do not show it to be invertible."""
        return self._native.determinant(self._rows)

    det = determinant

    def solve_right(self, right: Any) -> Any:
        """Solve ``self * x == right`` for a matrix or a list. This matrix must be square and invertible."""
        return self._on_columns(Field.solve, right)

    def inverse(self) -> "Matrix":
        """Invert it."""
        return self._with(self._native.solve(self._rows, self._permutation([*range(self.nrows())])._rows))

    __invert__ = inverse

    def LU(self, pivot: Literal["partial", "none"] = "partial") -> tuple["Matrix", "Matrix", "Matrix"]:
        """Give P, L and U with ``self == P*L*U``. A ``partial`` pivot is the largest known entry of its column."""
        if pivot not in ("partial", "none"):
            raise _values.refusal("pivot", '"partial" or "none"', pivot)
        order, lower, upper = self._native.lu(self._rows, pivot == "partial")
        return self._permutation(order), self._with(lower), self._with(upper)

    def smith_form(self) -> tuple["Matrix", "Matrix", "Matrix"]:
        """Give S, and U and V invertible over the integers, with ``S == U*self*V``. S has powers of the uniformizer."""
        diagonal, left, right = self._native.smith_form(self._rows)
        return self._with(diagonal), self._with(left), self._with(right)

    def right_kernel_matrix(self) -> "Matrix":
        """Give a basis of its kernel, as rows. It warns if it takes an inexact zero to be zero."""
        basis, is_conditional = self._native.kernel(self._rows)
        if is_conditional:
            _warn(F5Warning("this kernel is conditional: it needs some inexact zeros to be zero"))
        return self._with(basis)

    def characteristic_polynomial(self) -> Polynomial:
        """Give ``det(x - self)``, without division."""
        return Polynomial(self._field, self._native.characteristic_polynomial(self._rows))

    charpoly = characteristic_polynomial

    def __getitem__(self, place: Any) -> Any:
        return self._rows[place[0]][place[1]] if isinstance(place, tuple) else tuple(self._rows[place])

    def __setitem__(self, place: tuple[int, int], value: Any) -> None:
        self._rows[place[0]][place[1]] = self._field._exact(value)

    def __iter__(self) -> Iterator[Vector]:
        return iter(self.rows())

    def __add__(self, other: "Matrix") -> "Matrix":
        return self._entrywise(other, Padic.__add__)

    def __sub__(self, other: "Matrix") -> "Matrix":
        return self._entrywise(other, Padic.__sub__)

    def __neg__(self) -> "Matrix":
        return -1 * self

    def __rmul__(self, scalar: Any) -> "Matrix":
        field = self._field._beside(scalar)
        factor = field._exact(scalar)
        return Matrix(field, [[factor * x for x in row] for row in self._rows], self._columns)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Matrix | list | tuple):
            return self._on_columns(Field.matrix_product, other)
        return self.__rmul__(other)

    __matmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matrix) and self.dimensions() == other.dimensions() and self._rows == other._rows

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix, (self._field, self.rows(), self._columns)

    def __repr__(self) -> str:
        return "\n".join(map(str, self._rows)) or "[]"

    def _latex_(self) -> str:
        rows = (" & ".join(x._latex_() for x in row) for row in self._rows)
        return r"\begin{pmatrix}" + r" \\ ".join(rows) + r"\end{pmatrix}"

    def list(self) -> Vector:
        """List its entries, row by row."""
        return [x for row in self._rows for x in row]


def matrix(*arguments: Any) -> Matrix:
    """Make a matrix, as Sage does: ``matrix(K, rows)``, ``matrix(K, height, width, entries)``, or from Sage's own.

    The field may be left out if an entry names it, and the width if the height and the entries do.
    """
    fields = [arguments[0]] if arguments and isinstance(arguments[0], LocalField) else []
    if not 1 <= len(arguments) - len(fields) <= 3:
        raise InputError("matrix takes a field, and then its rows, or its height, its width and its entries")
    *shape, given = arguments[len(fields) :]
    listed = _values.items("the entries", given.rows() if hasattr(given, "nrows") else given)
    nested = [_values.items("a row", item) for item in listed if not shape or _values.is_collection(item)]
    entries = [x for row in nested for x in row] if nested else listed
    sizes = [whole("a dimension", size) for size in shape]
    height = sizes[0] if sizes else len(nested)
    width = sizes[1] if len(sizes) == 2 else len(entries) // max(height, 1)
    if min(height, width) < 0 or height * width != len(entries) or any(len(row) != width for row in nested):
        raise InputError(f"these {len(entries)} entries do not fill {height} rows of one length")
    field = fields[0] if fields else field_of(entries)
    return Matrix(field, [[field(x) for x in entries[i * width : (i + 1) * width]] for i in range(height)], width)
