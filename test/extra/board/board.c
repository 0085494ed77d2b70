/* Start-up for a Cortex-M4F or M7 on an MPS2 board. Text and the exit code go out by semihosting.
 */
#include "board.h"

#include <string.h>

/* mps2.ld places these. */
extern uint32_t stack_start[], stack_end[], data_start[], data_end[], bss_start[], bss_end[];
extern const uint32_t data_image[];
extern volatile uint32_t coprocessor_access;
extern volatile struct {
    uint32_t control, value, reload;
} timer0;

enum { WRITE_STRING = 0x04, EXIT_WITH_CODE = 0x20, APPLICATION_EXIT = 0x20026 };
enum { PAINT = 0x5ca1ab1e, NANOSECONDS_A_TICK = 40 };

static void semihost(uint32_t operation, const void *argument)
{
    __asm__ volatile("mov r0, %0\n mov r1, %1\n bkpt 0xab"
                     :
                     : "r"(operation), "r"(argument)
                     : "r0", "r1", "memory");
}

void board_print(const char *text)
{
    semihost(WRITE_STRING, text);
}

void board_print_number(long number)
{
    char text[12] = {0};
    char *digit = text + sizeof text - 1;
    unsigned long rest = number < 0 ? 0UL - (unsigned long)number : (unsigned long)number;

    do
        *--digit = (char)('0' + rest % 10);
    while ((rest /= 10) > 0);
    if (number < 0)
        *--digit = '-';
    board_print(digit);
}

uint32_t board_clock(void)
{
    return ~timer0.value * NANOSECONDS_A_TICK;
}

static size_t bytes_between(const uint32_t *start, const uint32_t *end)
{
    return (uintptr_t)end - (uintptr_t)start;
}

size_t board_stack_size(void)
{
    return bytes_between(stack_start, stack_end);
}

size_t board_stack_used(void)
{
    const uint32_t *word = stack_start;

    while (*word == PAINT)
        word++;
    return bytes_between(word, stack_end);
}

static void halt(int code)
{
    const uint32_t reason[2] = {APPLICATION_EXIT, (uint32_t)code};

    for (;;)
        semihost(EXIT_WITH_CODE, reason);
}

static void fault(void)
{
    board_print("FAIL the processor faulted\n");
    halt(1);
}

void board_reset(void)
{
    const uint32_t *in_use;

    coprocessor_access |= 0xFU << 20; /* the floating-point unit */
    __asm__ volatile("dsb\n isb\n mov %0, sp" : "=r"(in_use) : : "memory");
    for (volatile uint32_t *word = stack_start; word < in_use; word++)
        *word = PAINT;
    memcpy(data_start, data_image, bytes_between(data_start, data_end));
    memset(bss_start, 0, bytes_between(bss_start, bss_end));
    timer0.reload = UINT32_MAX;
    timer0.value = UINT32_MAX;
    timer0.control = 1;
    halt(firmware());
}

/* Reset, NMI and hard fault. The other faults are not enabled, and so become hard faults. */
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {board_reset,
                                                                                   fault, fault};
