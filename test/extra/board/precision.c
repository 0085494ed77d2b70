/* How far the float build's answer lies from the double build's. Both are given the same cases,
 *
 *     flow  epsilon  steps  degree  n  grading
 *
 * one to a line in the file argv[1]. The double build writes its fields to standard output; the
 * float build reads them, solves with each preconditioner and prints a line for each case.
 * steps = 0 is a steady solve. The n x n cells shrink `grading` times towards the top left. */
#include "paper_flow.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char flow[16]; /* paper, cavity or channel */
    double epsilon, grading;
    int steps, degree, n;
} trial;

enum { SIDE = 24, SAMPLES = SIDE * SIDE };

typedef struct {
    double u[2 * SAMPLES], p[SAMPLES];
} fields;

static void *allocate(size_t bytes)
{
    void *block = malloc(bytes);

    if (!block)
        abort();
    return block;
}

static double graded(const trial *t, int i)
{
    const double ratio = pow(t->grading, 1.0 / (t->n - 1));
    return t->grading > 1 ? (pow(ratio, i) - 1) / (pow(ratio, t->n) - 1) : (double)i / t->n;
}

/* The vertices are floats in both builds, so that the meshes are the same. */
static sdg_mesh mesh_of(const trial *t, sdg_real *xy, int *ints)
{
    const sdg_mesh mesh = sdg_grid(t->n, t->n, 1, 1, xy, ints);

    for (int v = 0; v < mesh.vertices; v++) {
        const int i = v % (t->n + 1), j = v / (t->n + 1);
        xy[2 * v] = (sdg_real)(float)graded(t, i);
        xy[2 * v + 1] = (sdg_real)(float)(1 - graded(t, t->n - j));
    }
    return mesh;
}

static void drive_by_boundary(const trial *t, sdg_problem *problem, sdg_boundary side[4])
{
    memset(side, 0, 4 * sizeof *side);
    if (strcmp(t->flow, "cavity") == 0) {
        side[SDG_TOP].data.value[0] = 1;
    } else {
        side[SDG_LEFT].condition = side[SDG_RIGHT].condition = SDG_PRESSURE;
        side[SDG_LEFT].data.value[0] = 1;
    }
    problem->force.function = NULL;
    problem->boundaries = 4, problem->boundary = side;
}

static sdg_status sample(const trial *t, sdg_solver *solver, fields *out, sdg_error *error)
{
    for (int i = 0; i < SAMPLES; i++) {
        const int column = (2 * (i % SIDE) + 1) * t->n / (2 * SIDE);
        const int row = (2 * (i / SIDE) + 1) * t->n / (2 * SIDE);
        const sdg_place place = {4 * (row * t->n + column) + i % 4, 0.25F, 0.25F};
        sdg_values v;
        const sdg_status status =
            sdg_evaluate(solver, SDG_WANT_U | SDG_WANT_P, 1, &place, &v, error);

        if (status != SDG_OK)
            return status;
        out->u[2 * i] = v.u[0], out->u[2 * i + 1] = v.u[1], out->p[i] = v.p;
    }
    return SDG_OK;
}

static sdg_status solve_on(const trial *t, sdg_mesh mesh, sdg_options options, fields *out,
                           sdg_error *error)
{
    paper_flow flow = {(sdg_real)t->epsilon, 1, 1, t->steps == 0};
    sdg_problem problem = paper_problem(&flow, mesh);
    sdg_boundary *side = allocate(4 * sizeof *side);
    sdg_solver *solver = NULL;
    sdg_status status = SDG_POOL_FULL;
    void *pool = NULL;
    size_t bytes = 1;

    if (strcmp(t->flow, "paper") != 0)
        drive_by_boundary(t, &problem, side);
    while (status == SDG_POOL_FULL) {
        const size_t held = bytes;
        free(pool);
        pool = allocate(held);
        status = sdg_size(&problem, &options, pool, held, &bytes, error);
        if (status == SDG_OK)
            status = sdg_create(&solver, &problem, &options, pool, held, error);
    }
    if (status == SDG_OK && t->steps == 0)
        status = sdg_solve(solver, error);
    for (int step = 1; status == SDG_OK && step <= t->steps; step++)
        status = sdg_step(solver, (sdg_real)(0.1 * step / t->steps), error);
    if (status == SDG_OK)
        status = sample(t, solver, out, error);
    free(pool), free(side);
    return status;
}

static sdg_status solve(const trial *t, sdg_preconditioner preconditioner, fields *out,
                        sdg_error *error)
{
    const size_t n = (size_t)t->n;
    sdg_real *xy = allocate(SDG_GRID_REALS(n, n) * sizeof *xy);
    int *ints = allocate(SDG_GRID_INTS(n, n) * sizeof *ints);
    sdg_options options = sdg_default_options();

    options.degree = t->degree, options.preconditioner = preconditioner;
    options.scheme = t->steps > 0 ? SDG_BDF2 : SDG_STEADY;
    options.max_linear = 1000;

    const sdg_status status = solve_on(t, mesh_of(t, xy, ints), options, out, error);
    free(xy), free(ints);
    return status;
}

static double distance(const double *ours, const double *reference, int count)
{
    double difference = 0, size = 0;

    for (int i = 0; i < count; i++)
        difference += pow(ours[i] - reference[i], 2), size += pow(reference[i], 2);
    return sqrt(difference / size);
}

static int write_reference(const trial *t)
{
    fields reference;
    sdg_error error;

    if (solve(t, SDG_FACTOR, &reference, &error) != SDG_OK)
        return fprintf(stderr, "%s\n", error.message) < 0;
    return fwrite(&reference, sizeof reference, 1, stdout) == 1 && fflush(stdout) == 0;
}

/* For patches, points and factor in turn: the relative distances in u and p, or a refusal. */
static int compare(const trial *t)
{
    fields reference, ours;
    sdg_error error;

    if (fread(&reference, sizeof reference, 1, stdin) != 1)
        return 0;
    printf("%-8s %5g %3d %d %4d %5g", t->flow, t->epsilon, t->steps, t->degree, t->n, t->grading);
    for (int setting = SDG_PATCHES; setting <= SDG_FACTOR; setting++)
        if (solve(t, (sdg_preconditioner)setting, &ours, &error) == SDG_OK)
            printf("   %.1e %.1e", distance(ours.u, reference.u, 2 * SAMPLES),
                   distance(ours.p, reference.p, SAMPLES));
        else
            printf("   refused %-7s", strstr(error.message, "float") ? "float" : "other");
    return puts("") >= 0 && fflush(stdout) == 0;
}

int main(int argc, char **argv)
{
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    trial t;
    int good = 1;

    if (!file)
        return 2;
    while (good && fscanf(file, "%15s %lf %d %d %d %lf", t.flow, &t.epsilon, &t.steps, &t.degree,
                          &t.n, &t.grading) == 6)
        good = sizeof(sdg_real) < sizeof(double) ? compare(&t) : write_reference(&t);
    return fclose(file) != 0 || !good;
}
