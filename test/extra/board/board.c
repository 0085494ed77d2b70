/* What all boards share: preparing the memory, printing results, and measuring the stack. */
#include "board.h"

#include <string.h>

/* board.ld places these. */
extern uint32_t stack_start[], stack_end[], data_start[], data_end[], bss_start[], bss_end[];
extern const uint32_t data_image[];

enum { PAINT = 0x5ca1ab1e, WORDS_IN_USE = 32 }; /* of the stack, while it is being painted */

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

void board_print_figure(const char *name, long figure, const char *unit)
{
    board_print("  ");
    board_print(name);
    board_print(" ");
    board_print_number(figure);
    board_print(unit);
    board_print("\n");
}

int board_verdict(int passed, const char *name)
{
    board_print(passed ? "ok " : "FAIL ");
    board_print(name);
    board_print("\n");
    return passed;
}

void board_fault(void)
{
    board_halt(!board_verdict(0, "the processor faulted"));
}

static size_t bytes_between(const uint32_t *start, const uint32_t *end)
{
    return (uintptr_t)end - (uintptr_t)start;
}

static int stack_has_sufficed(void)
{
    const volatile uint32_t *word = stack_start;

    while (*word == PAINT)
        word++;
    board_print_figure("stack", (long)((uintptr_t)stack_end - (uintptr_t)word), " bytes");
    return board_verdict(word != stack_start, "the stack stays within its limit");
}

/* The firmware's frame must not be merged into that of its caller, which is then being painted. */
static int (*const volatile program)(void) = firmware;

__attribute__((used)) void board_run(void)
{
    volatile uint32_t *word = stack_start;

    while ((uintptr_t)(word + WORDS_IN_USE) < (uintptr_t)stack_end)
        *word++ = PAINT;
    memcpy(data_start, data_image, bytes_between(data_start, data_end));
    memset(bss_start, 0, bytes_between(bss_start, bss_end));

    const int code = program();
    board_halt(!stack_has_sufficed() || code);
}
