import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from circuitsat.api.reports.plots.layout import lay_out
from circuitsat.api.reports.plots.progress import Timeline
from circuitsat.model.arrays import ints
from circuitsat.pipeline.result import Progress
from tests.helpers.machines import EXAMPLES, pigeonhole
from tools.benchmark import records
from tools.benchmark.__main__ import main as benchmark

ODD_NAME = "$x^{<&>$ 図.cnf"


def texts(path):
    return "\n".join(ElementTree.parse(path).getroot().itertext())


def test_progress_has_a_panel_for_each_engine(cli):
    Path(ODD_NAME).write_bytes(pigeonhole(12))
    words = "--engines", "pxsat,bcsls", "--set", "pipeline.effort=0.05", "--jobs", 1
    assert cli("pipeline", ODD_NAME, *words, "--plot", "p.svg")[:2] == (0, "s UNKNOWN\n")
    drawn = texts("p.svg")
    assert all(text in drawn for text in (ODD_NAME, "bcsls, worker 0", "falsified", "least cost"))


def test_a_run_without_stages_is_drawn_too(cli):
    assert cli("pipeline", EXAMPLES / "bmc.aag", "--timeout", 0, "--plot", "p.png")[0] == 0
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_a_long_run_keeps_few_samples_of_all_of_it():
    timeline = Timeline("p.png")
    for tick in range(50_000):
        timeline.record(Progress(tick / 10, tick, None, (), ()))
    times = [sample.seconds for sample in timeline._samples]
    assert len(times) <= 1000
    assert max(np.diff([*times, 5000])) < 50


@pytest.mark.parametrize(
    "text",
    ["p cnf 6 4\n1 2 0\n2 3 0\n4 5 0\n-4 6 0\n", "p cnf 0 0\n", "p cnf 1 2\n1 0\n-1 0\n"],
)
def test_the_graph_is_drawn_with_the_figures_of_the_report(cli, text):
    Path(ODD_NAME).write_text(text)
    code, report, _ = cli("inspect", ODD_NAME, "--json", "--plot", "g.svg")
    facts, drawn = json.loads(report)["interaction"], texts("g.svg")
    assert (code, ODD_NAME in drawn) == (0, True)
    assert f"variables {facts['vertices']}, components {facts['components']}," in drawn


def test_the_layout_keeps_neighbours_close_and_components_apart():
    edges = ints([(n, n + 1) for n in range(999) if n != 599]).reshape(-1, 2)
    points = lay_out(edges, ints([0] * 600 + [1] * 400 + [-1]))
    lengths = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)
    assert lengths.max() < np.linalg.norm(points[0] - points[599]) / 10
    gaps = points[:600].min(axis=0) - points[600:1000].max(axis=0)
    assert (gaps > 0).any() or points[600:1000, 0].min() > points[:600, 0].max()
    assert np.isnan(points[1000]).all()


def test_a_cactus_counts_only_right_answers_in_time(tmp_path):
    for number, (status, seconds) in enumerate([("unsat", 1), ("unsat", 11), ("unknown", 2)]):
        for solver in ("_ours", "$peer$"):
            fields = "s.csv", f"{number}.cnf", "", solver, solver, True, 1, 10.0
            took = seconds / 2 if solver == "_ours" else seconds
            records.append(
                tmp_path / "r", records.Measurement(*fields, status=status, seconds=took)
            )
    assert benchmark(["--results", str(tmp_path / "r"), "--plot", str(tmp_path / "c.svg")]) == 0
    assert {"_ours: 2 of 3", "$peer$: 1 of 3"} <= set(texts(tmp_path / "c.svg").splitlines())
