/* Gives each boundary edge to one boundary. They claim edges in order, and later ones win: the
 * unnamed walls, the mesh's own tags, a periodic cell's sides, and then the case's sections. */
#include "boundaries.h"

#include "../base/text.h"
#include "coupling.h"
#include "exact.h"
#include "sides.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_REPORTED_TAGS = 256 };

/* The share of a periodic side that should face its partner. Even in a periodic picture, the first
 * and last rows of pixels differ a little. */
#define LEAST_JOINED 0.9

static const char *const side_name[] = {"left", "right", "bottom", "top"}; /* as mesh.box */

typedef struct {
    setup_parts *p;
    const polygons *mesh;
    int count;
    boundary_source *source;
    sdg_boundary *boundary;
    sdg_field wall;
    int *owner; /* [boundary_edges] */
} builder;

/* ---- Which edges ---------------------------------------------------------------------------- */

/* The side of the box that has this name, or -1. */
static int side_named(const char *name)
{
    int side = 3;
    while (side >= 0 && !token_is(token_of(name), side_name[side]))
        side--;
    return side;
}

/* Which boundary edges have this tag or lie on this side. The caller frees it. */
static bool *select_by_name(const polygons *mesh, const char *name)
{
    bool *chosen = allocate((size_t)mesh->boundary_edges, sizeof *chosen);
    const polygon_group *group = polygons_find(&mesh->boundaries, name);
    const int side = side_named(name);
    const bool all = token_is(token_of(name), "all");
    for (int i = 0, k = 0; i < mesh->boundary_edges; i++) {
        const int edge = mesh->boundary_edge[i];
        while (group && k < group->count && group->member[k] < edge)
            k++;
        chosen[i] = group ? k < group->count && group->member[k] == edge
                          : all || (side >= 0 && sides_has_edge(mesh, side, edge));
    }
    return chosen;
}

/* Whether the name is that of a tag or a side, all of whose cells `keep` or a picture cut out. */
static bool cut_away(const builder *b, const char *name)
{
    const case_section *mesh = case_first(b->p->file, SECTION_MESH);
    if ((!case_find(mesh, KEY_KEEP) && !case_find(mesh, KEY_PICTURE)) ||
        (side_named(name) < 0 && !polygons_find(&b->mesh->boundaries, name)))
        return false;
    bool *chosen = select_by_name(b->mesh, name), any = false;
    for (int i = 0; i < b->mesh->boundary_edges; i++)
        any |= chosen[i];
    free(chosen);
    return !any;
}

static void refuse_empty(const builder *b, const boundary_source *source, const case_entry *where)
{
    const char *cause = where ? ": `where` is false at the midpoint of every boundary edge"
                        : polygons_find(&b->mesh->lines, source->name)
                            ? ": that tag is inside the domain, where it can be a [screen]"
                        : cut_away(b, source->name)
                            ? ": `keep` or the picture leaves no cell along it"
                            : "";
    char tags[600];
    polygons_list(&b->mesh->boundaries, tags, sizeof tags);
    parts_fail(b->p, where ? where->origin : source->origin,
               "boundary '%s' matches no edge%s; the mesh's boundary tags are: %s; and its sides "
               "left, right, bottom, top and all",
               source->name, cause, tags);
}

static bool speaks_of_flow(const case_section *s)
{
    for (int key = KEY_VELOCITY; key <= KEY_PERIODIC; key++)
        if (case_find(s, (case_key)key))
            return true;
    return false;
}

/* An edge has one section for the flow and the scalars alike, which is easy to overlook. */
static void warn_of_new_wall(const builder *b, int k, int earlier)
{
    const case_section *s = b->source[k].section;
    const sdg_boundary *old = &b->boundary[earlier];
    const bool wall = old->condition == SDG_VELOCITY && coupling_is_closed(old);
    bool scalar = false;
    for (int j = 0; j < b->p->scalars; j++)
        scalar |= case_scalar_condition(s, j) != NULL;
    if (scalar && !wall && !speaks_of_flow(s) && speaks_of_flow(b->source[earlier].section))
        parts_warn(b->p, s->origin,
                   "[boundary %s] gives the flow no condition, so the edges that it takes from "
                   "[boundary %s] become a wall: repeat that condition here, or `velocity = 0, 0` "
                   "if a wall is meant",
                   s->name, b->source[earlier].name);
}

