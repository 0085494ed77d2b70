/* Laying the scalars out in their pool. */
#include "transport.h"

sdg_scalar sdg_default_scalar(void)
{
    sdg_scalar scalar;

    memset(&scalar, 0, sizeof scalar);
    scalar.capacity.value[0] = scalar.advection.value[0] = 1;
    return scalar;
}

static sdg_status check_scalar(const sdg_solver *flow, const tracer *s, sdg_error *error)
{
    const real *bound = s->given.bounds;

    if (s->given.bounded && !(bound[0] < bound[1] && (isfinite(bound[0]) || isfinite(bound[1]))))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDS, -1,
                      "the bounds of %s are %g and %g, but the first must be the lower, and one "
                      "must be finite",
                      name_of_scalar(s), &bound[0], &bound[1]);
    for (int i = 0; s->given.boundary && i < flow->data.problem.boundaries; i++)
        if ((unsigned)s->given.boundary[i].condition > SDG_TRANSFER) {
            report(error, SDG_BAD_INPUT, SDG_ABOUT_SCALAR_BOUNDARY, -1,
                   "%s has an unknown condition on boundary %d", name_of_scalar(s), i);
            if (error)
                error->boundary = i;
            return SDG_BAD_INPUT;
        }
    return SDG_OK;
}

static sdg_status check_transport(const sdg_solver *flow, const sdg_transport_problem *problem,
                                  sdg_error *error)
{
    const char *fault = NULL;

    if (problem->scalars < 1 || !problem->scalar)
        fault = "a transport needs at least one scalar";
    else if (problem->steady_flow && (unsigned)problem->scheme > SDG_STEADY)
        fault = "the scalars have an unknown time scheme";
    else if (problem->buoyancy && problem->steady_flow)
        fault = "a flow that the scalars drive changes with them, so steady_flow cannot be set";
    else if (problem->buoyancy && uses_saddle(flow))
        fault =
            "a force that depends on the scalars needs the stream method, not the saddle method";
    if (fault)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1, "%s", fault);
    for (int i = 0; i < problem->scalars; i++) {
        const tracer s = {.given = problem->scalar[i], .index = i};
        if (check_scalar(flow, &s, error) != SDG_OK)
            return scalar_failure(&s, error, SDG_BAD_INPUT);
    }
    return SDG_OK;
}

/* The part of the layout that has to be written in order to be measured. One plan serves all the
 * scalars' factors. */
static sdg_status plan_transport(sdg_transport **transport, const sdg_solver *flow,
                                 const sdg_transport_problem *problem, arena *pool)
{
    const int k = flow->form.k;
    const size_t length = (size_t)flow->mesh.slots * (size_t)C_STORED(k);
    const element_sum sum = {list_scalar, &flow->form,   flow->mesh.kites,
                             (int)length, 2 * C_ROWS(k), k < 2 ? 4 : 2,
                             false};
    sdg_transport *tr = *transport = KEEP(pool, 1, sdg_transport);
    tracer *scalar = KEEP(pool, problem->scalars, tracer);

    if (!tr || !scalar)
        return SDG_POOL_FULL;
    memset(tr, 0, sizeof *tr);
    memset(scalar, 0, (size_t)problem->scalars * sizeof *scalar);
    tr->form = &flow->form;
    tr->problem = *problem;
    tr->scheme = problem->steady_flow ? problem->scheme : flow->options.scheme;
    tr->scalars = problem->scalars;
    tr->scalar = scalar;
    tr->length = length;
    tr->n = (size_t)tr->scalars * length + (is_buoyant(tr) ? flow->form.length : 0);
    tr->wells = flow->data.problem.wells;
    TRY(factor_plan(&scalar[0].lu, &sum, pool));
    for (int i = 0; i < tr->scalars; i++) {
        scalar[i].given = problem->scalar[i];
        scalar[i].index = i;
        scalar[i].lu = scalar[0].lu;
    }
    return SDG_OK;
}

/* Takes the rest without writing to it. Returns the number of bytes, from the first scalar's c on,
 * that must begin as zero. */
