# make                 the command build/sdg and the library build/libsdg.a; V=1 shows the commands
# make OPENMP=1        the same, using several cores
# make run             solve an example
# make test            the tests; ONLY='library/ command/paper' picks those whose paths begin so
# make amalgamation    the library as one .c and one .h file, in build/amalgamation
# make install         under $(DESTDIR)$(PREFIX); make uninstall removes it
# make dist            a source archive
# make clean           remove the build folder
# make help            this list, which goes on in test/*/*/*.mk

BUILD ?= build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
VERSION := $(shell sed -n 's/.*define SDG_VERSION "\(.*\)"/\1/p' sdg.h)

# A program holds the sizes of the structs that it was compiled with. So this number goes up in
# every release that grows a struct of sdg.h; make check-objects compares the sizes.
ABI = 2
SONAME = libsdg.so.$(ABI)

# The host's vector instructions, where the compiler has such flags. CFLAGS overrides them.
# The last three keep gcc from rearranging the loops over lanes, which it would then not vectorise.
accepted = $(shell $(CC) -Werror $(1) -E sdg.h >/dev/null 2>&1 && echo $(1))
ifeq ($(origin CFLAGS),undefined)
CFLAGS := -O3 $(foreach flag,-march=native -mprefer-vector-width=512 -fno-math-errno \
            -fno-trapping-math -ffp-contract=fast -fno-loop-unroll-and-jam -fno-loop-interchange \
            -fno-tree-loop-distribute-patterns,$(call accepted,$(flag)))
COLD = -O1
endif
WARNINGS := $(call accepted,-pedantic -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes \
              -Wmissing-prototypes -Wcast-qual -Wvla)
PIC := $(call accepted,-fPIC)
SECTIONS := $(call accepted,-ffunction-sections -fdata-sections)
# OPENMP=1 lets a solve use several cores.
THREADS = -fopenmp -DSDG_THREADS=1
ifeq ($(OPENMP),1)
override CFLAGS += $(THREADS)
endif
COMPILE = $(CC) -std=c99 $(WARNINGS) -I. $(CPPFLAGS) $(CFLAGS)
LDLIBS = -lm

# An object depends on the headers that the compiler lists, or on all of them if it cannot.
LIST_HEADERS := $(if $(call accepted,-MMD -MP -MF /dev/null),-MMD -MP)
HEADERS = $(if $(LIST_HEADERS),,$(wildcard sdg.h tool/*.h tool/*/*.h test/support/*.h))

# A recipe prints one short line, by $(call say,VERB). V=1 prints its commands instead.
ifneq ($(V),1)
.SILENT:
say = $(if $(findstring s,$(firstword -$(MAKEFLAGS))),,printf '%-8s%s\n' $(1) $@)
endif

# The everyday targets compile on every core, unless -j says otherwise.
ifeq ($(MAKELEVEL)$(filter-out all run test install,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || echo 2)
endif

SOURCES = mesh.c sdg.c solve.c $(sort $(wildcard core/*.c))
LIBRARY = $(SOURCES) $(wildcard core/*.h core/*/*.[ch])
AMALGAMATION = $(BUILD)/amalgamation/sdg.c $(BUILD)/amalgamation/sdg.h
TOOL = $(filter-out tool/main.c,$(sort $(wildcard tool/*.c tool/*/*.c)))
ARCHIVES = $(BUILD)/libtool.a $(BUILD)/libsdg.a
ONLY = library/ float/ tool/ command/ promises/ docs/
programs = $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard $(1))))
TESTS = $(call programs,$(ONLY:%=test/%*.c))
TEST_SCRIPTS = $(sort $(wildcard $(ONLY:%=test/%*.sh)))

.PHONY: all run test amalgamation install install-static uninstall dist clean help always
.DELETE_ON_ERROR:

all: $(BUILD)/libsdg.a $(BUILD)/sdg

# Rewritten only when the compiler or its flags change; then everything is rebuilt.
SETTINGS = '$(subst ','\'',$(COMPILE) $(LIST_HEADERS) $(LDFLAGS))'
$(BUILD)/settings: always
	@mkdir -p $(@D) && { echo $(SETTINGS) | cmp -s - $@ || echo $(SETTINGS) >$@; }

# ---- The library: one translation unit, in which all but the sdg_ names are static ----

amalgamation: $(AMALGAMATION)

$(BUILD)/amalgamation/sdg.h: sdg.h
	@mkdir -p $(@D)
	cp $< $@

$(BUILD)/amalgamation/sdg.c: $(LIBRARY) core/amalgamate.awk
	@$(call say,paste)
	@mkdir -p $(@D)
	{ echo '/* The sdg library as one file, written by "make amalgamation".'; echo; \
	  cat LICENSE; echo '*/'; echo '#include "sdg.h"'; echo '#define PRIVATE static'; \
	  awk -f core/amalgamate.awk $(SOURCES); } >$@

# With a section for each function, a linker can leave out what a program does not call.
$(BUILD)/libsdg.o: $(AMALGAMATION) $(BUILD)/settings
	@$(call say,compile)
	$(COMPILE) $(PIC) $(SECTIONS) -c $< -o $@

