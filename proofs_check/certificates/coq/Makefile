# Written by paretoproof. `make` checks each claim in this folder, and needs only Coq 8.16.

COQC ?= coqc
COMPILE = $(COQC) -Q . Pareto
CLAIMS ?= $(patsubst %/Claim.v,%,$(wildcard claim_*/Claim.v))
LIBRARY = Definitions $(addprefix library/,Lists Layers Scores Crowding Chance Runs Levels Plans Traps Ladders Outcomes Tactics)

# All that `Print Assumptions` may show: the axioms of the standard library's real numbers, and their indented types.
ALLOWED = -e '^ ' -e '^Axioms:$$' -e '^Closed under the global context$$' \
	-e '^ClassicalDedekindReals\.sig_forall_dec( |$$)' \
	-e '^ClassicalDedekindReals\.sig_not_dec( |$$)' \
	-e '^FunctionalExtensionality\.functional_extensionality_dep( |$$)'

.PHONY: all library $(CLAIMS)
.SECONDARY:

all: $(CLAIMS)
library: $(LIBRARY:=.vo)

$(CLAIMS): %: %/Proof.vo
	$(COMPILE) $@/Check.v > $@/assumptions.txt
	@if ! test -s $@/assumptions.txt || grep -v -E $(ALLOWED) $@/assumptions.txt; \
		then echo "$@ rests on more than the axioms of the real numbers"; exit 1; fi
	@echo "$@: checked by Coq"

%.vo: %.v
	$(COMPILE) $<

$(CLAIMS:=/Claim.vo): Definitions.vo
$(CLAIMS:=/Proof.vo): %/Proof.vo: %/Claim.vo library/Tactics.vo
library/Lists.vo: Definitions.vo
library/Layers.vo: library/Lists.vo
library/Scores.vo library/Chance.vo: library/Layers.vo
library/Crowding.vo: library/Scores.vo
library/Runs.vo: library/Chance.vo
library/Levels.vo: library/Runs.vo
library/Plans.vo: library/Levels.vo
library/Traps.vo: library/Crowding.vo library/Plans.vo
library/Ladders.vo: library/Plans.vo
library/Outcomes.vo: library/Crowding.vo library/Runs.vo
library/Tactics.vo: library/Traps.vo library/Ladders.vo library/Outcomes.vo
