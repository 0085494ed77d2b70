/* From the arrays of a VTK file, legacy or XML, to a draft's cells, tags and data. */
#include "vtk.h"

#include <stdlib.h>
#include <string.h>

enum { POLY_VERTEX = 2, POLY_LINE = 4, STRIP = 6, POLYGON = 7, PIXEL = 8, QUADRATIC_POLYGON = 36 };
enum { FIRST_BEZIER = 75 };

void vtk_push(vtk_array *array, double value)
{
    array->value = grow(array->value, (size_t)array->count, sizeof *array->value);
    array->value[array->count++] = value;
}

vtk_array *vtk_add_array(vtk_piece *piece, token name, int components)
{
    piece->array = grow(piece->array, (size_t)piece->arrays, sizeof *piece->array);
    piece->array[piece->arrays] = (vtk_array){draft_name(name), 0, components, NULL};
    return &piece->array[piece->arrays++];
}

bool vtk_number_type(token name, number_type *type)
{
    static const struct {
        number_type type;
        const char *name[4];
    } known[] = {{{'f', 8}, {"Float64", "double"}},
                 {{'f', 4}, {"Float32", "float"}},
                 {{'i', 8}, {"Int64", "long"}},
                 {{'u', 8}, {"UInt64", "unsigned_long"}},
                 {{'i', 4}, {"Int32", "int", "vtkIdType"}},
                 {{'u', 4}, {"UInt32", "unsigned_int"}},
                 {{'i', 2}, {"Int16", "short"}},
                 {{'u', 2}, {"UInt16", "unsigned_short"}},
                 {{'i', 1}, {"Int8", "char", "signed_char"}},
                 {{'u', 1}, {"UInt8", "unsigned_char"}}};

    if (name.length > 7 && token_is((token){name.at, 7}, "vtktype"))
        name = (token){name.at + 7, name.length - 7};
    for (size_t t = 0; t < sizeof known / sizeof *known; t++)
        for (int n = 0; known[t].name[n]; n++)
            if (token_is(name, known[t].name[n])) {
                *type = known[t].type;
                return true;
            }
    return false;
}

/* Linear, quadratic, Lagrange and Bezier cells all list their corners first. */
static int corners_of(draft *d, long long type, int nodes, long long label)
{
    static const char with_corners[3][8] = {
        {3, 21, 35, 68, 75}, {5, 22, 34, 69, 76}, {9, 23, 28, 30, 70, 77}};

    if (type == POLYGON || type == QUADRATIC_POLYGON)
        return type == POLYGON ? (nodes < 3 ? 3 : nodes) : (nodes < 6 ? 6 : nodes / 2);
    if ((type == 3 && nodes != 2) || (type == 5 && nodes != 3) || (type == 9 && nodes != 4))
        scan_fail(&d->s, "cell %lld, of type %lld, cannot have %d vertices%s", label, type, nodes,
                  nodes > 3 ? "; if Gmsh wrote it, at order 3 or more, save it as .msh instead"
                            : "");
    for (int i = 0; i < 3 && type > 0 && type < 128; i++)
        if (memchr(with_corners[i], (int)type, sizeof with_corners[i]))
            return i + 2;
    if ((type >= 10 && type <= 42) || (type >= 71 && type <= 81))
        draft_refuse_3d(d, type == 10 ? "tetrahedra" : type == 12 ? "hexahedra" : "polyhedra");
    return scan_fail(&d->s, "cell %lld has the type %lld, which is not known", label, type);
}

typedef struct {
    draft *d;
    int first_point;    /* of this piece */
    const double *node; /* of this element */
    long long label;
} element;

static void add_node(const element *e, int i)
{
    const long long number = draft_whole(e->d, e->node[i], "a vertex number");

    if (number < 0 || number >= e->d->points - e->first_point)
        scan_fail(&e->d->s, "cell %lld uses vertex %lld, but there are %d, counted from 0",
                  e->label, number, e->d->points - e->first_point);
    draft_node(e->d, e->first_point + number, 0);
}

static void add_element(const element *e, long long type, int nodes)
{
    if (type >= 0 && type <= POLY_VERTEX)
        return;
    if (type == POLY_LINE || type == STRIP) {
        const int corners = type == STRIP ? 3 : 2;
        for (int i = 0; i + corners <= nodes && !e->d->s.failed; i++) {
            const double *n = &e->node[i];
            if (type == STRIP && (n[0] == n[1] || n[1] == n[2] || n[0] == n[2]))
                continue; /* how a strip turns round */
            for (int k = 0; k < corners; k++)
                add_node(e, i + (type == STRIP && i % 2 ? 2 - k : k));
            (void)draft_element(e->d, corners, e->label);
        }
        return;
    }
    const int corners = corners_of(e->d, type == PIXEL ? 9 : type, nodes, e->label);
    e->d->straight = type >= FIRST_BEZIER; /* control points are not on the curve */
    for (int i = 0; i < nodes && !e->d->s.failed; i++)
        add_node(e, type == PIXEL && i >= 2 ? 5 - i : i);
    (void)draft_element(e->d, corners, e->label);
}

