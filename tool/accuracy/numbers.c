#include "numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A number that is smaller than this share of the typical size is judged as if it had that size. */
#define LEAST_SCALE 0.05

/* The list, and the keys that the next numbers have in common. */
typedef struct {
    numbers *list;
    const char *key[NUMBER_DEPTH];
    int keys, cell;
} cursor;

static cursor within(cursor at, const char *key)
{
    at.key[at.keys++] = key;
    return at;
}

static number *add(cursor at, const char *key, number_kind kind, double value, double typical)
{
    numbers *list = at.list;
    size_t size = 0;

    at = within(at, key);
    list->item = grow(list->item, (size_t)list->count, sizeof *list->item);
    number *n = &list->item[list->count++];
    *n = (number){.keys = at.keys,
                  .named = at.keys,
                  .kind = kind,
                  .cell = at.cell,
                  .value = value,
                  .typical = typical,
                  .scale = fmax(fabs(value), LEAST_SCALE * typical),
                  .bar = NAN};
    for (int i = 0; i < at.keys; i++) {
        const size_t length = strlen(at.key[i]);
        n->key[i] = copy_text(at.key[i], length);
        n->name = reallocate(n->name, size + length + 1, 1);
        memcpy(n->name + size, at.key[i], length);
        size += length;
        n->name[size++] = i + 1 < at.keys ? '.' : '\0';
    }
    return n;
}

/* ---- A run ---------------------------------------------------------------------------------- */

static number *add_measured(cursor at, const char *key, number_kind kind, double *home,
                            double typical)
{
    number *n = add(at, key, kind, *home, typical);
    n->home = home;
    return n;
}

static void add_vector(cursor at, const char *key, number_kind kind, double home[2], double typical)
{
    for (int i = 0; i < 2; i++)
        add_measured(within(at, key), i ? "1" : "0", kind, &home[i], typical)->named--;
}

/* A pressure or a temperature may have any offset, so it is judged by how much the field varies. */
static void add_level(cursor at, const char *key, number_kind kind, double *home, double typical)
{
    number *n = add_measured(at, key, kind, home, typical);
    n->scale = fmin(n->scale, 3 * typical);
}

/* Of the fluid (field 0) or a scalar: the greatest of any boundary, unless that is next to nothing. */
static double typical_flux(const setup *s, const run_numbers *n, const snapshot *field, int k)
{
    double typical = 1e-3 * field[k].flux;

    for (int i = 0; i < s->problem.boundaries; i++)
        typical = fmax(typical,
                       fabs(k == 0 ? n->boundary[i].flow.flux : n->boundary[i].scalar[k - 1].flux));
    return typical;
}

static void add_boundary(cursor at, const setup *s, boundary_numbers *b, const snapshot *field)
{
    const run_numbers *all = at.list->measured;
    const double *box = s->mesh.box, force = field->stress * b->flow.length;
    const double arm = hypot(fmax(-box[0], box[1]), fmax(-box[2], box[3]));

    add_measured(at, "flux", NUMBER_BOUNDED, &b->flow.flux, typical_flux(s, all, field, 0));
    add_level(at, "mean_pressure", NUMBER_INTEGRAL, &b->flow.mean_pressure, field->stress);
    add_vector(at, "force", NUMBER_INTEGRAL, b->flow.force, force);
    add_measured(at, "torque", NUMBER_INTEGRAL, &b->flow.torque, force * arm);
    add_measured(at, "length", NUMBER_INCIDENTAL, &b->flow.length, 0);
    for (int k = 0; k < s->transport.scalars; k++) {
        const cursor inner = within(within(at, "scalars"), s->transport.scalar[k].name);
        add_measured(inner, "flux", NUMBER_INTEGRAL, &b->scalar[k].flux,
                     typical_flux(s, all, field, 1 + k));
        add_level(inner, "mean", NUMBER_BOUNDED, &b->scalar[k].mean, field[1 + k].size);
    }
}

static void add_probe(cursor at, const setup *s, probe_numbers *probe, const snapshot *field)
{
    at.cell = probe->flow.cell;
    add_vector(at, "velocity", NUMBER_POINT, probe->flow.u, field->size);
    add_level(at, "pressure", NUMBER_POINT, &probe->flow.p, field->stress);
    for (int k = 0; k < s->transport.scalars; k++)
        add_level(within(at, "scalars"), s->transport.scalar[k].name, NUMBER_POINT,
                  &probe->scalar[k], field[1 + k].size);
}

