"""From Verilog to a design, by way of Yosys."""
