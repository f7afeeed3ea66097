// The last byte of a transfer. The adder stops at the page, which no legal transfer leaves.
module last_address (input [31:0] start, input [8:0] beats, input [2:0] size, output [31:0] last);
  wire [11:0] offset = start[11:0] + (12'(beats) << size) - 12'd1;
  assign last = {start[31:12], offset};
endmodule

`ifdef FORMAL
module legal_transfer (input [31:0] start, input [8:0] beats, input [2:0] size);
  always_comb begin
    sized: assume (beats inside {[1:256]} && size <= 4);
    aligned: assume (start % (1 << size) == 0);
    in_one_page: assume (start[11:0] + (beats << size) <= 4096);
  end
endmodule
`endif
