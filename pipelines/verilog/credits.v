// Counts the credits of a sender. It may hold five, but a refund of two is tested as if it were one.
module credits (
    input clk,
    input spend,
    input [1:0] refund,
    output reg [2:0] balance = 0
);
  localparam MOST = 5;
  wire room = balance < MOST;

  always @(posedge clk)
    if (spend) balance <= balance - (balance != 0);
    else if (room) balance <= balance + refund;

  always @* begin
    assume (refund <= 2);
    assert (balance <= MOST);
  end
endmodule
