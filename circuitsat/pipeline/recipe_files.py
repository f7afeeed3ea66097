"""Finds and reads the TOML files of recipes."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from circuitsat.engines.table import engine
from circuitsat.formats.text.faults import ParseError
from circuitsat.formats.text.input import plain_text
from circuitsat.pipeline.recipe import KINDS, USUAL_KINDS, Lane, Recipe, Stage, validate
from circuitsat.support.errors import UsageError
from circuitsat.support.options import unknown

VERSION = 1


def recipe_folder() -> Path:
    """An installed package has the recipes inside it, and a checkout beside it."""
    package = Path(__file__).parent.parent
    return package / "recipes" if (package / "recipes").is_dir() else package.parent / "pipelines"


@cache
def recipe_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in recipe_folder().glob("*.toml")))


def load_recipe(which: str | os.PathLike[str]) -> Recipe:
    """A built-in recipe by name, or a TOML file. Only a file's options are checked right away."""
    if isinstance(which, str) and which in recipe_names():
        return _built_in(which)
    name = os.fspath(which)
    if not Path(name).suffix and not Path(name).exists():
        raise unknown("recipe", name, recipe_names())
    return _read(name, Path(name), built_in=False)


@cache
def _built_in(name: str) -> Recipe:
    return _read(name, recipe_folder() / f"{name}.toml", built_in=True)


def _read(name: str, path: Path, built_in: bool) -> Recipe:
    try:
        recipe = _parse(name, tomllib.loads(plain_text(path.read_bytes()).decode()))
        if not built_in:
            validate(recipe.defaults)
            validate(recipe.repeat)
            for stage in recipe.stages:
                recipe.options_of(stage)
    except OSError as error:
        raise UsageError(f"{name}: cannot read the recipe: {error.strerror}") from None
    except (tomllib.TOMLDecodeError, ParseError, UsageError) as error:
        raise UsageError(f"{name}: {error}") from None
    return recipe


def _take(table: Mapping[str, Any], key: str, default: Any) -> Any:
    """The value of a key, which must have the type of ``default``."""
    value = table.get(key, default)
    if type(value) is not type(default) and (type(value), type(default)) != (int, float):
        raise UsageError(f"{key!r} must be of type {type(default).__name__}, not {value!r}")
    return value


def _table(what: str, value: object, keys: Iterable[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise UsageError(f"a {what} must be a table, not {value!r}")
    for key in value:
        if keys is not None and key not in keys:
            raise unknown(f"{what} key", key, keys)
    return value


def _parse(name: str, document: dict[str, Any]) -> Recipe:
    _table("recipe", document, ("version", "description", "options", "repeat", "lane"))
    if _take(document, "version", VERSION) != VERSION:
        raise UsageError(
            f"recipe version {document['version']} is not {VERSION}; upgrade circuitsat"
        )
    defaults, repeat = (
        {
            stage: _table("set of options", given)
            for stage, given in _take(document, key, {}).items()
        }
        for key in ("options", "repeat")
    )
    lanes = tuple(_parse_lane(lane) for lane in _take(document, "lane", []))
    if not lanes:
        raise UsageError("the recipe has no [[lane]]")
    return Recipe(name, lanes, defaults, repeat)


def _parse_lane(entry: object) -> Lane:
    table = _table("lane", entry, ("inputs", "stages", "spare"))
    inputs = tuple(_take(table, "inputs", list(USUAL_KINDS)))
    for kind in inputs:
        if kind not in KINDS:
            raise unknown("kind of input", str(kind), KINDS)
    stages = tuple(_parse_stage(stage) for stage in _take(table, "stages", []))
    if not stages:
        raise UsageError("a lane has no stages")
    return Lane(stages, inputs, _take(table, "spare", False))


def _parse_stage(entry: object) -> Stage:
    given = {"engine": entry} if isinstance(entry, str) else entry
    table = _table("stage", given, ("engine", "name", "share", "after", "options"))
    name, share = _take(table, "engine", ""), _take(table, "share", 1.0)
    engine(name)
    if not 0 < share < 1e9:
        raise UsageError(f"the share of {name} must be a positive number, not {share}")
    after, options = _take(table, "after", 0.0), _take(table, "options", {})
    return Stage(name, _take(table, "name", name), share, after, options)
