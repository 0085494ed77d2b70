# make large   the library's claims on fine meshes, and on many random problems

LARGE = $(call programs,test/extra/large/*.c)

.PHONY: large
large: $(LARGE)
	@BUILD='$(BUILD)' RUNNER='$(RUNNER)' sh test/run.sh $(LARGE)
