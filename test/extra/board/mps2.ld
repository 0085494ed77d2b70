/* An MPS2 board, cut down to CODE_KIB of flash and RAM_KIB of RAM: more does not link.
 * STACK_KIB of the RAM is the stack, and lies lowest so that overflow faults. */
MEMORY {
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = CODE_KIB * 1K
    RAM (rw)  : ORIGIN = 0x20000000, LENGTH = RAM_KIB * 1K
}

ENTRY(board_reset)
timer0 = 0x40000000;
coprocessor_access = 0xE000ED88;

SECTIONS {
    .text : { LONG(stack_end) KEEP(*(.vectors)) *(.text*) *(.rodata*) } > CODE
    .ARM.exidx : { *(.ARM.exidx*) } > CODE
    .stack (NOLOAD) : { stack_start = .; . += STACK_KIB * 1K; stack_end = .; } > RAM
    .data : ALIGN(8) { data_start = .; *(.data*) . = ALIGN(8); data_end = .; } > RAM AT > CODE
    .bss (NOLOAD) : { bss_start = .; *(.bss*) *(COMMON) . = ALIGN(8); bss_end = .; } > RAM
    data_image = LOADADDR(.data);
}

ASSERT(!DEFINED(_malloc_r) && !DEFINED(malloc) && !DEFINED(_sbrk), "a heap is linked")
