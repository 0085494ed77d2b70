/* What a case file means: a mesh, an sdg_problem, options and a plan of results. */
#ifndef TOOL_CASE_SETUP_H
#define TOOL_CASE_SETUP_H

#include "../files/results.h"
#include "../formula/formula.h"
#include "casefile.h"

typedef struct {
    int mesh_level, time_level; /* extra halvings of the mesh size and of the time step */
    bool periodic_cell;         /* for a permeability: steady, and periodic by default */
    bool quiet;                 /* print no warnings and no progress line */
    bool warned;                /* the warnings have been printed already */
    bool survey;                /* keep the sample, and find its misfit */
    const polygons *sample;     /* if not NULL, a copy of it stands in for the case's own mesh */
} setup_request;

/* What a [region] or a [screen] came to on the mesh. */
typedef struct {
    const char *name;
    int count;   /* of cells, or of edges */
    double size; /* their area, or their length */
} setup_extent;

typedef struct {
    char *text; /* "file:line: sentence" */
    bool printed;
} setup_warning;

typedef struct setup_parts setup_parts;

/* It points into itself and into the case: neither may move while it lives. */
typedef struct {
    polygons mesh;
    /* After a survey: the mesh before `keep` and `mirror`, into which mesh.parent points; and the
     * area in each of its cells that is not as the case describes it. */
    polygons sample;
    double *misfit;
    sdg_problem problem;
    sdg_options options;
    /* It may have no scalars. Its scheme is always the run's; that of the options is the flow's,
     * and so is SDG_STEADY where the flow is solved only once. */
    sdg_transport_problem transport;
    int steps; /* 0 for a steady problem */
    double end_time;
    double time_accuracy;  /* if not 0, the solver chooses its own steps within each of `steps` */
    bool steps_are_wanted; /* each of `steps` is an output time, and not just those of the frames */
    double accuracy;       /* if not 0, the mesh is refined until the numbers are this accurate */
    int max_cells;         /* for that */
    size_t pool_cap;       /* 0 for none */
    double viscosity;      /* 1 without a [fluid] */
    bool has_exact, has_exact_velocity, has_exact_pressure, has_exact_scalar[MAX_SCALARS];
    sdg_exact exact;
    sdg_field exact_scalar[MAX_SCALARS];
    results_plan plan;
    int regions, warnings;
    const setup_extent *region, *screen; /* [regions], [problem.screens] */
    setup_warning *warning;              /* [warnings] */
    setup_parts *parts;
} setup;

/* Free the setup after a failure too. */
bool setup_build(setup *s, const case_file *c, setup_request request, fault *f);
void setup_free(setup *s);

/* Prints the warnings that request.warned has held back, and lets later ones through. */
void setup_release_warnings(setup *s);

double setup_time(const setup *s, int step);

/* The mesh's area, and the mean of the case's porosity over it. */
double setup_area(const setup *s);
double setup_porosity(const setup *s);

#endif
