#include "snapshot.h"

#include "../case/parts.h"

#include <math.h>
#include <stdlib.h>

/* Strang and Fix's rule of degree 4 on a triangle. */
enum { POINTS = 6 };
static const double rule_at[2] = {0.445948490915965, 0.091576213509771};
static const double rule_weight[2] = {0.223381589678011, 0.109951743655322};

/* Some consecutive sub-triangles, with the flow at their points. */
enum { CHUNK = 40 * POINTS };
typedef struct {
    int count;
    sdg_place place[CHUNK];
    sdg_values at[CHUNK];
    int cell[CHUNK];
    double x[CHUNK], y[CHUNK], t;
    double weight[CHUNK], height[CHUNK]; /* the height is that of the triangle over its edge */
} chunk;

/* Twice the triangle's area follows from three of the rule's points, whose own is known. */
static void weigh_triangle(chunk *c, int first, const polygons *mesh)
{
    const double *x = &c->x[first + 3], *y = &c->y[first + 3], shrink = 1 - 3 * rule_at[1];
    const double twice =
        fabs((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])) / (shrink * shrink);
    const int j = c->place[first].triangle, cell = c->cell[first];
    const double *A = &mesh->xy[2 * mesh->vertex[j]];
    const double *B =
        &mesh->xy[2 * mesh->vertex[j + 1 < mesh->start[cell + 1] ? j + 1 : mesh->start[cell]]];
    const double height = twice / sqrt(pow(B[0] - A[0], 2) + pow(B[1] - A[1], 2));

    for (int q = 0; q < POINTS; q++) {
        c->weight[first + q] = rule_weight[q / 3] * twice / 2;
        c->height[first + q] = height;
    }
}

static sdg_status fill_chunk(const solution *s, int triangle, int want, chunk *c, sdg_error *error)
{
    const polygons *mesh = &s->setup->mesh;

    for (c->count = 0; c->count < CHUNK && triangle < mesh->start[mesh->cells]; triangle++)
        for (int q = 0; q < POINTS; q++) {
            const double a = rule_at[q / 3], odd = 1 - 2 * a;
            c->place[c->count++] =
                (sdg_place){triangle, q % 3 == 1 ? odd : a, q % 3 == 2 ? odd : a};
        }
    PASS_ON(sdg_evaluate(s->solver, want, c->count, c->place, c->at, error));
    c->t = s->setup->end_time;
    for (int i = 0; i < c->count; i++) {
        c->x[i] = c->at[i].x;
        c->y[i] = c->at[i].y;
        c->cell[i] = c->at[i].cell;
    }
    for (int i = 0; i < c->count; i += POINTS)
        weigh_triangle(c, i, mesh);
    return SDG_OK;
}

/* value[component * count + point] */
static void sample(const sdg_field *field, int components, const chunk *c, double *value)
{
    const sdg_points at = {c->count, c->x, c->y, c->cell, c->t, -1, NULL, NULL};

    if (field->function)
        field->function(field->context, &at, value);
    for (int k = 0; !field->function && k < components; k++)
        for (int i = 0; i < c->count; i++)
            value[k * c->count + i] = field->value[k];
}

static double breadth_of(const polygons *mesh)
{
    return fmin(mesh->box[1] - mesh->box[0], mesh->box[3] - mesh->box[2]);
}

static double square(double x)
{
    return x * x;
}

/* The mean and the deviation of weighted values, by West's update, which an offset does not harm. */
typedef struct {
    double weight, mean, squares;
} spread;

static void add_value(spread *s, double weight, double value)
{
    const double step = value - s->mean;
    s->weight += weight;
    s->mean += step * weight / s->weight;
    s->squares += weight * step * (value - s->mean);
}

/* Rounding in a large mean counts as a deviation, so that a constant field has a size. */
static double deviation(const spread *s)
{
    return sqrt(s->squares / s->weight) + 1e-6 * fabs(s->mean);
}

/* ---- The flow ------------------------------------------------------------------------------- */

typedef struct {
    double speed2, rho, viscous2, drag, resistance; /* integrals; resistance is drag over speed */
    spread pressure;
} flow_sums;

/* A wall's layer resists with the friction sqrt(eps alpha), and the method with no more than
 * eps (k + 1) (k + 2) over the sub-triangle's height. */
