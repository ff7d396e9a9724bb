"""Sweeps and stored runs. A run is the same folder that the command makes."""

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol, cast, overload

from . import _flags, _kinds, _native, _values
from .errors import F5Error, F5Warning, InputError, _warn
from .explanations import BasisExplanation, FunctionExplanation, of_function
from .figures import Figure, Pair, Table, frame
from .functions import Code, Function, native_of
from .terms import as_text

if TYPE_CHECKING:
    import pandas

Folder = str | os.PathLike[str]
# Each of these may also be the text of its flag.
Integers = int | Iterable[Any]
Names = Iterable[str]
Tuples = Iterable[Any]
Axes = Mapping[str, Any] | Iterable[str]
Outputs = Literal["pooled", "each", "sum"]

_MOST_SHOWN = 20
# The keywords of a sweep that are no flags, or are spelled otherwise than those of a figure.
_NO_FLAGS = ("function", "inputs", "sampler", "size", "axes")


def _together(runs: "Run | Sequence[Run]") -> dict[str, Any]:
    listed = _values.items("runs", runs)
    for run in listed:
        if not isinstance(run, Run):
            raise _values.refusal("a run", "what sweep or open_run returns", run)
    if len({run.out.resolve() for run in listed}) != 1:
        raise InputError("give one run, or several with the same `out`")
    return {"name": [run.name for run in listed], "out": listed[0].out}


def _table(command: str, keywords: dict[str, Any]) -> Table:
    text = Table(_native.command([command, *_flags.arguments(keywords)])[0])
    text.markup = keywords["format"]
    return text


@_flags.spelled_as_flags
def plot(
    runs: "Run | Sequence[Run]",
    kind: str = "mean",
    *,
    output: Folder | None = None,
    format: str | list[str] | None = None,
    p: Integers | None = None,
    residue_degree: Integers | None = None,
    ramification: Integers | None = None,
    weight: Tuples | None = None,
    bound: Integers | None = None,
    precision: Integers | None = None,
    field: Names | None = None,
    algorithm: Names | None = None,
    tracking: Names | None = None,
    rewriting: Names | None = None,
    function: Names | None = None,
    at: Axes | None = None,
    outputs: Outputs | None = None,
    join: bool = False,
    x: str | None = None,
    series: Names | None = None,
    panels: Names | None = None,
    axes: Names | None = None,
    through: Tuples | None = None,
    resolution: int | str | None = None,
    size: Pair | None = None,
    font_size: float | None = None,
    colours: Names | None = None,
    title: str | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    x_range: Pair | None = None,
    y_range: Pair | None = None,
    x_scale: Literal["linear", "log"] | None = None,
    y_scale: Literal["linear", "log"] | None = None,
    share: Literal["x", "y", "both", "none"] | None = None,
    series_name: Names | None = None,
    reference: Names | None = None,
    fit: Names | None = None,
    quantity: str | None = None,
    residuals: bool = False,
    hide_notes: bool | Names = False,
    raw_latex: bool = False,
    memory_limit: str | None = None,
) -> Figure:
    """Draw one run or several together, as ``experiments plot`` does with these flags.

    ``fit`` is a law with free constants, such as ``"c/(p-1)"``; see :attr:`Figure.fits`. Nothing is written unless
    there is an ``output``; see :meth:`Figure.save`.
    """
    flags = {key: value for key, value in locals().items() if key not in ("runs", "output", "format")}
    figure = Figure(_together(runs) | flags)
    if output is not None:
        figure.save(output, format)
    return figure


