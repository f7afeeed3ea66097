"""A plain DRAT checker that shares nothing with the product."""


def propagates_to_conflict(clauses, true):
    true, changed = set(true), True
    while changed:
        changed = False
        for clause in clauses:
            if not clause & true:
                unassigned = [x for x in clause if -x not in true]
                if not unassigned:
                    return True
                if len(unassigned) == 1:
                    true.add(unassigned[0])
                    changed = True
    return False


def is_implied(clauses, lemma):
    negated = {-x for x in lemma}
    return bool(negated & set(lemma)) or propagates_to_conflict(clauses, negated)


def refutes(proof, formula):
    """Whether each lemma is RUP, or RAT on its first literal, up to the empty clause."""
    clauses = [frozenset(clause) for clause in formula]
    for line in proof.splitlines():
        *lemma, closing = map(int, line.removeprefix("d").split())
        assert closing == 0
        if line.startswith("d"):
            clauses.remove(frozenset(lemma))
        elif is_implied(clauses, lemma):
            if not lemma:
                return True
            clauses.append(frozenset(lemma))
        elif lemma and all(
            is_implied(clauses, [*lemma, *(other - {-lemma[0]})])
            for other in clauses
            if -lemma[0] in other
        ):
            clauses.append(frozenset(lemma))
        else:
            return False
    return False
