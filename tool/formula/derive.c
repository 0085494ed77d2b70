/* Exact derivatives, by the chain rule from the leaves up. */
#include "graph.h"

#include <stdlib.h>

/* d f(a, b) = f_a da + f_b db */
static formula chain_rule(formula_graph *g, formula_node n, const formula d[3])
{
    const formula_function *f = &formula_functions[n.op - OP_MIN];
    formula total = FORMULA_ZERO;
    for (int i = 0; i < 2; i++) {
        if (d[i] == FORMULA_ZERO)
            continue;
        if (!f->slope[i])
            return -1;
        const formula slope = formula_parse_rule(g, f->slope[i], n.operand[0], n.operand[1]);
        total = formula_add(g, total, formula_multiply(g, slope, d[i]));
    }
    return total;
}

/* The derivative of node f, given those of its operands. */
static formula derive_node(formula_graph *g, formula f, const formula d[3])
{
    const formula_node n = g->node[f];
    const formula a = n.operand[0], b = n.operand[1];
    switch (n.op) {
    case OP_ADD:
    case OP_SUBTRACT:
        return formula_make(g, n.op, d[0], d[1], -1);
    case OP_MULTIPLY: {
        const formula first = formula_multiply(g, d[0], b);
        return formula_add(g, first, formula_multiply(g, a, d[1]));
    }
    case OP_DIVIDE: /* (da - (a / b) db) / b */
        return formula_divide(g, formula_subtract(g, d[0], formula_multiply(g, f, d[1])), b);
    case OP_CHOOSE:
        return formula_choose(g, a, d[1], d[2]);
    case OP_NORM: { /* (a da + b db) / f, and 0 where f is */
        const formula first = formula_multiply(g, a, d[0]);
        const formula top = formula_add(g, first, formula_multiply(g, b, d[1]));
        return formula_choose(g, f, formula_divide(g, top, f), FORMULA_ZERO);
    }
    default:
        return n.op >= OP_MIN ? chain_rule(g, n, d) : FORMULA_ZERO;
    }
}

formula formula_derivative(formula_graph *g, formula f, formula variable)
{
    bool *used = allocate((size_t)f + 1, sizeof *used);
    formula *derivative = allocate((size_t)f + 1, sizeof *derivative);
    formula result = FORMULA_ZERO;

    used[f] = true;
    formula_mark(g, used, f + 1);
    for (formula i = 0; i <= f && result >= 0; i++) {
        formula d[3] = {FORMULA_ZERO, FORMULA_ZERO, FORMULA_ZERO};
        if (!used[i])
            continue;
        for (int k = 0; k < 3 && g->node[i].operand[k] >= 0; k++)
            d[k] = derivative[g->node[i].operand[k]];
        result = derivative[i] = i == variable ? FORMULA_ONE : derive_node(g, i, d);
    }
    free(derivative);
    free(used);
    return result;
}
