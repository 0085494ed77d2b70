/* Turns a condition into a signed distance from the places where it holds.
 *
 * A comparison of a and b changes where a - b = 0, which is about |a - b| / |grad (a - b)| away.
 * "And" is then the larger of two distances, "or" the smaller, and "not" a change of sign. */
#include "graph.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    formula distance;
    bool logical; /* the node's value is 0 or 1 */
} node_distance;

static formula negative(formula_graph *g, formula a)
{
    return formula_subtract(g, FORMULA_ZERO, a);
}

static formula larger(formula_graph *g, formula a, formula b)
{
    return formula_make(g, OP_MAX, a, b, -1);
}

/* (a - b) / |grad (a - b)|, or -1 if there is no derivative. */
static formula scaled_difference(formula_graph *g, formula a, formula b)
{
    const formula difference = formula_subtract(g, a, b);
    const formula dx = formula_derivative(g, difference, FORMULA_X);
    const formula dy = formula_derivative(g, difference, FORMULA_Y);
    if (dx < 0 || dy < 0 || (dx == FORMULA_ZERO && dy == FORMULA_ZERO))
        return -1;
    const formula slope = larger(g, formula_norm(g, dx, dy), formula_number(g, 1e-200));
    return formula_divide(g, difference, slope);
}

/* The distance for node f, given those of the nodes before it; -1 if its form gives none. */
static formula distance_by_form(formula_graph *g, formula f, const node_distance *known)
{
    const formula_node n = g->node[f];
    const formula a = n.operand[0], b = n.operand[1], c = n.operand[2];
    switch (n.op) {
    case OP_LESS:
    case OP_AT_MOST:
        return scaled_difference(g, a, b);
    case OP_EQUAL: {
        if (b == FORMULA_ZERO && known[a].logical) /* not a */
            return negative(g, known[a].distance);
        const formula across = scaled_difference(g, a, b);
        return across < 0 ? -1 : formula_make(g, OP_ABS, across, -1, -1);
    }
    case OP_MULTIPLY: /* a and b */
        return larger(g, known[a].distance, known[b].distance);
    case OP_CHOOSE: { /* (a and b) or (not a and c) */
        const formula yes = larger(g, known[a].distance, known[b].distance);
        const formula no = larger(g, negative(g, known[a].distance), known[c].distance);
        return formula_make(g, OP_MIN, yes, no, -1);
    }
    default:
        return -1;
    }
}

static bool is_logical(const formula_graph *g, formula f, const node_distance *known)
{
    const formula_node *n = &g->node[f];
    if (n->op == OP_CHOOSE)
        return known[n->operand[1]].logical && known[n->operand[2]].logical;
    return f == FORMULA_ZERO || f == FORMULA_ONE || n->op == OP_LESS || n->op == OP_AT_MOST ||
           n->op == OP_EQUAL;
}

formula formula_distance(formula_graph *g, formula condition)
{
    bool *used = allocate((size_t)condition + 1, sizeof *used);
    node_distance *known = allocate((size_t)condition + 1, sizeof *known);
    const formula inside = formula_number(g, -HUGE_VAL), outside = formula_number(g, HUGE_VAL);

    used[condition] = true;
    formula_mark(g, used, condition + 1);
    for (formula f = 0; f <= condition; f++) {
        if (!used[f])
            continue;
        const formula d = distance_by_form(g, f, known);
        known[f].distance = d >= 0 ? d : formula_choose(g, f, inside, outside);
        known[f].logical = is_logical(g, f, known);
    }
    const formula result = known[condition].distance;
    free(known);
    free(used);
    return result;
}
