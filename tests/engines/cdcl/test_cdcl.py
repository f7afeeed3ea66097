from random import Random

import numpy as np
import pytest

from circuitsat.engines.cdcl.engine import Cdcl
from circuitsat.engines.interface import Turn
from circuitsat.engines.options import CdclOptions
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from tests.helpers.oracles import cnf_models, random_cnf


def all_true(cnf):
    return PseudoBackbone.from_optima([np.array([0] + [1] * cnf.num_variables, np.uint8)] * 9)


@pytest.mark.parametrize(
    "options", [CdclOptions("cadical"), CdclOptions("kissat"), CdclOptions(hint_share=1)], ids=str
)
@pytest.mark.parametrize("seed", range(30))
def test_each_solver_agrees_with_enumeration(seed, options):
    cnf = random_cnf(Random(seed), clauses=seed)
    models = [model.tolist() for model in cnf_models(cnf)]
    outcome = Cdcl(cnf, options, seed).run(all_true(cnf), Turn(1.0))
    assert outcome.assignment.tolist() in models if models else outcome.status == Status.UNSAT


def test_hints_become_phases():
    cnf = Cnf.from_clauses([[1, 2, 3], [-1, -2, -3], [4, 5]])
    wanted = np.array([0, 0, 1, 0, 0, 1], np.uint8)
    outcome = Cdcl(cnf, CdclOptions(), 0).run(PseudoBackbone.from_optima([wanted] * 9), Turn(1.0))
    assert outcome.assignment.tolist() == wanted.tolist()