static void claim_edges(builder *b)
{
    const int edges = b->mesh->boundary_edges;
    free(b->owner);
    b->owner = allocate((size_t)edges, sizeof *b->owner);
    for (int k = 1; k < b->count && !b->p->failed; k++) {
        const boundary_source *source = &b->source[k];
        const case_entry *where = case_find(source->section, KEY_WHERE);
        bool *chosen = where ? parts_sites_where(b->p, where, AT_BOUNDARY_EDGES)
                             : select_by_name(b->mesh, source->name);
        bool any = false;
        for (int i = 0; chosen && i < edges; i++)
            if (chosen[i]) {
                warn_of_new_wall(b, k, b->owner[i]);
                b->owner[i] = k;
                any = true;
            }
        free(chosen);
        if (!any && !source->optional)
            refuse_empty(b, source, where);
    }
    for (int k = 0; k < b->count; k++)
        b->source[k].edges = 0;
    for (int i = 0; i < edges; i++)
        b->source[b->owner[i]].edges++;
}

/* ---- Which conditions ----------------------------------------------------------------------- */

static int add(builder *b, const case_section *section, const char *name, case_origin origin,
               bool optional)
{
    b->source[b->count] = (boundary_source){section, name, origin, optional, 0};
    b->boundary[b->count] = (sdg_boundary){.condition = SDG_VELOCITY, .data = b->wall};
    return b->count++;
}

static void pair(builder *b, int k, int partner)
{
    b->boundary[k] = (sdg_boundary){.condition = SDG_PERIODIC, .partner = partner};
    b->boundary[partner].data = b->boundary[k].data;
}

/* A side of a periodic cell may be all solid: there is then no way through it. */
static bool may_be_solid(const builder *b, const char *name)
{
    return b->p->request.periodic_cell && cut_away(b, name);
}

static bool is_exact(const case_entry *e)
{
    return e && token_is(token_of(e->value), "exact");
}

static void add_section(builder *b, const case_section *s)
{
    setup_parts *p = b->p;
    const case_entry *periodic = case_find(s, KEY_PERIODIC), *shift = case_find(s, KEY_SHIFT);
    const case_entry *velocity = case_find(s, KEY_VELOCITY), *pressure = case_find(s, KEY_PRESSURE);
    const case_entry *flux = case_find(s, KEY_FLUX);
    const int k = add(b, s, s->name, s->origin, may_be_solid(b, s->name));
    sdg_boundary *boundary = &b->boundary[k];
    formula data[2] = {FORMULA_ZERO, FORMULA_ZERO};
    if (value_formulas(p, velocity, 2, 2, data))
        boundary->data = parts_field(p, data, 2, false);
    if (flux) {
        data[0] = value_total(p, flux);
        *boundary = (sdg_boundary){.condition = SDG_FLUX, .data = parts_field(p, data, 1, false)};
    }
    if ((velocity || flux) && p->request.periodic_cell &&
        (data[0] != FORMULA_ZERO || data[1] != FORMULA_ZERO))
        parts_warn(p, (flux ? flux : velocity)->origin,
                   "for a permeability, [boundary %s] is a wall", s->name);
    if (is_exact(pressure))
        data[0] = exact_open_pressure(p, pressure);
    if (is_exact(pressure) || value_formulas(p, pressure, 1, 1, data))
        *boundary =
            (sdg_boundary){.condition = SDG_PRESSURE, .data = parts_field(p, data, 1, false)};
    if (value_switch(p, case_find(s, KEY_SLIP), false))
        *boundary = (sdg_boundary){.condition = SDG_SLIP};
    if (shift && !periodic)
        parts_fail(p, shift->origin, "shift belongs to a boundary with `periodic`");
    if (periodic && !case_named(p->file, SECTION_BOUNDARY, periodic->value))
        pair(b, k,
             add(b, NULL, periodic->value, periodic->origin, may_be_solid(b, periodic->value)));
}

/* A partner with a section of its own gives no condition, or names this boundary in return. */
static void pair_sections(builder *b, int k)
{
    const case_file *file = b->p->file;
    const case_section *s = b->source[k].section;
    const case_entry *periodic = case_find(s, KEY_PERIODIC);
    const case_section *other =
        periodic ? case_named(file, SECTION_BOUNDARY, periodic->value) : NULL;
    if (!other)
        return;
    int partner = 0;
    while (b->source[partner].section != other)
        partner++;
    const case_entry *back = case_find(other, KEY_PERIODIC);
    if (other == s)
        parts_fail(b->p, periodic->origin, "a boundary cannot be periodic with itself");
    else if (case_find(other, KEY_VELOCITY) || case_find(other, KEY_PRESSURE) ||
             case_find(other, KEY_FLUX) || b->boundary[partner].condition == SDG_SLIP ||
             (back && case_named(file, SECTION_BOUNDARY, back->value) != s))
        parts_fail(b->p, periodic->origin, "[boundary %s] has a condition of its own", other->name);
    else if (b->boundary[partner].condition != SDG_PERIODIC)
        pair(b, k, partner);
}

