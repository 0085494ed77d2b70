#include "export.h"

#include "../base/escape.h"
#include "../base/file.h"
#include "../pictures/colour.h"
#include "../pictures/svg.h"
#include "c_header.h"
#include "vtu_writer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void put_off(FILE *stream, const polygons *mesh)
{
    out_print(stream, "OFF\n%d %d %d\n", mesh->vertices, mesh->cells,
              (mesh->start[mesh->cells] + mesh->boundary_edges) / 2);
    for (int i = 0; i < 2 * mesh->vertices; i++) {
        escape_number(stream, mesh->xy[i], "0");
        out_print(stream, "%s", i % 2 ? " 0\n" : " ");
    }
    for (int c = 0; c < mesh->cells; c++) {
        out_print(stream, "%d", mesh->start[c + 1] - mesh->start[c]);
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            out_print(stream, " %d", mesh->vertex[j]);
        out_print(stream, "\n");
    }
}

/* ---- SVG ------------------------------------------------------------------------------------ */

enum { MOST_NAMED = 30, KEY_WIDTH = 260, KEY_HEIGHT = 22, DRAWING_BYTES = 1900000 };

typedef enum { REGIONS, BOUNDARIES, LINES } tag_kind;

typedef struct {
    FILE *stream;
    svg_view view;
    svg_path path;
    size_t room; /* for path data; what does not fit is left out, and the picture says so */
    bool abridged;
    int columns, keys;
    double key_top;
} drawing;

static void draw(drawing *d, size_t share, const char *style)
{
    if (d->path.text.size > d->room / share) {
        svg_free_path(&d->path);
        d->abridged = true;
    }
    d->room -= d->path.text.size;
    svg_put_path(d->stream, &d->path, "%s", style);
}

/* Adds the edges that part a region's cells from all others. */
static void add_rim(drawing *d, const polygon_group *region, const int *twin)
{
    const polygons *mesh = d->view.mesh;
    bool *inside = allocate((size_t)mesh->start[mesh->cells], sizeof *inside);
    int *rim = NULL, count = 0;
    for (int i = 0; i < region->count; i++)
        for (int j = mesh->start[region->member[i]]; j < mesh->start[region->member[i] + 1]; j++)
            inside[j] = true;
    for (int j = 0; j < mesh->start[mesh->cells]; j++)
        if (inside[j] && (twin[j] < 0 || !inside[twin[j]])) {
            rim = grow(rim, (size_t)count, sizeof *rim);
            rim[count++] = j;
        }
    svg_add_edges(&d->path, &d->view, rim, count);
    free(rim);
    free(inside);
}

/* Starts the next entry of the legend: a sample in the given style, and its text. */
static void put_key(drawing *d, tag_kind kind, const char *style, const char *text)
{
    const int column = d->keys % d->columns, row = d->keys / d->columns;
    const double x = (d->view.width - d->columns * KEY_WIDTH) / 2 + column * KEY_WIDTH;
    const double y = d->key_top + row * KEY_HEIGHT;
    if (style)
        out_print(d->stream, "<path d=\"M%.1f %.1f%s\" %s/>", x, y - 4.5,
                  kind == REGIONS ? "v-6h22v12h-22z" : "h22", style);
    svg_text(d->stream, x + 30, y, "start", text);
    d->keys++;
}

/* "inlet (1)", cut to the legend's width between characters. */
static void name_of(const polygon_group *group, char *text, size_t size)
{
    char number[16];
    size_t length = 0;
    for (int shown = 0; group->name[length] && length < 100; length++)
        if ((group->name[length] & 0xC0) != 0x80 && ++shown > 26)
            break;
    (void)snprintf(number, sizeof number, "%d", group->number);
    const bool both = group->numbered && strcmp(number, group->name) != 0;
    (void)snprintf(text, size, "%.*s%s%s%s%s", (int)length, group->name,
                   group->name[length] ? "..." : "", both ? " (" : "", both ? number : "",
                   both ? ")" : "");
}

static int keys_of(const polygon_groups *groups)
{
    return groups->count > MOST_NAMED ? MOST_NAMED + 1 : groups->count;
}

