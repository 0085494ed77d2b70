#include "vtu_writer.h"

#include "../base/bytes.h"
#include "../base/escape.h"
#include "../base/file.h"
#include "../base/platform.h"

#include <stdlib.h>
#include <string.h>

enum { TRIANGLE = 5, POLYGON = 7, QUAD = 9, QUADRATIC_TRIANGLE = 22, LAGRANGE_TRIANGLE = 69 };
enum { MOST_NODES = 28 }; /* of a triangle of degree 6 */

/* ---- Data arrays, streamed so that no field is ever held whole ------------------------------ */

typedef struct {
    FILE *stream;
    byte_buffer pending;
    int width; /* of one value, in bytes */
} data_array;

static data_array begin_array(FILE *stream, const char *name, const char *type, int width,
                              int components, int64_t tuples)
{
    data_array a = {stream, {NULL, 0, 0}, width};
    out_print(stream, "<DataArray type=\"%s%d\" Name=\"", type, 8 * width);
    escape_xml(stream, name);
    if (components > 1)
        out_print(stream, "\" NumberOfComponents=\"%d", components);
    if (strncmp(name, "sdg:", 4) == 0) /* field data must state its length */
        out_print(stream, "\" NumberOfTuples=\"%lld", (long long)tuples);
    out_print(stream, "\" format=\"binary\">\n");
    bytes_integer(&a.pending, (uint64_t)(tuples * components * width), 8);
    return a;
}

static data_array begin_integers(FILE *stream, const char *name, int64_t largest, int64_t count)
{
    return begin_array(stream, name, "Int", largest > INT32_MAX ? 8 : 4, 1, count);
}

static void put_integer(data_array *a, int64_t value)
{
    if (a->pending.size > 30000)
        bytes_base64(&a->pending, false, a->stream);
    bytes_integer(&a->pending, (uint64_t)value, a->width);
}

static void put_real(data_array *a, double value)
{
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_integer(a, bits);
}

static void end_array(data_array *a)
{
    bytes_base64(&a->pending, true, a->stream);
    free(a->pending.at);
    out_print(a->stream, "\n</DataArray>\n");
}

static void begin_file(FILE *stream, const char *type)
{
    out_print(stream,
              "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"%s\" version=\"1.0\" "
              "byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<%s>\n",
              type, type);
}

static void begin_piece(FILE *stream, int64_t points, int cells)
{
    out_print(stream, "<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%d\">\n<Points>\n",
              (long long)points, cells);
}

