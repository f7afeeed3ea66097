"""Compares random SystemVerilog designs with simulators, frame by frame."""
