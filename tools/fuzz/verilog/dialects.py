"""What each oracle is spared: methods of the generator, words, and cases that have a name there."""

_UNKNOWN_TO_ICARUS = """inside stream cast pattern unpacked_struct union enum nested jump pack
    unpack effect recursion outputs interface bind concurrent deferred qualifier type_parameter
    lifetime case_inside -> <-> $countones $onehot $onehot0 forever signed_struct
    compound_concatenation tally neighbour named_argument iff ref"""
_WRONG_IN_ICARUS = (
    "comb_array",  # It may hang on `always_comb` with an array.
    "matrix_range",  # It crashes on a part of a row of a packed array,
    "result_part",  # and on a function that uses its result as a variable.
    "odd_word",  # A word's bits must count down to 0, and a stray index hits another word.
    "odd_matrix",  # A packed array's indices must count down to 0.
    "wide_division",  # It errs above 64 bits.
    "signed_member",  # It takes a struct's members as unsigned.
    "compound_part",  # `+=` and its kin go wrong on selections.
    "foreach_down",  # `foreach` always counts up.
    "port_context",  # A port does not widen the expression that it is connected to,
    "wrapping_index",  # but an index is widened,
    *("<<=", ">>=", "<<<=", ">>>="),  # as is the amount of these.
    *("/=", "%="),  # These divide at the width of their target.
    *("$isunknown", "$clog2", "negative_power"),  # It misreads their operands.
    *("$bits", "whole_range"),  # The one loses its sign, and the other keeps it.
)
_UNKNOWN_TO_VERILATOR = """undefined stray_write recursion variable_member resized_output load_down
    compound_concatenation"""
_WRONG_IN_VERILATOR = (
    *("stream", "named_cast"),  # Casts to a typedef crash it, or do not cut the value.
    "stride",  # So does `next(2)`.
    "signed_index",  # It keeps an index too narrow for a sign or a negative bound,
    "vector_pattern",  # and loses the direction of a packed pattern.
    "pattern_sign",  # It computes the items of a pattern without their signs.
    "array_member",  # It misplaces a pattern's items in an array within a struct.
    "overlap",  # It assigns the parts of a target one by one, and drops `r <= r`.
    "uneven_stream",  # It unpacks as it packs, and from the right end.
    "mixed_case",  # It extends each item of a case by that item's own sign.
    "unique_body",  # It checks `unique` after the branch, or instead; and `priority if` never.
    *("short_circuit", "nested_step"),  # An operand's side effects always happen.
    "parameter_context",  # A parameter does not widen the expression that it is given.
    *("always @*", "power"),  # It may fold away all that wakes the one, and errs in the other.
)

LACKS = {
    "icarus": {*_UNKNOWN_TO_ICARUS.split(), *_WRONG_IN_ICARUS},
    "verilator": {*_UNKNOWN_TO_VERILATOR.split(), *_WRONG_IN_VERILATOR},
    # Its constant evaluator runs functions and nothing else, and widens one bit by `++`.
    "slang": {"check", "procedure", "outputs", "static", "bit_step"},
}
