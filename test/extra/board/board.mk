# make board        bare-metal firmware for three Cortex-M targets, run under qemu-system-arm
# make footprint    the library's code size, worst-case stack and pool per cell on those targets
#                   (both need gcc-arm-none-eabi, libnewlib-arm-none-eabi and qemu-system-arm)
# make precision    the float build against the double build, on the host

ARM = arm-none-eabi-
BOARD = $(BUILD)/board
BOARD_CC = $(ARM)gcc -std=c99 $(WARNINGS) -Werror -Os -mthumb -mfloat-abi=hard -fno-math-errno \
           -ffunction-sections -fdata-sections
BOARD_COMMON = test/extra/board/board.c test/extra/board/paper_flow.c $(wildcard test/extra/board/*.h) \
               test/extra/board/mps2.ld

# A build of the library is named by words from this list: float-k1, double-all.
BOARD_double = -mcpu=cortex-m7 -mfpu=fpv5-d16
BOARD_float = -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -DSDG_FLOAT -Wdouble-promotion
BOARD_k1 = -DSDG_SMALL
BOARD_k3 = -DSDG_MAX_DEGREE=3
board_flags = $(foreach word,$(subst -, ,$(1)),$(BOARD_$(word)))

# $(call board_link,KiB of RAM,KiB of code,KiB of the RAM that is stack)
board_link = $(BOARD_CC) $(call board_flags,$(basename $(@F))) $(filter %.c %.o,$^) -lm -o $@ \
             -nostartfiles -specs=nano.specs -Wl,--gc-sections,--defsym=RAM_KIB=$(1) \
             -Wl,--defsym=CODE_KIB=$(2),--defsym=STACK_KIB=$(3) -T test/extra/board/mps2.ld

.PHONY: board footprint precision

$(BOARD)/%.o: $(AMALGAMATION) test/extra/board/board.mk
	@$(call say,compile)
	@mkdir -p $(@D)
	$(BOARD_CC) $(call board_flags,$*) -DSDG_BATCH=1 -fcallgraph-info=su -c $< -o $@

$(BOARD)/paper-table.inc: data/paper-tables.tsv
	@mkdir -p $(@D)
	awk '$$1 == 3 && ($$3 == 1 || $$3 == 1e-8) { r = "(sdg_real)"; \
	  print "{" $$5 ", " $$6 ", " r $$3 ", {" r $$10 ", " r $$11 ", " r $$12 "}}," }' $< >$@

FIRMWARE = $(BOARD)/double-8.elf $(BOARD)/float-8.elf $(BOARD)/float-16.elf
FIRMWARE_FLAGS = -I$(BOARD) -Wl,--print-memory-usage
$(FIRMWARE): test/extra/board/firmware.c $(BOARD_COMMON) $(BOARD)/paper-table.inc
$(BOARD)/double-8.elf: $(BOARD)/double-k1.o
	@$(call say,link)
	$(call board_link,192,96,7) $(FIRMWARE_FLAGS) -DGRID=8 -DPOOL_BYTES=184000
$(BOARD)/float-8.elf: $(BOARD)/float-k1.o
	@$(call say,link)
	$(call board_link,96,64,3) $(FIRMWARE_FLAGS) -DGRID=8 -DPOOL_BYTES=91900
$(BOARD)/float-16.elf: $(BOARD)/float-k1.o
	@$(call say,link)
	$(call board_link,384,64,7) $(FIRMWARE_FLAGS) -DGRID=16 -DPOOL_BYTES=374000

board: $(FIRMWARE)
	@BUILD='$(BUILD)' RUNNER='sh test/extra/board/emulate.sh' VERBOSE=1 sh test/run.sh $^

$(BOARD)/%-pool.elf: test/extra/board/pool.c $(BOARD_COMMON) $(BOARD)/%-k3.o
	@$(call say,link)
	$(call board_link,4096,4096,64)

footprint: $(foreach real,float double,$(BOARD)/$(real)-k1.o $(BOARD)/$(real)-k3.o \
             $(BOARD)/$(real)-pool.elf)
	@ARM='$(ARM)' sh test/extra/board/footprint.sh $^

$(BOARD)/precision-%: $(AMALGAMATION) test/extra/board/precision.c test/extra/board/paper_flow.c $(BUILD)/settings
	@$(call say,compile)
	@mkdir -p $(@D)
	$(COMPILE) -DSDG_MAX_DEGREE=3 $(filter -D%,$(BOARD_$*)) $(filter %.c,$^) $(LDLIBS) -o $@

precision: $(BOARD)/precision-double $(BOARD)/precision-float
	@BUILD='$(BUILD)' VERBOSE=1 sh test/run.sh test/extra/board/precision.sh