static void add_totals(cursor at, const setup *s, run_numbers *n, const snapshot *field)
{
    sdg_stream_result *psi = &n->stream;

    add_measured(at, "kinetic_energy", NUMBER_INTEGRAL, &n->flow.kinetic_energy, field->amount);
    add_vector(at, "mean_velocity", NUMBER_BOUNDED, n->flow.mean_velocity, field->size);
    for (int i = 0; psi->single_valued && i < 2; i++)
        add_measured(within(at, "stream_function"), i ? "max" : "min", NUMBER_INCIDENTAL,
                     i ? &psi->max : &psi->min, fmax(psi->max - psi->min, 1e-3 * field->flux));
    for (int k = 0; k < s->transport.scalars; k++) {
        const cursor inner = within(within(at, "scalars"), s->transport.scalar[k].name);
        add_level(inner, "min", NUMBER_INCIDENTAL, &n->scalar[k].min, field[1 + k].size);
        add_level(inner, "max", NUMBER_INCIDENTAL, &n->scalar[k].max, field[1 + k].size);
        add_level(inner, "total", NUMBER_BOUNDED, &n->scalar[k].total, field[1 + k].amount);
    }
}

sdg_status numbers_of_run(const solution *m, const snapshot *field, numbers *list, sdg_error *error)
{
    const setup *s = m->setup;
    const char *const *name = s->plan.domain.boundary_name;
    const cursor at = {.list = list, .cell = -1};
    run_numbers *n = list->measured = allocate(1, sizeof *n);

    PASS_ON(measured_take(m, n, error));
    add_totals(at, s, n, field);
    for (int i = 0; i < s->problem.boundaries; i++)
        if (name[i])
            add_boundary(within(within(at, "boundaries"), name[i]), s, &n->boundary[i], field);
    for (int i = 0; i < s->plan.probes; i++)
        add_probe(within(within(at, "probes"), s->plan.probe[i].name), s, &n->probe[i], field);
    return SDG_OK;
}

const run_numbers *numbers_uncertainty(numbers *list)
{
    for (int i = 0; i < list->count; i++)
        *list->item[i].home = list->item[i].bar;
    return list->measured;
}

/* ---- A permeability ------------------------------------------------------------------------- */

void numbers_of_permeability(const double K[4], double porosity, numbers *list)
{
    static const char *const index[] = {"0", "1"};
    const cursor at = {.list = list, .cell = -1};

    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++) {
            const double size = sqrt(fabs(K[3 * i] * K[3 * j]));
            number *n = add(within(within(at, "permeability"), index[i]), index[j],
                            NUMBER_PERMEABILITY, K[2 * i + j], size);
            n->named = 1;
            n->scale = size;
        }
    add(at, "porosity", NUMBER_BOUNDED, porosity, 0);
}

/* ---- The list ------------------------------------------------------------------------------- */

numbers numbers_copy(const numbers *list)
{
    numbers copy = {list->count, allocate((size_t)list->count, sizeof(number)), NULL};

    for (int i = 0; i < list->count; i++) {
        number *n = &copy.item[i];
        *n = list->item[i];
        n->home = NULL;
        n->name = copy_text(n->name, strlen(n->name));
        for (int k = 0; k < n->keys; k++)
            n->key[k] = copy_text(n->key[k], strlen(n->key[k]));
    }
    return copy;
}

void numbers_free(numbers *list)
{
    for (int i = 0; i < list->count; i++) {
        for (int k = 0; k < list->item[i].keys; k++)
            free(list->item[i].key[k]);
        free(list->item[i].name);
    }
    if (list->measured)
        measured_free(list->measured);
    free(list->measured);
    free(list->item);
    *list = (numbers){0};
}

const number *numbers_find(const numbers *list, const char *name)
{
    for (int i = 0; i < list->count; i++)
        if (strcmp(list->item[i].name, name) == 0)
            return &list->item[i];
    return NULL;
}

double numbers_value(const numbers *list, const char *name)
{
    const number *n = numbers_find(list, name);
    return n ? n->value : NAN;
}

/* How many of their objects and lists two numbers have in common. Either may be NULL. */
static int shared_depth(const number *a, const number *b)
{
    int depth = 0;
    while (a && b && depth + 1 < a->keys && depth + 1 < b->keys &&
           strcmp(a->key[depth], b->key[depth]) == 0)
        depth++;
    return depth;
}

void numbers_json(json *j, const numbers *list, const double *value)
{
    for (int i = 0; i < list->count; i++) {
        const number *n = &list->item[i];
        const int last = n->keys - 1, kept = shared_depth(n, i + 1 < list->count ? n + 1 : NULL);

        for (int k = shared_depth(n, i > 0 ? n - 1 : NULL); k < last; k++)
            json_open(j, k < n->named ? n->key[k] : NULL, k + 1 < n->named ? '{' : '[');
        json_number(j, last < n->named ? n->key[last] : NULL, value[i]);
        for (int k = last - 1; k >= kept; k--)
            json_close(j, k + 1 < n->named ? '}' : ']');
    }
}