static void end_piece(FILE *stream)
{
    out_print(stream, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

/* ---- A flow --------------------------------------------------------------------------------- */

typedef struct {
    int triangles, order, nodes;
    sdg_place node[MOST_NODES];
} lattice;

static void add_node(lattice *l, int i, int j)
{
    l->node[l->nodes++] = (sdg_place){0, (double)i / l->order, (double)j / l->order};
}

/* The nodes of a triangle in VTK's order: the corners, the nodes along each side in turn, and then
 * those of the triangle inside, in the same order. */
static lattice lattice_of(const results_domain *domain)
{
    lattice l = {.triangles = domain->mesh->start[domain->mesh->cells],
                 .order = domain->degree > 0 ? domain->degree : 1};
    for (int low = 0, side = l.order; side >= 0; low++, side -= 3) {
        add_node(&l, low, low);
        if (side == 0)
            break;
        add_node(&l, low + side, low);
        add_node(&l, low, low + side);
        for (int n = 1; n < side; n++)
            add_node(&l, low + n, low);
        for (int n = 1; n < side; n++)
            add_node(&l, low + side - n, low + n);
        for (int n = 1; n < side; n++)
            add_node(&l, low, low + side - n);
    }
    return l;
}

static const sdg_place *nodes_of(lattice *l, int triangle)
{
    for (int n = 0; n < l->nodes; n++)
        l->node[n].triangle = triangle;
    return l->node;
}

/* The field that `want` names at every node; 0 gives the coordinates. */
static bool put_field(FILE *stream, const solved_flow *flow, const char *name, int want, fault *f)
{
    lattice l = lattice_of(flow->domain);
    const int components = want == SDG_WANT_P ? 1 : want == SDG_WANT_L ? 4 : 3;
    data_array a =
        begin_array(stream, name, "Float", 8, components, (int64_t)l.triangles * l.nodes);
    bool ok = true;

    for (int t = 0; ok && t < l.triangles; t++) {
        sdg_values v[MOST_NODES];
        ok = flow_evaluate(flow, want, l.nodes, nodes_of(&l, t), v, f);
        for (int n = 0; ok && n < l.nodes; n++) {
            const double point[2] = {v[n].x, v[n].y};
            const double *value = want == SDG_WANT_U   ? v[n].u
                                  : want == SDG_WANT_P ? &v[n].p
                                  : want == SDG_WANT_L ? v[n].L
                                                       : point;
            for (int c = 0; c < components; c++)
                put_real(&a, components == 3 && c == 2 ? 0 : value[c]);
        }
    }
    end_array(&a);
    return ok;
}

static bool put_scalar(FILE *stream, const solved_flow *flow, int scalar, fault *f)
{
    lattice l = lattice_of(flow->domain);
    data_array a = begin_array(stream, flow->domain->scalar[scalar].name, "Float", 8, 1,
                               (int64_t)l.triangles * l.nodes);
    bool ok = true;
    for (int t = 0; ok && t < l.triangles; t++) {
        double value[MOST_NODES];
        ok = flow_evaluate_scalar(flow, scalar, l.nodes, nodes_of(&l, t), value, f);
        for (int n = 0; ok && n < l.nodes; n++)
            put_real(&a, value[n]);
    }
    end_array(&a);
    return ok;
}

static void put_triangles(FILE *stream, const lattice *l)
{
    const int64_t points = (int64_t)l->triangles * l->nodes;
    const int type = l->order == 1   ? TRIANGLE
                     : l->order == 2 ? QUADRATIC_TRIANGLE
                                     : LAGRANGE_TRIANGLE;
    data_array a = begin_integers(stream, "connectivity", points, points);
    for (int64_t i = 0; i < points; i++)
        put_integer(&a, i);
    end_array(&a);
    a = begin_integers(stream, "offsets", points, l->triangles);
    for (int64_t t = 1; t <= l->triangles; t++)
        put_integer(&a, t * l->nodes);
    end_array(&a);
    a = begin_array(stream, "types", "UInt", 1, 1, l->triangles);
    for (int t = 0; t < l->triangles; t++)
        put_integer(&a, type);
    end_array(&a);
}

static bool put_flow(FILE *stream, const solved_flow *flow, bool has_pressure, fault *f)
{
    const polygons *mesh = flow->domain->mesh;
    const lattice l = lattice_of(flow->domain);

    begin_file(stream, "UnstructuredGrid");
    out_print(stream, "<FieldData>\n<DataArray type=\"Float64\" Name=\"TimeValue\" "
                      "NumberOfTuples=\"1\" format=\"ascii\">");
    escape_number(stream, flow_statistics(flow).time, "0");
    out_print(stream, "</DataArray>\n</FieldData>\n");
    begin_piece(stream, (int64_t)l.triangles * l.nodes, l.triangles);
    if (!put_field(stream, flow, "Points", 0, f))
        return false;
    out_print(stream, "</Points>\n<Cells>\n");
    put_triangles(stream, &l);
    out_print(stream, "</Cells>\n<PointData Vectors=\"velocity\"%s>\n",
              has_pressure ? " Scalars=\"pressure\"" : "");
    if (!put_field(stream, flow, "velocity", SDG_WANT_U, f) ||
        (has_pressure && !put_field(stream, flow, "pressure", SDG_WANT_P, f)) ||
        !put_field(stream, flow, "L", SDG_WANT_L, f))
        return false;
    for (int j = 0; j < flow->domain->scalars; j++)
        if (!put_scalar(stream, flow, j, f))
            return false;
    out_print(stream, "</PointData>\n<CellData>\n");
    data_array a = begin_integers(stream, "cell", 0, l.triangles);
    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            put_integer(&a, polygons_origin(mesh, c));
    end_array(&a);
    end_piece(stream);
    return true;
}

static bool write_flow(const solved_flow *flow, bool has_pressure, const char *path, fault *f)
{
    out_file file;
    if (!out_open(&file, path, f))
        return false;
    if (put_flow(file.stream, flow, has_pressure, f))
        return out_commit(&file, f);
    out_discard(&file);
    return false;
}

bool vtu_write_flow(const solved_flow *flow, const char *path, fault *f)
{
    return write_flow(flow, true, path, f);
}

bool vtu_write_frame(const solved_flow *flow, const char *path, fault *f)
{
    return write_flow(flow, flow->domain->steady_flow || flow_statistics(flow).steps > 0, path, f);
}

/* ---- A mesh --------------------------------------------------------------------------------- */

static void put_integers(FILE *stream, const char *name, const int *value, int count)
{
    data_array a = begin_integers(stream, name, 0, count);
    for (int i = 0; i < count; i++)
        put_integer(&a, value[i]);
    end_array(&a);
}

static const double *array_named(const polygons *mesh, const char *name)
{
    for (int i = 0; i < mesh->arrays; i++)
        if (strcmp(mesh->array[i].name, name) == 0)
            return mesh->array[i].value;
    return NULL;
}

/* The number of each cell's first region; -1 reads back as none. The caller frees them. */
static double *region_numbers(const polygons *mesh)
{
    double *number = allocate((size_t)mesh->cells, sizeof *number);
    for (int c = 0; c < mesh->cells; c++)
        number[c] = -1;
    for (int g = mesh->regions.count - 1; g >= 0; g--) {
        const polygon_group *region = &mesh->regions.group[g];
        for (int i = 0; i < region->count; i++)
            number[region->member[i]] = region->numbered ? region->number : g + 1;
    }
    return number;
}

/* Each group is an array "sdg:cells:NUMBER:NAME" of cells, or "sdg:edges:NUMBER:NAME" of pairs of
 * vertices. An interior line's name starts "sdg:lines:", as a boundary may have the same tag. */
static void put_groups(FILE *stream, const polygons *mesh, const polygon_groups *groups,
                       const char *kind)
{
    const bool edges = groups != &mesh->regions;

    for (int g = 0; g < groups->count; g++) {
        const polygon_group *group = &groups->group[g];
        const size_t size = strlen(group->name) + 32;
        char *name = allocate(size, 1), number[16] = "";
        if (group->numbered)
            (void)snprintf(number, sizeof number, "%d", group->number);
        (void)snprintf(name, size, "sdg:%s:%s:%s", kind, number, group->name);
        data_array a = begin_array(stream, name, "Int", 4, 1 + edges, group->count);
        for (int m = 0; m < group->count; m++) {
            int entry[2] = {group->member[m], 0};
            if (edges)
                polygons_ends(mesh, group->member[m], entry);
            for (int k = 0; k <= edges; k++)
                put_integer(&a, entry[k]);
        }
        end_array(&a);
        free(name);
    }
}

/* VTK has no place for names, or for several tags on one cell, so the tags go into field data. */
static void put_tags(FILE *stream, const polygons *mesh, const double *region)
{
    const int fingerprint = polygons_fingerprint(mesh, region);

    out_print(stream, "<FieldData>\n");
    put_integers(stream, "sdg:fingerprint", &fingerprint, 1);
    put_groups(stream, mesh, &mesh->boundaries, "edges");
    put_groups(stream, mesh, &mesh->lines, "lines");
    put_groups(stream, mesh, &mesh->regions, "cells");
    out_print(stream, "</FieldData>\n");
}

/* The mesh's own arrays, `region` if it is given, and `cell` unless an array has that name. */
static void put_cell_data(FILE *stream, const polygons *mesh, const double *region)
{
    if (region) {
        data_array a = begin_integers(stream, "region", 0, mesh->cells);
        for (int c = 0; c < mesh->cells; c++)
            put_integer(&a, (int64_t)region[c]);
        end_array(&a);
    }
    if (!array_named(mesh, "cell")) {
        data_array a = begin_integers(stream, "cell", 0, mesh->cells);
        for (int c = 0; c < mesh->cells; c++)
            put_integer(&a, polygons_origin(mesh, c));
        end_array(&a);
    }
    for (int i = 0; i < mesh->arrays; i++) {
        data_array a = begin_array(stream, mesh->array[i].name, "Float", 8, 1, mesh->cells);
        for (int c = 0; c < mesh->cells; c++)
            put_real(&a, mesh->array[i].value[c]);
        end_array(&a);
    }
}

void vtu_put_mesh(FILE *stream, const polygons *mesh)
{
    const double *own = array_named(mesh, "region");
    double *region = !own && mesh->regions.count > 0 ? region_numbers(mesh) : NULL;

    begin_file(stream, "UnstructuredGrid");
    if (mesh->boundaries.count + mesh->lines.count + mesh->regions.count > 0)
        put_tags(stream, mesh, own ? own : region);
    begin_piece(stream, mesh->vertices, mesh->cells);
    data_array a = begin_array(stream, "Points", "Float", 8, 3, mesh->vertices);
    for (int v = 0; v < mesh->vertices; v++)
        for (int c = 0; c < 3; c++)
            put_real(&a, c < 2 ? mesh->xy[2 * v + c] : 0);
    end_array(&a);

    out_print(stream, "</Points>\n<Cells>\n");
    put_integers(stream, "connectivity", mesh->vertex, mesh->start[mesh->cells]);
    put_integers(stream, "offsets", mesh->start + 1, mesh->cells);
    a = begin_array(stream, "types", "UInt", 1, 1, mesh->cells);
    for (int c = 0; c < mesh->cells; c++) {
        const int corners = mesh->start[c + 1] - mesh->start[c];
        put_integer(&a, corners == 3 ? TRIANGLE : corners == 4 ? QUAD : POLYGON);
    }
    end_array(&a);
    out_print(stream, "</Cells>\n<CellData>\n");
    put_cell_data(stream, mesh, region);
    end_piece(stream);
    free(region);
}

/* ---- A series ------------------------------------------------------------------------------- */

static char *with_ending(const char *series, const char *ending)
{
    const bool extended = out_has_extension(series, ".vtu") || out_has_extension(series, ".pvd");
    const size_t stem = strlen(series) - (extended ? 4 : 0), size = stem + strlen(ending) + 1;
    char *path = allocate(size, 1);
    (void)snprintf(path, size, "%.*s%s", (int)stem, series, ending);
    return path;
}

char *vtu_frame_path(const char *series, int step)
{
    char ending[32];
    (void)snprintf(ending, sizeof ending, "_%06d.vtu", step);
    return with_ending(series, ending);
}

char *vtu_index_path(const char *series)
{
    return with_ending(series, ".pvd");
}

/* A frame from before a resume may since have been deleted, or have had another name. */
static void put_index(FILE *stream, const char *series, const ledger *frames)
{
    begin_file(stream, "Collection");
    for (size_t i = 0; i < frames->rows; i++) {
        char *frame = vtu_frame_path(series, (int)frames->column[0].value[i]);
        if (platform_kind_of(frame) != PLATFORM_ABSENT) {
            out_print(stream, "<DataSet timestep=\"");
            escape_number(stream, frames->column[1].value[i], "0");
            out_print(stream, "\" part=\"0\" file=\"");
            escape_xml(stream, platform_base_name(frame));
            out_print(stream, "\"/>\n");
        }
        free(frame);
    }
    out_print(stream, "</Collection>\n</VTKFile>\n");
}

bool vtu_write_index(const char *series, const ledger *frames, fault *f)
{
    char *path = vtu_index_path(series);
    out_file file;
    bool ok = out_open(&file, path, f);
    if (ok) {
        put_index(file.stream, series, frames);
        ok = out_commit(&file, f);
    }
    free(path);
    return ok;
}
