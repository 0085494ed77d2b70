/* Random numbers that are the same on every run and every platform. */
#ifndef TEST_NOISE_H
#define TEST_NOISE_H

#include <stdint.h>

static uint32_t seed = 1;

/* Uniform in (-1, 1). */
static inline double noise(void)
{
    uint32_t z = seed += 0x9e3779b9U;

    z = (z ^ z >> 16) * 0x85ebca6bU;
    z = (z ^ z >> 13) * 0xc2b2ae35U;
    return ((z ^ z >> 16) + 0.5) / 2147483648.0 - 1;
}

/* One of 0, 1, ..., count - 1. */
static inline int pick(int count)
{
    return (int)((noise() + 1) / 2 * count);
}

#endif
