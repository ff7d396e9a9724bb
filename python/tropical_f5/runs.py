"""Sweeps and stored runs. A run is the same folder that the command makes."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _flags, _kinds, _native
from .errors import InputError
from .figures import Figure, Table, frame
from .terms import decimal

if TYPE_CHECKING:
    import pandas

Folder = str | os.PathLike[str]


class Run:
    """A stored run. Its frames are read from the checked trials each time, and need pandas."""

    name: str
    """Its name."""
    out: Path
    """The folder that holds ``data/`` and ``plots/``."""

    def __init__(self, name: str, out: Folder = ".") -> None:
        self.name, self.out = name, Path(out).absolute()
        _native.manifest(self.out, name)

    @property
    def manifest(self) -> str:
        """Its settings, as TOML."""
        return _native.manifest(self.out, self.name)

    @property
    def trials(self) -> "pandas.DataFrame":
        """A row for each variant of each trial."""
        return frame(_native.csv(self.out, self.name, "trials"))

    @property
    def summary(self) -> "pandas.DataFrame":
        """Means, intervals, quantiles and failures, for each cell and variant."""
        return frame(_native.csv(self.out, self.name, "summary"))

    @property
    def histogram(self) -> "pandas.DataFrame":
        """The number of coefficients with each loss."""
        return frame(_native.csv(self.out, self.name, "histogram"))

    @property
    def differences(self) -> "pandas.DataFrame":
        """The paired differences between the means of two variants."""
        return frame(_native.csv(self.out, self.name, "differences"))

    def plot(self, kind: str = "mean", **flags: Any) -> Figure:
        """Draw a figure; see :func:`plot`."""
        return plot([self], kind, **flags)

    def table(self, kind: str = "losses", **flags: Any) -> Table:
        """Make a table; see :func:`table`."""
        return table([self], kind, **flags)

    def trial(self, **flags: Any) -> str:
        """Replay a trial with the flags of ``experiments trial``; by default the worst."""
        return _native.command(["trial", *_flags.arguments({"name": self.name, "out": self.out, **flags})])[0]

    def coverage(self, trials: int = 50) -> Table:
        """Measure how often the intervals from so many trials hold the mean of the whole run."""
        return _table("coverage", {"name": self.name, "out": self.out, "trials": trials, "format": "markdown"})

    def __repr__(self) -> str:
        return f"Run({self.name!r}, out={str(self.out)!r})"


def _together(runs: Run | Sequence[Run]) -> dict[str, Any]:
    runs = [runs] if isinstance(runs, Run) else list(runs)
    if len({run.out.resolve() for run in runs}) != 1:
        raise InputError("give one run, or several with the same `out`")
    return {"name": [run.name for run in runs], "out": runs[0].out}


def _table(command: str, keywords: dict[str, Any]) -> Table:
    text = Table(_native.command([command, *_flags.arguments(keywords)])[0])
    text.markup = keywords["format"]
    return text


def _runs(line: list[str]) -> list[Run]:
    return [Run(data.name, data.parent.parent) for data in _native.command(line)[1]]


def _system_text(system: Any, flags: dict[str, Any]) -> str:
    """Write exact polynomials as text, which is what a manifest holds."""
    settings = _flags.settings({"vars": flags.get("vars")})
    source = _kinds.read(system, settings)[1]
    if isinstance(source, str):
        return source
    if settings.get("field", "Q") != "Q":
        raise InputError("a swept system has rational coefficients, since the sweep sets the prime and the precision")
    names = settings["names"].split()
    flags["vars"] = names

    def term(exponents: Sequence[int], top: int, bottom: int) -> str:
        return f"({decimal(top)}/{decimal(bottom)})" + "".join(
            f"*{x}^{e}" for x, e in zip(names, exponents, strict=True) if e
        )

    return ",\n".join(" + ".join(term(e, *raw[0][1:]) for e, raw, _ in f if raw[0][1]) or "0" for f in source)


@overload
def sweep(*, dry_run: Literal[True], **flags: Any) -> str: ...
@overload
def sweep(*, dry_run: Literal[False] = False, **flags: Any) -> Run: ...
def sweep(*, dry_run: bool = False, **flags: Any) -> Run | str:
    """Run, resume or extend a sweep, with the flags of ``experiments sweep`` as keywords.

    ``name`` is required, and ``out`` is the folder. ``p``, ``precision``, ``algorithm``, ``tracking`` and ``field``
    take lists or ranges; ``weight`` and ``degrees`` take one list, or a list of lists. ``system`` is a file, text
    in which ``?`` is a random coefficient, or exact polynomials. After Ctrl-C the same call resumes the run.
    With ``dry_run``, the result is an estimate of the cost.
    """
    if flags.get("check") or flags.get("print_config"):
        raise InputError("check and print_config are for scripts; see dry_run and Run.manifest")
    system = flags.get("system")
    with tempfile.TemporaryDirectory() as folder:
        if system is not None and not (isinstance(system, str | os.PathLike) and os.path.isfile(system)):
            text, flags["system"] = _system_text(system, flags), Path(folder, "system")
            flags["system"].write_text(text, encoding="utf-8")
        line = ["sweep", *_flags.arguments({**flags, "dry_run": dry_run})]
        return _native.command(line)[0] if dry_run else _runs(line)[0]


def reproduce(paper: Literal["homogeneous", "affine"] = "homogeneous", **flags: Any) -> list[Run]:
    """Repeat a paper's experiment, with the flags of ``experiments reproduce``. The affine one has two runs."""
    return _runs(["reproduce", *_flags.arguments({"paper": paper, **flags})])


def merge(shards: Sequence[Folder], *, name: str, out: Folder = ".") -> Run:
    """Join the shards of a run, given the ``out`` folder of each."""
    return _runs(["merge", *_flags.arguments({"name": name, "out": out}), "--", *map(_flags.spell, shards)])[0]


def open_run(name: str, out: Folder = ".") -> Run:
    """Open a run that this package or the command stored."""
    return Run(name, out)


def plot(
    runs: Run | Sequence[Run],
    kind: str = "mean",
    *,
    output: Folder | None = None,
    format: str | list[str] | None = None,
    **flags: Any,
) -> Figure:
    """Draw one run or several together, with the flags of ``experiments plot``.

    Nothing is written unless there is an ``output``; see :meth:`Figure.save`.
    """
    figure = Figure({**_together(runs), "kind": kind, **flags})
    if output is not None:
        figure.save(output, format)
    return figure


def table(runs: Run | Sequence[Run], kind: str = "losses", *, format: str = "markdown", **flags: Any) -> Table:
    """Tabulate one run or several together, with the flags of ``experiments table``."""
    return _table("table", {**_together(runs), "kind": kind, "format": format, **flags})
