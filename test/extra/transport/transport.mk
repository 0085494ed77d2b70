# make validate-transport SHARED=folder    heat and tracers against closed forms and published values

SHARED ?= ../shared

.PHONY: validate-transport
validate-transport: $(BUILD)/sdg
	@test -d '$(SHARED)/fields' || { echo 'There is no $(SHARED)/fields: set SHARED.' >&2; exit 2; }
	@SHARED="$$(cd '$(SHARED)' && pwd)" BUILD='$(BUILD)' RUNNER='$(RUNNER)' VERBOSE=1 \
	  sh test/run.sh $(sort $(wildcard test/extra/transport/*.sh))
