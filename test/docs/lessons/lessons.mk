# make examples    the lessons' programs, in build/examples
# make requote     brings the excerpts and outputs that the pages quote up to date; see quote.awk
EXAMPLES = $(patsubst docs/%.c,$(BUILD)/%,$(wildcard docs/examples/*.c))

.PHONY: examples requote

examples: all $(EXAMPLES)

$(BUILD)/examples/%: docs/examples/%.c docs/examples/lesson.h $(BUILD)/libsdg.a
	@mkdir -p $(@D)
	$(COMPILE) $(COLD) $(LDFLAGS) $< $(BUILD)/libsdg.a $(LDLIBS) -o $@

test: $(if $(filter test/docs/%,$(TEST_SCRIPTS)),$(EXAMPLES))

requote: examples
	@BUILD='$(abspath $(BUILD))' RUNNER='$(RUNNER)' sh test/docs/lessons/requote.sh