static void add_unseen_layer(const solution *s, const chunk *c, int i, double eps, double alpha,
                             snapshot *out)
{
    const sdg_problem *problem = &s->setup->problem;
    const int k = s->setup->options.degree, tag = problem->mesh.tag[c->place[i].triangle];
    const double friction = sqrt(eps * alpha), seen = eps * (k + 1) * (k + 2) / c->height[i];

    if (tag < 0 || friction <= seen || problem->boundary[tag].condition != SDG_VELOCITY)
        return;
    for (int other = 0; other < problem->boundaries; other++)
        if (problem->boundary[other].condition == SDG_PERIODIC &&
            problem->boundary[other].partner == tag)
            return;

    const mesh_edge e = parts_edge(&s->setup->mesh, c->place[i].triangle);
    const sdg_field *data = &problem->boundary[tag].data;
    const double x = (e.A[0] + e.B[0]) / 2, y = (e.A[1] + e.B[1]) / 2, *u = c->at[i].u;
    double wall[2] = {data->value[0], data->value[1]};
    if (data->function)
        data->function(data->context,
                       &(sdg_points){1, &x, &y, &e.cell, c->t, -1, &e.normal[0], &e.normal[1]},
                       wall);
    const double slip = (u[0] - wall[0]) * e.normal[1] - (u[1] - wall[1]) * e.normal[0];
    out->unseen[e.cell] += (friction - seen) * slip * slip * 2 * c->weight[i] / c->height[i];
    out->thinness = fmax(out->thinness, friction / seen);
}

/* The energy is |L|^2 + u . (alpha + beta |u|) u, and a Cholesky factor of the drag takes its root. */
static void add_flow(const solution *s, const chunk *c, flow_sums *sum, snapshot *out)
{
    const sdg_problem *problem = &s->setup->problem;
    const int n = c->count, width = out->width / POINTS, yy = problem->tensor ? 2 * n : 0;
    const double breadth = breadth_of(&s->setup->mesh);
    double *value = out->value + (size_t)c->place[0].triangle * (size_t)out->width;
    double eps[CHUNK], rho[CHUNK], alpha[3 * CHUNK], beta[CHUNK];

    sample(&problem->epsilon, 1, c, eps);
    sample(&problem->rho, 1, c, rho);
    sample(&problem->alpha, problem->tensor ? 3 : 1, c, alpha);
    sample(&problem->beta, 1, c, beta);
    for (int i = 0; i < n; i++, value += width) {
        const double *u = c->at[i].u, *L = c->at[i].L, w = c->weight[i], root = sqrt(w);
        const double speed = sqrt(u[0] * u[0] + u[1] * u[1]), inertial = beta[i] * speed;
        const double a = alpha[i] + inertial, b = yy ? alpha[n + i] : 0,
                     d = alpha[yy + i] + inertial;
        const double shear = a > 0 ? b / a : 0;

        value[0] = root * sqrt(a) * (u[0] + shear * u[1]);
        value[1] = root * sqrt(fmax(d - shear * b, 0)) * u[1];
        for (int k = 2; k < width; k++)
            value[k] = root * L[k - 2];
        for (int k = 0; k < width; k++)
            out->energy += square(value[k]);
        sum->speed2 += w * speed * speed;
        sum->rho += w * rho[i];
        sum->viscous2 += w * eps[i] * (square(L[0]) + square(L[1]) + square(L[2]) + square(L[3]));
        sum->drag += speed > 0 ? (square(value[0]) + square(value[1])) / speed : 0;
        sum->resistance += w * (eps[i] / square(breadth) + (a + d) / 2);
        add_value(&sum->pressure, w, c->at[i].p);
        if (eps[i] > 0 && a + d > 0)
            add_unseen_layer(s, c, i, eps[i], (a + d) / 2, out);
    }
}

/* A fluid at rest under a pressure has a millionth of the speed that this pressure could drive. */
static void set_flow_sizes(const flow_sums *sum, double breadth, snapshot *out)
{
    const double area = sum->pressure.weight;

    out->stress = sqrt(square(deviation(&sum->pressure)) + sum->viscous2 / area +
                       square(sum->drag / area * breadth));
    const double least =
        sum->resistance > 0 ? 1e-6 * out->stress / breadth * area / sum->resistance : 0;
    out->size = fmax(sqrt(sum->speed2 / area), least);
    out->flux = out->size * breadth;
    out->amount = sum->rho * square(out->size) / 2;
    out->energy = fmax(out->energy, sum->resistance * square(least));
}

static snapshot empty_snapshot(const polygons *mesh, int width)
{
    return (snapshot){.width = POINTS * width,
                      .value = allocate((size_t)mesh->start[mesh->cells],
                                        POINTS * (size_t)width * sizeof(double))};
}

