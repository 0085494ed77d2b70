/* Compiles formulas to a list of array operations, and runs it on blocks of points.
 *
 * Each node is computed as seldom as it can be, in one of three stages:
 *     CLOCK   a node that ignores the point is a single number, computed once for each t
 *     PLACE   one that ignores t is computed once for each set of points, if the program remembers
 *     BOTH    any other is computed at every call
 *
 * A slot is an array that holds one node's values at a block of points. */
#include "graph.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK = 128 };     /* points; a few dozen arrays of this length fit the first-level cache */
enum { CACHE_LINE = 64 }; /* bytes */
enum { MAX_REMEMBERED = 16, MAX_SETS = 1 << 22 };
#define MEMORY_BUDGET ((size_t)1 << 25) /* numbers, 256 MiB; later sets are computed afresh */

enum { CLOCK, PLACE, BOTH, STAGES };
enum { SLOT_X, SLOT_Y, SLOT_SPARE, FIRST_FREE_SLOT };

/* In the CLOCK stage `in` and `out` index program.scalar, and `twin` is the slot to fill with the
 * number, or -1. In the others all are slots, and OP_SIN puts the cosine in `twin`. */
typedef struct {
    int op, in[3], out, twin;
    double value;
    formula_reader input;
} instruction;

typedef struct {
    int count;
    double *value; /* [remembered][count] */
} memory;

struct formula_program {
    instruction *code[STAGES];
    int length[STAGES];
    int components, *result; /* [components]: slots */
    int slots;
    double *allocation, *storage; /* [slots][BLOCK], aligned within the allocation */
    const double **slot;          /* [slots]: where each is read */
    double *scalar, time;
    bool timed; /* the CLOCK stage has run, for `time` */
    int remembered, kept[MAX_REMEMBERED], sets;
    memory *set;
    size_t spent;
};

/* ---- Compiling ---------------------------------------------------------------------------- */

typedef struct {
    int readers; /* array operations and results that have yet to read it */
    int slot;    /* or -1 */
    int scalar;
    bool handed_on;  /* a later stage reads it, or it is a result; so its slot is never reused */
    formula wave[2]; /* the sine and cosine of this node, where they are needed; else 0 */
} usage;

typedef struct {
    const formula_graph *g;
    formula_program *p;
    usage *use;
    int *idle, idle_count; /* slots that are free again */
} compiler;

static int stage_of(const formula_node *n)
{
    return !(n->depends & (ON_POINT | ON_CELL)) ? CLOCK : n->depends & ON_TIME ? BOTH : PLACE;
}

static void count_readers(compiler *c, formula f)
{
    const formula_node *n = &c->g->node[f];
    if (stage_of(n) == CLOCK)
        return;
    if (n->op == OP_SIN || n->op == OP_COS)
        c->use[n->operand[0]].wave[n->op == OP_COS] = f;
    for (int i = 0; i < 3 && n->operand[i] >= 0; i++) {
        usage *operand = &c->use[n->operand[i]];
        operand->readers++;
        operand->handed_on |= stage_of(&c->g->node[n->operand[i]]) != stage_of(n);
    }
}

static int take_slot(compiler *c, formula f)
{
    const bool reuse = c->idle_count > 0 && !c->use[f].handed_on;
    return c->use[f].slot = reuse ? c->idle[--c->idle_count] : c->p->slots++;
}

static void append(formula_program *p, int stage, instruction step)
{
    p->code[stage] = grow(p->code[stage], (size_t)p->length[stage], sizeof step);
    p->code[stage][p->length[stage]++] = step;
}

static void emit_scalar(compiler *c, formula f)
{
    const formula_node *n = &c->g->node[f];
    instruction step = {n->op, {0}, c->p->length[CLOCK], -1, n->value, {NULL, NULL}};
    for (int i = 0; i < 3 && n->operand[i] >= 0; i++)
        step.in[i] = c->use[n->operand[i]].scalar;
    if (c->use[f].handed_on)
        step.twin = take_slot(c, f);
    c->use[f].scalar = step.out;
    append(c->p, CLOCK, step);
}

