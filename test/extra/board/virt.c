/* The port for a 32-bit RISC-V core on qemu's "virt" board. Copy this file to begin a new port. */
#include "board.h"

/* NOLINTBEGIN(performance-no-int-to-ptr) */
#define UART_TRANSMIT (*(volatile char *)0x10000000)
#define POWER_OFF (*(volatile uint32_t *)0x100000)

void board_print(const char *text)
{
    while (*text)
        UART_TRANSMIT = *text++;
}

void board_halt(int code)
{
    for (;;)
        POWER_OFF = code ? 0x13333 : 0x5555; /* the emulator exits with 1, or with 0 */
}
/* NOLINTEND(performance-no-int-to-ptr) */

uint32_t board_clock(void)
{
    uint32_t instructions;

    __asm__ volatile("rdinstret %0" : "=r"(instructions));
    return instructions;
}

__attribute__((aligned(4), used)) static void trap(void)
{
    board_fault();
}

__attribute__((section(".first"), naked)) void board_reset(void)
{
    __asm__(".option push\n .option arch, +zicsr\n"
            "la sp, stack_end\n"
            "la t0, trap\n csrw mtvec, t0\n"
            "li t0, 0x2000\n csrs mstatus, t0\n" /* the floating-point unit, if there is one */
            "j board_run\n .option pop");
}
