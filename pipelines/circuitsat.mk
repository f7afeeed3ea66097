# Rules from Verilog to a verdict, a witness and a waveform. They need GNU Make 4.2 and Yosys.
#
#     include $(shell circuitsat --makefile)
#     check: fifo.pass arbiter.pass
#
# X.aig      from X.v or X.sv, and any other Verilog among its prerequisites; X.aim has its names
# X.verdict  one word: sat, unsat or bounded. X.aiw is the witness, and X.json the report
# X.vcd      the waveform of a counterexample; it comes with the verdict
# X.pass     can be made only if there is no counterexample
#
# A recipe works in a folder of its own, and renames its results into place once they are whole.

CIRCUITSAT ?= circuitsat
CIRCUITSAT_FLAGS ?= --timeout 600
YOSYS ?= yosys
# The top module; Yosys picks one if this is empty.
TOP ?=
# For read_verilog, such as -DFIXED or -Iinclude.
VERILOG_FLAGS ?=
# One clock. Undefined values become free inputs, and registers without an initial value stay free.
YOSYS_SCRIPT ?= prep -flatten; memory_map; async2sync; chformal -assume -early; \
	chformal -live -fair -cover -remove; techmap; opt_expr -keepdc; opt_clean; dffunmap; \
	setundef -undriven -anyseq; aigmap; opt_clean

circuitsat-quote = '$(subst ','\'',$1)'
# A path as one shell word that cannot pass for a flag.
circuitsat-path = $(call circuitsat-quote,$(if $(filter /%,$1),,./)$1)
circuitsat-file = $(call circuitsat-path,$*.$1)
circuitsat-begin = set -e; work=$$(mktemp -d .circuitsat.XXXXXX); \
	trap 'rm -rf $$work' EXIT; trap 'exit 1' HUP INT TERM
# The first move may copy between file systems, so only the second is atomic.
circuitsat-put = for kind in $1; do [ ! -e $$work/$$kind ] || { \
	mv -f $$work/$$kind $(call circuitsat-file)$$kind.part; \
	mv -f $(call circuitsat-file)$$kind.part $(call circuitsat-file)$$kind; }; done
circuitsat-remove = rm -f $(foreach kind,$1,$(call circuitsat-file,$(kind)))
circuitsat-symbols = $(if $(realpath $*.aim),--symbols $(call circuitsat-file,aim))

# A result is also out of date if its settings have changed. They are kept in a file beside it.
circuitsat-aig-settings = $(strip top=$(TOP) $(VERILOG_FLAGS) $(YOSYS_SCRIPT))
circuitsat-verdict-settings = $(strip flags=$(CIRCUITSAT_FLAGS))
circuitsat-same = $(and $(findstring $1,$2),$(findstring $2,$1))
circuitsat-if-changed = $(if $(call circuitsat-same,$(circuitsat-$1-settings),$(strip \
	$(file <$*.$1-settings))),,circuitsat-always)
circuitsat-keep = printf '%s\n' $(call circuitsat-quote,$(circuitsat-$1-settings)) \
	> $$work/$1-settings

# Without an assertion, a design would pass for no reason. Yosys's own wires start with a dollar.
define circuitsat-synthesise
@printf '%s\n' $(call circuitsat-quote,yosys: $@)
@$(circuitsat-begin); $(call circuitsat-remove,pass verdict aiw json vcd aig aim); \
$(YOSYS) -q -f $(call circuitsat-quote,verilog -formal -sv $(VERILOG_FLAGS)) \
	-p $(call circuitsat-quote,hierarchy -check $(if $(TOP),-top $(TOP),-auto-top)) \
	-p 'select -assert-min 1 t:$$assert t:$$check' -p $(call circuitsat-quote,$(YOSYS_SCRIPT)) \
	-p "write_aiger -B -symbols -vmap $$work/map $$work/aig" \
	$(foreach source,$(filter %.v %.sv,$^),$(call circuitsat-path,$(source))); \
sed '/^[a-z]* [0-9]* [-0-9]* \$$/d' $$work/map > $$work/aim; \
$(call circuitsat-keep,aig); $(call circuitsat-put,aim aig-settings aig)
endef

.PHONY: circuitsat-always
.PRECIOUS: %.aig %.aiw %.json %.verdict %.vcd
.SECONDEXPANSION:

%.aig: %.v $$(call circuitsat-if-changed,aig)
	$(circuitsat-synthesise)

%.aig: %.sv $$(call circuitsat-if-changed,aig)
	$(circuitsat-synthesise)

# A run that gives up is an error and leaves no verdict, so the next make tries again.
%.verdict %.aiw %.json: %.aig $$(call circuitsat-if-changed,verdict)
	@printf '%s\n' $(call circuitsat-quote,circuitsat: $<)
	@$(circuitsat-begin); $(call circuitsat-remove,pass verdict aiw json vcd); \
	$(CIRCUITSAT) pipeline $(call circuitsat-path,$<) $(CIRCUITSAT_FLAGS) $(circuitsat-symbols) \
		--expect sat,unsat,bounded --json $$work/json --vcd $$work/vcd > $$work/aiw; \
	sed -n 's/^  "status": "\(.*\)",$$/\1/p' $$work/json > $$work/verdict; \
	$(call circuitsat-keep,verdict); $(call circuitsat-put,verdict-settings vcd aiw json verdict)

%.vcd: %.aiw %.aig
	$(CIRCUITSAT) check $(call circuitsat-file,aig) $(call circuitsat-file,aiw) -q \
		$(circuitsat-symbols) --vcd $(call circuitsat-file,vcd)

%.pass: %.verdict
	@grep -qx -e unsat -e bounded $(call circuitsat-path,$<) || { \
		printf '%s\n' $(call circuitsat-quote,$*: FAIL; see $*.vcd and $*.aiw) >&2; exit 1; }
	@printf '%s\n' $(call circuitsat-quote,$*: PASS); touch $(call circuitsat-path,$@)
