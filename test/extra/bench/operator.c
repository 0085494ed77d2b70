/* One application of the solver's operator Z^T K Z, against a product with the same matrix in
 * compressed rows. The matrix is assembled here and nowhere else, in the solver's own numbering,
 * which keeps its columns close. This program sees the library's private functions: make compiles
 * it in one unit with the amalgamation. */
#ifndef SDG_SOLVE_H
#include "../../../core/rooms.c" /* NOLINT(bugprone-suspicious-include) */
#endif
#include "../../../tool/base/platform.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { TRIALS = 15 };

/* Both sides get their memory as the command does. */
static void *zeroed(size_t count, size_t size)
{
    void *block = platform_reserve((count + 1) * size);
    if (!block)
        exit(EXIT_FAILURE);
    return memset(block, 0, (count + 1) * size);
}

static double seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/* ---- The assembled matrix ------------------------------------------------------------------- */

typedef struct {
    int n, width;
    int *start, *column;
    double *value;
} csr;

/* While the matrix is assembled, row i has start[i] entries, at i * width. */
static void add_entry(const csr *A, int i, int j, double value)
{
    const size_t row = (size_t)i * (size_t)A->width;
    size_t at = row, end = row + (size_t)A->start[i];

    while (at < end && A->column[at] < j)
        at++;
    if (at == end || A->column[at] != j) {
        if (++A->start[i] > A->width)
            exit(EXIT_FAILURE);
        memmove(A->column + at + 1, A->column + at, (end - at) * sizeof *A->column);
        memmove(A->value + at + 1, A->value + at, (end - at) * sizeof *A->value);
        A->column[at] = j, A->value[at] = 0;
    }
    A->value[at] += value;
}

static void compress(const csr *A)
{
    int count = 0;

    for (int i = 0; i < A->n; i++) {
        const size_t row = (size_t)i * (size_t)A->width, end = row + (size_t)A->start[i];
        A->start[i] = count;
        for (size_t at = row; at < end; at++)
            if (A->value[at] != 0)
                A->column[count] = A->column[at], A->value[count++] = A->value[at];
    }
    A->start[A->n] = count;
}

static csr assemble(sdg_solver *s)
{
    arena scratch = scratch_of(s);
    kite_matrices w = borrow_matrices(&s->M, &scratch);
    csr A = {s->stream.n, 8 * ROWS(s->form.k), NULL, NULL, NULL};

    if (!w.columns || !w.K)
        exit(EXIT_FAILURE);
    A.start = zeroed((size_t)A.n, sizeof *A.start);
    A.column = zeroed((size_t)A.n * (size_t)A.width, sizeof *A.column);
    A.value = zeroed((size_t)A.n * (size_t)A.width, sizeof *A.value);
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        probe_kite(&s->M, &w, kite);
        kite_element(&s->M, &w, list_fine, &s->stream, kite);
        for (int i = 0; i < w.e.count; i++)
            for (int j = 0; j < w.e.count; j++)
                add_entry(&A, w.e.unknown[i], w.e.unknown[j],
                          w.e.A[MAX(i, j) * w.e.count + MIN(i, j)]);
    }
    compress(&A);
    return A;
}

/* Two sums, so that the additions' latency does not hold the product back. */
static void csr_apply(void *matrix_in_rows, const double *x, double *y)
{
    const csr *A = matrix_in_rows;

    for (int i = 0; i < A->n; i++) {
        double even = 0, odd = 0;
        int at = A->start[i];
        for (; at + 1 < A->start[i + 1]; at += 2) {
            even += A->value[at] * x[A->column[at]];
            odd += A->value[at + 1] * x[A->column[at + 1]];
        }
        y[i] = even + odd + (at < A->start[i + 1] ? A->value[at] * x[A->column[at]] : 0);
    }
}

/* ---- What the machine can do ---------------------------------------------------------------- */

static volatile double sink;

static double peak_gflops(void)
{
    enum { CHAINS = 6, ROUNDS = 4000000 };
    const double factor = 1 + sink * 1e-300;
    double best = 0;

    for (int trial = 0; trial < TRIALS; trial++) {
        const double start = seconds();
        lanes x[CHAINS];
        for (int i = 0; i < CHAINS * LANES; i++)
            x[i / LANES].at[i % LANES] = i;
        for (int round = 0; round < ROUNDS; round++)
            for (int i = 0; i < CHAINS; i++)
                EACH_LANE (l)
                    x[i].at[l] = x[i].at[l] * factor + 1e-9;
        for (int i = 0; i < CHAINS; i++)
            sink = sum_of_lanes(&x[i]);
        best = fmax(best, 2e-9 * ROUNDS * CHAINS * LANES / (seconds() - start));
    }
    return best;
}

