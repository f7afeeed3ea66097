"""The hand-off to an outside CDCL solver, through the signs of its variables.

Kissat and CaDiCaL first try each variable true. So a formula whose variables are negated where a
known model has them false is solved without a conflict, and still has all its other models.
"""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import Assignment, follow, ints
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Answer, Status
from circuitsat.pipeline.arbiter import Arbiter
from circuitsat.pipeline.coordinator import Controls
from circuitsat.pipeline.in_process import run_briefly
from circuitsat.pipeline.recipe import Lane, Recipe, Stage
from circuitsat.pipeline.request import Job, Request
from circuitsat.transform.export.flatten import Flattened
from circuitsat.transform.view import VariableMap, View

# Local search is tried on a formula that keeps this share of its variables: it has few gates.
_UNSTRUCTURED = 0.9
# The nominal seconds that setting a search up takes, for one literal.
_SETUP_COST = 1.5e-6


def with_phases(flat: Flattened, view: View[Cnf], effort: float) -> View[Cnf]:
    """``view`` of an unweighted problem, signed by a model if a short search finds one."""
    cnf = view.representation
    if not (engines := _engines(flat, cnf, effort)):
        return view
    answer = _search(flat, engines, effort)
    if answer.status != Status.SAT:
        return view
    return view.then(_signed(cnf, view.push(flat.model(answer))))


def _engines(flat: Flattened, left: Cnf, effort: float) -> list[str]:
    if left.is_refuted or not left.num_constraints or not effort:
        return []
    if flat.frames:
        return ["simulate"]
    if _SETUP_COST * len(left.literals) > effort:
        return []
    is_unstructured = left.num_variables >= _UNSTRUCTURED * flat.problem.num_variables
    return ["gauss", "pxsat"] if is_unstructured else ["gauss"]


def _search(flat: Flattened, engines: list[str], effort: float) -> Answer:
    request = Request(Recipe("", ()), bound=flat.frames - 1 if flat.frames else None)
    job = Job(flat.instance.problem, request, flat.properties)
    controls = Controls(time.monotonic())
    arbiter, lane = (
        Arbiter(flat.instance, job, controls.started),
        Lane(tuple(Stage(x, x) for x in engines)),
    )
    run_briefly(job, arbiter, (lane,), effort, controls)
    return arbiter.conclusion().answer


def _signed(cnf: Cnf, model: Assignment) -> View[Cnf]:
    forward = ints(2 * np.arange(len(model)) + (model == 0))
    forward[0] = 0
    signed = replace(cnf, literals=follow(forward, cnf.literals))
    return View(signed, (VariableMap(forward, cnf.num_variables),))
