/* Every way of solving, on every kind of domain; and what is conserved there. */
#include "../support/domains.h"

static void all_ways_agree(void)
{
    for (int i = 0; i < COUNT(domains); i++) {
        trial *t = pose_domain(i, 1);
        check_ways_agree(t, every_way, COUNT(every_way), 0);
        end(t);
    }
}

static void methods_agree_in_time_and_at_other_degrees(void)
{
    for (int i = 0; i < COUNT(domains); i++)
        for (int k = 0; k <= 2; k += 2) {
            trial *t = pose_domain(i, k ? 1 : 2);
            t->options.degree = k;
            check_ways_agree(t, each_preconditioner, COUNT(each_preconditioner),
                             (i + k / 2) % 2 * 2);
            end(t);
        }
}

static void cells_and_vertices_may_have_hundreds_of_edges(void)
{
    for (int whole = 0; whole < 2; whole++) {
        trial *t = POSE(wheel(200, whole), .alpha = "1", .left = VELOCITY, .right = VELOCITY,
                        .bottom = VELOCITY, .top = VELOCITY, .exact_psi = "x*x+3*x*y-y*y+y",
                        .exact_p = "x-2*y");
        if (WORKS(t, solve(t)))
            BELOW(t, errors(t).u, 1e-7), BELOW(t, errors(t).p, 1e-4);
        end(t);
    }
}

/* The integral of a field's component over a cell, by a rule that is exact for quadratics. */
static double integral(const trial *t, int cell, const sdg_field *field, int component)
{
    const shape *m = &t->mesh;
    const double *c = m->xy + 2 * m->vertex[m->start[cell]];
    double sum = 0;

    for (int j = m->start[cell]; j < m->start[cell + 1]; j++) {
        const double *a = m->xy + 2 * m->vertex[j];
        const double *b = m->xy + 2 * m->vertex[next_corner(m, cell, j)];
        const double x[3] = {(a[0] + b[0]) / 2, (b[0] + c[0]) / 2, (c[0] + a[0]) / 2};
        const double y[3] = {(a[1] + b[1]) / 2, (b[1] + c[1]) / 2, (c[1] + a[1]) / 2};
        const int cells[3] = {cell, cell, cell};
        const sdg_points at = {.count = 3,
                               .x = x,
                               .y = y,
                               .cell = cells,
                               .t = sdg_get_statistics(t->solver).time,
                               .set = -1};
        double v[6];

        for (int i = 0; i < 6; i++)
            v[i] = field->value[i / 3];
        if (field->function)
            field->function(field->context, &at, v);
        sum += ((a[0] - c[0]) * (b[1] - c[1]) - (a[1] - c[1]) * (b[0] - c[0])) / 6 *
               (v[3 * component] + v[3 * component + 1] + v[3 * component + 2]);
    }
    return sum;
}

static void check_mass(trial *t)
{
    double worst = 0, net = 0;

    for (int c = 0; c < t->mesh.cells; c++) {
        double balance = integral(t, c, &t->problem.source, 0);
        net += balance;
        for (int j = t->mesh.start[c]; j < t->mesh.start[c + 1]; j++)
            balance -= sdg_edge_flux(t->solver, j);
        worst += fabs(balance);
    }
    for (int i = -1; i < TAGS; i++)
        net -= along(t, i).flux;
    BELOW(t, worst, 1e-12), BELOW(t, fabs(net), 1e-12);
    BELOW(t, flow(t).max_divergence, 1e-11);
}

static void mass_is_conserved_at_a_loose_tolerance(void)
{
    for (int i = 0; i < COUNT(domains); i++) {
        trial *t = pose_domain(i, 2);
        t->options.tolerance = 1e-3, t->options.degree = 1 + i % 2;
        if (WORKS(t, solve(t)))
            check_mass(t);
        if (WORKS(t, sdg_start(t->solver, &t->error)))
            check_mass(t);
        if (WORKS(t, march(t, 0.1, 3)))
            check_mass(t);
        end(t);
    }
}

/* With v constant, the momentum equation says: forces on the boundary = integral of f - alpha u. */
static void forces_balance_momentum(void)
{
    for (int i = 0; i < COUNT(domains); i++) {
        const domain *d = &domains[i];
        trial *t = POSE(d->picture ? drawn(d->picture, 2) : wheel(16, false), .like = &d->problem,
                        .alpha = "2", .beta = "0", .force = "9*x*y, 5-7*x*x");
        t->options.tolerance = 1e-11, t->options.degree = i % 3;
        for (int axis = 0; axis < 2 && WORKS(t, solve(t)); axis++) {
            double sum = 2 * flow(t).mean_velocity[axis] * flow(t).area;
            for (int c = 0; c < t->mesh.cells; c++)
                sum -= integral(t, c, &t->problem.force, axis);
            for (int side = -1; side < TAGS; side++)
                sum += along(t, side).force[axis];
            BELOW(t, fabs(sum), 1e-7);
        }
        end(t);
    }
}

/* A layer 1/4 < y < 3/4 with eps = E floats between walls under a unit force. eps u' = 1/2 - y
 * gives a piecewise quadratic u, and a flux of 7/96 + 1/(96 E). */
static void a_stiff_layer_floats_on_a_soft_one(void)
{
    static const way ways[] = {
        {.preconditioner = SDG_PATCHES}, {.preconditioner = SDG_FACTOR}, {.method = SDG_SADDLE}};

    for (int i = 0; i < COUNT(ways); i++) {
        trial *t = POSE(member(SQUARES, 16), .eps = "abs(y-0.5)<0.25 ? 1e12 : 1", .force = "1, 0",
                        .left = PERIODIC, .right = PERIODIC);
        t->options.degree = 2;
        choose_way(&t->options, ways[i]);
        if (WORKS(t, solve(t)))
            BELOW(t, fabs(along(t, SDG_RIGHT).flux * 96 / 7 - 1), 1e-7);
        end(t);
    }
}

/* So few unknowns that their roundings could cancel, and hide the floor. */
static void one_cell_stays_at_rest_under_gravity(void)
{
    for (int k = 0; k <= 3; k++) {
        trial *t = POSE(member(SQUARES, 1), .force = "0, -9.81");
        t->options.degree = k;
        if (WORKS(t, solve(t)))
            BELOW(t, flow(t).kinetic_energy, 1e-28);
        end(t);
    }
}

int main(void)
{
    RUN(all_ways_agree);
    RUN(methods_agree_in_time_and_at_other_degrees);
    RUN(cells_and_vertices_may_have_hundreds_of_edges);
    RUN(mass_is_conserved_at_a_loose_tolerance);
    RUN(forces_balance_momentum);
    RUN(a_stiff_layer_floats_on_a_soft_one);
    RUN(one_cell_stays_at_rest_under_gravity);
    return check_status();
}
