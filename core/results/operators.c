/* The operators one at a time, on vectors numbered by triangle and not by batch. These are the
 * kernels that the solver runs, with a renumbering before and after. */
#include "results.h"

/* ---- Numbering ------------------------------------------------------------------------------ */

/* Counts a space's entries and, on the way, copies them in or out. */
typedef struct {
    real *inner;
    const real *from;
    real *to;
    size_t count;
} renumbering;

static void visit(renumbering *v, size_t entry_inside)
{
    if (v->from)
        v->inner[entry_inside] = v->from[v->count];
    if (v->to)
        v->to[v->count] = v->inner[entry_inside];
    v->count++;
}

static void visit_rows(const sdg_solver *s, renumbering *v, int first, int end)
{
    for (int j = 0; j < s->mesh.triangles; j++)
        for (int row = first; row < end; row++)
            visit(v, u_entry(degree_of(&s->form), s->mesh.slot[j], row));
}

static void visit_pressure(const sdg_solver *s, renumbering *v)
{
    for (int j = 0; j < s->mesh.triangles; j++) {
        const int slot = s->mesh.slot[j];
        const bool owns_edge = !side_of(slot) && kind_of(&s->mesh, slot) != OPEN;
        for (int row = owns_edge ? 0 : P_MEAN(degree_of(&s->form));
             row < P_ROWS(degree_of(&s->form)); row++)
            visit(v, entry(slot, P_ROWS(degree_of(&s->form)), row));
    }
}

static size_t renumber(const sdg_solver *s, sdg_space space, renumbering v)
{
    const int k = degree_of(&s->form);

    if (space == SDG_SPACE_U || space == SDG_SPACE_VELOCITY)
        visit_rows(s, &v, FLUX_A(k), HAT_A(k));
    if (space == SDG_SPACE_UHAT || space == SDG_SPACE_VELOCITY)
        visit_rows(s, &v, HAT_A(k), HAT_B(k));
    if (space == SDG_SPACE_P)
        visit_pressure(s, &v);
    for (int i = 0; space == SDG_SPACE_STREAM && i < s->stream.n; i++)
        if (s->stream.role[i])
            visit(&v, (size_t)i);
    return v.count;
}

static void copy_in(const sdg_solver *s, sdg_space space, const real *from, real *inner)
{
    renumbering v = {NULL, from, NULL, 0};

    v.inner = inner;
    renumber(s, space, v);
}

static void copy_out(const sdg_solver *s, sdg_space space, real *inner, real *to)
{
    renumbering v = {NULL, NULL, NULL, 0};

    v.inner = inner;
    v.to = to;
    renumber(s, space, v);
}

size_t sdg_dimension(const sdg_solver *s, sdg_space space)
{
    const renumbering count = {NULL, NULL, NULL, 0};

    if (!s)
        return 0;
    if (space == SDG_SPACE_W)
        return (size_t)s->mesh.triangles * 4 * (size_t)MODES(degree_of(&s->form));
    return renumber(s, space, count);
}

void sdg_spaces_of(sdg_operator op, sdg_space *from, sdg_space *to)
{
    static const unsigned char spaces[][2] = {
        [SDG_BH] = {SDG_SPACE_W, SDG_SPACE_U},
        [SDG_BH_STAR] = {SDG_SPACE_U, SDG_SPACE_W},
        [SDG_TH] = {SDG_SPACE_W, SDG_SPACE_UHAT},
        [SDG_TH_STAR] = {SDG_SPACE_UHAT, SDG_SPACE_W},
        [SDG_SMALL_BH] = {SDG_SPACE_U, SDG_SPACE_P},
        [SDG_SMALL_BH_STAR] = {SDG_SPACE_P, SDG_SPACE_U},
        [SDG_Z] = {SDG_SPACE_STREAM, SDG_SPACE_VELOCITY},
        [SDG_Z_TRANSPOSED] = {SDG_SPACE_VELOCITY, SDG_SPACE_STREAM},
        [SDG_PROJECT] = {SDG_SPACE_W, SDG_SPACE_W},
        [SDG_K] = {SDG_SPACE_VELOCITY, SDG_SPACE_VELOCITY},
        [SDG_ZTKZ] = {SDG_SPACE_STREAM, SDG_SPACE_STREAM},
        [SDG_M_INVERSE] = {SDG_SPACE_STREAM, SDG_SPACE_STREAM}};
    const bool known = (unsigned)op <= SDG_M_INVERSE;

    if (from)
        *from = (sdg_space)spaces[known ? op : SDG_K][0];
    if (to)
        *to = (sdg_space)spaces[known ? op : SDG_K][1];
}

/* ---- Applying ------------------------------------------------------------------------------- */

/* One stage of the viscous term. W is read from W_in and written to W_out, where they are given. */
static void apply_stage(const sdg_solver *s, int stage, const real *x, const real *W_in, real *y,
                        real *W_out)
{
    const size_t rows = 4 * (size_t)MODES(degree_of(&s->form));

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        const table_index *corner = s->mesh.corner + batch * LANES;
        lanes d[MAX_ROWS], out[MAX_ROWS], W[4 * MAX_MODES];

        for (int l = 0; l < LANES; l++)
            for (size_t i = 0; i < rows; i++)
                W[i].at[l] = W_in && corner[l] >= 0 ? W_in[(size_t)corner[l] * rows + i] : 0;
        gather(&s->form, batch, x, d);
        clear(out, ROWS(degree_of(&s->form)));
        apply_stages(&s->form, batch, stage, d, W, out);
        scatter(&s->form, batch, 1, out, y);
        for (int l = 0; W_out && l < LANES; l++)
            for (size_t i = 0; corner[l] >= 0 && i < rows; i++)
                W_out[(size_t)corner[l] * rows + i] = W[i].at[l];
    }
}

