// Rules for Yosys's techmap. Each x that they make becomes a free input.

`ifdef UNDEFINED
`define OPERATOR \
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1; \
  input [A_WIDTH-1:0] A; \
  input [B_WIDTH-1:0] B; \
  output [Y_WIDTH-1:0] Y;
`define SHAPE .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)

(* techmap_celltype = "$div $mod" *)
module division_by_zero (A, B, Y);
  parameter _TECHMAP_CELLTYPE_ = "";
  `OPERATOR
  wire [Y_WIDTH-1:0] result;
  if (_TECHMAP_CELLTYPE_ == "$div") \$div #(.A_SIGNED(A_SIGNED), `SHAPE) divide (.A(A), .B(B), .Y(result));
  else \$mod #(.A_SIGNED(A_SIGNED), `SHAPE) divide (.A(A), .B(B), .Y(result));
  assign Y = |B ? result : {Y_WIDTH{1'bx}};
endmodule

// Yosys's own rule fills the bits past the end with their neighbours.
(* techmap_celltype = "$shiftx" *)
module select_past_the_end (A, B, Y);
  `OPERATOR
  wire [Y_WIDTH-1:0] bits, within_range;
  \$shift #(.A_SIGNED(0), `SHAPE) shift_bits (.A(A), .B(B), .Y(bits));
  \$shift #(.A_SIGNED(0), `SHAPE) shift_ones (.A({A_WIDTH{1'b1}}), .B(B), .Y(within_range));
  assign Y = bits | ~within_range & {Y_WIDTH{1'bx}};
endmodule

// memory_memx tests whether an address has an x, with a wide XOR. None has.
(* techmap_celltype = "$nex" *)
module address_is_known (A, B, Y);
  `OPERATOR
  assign Y = 1;
endmodule

(* techmap_celltype = "$tribuf" *)
module floating (A, EN, Y);
  parameter WIDTH = 1;
  input [WIDTH-1:0] A;
  input EN;
  output [WIDTH-1:0] Y;
  assign Y = EN ? A : {WIDTH{1'bx}};
endmodule

// A bit of a tristate bus is undefined if its drivers disagree.
(* techmap_celltype = "$pmux" *)
module contention (A, B, S, Y);
  parameter WIDTH = 1, S_WIDTH = 1;
  input [WIDTH-1:0] A;
  input [WIDTH*S_WIDTH-1:0] B;
  input [S_WIDTH-1:0] S;
  output [WIDTH-1:0] Y;
  wire [WIDTH*(S_WIDTH+1)-1:0] ones, zeros;
  assign ones[0+:WIDTH] = 0, zeros[0+:WIDTH] = 0;
  genvar n;
  for (n = 0; n < S_WIDTH; n = n + 1) begin
    assign ones[(n+1)*WIDTH+:WIDTH] = ones[n*WIDTH+:WIDTH] | {WIDTH{S[n]}} & B[n*WIDTH+:WIDTH];
    assign zeros[(n+1)*WIDTH+:WIDTH] = zeros[n*WIDTH+:WIDTH] | {WIDTH{S[n]}} & ~B[n*WIDTH+:WIDTH];
  end
  wire [WIDTH-1:0] one = ones[S_WIDTH*WIDTH+:WIDTH], zero = zeros[S_WIDTH*WIDTH+:WIDTH];
  assign Y = one & ~zero | ~(one ^ zero) & {WIDTH{1'bx}};
endmodule
`endif

`ifdef AT_ONCE
// Yosys 0.23 puts registers before a clocked check, so that it would fail one frame late, and only
// if the assumptions can hold in that frame too.
(* techmap_celltype = "$ff $dff $adff $aldff" *)
module check_at_once (CLK, ARST, ALOAD, AD, D, Q);
  parameter _TECHMAP_CELLTYPE_ = "";
  parameter WIDTH = 1, CLK_POLARITY = 1, ARST_POLARITY = 1, ARST_VALUE = 0, ALOAD_POLARITY = 1;
  parameter _TECHMAP_WIREINIT_Q_ = 0;
  input CLK, ARST, ALOAD;
  input [WIDTH-1:0] AD, D;
  output [WIDTH-1:0] Q;
  wire [WIDTH-1:0] _TECHMAP_REMOVEINIT_Q_ = {WIDTH{1'b1}};
  if (_TECHMAP_CELLTYPE_ == "$adff") assign Q = ARST == ARST_POLARITY[0] ? ARST_VALUE : D;
  else if (_TECHMAP_CELLTYPE_ == "$aldff") assign Q = ALOAD == ALOAD_POLARITY[0] ? AD : D;
  else assign Q = D;
endmodule
`endif

`ifdef RACE
// If two processes write one word at the same time, either may come last.
(* techmap_celltype = "$mem_v2" *)
module write_race (RD_CLK, RD_EN, RD_ARST, RD_SRST, RD_ADDR, RD_DATA, WR_CLK, WR_EN, WR_ADDR, WR_DATA);
  parameter MEMID = "", SIZE = 1, OFFSET = 0, ABITS = 1, WIDTH = 1, INIT = 0;
  parameter RD_PORTS = 1, RD_CLK_ENABLE = 0, RD_CLK_POLARITY = 0, RD_TRANSPARENCY_MASK = 0;
  parameter RD_COLLISION_X_MASK = 0, RD_WIDE_CONTINUATION = 0, RD_CE_OVER_SRST = 0;
  parameter RD_ARST_VALUE = 0, RD_SRST_VALUE = 0, RD_INIT_VALUE = 0;
  parameter WR_PORTS = 1, WR_CLK_ENABLE = 0, WR_CLK_POLARITY = 0, WR_PRIORITY_MASK = 0;
  parameter WR_WIDE_CONTINUATION = 0;
  input [RD_PORTS-1:0] RD_CLK, RD_EN, RD_ARST, RD_SRST;
  input [RD_PORTS*ABITS-1:0] RD_ADDR;
  output [RD_PORTS*WIDTH-1:0] RD_DATA;
  input [WR_PORTS-1:0] WR_CLK;
  input [WR_PORTS*ABITS-1:0] WR_ADDR;
  input [WR_PORTS*WIDTH-1:0] WR_EN, WR_DATA;

  // Later ports win, so a later one may give way to an earlier one that it has no priority over.
  wire [WR_PORTS*WIDTH-1:0] enables;
  genvar late, early;
  for (late = 0; late < WR_PORTS; late = late + 1) begin : port
    wire [WIDTH*(late+1)-1:0] contested;
    assign contested[0+:WIDTH] = 0;
    for (early = 0; early < late; early = early + 1) begin : rival
      wire meets = !WR_PRIORITY_MASK[late*WR_PORTS+early]
          && WR_ADDR[late*ABITS+:ABITS] == WR_ADDR[early*ABITS+:ABITS];
      assign contested[(early+1)*WIDTH+:WIDTH] =
          contested[early*WIDTH+:WIDTH] | {WIDTH{meets}} & WR_EN[early*WIDTH+:WIDTH];
    end
    assign enables[late*WIDTH+:WIDTH] =
        WR_EN[late*WIDTH+:WIDTH] & ~(contested[late*WIDTH+:WIDTH] & {WIDTH{1'bx}});
  end

  \$mem_v2 #(
      .MEMID(MEMID), .SIZE(SIZE), .OFFSET(OFFSET), .ABITS(ABITS), .WIDTH(WIDTH), .INIT(INIT),
      .RD_PORTS(RD_PORTS), .RD_CLK_ENABLE(RD_CLK_ENABLE), .RD_CLK_POLARITY(RD_CLK_POLARITY),
      .RD_TRANSPARENCY_MASK(RD_TRANSPARENCY_MASK), .RD_COLLISION_X_MASK(RD_COLLISION_X_MASK),
      .RD_WIDE_CONTINUATION(RD_WIDE_CONTINUATION), .RD_CE_OVER_SRST(RD_CE_OVER_SRST),
      .RD_ARST_VALUE(RD_ARST_VALUE), .RD_SRST_VALUE(RD_SRST_VALUE), .RD_INIT_VALUE(RD_INIT_VALUE),
      .WR_PORTS(WR_PORTS), .WR_CLK_ENABLE(WR_CLK_ENABLE), .WR_CLK_POLARITY(WR_CLK_POLARITY),
      .WR_PRIORITY_MASK(WR_PRIORITY_MASK), .WR_WIDE_CONTINUATION(WR_WIDE_CONTINUATION)
  ) _TECHMAP_REPLACE_ (
      .RD_CLK(RD_CLK), .RD_EN(RD_EN), .RD_ARST(RD_ARST), .RD_SRST(RD_SRST), .RD_ADDR(RD_ADDR),
      .RD_DATA(RD_DATA), .WR_CLK(WR_CLK), .WR_EN(enables), .WR_ADDR(WR_ADDR), .WR_DATA(WR_DATA)
  );
endmodule
`endif
