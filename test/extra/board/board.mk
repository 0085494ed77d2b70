# make board        bare-metal firmware for ARM and RISC-V cores, run under qemu
# make footprint    the library's code size, worst-case stack and pool per cell on the ARM cores
#                   (docs/porting.md lists the packages that these two need)
# make precision    the float build against the double build, on the host

ARM = arm-none-eabi-
RISCV = riscv64-unknown-elf-
BOARD = $(BUILD)/board
HERE = test/extra/board

# An image is named CORE-BUILD-PROGRAM, such as m4-small-16. These words choose its flags.
BOARD_m7 = -mcpu=cortex-m7 -mfpu=fpv5-d16
BOARD_m4 = -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 $(BOARD_float)
BOARD_rv32f = -march=rv32imafc -mabi=ilp32f $(BOARD_float)
BOARD_rv32 = -march=rv32imac -mabi=ilp32 $(BOARD_float)
BOARD_float = -DSDG_FLOAT -Wdouble-promotion
BOARD_small = -DSDG_SMALL
BOARD_k1 = -DSDG_BATCH=1 -DSDG_MAX_DEGREE=1 -DSDG_WITH_SADDLE=0 -DSDG_WITH_GMRES=0 \
           -DSDG_WITH_PATCHES=0 -DSDG_WITH_WELLS=0 -DSDG_WITH_INTERFACES=0
BOARD_k3 = -DSDG_BATCH=1 -DSDG_MAX_DEGREE=3
board_words = $(subst -, ,$(basename $(@F)))

# A port is a compiler, a file, and the addresses of flash and RAM.
CC_mps2 = $(ARM)gcc -mthumb -mfloat-abi=hard -specs=nano.specs
CC_virt = $(RISCV)gcc -specs=picolibc.specs -msave-restore
MAP_mps2 = --defsym=CODE_START=0,--defsym=RAM_START=0x20000000
MAP_virt = --defsym=CODE_START=0x80000000,--defsym=RAM_START=0x80400000
board_port = $(if $(filter rv32%,$(board_words)),virt,mps2)

BOARD_CC = $(CC_$(board_port)) -std=c99 $(WARNINGS) -Werror -Os -fno-math-errno \
           -ffunction-sections -fdata-sections $(foreach word,$(board_words),$(BOARD_$(word)))
