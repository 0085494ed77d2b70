# make outside SHARED=folder    checks on other projects' files, in folder/meshes and folder/fields

SHARED ?= ../shared

.PHONY: outside
outside: $(BUILD)/sdg
	@test -d '$(SHARED)/meshes' || { echo 'There is no $(SHARED)/meshes: set SHARED.' >&2; exit 2; }
	@SHARED="$$(cd '$(SHARED)' && pwd)" BUILD='$(BUILD)' RUNNER='$(RUNNER)' \
	  sh test/run.sh $(sort $(wildcard test/extra/outside/*.sh))