static const vtk_array *find_array(const vtk_piece *piece, const char *name)
{
    for (int a = 0; a < piece->arrays; a++)
        if (piece->array[a].components == 1 && token_is(token_of(piece->array[a].name), name))
            return &piece->array[a];
    return NULL;
}

/* VTK has no tags, but meshers and converters leave them in a cell array of one of these names. */
static const vtk_array *find_tags(const vtk_piece *piece)
{
    static const char *const names[] = {
        "gmsh:physical", "medit:ref",   "CellEntityIds", "material",  "MaterialIDs",
        "mat_id",        "attribute",   "region",        "cell_tags", "tag",
        "su2:tag",       "nastran:ref", "netgen:index",  "ugrid:ref", "avsucd:material"};

    for (size_t n = 0; n < sizeof names / sizeof *names; n++) {
        const vtk_array *tags = find_array(piece, names[n]);
        int whole = 0;
        while (tags && whole < tags->count && fabs(tags->value[whole]) < 2e9 &&
               tags->value[whole] == floor(tags->value[whole]))
            whole++;
        if (tags && whole == tags->count)
            return tags;
    }
    return NULL;
}

static void check_sizes(draft *d, vtk_piece *piece)
{
    for (int list = 0; list < VTK_LISTS; list++) {
        const vtk_array *ends = &piece->ends[list];
        double end = 0;
        for (int i = 0; i < ends->count && end >= 0; i++)
            end = ends->value[i] >= end ? ends->value[i] : -1;
        if (end != piece->connectivity[list].count)
            scan_fail(&d->s,
                      "the cells' offsets do not rise to the length of their connectivity, %d",
                      piece->connectivity[list].count);
        piece->elements += ends->count;
    }
    if (piece->types.count != piece->ends[VTK_CELLS].count)
        scan_fail(&d->s, "there are %d cells but %d cell types; is the file cut short?",
                  piece->ends[VTK_CELLS].count, piece->types.count);
    for (int a = 0; a < piece->arrays; a++)
        if (piece->array[a].count != piece->elements * piece->array[a].components)
            scan_fail(&d->s, "the cell array \"%.40s\" has %d values for %lld cells",
                      piece->array[a].name, piece->array[a].count, piece->elements);
}

/* Elements are labelled by their place in the file, counting on from `first`. */
static void add_piece(draft *d, const vtk_piece *piece, long long first)
{
    static const int list_type[VTK_LISTS] = {0, POLY_VERTEX, POLY_LINE, POLYGON, STRIP};
    const vtk_array *tags = find_tags(piece), *ghosts = find_array(piece, "vtkGhostType");
    const double least_tag = tags && draft_starts_with(token_of(tags->name), "gmsh: su2:");
    element e = {.d = d, .first_point = d->points, .label = first};

    d->may_be_slice = d->may_be_slice || piece->ends[VTK_POLYGONS].count > 0;
    for (int i = 0; i + 2 < piece->points.count; i += 3)
        draft_point(d, &piece->points.value[i]);
    for (int list = 0; list < VTK_LISTS; list++)
        for (int i = 0; i < piece->ends[list].count && !d->s.failed; i++, e.label++) {
            const double *ends = piece->ends[list].value;
            const int from = i ? (int)ends[i - 1] : 0, nodes = (int)ends[i] - from;
            int cell = d->mesh->cells, segment = d->segments;
            if (nodes == 0 || (ghosts && fmod(ghosts->value[e.label - first], 2) == 1))
                continue;
            e.node = &piece->connectivity[list].value[from];
            add_element(&e,
                        list == VTK_CELLS ? draft_whole(d, piece->types.value[i], "a cell type")
                                          : list_type[list],
                        nodes);
            const double tag = tags ? tags->value[e.label - first] : -1;
            for (; tag >= least_tag && cell < d->mesh->cells; cell++)
                draft_tag(d, SURFACES, (long long)tag, cell);
            for (; tag >= least_tag && segment < d->segments; segment++)
                draft_tag(d, CURVES, (long long)tag, segment);
        }
}

