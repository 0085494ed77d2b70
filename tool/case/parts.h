/* What the files that build a setup share. Each file calls only those on lower lines:
 *
 *     setup.c, explain.c, review.c            the order of the steps; failures; checks of a solution
 *     materials.c, boundaries.c, scalars.c    the coefficients and the conditions
 *     coupling.c, exact.c, fluid.c, sides.c, screens.c, domain.c
 *     regions.c, fields.c
 *     selection.c                             which cells and edges a condition picks
 *     values.c, sampling.c                    keys as formulas, and formulas on the mesh
 *     parts.c                                 faults, warnings and memory
 *
 * This header declares the last three lines; the files above them have headers of their own.
 *
 * Only the first fault is kept. After it every reader of a value returns its default, so a step
 * need only test `failed` before work that is costly or unsafe. */
#ifndef TOOL_CASE_PARTS_H
#define TOOL_CASE_PARTS_H

#include "setup.h"

/* The cells of a [region]. Region 0 is [model], which lists none since it applies everywhere. */
typedef struct {
    const case_section *section; /* NULL for a [model] that the case does not have */
    int cells, *cell;
} region_cells;

/* One key of [model], as the regions override it. */
typedef struct {
    formula value[3]; /* its components, over the whole mesh; a tensor has all three */
    int *region;      /* [cells]: the region that gives the key there; NULL if it is always 0 */
} material_key;

/* Where the case speaks of one of problem.boundary. */
typedef struct {
    const case_section *section; /* NULL for a tag or a side that has no section of its own */
    const char *name;
    case_origin origin;
    bool optional; /* it is no fault if it has no edges */
    int edges;
} boundary_source;

/* A [scalar], with its coefficients over the whole mesh. */
typedef struct {
    const case_section *section;
    formula capacity, advection, diffusivity[3], dispersivity[2], decay;
    formula exact;           /* or -1 */
    double data[2];          /* the least and the greatest value that has been given to it */
    bool unlimited[2];       /* a source or a flux may take it below, or above, those */
    const double *x, *value; /* while the force is being computed: the points, and its values */
} case_scalar;

/* Memory that is released with the setup. */
typedef struct {
    void *block;
    void (*release)(void *);
} owned_block;

struct setup_parts {
    setup *s;
    const case_file *file;
    setup_request request;
    formula_graph *g;
    struct case_fields *fields; /* see fields.h */
    bool own_normal[2];         /* the case has a constant or a field named nx, or ny */
    fault fault;
    bool failed;

    int regions;
    region_cells *region; /* [regions] */
    material_key material[MATERIAL_KEYS];
    formula exact_u[2], exact_p;
    boundary_source *boundary; /* [problem.boundaries] */
    int scalars;
    case_scalar scalar[MAX_SCALARS];
    sdg_field buoyancy; /* the force, if it reads the scalars' values */

    int owned_count;
    owned_block *owned;
    const char **inputs;
};

/* ---- parts.c -------------------------------------------------------------------------------- */

void parts_fail(setup_parts *p, case_origin origin, const char *format, ...) PRINTF_LIKE(3, 4);

