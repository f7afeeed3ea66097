"""What a cluster says of a file is checked against the caller's own copy."""

from __future__ import annotations

from dataclasses import replace

from circuitsat.api.batch.results import Record
from circuitsat.api.batch.task import FileReport
from circuitsat.api.files import read_named
from circuitsat.check.answers import checked
from circuitsat.check.runs import require_true_on_words
from circuitsat.formats.answers.text import render_answer
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.pipeline.request import Job, Request
from circuitsat.support.errors import CircuitSatError, WrongAnswerError

_EVIDENT = (Status.SAT, Status.OPTIMUM)
_SUMMARY = ("status", "depth")


def verified(file: tuple[str, bytes], request: Request, sent: FileReport) -> FileReport:
    """The report if its evidence holds for the caller's copy of the file, else an error."""
    report = sent.report
    if report is None:
        return sent
    entries = report.get("properties") or [report]
    if not any(entry["status"] in _EVIDENT for entry in (report, *entries)):
        return sent
    try:
        instance = read_named(file[1], file[0], exact=request.proof)
        job = request.job(instance)
        if len(sent.answers) != len(entries):
            raise WrongAnswerError("it has no model or trace")
        if not any(all(entry[key] == report[key] for key in _SUMMARY) for entry in entries):
            raise WrongAnswerError("its status is that of none of its properties")
        answers = tuple(
            _checked_entry(job if entry is report else _only(job, entry), entry, answer)
            for entry, answer in zip(entries, sent.answers, strict=True)
        )
        for answer in answers:
            require_true_on_words(instance.word_level, answer)
    except CircuitSatError as error:
        return FileReport(error=f"the cluster's answer fails its check: {error}")
    witness = "".join(render_answer(instance, answer) for answer in answers)
    return sent._replace(answers=answers, witness=witness)


def _only(job: Job, entry: Record) -> Job:
    first = entry.get("is_justice", 0) * len(getattr(job.problem, "properties", ()))
    return replace(job, properties=(first + entry["property"],))


def _checked_entry(job: Job, entry: Record, answer: Answer) -> Answer:
    if entry["status"] not in _EVIDENT:
        return Answer(Status(entry["status"]), properties=job.properties)
    answer = checked(job.problem, replace(answer, properties=job.properties))
    if answer.trace and job.request.bound is not None and answer.trace.depth > job.request.bound:
        raise WrongAnswerError("the trace is longer than the bound")
    if job.target_cost is not None and (answer.cost or 0) > job.target_cost:
        raise WrongAnswerError("the model violates more constraints than the tolerance")
    found = {"cost": answer.cost}
    if answer.trace and isinstance(job.problem, Design):
        number = job.problem.own_number(answer.properties[0])
        found |= {"depth": answer.trace.depth, "property": number}
    for key, value in found.items():
        if entry.get(key) != value:
            raise WrongAnswerError(f"its {key} is {value}, not {entry.get(key)}")
    return answer