static void copy_arrays(draft *d, const vtk_piece *piece, long long first, int *cell)
{
    const int from = *cell;

    while (*cell < d->mesh->cells && d->source[*cell].label < first + piece->elements)
        ++*cell;
    for (int a = 0; from < *cell && a < piece->arrays; a++) {
        const vtk_array *array = &piece->array[a];
        int repeat = 0;
        for (int b = 0; b < a && b < POLYGONS_MAX_ARRAYS; b++)
            repeat += strcmp(piece->array[b].name, array->name) == 0;
        for (int k = 0; k < array->components; k++) {
            double *value = draft_array(d, token_of(array->name), k, array->components, repeat);
            if (!value)
                break;
            for (int c = from; c < *cell; c++)
                value[c] = array->value[(d->source[c].label - first) * array->components + k];
        }
    }
}

/* One of the arrays that put_groups writes in files/vtu_writer.c. */
static void read_own_group(draft *d, const vtk_array *array)
{
    const bool edges = draft_starts_with(token_of(array->name), "sdg:edges: sdg:lines:");
    const char *digits =
        edges || strncmp(array->name, "sdg:cells:", 10) == 0 ? array->name + 10 : "";
    const char *colon = strchr(digits, ':');
    const int dimension = edges ? CURVES : SURFACES;
    long long number;

    if (!colon)
        return;
    polygon_group *group = token_integer((token){digits, (size_t)(colon - digits)}, &number)
                               ? draft_group(d, dimension, number)
                               : draft_named_group(d, dimension, token_of(colon + 1));
    if (!group)
        return;
    free(group->name);
    group->name = copy_text(colon + 1, strlen(colon + 1));
    for (int i = 0; i + edges < array->count && !d->s.failed; i += 1 + edges) {
        for (int k = 0; edges && k < 2; k++)
            draft_node(d, draft_whole(d, array->value[i + k], "a vertex number"), 0);
        const long long member =
            edges ? draft_element(d, 2, 0) : draft_whole(d, array->value[i], "a cell number");
        if (member < 0 || (!edges && member >= d->mesh->cells))
            scan_fail(&d->s, "the tag \"%.40s\" has the cell %lld, which is not there", group->name,
                      member);
        else
            group_add_member(group, (int)member);
    }
}

/* `sdg mesh -o` keeps every tag, with its name, in the field data. Other programs pass such data on
 * when they change the cells, so it counts only while the cells have the same fingerprint. */
static void read_own_tags(draft *d, const vtk_piece *field, const vtk_piece *piece)
{
    const vtk_array *fingerprint = find_array(field, "sdg:fingerprint");
    const double *region = NULL;

    for (int a = 0; a < piece->arrays; a++)
        if (piece->array[a].components == 1 && strcmp(piece->array[a].name, "region") == 0)
            region = piece->array[a].value;
    if (!fingerprint || fingerprint->count != 1)
        return;
    if (piece->elements != d->mesh->cells ||
        fingerprint->value[0] != polygons_fingerprint(d->mesh, region)) {
        polygons_note(d->mesh, "ignored the names and edge tags that sdg once wrote into the file, "
                               "because its cells or regions have since changed");
        return;
    }
    groups_free(&d->mesh->regions);
    keymap_free(&d->groups[SURFACES]);
    for (int a = 0; a < field->arrays; a++)
        read_own_group(d, &field->array[a]);
}

static void free_piece(vtk_piece *piece)
{
    for (int list = 0; list < VTK_LISTS; list++) {
        free(piece->ends[list].value);
        free(piece->connectivity[list].value);
    }
    for (int a = 0; a < piece->arrays; a++) {
        free(piece->array[a].name);
        free(piece->array[a].value);
    }
    free(piece->array);
    free(piece->points.value);
    free(piece->types.value);
}

void vtk_build(draft *d, vtk_piece *piece, int pieces, vtk_piece *field)
{
    long long first = 0;

    d->s.line = 0; /* a cell is spread over several arrays, so it has a number but no line */
    for (int p = 0; p < pieces && !d->s.failed; first += piece[p++].elements) {
        check_sizes(d, &piece[p]);
        if (!d->s.failed)
            add_piece(d, &piece[p], first);
    }
    if (pieces > 0 && !d->s.failed)
        read_own_tags(d, field, piece);
    free_piece(field);
    first = 0;
    for (int p = 0, cell = 0; p < pieces; first += piece[p++].elements) {
        if (!d->s.failed)
            copy_arrays(d, &piece[p], first, &cell);
        free_piece(&piece[p]);
    }
}
