/* A hash table from 64-bit keys to indices. Start from zero. */
#ifndef TOOL_MESH_KEYMAP_H
#define TOOL_MESH_KEYMAP_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t count, slots;
    uint64_t *key;
    int *value; /* 1 + the index; 0 in an empty slot */
} keymap;

int keymap_get(const keymap *map, uint64_t key); /* or -1 */
int keymap_add(keymap *map, uint64_t key,
               int index); /* a key keeps, and returns, its first index */
void keymap_free(keymap *map);

uint64_t keymap_mix(uint64_t key); /* scrambles it so well that sums of results seldom collide */
uint64_t keymap_hash(const void *bytes, size_t size);

#endif
