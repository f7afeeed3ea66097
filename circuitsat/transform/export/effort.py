"""How preprocessing divides its effort, which is in nominal seconds.

No step is likely to need its whole share, so the shares add up to more than 1.
"""

DEFAULT_EFFORT = 1.5

DESIGN_SHARE = 0.3
"""For reducing a design before it is unrolled."""
INDUCTION_SHARE = 0.2
"""For proving a design's properties outright, before any reduction."""
GAUSS_SHARE = 0.1
BLOCKS_SHARE = 0.1
SEARCH_SHARE = 0.2
