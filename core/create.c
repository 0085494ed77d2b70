/* Laying a solver out in the pool: a plan from the mesh's graph, then room for the numbers. */
#include "internal.h"

sdg_problem sdg_default_problem(void)
{
    sdg_problem problem;

    memset(&problem, 0, sizeof problem);
    problem.epsilon.value[0] = problem.rho.value[0] = 1;
    return problem;
}

sdg_options sdg_default_options(void)
{
    sdg_options options;

    memset(&options, 0, sizeof options);
    options.degree = MIN(1, SDG_MAX_DEGREE);
    options.preconditioner = SDG_WITH_PATCHES ? SDG_PATCHES : SDG_POINTS;
    options.tolerance = SINGLE ? (real)1e-5 : (real)1e-8;
    options.max_linear = 20000;
    options.max_nonlinear = 200;
    options.restart = 30;
    options.extrapolation = 5;
    options.line_search = 1;
    return options;
}

static sdg_status check_range(sdg_error *error, const char *name, int value, int low, int high)
{
    if (value >= low && value <= high)
        return SDG_OK;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                  "%s is %d, but this build takes %d to %d", name, value, low, high);
}

static sdg_status check_options(const sdg_options *o, sdg_error *error)
{
    TRY(check_range(error, "degree", o->degree, 0, SDG_MAX_DEGREE));
    TRY(check_range(error, "scheme", (int)o->scheme, SDG_BDF2, SDG_STEADY));
    TRY(check_range(error, "method", (int)o->method, SDG_STREAM, SDG_WITH_SADDLE));
    TRY(check_range(error, "krylov", (int)o->krylov, SDG_MINRES, SDG_WITH_GMRES));
    TRY(check_range(error, "preconditioner", (int)o->preconditioner, !SDG_WITH_PATCHES,
                    SDG_FACTOR));
    TRY(check_range(error, "nonlinear", (int)o->nonlinear, SDG_PICARD, SDG_NEWTON));
    TRY(check_range(error, "max_linear", o->max_linear, 1, INT_MAX));
    TRY(check_range(error, "max_nonlinear", o->max_nonlinear, 1, INT_MAX));
    TRY(check_range(error, "restart", o->restart, 1, 1000));
    TRY(check_range(error, "extrapolation", o->extrapolation, 1, MAX_EXTRAPOLATION));
    TRY(check_range(error, "budget", o->budget, 0, INT_MAX / 2));
    if (!(o->tolerance > 0 && o->tolerance < 1))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "the tolerance is %g, but must lie between 0 and 1", &o->tolerance);
    return SDG_OK;
}

static sdg_status check_problem(const sdg_problem *problem, sdg_error *error)
{
    if (problem->boundaries < 0 || (problem->boundaries > 0 && !problem->boundary))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1,
                      "there are %d boundaries, but no array of them", problem->boundaries);
    for (int i = 0; i < problem->boundaries; i++)
        TRY(blame_boundary(error,
                           check_range(error, "a boundary's condition",
                                       (int)problem->boundary[i].condition, SDG_VELOCITY,
                                       SDG_PERIODIC),
                           i));
    if (!isfinite(problem->start_time))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1, "the start time is %g",
                      &problem->start_time);
    return SDG_OK;
}

static int count_unknowns(const sdg_solver *s)
{
    int count = 0;

    if (uses_saddle(s))
        return s->mesh.triangles * (STORED(s->k) + LOW(s->k)) + s->mesh.kites * EDGE(s->k);
    for (int i = 0; i < s->stream.n; i++)
        count += s->stream.role[i] != 0;
    return count;
}

