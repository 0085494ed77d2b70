/* Polynomials and quadrature on the reference triangle c = (0, 0), a = (1, 0), b = (0, 1), and the
 * small matrices that the kernels of sdg.c multiply by. */
#include "forms.h"

/* ---- On the interval (0, 1) ----------------------------------------------------------------- */

/* Jacobi's polynomials P[0..degree], orthonormal under the weight s^beta. */
static void jacobi(int degree, int beta, real s, real *P)
{
    const real x = 2 * s - 1;
    real older = 0, old = 1;

    P[0] = SQRT((real)(beta + 1));
    for (int n = 1; n <= degree; n++) {
        const int c = 2 * n + beta;
        const real next =
            n == 1 ? ((real)c * x - (real)beta) / 2
                   : ((real)(c - 1) * ((real)(c * (c - 2)) * x - (real)(beta * beta)) * old -
                      (real)(2 * (n - 1) * (n + beta - 1) * c) * older) /
                         (real)(2 * n * (n + beta) * (c - 2));
        older = old;
        old = next;
        P[n] = SQRT((real)(c + 1)) * next;
    }
}

PRIVATE void legendre(int degree, real s, real *P)
{
    jacobi(degree, 0, s, P);
}

/* Gauss's rule of n points for the weight s^beta: the roots of P_n, bracketed on a grid and then
 * refined by the secant method, with the weights 1 / sum of P_i^2. */
static void gauss(int n, int beta, real *at, real *weight)
{
    enum { BRACKETS = 127, MOST_SECANTS = 12 };
    real P[MAX_EDGE_POINTS + 1], left = 0;

    for (int i = 0, found = 0; i <= BRACKETS && found < n; i++) {
        real s = (real)i / BRACKETS, step = (real)1 / BRACKETS, before = left;

        jacobi(n, beta, s, P);
        left = P[n];
        if (i == 0 || (P[n] < 0) == (before < 0))
            continue;
        for (int j = 0; j < MOST_SECANTS && ABS(step) > ROUNDING && P[n] != before; j++) {
            step *= P[n] / (before - P[n]);
            before = P[n];
            s += step;
            jacobi(n, beta, s, P);
        }
        at[found] = s;
        weight[found++] = 1 / dot((size_t)n, P, P);
    }
}

/* ---- On the triangle ------------------------------------------------------------------------ */

/* Dubiner's orthonormal basis, in order of degree. With r = xi + eta and s = eta / r,
 *     phi_(MODES(d - 1) + m) = P_m(s) r^m J_(d - m)(r),     0 <= m <= d <= k,
 * where J is orthonormal under r^(2 m + 1). On the primal edge r = 1 only P_m is left. */
PRIVATE void triangle_basis(int k, real xi, real eta, real *phi)
{
    const real r = xi + eta;
    real P[MAX_EDGE], J[MAX_EDGE], power = 1;

    legendre(k, r != 0 ? eta / r : 0, P);
    for (int m = 0; m <= k; m++) {
        jacobi(k - m, 2 * m + 1, r, J);
        for (int d = m; d <= k; d++)
            phi[MODES(d - 1) + m] = P[m] * power * J[d - m];
        power *= r;
    }
}

/* The product of Gauss's rules in r and s. */
static void build_rule(const reference *ref, int k)
{
    const int n = k + 3;
    real r[MAX_EDGE_POINTS] = {0}, wr[MAX_EDGE_POINTS] = {0};
    real s[MAX_EDGE_POINTS] = {0}, ws[MAX_EDGE_POINTS] = {0};

    gauss(n, 1, r, wr);
    gauss(n, 0, s, ws);
    for (int q = 0; q < POINTS(k); q++) {
        ref->xi[q] = r[q / n] * (1 - s[q % n]);
        ref->eta[q] = r[q / n] * s[q % n];
        ref->weight[q] = wr[q / n] * ws[q % n];
        triangle_basis(k, ref->xi[q], ref->eta[q], ref->phi + q * MODES(k));

        const real *phi = ref->phi + q * MODES(k);
        for (int i = 0; i < MODES(k); i++)
            for (int j = 0; j <= i; j++)
                ref->products[(PAIRS(i) + j) * POINTS(k) + q] = phi[i] * phi[j];

        real P[MAX_EDGE_POINTS];
        if (!SDG_WITH_SOURCES)
            continue;
        jacobi(n - 1, 1, r[q / n], P);
        ref->tail[q] = P[n - 1];
        legendre(n - 1, s[q % n], P);
        ref->tail[POINTS(k) + q] = P[n - 1];
    }
    gauss(EDGE_POINTS(k), 0, ref->edge_at, ref->edge_weight);
    for (int q = 0; q < EDGE_POINTS(k); q++) {
        legendre(k, ref->edge_at[q], ref->edge_legendre + q * EDGE(k));
        ref->edge_start[q] = 1; /* Lagrange's polynomial for this point, at 0 */
        for (int i = 0; i < EDGE_POINTS(k); i++)
            ref->edge_start[q] *=
                i == q ? 1 : ref->edge_at[i] / (ref->edge_at[i] - ref->edge_at[q]);
    }
}

