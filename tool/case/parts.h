/* What the files that build a setup share. The first fault sticks: after it every reader of a value
 * returns its default, so a step need only test `failed` before work that is costly or unsafe. */
#ifndef TOOL_CASE_PARTS_H
#define TOOL_CASE_PARTS_H

#include "setup.h"

/* One key of [model], as the regions override it. Layer 0 is [model], and layer r region r. */
typedef struct {
    formula value[3]; /* its components, over the whole mesh; a tensor has all three */
    int *layer;       /* [cells]: which gives the key in each cell; NULL if all is layer 0 */
} material_key;

typedef struct {
    const case_section *section; /* NULL for a tag or a side that has no section of its own */
    const char *name;
    case_origin origin;
    bool optional; /* may have no edges */
    int edges;
} boundary_source;

typedef struct {
    void *block;
    void (*release)(void *);
} possession;

struct setup_parts {
    setup *s;
    const case_file *file;
    setup_request request;
    formula_graph *g;
    struct case_fields *fields; /* see fields.h */
    fault fault;
    bool failed;

    int layers;
    const case_section **layer; /* [layers]; layer[0] is NULL without a [model] */
    material_key material[MATERIAL_KEYS];
    formula exact_u[2], exact_p;
    boundary_source *boundary; /* [problem.boundaries] */

    int possessions;
    possession *owned;
    const char **inputs;
};

/* ---- values.c: reading values. An entry may be NULL, which gives the default. --------------- */

void parts_fail(setup_parts *p, case_origin origin, const char *format, ...) PRINTF_LIKE(3, 4);
void parts_warn(const setup_parts *p, case_origin origin, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The block is released with the setup. */
void *parts_own(setup_parts *p, void *block, void (*release)(void *));
void *parts_allocate(setup_parts *p, size_t count, size_t size);

/* Reads a list of `count` or of `or_count` items, and returns how many; 0 leaves it alone. */
int value_formulas(setup_parts *p, const case_entry *e, int count, int or_count, formula *list);
int value_numbers(setup_parts *p, const case_entry *e, int count, int or_count, double *list);

double value_number(setup_parts *p, const case_entry *e, double otherwise);
double value_positive(setup_parts *p, const case_entry *e, double otherwise);
int value_whole(setup_parts *p, const case_entry *e, double number, int low, int high);
int value_integer(setup_parts *p, const case_entry *e, int low, int high, int otherwise);
bool value_switch(setup_parts *p, const case_entry *e, bool otherwise);
size_t value_bytes(setup_parts *p, const case_entry *e);

/* The place of the value among words such as "stream, saddle". */
int value_choice(setup_parts *p, const case_entry *e, const char *words, int otherwise);

/* The path of a file to read, which joins plan.inputs. */
const char *value_input(setup_parts *p, const case_entry *e);
void parts_add_input(setup_parts *p, const char *path);

/* ---- sampling.c: formulas on the mesh ------------------------------------------------------- */

/* A field for the library: constant where it can be. With `repeated`, it is asked for each step. */
sdg_field parts_field(setup_parts *p, const formula *component, int count, bool repeated);

/* value[index[cell]], or value[cell] without an index. The arrays are not copied. */
formula parts_lookup(setup_parts *p, const double *value, const int *index);

typedef enum { AT_CELLS, AT_BOUNDARY_EDGES } sample_sites;

/* f at each cell's interior point, or each boundary edge's midpoint. The caller frees it. */
double *parts_sample(const setup_parts *p, formula f, sample_sites sites);

/* Where a condition holds; NULL after a fault. The caller frees it. */
bool *parts_select(setup_parts *p, const case_entry *condition, sample_sites sites);

/* Whether a + b is zero to rounding, at points in every cell and at times throughout the run. */
bool parts_cancel(const setup_parts *p, formula a, formula b);

/* ---- The steps of setup_build, in their order ----------------------------------------------- */

void setup_domain(setup_parts *p);     /* domain.c: constants, mesh and fields */
void setup_materials(setup_parts *p);  /* materials.c */
void setup_boundaries(setup_parts *p); /* boundaries.c */

/* The entry that gives a material's key in a cell, or anywhere if cell < 0; or NULL. */
const case_entry *material_entry(const setup_parts *p, case_key key, int cell);

/* fluid.c: the values that epsilon, rho, alpha and beta take from [fluid] and the porous medium. */
void fluid_convert(setup_parts *p, formula otherwise[][3]);

/* exact.c: the values that force, source and initial take from [exact]. */
void exact_derive(setup_parts *p, formula otherwise[][3]);

/* The value of `pressure = exact`, and a warning if that boundary cannot hold the solution. */
formula exact_open_pressure(setup_parts *p, const case_entry *e);
void exact_check_shear(setup_parts *p, int boundary);

#endif
