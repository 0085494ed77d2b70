# make check-threads    a build with OPENMP=1 gives the same results on any number of threads

.PHONY: check-threads
check-threads: $(BUILD)/sdg $(BUILD)/threads/sdg
	@BUILD='$(BUILD)' sh test/run.sh test/extra/threads/threads.sh

# Only the library differs, so the command's objects serve.
$(BUILD)/threads/sdg: $(AMALGAMATION) $(BUILD)/tool/main.o $(BUILD)/libtool.a
	@$(call say,compile)
	@mkdir -p $(@D)
	$(COMPILE) $(THREADS) $(LDFLAGS) $(filter-out %.h,$^) $(LDLIBS) -o $@
