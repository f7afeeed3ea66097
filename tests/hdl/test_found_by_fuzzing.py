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
