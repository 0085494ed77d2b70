/* The stream function of the computed flow, from its fluxes, whichever method found them. */
#include "results.h"

static real flux_of(const sdg_solver *s, int slot, int row)
{
    return s->u[u_entry(degree_of(&s->form), slot, row)];
}

static real corner_psi(const sdg_solver *s, int slot)
{
    return centre_psi(s)[s->mesh.cell[slot]] + flux_of(s, slot, FLUX_A(degree_of(&s->form)));
}

/* Carries psi from queue[0] across inner edges, but not periodic ones; returns the cells reached. */
static int spread_psi(const sdg_solver *s, int *queue, unsigned char *reached)
{
    const int *start = s->mesh.primal.start;
    int count = 1;

    for (int i = 0; i < count; i++)
        for (int j = start[queue[i]]; j < start[queue[i] + 1]; j++) {
            const int slot = s->mesh.slot[j], far = s->mesh.next[twin_of(slot)];
            const int cell = s->mesh.cell[far];
            if (kind_of(&s->mesh, slot) == INNER && !reached[cell]) {
                centre_psi(s)[cell] =
                    corner_psi(s, slot) - flux_of(s, far, FLUX_A(degree_of(&s->form)));
                reached[cell] = 1;
                queue[count++] = cell;
            }
        }
    return count;
}

static void zero_leftmost(const sdg_solver *s, const int *cell, int count)
{
    const sdg_mesh *mesh = &s->mesh.primal;
    int best = mesh->start[cell[0]];

    for (int i = 0; i < count; i++)
        for (int j = mesh->start[cell[i]]; j < mesh->start[cell[i] + 1]; j++) {
            const real *x = corner_point(mesh, j), *y = corner_point(mesh, best);
            if (x[0] < y[0] || (x[0] == y[0] && x[1] < y[1]))
                best = j;
        }

    const real there = corner_psi(s, s->mesh.slot[best]);
    for (int i = 0; i < count; i++)
        centre_psi(s)[cell[i]] -= there;
}

static bool is_single_valued(const sdg_solver *s)
{
    real size = 0, jump = 0;

    for (int slot = 0; slot < s->mesh.slots; slot++) {
        if (!has_triangle(&s->mesh, slot))
            continue;
        size = MAX(size, ABS(corner_psi(s, slot)));
        jump = MAX(jump, ABS(source_integral(&s->form, slot)));
        if (kind_of(&s->mesh, slot) == INNER)
            jump = MAX(jump, ABS(corner_psi(s, slot) - corner_psi(s, s->mesh.next[twin_of(slot)])));
    }
    return jump <= SQRT(ROUNDING) * size;
}

/* The queue is far smaller than the room that the pressure needs there. */
PRIVATE void integrate_psi(const sdg_solver *s)
{
    const int cells = s->mesh.primal.cells;
    arena scratch = beyond_results(s, scratch_of(s));
    int *queue = BORROW(&scratch, cells, int);
    unsigned char *reached = BORROW(&scratch, cells, unsigned char);

    memset(reached, 0, (unsigned)cells);
    for (int cell = 0; cell < cells; cell++)
        if (!reached[cell]) {
            centre_psi(s)[cell] = 0;
            reached[cell] = 1;
            queue[0] = cell;
            zero_leftmost(s, queue, spread_psi(s, queue, reached));
        }
    s->results->single_valued = is_single_valued(s);
}

/* psi at (xi, eta) is psi at the centre, plus the flux across the straight line from there. */
PRIVATE real psi_at(const sdg_solver *s, int slot, const lanes *u, real xi, real eta)
{
    const int np = MODES(degree_of(&s->form)), l = slot % LANES;
    const triangle t = triangle_at(&s->mesh, slot);
    const real x = xi * t.a[0] + eta * t.b[0], y = xi * t.a[1] + eta * t.b[1];
    real psi = centre_psi(s)[s->mesh.cell[slot]], phi[MAX_MODES];

    for (int q = 0; q < EDGE_POINTS(degree_of(&s->form)); q++) {
        triangle_basis(degree_of(&s->form), s->form.ref.edge_at[q] * xi,
                       s->form.ref.edge_at[q] * eta, phi);
        for (int j = 0; j < np; j++)
            psi += s->form.ref.edge_weight[q] * phi[j] * (u[j].at[l] * y - u[np + j].at[l] * x);
    }
    return psi;
}

/* The largest of sign * psi in a triangle: the best of a lattice, then ever smaller moves. */
static real climb(const sdg_solver *s, int slot, real sign)
{
    static const signed char move[6][2] = {{1, 0}, {0, 1}, {-1, 1}, {-1, 0}, {0, -1}, {1, -1}};
    enum { FINE = 1 << 10, STEP = FINE / 4 };
    lanes u[2 * MAX_MODES];
    int at[2] = {0, 0};

    velocity_of(&s->form, slot / LANES, s->u, u);

    real best = sign * psi_at(s, slot, u, 0, 0);
    for (int trial = 0; trial < 25 + 6 * 2 * 8; trial++) {
        const int round = (trial - 25) / 12, *from = at, step = STEP / 2 >> MAX(round, 0);
        const int a = trial < 25 ? trial % 5 * STEP : from[0] + move[trial % 6][0] * step;
        const int b = trial < 25 ? trial / 5 * STEP : from[1] + move[trial % 6][1] * step;
        if (a < 0 || b < 0 || a + b > FINE)
            continue;

        const real psi = sign * psi_at(s, slot, u, (real)a / FINE, (real)b / FINE);
        if (psi > best) {
            best = psi;
            at[0] = a;
            at[1] = b;
        }
    }
    return best;
}

/* Only a triangle whose higher modes could lift it past the best corner needs a closer look. */
PRIVATE real extreme_psi(const sdg_solver *s, real sign)
{
    const int k = degree_of(&s->form);
    real best = 0, size = 0;

    for (int j = 0; j < s->mesh.triangles; j++) {
        best = MAX(best, sign * corner_psi(s, s->mesh.slot[j]));
        size = MAX(size, ABS(corner_psi(s, s->mesh.slot[j])));
    }
    for (int slot = 0; slot < s->mesh.slots; slot++) {
        const int next = s->mesh.next[slot];
        const real a = sign * corner_psi(s, slot), b = sign * corner_psi(s, next);
        real bound = MAX(MAX(a, b), sign * centre_psi(s)[s->mesh.cell[slot]]);

        for (int row = FLUX_A(k) + 1; row < DIVERGENCE(k); row++)
            bound += row == FLUX_E(k) ? 0 : ABS(flux_of(s, slot, row)) / 2;
        for (int m = 1; m <= k; m++)
            bound += ABS(flux_of(s, next, FLUX_A(k) + m)) / 2;
        if (has_triangle(&s->mesh, slot) && bound > best + (real)1e-6 * size) {
            const real top = climb(s, slot, sign);
            best = MAX(best, top);
        }
    }
    return sign * best + 0; /* not -0 */
}
