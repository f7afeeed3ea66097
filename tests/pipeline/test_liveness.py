import pytest

from circuitsat import Instance, UsageError, check, solve
from tests.helpers.commands import circuitsat
from tests.helpers.liveness import has_fair_run, random_justice
from tests.helpers.waves import read_vcd

# A latch that is set after frame 0, one that toggles, and the justice property that both are true.
TOGGLE = b"aag 3 0 2 0 1 0 0 1\n2 1\n4 5\n1\n6\n6 2 4\n"


@pytest.mark.parametrize("engines", [None, "klive", "ic3"])
def test_verdicts_are_those_of_an_explicit_search(engines):
    statuses = set()
    for seed in range(40):
        design = random_justice(seed)
        instance = Instance(design, "aag")
        result = solve(instance, property="j0", engines=engines, jobs=1, timeout=60)
        assert result.status == ("sat" if has_fair_run(design, 0) else "unsat"), seed
        assert result.status == "unsat" or check(instance, result.witness.encode())
        statuses.add(result.status)
    assert len(statuses) == 2


def test_without_a_bad_state_all_justice_properties_are_checked():
    for seed in range(40, 60):
        design = random_justice(seed)
        fails = [has_fair_run(design, number) for number in range(len(design.justice))]
        each = solve(Instance(design, "aag"), all_properties=True, jobs=1).properties
        assert [one.status == "sat" for one in each] == fails
        assert (solve(Instance(design, "aag"), jobs=1).status == "sat") == any(fails)


def test_a_lasso_is_marked_in_its_waveform(tmp_path):
    done = circuitsat("pipeline", "-", "--shortest", "--vcd", tmp_path / "w.vcd", input=TOGGLE)
    assert (done.returncode, done.stdout.split("\n")) == (
        10,
        ["1", "j0", "00", "", "", "", ".", ""],
    )
    assert read_vcd((tmp_path / "w.vcd").read_bytes())["loop"] == [0, 1, 1]


@pytest.mark.parametrize(("frames", "is_valid"), [(2, False), (3, True)])
def test_a_witness_must_close_its_loop(frames, is_valid):
    assert bool(check(TOGGLE, b"1\nj0\n00\n" + b"\n" * frames + b".\n")) == is_valid


def test_a_loop_must_be_fair():
    never = b"aag 1 0 1 0 0 0 0 1\n2 0\n1\n2\n"
    assert not check(never, b"1\nj0\n0\n\n.\n")


def test_there_is_no_certificate():
    with pytest.raises(UsageError, match="no certificate"):
        solve(TOGGLE, proof=True)
