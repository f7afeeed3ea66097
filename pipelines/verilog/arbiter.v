// Grants a bus to one of two clients at a time. Its assertions hold, and its cover is reached.
module arbiter (
    input clk,
    input [1:0] request,
    output reg [1:0] grant = 0
);
  reg turn = 0;  // Who wins if both ask.
  reg [1:0] asked = 0;

  always @(posedge clk) begin
    asked <= request;
    if (!(grant & request)) begin
      grant <= &request ? 2'b01 << turn : request;
      turn <= turn ^ &request;
    end else grant <= grant & request;
  end

  always @* begin
    assert (grant != 2'b11);
    assert (!(grant & ~asked));
    second_served: cover (grant[1]);
  end
endmodule
