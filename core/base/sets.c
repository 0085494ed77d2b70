/* Small tools on lists of integers: sorting, disjoint sets, and repeatable random numbers. */
#include "base.h"

/* Shell's sort, ascending: in place, without recursion, and quick on the short lists it gets. */
PRIVATE void sort_keyed(keyed *list, int count)
{
    int gap = 1;

    while (gap < count / 9)
        gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3)
        for (int i = gap; i < count; i++) {
            const keyed moving = list[i];
            int j = i;
            for (; j >= gap && list[j - gap].key > moving.key; j -= gap)
                list[j] = list[j - gap];
            list[j] = moving;
        }
}

PRIVATE void fill_ints(int *list, int count, int value)
{
    for (int i = 0; i < count; i++)
        list[i] = value;
}

PRIVATE void fill_indices(table_index *list, int count, int value)
{
    for (int i = 0; i < count; i++)
        list[i] = (table_index)value;
}

PRIVATE void disjoint_begin(int *parent, int count)
{
    for (int i = 0; i < count; i++)
        parent[i] = i;
}

/* The least member of the item's set. */
PRIVATE int disjoint_find(int *parent, int item)
{
    while (parent[item] != item) {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    return item;
}

/* Returns false if the two were in one set already. */
PRIVATE bool disjoint_join(int *parent, int first, int second)
{
    const int a = disjoint_find(parent, first), b = disjoint_find(parent, second);

    parent[MAX(a, b)] = MIN(a, b);
    return a != b;
}

PRIVATE uint32_t random_bits(uint32_t *seed)
{
    return *seed = *seed * 1664525U + 1013904223U;
}

/* Of either sign, and between 1 and 2 in size: so never small, and no two cancel. */
PRIVATE real random_real(uint32_t *seed)
{
    const uint32_t bits = random_bits(seed);
    const real size = 1 + (real)(bits >> 15 & 0xffffU) / 0x10000;

    return bits >> 31 ? -size : size;
}
