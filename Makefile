# make                 the command build/sdg and the library build/libsdg.a
# make run             solve an example
# make test            the tests; ONLY='library/ command/paper' picks those whose paths begin so
# make examples        the lessons' programs; make requote updates what the pages quote
# make amalgamation    the library as one .c and one .h file, in build/amalgamation
# make install         under $(DESTDIR)$(PREFIX); make uninstall removes it
# make dist            a source archive
# Targets that need more than a C compiler are described in test/*/*/*.mk.

BUILD ?= build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
VERSION := $(shell sed -n 's/.*define SDG_VERSION "\(.*\)"/\1/p' sdg.h)
SONAME = libsdg.so.$(firstword $(subst ., ,$(VERSION)))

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
COMPILE = $(CC) -std=c99 $(WARNINGS) -I. $(CPPFLAGS) $(CFLAGS)
LDLIBS = -lm

# The everyday targets compile on every core, unless -j says otherwise.
ifeq ($(MAKELEVEL)$(filter-out all run test install,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || echo 2)
endif

SOURCES = mesh.c sdg.c solve.c $(sort $(wildcard core/*.c))
LIBRARY = $(SOURCES) $(wildcard core/*.h core/*/*.[ch])
AMALGAMATION = $(BUILD)/amalgamation/sdg.c $(BUILD)/amalgamation/sdg.h
TOOL = $(filter-out tool/main.c,$(sort $(wildcard tool/*.c tool/*/*.c)))
HEADERS = $(wildcard sdg.h tool/*.h tool/*/*.h)
ARCHIVES = $(BUILD)/libtool.a $(BUILD)/libsdg.a
ONLY = library/ tool/ command/ docs/
TESTS = $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard $(ONLY:%=test/%*.c))))
TEST_SCRIPTS = $(sort $(wildcard $(ONLY:%=test/%*.sh)))

.PHONY: all run test amalgamation install install-static uninstall dist clean always
.DELETE_ON_ERROR:

all: $(BUILD)/libsdg.a $(BUILD)/sdg

# Rewritten only when the compiler or its flags change; then everything is rebuilt.
SETTINGS = '$(subst ','\'',$(COMPILE) $(LDFLAGS))'
$(BUILD)/settings: always
	@mkdir -p $(@D) && { echo $(SETTINGS) | cmp -s - $@ || echo $(SETTINGS) >$@; }

# ---- The library: one translation unit, in which all but the sdg_ names are static ----

amalgamation: $(AMALGAMATION)

$(BUILD)/amalgamation/sdg.h: sdg.h
	@mkdir -p $(@D)
	cp $< $@

$(BUILD)/amalgamation/sdg.c: $(LIBRARY)
	@mkdir -p $(@D)
	@{ echo '/* The sdg library as one file, written by "make amalgamation".'; echo; \
	  cat LICENSE; echo '*/'; echo '#include "sdg.h"'; echo '#define PRIVATE static'; \
	  awk -f core/amalgamate.awk $(SOURCES); } >$@

$(BUILD)/libsdg.o: $(AMALGAMATION) $(BUILD)/settings
	$(COMPILE) $(PIC) -c $< -o $@

$(BUILD)/libsdg.a: $(BUILD)/libsdg.o
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/libsdg.so.$(VERSION): $(BUILD)/libsdg.o
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) $< $(LDLIBS) -o $@

# ---- The command and the tests. Of their code, only formulas run in the inner loops ----

$(BUILD)/tool/%.o: tool/%.c $(HEADERS) $(BUILD)/settings
	@mkdir -p $(@D)
	$(COMPILE) $(if $(filter tool/formula/%,$<),,$(COLD)) -c $< -o $@

$(BUILD)/libtool.a: $(TOOL:%.c=$(BUILD)/%.o)
	@rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/sdg: $(BUILD)/tool/main.o $(ARCHIVES)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -o $@

$(BUILD)/test/%: test/%.c $(wildcard test/support/*.h) $(ARCHIVES)
	@mkdir -p $(@D)
	$(COMPILE) $(COLD) $(LDFLAGS) $< $(ARCHIVES) $(LDLIBS) -o $@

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

install: install-static $(BUILD)/libsdg.so.$(VERSION)
	install -m 755 $(BUILD)/libsdg.so.$(VERSION) "$(DESTDIR)$(LIBDIR)"
	ln -sf libsdg.so.$(VERSION) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libsdg.so"

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/sdg" "$(DESTDIR)$(INCLUDEDIR)/sdg.h" \
	  "$(DESTDIR)$(DATADIR)/man/man1/sdg.1" $(patsubst %,"$(DESTDIR)$(LIBDIR)/%",libsdg.a libsdg.so \
	  $(SONAME) libsdg.so.$(VERSION) pkgconfig/sdg.pc)
	for file in data/*; do rm -f "$(DESTDIR)$(DATADIR)/sdg/$${file#data/}"; done
	rmdir "$(DESTDIR)$(DATADIR)/sdg" 2>/dev/null || true

dist:
	rm -rf $(BUILD)/sdg-$(VERSION) && mkdir -p $(BUILD)/sdg-$(VERSION)
	if test -e .git; then git ls-files; else find Makefile LICENSE README.md *.[ch] core data docs \
	  test tool .ci .clang-* .gitignore -type f; fi | tar cf - -T - | tar xf - -C $(BUILD)/sdg-$(VERSION)
	cd $(BUILD) && tar czf sdg-$(VERSION).tar.gz sdg-$(VERSION) && rm -r sdg-$(VERSION)

clean:
	rm -rf $(BUILD)

-include $(wildcard test/*/*/*.mk)
