# make mutants    every parser on its sample files, and on MUTANTS seeded mutations of them
# make fuzz       libFuzzer with ASan and UBSan on every parser, FUZZ_SECONDS a campaign (needs clang)
# One campaign alone is, say, make fuzz-cases. Inputs that fail are left in $(FUZZ).

MUTANTS ?= 20000
FUZZ_SECONDS ?= 600
# 0 draws a new seed each time.
FUZZ_SEED ?= 0
FUZZ_CC ?= clang
FUZZ = $(BUILD)/fuzz
FUZZ_FLAGS = -O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
FUZZ_CAMPAIGNS = fuzz-plain fuzz-containers fuzz-data fuzz-cases

SAMPLES_meshes = $(sort $(wildcard test/data/meshes/*))
SAMPLES_data = $(sort $(wildcard test/data/fields/* test/data/*.ckpt))
SAMPLES_cases = $(sort $(wildcard data/*.ini test/promises/*.ini)) test/extra/fuzz/formula.txt

# ---- The same inputs on every run. CI builds these with the sanitizers ----

MUTANT_RUNS = mutants-meshes mutants-data mutants-cases
.PHONY: mutants $(MUTANT_RUNS)
mutants: $(MUTANT_RUNS)

$(MUTANT_RUNS:%=$(BUILD)/%): $(BUILD)/mutants-%: $(BUILD)/test/extra/fuzz/%.o \
                             $(BUILD)/test/extra/fuzz/mutants.o $(ARCHIVES)
	$(link)

$(MUTANT_RUNS): mutants-%: $(BUILD)/mutants-%
	@$(RUNNER) $< $(MUTANTS) $<.input $(SAMPLES_$*) >$<.log 2>&1 || \
	  { tail -n 60 $<.log; echo '$@: the input, in base64:'; base64 $<.input; exit 1; }
	@echo "$@: $$(tail -n 1 $<.log)"

# ---- The open-ended search ----

# The mesh target has two campaigns, so that the short formats do not crowd out the long.
FUZZ_CONTAINERS = $(wildcard test/data/meshes/plate*.msh test/data/meshes/*.vt?)
fuzz-containers: FUZZ_SEEDS = $(FUZZ_CONTAINERS)
fuzz-plain: FUZZ_SEEDS = $(filter-out $(FUZZ_CONTAINERS),$(SAMPLES_meshes))
fuzz-data: FUZZ_SEEDS = $(SAMPLES_data)
fuzz-cases: FUZZ_SEEDS = $(SAMPLES_cases)
fuzz-plain fuzz-containers: $(FUZZ)/meshes
fuzz-data: $(FUZZ)/data
fuzz-cases: $(FUZZ)/cases

.PHONY: fuzz fuzz-objects $(FUZZ_CAMPAIGNS)
fuzz: $(FUZZ_CAMPAIGNS)

fuzz-objects:
	@$(MAKE) -s BUILD=$(FUZZ) CC=$(FUZZ_CC) CFLAGS='$(FUZZ_FLAGS) -fsanitize=fuzzer-no-link' \
	  $(FUZZ)/libtool.a $(FUZZ)/libsdg.a

$(FUZZ)/meshes $(FUZZ)/data $(FUZZ)/cases: $(FUZZ)/%: test/extra/fuzz/%.c fuzz-objects
	@$(call say,link)
	$(FUZZ_CC) -std=c99 $(WARNINGS) $(FUZZ_FLAGS) -fsanitize=fuzzer $< \
	  $(FUZZ)/libtool.a $(FUZZ)/libsdg.a $(LDLIBS) -o $@

# The log ends with a long dictionary, which would bury a finding.
$(FUZZ_CAMPAIGNS):
	@mkdir -p $(FUZZ)/$@ && cp $(FUZZ_SEEDS) $(FUZZ)/$@
	@$< $(FUZZ)/$@ -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=20 -malloc_limit_mb=256 \
	  -seed=$(FUZZ_SEED) -verbosity=0 -print_funcs=0 -print_final_stats=1 \
	  -artifact_prefix=$(FUZZ)/$@- >$(FUZZ)/$@.log 2>&1; status=$$?; \
	  sed '/^###### Recommended/,/^###### End/d; s/^/$@: /' $(FUZZ)/$@.log; \
	  [ $$status -eq 0 ] || { echo '$@: the input, in base64:'; \
	    base64 -w 200 "$$(ls -t $(FUZZ)/$@-* | head -n 1)"; }; exit $$status
