/* Builds formulas. A hash table makes equal expressions one node. */
#include "graph.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_PRODUCT = 64 }; /* higher powers are left to pow */

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static formula *bucket_of(const formula_graph *g, const formula_node *n)
{
    const uint64_t odd = 0x9e3779b97f4a7c15U;
    uint64_t hash = bits_of(n->value) + (uint64_t)n->op;
    for (int i = 0; i < 3; i++)
        hash = (hash ^ hash >> 32) * odd + (uint64_t)n->operand[i];
    return &g->bucket[(hash * odd >> 32) % (uint64_t)g->buckets];
}

static void link_node(formula_graph *g, formula f)
{
    formula *head = bucket_of(g, &g->node[f]);
    g->node[f].next = *head;
    *head = f;
}

static void make_room(formula_graph *g)
{
    g->buckets = 2 * g->buckets + 255;
    g->node = reallocate(g->node, (size_t)g->buckets, sizeof *g->node);
    g->bucket = reallocate(g->bucket, (size_t)g->buckets, sizeof *g->bucket);
    for (int i = 0; i < g->buckets; i++)
        g->bucket[i] = -1;
    for (formula f = 0; f < g->nodes; f++)
        link_node(g, f);
}

static formula intern(formula_graph *g, formula_node n)
{
    if (g->nodes == g->buckets)
        make_room(g);
    for (formula f = *bucket_of(g, &n); f >= 0; f = g->node[f].next) {
        const formula_node *old = &g->node[f];
        if (old->op == n.op && bits_of(old->value) == bits_of(n.value) &&
            memcmp(old->operand, n.operand, sizeof n.operand) == 0)
            return f;
    }
    for (int i = 0; i < 3 && n.operand[i] >= 0; i++)
        n.depends |= g->node[n.operand[i]].depends;
    g->node[g->nodes] = n;
    link_node(g, g->nodes);
    return g->nodes++;
}

static formula leaf(formula_graph *g, int op, double value, int depends)
{
    return intern(g, (formula_node){op, {-1, -1, -1}, value, depends, -1});
}

static formula branch(formula_graph *g, int op, formula a, formula b, formula c)
{
    return intern(g, (formula_node){op, {a, b, c}, 0, 0, -1});
}

formula_graph *formula_new_graph(void)
{
    formula_graph *g = allocate(1, sizeof *g);
    formula_number(g, 0);
    formula_number(g, 1);
    for (formula v = FORMULA_X; v <= FORMULA_T; v++)
        leaf(g, OP_VARIABLE, v, v == FORMULA_T ? ON_TIME : ON_POINT);
    return g;
}

void formula_free_graph(formula_graph *g)
{
    if (!g)
        return;
    for (int i = 0; i < g->names; i++)
        free(g->name[i].text);
    free(g->name);
    free(g->input);
    free(g->bucket);
    free(g->node);
    free(g);
}

formula formula_number(formula_graph *g, double value)
{
    return leaf(g, OP_NUMBER, value == 0 ? 0 : value, 0); /* -0 is 0 */
}

formula formula_input(formula_graph *g, sdg_function read, void *context, int depends)
{
    g->input = grow(g->input, (size_t)g->inputs, sizeof *g->input);
    g->input[g->inputs] = (formula_reader){read, context};
    return leaf(g, OP_INPUT, g->inputs++, depends | ON_CELL);
}

static void copy_normal(const double *component, int count, double *value)
{
    for (int i = 0; i < count; i++)
        value[i] = component ? component[i] : NAN;
}

static void read_nx(void *unused, const sdg_points *at, double *value)
{
    (void)unused;
    copy_normal(at->nx, at->count, value);
}

static void read_ny(void *unused, const sdg_points *at, double *value)
{
    (void)unused;
    copy_normal(at->ny, at->count, value);
}

formula formula_normal(formula_graph *g, int component)
{
    if (g->normal[component] == FORMULA_ZERO)
        g->normal[component] =
            formula_input(g, component ? read_ny : read_nx, NULL, ON_POINT | ON_NORMAL);
    return g->normal[component];
}

int formula_depends(const formula_graph *g, formula f)
{
    return g->node[f].depends;
}

double formula_value(const formula_graph *g, formula f)
{
    return f < 0 ? 0 : g->node[f].value;
}

static bool is_constant(const formula_graph *g, formula f)
{
    return f < 0 || g->node[f].op == OP_NUMBER;
}

double formula_factor(const formula_graph *g, formula f, formula *rest)
{
    const formula_node *n = &g->node[f];
    if (n->op == OP_NUMBER) {
        *rest = FORMULA_ONE;
        return n->value;
    }
    const bool scaled = n->op == OP_MULTIPLY && is_constant(g, n->operand[0]);
    *rest = scaled ? n->operand[1] : f;
    return scaled ? g->node[n->operand[0]].value : 1;
}

