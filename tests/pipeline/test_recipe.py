import pytest

from circuitsat import UsageError, solve
from circuitsat.pipeline.recipe import KINDS
from circuitsat.pipeline.recipe_files import load_recipe, recipe_names

LANES = """version = 1
[options.bcsls]
noise = 0.3
[repeat.cdcl]
solver = "cadical"
[[lane]]
stages = ["cdcl"]
[[lane]]
stages = [{ engine = "simulate", share = 3 }, { engine = "bcsls", options = { restart = 5 } }]
[[lane]]
spare = true
stages = ["pxsat"]
"""


@pytest.fixture
def recipe(tmp_path):
    def load(text):
        (tmp_path / "mine.toml").write_text(text)
        return load_recipe(tmp_path / "mine.toml")

    return load


def test_lanes_fold_onto_few_workers_and_repeat_on_many(recipe):
    lanes = recipe(LANES)

    def plan(jobs):
        return [[s.engine for s in lanes.stages_for("cnf", w, jobs)] for w in range(jobs)]

    assert plan(1) == [["cdcl", "simulate", "bcsls"]]
    assert plan(4) == [["cdcl"], ["simulate", "bcsls"], ["pxsat"], ["cdcl"]]
    assert [stage.share for stage in lanes.stages_for("cnf", 0, 1)] == [1, 0.75, 0.25]
    solvers = [lanes.options_of(lanes.stages_for("cnf", w, 4)[0]).solver for w in (0, 3)]
    assert solvers == ["auto", "cadical"]


def test_set_overrides_the_recipe(recipe):
    lanes = recipe(LANES).with_settings({"bcsls.restart": "9", "pipeline.without": "simulate"})
    (stage,) = lanes.stages_for("cnf", 1, 2)
    assert (lanes.options_of(stage).noise, lanes.options_of(stage).restart) == (0.3, 9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[lane]\n", "line 1"),
        ("version = 2", "recipe version 2"),
        ("version = 1", r"no \[\[lane\]\]"),
        ('[[lane]]\nstages = ["cdlc"]', "did you mean 'cdcl'"),
        ('[[lane]]\nstage = ["cdcl"]', "did you mean 'stages'"),
        (
            '[[lane]]\nstages = [{ engine = "cdcl", share = "half" }]',
            "'share' must be of type float",
        ),
        ('[[lane]]\nstages = [{ engine = "cdcl", options = { solver = "z" } }]', "cdcl.solver"),
    ],
)
def test_a_faulty_recipe_names_its_file_and_fault(recipe, text, message):
    with pytest.raises(UsageError, match=f"mine.toml: .*{message}"):
        recipe(text)


def test_a_recipe_that_does_not_cover_the_input_says_so(tmp_path):
    (tmp_path / "r.toml").write_text('[[lane]]\ninputs = ["sequential"]\nstages = ["cdcl"]')
    with pytest.raises(UsageError, match="no stage for cnf problems"):
        solve(b"p cnf 1 1\n1 0\n", recipe=tmp_path / "r.toml")


@pytest.mark.parametrize("name", recipe_names())
def test_built_in_recipes_are_valid_for_every_kind_of_input(name):
    built_in = load_recipe(name)
    for kind in KINDS:
        stages = [stage for worker in range(8) for stage in built_in.stages_for(kind, worker, 8)]
        assert all(built_in.options_of(stage) is not None for stage in stages)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_recipe_may_be_saved_in_any_usual_way(tmp_path, encoding):
    (tmp_path / "r.toml").write_bytes(f"# café\n{LANES}".replace("\n", "\r").encode(encoding))
    assert len(load_recipe(tmp_path / "r.toml").lanes) == 3


def test_an_option_can_be_set_for_one_stage():
    recipe = load_recipe("default").with_settings({"cdcl-jump.cut_size": 4, "cdcl.cut_size": 3})
    sizes = {
        s.name: recipe.options_of(s).cut_size for s in recipe.stages if s.engine in ("cdcl", "bmc")
    }
    assert sizes == {"bmc": 3, "bmc-words": 3, "cdcl": 3, "bmc-jump": 4, "cdcl-hinted": 3}
