"""The committed examples are what their README says."""

from pathlib import Path

import numpy as np
import pytest

from bench_circuits.deadlocks import main
from circuitsat import formats
from circuitsat.check.answers import replay
from circuitsat.model.design import Trace
from circuitsat.support.errors import WrongAnswerError

FOLDER = Path(__file__).parents[2] / "bench_circuits"


def push_while_full(name):
    """Fill the FIFO, push a watched word while popping, and drain it."""
    design = formats.read(FOLDER / name).problem
    frames = [{"push"}] * 6 + [{"push", "pop", "watch", "data[0]"}] + [{"pop"}] * 6
    names = [design.symbols.inputs[i] for i in range(len(design.inputs))]
    inputs = np.array([[name in high for name in names] for high in frames], np.uint8)
    return replay(design, Trace(np.zeros(len(design.latches), np.uint8), inputs), [0])


def test_the_fifo_loses_a_word_and_its_twin_does_not():
    assert push_while_full("bmc.aag") == (0, 12)
    with pytest.raises(WrongAnswerError, match="no bad state"):
        push_while_full("bmc_fixed.aag")


def test_the_generated_file_is_up_to_date(capsys):
    main(["philosophers", "5", "--bound", "2"])
    assert capsys.readouterr().out == (FOLDER / "philosophers.bc").read_text()