/* q = b_h(u), less its required value if `data`. */
static void apply_bh(const sdg_solver *s, const real *u, bool data, real *q)
{
    for (int batch = 0; batch < s->mesh.batches; batch++)
        mass_defect(&s->form, batch, u, data,
                    (lanes *)(q + entry(batch * LANES, P_ROWS(degree_of(&s->form)), 0)));
}

static void negate(real *x, size_t n)
{
    for (size_t i = 0; i < n; i++)
        x[i] = 0 - x[i];
}

static void apply_inside(const sdg_solver *s, sdg_operator op, real *x, real *y, const real *in,
                         real *out)
{
    switch (op) {
    case SDG_BH:
    case SDG_TH:
        apply_stage(s, op == SDG_BH ? STAGE_B : STAGE_T, x, in, y, NULL);
        break;
    case SDG_BH_STAR:
    case SDG_TH_STAR:
        apply_stage(s, op == SDG_BH_STAR ? STAGE_B_STAR : STAGE_T_STAR, x, NULL, y, out);
        break;
    case SDG_PROJECT:
        apply_stage(s, STAGE_STRESS, x, in, y, out);
        break;
    case SDG_SMALL_BH:
        apply_bh(s, x, false, y);
        break;
    case SDG_SMALL_BH_STAR:
        add_gradient(&s->form, 1, x, y);
        break;
    case SDG_Z:
        stream_Z(&s->stream, x, y);
        break;
    case SDG_Z_TRANSPOSED:
        stream_Zt(&s->stream, x, y);
        break;
    case SDG_K:
        negate(x, s->form.length);
        subtract_K(&s->form, LINEARISED, x, y);
        break;
    case SDG_ZTKZ:
        stream_apply(&s->stream, x, y);
        break;
    case SDG_M_INVERSE:
        apply_preconditioner(&s->M, x, y);
        break;
    }
}

/* Two zeroed vectors, end to end, each long enough for any space but W. */
static real *borrow_pair(const sdg_solver *s, size_t *length)
{
    arena scratch = beyond_results(s, scratch_of(s));

    *length = MAX(s->form.length, s->n);
    return memset(BORROW(&scratch, 2 * *length, real), 0, 2 * *length * sizeof(real));
}

sdg_status sdg_apply(sdg_solver *s, sdg_operator op, const sdg_real *in, sdg_real *out,
                     sdg_error *error)
{
    sdg_space from, to;
    size_t length;

    REQUIRE(s && in && out, error);
    TRY(require_idle(s, error));
    sdg_spaces_of(op, &from, &to);
    if ((unsigned)op > SDG_M_INVERSE)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "there is no operator %d",
                      (int)op);
    if (uses_saddle(s) && (from == SDG_SPACE_STREAM || to == SDG_SPACE_STREAM))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "the saddle-point method has no stream space");
    if (op >= SDG_PROJECT && !is_built(&s->M))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1,
                      "this operator needs the coefficients: call sdg_linearise first");

    real *x = borrow_pair(s, &length), *y = x + length;
    copy_in(s, from, in, x);
    apply_inside(s, op, x, y, in, out);
    copy_out(s, to, y, out);
    return SDG_OK;
}

/* ---- A linear problem for the caller to solve ----------------------------------------------- */

sdg_status sdg_linearise(sdg_solver *s, sdg_real *f, sdg_real *g, sdg_error *error)
{
    size_t length;

    REQUIRE(s, error);
    TRY(require_idle(s, error));
    TRY(linearise_steady(s, error));

    real *x = borrow_pair(s, &length), *y = x + length;
    if (g) {
        apply_bh(s, x, true, y);
        negate(y, length);
        copy_out(s, SDG_SPACE_P, y, g);
    }
    if (f) { /* the residual, plus K u */
        residual(&s->form, s->data.load, s->u, y);
        for (int rim = 0; rim < s->mesh.rims;
             rim++) /* the load has the pressures less their level */
            if (kind_of(&s->mesh, s->mesh.rim[rim]) == OPEN)
                y[u_entry(degree_of(&s->form), s->mesh.rim[rim], FLUX_E(degree_of(&s->form)))] -=
                    piece_data_at(&s->data, s->mesh.rim[rim])->pressure;
        axpy(s->form.length, -1, s->u, x);
        subtract_K(&s->form, LINEARISED, x, y);
        copy_out(s, SDG_SPACE_VELOCITY, y, f);
    }
    return SDG_OK;
}

sdg_status sdg_set_velocity(sdg_solver *s, const sdg_real *velocity, sdg_error *error)
{
    REQUIRE(s && velocity, error);
    TRY(require_idle(s, error));
    copy_in(s, SDG_SPACE_VELOCITY, velocity, s->u);

    const sdg_status status = linearise_steady(s, error);
    adopt_velocity(s, status == SDG_OK ? SOLUTION : NO_SOLUTION, s->statistics.time,
                   s->statistics.steps, 0);
    return status;
}

sdg_status sdg_get_velocity(sdg_solver *s, sdg_real *velocity, sdg_error *error)
{
    REQUIRE(s && velocity, error);
    TRY(prepare_results(s, SDG_WANT_U, error));
    copy_out(s, SDG_SPACE_VELOCITY, s->u, velocity);
    return SDG_OK;
}
