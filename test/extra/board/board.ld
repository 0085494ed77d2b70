/* A board that is cut down to CODE_KIB of flash and RAM_KIB of RAM: more does not link.
 * STACK_KIB of the RAM is the stack, and lies lowest so that overflow spoils no data. */
MEMORY {
    CODE (rx) : ORIGIN = CODE_START, LENGTH = CODE_KIB * 1K
    RAM (rw)  : ORIGIN = RAM_START, LENGTH = RAM_KIB * 1K
}

ENTRY(board_reset)

SECTIONS {
    .text : { KEEP(*(.first)) *(.text*) *(.rodata*) *(.srodata*) } > CODE
    .ARM.exidx : { *(.ARM.exidx*) } > CODE
    .stack (NOLOAD) : { stack_start = .; . += STACK_KIB * 1K; stack_end = .; } > RAM
    .data : ALIGN(8) { data_start = .; *(.data*) *(.sdata*) . = ALIGN(8); data_end = .; } > RAM AT > CODE
    .bss (NOLOAD) : { bss_start = .; *(.bss*) *(.sbss*) *(COMMON) . = ALIGN(8); bss_end = .; } > RAM
    data_image = LOADADDR(.data);
}

ASSERT(!DEFINED(_malloc_r) && !DEFINED(malloc) && !DEFINED(_sbrk), "a heap is linked")