static sdg_status plan(sdg_solver *s, arena *pool)
{
    const int k = s->k;

    TRY(build_reference(&s->ref, k, pool));
    TRY(build_mesh(s, pool));
    if (s->mesh.slots > INT_MAX / (STORED(k) + P_ROWS(k)) / 2)
        return report(s->error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1,
                      "%d sub-triangles are too many for degree %d", s->mesh.triangles, k);
    TRY(build_tree(s, pool));
    s->length = (size_t)s->mesh.slots * (size_t)STORED(k);
    s->n = s->length + (size_t)s->mesh.slots * (size_t)P_ROWS(k);
    s->stream.weight = KEEP(pool, s->mesh.slots, real);
    if (pool->full)
        return SDG_POOL_FULL;
    clear_vector(s->stream.weight, (size_t)s->mesh.slots);
    if (!uses_saddle(s)) {
        TRY(build_stream_space(s, pool));
        choose_coarse_space(s);
        s->n = (size_t)s->stream.n;
    }
    TRY(preconditioner_plan(s, pool));
    return pressure_plan(s, pool);
}

/* Only counts, so that it can measure a solver that does not fit. What it takes first starts as
 * zero. */
static void reserve(sdg_solver *s, arena *pool)
{
    const size_t start = pool->bottom, slots = (size_t)s->mesh.slots;
    const int k = s->k;
    arena refresh = pool_over(NULL, 0);

    for (int subject = SDG_ABOUT_EPSILON; subject <= SDG_ABOUT_BETA; subject++) {
        coefficient *c = coefficient_of(&s->model, (sdg_subject)subject);
        *c = layout_for(s, &s->problem, (sdg_subject)subject);
        c->value = KEEP(pool, c->room, lanes);
    }
    s->zero = KEEP(pool, 1, lanes);
    s->ones = KEEP(pool, 2, lanes);
    s->components = s->problem.tensor || s->options.nonlinear == SDG_NEWTON ? 3 : 1;
    s->frozen = pool_keep(pool, slots, (size_t)(s->components * PAIRS(MODES(k))) * sizeof(real));
    s->rim_data = KEEP(pool, s->mesh.rims * 2 * EDGE(k), real);
    s->source = KEEP(pool, s->mesh.batches * P_ROWS(k), lanes);
    s->u = KEEP(pool, s->length, real);
    s->load = KEEP(pool, s->length, real);
    if (uses_saddle(s))
        s->multiplier = KEEP(pool, s->n - s->length, real);
    s->zeroed = pool->bottom - start;
    if (s->options.scheme != SDG_STEADY)
        s->past = pool_keep(pool, s->length, (size_t)(1 + s->options.extrapolation) * sizeof(real));
    preconditioner_reserve(s, pool, &refresh);

    const size_t solving = MAX(solve_scratch(s), refresh.peak), results = results_scratch(s);
    s->scratch_bytes = MAX(solving, results);
    s->scratch = KEEP(pool, s->scratch_bytes, unsigned char);
}

static sdg_status lay_out(sdg_solver **solver, const sdg_problem *problem,
                          const sdg_options *options, arena *pool, sdg_error *error)
{
    TRY(check_options(options, error));
    TRY(check_problem(problem, error));

    sdg_solver *s = *solver = KEEP(pool, 1, sdg_solver);
    if (!s)
        return SDG_POOL_FULL;
    memset(s, 0, sizeof *s);
    s->problem = *problem;
    s->options = *options;
    s->error = error;
    s->k = options->degree;
    TRY(plan(s, pool));
    reserve(s, pool);
    return SDG_OK;
}

/* Plans take about this much, on most meshes; if not, the next try has half as much again. */
static size_t plan_estimate(const sdg_problem *problem, const sdg_options *options, size_t tried)
{
    const sdg_mesh *mesh = &problem->mesh;
    const int triangles = mesh->cells > 0 && mesh->start ? mesh->start[mesh->cells] : 0;
    const int k = options->degree;
    arena estimate = pool_over(NULL, 0);

    pool_keep(&estimate, (size_t)MAX(triangles, 0), (size_t)(36 + 10 * STORED(k)) * sizeof(int));
    KEEP(&estimate, 1024 + (PAIRS(MODES(k)) + 9 * MODES(k)) * POINTS(k), real);
    return MAX(estimate.peak, tried > SIZE_MAX / 3 * 2 ? SIZE_MAX : tried + tried / 2);
}