$(BUILD)/libsdg.a: $(BUILD)/libsdg.o
$(BUILD)/libtool.a: $(TOOL:%.c=$(BUILD)/%.o)
$(ARCHIVES):
	@$(call say,archive)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/$(SONAME): $(BUILD)/libsdg.o
	@$(call say,link)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) $< $(LDLIBS) -o $@

# ---- The command and the tests. Of their code, only formulas run in the inner loops ----

define link
@$(call say,link)
$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -o $@
endef

$(BUILD)/%.o: %.c $(HEADERS) $(BUILD)/settings
	@$(call say,compile)
	@mkdir -p $(@D)
	$(COMPILE) $(if $(filter tool/formula/%,$<),,$(COLD)) $(LIST_HEADERS) -c $< -o $@

$(BUILD)/sdg: $(BUILD)/tool/main.o $(ARCHIVES)
	$(link)

# These tests define SDG_FLOAT, and have a library of their own.
$(BUILD)/libsdg-float.o: $(AMALGAMATION) $(BUILD)/settings
	@$(call say,compile)
	$(COMPILE) $(COLD) -DSDG_FLOAT -DSDG_MAX_DEGREE=2 -c $< -o $@

FLOAT_TESTS = $(call programs,test/float/*.c test/extra/large/float.c)
$(FLOAT_TESTS): %: %.o $(BUILD)/libsdg-float.o
	$(link)
$(filter-out $(FLOAT_TESTS),$(call programs,test/*/*.c test/extra/large/*.c)): %: %.o $(ARCHIVES)
	$(link)

run: all
	$(BUILD)/sdg run data/obstacle.ini

test: all $(TESTS)
	@BUILD='$(BUILD)' RUNNER='$(RUNNER)' sh test/run.sh $(TESTS) $(TEST_SCRIPTS)

# ---- Installing ----

install-static: all
	mkdir -p "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" \
	  "$(DESTDIR)$(DATADIR)/man/man1" "$(DESTDIR)$(DATADIR)/sdg"
	printf '%s\n' 'includedir=$(INCLUDEDIR)' 'libdir=$(LIBDIR)' 'Name: sdg' 'Version: $(VERSION)' \
	  'Description: Darcy-Forchheimer-Brinkman flow on polygonal meshes' \
	  'Cflags: -I"$${includedir}"' 'Libs: -L"$${libdir}" -lsdg -lm' \
	  >$(BUILD)/sdg.pc
	install -m 755 $(BUILD)/sdg "$(DESTDIR)$(BINDIR)"
	install -m 644 sdg.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(BUILD)/libsdg.a "$(DESTDIR)$(LIBDIR)"
	install -m 644 $(BUILD)/sdg.pc "$(DESTDIR)$(LIBDIR)/pkgconfig"
	install -m 644 docs/sdg.1 "$(DESTDIR)$(DATADIR)/man/man1"
	install -m 644 data/* "$(DESTDIR)$(DATADIR)/sdg"
	@echo 'Installed under $(DESTDIR)$(PREFIX)'

install: install-static $(BUILD)/$(SONAME)
	install -m 755 $(BUILD)/$(SONAME) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libsdg.so"

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/sdg" "$(DESTDIR)$(INCLUDEDIR)/sdg.h" \
	  "$(DESTDIR)$(DATADIR)/man/man1/sdg.1" $(patsubst %,"$(DESTDIR)$(LIBDIR)/%",libsdg.a libsdg.so \
	  $(SONAME) pkgconfig/sdg.pc)
	for file in data/*; do rm -f "$(DESTDIR)$(DATADIR)/sdg/$${file#data/}"; done
	rmdir "$(DESTDIR)$(DATADIR)/sdg" 2>/dev/null || true

dist:
	rm -rf $(BUILD)/sdg-$(VERSION) && mkdir -p $(BUILD)/sdg-$(VERSION)
	if test -e .git; then git ls-files; else find Makefile LICENSE README.md *.[ch] core data docs \
	  test tool .ci .clang-* .gitignore -type f; fi | tar cf - -T - | tar xf - -C $(BUILD)/sdg-$(VERSION)
	cd $(BUILD) && tar czf sdg-$(VERSION).tar.gz sdg-$(VERSION) && rm -r sdg-$(VERSION)
	@echo 'Wrote $(BUILD)/sdg-$(VERSION).tar.gz'

clean:
	rm -rf $(BUILD)

# Each makefile begins with its targets and what they do, two or more blanks apart.
MORE_TARGETS = $(sort $(wildcard test/*/*/*.mk))
help:
	@awk -F '   *' 'FNR == 1 { top = 1 } !/^#/ { top = 0 } top && NF > 1 { \
	  printf "%-28s %s\n", substr($$1, 3), $$2 }' Makefile $(MORE_TARGETS)

include $(MORE_TARGETS)
-include $(wildcard $(BUILD)/tool/*.d $(BUILD)/tool/*/*.d $(BUILD)/test/*/*.d $(BUILD)/test/*/*/*.d)
