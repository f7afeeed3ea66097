// A six-word FIFO with a scoreboard. A full FIFO may take a word in the cycle in which it gives
// one up. Its pointers allow for that, but its write enable does so only with FIXED defined.
module fifo #(
    parameter WIDTH = 4,
    parameter DEPTH = 6
) (
    input clk,
    input push,
    input pop,
    input [WIDTH-1:0] data,
    input watch  // Tells the scoreboard to follow the word that is being pushed.
);
  localparam BITS = $clog2(DEPTH + 1);

  // The slot that lies `distance` after `slot`.
  function [BITS-1:0] after(input [BITS:0] slot, input [BITS:0] distance);
    after = slot + distance < DEPTH ? slot + distance : slot + distance - DEPTH;
  endfunction

  (* mem2reg *) reg [WIDTH-1:0] memory[0:DEPTH-1];  // Not initialised.
  reg [BITS-1:0] head = 0, tail = 0, count = 0;

  wire empty = count == 0;
  wire full = count == DEPTH;
  wire [WIDTH-1:0] front = memory[head];
`ifdef FIXED
  wire write = push && (!full || pop);
`else
  wire write = push && !full;
`endif

  always @(posedge clk) begin
    if (write) memory[tail] <= data;
    if (push) tail <= after(tail, 1);
    if (pop) head <= after(head, 1);
    count <= count + push - pop;
  end

  // The scoreboard follows one word, and counts the words ahead of it.
  reg watching = 0;
  reg [WIDTH-1:0] watched = 0;
  reg [BITS-1:0] ahead = 0;

  always @(posedge clk)
    if (!watching) begin
      watching <= push && watch;
      watched <= data;
      ahead <= count - pop;
    end else if (pop) begin
      watching <= ahead != 0;
      ahead <= ahead - 1;
    end

  wire handshake = !(pop && empty) && !(push && full && !pop);
  wire delivered = !(watching && pop && ahead == 0) || front == watched;

`ifdef FIXED
  // Why the corrected design works. With these, the assertion is inductive.
  wire lemmas = head < DEPTH && count <= DEPTH && tail == after(head, count)
      && (!watching || ahead < count && memory[after(head, ahead)] == watched);
`else
  wire lemmas = 1;
`endif

  always @* begin
    assume (handshake);
    assert (delivered && lemmas);
  end
endmodule