static void emit_array(compiler *c, formula f)
{
    const formula_node *n = &c->g->node[f];
    instruction step = {n->op, {SLOT_X, SLOT_X, SLOT_X}, 0, -1, 0, {NULL, NULL}};
    if (c->use[f].slot < 0) { /* else it is x or y, or came with its twin */
        if (n->op == OP_SIN || n->op == OP_COS) {
            const formula *wave = c->use[n->operand[0]].wave;
            step.op = OP_SIN;
            step.out = wave[0] ? take_slot(c, wave[0]) : SLOT_SPARE;
            step.twin = wave[1] ? take_slot(c, wave[1]) : SLOT_SPARE;
        } else {
            step.out = take_slot(c, f);
        }
        if (n->op == OP_INPUT)
            step.input = c->g->input[(int)n->value];
        for (int i = 0; i < 3 && n->operand[i] >= 0; i++)
            step.in[i] = c->use[n->operand[i]].slot;
        append(c->p, stage_of(n), step);
    }
    for (int i = 0; i < 3 && n->operand[i] >= 0; i++) {
        usage *operand = &c->use[n->operand[i]];
        if (--operand->readers == 0 && !operand->handed_on && operand->slot >= FIRST_FREE_SLOT)
            c->idle[c->idle_count++] = operand->slot;
    }
}

/* Lists the slots that the PLACE stage hands on; none if they are too many. */
static void choose_kept(const compiler *c)
{
    formula_program *p = c->p;
    for (formula f = FORMULA_T + 1; f < c->g->nodes; f++) {
        if (!c->use[f].handed_on || stage_of(&c->g->node[f]) != PLACE)
            continue;
        if (p->remembered == MAX_REMEMBERED) {
            p->remembered = 0;
            return;
        }
        p->kept[p->remembered++] = c->use[f].slot;
    }
}

static double *storage_of(const formula_program *p, int slot)
{
    return p->storage + (size_t)slot * BLOCK;
}

static void reserve_slots(formula_program *p)
{
    /* Vector loads that straddle cache lines are slow. */
    p->allocation =
        allocate((size_t)p->slots * BLOCK + CACHE_LINE / sizeof(double), sizeof(double));
    p->storage = p->allocation + (CACHE_LINE - (size_t)p->allocation % CACHE_LINE) / sizeof(double);
    p->scalar = allocate((size_t)p->length[CLOCK], sizeof *p->scalar);
    p->slot = allocate((size_t)p->slots, sizeof *p->slot);
    for (int s = 0; s < p->slots; s++)
        p->slot[s] = storage_of(p, s);
}

formula_program *formula_compile(formula_graph *g, const formula *component, int components,
                                 bool remember)
{
    formula_program *p = allocate(1, sizeof *p);
    p->components = components;
    p->slots = FIRST_FREE_SLOT;
    p->result = allocate((size_t)components, sizeof *p->result); /* nodes at first, then slots */
    for (int i = 0; i < components; i++)
        p->result[i] = remember ? formula_separate(g, component[i]) : component[i];

    const size_t nodes = (size_t)g->nodes;
    bool *used = allocate(nodes, sizeof *used);
    compiler c = {g, p, allocate(nodes, sizeof(usage)), allocate(nodes, sizeof(int)), 0};
    for (int i = 0; i < components; i++)
        used[p->result[i]] = c.use[p->result[i]].handed_on = true;
    formula_mark(g, used, g->nodes);
    for (formula f = 0; f < g->nodes; f++) {
        c.use[f].slot = f == FORMULA_X ? SLOT_X : f == FORMULA_Y ? SLOT_Y : -1;
        if (used[f])
            count_readers(&c, f);
    }
    for (int stage = CLOCK; stage < STAGES; stage++)
        for (formula f = 0; f < g->nodes; f++)
            if (used[f] && stage_of(&g->node[f]) == stage)
                (stage == CLOCK ? emit_scalar : emit_array)(&c, f);
    for (int i = 0; i < components; i++)
        p->result[i] = c.use[p->result[i]].slot;
    if (remember)
        choose_kept(&c);
    reserve_slots(p);
    free(c.idle);
    free(c.use);
    free(used);
    return p;
}

void formula_free_program(formula_program *p)
{
    if (!p)
        return;
    for (int s = 0; s < p->sets; s++)
        free(p->set[s].value);
    for (int stage = 0; stage < STAGES; stage++)
        free(p->code[stage]);
    free(p->set);
    free(p->scalar);
    free(p->slot);
    free(p->allocation);
    free(p->result);
    free(p);
}

