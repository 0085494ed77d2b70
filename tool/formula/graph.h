/* The inside of the formula graph, shared by the files of this folder. */
#ifndef TOOL_FORMULA_GRAPH_H
#define TOOL_FORMULA_GRAPH_H

#include "formula.h"

typedef enum {
    OP_NUMBER,
    OP_VARIABLE,
    OP_INPUT,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY, /* a constant factor is always the first operand of the outermost product */
    OP_DIVIDE,
    OP_LESS,
    OP_AT_MOST,
    OP_EQUAL,
    OP_CHOOSE,
    OP_NORM,
    OP_MIN, /* from here on, OP_MIN + i is formula_functions[i] */
    OP_MAX,
    OP_ABS,
    OP_SQRT,
    OP_SIN,
    OP_COS,
    OP_EXP,
    OP_POW
} formula_op;

/* Operands come before the node itself, so a pass in order of number needs no recursion. */
typedef struct {
    int op;
    formula operand[3]; /* -1 where there is none */
    double value;       /* a number's value; the index of a variable or an input */
    int depends;
    formula next; /* in the same hash bucket */
} formula_node;

typedef struct {
    char *text;
    formula meaning;
} formula_name;

typedef struct {
    sdg_function read;
    void *context;
} formula_reader;

struct formula_graph {
    formula_node *node;
    formula *bucket;
    formula_name *name;
    formula_reader *input;
    int nodes, buckets, names, inputs;
    formula normal[2]; /* FORMULA_ZERO until it is first needed */
    bool normal_is_named[2];
};

typedef struct {
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
    const char *slope[2]; /* the partial derivatives, as formulas in the arguments a and b */
} formula_function;

extern const formula_function formula_functions[]; /* ends with a NULL name */

/* The node op(a, b, c), simplified. */
formula formula_make(formula_graph *g, int op, formula a, formula b, formula c);

/* Splits f into a number, which it returns, times *rest. */
double formula_factor(const formula_graph *g, formula f, formula *rest);

/* Sets used[i] for every node i that a node already marked in used[0..count) is built from. */
void formula_mark(const formula_graph *g, bool *used, int count);

/* Reads one of the formulas in formula_function.slope. */
formula formula_parse_rule(formula_graph *g, const char *rule, formula a, formula b);

/* f, rearranged as a sum of products T(t) X(x, y) as far as its outer operations allow. */
formula formula_separate(formula_graph *g, formula f);

/* op at one point, and at n points. */
double formula_apply(int op, double a, double b, double c);
void formula_apply_array(int op, int n, const double *restrict a, const double *restrict b,
                         const double *restrict c, double *restrict out);
void formula_sincos(int n, const double *restrict angle, double *restrict sine,
                    double *restrict cosine);

#endif
