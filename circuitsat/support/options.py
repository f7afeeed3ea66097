"""An engine's options are one frozen dataclass; ``--set``, recipes and help all derive from it."""

import dataclasses
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Protocol, TypeGuard, TypeVar

import numpy as np

from circuitsat.support.errors import UsageError

Value = TypeVar("Value", bool, int, float, str)
Names = tuple[str, ...]
_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}
RETIRED = "has no effect any more"
_LARGEST = 2**31 - 1


class Options(Protocol):
    """A dataclass whose fields are all made by ``option``."""

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[object]]]


SomeOptions = TypeVar("SomeOptions", bound=Options)


def option(
    default: Value, summary: str, *, choices: Names = (), low: float = 0, high: float = _LARGEST
) -> Value:
    """Declare a field. Its type is that of ``default``; a number lies from ``low`` to ``high``."""
    metadata = {"summary": summary, "choices": choices, "low": low, "high": high}
    return dataclasses.field(default=default, metadata=metadata)


def unknown(what: str, name: str, known: Iterable[str]) -> UsageError:
    """The error for a name that is not among ``known``, with the likeliest correction."""
    import difflib

    names = sorted(known)
    close = difflib.get_close_matches(name, names, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"choose from: {', '.join(names) or 'none'}"
    return UsageError(f"unknown {what} {name!r}; {hint}")


def configure(
    stage: str, options: type[SomeOptions], settings: Mapping[str, object]
) -> SomeOptions:
    """An instance of ``options`` with these settings, each given as text or as a value."""
    declared = {field.name: field for field in dataclasses.fields(options)}
    values = {}
    for name, given in settings.items():
        if name not in declared:
            raise unknown("option", f"{stage}.{name}", (f"{stage}.{key}" for key in declared))
        values[name] = _convert(f"{stage}.{name}", declared[name], str(given))
    return options(**values)


def _convert(key: str, field: dataclasses.Field[object], text: str) -> object:
    if isinstance(field.default, bool):
        if text.lower() not in _TRUTH:
            raise UsageError(f"{key} must be true or false, not {text!r}")
        return _TRUTH[text.lower()]
    if isinstance(field.default, str):
        if field.metadata["choices"] and text not in field.metadata["choices"]:
            raise unknown(f"value of {key}", text, field.metadata["choices"])
        return text
    whole = isinstance(field.default, int)
    low, high = field.metadata["low"], field.metadata["high"]
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not low <= number <= high or (whole and not number.is_integer()):
        kind = "a whole number" if whole else "a number"
        raise UsageError(f"{key} must be {kind} from {low} to {high}, not {text!r}")
    return int(number) if whole else number


def require_number(name: str, value: object, kind: type, least: int) -> None:
    """``None`` passes."""
    if value is not None and not (isinstance(value, kind) and value >= least):  # type: ignore[operator]
        what = "a whole number" if kind is numbers.Integral else "a number"
        raise UsageError(f"{name} must be {what} of at least {least}, not {value!r}")


def require_flag(name: str, value: object) -> None:
    """A path or a word would count as true."""
    if not (value is None or isinstance(value, int | np.bool_)):
        raise UsageError(f"{name} must be True or False, not {value!r}")


def is_collection(source: object) -> TypeGuard[Iterable[Any]]:
    """Whether it can hold clauses or literals. A text or a mapping would give something else."""
    is_misleading = isinstance(source, str | bytes | bytearray | Mapping)
    return isinstance(source, Iterable) and not is_misleading
