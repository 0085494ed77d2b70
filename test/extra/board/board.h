/* All that the firmware needs of an MPS2 board. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>
#include <stdint.h>

void board_reset(void);
int firmware(void); /* runs after the reset; 0 is success */

void board_print(const char *text);
void board_print_number(long number);

/* Nanoseconds, modulo 2^32. Under "qemu -icount shift=0", each instruction takes one. */
uint32_t board_clock(void);

size_t board_stack_size(void);
size_t board_stack_used(void); /* the most since the reset */

#endif
