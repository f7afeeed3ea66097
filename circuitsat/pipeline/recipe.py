"""Recipes: which engines run, in which order, with which options, for each kind of problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias, get_args

from circuitsat.engines.table import ENGINES, engine, engine_names
from circuitsat.support.errors import UsageError
from circuitsat.support.options import Options, configure, option, unknown

ProblemKind: TypeAlias = Literal[
    "sequential",
    "liveness",
    "circuit",
    "cnf",
    "hybrid",
    "weighted",
    "objective",
    "miter",
    "abstract",
]
KINDS: tuple[ProblemKind, ...] = get_args(ProblemKind)
_IN_PLACE_OF: dict[ProblemKind, ProblemKind] = {"objective": "weighted"}
_IN_PLACE_OF |= dict.fromkeys(("liveness", "miter", "abstract"), "sequential")
USUAL_KINDS = KINDS[: KINDS.index("objective")]
"""Those of a lane that names none."""
Settings = Mapping[str, Mapping[str, object]]
# A helper waits, so that an easy problem is solved without it.
_HELPER_SHARE, _HELPER_AFTER = 0.4, 0.1


@dataclass(frozen=True)
class PipelineOptions:
    handoff: bool = option(True, "pass advice, lemmas and reductions between stages")
    first_round: float = option(0.02, "effort of the first round, in nominal seconds", low=1e-4)
    growth: float = option(1.4, "factor from one round's effort to the next", low=1, high=100)
    longest_round: float = option(2.0, "effort at which rounds stop growing", low=1e-4)
    effort: float = option(0.0, "end each worker after this many nominal seconds; 0 for never")
    vacuity: float = option(0.2, "effort of looking whether the constraints end every run")
    in_process: float = option(0.0, "effort spent on a small problem before any worker starts")
    without: str = option("", "engines to leave out of the recipe, separated by commas")

    @property
    def dropped(self) -> list[str]:
        return [name.strip() for name in self.without.split(",") if name.strip()]


@dataclass(frozen=True)
class Stage:
    engine: str
    name: str
    share: float = 1.0
    """Its weight when a round's effort is divided among the stages of its lane."""
    after: float = 0.0
    """It starts once its worker has spent this many nominal seconds."""
    options: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class Lane:
    """A chain of stages that a worker runs in rounds. A ``spare`` one needs a core of its own."""

    stages: tuple[Stage, ...]
    inputs: tuple[str, ...] = USUAL_KINDS
    spare: bool = False


@dataclass(frozen=True)
class Recipe:
    """A stage's options are ``defaults``, then its own, then ``overrides``, by engine and by name.

    Where a lane is repeated for a further worker, ``repeat`` comes between the first two.
    """

    name: str
    lanes: tuple[Lane, ...]
    defaults: Settings = field(default_factory=dict)
    repeat: Settings = field(default_factory=dict)
    overrides: Settings = field(default_factory=dict)

    @property
    def pipeline(self) -> PipelineOptions:
        given = {**self.defaults.get("pipeline", {}), **self.overrides.get("pipeline", {})}
        return configure("pipeline", PipelineOptions, given)

    @property
    def in_process(self) -> float:
        """None of it if the caller has asked anything of the engines, which would then not run."""
        is_plain = all(given.keys() == {"in_process"} for given in self.overrides.values())
        return self.pipeline.in_process if is_plain else 0.0

    @property
    def stages(self) -> list[Stage]:
        return [stage for lane in self.lanes for stage in lane.stages]

    def has(self, kind: ProblemKind) -> bool:
        return any(kind in lane.inputs for lane in self.lanes)

    def options_of(self, stage: Stage) -> Options:
        name = stage.engine
        given = {**_for(self.defaults, name), **stage.options, **_for(self.overrides, name)}
        own = {} if stage.name in engine_names() else self.overrides.get(stage.name, {})
        return configure(name, ENGINES[name].options, {**given, **own})

    def with_settings(self, settings: Mapping[str, object]) -> Recipe:
        """Override options, each named ``stage.option``."""
        overrides: dict[str, dict[str, object]] = {}
        for key, value in settings.items():
            stage, _, name = key.partition(".")
            if not name:
                raise UsageError(f"the option {key!r} needs the form stage.option")
            is_former = stage == "cdcl-jump" and all(s.name != stage for s in self.stages)
            overrides.setdefault("bmc-jump" if is_former else stage, {})[name] = value
        engines = {s.name: s.engine for s in self.stages if s.name not in engine_names()}
        for stage, values in overrides.items():
            validate({engines.get(stage, stage): values})
        return replace(self, overrides=overrides)

    def with_engines(self, names: Sequence[str]) -> Recipe:
        """Run just these engines, as one chain. A complete one gets a spare core to itself."""
        if not names:
            raise UsageError("the list of engines is empty")
        helpers = dict.fromkeys(h for name in names if (h := engine(name).helped_by))
        chain = tuple(Stage(name, name) for name in dict.fromkeys(names))
        alone = [
            Lane((s,), spare=True) for s in chain if s.engine in ("cdcl", "bmc") and len(chain) > 1
        ]
        chain += tuple(Stage(h, h, _HELPER_SHARE, _HELPER_AFTER) for h in helpers if h not in names)
        defaults = {
            stage: {name: value for name, value in given.items() if name != "in_process"}
            for stage, given in self.defaults.items()
        }
        return replace(self, lanes=(Lane(chain), *alone), defaults=defaults)

    def stages_for(self, kind: ProblemKind, worker: int, jobs: int) -> list[Stage]:
        """One worker's stages. Lanes share workers if they must; further workers repeat lanes."""
        dropped = self.pipeline.dropped + ["bmc"] * ("cdcl" in self.pipeline.dropped)
        kind = kind if self.has(kind) else _IN_PLACE_OF.get(kind, kind)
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
                options={**_for(varied, stage.engine), **stage.options},
            )
            for lane in own
            for stage in lane.stages
        ]


def _for(settings: Settings, name: str) -> Mapping[str, object]:
    """What is said of ``cdcl`` holds for ``bmc`` too."""
    return {**(settings.get("cdcl", {}) if name == "bmc" else {}), **settings.get(name, {})}


def options_class(stage: str) -> type[Options]:
    if stage == "pipeline":
        return PipelineOptions
    if stage not in engine_names():
        raise unknown("stage", stage, ("pipeline", *engine_names()))
    return engine(stage).options


def validate(settings: Settings) -> None:
    for stage, values in settings.items():
        options = configure(stage, options_class(stage), values)
        for name in options.dropped if isinstance(options, PipelineOptions) else ():
            engine(name)
