/* A tree of bounding boxes over points or segments, to find what lies near a segment. It splits at
 * medians, so grading does not slow it. */
#ifndef TOOL_MESH_BOXTREE_H
#define TOOL_MESH_BOXTREE_H

typedef struct {
    double low[2], high[2];
} bounds;

typedef struct {
    bounds box;
    int id;
} boxtree_item;

/* Start from zero, add the items, then build. */
typedef struct {
    int count;
    boxtree_item *item;
    bounds *node; /* a heap: node i has the children 2 i and 2 i + 1 */
} boxtree;

void boxtree_add(boxtree *tree, int id, const double *a, const double *b);
void boxtree_build(boxtree *tree);
void boxtree_free(boxtree *tree);

/* Walks the items whose boxes come within `radius` of from + t step for 0 <= t <= reach, roughly
 * the nearest first. The caller may lower `reach` on the way. */
typedef struct {
    const boxtree *tree;
    double from[2], step[2], radius, reach;
    int next, last, depth;
    struct {
        int node, first, count;
    } stack[40];
} boxtree_walk;

void boxtree_begin(boxtree_walk *walk, const boxtree *tree, const double *from, const double *to,
                   double radius);    /* reach = 1 is at `to` */
int boxtree_next(boxtree_walk *walk); /* an id, or -1 at the end */

#endif
