"""Constrained-random stimulus for a cocotb test, from a constraint written in Verilog.

    python pipelines/stimulus.py

It needs cocotb and Icarus Verilog. Each legal transfer is as likely as any other, and the test's
seed repeats them.
"""

import tempfile
from pathlib import Path

import cocotb
from cocotb.triggers import Timer
from cocotb_tools.runner import get_results, get_runner

import circuitsat

SOURCE, COUNT = Path(__file__).with_name("verilog") / "transfer.sv", 2000


@cocotb.test()
async def last_address_is_right(dut):
    for batch in circuitsat.sample(SOURCE, COUNT, top="legal_transfer", seed=cocotb.RANDOM_SEED):
        for start, beats, size in zip(*(batch[name].tolist() for name in batch), strict=True):
            dut.start.value, dut.beats.value, dut.size.value = start, beats, size
            await Timer(1)
            assert dut.last.value == start + (beats << size) - 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        runner, log = get_runner("icarus"), Path(folder, "log")
        runner.build(sources=[SOURCE], hdl_toplevel="last_address", build_dir=folder, log_file=log)
        tests, failed = get_results(runner.test("stimulus", "last_address", log_file=log))
        if failed or not tests:
            raise SystemExit(log.read_text())
    print(f"{COUNT} legal transfers passed")