/* Adds to the setup's warnings, and prints the warning unless the request is quiet. */
void parts_warn(const setup_parts *p, case_origin origin, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The block is released with the setup. */
void *parts_own(setup_parts *p, void *block, void (*release)(void *));
void *parts_allocate(setup_parts *p, size_t count, size_t size);

/* Adds a path to plan.inputs, the files that no result may overwrite. */
void parts_add_input(setup_parts *p, const char *path);

/* The time at the end of a step; step 0 is the start. */
double parts_time(const setup_parts *p, int step);

/* ---- values.c: reading values. An entry may be NULL, which gives the default. --------------- */

/* Reads a list of `count` or of `or_count` items, and returns how many; 0 leaves it alone. */
int value_formulas(setup_parts *p, const case_entry *e, int count, int or_count, formula *list);
int value_numbers(setup_parts *p, const case_entry *e, int count, int or_count, double *list);

/* A list of `count` formulas, where one number may stand for a tensor's three components. */
void value_components(setup_parts *p, const case_entry *e, int count, formula *list);

/* What stands for scalar j in formulas. */
formula value_scalar(setup_parts *p, int j);

/* A total over a region or a boundary: it may vary in time, but not in space. The default is 0. */
formula value_total(setup_parts *p, const case_entry *e);

/* A condition on the place alone, such as `where`. The default is false. */
formula value_condition(setup_parts *p, const case_entry *e);

double value_number(setup_parts *p, const case_entry *e, double otherwise);
double value_positive(setup_parts *p, const case_entry *e, double otherwise);
int value_whole(setup_parts *p, const case_entry *e, double number, int low, int high);
int value_integer(setup_parts *p, const case_entry *e, int low, int high, int otherwise);
bool value_switch(setup_parts *p, const case_entry *e, bool otherwise);
size_t value_bytes(setup_parts *p, const case_entry *e);

/* The place of a value among words such as "stream, saddle". Any other value gives -1 from the
 * first function, and a fault from the second. */
int value_place(const char *words, const char *value);
int value_choice(setup_parts *p, const case_entry *e, const char *words, int otherwise);

/* The path of a file to read, which joins plan.inputs. */
const char *value_input(setup_parts *p, const case_entry *e);

/* ---- sampling.c: formulas on the mesh ------------------------------------------------------- */

/* A field for the library, which is a constant where it can be. `repeated` says that the library
 * will ask for it at every time step. */
sdg_field parts_field(setup_parts *p, const formula *component, int count, bool repeated);

/* The same for a coefficient, which the library asks for only once if it ignores t. */
sdg_field parts_coefficient(setup_parts *p, const formula *component, int count);

/* value[index[cell]], or value[cell] without an index. The arrays are not copied. */
formula parts_lookup(setup_parts *p, const double *value, const int *index);

/* An edge of the mesh, with its cell on the left. */
typedef struct {
    int cell, vertex[2];
    const double *A, *B;
    double length, normal[2]; /* the unit normal points out of the cell */
} mesh_edge;

mesh_edge parts_edge(const polygons *mesh, int edge);

/* Points that are gathered in order to run a formula on them all at once. Start with count = 0. */
enum { BATCH_POINTS = 256 };
typedef struct {
    int count, cell[BATCH_POINTS];
    double x[BATCH_POINTS], y[BATCH_POINTS], nx[BATCH_POINTS], ny[BATCH_POINTS];
} point_batch;

void batch_add(point_batch *b, int cell, double x, double y);

/* Adds the point A + along (B - A) of an edge, with the edge's normal. */
void batch_add_on_edge(point_batch *b, const mesh_edge *e, double along);

/* Adds point k of a sequence that fills the triangle (centre, A, B) evenly, with no symmetry. */
void batch_add_scattered(point_batch *b, const mesh_edge *e, const double centre[2], double k);

/* Writes value[components][count] at time t, and empties the batch. */
void batch_run(point_batch *b, formula_program *program, double t, double *value);

typedef enum { AT_CELLS, AT_BOUNDARY_EDGES } sample_sites;

/* f at each cell's interior point, or each boundary edge's midpoint. The caller frees it. */
double *parts_sample(const setup_parts *p, formula f, sample_sites sites);

/* Adds the interior point of cell i, or the midpoint of boundary edge i. */
void batch_add_site(point_batch *b, const polygons *mesh, sample_sites sites, int i);

/* Whether a + b is zero to rounding, at points in every cell and at times throughout the run. */
bool parts_cancel(const setup_parts *p, formula a, formula b);

/* ---- selection.c ---------------------------------------------------------------------------- */

/* The sites at which a condition holds; NULL if there is no entry, or after a fault. The caller
 * frees it. */
bool *parts_sites_where(setup_parts *p, const case_entry *condition, sample_sites sites);

/* The same, with a warning if those cells or edges are a poor likeness of the condition. */
bool *parts_select(setup_parts *p, const case_entry *condition, sample_sites sites);

/* ---- domain.c: the first step of setup_build reads the constants, the mesh and the fields ---- */

void setup_domain(setup_parts *p);

#endif