static void list_boundaries(builder *b)
{
    const case_file *file = b->p->file;
    const case_origin nowhere = {file->path, 0};
    const polygon_groups *tags = &b->mesh->boundaries;
    bool periodic = false;
    for (int i = 0; i < file->sections; i++)
        periodic |= case_find(&file->section[i], KEY_PERIODIC) != NULL;

    add(b, NULL, "walls", nowhere, true);
    for (int i = 0; tags->count <= MAX_REPORTED_TAGS && i < tags->count; i++) {
        const char *name = tags->group[i].name;
        const case_section *namesake = case_named(file, SECTION_BOUNDARY, name);
        if (!namesake || strcmp(namesake->name, name) != 0) /* else its other edges are walls */
            add(b, NULL, parts_own(b->p, copy_text(name, strlen(name)), free), nowhere, true);
    }
    for (int side = 0; b->p->request.periodic_cell && !periodic && side < 4; side += 2) {
        const int k = add(b, NULL, side_name[side], nowhere, true);
        pair(b, k, add(b, NULL, side_name[side + 1], nowhere, true));
    }
    for (const case_section *s = case_first(file, SECTION_BOUNDARY); s; s = case_next(file, s))
        add_section(b, s);
    for (int k = 0; k < b->count; k++)
        pair_sections(b, k);
}

/* ---- Periodic pairs ------------------------------------------------------------------------- */

/* The caller frees its edges. */
static edge_set edges_of(const builder *b, int k)
{
    edge_set set = {0, allocate((size_t)b->source[k].edges, sizeof(int))};
    for (int i = 0; i < b->mesh->boundary_edges; i++)
        if (b->owner[i] == k)
            set.edge[set.count++] = b->mesh->boundary_edge[i];
    return set;
}

static void match_pair(builder *b, int k)
{
    sdg_boundary *boundary = &b->boundary[k];
    const boundary_source *here = &b->source[k], *there = &b->source[boundary->partner];
    const edge_set from = edges_of(b, k), to = edges_of(b, boundary->partner);
    if (from.count == 0 || to.count == 0) {
        const bool solid = may_be_solid(b, here->name) || may_be_solid(b, there->name);
        boundary->condition = solid ? SDG_PERIODIC : SDG_VELOCITY;
        if (!solid && !here->optional)
            parts_fail(b->p, here->origin, "later sections take every edge of the periodic '%s'",
                       (from.count ? there : here)->name);
    } else if (!value_numbers(b->p, case_find(here->section, KEY_SHIFT), 2, 2, boundary->shift) &&
               !sides_find_shift(b->mesh, &from, &to, boundary->shift)) {
        parts_fail(
            b->p, here->origin,
            "the periodic '%s' and '%s' are not copies of each other, moved without turning; "
            "if they overlap in part, give `shift`",
            here->name, there->name);
    } else if (polygons_match(&b->p->s->mesh, from.edge, from.count, to.edge, to.count,
                              boundary->shift) > 0) {
        claim_edges(b);
    }
    free(from.edge);
    free(to.edge);
}

/* The parts of two periodic sides that face solid become walls, which the sample does not have.
 * That is no loss if no path leads from one side to the other, and it is meant if the case gives
 * `shift`. */
static void check_pair(const builder *b, int k)
{
    const boundary_source *here = &b->source[k], *there = &b->source[b->boundary[k].partner];
    const edge_set from = edges_of(b, k), to = edges_of(b, b->boundary[k].partner);
    const double length[] = {sides_length(b->mesh, &from), sides_length(b->mesh, &to)};
    const double joined = sides_joined_length(b->mesh, &from, &to, b->boundary[k].shift);
    if (!case_find(here->section, KEY_SHIFT) &&
        (joined < LEAST_JOINED * length[0] || joined < LEAST_JOINED * length[1]) &&
        sides_are_connected(b->mesh, &from, &to))
        parts_warn(b->p, here->origin,
                   "the periodic sides '%s' and '%s' do not match: they are open over %.4g and "
                   "%.4g, but meet over only %.4g, and the rest becomes a wall; `mirror = yes` in "
                   "[mesh] makes any sample periodic",
                   here->name, there->name, length[0], length[1], joined);
    free(from.edge);
    free(to.edge);
}

/* ---- The result ----------------------------------------------------------------------------- */

