"""The user's own functions in a sweep."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from . import _flags, _native, _values
from ._native import Padic
from .errors import InputError
from .padic.fields import LocalField, whole
from .padic.tracking import flat

Function = Callable[..., Any]
_Texts = list[tuple[str, str]]


class Sampler:
    """The random numbers of one trial. At a higher precision the same calls give more digits of the same numbers."""

    field: LocalField
    """The trial's field: Q_p, or in a sweep over extensions one of those."""
    precision: int
    """The absolute precision of its numbers. It is above N, and as many digits are then taken from each input."""

    def __init__(self, native: _native.Sampler) -> None:
        self._native = native
        self.field = native.field()
        self.precision = native.precision()

    def haar(self) -> Padic:
        """Draw a Haar-random p-adic integer."""
        return self._native.haar()

    def unit(self) -> Padic:
        """Draw a Haar-random unit."""
        return self._native.unit()

    def below(self, bound: int) -> int:
        """Draw a uniform whole number from 0 up to, but not including, a bound."""
        if not 0 < (bound := whole("bound", bound)) < 2**64:
            raise InputError("the bound must be positive, and below 2^64")
        return self._native.below(bound)


def _named(function: Any) -> dict[str, Function]:
    if isinstance(function, Mapping):
        named = {_values.word("the name of a function", name): own for name, own in function.items()}
    elif callable(function):
        named = {"": function}
    else:
        listed = _values.items("function", function)
        named = {getattr(own, "__name__", ""): own for own in listed}
        if len(named) < len(listed) or "<lambda>" in named:
            raise InputError("several functions need names of their own; give a dictionary of them")
    if not named or not all(map(callable, named.values())):
        raise _values.refusal("function", "callable, or a list or a dictionary of functions", function)
    return named


def _keywords(function: Function) -> Callable[[str], bool]:
    """Tell which axes a function takes."""
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:
        return lambda _: False
    takes_all = any(own.kind == own.VAR_KEYWORD for own in parameters.values())
    return lambda name: takes_all or name in parameters


class Code:
    """Functions with their inputs, as the native module calls them."""

    def __init__(self, function: Any, inputs: Any, sampler: Function | None, axes: Any) -> None:
        if inputs is not None and sampler is not None:
            raise InputError("give the number of inputs or a sampler, but not both")
        if sampler is not None and not callable(sampler):
            raise _values.refusal("sampler", "callable", sampler)
        self._axes = (
            {axis: _flags.axis_values(axis, own) for axis, own in axes.items()} if isinstance(axes, Mapping) else {}
        )
        functions = [(name, self._tracked(own)) for name, own in _named(function).items()]
        count, draw = None, None
        if sampler is not None:
            draw = self._drawn(sampler)
        elif callable(inputs):
            counted = self._with_axes(inputs)
            draw = self._drawn(lambda random, **at: [random.haar() for _ in range(counted([], at))])
        elif inputs is not None:
            count = min(max(whole("inputs", inputs), 0), 2**32)
        self.native = (functions, count, draw)

    def _at(self, texts: _Texts) -> dict[str, Any]:
        """Give the user's own value of each axis. One that is known only as text is an integer if it looks so."""

        def value(axis: str, text: str) -> Any:
            return self._axes.get(axis, {}).get(text, int(text) if text.removeprefix("-").isdecimal() else text)

        return {axis: value(axis, text) for axis, text in texts}

    @staticmethod
    def _with_axes(function: Function) -> Callable[[list[Any], dict[str, Any]], Any]:
        takes = _keywords(function)
        return lambda positional, at: function(*positional, **{axis: at[axis] for axis in at if takes(axis)})

    def _tracked(self, function: Function) -> Callable[[list[Padic], _Texts], list[Padic]]:
        call = self._with_axes(function)

        def outputs(inputs: list[Padic], texts: _Texts) -> list[Padic]:
            field: LocalField = inputs[0].parent()
            return [field._exact(y) for y in flat(call([inputs], self._at(texts)))]

        return outputs

    def _drawn(self, sampler: Function) -> Callable[[_native.Sampler, _Texts], list[Padic]]:
        call = self._with_axes(sampler)

        def inputs(native: _native.Sampler, texts: _Texts) -> list[Padic]:
            random = Sampler(native)
            return [random.field._exact(x) for x in flat(call([random], self._at(texts)))]

        return inputs


def native_of(code: Code | None) -> Any:
    """Give what the native module takes for some code, or for none."""
    return None if code is None else code.native