static double peak_gbytes(void)
{
    const size_t n = (size_t)1 << 25;
    double *x = memset(zeroed(2 * n, sizeof *x), 0x3f, 2 * n * sizeof *x), best = 0;

    for (int trial = 0; trial < TRIALS; trial++) {
        const double start = seconds();
        sink = dot(n, x, x + n);
        best = fmax(best, 2e-9 * (double)(n * sizeof *x) / (seconds() - start));
    }
    free(x);
    return best;
}

/* ---- The race ------------------------------------------------------------------------------- */

/* Operations in sdg.c for one triangle, term by term: the velocity and Piola's map; the volume
 * terms; four spokes; each of those both ways; then the projection, the drag and the geometry. */
static double flops_per_triangle(int k)
{
    const int np = MODES(k);
    const int one_way =
        4 * np * HAT_A(k) + 8 * np + 8 * LOW(k) * np + 4 * (2 * EDGE(k) * np + 4 * np);
    return 2 * one_way + 36 * np + 4 * np * np + 60;
}

static void matrix_free(void *space, const double *x, double *y)
{
    stream_apply(space, x, y);
}

static double time_of(sdg_map apply, void *context, const double *x, double *y, int repeats)
{
    const double start = seconds();

    for (int i = 0; i < repeats; i++)
        apply(context, x, y);
    return (seconds() - start) / repeats;
}

static int agree(const sdg_solver *s, const double *y, const double *z)
{
    double difference = 0, size = 0;

    for (int i = 0; i < s->stream.n; i++)
        if (s->stream.role[i])
            difference = fmax(difference, fabs(y[i] - z[i])), size = fmax(size, fabs(z[i]));
    return difference < 1e-12 * size;
}

static int race(sdg_solver *s, int n)
{
    csr A = assemble(s);
    double *x = krylov_solution(s), *y = x + s->n, *z = y + s->n, ours = 1e9, theirs = 1e9;
    uint32_t seed = 1;

    for (int i = 0; i < A.n; i++)
        x[i] = s->stream.role[i] ? random_real(&seed) : 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        ours = fmin(ours, time_of(matrix_free, &s->stream, x, y, 4));
        theirs = fmin(theirs, time_of(csr_apply, &A, x, z, 4));
    }

    /* Bytes: x, and y both ways; then geometry, drag and three indices a slot, or the matrix. */
    const double entries = A.start[A.n], vectors = 24.0 * A.n;
    const int slot_bytes = 8 * (4 + PAIRS(MODES(s->form.k))) + 12;
    const double bytes = vectors + (double)s->mesh.slots * slot_bytes;
    printf("%3d x %-3d k = %d  matrix-free %6.2f ms %5.1f Gflop/s %5.1f GB/s   CSR %6.2f ms %4.1f "
           "Gflop/s %5.1f GB/s   ratio %.1f\n",
           n, n, s->form.k, 1e3 * ours,
           1e-9 * flops_per_triangle(s->form.k) * s->mesh.triangles / ours, 1e-9 * bytes / ours,
           1e3 * theirs, 2e-9 * entries / theirs, 1e-9 * (vectors + 12 * entries) / theirs,
           theirs / ours);
    free(A.start), free(A.column), free(A.value);
    return agree(s, y, z);
}

static int compare(int n, int k)
{
    double *reals = zeroed((size_t)SDG_GRID_REALS(n, n), sizeof *reals);
    int *ints = zeroed((size_t)SDG_GRID_INTS(n, n), sizeof *ints);
    const size_t bytes = (size_t)1 << 29;
    void *pool = zeroed(bytes, 1);
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();
    sdg_solver *s = NULL;

    problem.mesh = sdg_grid(n, n, 1, 1, reals, ints);
    problem.alpha.value[0] = 1;
    options.degree = k;

    const int good = sdg_create(&s, &problem, &options, pool, bytes, NULL) == SDG_OK &&
                     sdg_linearise(s, NULL, NULL, NULL) == SDG_OK && race(s, n);
    free(pool), free(ints), free(reals);
    return good;
}

int main(void)
{
    if (!compare(256, 1) || !compare(64, 3)) {
        (void)fputs("the two products differ\n", stderr);
        return EXIT_FAILURE;
    }
    printf("peaks, measured: %.0f Gflop/s, %.0f GB/s read from memory\n", peak_gflops(),
           peak_gbytes());
    return EXIT_SUCCESS;
}
