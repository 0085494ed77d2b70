# make portability      the tests with other compilers, C libraries and processors; a port whose
#                       tools are not installed is named and skipped. PORTS=tcc picks one.
# make soak             what is too slow or too open-ended for CI: make fuzz, and every test with
#                       tcc, musl and emulated processors; about an hour
# make check-objects    what the library's object needs and exports, the sizes of its structs, and
#                       the builds without make
# make check-install    installing from a git clone and from the archive of make dist

PORTS ?= tcc musl plain-c mips mingw

.PHONY: portability soak check-objects check-install

portability:
	+@BUILD='$(BUILD)' MAKE='$(MAKE)' sh test/extra/ports/portability.sh $(PORTS)

soak: fuzz
	+@BUILD='$(BUILD)' MAKE='$(MAKE)' sh test/extra/ports/portability.sh tcc-long musl-long i686 mips-long

check-objects: $(AMALGAMATION)
	@BUILD='$(BUILD)' ABI=$(ABI) sh test/run.sh test/extra/ports/objects.sh

check-install:
	@mkdir -p $(BUILD) && BUILD='$(BUILD)' sh test/run.sh test/extra/ports/install.sh
