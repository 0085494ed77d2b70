# make validate-inertia    the long runs with convection in docs/validation.md; about ten minutes

.PHONY: validate-inertia
validate-inertia: $(BUILD)/sdg
	@VERBOSE=1 BUILD='$(BUILD)' RUNNER='$(RUNNER)' \
	  sh test/run.sh $(sort $(wildcard test/extra/inertia/*.sh))