static void warn_of_poor_fits(const builder *b)
{
    for (int k = 0; k < b->count && !b->p->failed; k++) {
        const case_entry *where = case_find(b->source[k].section, KEY_WHERE);
        if (b->boundary[k].condition != SDG_FLUX) /* whose total is exact on any edges */
            free(parts_select(b->p, where, AT_BOUNDARY_EDGES));
        if (b->boundary[k].condition == SDG_PERIODIC)
            check_pair(b, k);
    }
}

static bool is_among(const char *name, const char *const *names, int count)
{
    for (int k = 0; k < count; k++)
        if (names[k] && strcmp(names[k], name) == 0)
            return true;
    return false;
}

static const char *with_other(setup_parts *p, const char *name)
{
    const size_t size = sizeof "other " + strlen(name);
    char *longer = parts_allocate(p, size, 1);
    (void)snprintf(longer, size, "other %s", name);
    return longer;
}

/* The names under which the boundaries are reported. Where several have one name, it goes to a
 * section, or else to the last that has edges. The rest become "other NAME" if they have edges, and
 * are not reported if they have none. */
static const char **distinct_names(const builder *b, int count)
{
    const char **name = parts_allocate(b->p, (size_t)count, sizeof *name);
    for (int k = 0; k < count; k++)
        name[k] = b->source[k].section ? b->source[k].name : NULL;
    for (int k = count - 1; k >= 0; k--) {
        const char *wanted = b->source[k].name;
        if (name[k] || b->source[k].edges == 0)
            continue;
        while (is_among(wanted, name, count))
            wanted = with_other(b->p, wanted);
        name[k] = wanted;
    }
    for (int k = 0; k < count; k++)
        if (!name[k] && !is_among(b->source[k].name, name, count))
            name[k] = b->source[k].name;
    return name;
}

/* Drops what has neither edges nor a section, except a periodic cell's solid sides, and gives the
 * rest to the problem. */
static void publish(builder *b)
{
    setup *s = b->p->s;
    int *place = allocate((size_t)b->count, sizeof *place), kept = 0;
    for (int k = 0; k < b->count; k++) {
        const boundary_source source = b->source[k];
        if (source.edges == 0 && !source.section && !b->p->request.periodic_cell)
            continue;
        if (source.edges == 0 && !source.optional && b->boundary[k].condition == SDG_FLUX)
            parts_fail(b->p, source.origin,
                       "later sections take every edge of [boundary %s], so its flux has nowhere "
                       "to go",
                       source.name);
        if (source.edges == 0 && !source.optional)
            parts_warn(b->p, source.origin, "later sections take every edge of [boundary %s]",
                       source.name);
        b->source[kept] = source;
        b->boundary[kept] = b->boundary[k];
        place[k] = kept++;
    }
    for (int k = 0; k < kept; k++)
        b->boundary[k].partner = place[b->boundary[k].partner];

    int *tag = parts_allocate(b->p, (size_t)b->mesh->start[b->mesh->cells], sizeof *tag);
    for (int j = 0; j < b->mesh->start[b->mesh->cells]; j++)
        tag[j] = -1;
    for (int i = 0; i < b->mesh->boundary_edges; i++)
        tag[b->mesh->boundary_edge[i]] = place[b->owner[i]];
    free(place);

    s->problem.mesh = polygons_view(b->mesh);
    s->problem.mesh.tag = tag;
    s->problem.boundaries = kept;
    s->problem.boundary = b->boundary;
    s->plan.domain = (results_domain){.mesh = b->mesh,
                                      .tag = tag,
                                      .degree = s->options.degree,
                                      .boundaries = kept,
                                      .boundary_name = distinct_names(b, kept),
                                      .epsilon = &s->problem.epsilon};
}

void setup_boundaries(setup_parts *p)
{
    const size_t room = 5 + MAX_REPORTED_TAGS + 2 * (size_t)p->file->sections;
    builder b = {p, &p->s->mesh, 0, NULL, NULL, parts_field(p, p->exact_u, 2, false), NULL};
    b.source = p->boundary = parts_allocate(p, room, sizeof *b.source);
    b.boundary = parts_allocate(p, room, sizeof *b.boundary);
    list_boundaries(&b);
    claim_edges(&b);
    for (int k = 0; k < b.count && !p->failed; k++)
        if (b.boundary[k].condition == SDG_PERIODIC)
            match_pair(&b, k);
    warn_of_poor_fits(&b);
    if (!p->failed)
        publish(&b);
    for (int k = 0; k < p->s->problem.boundaries; k++)
        if (is_exact(case_find(b.source[k].section, KEY_PRESSURE)))
            exact_check_shear(p, k);
    free(b.owner);
}