BOARD_COMMON = $(HERE)/board.c $(wildcard $(HERE)/*.h) $(HERE)/board.ld $(HERE)/board.mk

# $(call board_link,KiB of RAM,KiB of code,KiB of the RAM that is stack,flags)
define board_link
@$(call say,link)
$(BOARD_CC) $(4) $(filter-out %/mps2.c %/virt.c,$(filter %.c %.o,$^)) $(HERE)/$(board_port).c -lm \
  -o $@ -I. -I$(BOARD) -nostartfiles -Wl,--gc-sections,$(MAP_$(board_port)),--defsym=RAM_KIB=$(1) \
  -Wl,--defsym=CODE_KIB=$(2),--defsym=STACK_KIB=$(3) -T $(HERE)/board.ld
endef

.PHONY: board footprint precision

$(BOARD)/%.o: $(AMALGAMATION) $(HERE)/board.mk
	@$(call say,compile)
	@mkdir -p $(@D)
	$(BOARD_CC) -fcallgraph-info=su -c $< -o $@

$(BOARD)/paper-table.inc: data/paper-tables.tsv $(HERE)/board.mk
	@mkdir -p $(@D)
	awk '$$1 == 3 && ($$3 == 1 || $$3 == 1e-8) { r = "(sdg_real)"; print "#if GRID == " $$5; \
	  print "{" $$5 ", " $$6 ", " r $$3 ", {" r $$10 ", " r $$11 ", " r $$12 "}},\n#endif" }' $< >$@

$(BOARD)/mesh.h: $(HERE)/channel.msh $(BUILD)/sdg
	@mkdir -p $(@D)
	$(BUILD)/sdg mesh $< -o $@ >/dev/null

PAPER = $(patsubst %,$(BOARD)/%.elf,m7-k1-8 m4-k1-8 m4-k1-16 m4-small-8 m4-small-16 rv32f-small-16)
CHANNEL = $(patsubst %,$(BOARD)/%-channel.elf,m4-k3 m4-small rv32-small)
$(PAPER) $(CHANNEL): $(BOARD_COMMON) $(HERE)/mps2.c $(HERE)/virt.c
$(PAPER): $(HERE)/firmware.c $(HERE)/paper_flow.c $(BOARD)/paper-table.inc
$(CHANNEL): $(HERE)/channel.c $(BOARD)/mesh.h
paper = -Wl,--print-memory-usage -DGRID=$(lastword $(board_words)) -DPOOL_BYTES=$(1)
SMALLEST = -flto -flto-partition=one -fno-tree-loop-distribute-patterns -fno-tree-loop-im \
           -fno-move-loop-invariants --param=max-completely-peeled-insns=48

$(BOARD)/m7-k1-8.elf: $(BOARD)/m7-k1.o
	$(call board_link,192,96,7,$(call paper,184000))
$(BOARD)/m4-k1-8.elf: $(BOARD)/m4-k1.o
	$(call board_link,96,64,3,$(call paper,91900))
$(BOARD)/m4-k1-16.elf: $(BOARD)/m4-k1.o
	$(call board_link,384,64,7,$(call paper,374000))
$(BOARD)/m4-small-8.elf: $(AMALGAMATION)
	$(call board_link,72,48,4,$(call paper,66000) $(SMALLEST))
$(BOARD)/m4-small-16.elf: $(AMALGAMATION)
	$(call board_link,256,48,4,$(call paper,250000) $(SMALLEST) -DMOST_A_STEP=80 -DMOST_A_CALL=5)
$(BOARD)/rv32f-small-16.elf: $(AMALGAMATION)
	$(call board_link,256,52,4,$(call paper,250000) $(SMALLEST))

# The channel has the pool that the command states for it.
stated = -DPOOL_BYTES=$$($(BUILD)/sdg size --firmware $(HERE)/channel.ini | awk '/$(1)/ { print $$1 }')

$(BOARD)/m4-small-channel.elf $(BOARD)/rv32-small-channel.elf: $(AMALGAMATION) $(HERE)/channel.ini
	$(call board_link,72,64,4,$(call stated,SMALL) $(SMALLEST))
$(BOARD)/m4-k3-channel.elf: $(BOARD)/m4-k3.o $(HERE)/channel.ini
	$(call board_link,256,96,7,$(call stated,BATCH))

board: $(PAPER) $(CHANNEL)
	@BUILD='$(BUILD)' RUNNER='sh $(HERE)/emulate.sh' VERBOSE=1 sh test/run.sh $^

$(BOARD)/%-pool.elf: $(HERE)/pool.c $(HERE)/paper_flow.c $(BOARD_COMMON) $(BOARD)/%.o
	$(call board_link,4096,4096,64)

FOOTPRINTS = m4-small m4-k1 m4-k3 m7-k1 m7-k3
footprint: $(FOOTPRINTS:%=$(BOARD)/%.o) $(patsubst %,$(BOARD)/%-pool.elf,m4-small m4-k3 m7-k3)
	@ARM='$(ARM)' sh $(HERE)/footprint.sh $^

$(BOARD)/precision-%: $(AMALGAMATION) test/extra/board/precision.c test/extra/board/paper_flow.c $(BUILD)/settings
	@$(call say,compile)
	@mkdir -p $(@D)
	$(COMPILE) -DSDG_MAX_DEGREE=3 $(filter -D%,$(BOARD_$*)) $(filter %.c,$^) $(LDLIBS) -o $@

precision: $(BOARD)/precision-double $(BOARD)/precision-float
	@BUILD='$(BUILD)' VERBOSE=1 sh test/run.sh test/extra/board/precision.sh
