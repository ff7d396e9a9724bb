"""The precision of a function's outputs."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from .. import _flags, _native, _values
from .._native import Padic
from ..explanations import FunctionExplanation, of_function
from .fields import LocalField, field_of, whole
from .matrices import Matrix


class Tracked:
    """What :func:`track` finds. Each list has a number for each output."""

    interval: list[Padic] | None
    """What interval arithmetic keeps; ``None`` if it cannot decide a branch or a division."""
    first_order: list[Padic]
    """The outputs at the precision that the derivative gives. This is not proved, and with few digits can be wrong."""
    outputs: list[Padic] | None
    """The outputs at the best precision that is proved for every lift; ``None`` if nothing is."""
    is_optimal: bool
    """Whether each of those precisions is proved to be optimal."""
    optimal: list[bool]
    """The same for each output."""
    doubt: str | None
    """Why nothing is proved, if so."""

    def __init__(self, field: LocalField, native: _native.Tracked) -> None:
        self._field = field
        self._native = native
        self.interval, self.first_order, self.outputs = native.numbers()
        self.is_optimal, self.optimal, self.doubt = native.claims()

    @cached_property
    def floating_point(self) -> list[Padic] | None:
        """The digits that floating point gets right, with as many as the best input has; ``None`` if it fails."""
        return self._native.floating_point()

    @cached_property
    def lattice(self) -> Matrix:
        """A basis, as rows, of the lattice through which the outputs move to first order."""
        return Matrix(self._field, self._native.lattice(), len(self.first_order))

    @cached_property
    def diffused_digits(self) -> int | None:
        """The digits that the outputs have together, but not one by one; ``None`` if the lattice has no full rank."""
        return self._native.diffused_digits()

    def explain(self, output: int | None = None) -> FunctionExplanation:
        """Tell where intervals lose the digits of the output at this position, or by default of the worst."""
        position = None if output is None else range(len(self.first_order))[whole("output", output)]
        return of_function(self._native.explain(position))

    def __repr__(self) -> str:
        def precision(numbers: list[Padic] | None, position: int) -> str:
            return "-" if numbers is None else str(numbers[position].precision_absolute())

        lines = ["Absolute precisions:", "output  interval  first order  proved"]
        for j, is_optimal in enumerate(self.optimal):
            interval, first, proved = (precision(own, j) for own in (self.interval, self.first_order, self.outputs))
            lines.append(f"{j:>6}  {interval:>8}  {first:>11}  {proved:>6}{' (optimal)' * is_optimal}")
        return "\n".join(lines + [f"Nothing is proved: {self.doubt}."] * (self.doubt is not None))


def flat(values: Any) -> list[Any]:
    """List a number, the entries of a matrix, the coefficients of a polynomial, or those of each of several."""
    if isinstance(values, Padic) or not _values.is_collection(values):
        return [values]
    return [x for item in _values.items("a list of numbers", values) for x in flat(item)]


def track(function: Callable[[list[Padic]], Any], inputs: Iterable[Any], *, memory_limit: str | None = None) -> Tracked:
    """Run a function on a lift of its inputs, and find the precision of its outputs.

    The function takes a list of numbers and returns one; a matrix or a polynomial in it stands for its entries. It may
    branch on ``valuation``, ``is_zero``, ``==`` and ``residue``, but cannot read digits with ``lift``. It is called
    once, or twice if it fails after a step that the digits do not decide. The inputs are our numbers or Sage's, and an
    integer or a fraction among them is exact.
    """
    if not callable(function):
        raise _values.refusal("the function", "callable", function)
    values = flat(inputs)
    field = field_of(values)

    def listed(numbers: list[Padic]) -> list[Padic]:
        return [field._exact(y) for y in flat(function(numbers))]

    limit = _flags.settings({"memory_limit": memory_limit}).get("memory_limit")
    return Tracked(field, field._native.track(listed, [field._exact(x) for x in values], limit))