@_flags.spelled_as_flags
def table(
    runs: "Run | Sequence[Run]",
    kind: str | None = None,
    *,
    format: str = "markdown",
    title: str | None = None,
    raw_latex: bool = False,
    label: str | None = None,
    output: Folder | None = None,
    p: Integers | None = None,
    residue_degree: Integers | None = None,
    ramification: Integers | None = None,
    weight: Tuples | None = None,
    bound: Integers | None = None,
    precision: Integers | None = None,
    field: Names | None = None,
    algorithm: Names | None = None,
    tracking: Names | None = None,
    rewriting: Names | None = None,
    function: Names | None = None,
    at: Axes | None = None,
    outputs: Outputs | None = None,
    join: bool = False,
    rows: Names | None = None,
    columns: Names | None = None,
    quantity: Names | None = None,
    no_intervals: bool = False,
    memory_limit: str | None = None,
) -> Table:
    """Tabulate one run or several together, as ``experiments table`` does with these flags."""
    flags = {key: value for key, value in locals().items() if key != "runs"}
    _values.word("format", format)
    return _table("table", _together(runs) | flags)


class Run:
    """A stored run. Its frames are read from the checked trials each time, and need pandas."""

    name: str
    """Its name."""
    out: Path
    """The folder that holds ``data/`` and ``plots/``."""
    _code: Code | None = None

    def __init__(self, name: str, out: Folder = ".") -> None:
        self.name = _values.word("name", name)
        self.out = Path(_values.path("out", out)).absolute()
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
        """Means, intervals, quantiles and failures, for each case and variant."""
        return frame(_native.csv(self.out, self.name, "summary"))

    def summarize(self, outputs: Outputs) -> "pandas.DataFrame":
        """Give the summary of a function for ``"each"`` of its outputs, or for their ``"sum"``."""
        return frame(_native.csv(self.out, self.name, "summary", _values.word("outputs", outputs)))

    @property
    def histogram(self) -> "pandas.DataFrame":
        """The number of coefficients with each loss."""
        return frame(_native.csv(self.out, self.name, "histogram"))

    @property
    def differences(self) -> "pandas.DataFrame":
        """The paired differences between the means of two variants."""
        return frame(_native.csv(self.out, self.name, "differences"))

    @property
    def degrees(self) -> list[tuple[int, ...]]:
        """Its tuples of degrees."""
        return list(map(tuple, _native.shape(self.out, self.name)[1]))

    plot = plot
    table = table

    @_flags.spelled_as_flags
    def trial(
        self,
        *,
        trial: int | str | None = None,
        residue: int | str | None = None,
        worst: bool = False,
        degrees: Tuples | None = None,
        p: Integers | None = None,
        residue_degree: Integers | None = None,
        ramification: Integers | None = None,
        weight: Tuples | None = None,
        bound: Integers | None = None,
        precision: Integers | None = None,
        field: Names | None = None,
        algorithm: Names | None = None,
        tracking: Names | None = None,
        rewriting: Names | None = None,
        function: Names | None = None,
        at: Axes | None = None,
        explain: bool = False,
        coefficient: str | int | None = None,
        format: Literal["text", "json"] | None = None,
        memory_limit: str | None = None,
    ) -> str:
        """Replay a trial, as ``experiments trial`` does with these flags; by default the worst."""
        flags = {key: value for key, value in locals().items() if key != "self"}
        line = ["trial", *_flags.arguments({"name": self.name, "out": self.out, **flags})]
        return _native.command(line, native_of(self._code))[0]

    def explain(self, coefficient: str | int | None = None, **choice: Any) -> BasisExplanation | FunctionExplanation:
        """Tell where a trial lost the digits of a coefficient or an output. The keywords are those of :meth:`trial`."""
        flags = {"name": self.name, "out": self.out, **choice, "explain": True, "coefficient": coefficient}
        basis, function = _native.explain_trial(["trial", *_flags.arguments(flags)], native_of(self._code))
        if function is not None:
            return of_function(function)
        if basis is None:
            raise InputError("the result of this trial is exact, so there is no loss to explain")
        return BasisExplanation(basis)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_code": None}

    def coverage(self, trials: int = 50) -> Table:
        """Measure how often the intervals from so many trials hold the mean of the whole run."""
        return _table("coverage", {"name": self.name, "out": self.out, "trials": trials, "format": "markdown"})

    def __repr__(self) -> str:
        call = f"Run({self.name!r}, out={str(self.out)!r})"
        try:
            primes, degrees, trials = _native.shape(self.out, self.name)
        except F5Error:
            return call
        tuples = [f"({','.join(map(str, own))})" for own in degrees]
        shapes = f" and degrees {_abridged(tuples)}" if tuples else ""
        return f"{call}  # {trials} trials for each of p = {_abridged(primes)}{shapes}"


