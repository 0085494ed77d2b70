/* Clear fluid beside a porous medium, whether or not the mesh resolves the Brinkman layer. */
#include "../support/trial.h"

#define HALF_A_PERCENT 5e-3

/* ---- A channel over a bed ------------------------------------------------------------------- */

enum { COLUMNS = 2, ROWS = 8 }; /* of square cells; the lower half is the bed */
static const double cell_size = 1.0 / ROWS;

typedef struct {
    family kind;
    double angle;
} layout;

typedef struct {
    double eps, alpha, beavers_joseph; /* the fluid has eps = 1 */
} bed;

/* A unit gradient of pressure drives the flow. The bed lies on a slip wall. */
static trial *pose_channel(layout mesh, bed b)
{
    const double c = cos(mesh.angle), s = sin(mesh.angle);
    const char *in_bed = text("(%.17g*y - %.17g*x < 0.5)", c, s);
    shape m = from_tool(mesh.kind, COLUMNS, ROWS);

    for (double *p = m.xy; p < m.xy + 2 * m.corners; p += 2) {
        const double x = p[0] * COLUMNS * cell_size, y = p[1];
        p[0] = c * x - s * y, p[1] = s * x + c * y;
    }

    trial *t =
        POSE(m, .eps = text("%s ? %.17g : 1", in_bed, b.eps),
             .alpha = text("%s * %.17g", in_bed, b.alpha), .left = PRESSURE, .right = PRESSURE,
             .bottom = SLIP, .pressure = text("%.17g*x + %.17g*y", -c, -s));
    t->problem.beavers_joseph.value[0] = b.beavers_joseph;
    return t;
}

/* Channel and bed are each a = 1/2 deep. The bed resists the slip U with the stress
 * gamma (U - 1 / alpha), and the channel has Couette's flow on top of Poiseuille's. */
static double true_flux(bed b)
{
    const double a = 0.5, darcy = 1 / b.alpha, layer = sqrt(b.eps / b.alpha);
    const double depth = b.eps > 0 ? layer * tanh(a / layer) : 0;
    const double gamma = b.eps > 0 ? b.alpha * depth : b.beavers_joseph * sqrt(b.alpha);
    const double U = (a / 2 + gamma * darcy) / (gamma + 1 / a);

    return U * a / 2 + a * a * a / 12 + darcy * a + (U - darcy) * depth;
}

static void check_channel(layout mesh, bed b, int k)
{
    trial *t = pose_channel(mesh, b);

    t->options.degree = k;
    if (WORKS(t, solve(t)))
        about(t, CHECK_NEAR(along(t, SDG_RIGHT).flux / true_flux(b), 1, HALF_A_PERCENT));
    end(t);
}

static void check_channels(double eps)
{
    static const layout layouts[] = {{SQUARES, 0}, {TRIANGLES, 0}, {TRIANGLES, 0.6}};
    static const double layers_in_a_cell[] = {0.1, 1, 3, 6, 10, 30, 1e3, 1e6};

    for (int k = 1; k <= 3; k++)
        for (int i = 0; i < COUNT(layouts); i++)
            for (int j = 0; j < COUNT(layers_in_a_cell); j++) {
                const double alpha = (eps > 0 ? eps : 1) * pow(layers_in_a_cell[j] / cell_size, 2);
                check_channel(layouts[i], (bed){eps, alpha, 1}, k);
            }
}

static void a_channel_over_a_brinkman_bed_carries_its_flux(void)
{
    check_channels(1);
    check_channels(1 / 0.4);
}

static void a_channel_over_a_darcy_bed_has_the_slip_of_beavers_and_joseph(void)
{
    static const double factor[] = {0, 0.1, 4, 1e3}, alpha[] = {1e-2, 1, 1e2, 1e8};

    check_channels(0);
    for (int i = 0; i < COUNT(factor); i++)
        for (int j = 0; j < COUNT(alpha); j++)
            check_channel((layout){TRIANGLES, -2}, (bed){0, alpha[j], factor[i]}, 2);
}

/* ---- Flow along and across an interface ----------------------------------------------------- */

