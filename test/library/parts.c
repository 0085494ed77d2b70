/* What needs no solver: grids, interior points, the Krylov methods and physical units. */
#include "../support/check.h"
#include "../support/shapes.h"

static void a_grid_fills_its_arrays(void)
{
    sdg_real reals[SDG_GRID_REALS(3, 2)];
    int ints[SDG_GRID_INTS(3, 2)], edges[4] = {0, 0, 0, 0};
    const sdg_mesh m = sdg_grid(3, 2, 6, 1, reals, ints);

    CHECK(m.cells == 6 && m.vertices == 12 && m.start[6] == 24);
    for (int c = 0; c < m.cells; c++) {
        const int column = c % 3, row = c / 3;
        double centre[2];
        CHECK(sdg_interior_point(m.xy, m.vertex + m.start[c], 4, centre) > 0);
        CHECK_NEAR(centre[0], 1 + 2 * column, 1e-14);
        CHECK_NEAR(centre[1], 0.25 + 0.5 * row, 1e-14);
    }
    for (int j = 0; j < 24; j++)
        if (m.tag[j] >= SDG_LEFT && m.tag[j] <= SDG_TOP) {
            const double line[4] = {0, 6, 0, 1};
            CHECK_NEAR(m.xy[2 * m.vertex[j] + m.tag[j] / 2], line[m.tag[j]], 0);
            edges[m.tag[j]]++;
        }
    CHECK(edges[0] == 2 && edges[1] == 2 && edges[2] == 3 && edges[3] == 3);
}

static double quality(const double *xy, int corners, double point[2])
{
    int vertex[32];

    for (int i = 0; i < corners; i++)
        vertex[i] = i;
    return sdg_interior_point(xy, vertex, corners, point);
}

static void interior_points_of_known_polygons(void)
{
    const double square[] = {0, 0, 1, 0, 1, 1, 0, 1}, clockwise[] = {0, 0, 0, 1, 1, 1, 1, 0};
    const double thin_L[] = {0, 0, 9, 0, 9, 1, 1, 1, 1, 9, 0, 9};
    const double U[] = {0, 0, 3, 0, 3, 3, 2, 3, 2, 1, 1, 1, 1, 3, 0, 3};
    const double flat[] = {0, 0, 1, 1, 2, 2}, crossed[] = {0, 0, 1, 1, 1, 0, 0, 1};
    double p[2], pentagram[10];

    CHECK_NEAR(quality(square, 4, p), 1, 1e-14);
    CHECK(quality(thin_L, 6, p) > 0 && p[0] > 0 && p[0] < 1 && p[1] > 0 && p[1] < 1);
    CHECK(quality(clockwise, 4, p) <= 0);
    CHECK(quality(U, 8, p) <= 0);
    CHECK(quality(flat, 3, p) <= 0);
    CHECK(quality(crossed, 4, p) <= 0);
    for (int i = 0; i < 5; i++)
        pentagram[2 * i] = cos(0.8 * PI * i), pentagram[2 * i + 1] = sin(0.8 * PI * i);
    CHECK(quality(pentagram, 5, p) <= 0);
}

static void every_star_has_a_point_that_sees_all_its_edges(void)
{
    for (int star = 0; star < 300; star++) {
        const int n = 5 + pick(27);
        const double size = pow(10, 6 * noise()), squeeze = pow(100, noise()), far = 1e3 * noise();
        double xy[64], p[2];
        for (int i = 0; i < n; i++) {
            const double r = pow(5, noise()), angle = 2 * PI * (i + 0.45 * noise()) / n;
            xy[2 * i] = size * (far + r * cos(angle));
            xy[2 * i + 1] = size * squeeze * r * sin(angle);
        }
        CHECK_RANGE(quality(xy, n, p), 1e-9, 1);
        for (int i = 0; i < n; i++) {
            const double *a = xy + 2 * i, *b = xy + 2 * ((i + 1) % n);
            CHECK((a[0] - p[0]) * (b[1] - p[1]) > (a[1] - p[1]) * (b[0] - p[0]));
        }
    }
}

