"""Where digits were lost, step by step."""

import json
import linecache
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from . import _native
from .figures import Figure, Pair, Picture


@dataclass(frozen=True)
class Step:
    """A link of the chain that sets a precision."""

    digits: int
    """What it costs; negative for a gain."""
    loss: int
    """The loss so far."""
    optimal_loss: int | None
    """What its result, or for a basis its row, loses to first order."""
    is_proved: bool
    """Whether that is proved to be the optimal loss."""
    description: str
    """What is done, in words."""


@dataclass(frozen=True)
class FunctionStep(Step):
    """An operation of a tracked function."""

    file: str | None
    """The file that has it; ``None`` for an input."""
    line: int | None
    """Its line, from 1."""

    @property
    def code(self) -> str:
        """The text of that line, if Python still has it."""
        return linecache.getline(self.file or "", self.line or 0).strip()


@dataclass(frozen=True)
class BasisStep(Step):
    """A step of the computation of a basis. Its fields are those of ``gb --explain --format json``."""

    row_loss: int
    kind: str
    stage: str | None
    degree: int | None
    row: int | None
    polynomial: str | None
    signature: str | None
    monomial: str
    reducer: str | None
    reducer_row: int | None
    pivot: str | None
    pivot_valuation: int | None


@dataclass(frozen=True, repr=False)
class FunctionExplanation:
    """The chain from an input of a function to one output. It is also a sequence of its steps."""

    output: int | None
    """The position of that output; ``None`` if the chain ends in a number that intervals leave undecided."""
    precision: int
    """The least precision N of the inputs."""
    loss: int
    """The digits of the steps add up to it."""
    steps: list[FunctionStep]
    _table: str

    def __iter__(self) -> Iterator[FunctionStep]:
        return iter(self.steps)

    def __repr__(self) -> str:
        digits: Counter[str] = Counter()
        for step in self.steps:
            if step.file is not None:
                digits[f"{PurePath(step.file).name}:{step.line}: {step.code}"] += step.digits
        lines = [f"{total:>+6}  {line}" for line, total in digits.items()]
        return "\n".join([self._table, "By line:", *lines] if lines else [self._table])


def of_function(native: "_native._FunctionExplanation") -> FunctionExplanation:
    """Take what the native module gives."""
    output, precision, loss, steps, table = native
    return FunctionExplanation(output, precision, loss, [FunctionStep(*step) for step in steps], table)


class BasisExplanation:
    """The chain from an input to one coefficient of a basis. It is also a sequence of its steps."""

    lead: str
    """The lead of the coefficient's element."""
    monomial: str
    """The coefficient's monomial."""
    precision: int
    """The least precision N of the input."""
    loss: int
    """The digits of the steps add up to it."""
    steps: list[BasisStep]

    def __init__(self, native: _native.Explanation) -> None:
        self._native = native
        fields = json.loads(native.json())
        self.steps = [BasisStep(**step) for step in fields.pop("steps")]
        vars(self).update(fields)

    def plot(
        self,
        *,
        size: Pair | None = None,
        title: str | None = None,
        font_size: float | None = None,
        colours: Sequence[str] | str | None = None,
    ) -> Figure:
        """Draw the matrices of the run, with the chain, as ``--explain --plot`` does."""
        return Picture(
            "run", self._native.draw, {"size": size, "title": title, "font_size": font_size, "colours": colours}
        )

    def __iter__(self) -> Iterator[BasisStep]:
        return iter(self.steps)

    def __repr__(self) -> str:
        return self._native.text()
