# make         the command build/sdg and the library build/libsdg.a
# make run     solve an example
# make test    the tests

BUILD ?= build

# The host's vector instructions, where the compiler has such flags. CFLAGS overrides them.
accepted = $(shell $(CC) -Werror $(1) -E -x c /dev/null >/dev/null 2>&1 && echo $(1))
ifeq ($(origin CFLAGS),undefined)
CFLAGS := -O3 $(foreach flag,-march=native -mprefer-vector-width=512 -fno-math-errno \
            -fno-trapping-math -ffp-contract=fast,$(call accepted,$(flag)))
endif
WARNINGS = -pedantic -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes \
           -Wmissing-prototypes -Wcast-qual -Wvla
COMPILE = $(CC) -std=c99 $(WARNINGS) -I. $(CPPFLAGS) $(CFLAGS)
LDLIBS = -lm

LIBRARY = core/lanes.h core/internal.h $(wildcard mesh.c sdg.c solve.c core/*.c)
TOOL = $(filter-out tool/main.c,$(wildcard tool/*.c tool/*/*.c))
TOOL_OBJECTS = $(TOOL:%.c=$(BUILD)/%.o)
TESTS = $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard test/[0-9]*.c)))
TEST_SCRIPTS = $(sort $(wildcard test/[0-9]*.sh))
HEADERS = $(wildcard sdg.h tool/*.h tool/*/*.h)

.PHONY: all run test amalgamation clean
.DELETE_ON_ERROR:

all: $(BUILD)/sdg $(BUILD)/libsdg.a

# The library is built as one translation unit, in which all but the sdg_ names are static.
amalgamation: $(BUILD)/amalgamation/sdg.c $(BUILD)/amalgamation/sdg.h

$(BUILD)/amalgamation/sdg.h: sdg.h
	@mkdir -p $(@D)
	cp $< $@

$(BUILD)/amalgamation/sdg.c: $(LIBRARY)
	@mkdir -p $(@D)
	{ echo '/* The sdg library as one file, written by "make amalgamation". */'; \
	  echo '#include "sdg.h"'; echo '#define PRIVATE static'; \
	  for file in $(LIBRARY); do \
	    echo "#line 1 \"$$file\""; sed 's/^#include ".*//' $$file; done; } >$@

$(BUILD)/libsdg.o: $(BUILD)/amalgamation/sdg.c $(BUILD)/amalgamation/sdg.h
	$(COMPILE) -c $< -o $@

$(BUILD)/libsdg.a: $(BUILD)/libsdg.o
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/tool/%.o: tool/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/libtool.a: $(TOOL_OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/sdg: $(BUILD)/tool/main.o $(BUILD)/libtool.a $(BUILD)/libsdg.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -o $@

$(BUILD)/test/%: test/%.c $(wildcard test/*.h) $(BUILD)/libtool.a $(BUILD)/libsdg.a
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) $< $(BUILD)/libtool.a $(BUILD)/libsdg.a $(LDLIBS) -o $@

run: $(BUILD)/sdg
	$(BUILD)/sdg run data/obstacle.ini

test: $(BUILD)/sdg $(TESTS)
	@BUILD='$(BUILD)' RUNNER='$(RUNNER)' sh test/run.sh $(TESTS) $(TEST_SCRIPTS)

clean:
	rm -rf $(BUILD)

# Targets that need tools beyond a C compiler stand beside their scripts.
-include $(wildcard test/*/*.mk)