/* ---- MINRES and GMRES ----------------------------------------------------------------------- */

enum { N = 40 };

typedef struct {
    double diagonal[N], below, above;
} band;

static void times_band(void *context, const double *x, double *y)
{
    const band *A = context;

    for (int i = 0; i < N; i++)
        y[i] = A->diagonal[i] * x[i] + (i > 0 ? A->below * x[i - 1] : 0) +
               (i < N - 1 ? A->above * x[i + 1] : 0);
}

static void over_diagonal(void *context, const double *x, double *y)
{
    for (int i = 0; i < N; i++)
        y[i] = x[i] / fabs(((const band *)context)->diagonal[i]);
}

/* Solves for a known x, `stride` iterations a call, with MINRES if restart is 0, and its definite
 * form if -1. At every pause the stated residual must be the true one, and no larger than before.
 * Returns the iterations. */
static int recover(band *A, int restart, sdg_map precondition, int stride)
{
    const int definite = restart < 0;
    restart = definite ? 0 : restart;

    const size_t length =
        definite ? (size_t)4 * N : sdg_krylov_work(restart ? SDG_GMRES : SDG_MINRES, N, restart);
    double exact[N], b[N], x[N], r[N], z[N], last = HUGE_VAL;
    sdg_krylov k = {0};
    sdg_status status = SDG_BUSY;

    k.n = N, k.apply = times_band, k.precondition = precondition, k.context = A;
    k.relative = 1e-12, k.restart = restart, k.definite = definite;
    k.work = memset(allocate(length, sizeof *k.work), 0xff, length * sizeof *k.work);
    for (int i = 0; i < N; i++)
        exact[i] = sin(i * i + 1), x[i] = NAN;
    times_band(A, exact, b);
    memcpy(k.work, b, sizeof b);
    while (status == SDG_BUSY && k.limit < 5000) {
        double square = 0;
        k.limit += stride;
        status = (restart ? sdg_gmres : sdg_minres)(&k, stride % 2 ? k.work : b, x);
        times_band(A, x, r);
        for (int i = 0; i < N; i++)
            z[i] = r[i] -= b[i];
        if (precondition)
            precondition(A, r, z);
        for (int i = 0; i < N; i++)
            square += r[i] * z[i];
        CHECK_NEAR(k.residual, sqrt(square), 1e-12 * k.initial);
        CHECK(k.residual <= last && (status != SDG_BUSY || k.iterations == k.limit));
        last = k.residual * (1 + 1e-12);
    }
    CHECK(status == SDG_OK);
    for (int i = 0; i < N; i++)
        CHECK_NEAR(x[i], exact[i], 1e-9);
    free(k.work);
    return k.iterations;
}

static void krylov_methods_solve_pause_and_restart(void)
{
    static const int restarts[] = {0, 2, 7, N};

    for (int kind = 0; kind < 3; kind++) { /* definite, indefinite, unsymmetric */
        band A = {{0}, -1, kind == 2 ? 0.5 : -1};
        for (int i = 0; i < N; i++)
            A.diagonal[i] = (kind == 1 && i % 3 == 0 ? -1 : 1) * (4 + i % 11);
        for (int i = kind == 2; i < 4; i++)
            for (int scaled = 0; scaled < 2; scaled++) {
                const sdg_map M = scaled ? over_diagonal : NULL;
                const int whole = recover(&A, restarts[i], M, 5000);
                CHECK(recover(&A, restarts[i], M, 1) == whole);
                CHECK(recover(&A, restarts[i], M, 4) == whole);
                if (kind == 0 && i == 0)
                    CHECK(recover(&A, -1, M, 1) == whole);
            }
    }
}

static void iterations_equal_the_distinct_eigenvalues(void)
{
    band A = {{0}, 0, 0};

    for (int distinct = 1; distinct <= 5; distinct++) {
        for (int i = 0; i < N; i++)
            A.diagonal[i] = i % distinct - 1.25;
        CHECK(recover(&A, 0, NULL, 100) == distinct);
        CHECK(recover(&A, 9, NULL, 100) == distinct);
    }
}