static void a_darcy_bed_converges_in_a_cavity_and_in_time(void)
{
    static const double factor[] = {1, 1e3}, alpha[] = {1e-2, 1, 1e2, 1e6};

    for (int i = 0; i < 2 * COUNT(factor); i++)
        for (int j = 0; j < COUNT(alpha); j++) {
            trial *t = POSE(member(SQUARES, 8), .eps = "y > 0.5", .top = VELOCITY,
                            .alpha = text("(y < 0.5) * %g", alpha[j]), .velocity = "1, 0");
            t->problem.beavers_joseph.value[0] = factor[i / 2];
            if (WORKS(t, i % 2 ? march(t, 1, 2) : solve(t)))
                BELOW(t, sdg_get_statistics(t->solver).nonlinear_iterations, 40);
            end(t);
        }
}

static void check_order(const posing *problem, int k)
{
    sdg_errors e[2];

    for (int level = 0; level < 2; level++) {
        trial *t = POSE(member(TRIANGLES, 4 << level), .like = problem, .left = VELOCITY,
                        .right = VELOCITY, .bottom = VELOCITY, .top = VELOCITY);
        t->options.degree = k, t->options.tolerance = 1e-10;
        e[level] = WORKS(t, solve(t)) ? errors(t) : no_errors;
        if (level) {
            about(t, CHECK_RANGE(log2(e[0].u / e[1].u), k + 0.85, k + 2));
            about(t, CHECK_RANGE(log2(e[0].L / e[1].L), k + 0.85, k + 2));
            about(t, CHECK_RANGE(log2(e[0].p / e[1].p), k + 0.85, k + 2.5));
        }
        end(t);
    }
}

static void a_resolved_layer_keeps_the_order(void)
{
    const posing brinkman = {
        .exact_psi = "sin(x+2*y)+x*y*y", .exact_p = "exp(x)*cos(2*y)", .alpha = "16*(y<0.5)"};

    for (int k = 1; k <= 3; k++)
        check_order(&brinkman, k);
}

/* ---- Grains --------------------------------------------------------------------------------- */

static double flux_through(shape m, const char *eps, const char *alpha, int k)
{
    trial *t =
        POSE(m, .eps = eps, .alpha = alpha, .left = PRESSURE, .right = PRESSURE, .pressure = "1-x");

    t->options.degree = k;

    const double flux = WORKS(t, solve(t)) ? along(t, SDG_RIGHT).flux : NAN;
    end(t);
    return flux;
}

/* A square, an L, and two grains that touch at a corner, with one or two cells in each throat. */
static void grains_of_tight_rock_act_as_if_cut_out(void)
{
    static const char picture[] = "######/#.##.#/###..#/######/##.###/#.##.#/";
    static const char grain[] = "(i==1)*(j==4) + (i==4)*(j==4) + (2<i<5)*(j==3) + (i==2)*(j==1) + "
                                "(i==1)*(j==0) + (i==4)*(j==0)";
    static const double eps[] = {1, 1 / 0.1, 0};

    for (int i = 0; i < 6; i++) {
        const int k = 1 + i / 2, n = 1 + i % 2;
        const double cut_out = flux_through(drawn(picture, n), "1", "0", k);

        for (int j = 0; j < COUNT(eps); j++) {
            trial *t = POSE(member(SQUARES, 6 * n), .left = PRESSURE, .right = PRESSURE,
                            .pressure = "1-x");
            formula f[4];
            parse(t, "floor(6*x), floor(6*y)", f), name(t, "i", f[0]), name(t, "j", f[1]);
            parse(t, grain, f), name(t, "rock", f[0]);
            t->problem.epsilon = field_of(t, text("rock ? %g : 1", eps[j]));
            t->problem.alpha = field_of(t, "1e12 * rock");
            t->options.degree = k;
            if (WORKS(t, solve(t)))
                about(t, CHECK_NEAR(along(t, SDG_RIGHT).flux / cut_out, 1, HALF_A_PERCENT));
            end(t);
        }
    }
}

int main(void)
{
    RUN(a_channel_over_a_brinkman_bed_carries_its_flux);
    RUN(a_channel_over_a_darcy_bed_has_the_slip_of_beavers_and_joseph);
    RUN(a_darcy_bed_converges_in_a_cavity_and_in_time);
    RUN(a_resolved_layer_keeps_the_order);
    RUN(grains_of_tight_rock_act_as_if_cut_out);
    return check_status();
}
