/* Formulas in x, y and t: parsed, differentiated exactly, and run over arrays of points.
 *
 * All the formulas of a case are nodes of one graph, in which equal expressions are one node and
 * constants are folded as they are built. */
#ifndef TOOL_FORMULA_H
#define TOOL_FORMULA_H

#include "../../sdg.h"
#include "../base/fault.h"

enum { FORMULA_MAX_LENGTH = 65536, FORMULA_MAX_NESTING = 200 };

typedef struct formula_graph formula_graph;
typedef int formula; /* a node of the graph */

enum { FORMULA_ZERO, FORMULA_ONE, FORMULA_X, FORMULA_Y, FORMULA_T }; /* nodes of every graph */

/* What a formula depends on: a sum of these. ON_CELL alone means constant in each cell.
 * ON_NORMAL means that it uses nx or ny, and so can be run only at points of the boundary.
 * ON_SCALAR marks an input that is a transported scalar, and so is part of the solution. */
enum { ON_POINT = 1, ON_CELL = 2, ON_TIME = 4, ON_NORMAL = 8, ON_SCALAR = 16 };

formula_graph *formula_new_graph(void);
void formula_free_graph(formula_graph *g);

/* ---- Building ----------------------------------------------------------------------------- */

formula formula_number(formula_graph *g, double value);
formula formula_add(formula_graph *g, formula a, formula b);
formula formula_subtract(formula_graph *g, formula a, formula b);
formula formula_multiply(formula_graph *g, formula a, formula b);
formula formula_divide(formula_graph *g, formula a, formula b);
formula formula_equal(formula_graph *g, formula a, formula b);
formula formula_norm(formula_graph *g, formula a, formula b); /* sqrt(a^2 + b^2) */
formula formula_choose(formula_graph *g, formula condition, formula yes, formula no);

/* Data from outside, such as a picture. It counts as piecewise constant when differentiated. */
formula formula_input(formula_graph *g, sdg_function read, void *context, int depends);

/* Component 0 or 1 of the boundary's outward unit normal. */
formula formula_normal(formula_graph *g, int component);

int formula_depends(const formula_graph *g, formula f);

/* The value of a formula that depends on nothing. */
double formula_value(const formula_graph *g, formula f);

/* df/dx, df/dy or df/dt; -1 if f applies a gamma function to the variable. */
formula formula_derivative(formula_graph *g, formula f, formula variable);

/* About how far a point is from the places where a condition holds: negative inside them, zero on
 * their edge or on a line such as x == 2, and infinite where the formula gives no clue. */
formula formula_distance(formula_graph *g, formula condition);

/* ---- Reading ------------------------------------------------------------------------------ */

/* Makes a name usable in later formulas. Fails if it is taken or is not a name. */
bool formula_define(formula_graph *g, const char *name, formula f, fault *why);

/* The same without the checks: it hides an earlier meaning. */
void formula_redefine(formula_graph *g, const char *name, formula f);

/* What a name means, in exactly this letter case; or -1. */
formula formula_named(formula_graph *g, const char *name);

/* Whether nx (component 0) or ny (1) stands for the normal where no defined name fits. At first
 * neither does. */
void formula_name_normal(formula_graph *g, int component, bool named);

/* Reads formulas separated by commas. *count is how many there are; the first `room` are kept. */
bool formula_parse(formula_graph *g, const char *text, formula *list, int room, int *count,
                   fault *why);

/* ---- Running ------------------------------------------------------------------------------ */

typedef struct formula_program formula_program;

/* With `remember`, the parts that ignore t are kept for each sdg_points.set: worth it where the
 * same points come again at other times. The program needs the graph no longer. */
formula_program *formula_compile(formula_graph *g, const formula *component, int components,
                                 bool remember);
void formula_free_program(formula_program *p);

/* An sdg_function, whose context is a program. */
void formula_run(void *program, const sdg_points *at, double *value);

/* The points first <= i < first + count of a set. */
sdg_points formula_some_points(const sdg_points *at, int first, int count);

/* How many numbers a point the program remembers. */
int formula_remembered(const formula_program *p);

#endif
