"""All the runs that one request takes: the search, and what follows from its verdict."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from circuitsat.check.answers import checked
from circuitsat.formats.traits import design_with_properties
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.conclusion import Conclusion, worst_of
from circuitsat.pipeline.coordinator import Controls, run, time_left
from circuitsat.pipeline.in_process import attempt
from circuitsat.pipeline.proof import certified, proving
from circuitsat.pipeline.recipe import Lane, Recipe, Stage
from circuitsat.pipeline.request import Job
from circuitsat.support.errors import InternalError, WrongAnswerError

_SHORTENING = (Lane((Stage("bmc", "shorten"),)),)


def decide(instance: Instance, job: Job, controls: Controls) -> Conclusion:
    request, design = job.request, job.problem
    with proving(job) as job:
        done = certified(search(instance, job, controls), job)
    if request.shortest or request.shortening:
        seconds = max(time_left(job, controls) if request.shortest else 0, request.shortening)
        done = _shortened(done, job, controls, 0 if controls.cancelled() else seconds)
    _require_true_on_words(done)
    if design_with_properties(instance) and isinstance(design, Design) and not request.is_audited:
        is_passed = any(one.status in (Status.UNSAT, Status.BOUNDED) for one in done.each)
        effort = request.recipe.pipeline.vacuity
        if is_passed and effort and len(design.circuit.constraints):
            from circuitsat.engines.bmc.vacuity import lifetime

            frame = lifetime(design, request.bound, effort).ends_at
            for one in (done, *done.each):
                one.vacuous_from = frame
    return replace(done, seconds=time.monotonic() - controls.started)


def search(instance: Instance, job: Job, controls: Controls) -> Conclusion:
    if instance.word_level and (job.request.is_audited or not job.request.proof):
        job = replace(job, word_level=instance.word_level)

    def attempted(job: Job) -> Conclusion:
        return attempt(instance, job, controls) or run(instance, job, controls)

    if controls.reuse is None or not (isinstance(job.problem, Design) and job.num_safety):
        return attempted(job)
    from circuitsat.pipeline.reuse import reusing

    return reusing(controls.reuse, instance, job, attempted)


def _require_true_on_words(done: Conclusion) -> None:
    """A design that was blasted is not the input as read."""
    for trace in filter(None, (one.answer.trace for one in done.each)):
        if done.instance.comparison:
            done.instance.comparison.require_true(trace)
    if view := done.instance.word_level:
        from circuitsat.check.runs import require_true_on_words

        try:
            for one in done.each:
                require_true_on_words(view, one.answer)
        except WrongAnswerError as error:
            raise InternalError(f"the blasted design gave a wrong answer: {error}") from None


def _shortened(done: Conclusion, job: Job, controls: Controls, seconds: float) -> Conclusion:
    """With traces as short as bounded model checking finds in this time, and idle inputs marked."""
    each, stages = list(done.each), done.stages
    long = [at for at, one in enumerate(each) if one.answer.trace and not one.shortest]
    if long and seconds:
        again = job.asking(
            recipe=Recipe("", _SHORTENING),
            bound=max(each[at].depth or 0 for at in long) - 1,
            jobs=1,
            proof=False,
            timeout=time.monotonic() - controls.started + seconds,
        )
        if done.parts:
            again = replace(again, properties=tuple(job.properties[at] for at in long))
        found = search(done.instance, again, controls._replace(progress=None, reuse=None))
        for at, new in zip(long, found.each, strict=True):
            is_shorter = new.status == Status.SAT and (new.depth or 0) <= (each[at].depth or 0)
            answer = (new if is_shorter else each[at]).answer
            each[at] = replace(each[at], answer=answer, cleared=new.cleared)
        stages += found.stages
    if not done.instance.word_level or done.instance.word_level.is_exact:
        each = [replace(one, answer=_with_idle_inputs(one.answer, job)) for one in each]
    whole = worst_of(done.instance, each, done.parts is not None) if done.parts != () else done
    return replace(whole, stages=stages, failures=done.failures, proof=done.proof)


def _with_idle_inputs(answer: Answer, job: Job) -> Answer:
    """They become 0, as other tools read an x, and the trace is checked again."""
    from circuitsat.model.relevance import idle_inputs, is_affordable

    design, trace = job.problem, answer.trace
    if not (isinstance(design, Design) and trace and is_affordable(design, trace)):
        return answer
    idle = idle_inputs(design, trace, answer.properties[0])
    zeroed = replace(trace, inputs=np.where(idle, np.uint8(0), trace.inputs))
    kept = checked(design, replace(answer, evidence=zeroed), job.request.whole_loop)
    if kept.trace and kept.trace.depth < trace.depth:
        return _with_idle_inputs(kept, job)
    return replace(answer, evidence=replace(zeroed, idle=idle))
