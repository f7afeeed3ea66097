"""Designs on which the comparison with simulators has shown a fault."""

import pytest

from circuitsat import InputError


def statuses(done):
    return [finding.status for finding in done.findings]


def test_a_test_for_x_may_read_another(verified):
    done = verified("""module dut(input clk, input [1:0] a, b);
      logic seen = 0;
      wire [1:0] quotient = a / b;
      always @(posedge clk) seen <= $isunknown({seen, quotient});
      always @* begin assert (!$isunknown(seen)); assert (!seen); end
    endmodule""")
    assert statuses(done) == ["proved", "fails"]


def test_a_concatenation_can_be_added_to(verified):
    done = verified("""module dut(input [3:0] a, b);
      logic carry; logic [1:0] high, low; logic [4:0] sum;
      always_comb begin
        {carry, high, low} = a;
        {carry, {high, low}} += b;
        sum = {carry, high, low}++;
        assert (sum == a + b);
        assert ({carry, high, low} == a + b + 1);
      end
    endmodule""")
    assert statuses(done) == ["proved", "proved"]


def test_a_ref_argument_is_the_variable_itself(verified):
    done = verified("""module dut(input [3:0] a, input at);
      logic [3:0] shared, seen, row[2];
      logic index;
      function automatic logic [3:0] bump(ref logic [3:0] x); x++; return shared; endfunction
      function automatic void flip(ref logic [3:0] x); index = !index; x = 7; endfunction
      always_comb begin
        shared = a; seen = bump(shared);
        assert (seen == a);
        assert (seen == 4'(a + 1));
        row = '{0, 0}; index = at; flip(row[index]);
        assert (row[at] == 7 && row[!at] == 0);
      end
    endmodule""")
    assert statuses(done) == ["fails", "proved", "proved"]


def test_only_an_automatic_function_may_call_itself(verified):
    text = """module dut(input [3:0] a);
      function {} [3:0] total(input [3:0] n, input k);
        total = k ? total(n + 1, 0) : 0; total += n;
      endfunction
      always_comb assert (total(a, 1) == 4'(2 * a + 1));
    endmodule"""
    assert statuses(verified(text.format("automatic"))) == ["proved"]
    with pytest.raises(InputError, match=r"dut\.sv:3: total is static.*declare it automatic"):
        verified(text.format(""))


@pytest.mark.parametrize(
    "body",
    [
        "wire k = ~clk; always @(negedge k) q <= clk;",
        "wire d = clk & a; always @(posedge clk) q <= d;",
        "wire k = clk | a; always @(posedge k) q <= a & clk;",
        "logic d = 0; always @* if (clk) d = a; else d = 0; always @(posedge clk) q <= d;",
        """logic d = 0, was = 0; always @* if (clk) d = a; always @(negedge clk) was <= d;
           always @(posedge clk) q <= d && !was;""",
        "logic k = 0; always @(posedge clk) k <= !k; always @(posedge k) q <= clk;",
    ],
    ids=["inverted", "through logic", "both sources", "a process", "a latch", "divided"],
)
def test_a_process_may_see_what_changes_with_its_clock(verified, body):
    text = f"module dut(input clk, a); logic q = 0; {body} always @* assert (!q); endmodule"
    assert statuses(verified(text, multiclock=True)) == ["fails"]


@pytest.mark.parametrize(
    "body",
    [
        "wire k = bus[0]; always @(posedge k) begin p <= bus[1]; q <= bus[1]; end",
        """logic d; always @* if (!bus[0]) d = bus[1];
           always @(posedge bus[0]) p <= d; always @(posedge bus[0]) q <= bus[1];""",
        """logic on; always @* if (!bus[0]) on = bus[1]; wire k = bus[0] & on;
           always @(posedge k) p <= bus[1]; always @(posedge bus[0]) if (bus[1]) q <= 1;""",
    ],
    ids=["a clock in a bus", "a latch that closes", "a clock gate"],
)
def test_what_a_clock_does_not_change_is_in_no_race(verified, body):
    text = f"""module dut(input [1:0] bus); logic p = 0, q = 0; {body}
      always @* assert (p == q);
    endmodule"""
    assert statuses(verified(text, multiclock=True)) == ["proved"]
