#include "boxtree.h"

#include "../base/fault.h"

#include <stdint.h>
#include <stdlib.h>

enum { LEAF = 8 };

static double lesser(double a, double b)
{
    return a < b ? a : b;
}

static double greater(double a, double b)
{
    return a > b ? a : b;
}

void boxtree_add(boxtree *tree, int id, const double *a, const double *b)
{
    tree->item = grow(tree->item, (size_t)tree->count, sizeof *tree->item);
    tree->item[tree->count++] = (boxtree_item){
        {{lesser(a[0], b[0]), lesser(a[1], b[1])}, {greater(a[0], b[0]), greater(a[1], b[1])}}, id};
}

static double middle(const bounds *box, int axis)
{
    return box->low[axis] + box->high[axis];
}

/* Hoare's selection: the lower half of the items, along the axis, comes first. */
static void halve(boxtree_item *item, int count, int axis)
{
    uint32_t random = 1;

    for (int low = 0, high = count - 1; low < high;) {
        random = random * 1664525U + 1013904223U;
        const int pick = low + (int)((uint64_t)random * (uint32_t)(high - low + 1) >> 32);
        const double pivot = middle(&item[pick].box, axis);
        int i = low, j = high;
        while (i <= j) {
            while (middle(&item[i].box, axis) < pivot)
                i++;
            while (middle(&item[j].box, axis) > pivot)
                j--;
            if (i <= j) {
                const boxtree_item held = item[i];
                item[i++] = item[j];
                item[j--] = held;
            }
        }
        if (j < count / 2)
            low = i;
        if (i > count / 2)
            high = j;
    }
}

/* Returns the box of the items, and the axis along which their middles spread furthest. */
static bounds enclose(const boxtree_item *item, int count, int *axis)
{
    bounds box = item[0].box;
    double spread[2];

    for (int k = 0; k < 2; k++) {
        double least = middle(&item[0].box, k), most = least;
        for (int i = 1; i < count; i++) {
            box.low[k] = lesser(box.low[k], item[i].box.low[k]);
            box.high[k] = greater(box.high[k], item[i].box.high[k]);
            least = lesser(least, middle(&item[i].box, k));
            most = greater(most, middle(&item[i].box, k));
        }
        spread[k] = most - least;
    }
    *axis = spread[1] > spread[0];
    return box;
}

static void push(boxtree_walk *walk, int node, int first, int count)
{
    walk->stack[walk->depth].node = node;
    walk->stack[walk->depth].first = first;
    walk->stack[walk->depth++].count = count;
}

static void push_halves(boxtree_walk *walk, int node, int first, int count, bool lower_on_top)
{
    if (!lower_on_top)
        push(walk, 2 * node, first, count / 2);
    push(walk, 2 * node + 1, first + count / 2, count - count / 2);
    if (lower_on_top)
        push(walk, 2 * node, first, count / 2);
}

void boxtree_build(boxtree *tree)
{
    boxtree_walk work = {0};

    tree->node = allocate(4 * ((size_t)tree->count / LEAF + 1), sizeof *tree->node);
    if (tree->count > 0)
        push(&work, 1, 0, tree->count);
    while (work.depth > 0) {
        const int top = --work.depth, node = work.stack[top].node;
        const int first = work.stack[top].first, count = work.stack[top].count;
        int axis;

        tree->node[node] = enclose(&tree->item[first], count, &axis);
        if (count > LEAF) {
            halve(&tree->item[first], count, axis);
            push_halves(&work, node, first, count, true);
        }
    }
}

void boxtree_free(boxtree *tree)
{
    free(tree->item);
    free(tree->node);
    *tree = (boxtree){0};
}

void boxtree_begin(boxtree_walk *walk, const boxtree *tree, const double *from, const double *to,
                   double radius)
{
    walk->tree = tree;
    for (int k = 0; k < 2; k++) {
        walk->from[k] = from[k];
        walk->step[k] = to[k] - from[k];
    }
    walk->radius = radius;
    walk->reach = 1;
    walk->next = walk->last = walk->depth = 0;
    if (tree->count > 0)
        push(walk, 1, 0, tree->count);
}

/* The widened box meets the segment unless an axis, or the segment's own line, separates them. */
static bool meets(const boxtree_walk *walk, const bounds *box)
{
    double low[2], high[2];

    for (int k = 0; k < 2; k++) {
        const double end = walk->reach * walk->step[k];
        low[k] = box->low[k] - walk->from[k] - walk->radius;
        high[k] = box->high[k] - walk->from[k] + walk->radius;
        if (low[k] > greater(0, end) || high[k] < lesser(0, end))
            return false;
    }
    const double a = walk->step[0] * low[1], b = walk->step[0] * high[1];
    const double c = walk->step[1] * low[0], d = walk->step[1] * high[0];
    return lesser(a, b) <= greater(c, d) && greater(a, b) >= lesser(c, d);
}

int boxtree_next(boxtree_walk *walk)
{
    const boxtree *tree = walk->tree;

    for (;;) {
        while (walk->next < walk->last)
            if (meets(walk, &tree->item[walk->next++].box))
                return tree->item[walk->next - 1].id;
        if (walk->depth == 0)
            return -1;
        const int top = --walk->depth, node = walk->stack[top].node;
        const int first = walk->stack[top].first, count = walk->stack[top].count;
        if (!meets(walk, &tree->node[node]))
            continue;
        if (count <= LEAF) {
            walk->next = first;
            walk->last = first + count;
            continue;
        }
        const bounds *half = &tree->node[2 * node];
        const double ahead = walk->step[0] * (middle(&half[1], 0) - middle(&half[0], 0)) +
                             walk->step[1] * (middle(&half[1], 1) - middle(&half[0], 1));
        push_halves(walk, node, first, count, ahead >= 0);
    }
}
