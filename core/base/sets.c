/* Small tools on lists of integers: sorting, disjoint sets, sharing among threads, and
 * repeatable random numbers. */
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

/* Keeps the levels in the pool, and borrows the owners from it. */
PRIVATE sharing begin_sharing(int items, int unknowns, arena *pool)
{
    sharing S = {items, KEEP(pool, items, unsigned char), NULL};

    S.owner = BORROW(pool, unknowns, unsigned char);
    if (S.level && S.owner) {
        memset(S.level, 0, (size_t)items);
        memset(S.owner, PARTS, (size_t)unknowns);
    }
    return S;
}

PRIVATE void note_write(const sharing *S, int item, int unknown)
{
    const int part =
        (int)((((int64_t)item + 1) * PARTS - 1) / S->items); /* inverts start_of_part */

    if (S->owner[unknown] == PARTS)
        S->owner[unknown] = (unsigned char)part;
    while (part >> S->level[item] != S->owner[unknown] >> S->level[item])
        S->level[item]++;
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
