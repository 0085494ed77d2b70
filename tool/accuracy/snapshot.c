#include "snapshot.h"

#include "../case/parts.h"
#include "../mesh/surgery.h"

#include <math.h>
#include <stdlib.h>

/* ---- The points ----------------------------------------------------------------------------- */

enum { MOST_NODES = 7, CHUNK = 4 * MOST_NODES * MOST_NODES };

/* Some consecutive sub-triangles, with the flow at their points. */
typedef struct {
    int nodes, points;                           /* along a side, and in a sub-triangle */
    double unit_weight[MOST_NODES * MOST_NODES]; /* these add up to 1 */
    int count;
    sdg_place place[CHUNK];
    sdg_values at[CHUNK];
    int cell[CHUNK];
    double x[CHUNK], y[CHUNK], t;
    double weight[CHUNK], height[CHUNK]; /* the height is that of the triangle over its edge */
} chunk;

/* Node i of Gauss's rule with n points on (0, 1), by Newton's method on Legendre's polynomial. */
static double gauss_node(int n, int i, double *weight)
{
    double x = cos(acos(-1) * (i + 0.75) / (n + 0.5)), slope = 1;

    for (int step = 0; step < 6; step++) {
        double P = x, before = 1;
        for (int k = 1; k < n; k++) {
            const double next = ((2 * k + 1) * x * P - k * before) / (k + 1);
            before = P;
            P = next;
        }
        slope = n * (x * P - before) / (x * x - 1);
        x -= P / slope;
    }
    *weight = 1 / ((1 - x * x) * slope * slope);
    return (1 + x) / 2;
}

/* Gauss's rule on a square that is collapsed into the triangle, exact for squares of this degree. */
static void start_chunks(chunk *c, int degree)
{
    const int n = c->nodes = degree < 1 ? 2 : degree + 1;

    c->points = n * n;
    for (int q = 0; q < c->points; q++) {
        double outward, sideways;
        const double r = gauss_node(n, q / n, &outward), s = gauss_node(n, q % n, &sideways);
        c->unit_weight[q] = 2 * r * outward * sideways;
        for (int i = q; i < CHUNK; i += c->points)
            c->place[i] = (sdg_place){0, r * s, r * (1 - s)};
    }
}

/* The triangle's area is to that of three of its points as 1 / 2 is to that of their places. */
static void weigh_triangle(chunk *c, int first, const polygons *mesh)
{
    const int j = c->place[first].triangle;
    double point[3][2], place[3][2];

    for (int k = 0; k < 3; k++) {
        const int i = first + (k == 2 ? c->points - 1 : k * (c->nodes - 1));
        point[k][0] = c->x[i], point[k][1] = c->y[i];
        place[k][0] = c->place[i].a, place[k][1] = c->place[i].b;
    }
    const double twice =
        plane_turn(point[0], point[1], point[2]) / plane_turn(place[0], place[1], place[2]);
    const double base =
        plane_distance(corner_xy(mesh, j), corner_xy(mesh, corner_after(mesh, c->cell[first], j)));
    for (int q = 0; q < c->points; q++) {
        c->weight[first + q] = c->unit_weight[q] * twice / 2;
        c->height[first + q] = twice / base;
    }
}

