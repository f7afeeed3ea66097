"""Verilog sources, and Yosys, which turns them into AIGER."""
