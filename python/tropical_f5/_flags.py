"""Keywords as the flags of the command. Each keyword has a rule, which checks its type and spells its value."""

import functools
import inspect
import numbers
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, ParamSpec, TypeVar

from . import _values
from ._values import integer, is_collection, items, label, path, rational, real, refusal, variable, word
from .errors import F5Warning, InputError, _warn

# From the name and the value of a keyword to the text of its flag.
Rule = Callable[[str, Any], str]
Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

# A bare memory limit is in MiB, so one this large was meant as bytes.
_IMPLAUSIBLE_MEBIBYTES = 2**24
_ALIASES = {"caption": "title"}
_FIELD_SPELLINGS = {"Fp((t))": "Fpt", "Q((t))": "Qt"}


def _list_of(entry: Rule, *, may_be_set: bool = False) -> Rule:
    """Make the rule for entries between commas."""

    def rule(name: str, value: Any) -> str:
        entries = items(name, value, may_be_set=may_be_set)
        if not entries:
            raise InputError(f"{name} is empty")
        return ",".join(entry(name, item) for item in entries)

    return rule


def _span(name: str, value: range) -> str:
    """Write a range with both of its ends included."""
    if not value:
        raise InputError(f"{name} has the empty {value}")
    ends = f"{min(value[0], value[-1])}..{max(value[0], value[-1])}"
    return ends if abs(value.step) == 1 else f"{ends}:{abs(value.step)}"


def integers(name: str, value: Any) -> str:
    """Write integers and ranges of them, whose order does not change the question."""
    if isinstance(value, range) and value.step == 1:
        return _span(name, value)
    if is_collection(value):
        return _list_of(integers, may_be_set=True)(name, value)
    return integer(name, value)


def _progression(name: str, value: Any) -> list[Fraction] | None:
    """Give a list of two or more rationals with equal steps between them, as Sage's ``[a..b]`` is."""
    entries = items(name, value, may_be_set=True)
    if len(entries) < 2 or any(isinstance(entry, str) or is_collection(entry) for entry in entries):
        return None
    exact = [Fraction(rational(name, entry)) for entry in entries]
    steps = {b - a for a, b in pairwise(exact)}
    return exact if len(steps) == 1 and 0 not in steps else None


def _primes(name: str, value: Any) -> str:
    """Write primes. A run of consecutive integers stands for the primes among them."""
    if isinstance(value, range) or not is_collection(value):
        return integers(name, value)
    entries = items(name, value, may_be_set=True)
    written = _list_of(_primes)(name, entries)
    run = _progression(name, entries)
    return f"{run[0]}..{run[-1]}" if run is not None and run[1] - run[0] == 1 else written


def _variables(name: str, value: Any) -> str:
    return ",".join(variable(name, item) for item in items(name, value))


def _image(name: str, value: Any) -> str:
    return integer(name, value) if isinstance(value, numbers.Integral) else variable(name, value)


def _permutation(name: str, value: Any) -> str:
    """Write the images of the variables, or the cycles of one of Sage's permutations."""
    if hasattr(value, "cycle_tuples"):
        return "".join(f"({_list_of(_image)(name, cycle)})" for cycle in value.cycle_tuples()) or "()"
    return _list_of(_image)(name, value)


def _symmetries(name: str, value: Any) -> str:
    """Write a line for each permutation of a list, or for each generator of one of Sage's groups."""
    if _values.is_sage_structure(value) and hasattr(value, "gens"):
        value = list(value.gens())
    is_single = hasattr(value, "cycle_tuples")
    return "\n".join(_permutation(name, item) for item in ([value] if is_single else items(name, value)))


def _grid_entry(name: str, value: Any) -> str:
    if isinstance(value, range):
        return _span(name, value)
    if not is_collection(value):
        return rational(name, value)
    entries = items(name, value)
    if len(entries) == 1:
        return rational(name, entries[0])
    run = _progression(name, entries)
    if run is None:
        raise refusal(f"an entry of {name}", "a number, a range, or a list with equal steps", value)
    return f"{min(run)}..{max(run)}:{abs(run[1] - run[0])}"


def _degrees(name: str, value: Any) -> str:
    """Write one tuple of degrees, or a range that stands for all the tuples from it."""
    if not isinstance(value, range):
        return _list_of(integer)(name, value)
    if value.step != 1:
        raise InputError(f"a range of {name} stands for all tuples from it, and has no step; give a list of tuples")
    return _span(name, value)


def _pair(separator: str) -> Rule:
    """Make the rule for two numbers, either of which may be ``None``."""

    def rule(name: str, value: Any) -> str:
        if isinstance(value, str):
            return value
        ends = items(name, value)
        if len(ends) != 2 or isinstance(value, range):
            raise refusal(name, "a pair of numbers or a string", value)
        return separator.join("" if end is None else real(name, end) for end in ends)

    return rule