int formula_remembered(const formula_program *p)
{
    return p->remembered;
}

/* ---- Running ------------------------------------------------------------------------------ */

static void set_clock(formula_program *p, double t)
{
    double *s = p->scalar;
    for (int k = 0; k < p->length[CLOCK]; k++) {
        const instruction *step = &p->code[CLOCK][k];
        if (step->op == OP_NUMBER && p->timed)
            continue;
        if (step->op == OP_NUMBER || step->op == OP_VARIABLE)
            s[k] = step->op == OP_NUMBER ? step->value : t;
        else
            s[k] = formula_apply(step->op, s[step->in[0]], s[step->in[1]], s[step->in[2]]);
        for (int i = 0; step->twin >= 0 && i < BLOCK; i++)
            storage_of(p, step->twin)[i] = s[k];
    }
    p->time = t;
    p->timed = true;
}

static void run_stage(const formula_program *p, int stage, const sdg_points *at)
{
    for (int k = 0; k < p->length[stage]; k++) {
        const instruction *step = &p->code[stage][k];
        const double *a = p->slot[step->in[0]];
        double *out = storage_of(p, step->out);
        if (step->op == OP_INPUT)
            step->input.read(step->input.context, at, out);
        else if (step->op == OP_SIN)
            formula_sincos(at->count, a, out, storage_of(p, step->twin));
        else
            formula_apply_array(step->op, at->count, a, p->slot[step->in[1]], p->slot[step->in[2]],
                                out);
    }
}

/* Where the remembered values of these points are stored, or NULL if they are not to be stored.
 * *known says whether an earlier call has filled them in. */
static double *recall(formula_program *p, const sdg_points *at, bool *known)
{
    const size_t size = (size_t)p->remembered * (size_t)at->count;
    *known = false;
    if (size == 0 || at->set < 0 || at->set >= MAX_SETS)
        return NULL;
    for (; p->sets <= at->set; p->sets++) {
        p->set = grow(p->set, (size_t)p->sets, sizeof *p->set);
        p->set[p->sets] = (memory){0, NULL};
    }
    memory *m = &p->set[at->set];
    if (m->value) {
        *known = m->count == at->count;
        return *known ? m->value : NULL;
    }
    if (size > MEMORY_BUDGET - p->spent)
        return NULL;
    p->spent += size;
    m->count = at->count;
    return m->value = reallocate(NULL, size, sizeof *m->value);
}

sdg_points formula_some_points(const sdg_points *at, int first, int count)
{
    return (sdg_points){.count = count,
                        .x = at->x + first,
                        .y = at->y + first,
                        .cell = at->cell + first,
                        .t = at->t,
                        .set = -1,
                        .nx = at->nx ? at->nx + first : NULL,
                        .ny = at->ny ? at->ny + first : NULL};
}

void formula_run(void *program, const sdg_points *at, double *value)
{
    formula_program *p = program;
    const size_t count = (size_t)at->count;
    bool known;
    double *kept = recall(p, at, &known);

    /* Touching each cache line in one sweep lets the misses overlap. */
    for (size_t i = 0; known && i < (size_t)p->remembered * count; i += CACHE_LINE / sizeof *kept)
        (void)((volatile double *)kept)[i];
    if (!p->timed || at->t != p->time)
        set_clock(p, at->t);
    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t n = count - first < BLOCK ? count - first : BLOCK;
        const sdg_points block = formula_some_points(at, (int)first, (int)n);
        p->slot[SLOT_X] = block.x;
        p->slot[SLOT_Y] = block.y;
        for (int k = 0; k < p->remembered; k++)
            p->slot[p->kept[k]] =
                known ? kept + (size_t)k * count + first : storage_of(p, p->kept[k]);
        if (!known)
            run_stage(p, PLACE, &block);
        for (int k = 0; kept && !known && k < p->remembered; k++)
            memcpy(kept + (size_t)k * count + first, p->slot[p->kept[k]], n * sizeof *kept);
        run_stage(p, BOTH, &block);
        for (int k = 0; k < p->components; k++)
            memcpy(value + (size_t)k * count + first, p->slot[p->result[k]], n * sizeof *value);
    }
}
