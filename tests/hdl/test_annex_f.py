"""The monitors of random assertions, assumptions and covers agree with IEEE 1800, Annex F.

CIRCUITSAT_PROPERTIES says how many properties to try, and CIRCUITSAT_SEED where to begin.
"""

import os
from collections import Counter

from circuitsat.hdl.assertions import derivatives
from tests.helpers.properties import MOST_LATCHES, PROPERTIES_A_MODULE, ROLES, compare

COUNT = int(os.environ.get("CIRCUITSAT_PROPERTIES", "250"))
SEED = int(os.environ.get("CIRCUITSAT_SEED", "0"))


def test_random_properties_mean_what_the_standard_says(tmp_path, monkeypatch):
    # A larger monitor would not be compared anyway.
    monkeypatch.setattr(derivatives, "MAX_STATES", MOST_LATCHES)
    counts, seeds = Counter(), range(SEED, SEED + COUNT // PROPERTIES_A_MODULE)
    faults = [fault for seed in seeds for fault in compare(seed, tmp_path / "dut.sv", counts)]
    print(*(f"{count:7} {what}" for what, count in sorted(counts.items())), sep="\n")
    assert not faults, "\n".join(faults)
    assert min(counts[role] for role in ROLES) > 0.9 * COUNT
    assert min(counts["finite"], counts["endless"], counts["neither"]) > 0.1 * COUNT