def _shard(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise refusal(name, 'a string such as "2/4", since the fraction 2/4 is 1/2', value)
    return value


def _memory(name: str, value: Any) -> str:
    size = real(name, value)
    if not isinstance(value, str) and float(size) >= _IMPLAUSIBLE_MEBIBYTES:
        _warn(F5Warning(f'{name}={size} is a number of MiB, not of bytes; write a unit, as in "4G"'))
    return size


def _field(name: str, value: Any) -> str:
    spelling = word(name, value).strip()
    return _FIELD_SPELLINGS.get(spelling, spelling)


def _extension(name: str, value: Any) -> str:
    """Write polynomials, which may be those of a field of ours, or one of Sage's or SymPy's polynomials."""
    if "Extension" in _values.class_names(value.__class__):
        return str(value.polynomials())
    if _values.is_sage_structure(value):
        raise InputError(f"give a field of Sage as field, and not as {name}")
    return str(value) if _values.library(value) in ("sage", "sympy") else word(name, value)


def _order(name: str, value: Any) -> str:
    return "grevlex" if word(name, value) == "degrevlex" else word(name, value)


def axis_values(axis: str, values: Any) -> dict[str, Any]:
    """Give the values of an axis by their texts, which are what a run stores."""
    listed = items(f"the axis {axis}", values)
    texts = {str(value): value for value in listed}
    if not listed or len(texts) < len(listed) or any("," in t or ".." in t or t != t.strip() for t in texts):
        raise InputError(f"the axis {axis} needs values that print differently, with no comma and no '..'")
    return texts


def axes(value: Any) -> list[str]:
    """Spell a dictionary of axes, or texts such as ``"size=2..5"``."""
    if isinstance(value, Mapping):
        return [f"{word('an axis', axis)}={','.join(axis_values(axis, own))}" for axis, own in value.items()]
    return [word("axes", item) for item in items("axes", value)]


_SWITCHES = {
    "affine",
    "all_weights",
    "bases",
    "big_integers",
    "certify",
    "check",
    "dry_run",
    "dual",
    "explain",
    "heights",
    "hilbert",
    "homogenize",
    "initial_ideal",
    "join",
    "lengths",
    "no_faces",
    "no_intervals",
    "prevariety",
    "print_config",
    "raw_latex",
    "residuals",
    "tropical_basis",
    "tropical_variety",
    "vertex_names",
    "worst",
}

# On runs, `series` is no switch: it says which curves a figure has.
_SYSTEM_SWITCHES = _SWITCHES | {"integral", "series"}

# The keywords of the functions that take a system.
_SYSTEM_RULES: dict[str, Rule] = {
    "algorithm": word,
    "basis": word,
    "coefficient": word,
    "convention": word,
    "degree_bound": integer,
    "digits": integer,
    "extension": _extension,
    "field": _field,
    "input_format": word,
    "max_cells": integer,
    "memory_limit": _memory,
    "order": _order,
    "p": integer,
    "parameter": variable,
    "precision": integer,
    "rewriting": word,
    "route": word,
    "symmetry": _symmetries,
    "threads": integer,
    "tracking": word,
    "vars": _variables,
    "weight": _list_of(rational),
}

# The keywords of runs and of pictures, where a flag is given once. Any other takes one string or number.
_RUN_RULES: dict[str, Rule] = {
    "algorithm": _list_of(word, may_be_set=True),
    "axes": _variables,
    "azimuth": real,
    "bound": integers,
    "colours": _list_of(word),
    "columns": _list_of(word),
    "config": path,
    "elevation": real,
    "field": _list_of(word, may_be_set=True),
    "font_size": real,
    "format": _list_of(word, may_be_set=True),
    "function": _list_of(word, may_be_set=True),
    "kind": _list_of(word),
    "memory_limit": _memory,
    "order": _order,
    "out": path,
    "output": path,
    "p": _primes,
    "panels": _list_of(word),
    "parameter": variable,
    "polynomials": integer,
    "precision": integers,
    "ramification": integers,
    "residue": integer,
    "residue_degree": integers,
    "resolution": integer,
    "rewriting": _list_of(word, may_be_set=True),
    "rows": _list_of(word),
    "seed": integer,
    "series": _list_of(word),
    "shard": _shard,
    "size": _pair("x"),
    "system": path,
    "threads": integer,
    "through": _list_of(rational),
    "tracking": _list_of(word, may_be_set=True),
    "trial": integer,
    "trials": integer,
    "variables": integer,
    "vars": _variables,
    "x_range": _pair(".."),
    "y_range": _pair(".."),
    "z_range": _pair(".."),
}

# One value of these is itself a list, and a list of such values repeats the flag.
_TUPLE_RULES: dict[str, Rule] = {
    "degrees": _degrees,
    "weight": _list_of(rational),
    "weight_grid": _list_of(_grid_entry),
    "weight_ray": _list_of(rational),
}

# Each item of a list is one value of these.
_REPEATED = {"fit", "hide_notes", "name", "quantity", "reference", "series_name"}


def settings(keywords: Mapping[str, Any]) -> dict[str, str]:
    """Spell the given keywords of a function that takes a system."""
    flags = {}
    for name, value in keywords.items():
        if name in _SYSTEM_SWITCHES:
            if _values.switch(name, value):
                flags[name] = "true"
        elif value is not None:
            flags[name] = _SYSTEM_RULES[name](name, value)
    return flags


def _is_whole_tuple(name: str, item: Any) -> bool:
    """Tell whether an item of a list is a value of its own, and not one entry of a value."""
    if isinstance(item, str):
        return "," in item or name == "degrees" and ".." in item
    return is_collection(item)


def _is_one_grid(listed: list[Any], variables: int | None) -> bool:
    """Tell the entries of one grid from several grids. Sage writes a range as a list, so a list may be either."""
    whole = [item for item in listed if _is_whole_tuple("weight_grid", item) and not isinstance(item, range)]
    if len(whole) < len(listed):
        return not any(isinstance(item, str) for item in whole)
    if any(isinstance(item, str) for item in listed):
        return False
    lists = [items("weight_grid", item) for item in listed]
    if not all(_progression("weight_grid", entries) or len(entries) == 1 for entries in lists):
        return False
    lengths = {len(entries) for entries in lists}
    if len(lengths) > 1 or variables is not None and lengths != {variables}:
        return True
    if lengths == {len(lists)}:
        _warn(F5Warning("each list of this weight_grid is read as one weight; for their product, write them as ranges"))
    return False


def _tuples(name: str, value: Any, variables: int | None) -> list[str]:
    """Spell one tuple, or each of several. The number of variables may be known."""
    rule = _TUPLE_RULES[name]
    if isinstance(value, range):
        return [rule(name, [value] if name == "weight_grid" else value)]
    listed = items(name, value, may_be_set=True)
    if name == "weight_grid":
        listed = [items(name, item) if isinstance(item, Iterator) else item for item in listed]
        are_several = not _is_one_grid(listed, variables)
    else:
        are_several = any(_is_whole_tuple(name, item) for item in listed)
    if are_several and listed:
        return [rule(name, item) for item in listed]
    if _values.is_unordered(value):
        raise refusal(name, "a list or a tuple, since a set has no order and no repeated entry", value)
    return [rule(name, listed)]


def _variable_count(keywords: Mapping[str, Any]) -> int | None:
    """Give the number of variables of a sweep, if its keywords alone tell it."""
    if keywords.get("variables") is not None:
        count = integer("variables", keywords["variables"])
        return int(count) if count.isdecimal() else None
    return 3 if keywords.get("system") is None and keywords.get("config") is None else None


def arguments(keywords: Mapping[str, Any]) -> list[str]:
    """Turn the keywords of a command on runs into its command line."""
    line = []
    for name, value in keywords.items():
        flag = "--" + name.replace("_", "-")
        if value is None:
            continue
        if name in _SWITCHES:
            line += [flag] if _values.switch(name, value) else []
        elif name in _TUPLE_RULES:
            line += [f"{flag}={text}" for text in _tuples(name, value, _variable_count(keywords))]
        elif name == "hide_notes" and isinstance(value, bool):
            line += [f"{flag}="] if value else []
        elif name == "at":
            line += [f"{flag}={text}" for text in axes(value)]
        elif name in _REPEATED:
            line += [f"{flag}={label(name, item)}" for item in items(name, value)]
        else:
            line.append(f"{flag}={_RUN_RULES.get(name, label)(name, value)}")
    return line


def spelled_as_flags(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Let a function's keywords have the other spellings of their flags, and refuse unknown ones as bad input."""
    known = inspect.signature(function).parameters

    @functools.wraps(function)
    def call(*positional: Any, **given: Any) -> Result:
        keywords = {}
        for key, value in given.items():
            name = _ALIASES.get(key, key.replace("-", "_"))
            is_off = value is None or name in _SWITCHES and not _values.switch(name, value)
            if name in known:
                keywords[name] = value
            elif name in ("check", "print_config") and not is_off:
                raise InputError("check and print_config are for scripts; see dry_run and Run.manifest")
            elif not is_off:
                raise InputError(f"{function.__name__} has no keyword {key}, and its command no --{key}")
        return function(*positional, **keywords)

    return call


def values_of(flag: str, line: list[str]) -> list[str]:
    """Give the values that a command line has for a flag."""
    prefix = f"--{flag}="
    return [argument.removeprefix(prefix) for argument in line if argument.startswith(prefix)]
