"""From Verilog to a design whose properties have the names of their statements."""