static sdg_status fill_chunk(const solution *s, int triangle, int want, chunk *c, sdg_error *error)
{
    const polygons *mesh = &s->setup->mesh;

    for (c->count = 0; c->count + c->points <= CHUNK && triangle < mesh->start[mesh->cells];
         triangle++)
        for (int q = 0; q < c->points; q++)
            c->place[c->count++].triangle = triangle;
    PASS_ON(sdg_evaluate(s->solver, want, c->count, c->place, c->at, error));
    c->t = s->setup->end_time;
    for (int i = 0; i < c->count; i++) {
        c->x[i] = c->at[i].x;
        c->y[i] = c->at[i].y;
        c->cell[i] = c->at[i].cell;
    }
    for (int i = 0; i < c->count; i += c->points)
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

/* The drag alpha + beta |u| at each point of a chunk: xx, xy, yy. */
static void find_drag(const sdg_problem *problem, const chunk *c, double (*drag)[3])
{
    const int n = c->count;
    double alpha[3 * CHUNK], beta[CHUNK];

    sample(&problem->alpha, problem->tensor ? 3 : 1, c, alpha);
    sample(&problem->beta, 1, c, beta);
    for (int i = 0; i < n; i++) {
        const double inertial = beta[i] > 0 ? beta[i] * hypot(c->at[i].u[0], c->at[i].u[1]) : 0;
        drag[i][0] = alpha[i] + inertial;
        drag[i][1] = problem->tensor ? alpha[n + i] : 0;
        drag[i][2] = alpha[problem->tensor ? 2 * n + i : i] + inertial;
    }
}

static bool is_present(const sdg_field *field)
{
    return field->function || field->value[0] != 0 || field->value[2] != 0;
}

static bool has_drag(const sdg_problem *problem)
{
    return is_present(&problem->alpha) || is_present(&problem->beta);
}

/* The energy is |L|^2 + u . drag u, and a Cholesky factor of the drag takes the root of the second. */
static void add_flow(const solution *s, const chunk *c, double (*drag)[3], snapshot *out)
{
    const sdg_problem *problem = &s->setup->problem;
    const bool viscous = is_present(&problem->epsilon), resisted = has_drag(problem);
    float *first = out->value + (size_t)c->place[0].triangle * (size_t)out->width, *value = first;
    double energy = 0;

    for (int i = 0; i < c->count; i++) {
        const double *u = c->at[i].u, *a = drag[i], root = sqrt(c->weight[i]);
        for (int k = 0; viscous && k < 4; k++)
            *value++ = (float)(root * c->at[i].L[k]);
        if (resisted) {
            const double shear = a[0] > 0 ? a[1] / a[0] : 0;
            *value++ = (float)(root * sqrt(a[0]) * (u[0] + shear * u[1]));
            *value++ = (float)(root * sqrt(fabs(a[2] - shear * a[1])) * u[1]);
        }
    }
    while (first < value)
        energy += square(*first++);
    out->energy += energy;
}

static void add_sizes(const solution *s, const chunk *c, double (*drag)[3], flow_sums *sum,
                      snapshot *out)
{
    const double breadth = breadth_of(&s->setup->mesh);
    double eps[CHUNK], rho[CHUNK];

    sample(&s->setup->problem.epsilon, 1, c, eps);
    sample(&s->setup->problem.rho, 1, c, rho);
    for (int i = 0; i < c->count; i++) {
        const double *u = c->at[i].u, *L = c->at[i].L, *a = drag[i], w = c->weight[i];
        const double mean_drag = (a[0] + a[2]) / 2;

        sum->speed2 += w * (u[0] * u[0] + u[1] * u[1]);
        sum->rho += w * rho[i];
        sum->viscous2 += w * eps[i] * (square(L[0]) + square(L[1]) + square(L[2]) + square(L[3]));
        sum->drag +=
            w * sqrt(square(a[0] * u[0] + a[1] * u[1]) + square(a[1] * u[0] + a[2] * u[1]));
        sum->resistance += w * (eps[i] / square(breadth) + mean_drag);
        add_value(&sum->pressure, w, c->at[i].p);
        if (eps[i] > 0 && mean_drag > 0)
            add_unseen_layer(s, c, i, eps[i], mean_drag, out);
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
    return (snapshot){
        .width = width,
        .value = allocate((size_t)mesh->start[mesh->cells], (size_t)width * sizeof(float))};
}

sdg_status snapshot_flow(const solution *s, bool with_sizes, snapshot *out, sdg_error *error)
{
    const polygons *mesh = &s->setup->mesh;
    const bool viscous = is_present(&s->setup->problem.epsilon),
               resisted = has_drag(&s->setup->problem);
    const bool summed = with_sizes || (viscous && resisted); /* for its wall layers */
    const int want =
        (with_sizes || resisted) * SDG_WANT_U + viscous * SDG_WANT_L + with_sizes * SDG_WANT_P;
    double drag[CHUNK][3] = {{0}};
    flow_sums sum = {0};
    chunk c = {0};

    start_chunks(&c, s->top_degree);
    *out = empty_snapshot(mesh, c.points * (4 * viscous + 2 * resisted));
    out->unseen = allocate((size_t)mesh->cells, sizeof *out->unseen);
    for (int j = 0; j < mesh->start[mesh->cells]; j += CHUNK / c.points) {
        PASS_ON(fill_chunk(s, j, want, &c, error));
        if (resisted)
            find_drag(&s->setup->problem, &c, drag);
        add_flow(s, &c, drag, out);
        if (summed)
            add_sizes(s, &c, drag, &sum, out);
    }
    if (with_sizes)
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
    const size_t first = (size_t)c->place[0].triangle * (size_t)c->points;
    const int yy = scalar->tensor ? 2 * c->count : 0;
    double capacity[CHUNK] = {0}, advection[CHUNK] = {0}, D[3 * CHUNK] = {0};

    PASS_ON(sdg_transport_evaluate(s->transport, index, c->count, c->place, raw + first, error));
    sample(&scalar->capacity, 1, c, capacity);
    sample(&scalar->advection, 1, c, advection);
    sample(&scalar->diffusivity, scalar->tensor ? 3 : 1, c, D);
    for (int i = 0; i < c->count; i++) {
        const double w = c->weight[i], h = c->height[i], diffusion = (D[i] + D[yy + i]) / 2;
        const double carried = advection[i] * hypot(c->at[i].u[0], c->at[i].u[1]);

        out->value[first + (size_t)i] = (float)(sqrt(w * (diffusion + carried * h)) * 3 / h);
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
    sdg_status status = SDG_OK;
    scalar_sums sum = {0};
    chunk c = {0};

    start_chunks(&c, s->top_degree);
    *out = empty_snapshot(mesh, c.points);
    double *raw = allocate((size_t)triangles, (size_t)c.points * sizeof *raw);
    for (int j = 0; j < triangles && status == SDG_OK; j += CHUNK / c.points) {
        status = fill_chunk(s, j, SDG_WANT_U, &c, error);
        if (status == SDG_OK)
            status = add_scalar(s, scalar, &c, &sum, raw, out, error);
    }
    for (size_t i = 0; i < (size_t)triangles * (size_t)c.points; i++)
        out->value[i] *= (float)(raw[i] - sum.value.mean);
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
    *s = (snapshot){0};
}

double snapshot_compare(const polygons *mesh, const snapshot *a, const snapshot *b, double *share)
{
    double total = 0;
    size_t i = 0;

    for (int c = 0; c < mesh->cells && b->energy > 0; c++) {
        double sum = 0;
        for (; i < (size_t)mesh->start[c + 1] * (size_t)b->width; i++)
            sum += square((double)a->value[i] - b->value[i]);
        share[c] += sum / b->energy;
        total += sum / b->energy;
    }
    return total;
}
