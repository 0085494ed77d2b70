/* A solved flow, as every writer sees it. */
#ifndef TOOL_OUT_FLOW_H
#define TOOL_OUT_FLOW_H

#include "../mesh/polygons.h"

enum { MAX_SCALARS = 16 };

/* The mesh that a solver was built on, and what it carries, as the writers need it. */
typedef struct {
    const polygons *mesh;
    const int *tag; /* problem.mesh.tag */
    int degree;
    int boundaries;
    const char *const *boundary_name; /* [boundaries], as problem.boundary; NULL = not reported */
    const sdg_field *epsilon;
    int scalars;
    const sdg_scalar *scalar; /* [scalars] */
    bool steady_flow;         /* only the scalars move in time */
} results_domain;

enum { SHOW_SPEED = 0, SHOW_PRESSURE, SHOW_VORTICITY, SHOW_SCALAR };
typedef int picture_field; /* one of those, or SHOW_SCALAR + j for scalar j */
typedef enum { MESH_WHERE_COARSE = 0, MESH_WHOLE, MESH_NONE } picture_mesh;

typedef struct {
    picture_field show; /* [output] show */
    int streamlines;    /* [output] streamlines = N, 0 to 200; the case's default is 20 */
    bool physical;      /* the case has a [fluid] */
    picture_mesh mesh;  /* [output] mesh: absent, yes or no */
} picture_style;

typedef struct {
    sdg_solver *solver;
    const results_domain *domain;
    sdg_transport *transport; /* NULL if there are no scalars */
} solved_flow;

/* The time, steps and iterations of the flow and the scalars together. */
sdg_statistics flow_statistics(const solved_flow *flow);

/* True for SDG_OK. Otherwise records the library's error, with the exit code that it calls for. */
bool flow_succeeded(sdg_status status, const sdg_error *error, fault *f);

bool flow_evaluate(const solved_flow *flow, int want, int count, const sdg_place *place,
                   sdg_values *values, fault *f);

bool flow_evaluate_scalar(const solved_flow *flow, int scalar, int count, const sdg_place *place,
                          double *value, fault *f);

#endif