sdg_status sdg_size(const sdg_problem *problem, const sdg_options *options, void *scratch,
                    size_t scratch_bytes, size_t *bytes, sdg_error *error)
{
    arena pool = pool_over(scratch, scratch_bytes);
    sdg_solver *s = NULL;
    const sdg_status status = lay_out(&s, problem, options, &pool, error);

    if (status == SDG_OK)
        *bytes = pool_need(&pool);
    if (status != SDG_POOL_FULL)
        return status;
    *bytes = plan_estimate(problem, options, MAX(scratch_bytes, pool_need(&pool)));
    return report(error, status, SDG_ABOUT_NOTHING, -1, "the scratch is too small to plan in");
}

static sdg_status pool_too_small(sdg_error *error, size_t bytes, size_t need, bool exact)
{
    const size_t unit = need > INT_MAX ? (size_t)1 << 20 : 1;

    return report(error, SDG_POOL_FULL, SDG_ABOUT_NOTHING, -1,
                  "the pool has %d %s, and this problem needs %s%d", (int)(bytes / unit),
                  unit > 1 ? "MiB" : "bytes", exact ? "" : "more than ",
                  (int)MIN((need + unit - 1) / unit, INT_MAX));
}

sdg_status sdg_create(sdg_solver **solver, const sdg_problem *problem, const sdg_options *options,
                      void *pool, size_t pool_bytes, sdg_error *error)
{
    arena room = pool_over(pool, pool_bytes);
    sdg_solver *s = NULL;
    const sdg_status status = lay_out(&s, problem, options, &room, error);

    *solver = NULL;
    if (status == SDG_POOL_FULL || (status == SDG_OK && room.full))
        return pool_too_small(error, pool ? pool_bytes : 0, pool_need(&room), status == SDG_OK);
    TRY(status);
    memset(s->model.eps.value, 0, s->zeroed);
    EACH_LANE (l)
        s->ones[0].at[l] = s->ones[1].at[l] = 1;
    s->statistics.cells = problem->mesh.cells;
    s->statistics.triangles = s->mesh.triangles;
    s->statistics.unknowns = count_unknowns(s);
    s->statistics.pieces = s->mesh.pieces;
    s->statistics.pool_bytes = pool_need(&room);
    s->statistics.time = s->t = problem->start_time;
    *solver = s;
    return SDG_OK;
}

static bool same_conditions(const sdg_solver *s, const sdg_problem *problem)
{
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        const int slot = slot_of(kite), j = s->mesh.corner[slot];
        const bool unpaired = kind_of(s, slot) == JOINED && condition_on(problem, j);
        if (unpaired || (!has_twin(s, slot) && kind_for(problem, j) != kind_of(s, slot)))
            return false;
    }
    return true;
}

sdg_status sdg_update(sdg_solver *s, const sdg_problem *problem, sdg_error *error)
{
    const sdg_mesh *was = &s->problem.mesh, *mesh = &problem->mesh;

    TRY(require_idle(s, error));
    TRY(check_problem(problem, error));
    if (mesh->cells != was->cells || mesh->xy != was->xy || mesh->start != was->start ||
        mesh->vertex != was->vertex || !problem->tensor != !s->problem.tensor ||
        !same_conditions(s, problem))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1,
                      "the mesh, the kinds of boundary condition and `tensor` cannot change");
    for (int i = SDG_ABOUT_EPSILON; i <= SDG_ABOUT_BETA; i++)
        if (layout_for(s, problem, (sdg_subject)i).room >
            coefficient_of(&s->model, (sdg_subject)i)->room)
            return report(error, SDG_BAD_INPUT, (sdg_subject)i, -1,
                          "a coefficient varies more than it did at sdg_create, and has no room");
    s->problem = *problem;
    s->sampled = false;
    if (s->velocity != KNOWN)
        s->statistics.time = problem->start_time;
    return SDG_OK;
}

sdg_statistics sdg_get_statistics(const sdg_solver *s)
{
    return s->statistics;
}