static void put_groups(drawing *d, const polygon_groups *groups, tag_kind kind)
{
    const polygons *mesh = d->view.mesh;
    int *twin = kind == REGIONS && groups->count > 0 ? polygons_twins(mesh) : NULL;
    char style[128], text[160];

    for (int g = 0; g < groups->count && g < MOST_NAMED; g++) {
        const polygon_group *group = &groups->group[g];
        const int index = g + (kind == LINES ? mesh->boundaries.count : 0);
        if (twin) {
            add_rim(d, group, twin);
            (void)snprintf(style, sizeof style, "fill=\"#%06x\" fill-opacity=\".3\"",
                           colour_distinct(index, 0.74));
        } else {
            svg_add_edges(&d->path, &d->view, group->member, group->count);
            (void)snprintf(
                style, sizeof style, "fill=\"none\" stroke=\"#%06x\" stroke-width=\"%s\"",
                colour_distinct(index, index / 5 % 2 ? 0.76 : 0.62), kind == LINES ? "2" : "3.5");
        }
        draw(d, 2, style);
        name_of(group, text, sizeof text);
        put_key(d, kind, style, text);
    }
    if (groups->count > MOST_NAMED) {
        (void)snprintf(text, sizeof text, "and %d more", groups->count - MOST_NAMED);
        put_key(d, kind, NULL, text);
    }
    free(twin);
}

static void put_svg(FILE *stream, const polygons *mesh)
{
    drawing d = {.stream = stream, .view = svg_fit(mesh), .room = DRAWING_BYTES};
    d.columns = d.view.width >= 3 * KEY_WIDTH ? 3 : 2;
    const int keys = keys_of(&mesh->regions) + keys_of(&mesh->boundaries) + keys_of(&mesh->lines);
    const int rows = (keys + d.columns - 1) / d.columns;
    char caption[96];
    (void)snprintf(caption, sizeof caption, "%d cells", mesh->cells);
    d.key_top =
        22 + svg_begin_view(stream, &d.view, 2 * KEY_WIDTH, 34 + rows * KEY_HEIGHT, caption);

    put_groups(&d, &mesh->regions, REGIONS);
    svg_add_edges(&d.path, &d.view, mesh->boundary_edge, mesh->boundary_edges);
    draw(&d, 2, "fill=\"" SVG_INK "\" fill-opacity=\".1\" stroke=\"" SVG_INK "\"");
    for (int least = 0; d.path.text.size == 0 && least <= 64; least = 2 * least + 2) {
        if (least == 0 && mesh->cells > DRAWING_BYTES / 40)
            continue;
        svg_add_cells(&d.path, &d.view, least, INFINITY);
        d.abridged = d.abridged || least > 0;
        if (d.path.text.size > d.room / 4 * 3)
            svg_free_path(&d.path);
    }
    draw(&d, 1, "fill=\"none\" stroke=\"" SVG_INK "\" stroke-width=\".5\"");
    put_groups(&d, &mesh->boundaries, BOUNDARIES);
    put_groups(&d, &mesh->lines, LINES);

    (void)snprintf(caption, sizeof caption, "%d cell%s%s", mesh->cells, mesh->cells == 1 ? "" : "s",
                   d.abridged ? "; the finest detail is left out" : "");
    svg_text(stream, d.view.width / 2, d.key_top + rows * KEY_HEIGHT, "middle", caption);
    svg_end(stream);
}

bool export_mesh(const polygons *mesh, const char *path, fault *f)
{
    void (*const put)(FILE *, const polygons *) = out_has_extension(path, ".vtu")   ? vtu_put_mesh
                                                  : out_has_extension(path, ".off") ? put_off
                                                  : out_has_extension(path, ".svg") ? put_svg
                                                                                    : NULL;
    out_file file;
    if (!put && !out_has_extension(path, ".h"))
        return FAIL(f, path, 0,
                    "the name must end in .vtu, .off, .svg or .h, to say what to write");
    if (!out_open(&file, path, f))
        return false;
    if (put)
        put(file.stream, mesh);
    else
        c_header_put_mesh(file.stream, mesh, path);
    return out_commit(&file, f);
}
