/* A formula taken at another point than (x, y). */
#ifndef TOOL_FORMULA_SUBSTITUTE_H
#define TOOL_FORMULA_SUBSTITUTE_H

#include "formula.h"

/* f with to[k] in place of each variable or input from[k]. */
formula formula_replace(formula_graph *g, formula f, int count, const formula *from,
                        const formula *to);

/* f with these two formulas in place of x and y. Its inputs still see the point itself. */
formula formula_substitute(formula_graph *g, formula f, formula x, formula y);

/* min(a, 2 mirror - a): a itself below the mirror, and its image above. */
formula formula_fold(formula_graph *g, formula a, double mirror);

#endif