def _abridged(values: Sequence[Any]) -> str:
    if len(values) > _MOST_SHOWN:
        return f"{', '.join(map(str, values[:3]))}, ..., {values[-1]} ({len(values)} in all)"
    return ", ".join(map(str, values))


def _runs(line: list[str], code: Code | None = None) -> list[Run]:
    runs = [Run(data.name, data.parent.parent) for data in _native.command(line, native_of(code))[1]]
    for run in runs:
        run._code = code
    return runs


def _system_text(system: Any, flags: dict[str, Any]) -> str:
    """Write exact polynomials as text, which is what a manifest holds."""
    kind, source, settings = _kinds.read(system, {"vars": flags.get("vars")})
    if isinstance(source, str):
        flags["vars"] = settings.get("vars")
        return source
    if kind.field.name != "Q":
        raise InputError("a swept system has rational coefficients, since the sweep sets the prime and the precision")
    flags["vars"] = kind.names
    return as_text(source, kind.names)


def _check_variants(flags: dict[str, Any]) -> None:
    """Refuse a set of variants, whose order gives the differences between them their signs."""
    for name in ("field", "algorithm", "rewriting", "tracking"):
        if _values.is_unordered(flags.get(name)):
            raise _values.refusal(name, "a name or a list of names, whose order matters", flags[name])


def _check_single_degree(flags: dict[str, Any]) -> None:
    """Warn that a tuple of one degree is, to the command, the degree of every polynomial."""
    degrees = flags.get("degrees")
    if not isinstance(degrees, list | tuple) or flags.get("polynomials") is not None or flags.get("variables") == 1:
        return
    for listed in [degrees, *degrees]:
        if isinstance(listed, list | tuple) and len(listed) == 1 and str(listed[0]).isdigit():
            _warn(F5Warning(f"degrees={listed} gives that degree to every polynomial; say how many with polynomials"))


class _WithDryRun(Protocol[_flags.Parameters]):
    """A function that returns a run, or with ``dry_run`` a text."""

    @overload
    def __call__(self, *, dry_run: Literal[True], **flags: Any) -> str: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, *positional: _flags.Parameters.args, **flags: _flags.Parameters.kwargs) -> Run: ...


def _with_dry_run(function: Callable[_flags.Parameters, Run | str]) -> _WithDryRun[_flags.Parameters]:
    return cast("_WithDryRun[_flags.Parameters]", function)


