# make accuracy         the figures of docs/accuracy.md; ROCK=FILE adds the picture of rock

.PHONY: accuracy
accuracy: $(BUILD)/sdg
	@ROCK='$(ROCK)' VERBOSE=1 BUILD='$(BUILD)' RUNNER='$(RUNNER)' sh test/run.sh test/extra/accuracy/figures.sh
