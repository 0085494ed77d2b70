# make bench    ours against the peers that are installed; docs/performance.md describes it
#               BENCH='A B' picks the works, BENCH_RUNS the number of runs of each
.PHONY: bench
PEER_PYTHON ?= /usr/bin/python3
BENCH_RUNS ?= 3

# The library is compiled into it as one unit, as it is into the command.
$(BUILD)/bench/operator: test/extra/bench/operator.c $(AMALGAMATION) $(BUILD)/libtool.a
	@$(call say,compile)
	@mkdir -p $(@D)
	$(COMPILE) $(PIC) $(LDFLAGS) -include $(BUILD)/amalgamation/sdg.c $< $(BUILD)/libtool.a \
	  $(LDLIBS) -o $@

bench: all $(BUILD)/bench/operator $(BUILD)/threads/sdg
	$(PEER_PYTHON) test/extra/bench/bench.py --build $(BUILD) --runs $(BENCH_RUNS) $(BENCH)