static void build_traces(const reference *ref, int k)
{
    const int np = MODES(k);

    for (int spoke = 0; spoke < 2; spoke++) {
        clear_vector(ref->spoke_trace[spoke], (size_t)(EDGE(k) * np));
        for (int q = 0; q < EDGE_POINTS(k); q++) {
            const real s = ref->edge_at[q];
            const real *P = ref->edge_legendre + q * EDGE(k);
            real phi[MAX_MODES];
            triangle_basis(k, spoke ? 0 : s, spoke ? s : 0, phi);
            for (int m = 0; m <= k; m++)
                axpy((size_t)np, ref->edge_weight[q] * P[m], phi, ref->spoke_trace[spoke] + m * np);
        }
    }
    for (int m = 0; m <= k; m++) {
        ref->edge_trace[m] = SQRT((real)(2 * m + 2));
        ref->edge_inverse[m] = 1 / (real)((k + 1 - m) * (k + 2 + m));
    }
}

/* If phi_j has the higher degree, it is orthogonal to the gradient of phi_i, and integration by
 * parts leaves (phi_i, grad phi_j) as the integral of phi_i phi_j n round the triangle. */
static void build_derivatives(const reference *ref, int k)
{
    const int np = MODES(k);

    for (int r = 0; r < 2; r++) {
        const real *trace = ref->spoke_trace[1 - r];
        clear_vector(ref->derivative[r], (size_t)(LOW(k) * np));
        for (int di = 0, i = 0; di < k; di++)
            for (int mi = 0; mi <= di; mi++, i++) {
                real *row = ref->derivative[r] + i * np;
                for (int m = 0; m <= k; m++)
                    axpy((size_t)(np - MODES(di)), -trace[m * np + i], trace + m * np + MODES(di),
                         row + MODES(di));
                for (int dj = di + 1; dj <= k; dj++)
                    row[MODES(dj - 1) + mi] += ref->edge_trace[di] * ref->edge_trace[dj];
            }
    }
}

/* ---- The bases of u and p, as the duals of their moments ------------------------------------ */

static void swap_rows(real *A, int n, int i, int j)
{
    for (int c = 0; c < n; c++) {
        const real swap = A[i * n + c];
        A[i * n + c] = A[j * n + c];
        A[j * n + c] = swap;
    }
}

/* X = A^-1 by Gauss-Jordan elimination with row exchanges; A is lost. X has `columns` >= n. */
static void invert(real *A, int n, real *X, int columns)
{
    clear_vector(X, (size_t)n * (size_t)columns);
    for (int i = 0; i < n; i++)
        X[i * columns + i] = 1;
    for (int c = 0; c < n; c++) {
        int pivot = c;
        for (int i = c + 1; i < n; i++)
            if (ABS(A[i * n + c]) > ABS(A[pivot * n + c]))
                pivot = i;
        swap_rows(A, n, c, pivot);
        swap_rows(X, columns, c, pivot);
        for (int i = 0; i < n; i++)
            if (i != c) {
                const real factor = -A[i * n + c] / A[c * n + c];
                axpy((size_t)n, factor, A + c * n, A + i * n);
                axpy((size_t)columns, factor, X + c * columns, X + i * columns);
            }
    }
    for (int i = 0; i < n * columns; i++)
        X[i] /= A[i / columns * (n + 1)];
}

/* row[j] = (P_m, phi_j) on the primal edge. */
static void edge_moment(const reference *ref, int k, int m, real *row)
{
    for (int d = m; d <= k; d++)
        row[MODES(d - 1) + m] = ref->edge_trace[d];
}

/* row = (u, curl(xi eta (1 - xi - eta) phi_i)) = (rot u, xi eta (1 - xi - eta) phi_i). */
static void bubble_moment(const reference *ref, int k, int i, real *row)
{
    const int np = MODES(k);

    for (int j = 0; j < LOW(k); j++) {
        real product = 0;
        for (int q = 0; q < POINTS(k); q++)
            product += ref->weight[q] * ref->xi[q] * ref->eta[q] * (1 - ref->xi[q] - ref->eta[q]) *
                       ref->phi[q * np + i] * ref->phi[q * np + j];
        axpy((size_t)np, -product, ref->derivative[1] + j * np, row);
        axpy((size_t)np, product, ref->derivative[0] + j * np, row + np);
    }
}

