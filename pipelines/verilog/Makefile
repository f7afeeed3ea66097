# `make` decides both designs, and draws the bug in credits.v. `make check` fails because of it.
DESIGNS := arbiter credits

.PHONY: all check clean
all: $(DESIGNS:=.verdict)
	@grep -H . $^

check: $(DESIGNS:=.pass) arbiter.cover

clean:
	rm -rf $(foreach kind,aig aim aiw json vcd verdict pass cover covers *-settings aig-sources b*.vcd,$(DESIGNS:=.$(kind)))

include ../circuitsat.mk