static size_t reserve_transport(sdg_transport *tr, const sdg_solver *flow, arena *pool)
{
    const int k = flow->form.k, np = MODES(k);
    const size_t start = pool->bottom, fluxes = 1 + (size_t)flow->data.problem.boundaries;
    real *c = pool_keep(pool, tr->length, (size_t)tr->scalars * sizeof(real));

    tr->site = KEEP(pool, tr->wells, well_site);
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        s->c = c ? c + (size_t)s->index * tr->length : NULL;
        reserve_scalar_data(tr->form, s, pool);
        s->flux = KEEP(pool, fluxes, real);
        s->new_flux = KEEP(pool, fluxes, real);
        s->outlet = KEEP(pool, fluxes, real);
    }

    const size_t zeroed = pool->bottom - start;
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        s->past.length = tr->length;
        s->past.most = MAX(flow->options.extrapolation, 2); /* two, for choosing steps */
        if (tr->scheme != SDG_STEADY)
            s->past.table = pool_keep(pool, tr->length, (size_t)(1 + s->past.most) * sizeof(real));
        factor_reserve(&s->lu, pool);
    }
    tr->lattice = KEEP(pool, MODES(LATTICE(k)) * np, real);
    if (tr->wells > 0 || !is_zero(&flow->data.problem.source))
        tr->exchange =
            pool_keep(pool, (size_t)flow->mesh.batches, (size_t)(np * np) * sizeof(lanes));
    if (is_buoyant(tr)) {
        tr->at_points = pool_keep(pool, (size_t)tr->scalars, (size_t)POINTS(k) * sizeof(lanes));
        tr->flow_load = KEEP(pool, flow->form.length, real);
    }

    const size_t factoring = factors_scratch(tr), solving = coupled_scratch(tr);
    tr->scratch_bytes = MAX(factoring, solving); /* the limiter needs less than a solve */
    tr->scratch = KEEP(pool, tr->scratch_bytes, unsigned char);
    return zeroed;
}

static void build_lattice(const sdg_transport *tr)
{
    const int k = tr->form->k, n = LATTICE(k);
    real *phi = tr->lattice;

    for (int i = 0; i <= n; i++)
        for (int j = 0; i + j <= n; j++, phi += MODES(k))
            triangle_basis(k, (real)i / (real)n, (real)j / (real)n, phi);
}

sdg_status sdg_transport_size(const sdg_solver *solver, const sdg_transport_problem *problem,
                              void *scratch, size_t scratch_bytes, size_t *bytes, sdg_error *error)
{
    arena pool = pool_over(scratch, scratch_bytes);
    sdg_transport *tr = NULL;

    REQUIRE(solver && problem && bytes, error);
    TRY(check_transport(solver, problem, error));
    if (plan_transport(&tr, solver, problem, &pool) != SDG_OK) {
        const size_t tried = MAX(scratch_bytes, pool_need(&pool));
        pool_keep(&pool, (size_t)solver->mesh.slots,
                  (size_t)(10 * C_STORED(solver->form.k)) *
                      sizeof(int)); /* about what plans take */
        *bytes = MAX(pool_need(&pool), tried + MIN(tried / 2, SIZE_MAX - tried));
        return report(error, SDG_POOL_FULL, SDG_ABOUT_NOTHING, -1,
                      "the scratch is too small to plan in");
    }
    reserve_transport(tr, solver, &pool);
    *bytes = pool_need(&pool);
    return SDG_OK;
}

sdg_status sdg_transport_create(sdg_transport **transport, sdg_solver *solver,
                                const sdg_transport_problem *problem, void *pool, size_t pool_bytes,
                                sdg_error *error)
{
    arena room = pool_over(pool, pool_bytes);
    sdg_transport *tr = NULL;

    REQUIRE(transport, error);
    *transport = NULL;
    REQUIRE(solver && problem, error);
    TRY(check_transport(solver, problem, error));

    const bool planned = plan_transport(&tr, solver, problem, &room) == SDG_OK;
    const size_t zeroed = planned ? reserve_transport(tr, solver, &room) : 0;
    if (!planned || room.full)
        return report(error, SDG_POOL_FULL, SDG_ABOUT_NOTHING, -1,
                      "the pool is too small for the scalars, which need %s%d KiB",
                      planned ? "" : "more than ",
                      (int)MIN((pool_need(&room) + (planned ? 1023 : 0)) / 1024, INT_MAX));
    memset(tr->scalar[0].c, 0, zeroed);
    build_lattice(tr);

    const kite_mesh *m = &solver->mesh;
    const int k = solver->form.k;
    tr->flow = solver;
    tr->statistics.unknowns = tr->scalars * (m->triangles * MODES(k) + m->kites * EDGE(k));
    tr->statistics.pool_bytes = pool_need(&room);
    tr->statistics.time = solver->data.problem.start_time;
    *transport = tr;
    return SDG_OK;
}
