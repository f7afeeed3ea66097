# Rebuilds the generated files. The designs need Yosys.
YOSYS ?= yosys
PYTHON ?= python3

SYNTHESIS := prep -top fifo; techmap; opt -fast -nodffe -nosdff; setundef -zero; dffunmap; \
	aigmap; opt_clean -purge

.PHONY: all
.DELETE_ON_ERROR:

all: bmc.aag bmc_fixed.aag philosophers.bc

bmc_fixed.aag: DEFINES := -DFIXED

# Yosys leaves the assertion and the assumption unnamed, and ends with a banner.
bmc.aag bmc_fixed.aag: fifo.v
	$(YOSYS) -q -p 'read_verilog -formal $(DEFINES) $<; $(SYNTHESIS); write_aiger -ascii -symbols $@.tmp'
	{ sed '/^c$$/,$$d' $@.tmp; echo 'b0 word_corrupted'; echo 'c0 handshake'; } > $@
	rm $@.tmp

philosophers.bc: deadlocks.py nets.py
	cd .. && $(PYTHON) -m bench_circuits.deadlocks philosophers 5 --bound 2 > bench_circuits/$@
