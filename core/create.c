/* Laying a solver out in the pool. Each room makes its plan from the mesh's graph, and then takes
 * the room for its numbers. */
#include "results/results.h"

static int count_unknowns(const sdg_solver *s)
{
    int count = 0;

    if (uses_saddle(s))
        return s->mesh.triangles * (STORED(degree_of(&s->form)) + LOW(degree_of(&s->form))) +
               s->mesh.kites * EDGE(degree_of(&s->form));
    for (int i = 0; i < s->stream.n; i++)
        count += s->stream.role[i] != 0;
    return count;
}

static sdg_status plan(sdg_solver *s, const sdg_problem *problem, arena *pool, sdg_error *error)
{
    /* With convection, patches need ever more iterations as the Reynolds number grows. */
    const bool convects = SDG_WITH_CONVECTION && !is_zero(&problem->convection);
    const bool automatic = SDG_WITH_PATCHES && s->options.preconditioner == SDG_AUTOMATIC;
    const bool factored = uses_saddle(s) || s->options.preconditioner == SDG_FACTOR ||
                          (convects && s->options.preconditioner != SDG_POINTS) ||
                          (automatic && prefers_factor(&problem->mesh, s->options.degree));

    TRY(build_mesh(&s->mesh, problem, factored, pool, error));
    TRY(plan_forms(&s->form, &s->mesh, s->options.degree, pool, error));
    TRY(plan_problem(&s->data, problem, &s->form, pool, error));
    TRY(prepare_lifting(&s->stream, &s->form, pool));
    if (!uses_saddle(s)) {
        TRY(build_stream_space(&s->stream, pool, error));
        if (automatic && !factored)
            enlarge_coarse_space(s);
        choose_coarse_space(&s->stream, factored);
    }
    s->n = uses_saddle(s) ? s->form.length + pressure_length(s) : (size_t)s->stream.n;
    if (SDG_THREADS)
        use_levels(&s->form, share_batches(&s->stream, pool));
    TRY(plan_preconditioner(&s->M, &s->stream, &s->options, !convects, pool));
    return plan_pressure(s->results, &s->mesh, pool);
}

/* Writes nothing into the room that it takes, so that it can measure a solver that does not fit.
 * Returns the number of bytes, at the start of that room, that must begin as zero. */
static size_t reserve(sdg_solver *s, arena *pool)
{
    const size_t start = pool->bottom, length = s->form.length;
    const bool newton = s->options.nonlinear == SDG_NEWTON ||
                        (allows_convection(s) && !is_zero(&s->data.problem.beta));

    s->u = KEEP(pool, length, real);
    if (uses_saddle(s))
        s->multiplier = KEEP(pool, s->n - length, real);
    reserve_problem(&s->data, pool);
    reserve_forms(&s->form, &s->data.model, &s->data.given, newton, pool);
    if (allows_convection(s))
        reserve_convection(&s->convection, &s->form, &s->data.problem, s->u, pool);

    const size_t zeroed = pool->bottom - start, refreshing = reserve_preconditioner(&s->M, pool);
    const size_t solving = solve_scratch(s), measuring = results_scratch(s);

    s->past.length = length;
    s->past.most = s->options.extrapolation;
    if (s->options.scheme != SDG_STEADY)
        s->past.table = pool_keep(pool, length, (size_t)(1 + s->past.most) * sizeof(real));
    s->scratch_bytes = MAX(MAX(solving, refreshing), measuring);
    s->scratch = KEEP(pool, s->scratch_bytes, unsigned char);
    return zeroed;
}

static sdg_status lay_out(sdg_solver **solver, const sdg_problem *problem,
                          const sdg_options *options, arena *pool, sdg_error *error)
{
    TRY(check_options(options, error));
    TRY(check_problem(problem, error));

    sdg_solver *s = *solver = KEEP(pool, 1, sdg_solver);
    results *out = KEEP(pool, 1, results);
    if (!s || !out)
        return SDG_POOL_FULL;
    memset(s, 0, sizeof *s);
    s->results = memset(out, 0, sizeof *out);
    s->options = *options;
    s->options.extrapolation = MIN(options->extrapolation, MOST_DIFFERENCES);
    s->budget.limit = options->budget;
    return plan(s, problem, pool, error);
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
    const sdg_options chosen = options ? *options : sdg_default_options();
    arena pool = pool_over(scratch, scratch_bytes);
    sdg_solver *s = NULL;

    REQUIRE(problem && bytes, error);

    const sdg_status status = lay_out(&s, problem, &chosen, &pool, error);
    if (status == SDG_POOL_FULL) {
        *bytes = plan_estimate(problem, &chosen, MAX(scratch_bytes, pool_need(&pool)));
        return report(error, status, SDG_ABOUT_NOTHING, -1, "the scratch is too small to plan in");
    }
    TRY(status);
    reserve(s, &pool);
    *bytes = pool_need(&pool);
    return SDG_OK;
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
    const sdg_options chosen = options ? *options : sdg_default_options();
    arena room = pool_over(pool, pool_bytes);
    sdg_solver *s = NULL;

    REQUIRE(solver, error);
    *solver = NULL;
    REQUIRE(problem, error);

    const sdg_status status = lay_out(&s, problem, &chosen, &room, error);
    const size_t zeroed = status == SDG_OK ? reserve(s, &room) : 0;
    if (status == SDG_POOL_FULL || (status == SDG_OK && room.full))
        return pool_too_small(error, pool ? pool_bytes : 0, pool_need(&room), status == SDG_OK);
    TRY(status);
    clear_bytes(s->u, zeroed);
    s->fingerprint = fingerprint(&s->mesh, problem);
    s->statistics.cells = problem->mesh.cells;
    s->statistics.triangles = s->mesh.triangles;
    s->statistics.unknowns = count_unknowns(s);
    s->statistics.pieces = s->mesh.pieces;
    s->statistics.pool_bytes = pool_need(&room);
    s->statistics.time = problem->start_time;
    *solver = s;
    return SDG_OK;
}

sdg_status sdg_update(sdg_solver *s, const sdg_problem *problem, sdg_error *error)
{
    REQUIRE(s && problem, error);
    TRY(require_idle(s, error));
    TRY(check_problem(problem, error));

    const sdg_mesh *was = &s->mesh.primal, *mesh = &problem->mesh;
    if (mesh->cells != was->cells || mesh->xy != was->xy || mesh->start != was->start ||
        mesh->vertex != was->vertex || !problem->tensor != !s->data.problem.tensor ||
        fingerprint(&s->mesh, problem) != s->fingerprint)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1,
                      "the mesh, the kinds of boundary condition and `tensor` cannot change");
    if (!is_zero(&problem->convection) && !allows_convection(s))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_CONVECTION, -1,
                      "the solver was made without convection, and has no room for it");
    TRY(check_room(&s->data, problem, error));
    replace_problem(&s->data, problem, false);
    if (s->standing == NO_SOLUTION)
        s->statistics.time = problem->start_time;
    return SDG_OK;
}