/* Gram-Schmidt on the bubbles' columns, so that a diagonal preconditioner suits them. */
static void orthonormalise_bubbles(const reference *ref, int k)
{
    const int n = 2 * MODES(k), columns = HAT_A(k);
    real *V = ref->velocity;

    for (int i = BUBBLE(k); i < DIVERGENCE(k); i++)
        for (int j = BUBBLE(k); j <= i; j++) {
            real product = 0;
            for (int r = 0; r < n; r++)
                product += V[r * columns + i] * V[r * columns + j];
            for (int r = 0; r < n; r++)
                if (j < i)
                    V[r * columns + i] -= product * V[r * columns + j];
                else
                    V[r * columns + i] /= SQRT(product);
        }
}

/* The moments are those listed in sdg.c. For k = 0 the two spokes' fluxes fix u, and the primal
 * edge's flux has a column of zeros. */
static void build_velocity_basis(const reference *ref, int k, real *A)
{
    const int np = MODES(k), n = 2 * np;

    clear_vector(A, (size_t)n * (size_t)n);
    for (int m = 0; m <= k; m++) {
        axpy((size_t)np, 1, ref->spoke_trace[1] + m * np, A + (FLUX_B(k) + m) * n);
        axpy((size_t)np, -1, ref->spoke_trace[0] + m * np, A + (FLUX_A(k) + m) * n + np);
        for (int r = 0; r < 2 && k > 0; r++)
            edge_moment(ref, k, m, A + (FLUX_E(k) + m) * n + r * np);
    }
    for (int i = 0; i < BUBBLES(k); i++)
        bubble_moment(ref, k, i, A + (BUBBLE(k) + i) * n);
    for (int i = 1; i < LOW(k); i++)
        for (int r = 0; r < 2; r++)
            axpy((size_t)np, 1, ref->derivative[r] + i * np,
                 A + (DIVERGENCE(k) + i - 1) * n + r * np);
    invert(A, n, ref->velocity, HAT_A(k));
    orthonormalise_bubbles(ref, k);
}

static void build_pressure_basis(const reference *ref, int k, real *A)
{
    const int np = MODES(k);

    clear_vector(A, (size_t)np * (size_t)np);
    for (int m = 0; m <= k; m++)
        edge_moment(ref, k, m, A + m * np);
    for (int i = 0; i < MODES(k - 1); i++)
        A[(P_MEAN(k) + i) * np + i] = i == 0 ? ref->edge_trace[0] /* phi_0: the mean */ : 1;
    invert(A, np, ref->pressure, np);
}

PRIVATE sdg_status build_reference(reference *ref, int degree, arena *pool)
{
    const int k = SDG_MIN_DEGREE == SDG_MAX_DEGREE ? SDG_MAX_DEGREE : degree, np = MODES(k);
    const size_t top = pool->top;
    real *A = BORROW(pool, 4 * np * np, real);

    ref->xi = KEEP(pool, POINTS(k), real);
    ref->eta = KEEP(pool, POINTS(k), real);
    ref->weight = KEEP(pool, POINTS(k), real);
    ref->phi = KEEP(pool, POINTS(k) * np, real);
    ref->products = KEEP(pool, PAIRS(np) * POINTS(k), real);
    ref->tail = KEEP(pool, 2 * POINTS(k), real);
    ref->edge_legendre = KEEP(pool, EDGE_POINTS(k) * EDGE(k), real);
    ref->edge_start = KEEP(pool, EDGE_POINTS(k), real);
    ref->edge_at = KEEP(pool, EDGE_POINTS(k), real);
    ref->edge_weight = KEEP(pool, EDGE_POINTS(k), real);
    ref->edge_trace = KEEP(pool, EDGE(k), real);
    ref->edge_inverse = KEEP(pool, EDGE(k), real);
    for (int r = 0; r < 2; r++) {
        ref->spoke_trace[r] = KEEP(pool, EDGE(k) * np, real);
        ref->derivative[r] = KEEP(pool, LOW(k) * np, real);
    }
    ref->velocity = KEEP(pool, 2 * np * HAT_A(k), real);
    ref->pressure = KEEP(pool, np * np, real);
    if (pool->full)
        return SDG_POOL_FULL;
    build_rule(ref, k);
    build_traces(ref, k);
    build_derivatives(ref, k);
    build_velocity_basis(ref, k, A);
    build_pressure_basis(ref, k, A);
    pool->top = top;
    return SDG_OK;
}
