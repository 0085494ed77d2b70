#include "substitute.h"

#include "graph.h"

#include <stdlib.h>

formula formula_replace(formula_graph *g, formula f, int count, const formula *from,
                        const formula *to)
{
    bool *used = allocate((size_t)f + 1, sizeof *used);
    formula *image = allocate((size_t)f + 1, sizeof *image);

    used[f] = true;
    formula_mark(g, used, f + 1);
    for (formula i = 0; i <= f; i++) {
        formula_node n = g->node[i];
        image[i] = i;
        for (int k = 0; k < count; k++)
            image[i] = i == from[k] ? to[k] : image[i];
        if (!used[i] || n.operand[0] < 0)
            continue;
        for (int k = 0; k < 3 && n.operand[k] >= 0; k++)
            n.operand[k] = image[n.operand[k]];
        image[i] = formula_make(g, n.op, n.operand[0], n.operand[1], n.operand[2]);
    }
    const formula result = image[f];
    free(image);
    free(used);
    return result;
}

formula formula_substitute(formula_graph *g, formula f, formula x, formula y)
{
    return formula_replace(g, f, 2, (formula[]){FORMULA_X, FORMULA_Y}, (formula[]){x, y});
}

formula formula_fold(formula_graph *g, formula a, double mirror)
{
    return formula_make(g, OP_MIN, a, formula_subtract(g, formula_number(g, 2 * mirror), a), -1);
}
