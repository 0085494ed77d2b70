#include "keymap.h"

#include "../base/fault.h"

#include <stdlib.h>

/* SplitMix64's output function */
uint64_t keymap_mix(uint64_t key)
{
    key += UINT64_C(0x9E3779B97F4A7C15);
    key = (key ^ key >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    key = (key ^ key >> 27) * UINT64_C(0x94D049BB133111EB);
    return key ^ key >> 31;
}

/* Runs of eight keys stay together, because files number their nodes in order. */
static size_t slot_of(const keymap *map, uint64_t key)
{
    size_t slot = (size_t)(keymap_mix(key >> 3) + (key & 7)) & (map->slots - 1);

    while (map->value[slot] && map->key[slot] != key)
        slot = (slot + 1) & (map->slots - 1);
    return slot;
}

int keymap_get(const keymap *map, uint64_t key)
{
    return map->slots ? map->value[slot_of(map, key)] - 1 : -1;
}

static void enlarge(keymap *map)
{
    keymap old = *map;

    map->slots = old.slots ? 2 * old.slots : 16;
    map->key = allocate(map->slots, sizeof *map->key);
    map->value = allocate(map->slots, sizeof *map->value);
    for (size_t i = 0; i < old.slots; i++)
        if (old.value[i]) {
            const size_t slot = slot_of(map, old.key[i]);
            map->key[slot] = old.key[i];
            map->value[slot] = old.value[i];
        }
    keymap_free(&old);
}

int keymap_add(keymap *map, uint64_t key, int index)
{
    if (2 * map->count >= map->slots)
        enlarge(map);
    const size_t slot = slot_of(map, key);
    if (!map->value[slot]) {
        map->key[slot] = key;
        map->value[slot] = index + 1;
        map->count++;
    }
    return map->value[slot] - 1;
}

void keymap_free(keymap *map)
{
    free(map->key);
    free(map->value);
    *map = (keymap){0};
}

/* FNV-1a */
uint64_t keymap_hash(const void *bytes, size_t size)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);

    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001B3);
    return hash;
}
