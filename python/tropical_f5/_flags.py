"""Keywords as the flags of the command."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

# A list of numbers is one value of these, and a list of lists or of strings repeats them.
_TUPLES = {"weight", "degrees", "weight_grid", "weight_ray"}
# Each item of a list is one value of these.
_REPEATED = {"name", "series_name", "reference"}


def is_list(value: Any) -> bool:
    """Tell a collection from a string or a number. Some of Sage's numbers can be iterated."""
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str)
        and not hasattr(value, "denominator")
        or _is_vector(value)
    )


def _is_vector(value: Any) -> bool:
    return hasattr(value, "is_vector") and hasattr(value, "__len__")


def spell(value: Any) -> str:
    """Write a value as a flag takes it."""
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, range) and len(value) > 0 and value.step == 1:
        return f"{value[0]}..{value[-1]}"
    if is_list(value):
        return ",".join(map(spell, value))
    return str(value)


def settings(keywords: Mapping[str, Any]) -> dict[str, str]:
    """Spell the keywords that are given."""
    return {key: spell(value) for key, value in keywords.items() if value is not None and value is not False}


def arguments(keywords: Mapping[str, Any]) -> list[str]:
    """Turn keywords into a command line."""
    line = []
    for key, value in keywords.items():
        flag = "--" + key.replace("_", "-")
        if value is None or value is False:
            continue
        if value is True:
            line.append(flag)
        elif key in ("x_range", "y_range", "size") and is_list(value):
            line.append(
                f"{flag}=" + ("x" if key == "size" else "..").join("" if end is None else str(end) for end in value)
            )
        elif is_list(value) and not isinstance(value, range):
            items = list(value)
            nested = any(is_list(item) or isinstance(item, str) and "," in item for item in items)
            repeats = key in _REPEATED or key in _TUPLES and nested
            line += [f"{flag}={spell(item)}" for item in (items if repeats and items else [items])]
        else:
            line.append(f"{flag}={spell(value)}")
    return line
