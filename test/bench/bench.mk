# make bench    ours against the peers that are installed; docs/performance.md describes it
#               BENCH='A B' picks the works, BENCH_RUNS the number of runs of each
.PHONY: bench
PEER_PYTHON ?= /usr/bin/python3
BENCH_RUNS ?= 3

$(BUILD)/bench/operator: test/bench/operator.c $(LIBRARY) $(BUILD)/libtool.a
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) $< mesh.c sdg.c solve.c $(wildcard core/*.c) $(BUILD)/libtool.a \
	  $(LDLIBS) -o $@

bench: all $(BUILD)/bench/operator
	$(PEER_PYTHON) test/bench/bench.py --build $(BUILD) --runs $(BENCH_RUNS) $(BENCH)
