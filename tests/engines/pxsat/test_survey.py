from circuitsat.engines.pxsat.survey import survey
from circuitsat.model.cnf import Cnf


def test_a_forced_hub_splits_into_its_spokes():
    hub = [[1, 2], [1, -2]]
    spokes = [[-1, s * v, s * (v + 1)] for v in range(3, 403, 2) for s in (1, -1)]
    facts = survey(Cnf.from_clauses(hub + spokes), 0.1)
    assert (facts["vertices"], facts["components"], facts["treewidth_bound"]) == (402, 1, 2)
    assert 60 < facts["backbone_components"] < 140
    assert facts["backbone_largest_component"] == 2
    assert facts["backbone_variables"] + 2 * facts["backbone_components"] in (401, 402)


def test_a_refuted_formula_has_no_pseudo_backbone():
    for clauses in ([[1], [-1]], [[1], []]):
        facts = survey(Cnf.from_clauses(clauses), 0.01)
        assert facts["components"] == 1
        assert "backbone_components" not in facts
