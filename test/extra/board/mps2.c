/* The port for a Cortex-M4F or M7 on an MPS2 board. Text and the exit code go out by semihosting. */
#include "board.h"

/* NOLINTBEGIN(performance-no-int-to-ptr) */
#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88)
#define TIMER ((volatile uint32_t *)0x40000000)

enum { CONTROL, VALUE, RELOAD, NANOSECONDS_A_TICK = 40 }; /* the timer's registers, and its rate */
enum { WRITE_STRING = 0x04, EXIT_WITH_CODE = 0x20, APPLICATION_EXIT = 0x20026 };

/* The debugger reads the two arguments from their registers. */
__attribute__((naked, noinline)) static void semihost(__attribute__((unused)) uint32_t operation,
                                                      __attribute__((unused)) const void *argument)
{
    __asm__("bkpt 0xab\n bx lr");
}

void board_print(const char *text)
{
    semihost(WRITE_STRING, text);
}

void board_halt(int code)
{
    const uint32_t reason[2] = {APPLICATION_EXIT, (uint32_t)code};

    for (;;)
        semihost(EXIT_WITH_CODE, reason);
}

uint32_t board_clock(void)
{
    return ~TIMER[VALUE] * NANOSECONDS_A_TICK;
}

void board_reset(void)
{
    COPROCESSOR_ACCESS |= 0xFU << 20; /* the floating-point unit */
    __asm__ volatile("dsb\n isb" : : : "memory");
    TIMER[RELOAD] = UINT32_MAX;
    TIMER[VALUE] = UINT32_MAX;
    TIMER[CONTROL] = 1;
    board_run();
}
/* NOLINTEND(performance-no-int-to-ptr) */

/* The stack, reset, NMI and hard fault. Other faults are not enabled, and become hard faults. */
extern uint32_t stack_end[];
__attribute__((section(".first"), used)) static const struct {
    uint32_t *stack;
    void (*handler[3])(void);
} vectors = {stack_end, {board_reset, board_fault, board_fault}};
