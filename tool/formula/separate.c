/* Rearranges a formula as  sum_i T_i(t) X_i,  with distinct T_i. Where the X_i ignore t they are
 * computed once, and a time step then costs a multiplication and an addition a term.
 *
 * Two sums are never multiplied out, and the arguments of functions stay as written, so no
 * cancellation arises that the formula did not have. */
#include "graph.h"

#include <stdlib.h>

enum { MAX_TERMS = 8 };

typedef struct {
    int count; /* above MAX_TERMS if there were too many */
    formula T[MAX_TERMS], X[MAX_TERMS];
} terms;

static void add_term(formula_graph *g, terms *s, double factor, formula T, formula X)
{
    factor *= formula_factor(g, T, &T);
    X = formula_multiply(g, formula_number(g, factor), X);
    if (s->count > MAX_TERMS)
        return;
    for (int i = 0; i < s->count; i++)
        if (s->T[i] == T) {
            s->X[i] = formula_add(g, s->X[i], X);
            return;
        }
    if (s->count < MAX_TERMS) {
        s->T[s->count] = T;
        s->X[s->count] = X;
    }
    s->count++;
}

/* The terms of op(a, b); none if it does not separate. */
static terms combine(formula_graph *g, int op, const terms *a, const terms *b)
{
    terms s = {0};
    if (op == OP_ADD || op == OP_SUBTRACT) {
        s = *a;
        for (int j = 0; j < b->count; j++)
            add_term(g, &s, op == OP_ADD ? 1 : -1, b->T[j], b->X[j]);
    } else if ((op == OP_MULTIPLY && a->count == 1) ||
               ((op == OP_MULTIPLY || op == OP_DIVIDE) && b->count == 1)) {
        for (int i = 0; i < a->count; i++)
            for (int j = 0; j < b->count; j++) {
                const formula T = formula_make(g, op, a->T[i], b->T[j], -1);
                add_term(g, &s, 1, T, formula_make(g, op, a->X[i], b->X[j], -1));
            }
    } else if ((op == OP_NORM || op == OP_ABS) && a->count == 1 && b->count == 1 &&
               a->T[0] == b->T[0]) { /* |T X| = |T| |X| */
        const formula T = formula_make(g, OP_ABS, a->T[0], -1, -1);
        add_term(g, &s, 1, T, formula_make(g, op, a->X[0], op == OP_ABS ? -1 : b->X[0], -1));
    }
    return s;
}

static terms terms_of(formula_graph *g, formula f, const terms *known)
{
    const formula_node n = g->node[f];
    terms s = {0};
    if (n.depends == ON_TIME)
        add_term(g, &s, 1, f, FORMULA_ONE);
    else if ((n.depends & ON_TIME) && n.op != OP_INPUT)
        s = combine(g, n.op, &known[n.operand[0]], &known[n.operand[n.operand[1] >= 0]]);
    return s.count >= 1 && s.count <= MAX_TERMS ? s : (terms){1, {FORMULA_ONE}, {f}};
}

formula formula_separate(formula_graph *g, formula f)
{
    bool *used = allocate((size_t)f + 1, sizeof *used);
    terms *known = allocate((size_t)f + 1, sizeof *known);
    formula total = FORMULA_ZERO;

    used[f] = true;
    formula_mark(g, used, f + 1);
    for (formula i = 0; i <= f; i++)
        if (used[i])
            known[i] = terms_of(g, i, known);
    for (int i = 0; i < known[f].count; i++)
        total = formula_add(g, total, formula_multiply(g, known[f].T[i], known[f].X[i]));
    free(known);
    free(used);
    return total;
}