/* (c A) (d B) = (c d) (A B): the terms of a derivative then share their products. */
static formula product(formula_graph *g, formula a, formula b)
{
    formula A, B;
    const double factor = formula_factor(g, a, &A) * formula_factor(g, b, &B);
    if (a == FORMULA_ZERO || b == FORMULA_ZERO)
        return FORMULA_ZERO;
    const formula low = A < B ? A : B, high = A < B ? B : A;
    const formula rest = low == FORMULA_ONE ? high : branch(g, OP_MULTIPLY, low, high, -1);
    return factor == 1 ? rest : branch(g, OP_MULTIPLY, formula_number(g, factor), rest, -1);
}

/* c A + d A = (c + d) A */
static formula sum(formula_graph *g, int op, formula a, formula b)
{
    formula A, B;
    const double sign = op == OP_ADD ? 1 : -1;
    const double factor = formula_factor(g, a, &A) + sign * formula_factor(g, b, &B);
    if (b == FORMULA_ZERO)
        return a;
    if (a == FORMULA_ZERO)
        return product(g, formula_number(g, sign), b);
    if (A == B)
        return product(g, formula_number(g, factor), A);
    return op == OP_ADD && b < a ? branch(g, op, b, a, -1) : branch(g, op, a, b, -1);
}

/* A whole power is a product, by repeated squaring. */
static formula power(formula_graph *g, formula base, formula exponent)
{
    const double n = formula_value(g, exponent);
    if (is_constant(g, exponent) && n == 0.5)
        return branch(g, OP_SQRT, base, -1, -1);
    if (!is_constant(g, exponent) || n != floor(n) || fabs(n) > LARGEST_PRODUCT)
        return branch(g, OP_POW, base, exponent, -1);

    formula result = FORMULA_ONE, rest;
    const double factor = pow(formula_factor(g, base, &rest), n);
    if (!(fabs(factor) > 1e-100 && fabs(factor) < 1e100)) /* apart, it might overflow */
        return branch(g, OP_POW, base, exponent, -1);
    for (int left = (int)fabs(n); left > 0; left /= 2) {
        if (left % 2)
            result = result == FORMULA_ONE ? base : product(g, result, base);
        base = product(g, base, base);
    }
    return n < 0 ? branch(g, OP_DIVIDE, FORMULA_ONE, result, -1) : result;
}

formula formula_make(formula_graph *g, int op, formula a, formula b, formula c)
{
    if (op == OP_CHOOSE && (b == c || (is_constant(g, a) && !isnan(formula_value(g, a)))))
        return a == FORMULA_ZERO ? c : b;
    if (is_constant(g, a) && is_constant(g, b) && is_constant(g, c))
        return formula_number(
            g, formula_apply(op, formula_value(g, a), formula_value(g, b), formula_value(g, c)));
    if (op == OP_ADD || op == OP_SUBTRACT)
        return sum(g, op, a, b);
    if (op == OP_MULTIPLY)
        return product(g, a, b);
    if (op == OP_POW)
        return power(g, a, b);
    if (op == OP_DIVIDE && (a == FORMULA_ZERO || b == FORMULA_ONE))
        return a;
    if (op == OP_NORM && (a == FORMULA_ZERO || b == FORMULA_ZERO))
        return branch(g, OP_ABS, a == FORMULA_ZERO ? b : a, -1, -1);
    return branch(g, op, a, b, c);
}

formula formula_add(formula_graph *g, formula a, formula b)
{
    return formula_make(g, OP_ADD, a, b, -1);
}

formula formula_subtract(formula_graph *g, formula a, formula b)
{
    return formula_make(g, OP_SUBTRACT, a, b, -1);
}

formula formula_multiply(formula_graph *g, formula a, formula b)
{
    return formula_make(g, OP_MULTIPLY, a, b, -1);
}

formula formula_divide(formula_graph *g, formula a, formula b)
{
    return formula_make(g, OP_DIVIDE, a, b, -1);
}

formula formula_equal(formula_graph *g, formula a, formula b)
{
    return formula_make(g, OP_EQUAL, a, b, -1);
}

formula formula_norm(formula_graph *g, formula a, formula b)
{
    return formula_make(g, OP_NORM, a, b, -1);
}

formula formula_choose(formula_graph *g, formula condition, formula yes, formula no)
{
    return formula_make(g, OP_CHOOSE, condition, yes, no);
}

void formula_mark(const formula_graph *g, bool *used, int count)
{
    for (formula f = count - 1; f >= 0; f--)
        for (int i = 0; used[f] && i < 3 && g->node[f].operand[i] >= 0; i++)
            used[g->node[f].operand[i]] = true;
}