sdg_status snapshot_flow(const solution *s, bool with_pressure, snapshot *out, sdg_error *error)
{
    const polygons *mesh = &s->setup->mesh;
    const sdg_field *epsilon = &s->setup->problem.epsilon;
    const bool viscous = epsilon->function || epsilon->value[0] > 0;
    const int want = SDG_WANT_U + viscous * SDG_WANT_L + with_pressure * SDG_WANT_P;
    flow_sums sum = {0};
    chunk c;

    *out = empty_snapshot(mesh, viscous ? 6 : 2);
    out->unseen = allocate((size_t)mesh->cells, sizeof *out->unseen);
    for (int j = 0; j < mesh->start[mesh->cells]; j += CHUNK / POINTS) {
        PASS_ON(fill_chunk(s, j, want, &c, error));
        add_flow(s, &c, &sum, out);
    }
    set_flow_sizes(&sum, breadth_of(mesh), out);
    return SDG_OK;
}

/* ---- A scalar ------------------------------------------------------------------------------- */

typedef struct {
    double capacity, conductance; /* integrals; the second is of D + advection |u| breadth */
    spread value;
} scalar_sums;

/* A difference d between two degrees has a gradient of about 3 d / h, where h is the sub-triangle's
 * height. Its energy is that of diffusion and of the upwinding, (D + advection |u| h) (3 d / h)^2.
 * The snapshot gets the root of this factor, and raw[] the scalar itself. */
static sdg_status add_scalar(const solution *s, int index, const chunk *c, scalar_sums *sum,
                             double *raw, snapshot *out, sdg_error *error)
{
    const sdg_scalar *scalar = &s->setup->transport.scalar[index];
    const size_t first = (size_t)c->place[0].triangle * POINTS;
    const int yy = scalar->tensor ? 2 * c->count : 0;
    double capacity[CHUNK], advection[CHUNK], D[3 * CHUNK];

    PASS_ON(sdg_transport_evaluate(s->transport, index, c->count, c->place, raw + first, error));
    sample(&scalar->capacity, 1, c, capacity);
    sample(&scalar->advection, 1, c, advection);
    sample(&scalar->diffusivity, scalar->tensor ? 3 : 1, c, D);
    for (int i = 0; i < c->count; i++) {
        const double w = c->weight[i], h = c->height[i], diffusion = (D[i] + D[yy + i]) / 2;
        const double carried = advection[i] * hypot(c->at[i].u[0], c->at[i].u[1]);

        out->value[first + (size_t)i] = sqrt(w * (diffusion + carried * h)) * 3 / h;
        sum->capacity += w * capacity[i];
        sum->conductance += w * (diffusion + carried * breadth_of(&s->setup->mesh));
        add_value(&sum->value, w, raw[first + (size_t)i]);
    }
    return SDG_OK;
}

sdg_status snapshot_scalar(const solution *s, int scalar, snapshot *out, sdg_error *error)
{
    const polygons *mesh = &s->setup->mesh;
    const int triangles = mesh->start[mesh->cells];
    double *raw = allocate((size_t)triangles, POINTS * sizeof *raw);
    sdg_status status = SDG_OK;
    scalar_sums sum = {0};
    chunk c;

    *out = empty_snapshot(mesh, 1);
    for (int j = 0; j < triangles && status == SDG_OK; j += CHUNK / POINTS) {
        status = fill_chunk(s, j, SDG_WANT_U, &c, error);
        if (status == SDG_OK)
            status = add_scalar(s, scalar, &c, &sum, raw, out, error);
    }
    for (size_t i = 0; i < (size_t)triangles * POINTS; i++)
        out->value[i] *= raw[i] - sum.value.mean;
    free(raw);
    out->size = deviation(&sum.value);
    out->flux = sum.conductance / sum.value.weight * out->size;
    out->amount = sum.capacity * out->size;
    out->energy = sum.conductance * square(out->size / breadth_of(mesh));
    return status;
}

/* ---- Both ----------------------------------------------------------------------------------- */

void snapshot_free(snapshot *s)
{
    free(s->value);
    free(s->unseen);
    s->value = s->unseen = NULL;
}

double snapshot_compare(const polygons *mesh, const snapshot *a, const snapshot *b, double *share)
{
    double total = 0;
    size_t i = 0;

    for (int c = 0; c < mesh->cells && b->energy > 0; c++) {
        double sum = 0;
        for (; i < (size_t)mesh->start[c + 1] * (size_t)b->width; i++)
            sum += square(a->value[i] - b->value[i]);
        share[c] += sum / b->energy;
        total += sum / b->energy;
    }
    return total;
}
