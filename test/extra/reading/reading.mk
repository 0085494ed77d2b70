# make reading-times    how long `sdg mesh` takes on 1e5 and 1e6 cells (needs GNU time)

.PHONY: reading-times
reading-times: $(BUILD)/sdg
	@for kind in clean loose bricks hooks fan; do for n in 316 1000; do \
	  awk -v kind=$$kind -v n=$$n -f test/extra/reading/large.awk >$(BUILD)/large.off && \
	  env time -f "$$kind $$((n * n)) cells: %U s user, %S s system, %M KiB" \
	    $(BUILD)/sdg mesh $(BUILD)/large.off >/dev/null || exit; \
	done; done; rm $(BUILD)/large.off