static void krylov_methods_own_up_to_failure(void)
{
    for (int i = 0; i < 8; i++) { /* b = 0; b has NaN; A = 0; M is negative */
        band A = {{0}, 0, 0};
        double b[N] = {0}, x[N], work[10 * N];
        sdg_krylov k = {0};
        for (int j = 0; j < N; j++)
            A.diagonal[j] = i / 2 == 2 ? 0 : -1;
        b[3] = i / 2 == 0 ? 0 : i / 2 == 1 ? NAN : 1;
        k.n = N, k.apply = times_band, k.precondition = i / 2 == 3 ? times_band : NULL;
        k.context = &A, k.relative = 1e-8, k.limit = 50, k.restart = 3, k.work = work;
        CHECK((i % 2 ? sdg_gmres : sdg_minres)(&k, b, x) == (i < 2 ? SDG_OK : SDG_NOT_CONVERGED));
        CHECK(i >= 2 || (k.iterations == 0 && x[3] == 0));
    }
}

/* ---- Physical units ------------------------------------------------------------------------- */

static void media_become_coefficients(void)
{
    const sdg_medium rock = {2e-3, 800, 0.25, {5e-12, 2e-12, 4e-12}, 0.55, 0};
    const sdg_medium bed = {1e-3, 1000, 0.4, {0, 0, 0}, 0, 0.002};
    const sdg_medium water = {1e-3, 1000, 1, {0, 0, 0}, 0.55, 0};
    sdg_coefficients c;

    CHECK(sdg_convert(&rock, &c, NULL) == SDG_OK); /* det K = 16e-24 */
    CHECK_NEAR(c.epsilon, 8e-3, 1e-17), CHECK_NEAR(c.rho, 3200, 1e-11);
    CHECK_NEAR(c.alpha[0], 5e8, 1e-5), CHECK_NEAR(c.alpha[1], -2.5e8, 1e-5);
    CHECK_NEAR(c.alpha[2], 6.25e8, 1e-5), CHECK_NEAR(c.beta, 2.2e8, 1e-5);
    CHECK(sdg_convert(&bed, &c, NULL) == SDG_OK);
    CHECK_NEAR(c.alpha[0], 210937.5, 1e-8), CHECK_NEAR(c.beta, 8203125, 1e-7);
    CHECK(c.alpha[1] == 0 && c.alpha[2] == c.alpha[0]);
    CHECK(sdg_convert(&water, &c, NULL) == SDG_OK);
    CHECK(c.alpha[0] == 0 && c.alpha[1] == 0 && c.alpha[2] == 0 && c.beta == 0);
}

static void impossible_media_are_named(void)
{
    static const struct {
        sdg_medium medium;
        const char *cause;
    } bad[] = {{{0, 1, 1, {1, 0, 1}, 0, 0}, "viscosity"},
               {{1, -1, 1, {1, 0, 1}, 0, 0}, "density"},
               {{1, 1, 0, {1, 0, 1}, 0, 0}, "porosity"},
               {{1, 1, 40, {1, 0, 1}, 0, 0}, "porosity is 40"},
               {{1, 1, 1, {1, 0, 0}, 0, 0}, "permeability"},
               {{1, 1, 1, {1, 1, 1}, 0, 0}, "xy"},
               {{1, 1, 1, {1, 0, 1}, -1, 0}, "Forchheimer"},
               {{1, 1, 1, {0, 0, 0}, 0, -1}, "diameter"}};

    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        sdg_coefficients c;
        sdg_error error;
        if (CHECK(sdg_convert(&bad[i].medium, &c, &error) == SDG_BAD_INPUT))
            CHECK_SAYS(error.message, bad[i].cause);
    }
}

int main(void)
{
    RUN(a_grid_fills_its_arrays);
    RUN(interior_points_of_known_polygons);
    RUN(every_star_has_a_point_that_sees_all_its_edges);
    RUN(krylov_methods_solve_pause_and_restart);
    RUN(iterations_equal_the_distinct_eigenvalues);
    RUN(krylov_methods_own_up_to_failure);
    RUN(media_become_coefficients);
    RUN(impossible_media_are_named);
    return check_status();
}
