/* All that the firmware needs of a board. */
#ifndef BOARD_H
#define BOARD_H

#include "../../../sdg.h"

#include <stddef.h>
#include <stdint.h>

#ifndef SDG_POOL
/* The type of a pool of at least this many bytes, as in `static SDG_POOL(100000) pool;`. Pass it as
 * `&pool, sizeof pool`. It has a member for each kind of number that the library keeps there. */
#define SDG_POOL(bytes)                                                                            \
    union {                                                                                        \
        unsigned char as_bytes[bytes];                                                             \
        short as_shorts[(bytes) / sizeof(short)];                                                  \
        int as_ints[(bytes) / sizeof(int)];                                                        \
        size_t as_sizes[(bytes) / sizeof(size_t)];                                                 \
        float as_floats[(bytes) / sizeof(float)];                                                  \
        sdg_real as_reals[(bytes) / sizeof(sdg_real)];                                             \
        void *as_pointers[(bytes) / sizeof(void *)];                                               \
    }
#endif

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
