"""Recipes: which engines run, in which order, with which options, for each kind of problem."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from circuitsat.engines._options import configure, option, unknown
from circuitsat.engines._registry import engine, engine_names
from circuitsat.formats.faults import ParseError
from circuitsat.formats.source import plain_text
from circuitsat.model.errors import UsageError

VERSION = 1
KINDS = ("sequential", "circuit", "cnf", "hybrid", "weighted")
Settings = Mapping[str, Mapping[str, object]]


@dataclass(frozen=True)
class PipelineOptions:
    handoff: bool = option(True, "pass each stage's pseudo-backbone to the next")
    first_round: float = option(0.02, "effort of the first round, in nominal seconds", low=1e-4)
    growth: float = option(1.4, "factor from one round's effort to the next", low=1, high=100)
    longest_round: float = option(2.0, "effort at which rounds stop growing", low=1e-4)
    effort: float = option(0.0, "end each worker after this many nominal seconds; 0 for never")
    without: str = option("", "engines to leave out of the recipe, separated by commas")


@dataclass(frozen=True)
class Stage:
    engine: str
    name: str
    share: float = 1.0
    """Its weight when a round's effort is divided among the stages of its lane."""
    after: float = 0.0
    """It starts once its worker has spent this many nominal seconds."""
    options: Mapping[str, object] = field(default_factory=dict)
    proves: bool = False


@dataclass(frozen=True)
class Lane:
    """A chain of stages that a worker runs in rounds. A ``spare`` one needs a core of its own."""

    stages: tuple[Stage, ...]
    inputs: tuple[str, ...] = KINDS
    spare: bool = False


@dataclass(frozen=True)
class Recipe:
    """A stage's options are ``defaults``, then its own, then ``overrides``, by engine name.

    Where a lane is repeated for a further worker, ``repeat`` comes between the first two.
    """

    name: str
    lanes: tuple[Lane, ...]
    defaults: Settings = field(default_factory=dict)
    repeat: Settings = field(default_factory=dict)
    overrides: Settings = field(default_factory=dict)
    proof: str | None = None
    """The file for a DRAT proof. With one, only the stage that writes it may say ``unsat``."""

    @property
    def pipeline(self) -> PipelineOptions:
        given = {**self.defaults.get("pipeline", {}), **self.overrides.get("pipeline", {})}
        return configure("pipeline", PipelineOptions, given)

    def options_of(self, stage: Stage) -> Any:
        name = stage.engine
        given = {**self.defaults.get(name, {}), **stage.options, **self.overrides.get(name, {})}
        return configure(name, engine(name).options, given)

    def with_settings(self, settings: Mapping[str, object]) -> Recipe:
        """Override options, each named ``stage.option``."""
        overrides: dict[str, dict[str, object]] = {}
        for key, value in settings.items():
            stage, _, name = key.partition(".")
            if not name:
                raise UsageError(f"the option {key!r} needs the form stage.option")
            overrides.setdefault(stage, {})[name] = value
        _validate(overrides)
        return replace(self, overrides=overrides)

    def with_engines(self, names: Sequence[str]) -> Recipe:
        """Run just these engines, as one chain. A complete one gets a spare core to itself."""
        if not names:
            raise UsageError("the list of engines is empty")
        for name in names:
            engine(name)
        chain = tuple(Stage(name, name) for name in dict.fromkeys(names))
        alone = [Lane((s,), spare=True) for s in chain if s.engine == "cdcl" and len(chain) > 1]
        return replace(self, lanes=(Lane(chain), *alone))

    def with_proof(self, path: str) -> Recipe:
        return replace(self, proof=path)

    def stages_for(self, kind: str, worker: int, jobs: int) -> list[Stage]:
        """One worker's chain. A prover takes the first worker, or half of the only one."""
        stages = self._lanes_for(kind, worker, jobs)
        if self.proof is None or worker > 0:
            return stages
        prover = Stage("cdcl", "cdcl-proof", sum(stage.share for stage in stages), proves=True)
        return [prover] if jobs > 1 else [prover, *stages]

    def _lanes_for(self, kind: str, worker: int, jobs: int) -> list[Stage]:
        """Lanes share workers if they must; further workers repeat lanes."""
        dropped = [name.strip() for name in self.pipeline.without.split(",") if name.strip()]
        for name in dropped:
            engine(name)
        lanes = [
            replace(lane, stages=tuple(s for s in lane.stages if s.engine not in dropped))
            for lane in self.lanes
            if kind in lane.inputs
        ]
        lanes = [lane for lane in lanes if lane.stages]
        if not lanes:
            raise UsageError(f"recipe {self.name!r} has no stage for {kind} problems")
        needed = [lane for lane in lanes if not lane.spare]
        every = needed + [lane for lane in lanes if lane.spare]
        own = needed[worker::jobs] or [every[worker % len(every)]]
        varied = self.repeat if worker >= len(every) else {}
        return [
            replace(
                stage,
                share=stage.share / sum(other.share for other in lane.stages),
                options={**varied.get(stage.engine, {}), **stage.options},
            )
            for lane in own
            for stage in lane.stages
        ]


def options_class(stage: str) -> type[Any]:
    if stage == "pipeline":
        return PipelineOptions
    if stage not in engine_names():
        raise unknown("stage", stage, ("pipeline", *engine_names()))
    return engine(stage).options


def _validate(settings: Settings) -> None:
    for stage, values in settings.items():
        configure(stage, options_class(stage), values)


def recipe_folder() -> Path:
    """An installed package has the recipes inside it, and a checkout beside it."""
    package = Path(__file__).parent.parent
    return package / "recipes" if (package / "recipes").is_dir() else package.parent / "pipelines"


def recipe_names() -> list[str]:
    return sorted(path.stem for path in recipe_folder().glob("*.toml"))


def load_recipe(which: str | os.PathLike[str]) -> Recipe:
    """A built-in recipe by name, or a TOML file. Only a file's options are checked right away."""
    name = os.fspath(which)
    built_in = isinstance(which, str) and name in recipe_names()
    path = recipe_folder() / f"{name}.toml" if built_in else Path(name)
    if not path.suffix and not path.exists():
        raise unknown("recipe", name, recipe_names())
    try:
        recipe = _parse(name, tomllib.loads(plain_text(path.read_bytes()).decode()))
        if not built_in:
            _validate(recipe.defaults)
            _validate(recipe.repeat)
            for stage in (stage for lane in recipe.lanes for stage in lane.stages):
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
    inputs = tuple(_take(table, "inputs", list(KINDS)))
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
    if name not in engine_names():
        raise unknown("engine", name, engine_names())
    if not 0 < share < 1e9:
        raise UsageError(f"the share of {name} must be a positive number, not {share}")
    after, options = _take(table, "after", 0.0), _take(table, "options", {})
    return Stage(name, _take(table, "name", name), share, after, options)
