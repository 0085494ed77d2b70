# make examples    the lessons' programs, in build/examples
# make requote     brings the excerpts and outputs that the pages quote up to date; see quote.awk
EXAMPLES = $(patsubst docs/%.c,$(BUILD)/%,$(wildcard docs/examples/*.c)) \
  $(patsubst docs/examples/solutions/%.patch,$(BUILD)/examples/plain-%,$(wildcard docs/examples/solutions/*.patch))

.PHONY: examples requote

examples: all $(EXAMPLES)

$(BUILD)/examples/%: docs/examples/%.c docs/examples/lesson.h $(BUILD)/libsdg.a
	@$(call say,compile)
	@mkdir -p $(@D)
	$(COMPILE) $(COLD) $(LDFLAGS) $< $(BUILD)/libsdg.a $(LDLIBS) -o $@

$(BUILD)/examples/kite: docs/examples/plain.c

# The solution to an exercise is a patch to plain.c.
$(BUILD)/examples/plain-%: docs/examples/solutions/%.patch docs/examples/plain.c $(BUILD)/settings
	@$(call say,compile)
	@mkdir -p $(@D)
	awk -f test/docs/lessons/patch.awk $< docs/examples/plain.c >$@.c
	$(COMPILE) $(COLD) $(LDFLAGS) $@.c $(LDLIBS) -o $@

test: $(if $(filter test/docs/%,$(TEST_SCRIPTS)),$(EXAMPLES))

requote: examples
	@BUILD='$(abspath $(BUILD))' RUNNER='$(RUNNER)' sh test/docs/lessons/requote.sh
