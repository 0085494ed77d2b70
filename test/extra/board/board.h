/* All that the firmware needs of a board. */
#ifndef BOARD_H
#define BOARD_H

#include "../../../sdg.h"

#include <stddef.h>
#include <stdint.h>

/* ---- A port supplies these: mps2.c for ARM, virt.c for RISC-V ---- */

void board_reset(void); /* sets the processor up, and calls board_run */
void board_print(const char *text);
void board_halt(int code);

/* Nanoseconds, modulo 2^32. Under "qemu -icount shift=0", each instruction takes one. */
uint32_t board_clock(void);

/* ---- board.c has these, for every port ---- */

void board_run(void); /* prepares the memory, runs the firmware and halts */
void board_fault(void);
void board_print_number(long number);
void board_print_figure(const char *name, long figure, const char *unit);
int board_verdict(int passed, const char *name); /* prints it, and returns `passed` */

int firmware(void); /* the program itself; 0 is success */

#endif