@_with_dry_run
@_flags.spelled_as_flags
def sweep(
    *,
    name: str | None = None,
    out: Folder | None = None,
    config: Folder | None = None,
    p: Integers | None = None,
    residue_degree: Integers | None = None,
    ramification: Integers | None = None,
    weight: Tuples | None = None,
    weight_grid: Tuples | None = None,
    weight_ray: Tuples | None = None,
    all_weights: bool = False,
    system: Any = None,
    vars: Iterable[Any] | None = None,
    parameter: Any = None,
    function: Function | Sequence[Function] | Mapping[str, Function] | None = None,
    inputs: int | Function | None = None,
    sampler: Function | None = None,
    problem: str | None = None,
    size: Integers | None = None,
    axes: Axes | None = None,
    loss: Literal["absolute", "relative", "valuation"] | None = None,
    affine: bool = False,
    leads: Literal["exact", "inexact"] | None = None,
    degrees: int | Tuples | None = None,
    variables: int | str | None = None,
    polynomials: int | str | None = None,
    order: Literal["grevlex", "degrevlex", "lex"] | None = None,
    basis: Literal["signature", "minimal", "reduced", "lex", "solutions"] | None = None,
    precision: Integers | None = None,
    field: Names | None = None,
    algorithm: Names | None = None,
    rewriting: Names | None = None,
    tracking: Names | None = None,
    trials: int | str | None = None,
    sampling: Literal["plain", "lines"] | None = None,
    until: float | str | None = None,
    keep: Literal["trials", "summaries"] | None = None,
    seed: int | str | None = None,
    shard: str | None = None,
    threads: int | str | None = None,
    big_integers: bool = False,
    dry_run: bool = False,
    memory_limit: str | None = None,
) -> Run | str:
    """Run, resume or extend a sweep, as ``experiments sweep`` does with these flags.

    It needs a ``name``, and ``out`` is the folder. ``p``, ``precision``, ``algorithm``, ``tracking`` and ``field``
    take lists or ranges, and consecutive integers in ``p`` stand for the primes among them. ``weight`` and ``degrees``
    take one list, or a list of lists; ``degrees="2..4"`` is every tuple from 2 to 4. ``system`` is a file, text in
    which ``?`` is a random coefficient, or exact polynomials. After Ctrl-C the same call resumes the run. With
    ``dry_run``, the result is an estimate of the cost.

    In the place of bases it measures a ``problem``, or a ``function`` as :func:`padic.track` takes it, or several on
    the same inputs. Those are so many Haar-random integers as ``inputs`` says, or what ``sampler`` makes of a
    :class:`Sampler`. ``axes`` is a dictionary of lists. Their values are passed, as keywords, to the functions and
    the sampler that have parameters of those names; ``inputs`` may also be a function of them.
    """
    flags = {key: value for key, value in locals().items() if key not in _NO_FLAGS}
    if function is None and (inputs is not None or sampler is not None):
        raise InputError("inputs and sampler are for a function")
    if isinstance(axes, Mapping):
        axes = {axis: _values.items(f"the axis {axis}", values) for axis, values in axes.items()}
    code = None if function is None else Code(function, inputs, sampler, axes)
    own_axes = [] if size is None else [f"--size={_flags.integers('size', size)}"]
    own_axes += [] if axes is None else [f"--axes={text}" for text in _flags.axes(axes)]
    dry_run = _values.switch("dry_run", dry_run)
    _check_variants(flags)
    _check_single_degree(flags)
    with tempfile.TemporaryDirectory() as folder:
        if system is not None and not (isinstance(system, str | os.PathLike) and os.path.isfile(system)):
            text, flags["system"] = _system_text(system, flags), Path(folder, "system")
            flags["system"].write_text(text, encoding="utf-8")
        line = ["sweep", *own_axes, *_flags.arguments(flags)]
        return _native.command(line, native_of(code))[0] if dry_run else _runs(line, code)[0]


@_flags.spelled_as_flags
def reproduce(
    paper: Literal["homogeneous", "affine", "crv"] = "homogeneous",
    *,
    name: str | None = None,
    out: Folder | None = None,
    trials: int | str | None = None,
    seed: int | str | None = None,
    threads: int | str | None = None,
    big_integers: bool = False,
    dry_run: bool = False,
    memory_limit: str | None = None,
) -> list[Run]:
    """Repeat a paper's experiment, as ``experiments reproduce`` does with these flags. It may have several runs."""
    return _runs(["reproduce", *_flags.arguments(locals())])


def merge(shards: Folder | Sequence[Folder], *, name: str, out: Folder = ".", memory_limit: str | None = None) -> Run:
    """Join the shards of a run, given the ``out`` folder of each."""
    folders = [_values.path("a shard", shard) for shard in _values.items("shards", shards, may_be_set=True)]
    flags = _flags.arguments({"name": name, "out": out, "memory_limit": memory_limit})
    return _runs(["merge", *flags, "--", *folders])[0]


def open_run(name: str, out: Folder = ".") -> Run:
    """Open a run that this package or the command stored."""
    return Run(name, out)
