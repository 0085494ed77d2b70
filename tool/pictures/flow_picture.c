#include "flow_picture.h"

#include "../base/file.h"
#include "colour.h"
#include "png.h"
#include "streamlines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The field takes at most 1.01 MB (see raster.c). With these bounds the file stays under 2 MB. */
enum { OUTLINE_BYTES = 400000, STREAMLINE_BYTES = 300000, MESH_BYTES = 250000 };
enum { OUTSIDE = COLOUR_LEVELS, BAR_LENGTH = 420 };

/* ---- The colour scale ----------------------------------------------------------------------- */

typedef struct {
    svg_scale scale;
    bool beyond[2]; /* some values are below it, or above it */
    unsigned colour[COLOUR_LEVELS];
} colour_scale;

static int ascending(const void *a, const void *b)
{
    const double p = *(const double *)a, q = *(const double *)b;
    return (p > q) - (p < q);
}

/* A sorted sample of the values from `least` up, between the smallest and the largest of them. */
static double *sorted_sample(const double *value, int pixels, double least, size_t *count)
{
    double *sample = allocate((size_t)pixels / 23 + 3, sizeof *sample);
    int seen = 0;
    *count = 2;
    for (int i = 0; i < pixels; i++) {
        if (!(value[i] >= least))
            continue;
        sample[0] = seen == 0 || value[i] < sample[0] ? value[i] : sample[0];
        sample[1] = seen == 0 || value[i] > sample[1] ? value[i] : sample[1];
        if (seen++ % 23 == 0)
            sample[(*count)++] = value[i];
    }
    qsort(sample, *count, sizeof *sample, ascending);
    return sample;
}

/* From zero; or logarithmic, when a linear scale would leave a third of the moving fluid in its
 * lowest fortieth. Speeds at the level of rounding, as in closed pores, do not count as moving. */
static colour_scale scale_for_speed(const double *speed, int pixels)
{
    double top = 0;
    size_t count;
    for (int i = 0; i < pixels; i++)
        top = speed[i] > top ? speed[i] : top;
    double *sample = sorted_sample(speed, pixels, 1e-13 * top, &count);
    colour_scale c = {.scale = {0, top > 0 ? top : 1, sample[count / 3] < top / 40}};
    if (c.scale.logarithmic) {
        c.scale.low = fmax(sample[count / 25], 1e-8 * top);
        c.beyond[0] = true;
    }
    free(sample);
    colour_ramp(COLOUR_COOL, c.colour);
    return c;
}

/* The whole range. A pressure's is without the spikes at singular corners, where they would take
 * most of it; a scalar's plume may be small, and is kept. */
static colour_scale scale_for_range(const double *value, int pixels, bool spiky)
{
    size_t count;
    double *sample = sorted_sample(value, pixels, -INFINITY, &count);
    const double end[2] = {sample[0], sample[count - 1]};
    const double bulk[2] = {sample[count / 100], sample[count - 1 - count / 100]};
    const double size = fmax(fabs(end[0]), fabs(end[1])), spread = bulk[1] - bulk[0];
    colour_scale c = {.scale = {end[0], end[1], false}};
    free(sample);

    if (end[1] - end[0] <= 1e-9 * size) { /* constant */
        c.scale.low -= size > 0 ? size / 10 : 1;
        c.scale.high += size > 0 ? size / 10 : 1;
    } else if (!spiky) { /* pixels just miss the values on the boundary, which are often round */
        const double unit = pow(10, round(log10(end[1] - end[0])) - 2);
        c.scale.low = unit * floor(end[0] / unit + 0.01);
        c.scale.high = unit * ceil(end[1] / unit - 0.01);
    } else if (spread > 1e-4 * (end[1] - end[0])) {
        c.beyond[0] = bulk[0] - end[0] > spread / 2;
        c.beyond[1] = end[1] - bulk[1] > spread / 2;
        c.scale.low = c.beyond[0] ? bulk[0] : end[0];
        c.scale.high = c.beyond[1] ? bulk[1] : end[1];
    }
    colour_ramp(COLOUR_WARM, c.colour);
    return c;
}

/* Even about zero. Layers at walls hold the largest values, so the scale ends where all but a
 * fiftieth of the picture is within it. A flow with no vorticity but rounding stays white. */
static colour_scale scale_for_vorticity(const raster *r, const svg_view *view)
{
    const int pixels = r->nx * r->ny;
    double *size = allocate((size_t)pixels, sizeof *size), speed = 0;
    size_t count;
    for (int i = 0; i < pixels; i++) {
        size[i] = fabs(r->shown[i]);
        speed = fmax(speed, hypot(r->u[0][i], r->u[1][i]));
    }
    double *sample = sorted_sample(size, pixels, 0, &count);
    const double *box = view->mesh->box;
    const double noise = 1e-3 * speed / hypot(box[1] - box[0], box[3] - box[2]);
    const double bulk = sample[count - 1 - count / 50], most = sample[count - 1];
    const double top = fmax(bulk > most / 1.5 ? most : fmax(bulk, most / 1000), noise);
    colour_scale c = {.scale = {top > 0 ? -top : -1, top > 0 ? top : 1, false}};
    for (int i = 0; i < pixels; i++)
        c.beyond[r->shown[i] > 0] |= size[i] > c.scale.high;
    free(sample);
    free(size);
    colour_ramp(COLOUR_DIVERGING, c.colour);
    return c;
}

static void put_colour_bar(FILE *stream, const colour_scale *c, double centre, double y,
                           const char *label)
{
    const double x = centre - BAR_LENGTH / 2.0;
    out_print(stream, "<linearGradient id=\"bar\">");
    for (int stop = 0; stop <= 16; stop++)
        out_print(stream, "<stop offset=\"%g\" stop-color=\"#%06x\"/>", stop / 16.0,
                  c->colour[stop * (COLOUR_LEVELS - 1) / 16]);
    out_print(stream,
              "</linearGradient>\n<path d=\"M%.1f %.1fh%dl%d 6 %d 6h-%dl%d -6z\" "
              "fill=\"url(#bar)\" stroke=\"" SVG_INK "\" stroke-width=\".5\"/>\n",
              x, y, BAR_LENGTH, 7 * c->beyond[1], -7 * c->beyond[1], BAR_LENGTH, -7 * c->beyond[0]);
    svg_axis(stream, &c->scale, x, y + 12, BAR_LENGTH, false);
    svg_text(stream, centre, y - 8, "middle", label);
}

/* ---- The layers, from the bottom up --------------------------------------------------------- */

/* Carries the colours one pixel further out, so that they reach the outline everywhere. */
static void bleed(unsigned char *pixel, int nx, int ny)
{
    const size_t size = (size_t)nx * (size_t)ny;
    unsigned char *old = memcpy(allocate(size, 1), pixel, size);
    for (int at = 0; at < nx * ny; at++) {
        const int beside[4] = {at % nx > 0 ? at - 1 : at, at % nx < nx - 1 ? at + 1 : at,
                               at >= nx ? at - nx : at, at < nx * (ny - 1) ? at + nx : at};
        for (int n = 0; n < 4 && pixel[at] == OUTSIDE; n++)
            pixel[at] = old[beside[n]];
    }
    free(old);
}

static void put_field(FILE *stream, const raster *r, const double *value, const colour_scale *c,
                      bool clipped)
{
    unsigned char *pixel = allocate((size_t)r->nx, (size_t)r->ny);
    byte_buffer png = {NULL, 0, 0};
    for (int at = 0; at < r->nx * r->ny; at++) {
        const double level = COLOUR_LEVELS * svg_fraction(&c->scale, fmax(value[at], c->scale.low));
        pixel[at] = (unsigned char)(isnan(value[at]) ? OUTSIDE : fmin(level, COLOUR_LEVELS - 1));
    }
    for (int pass = 0; clipped && pass < 3; pass++)
        bleed(pixel, r->nx, r->ny);
    png_encode(&png, pixel, r->nx, r->ny, c->colour, COLOUR_LEVELS);

    out_print(stream,
              "<image width=\"%.2f\" height=\"%.2f\" preserveAspectRatio=\"none\" %s"
              "xlink:href=\"data:image/png;base64,",
              r->nx * r->dx, r->ny * r->dy, clipped ? "clip-path=\"url(#inside)\" " : "");
    bytes_base64(&png, true, stream);
    out_print(stream, "\"/>\n");
    free(png.at);
    free(pixel);
}

/* Defines the outline and the area inside it, unless it has more detail than the page can show. */
static bool define_outline(FILE *stream, const svg_view *view)
{
    svg_path outline = {{NULL, 0, 0}, 0, NULL};
    svg_add_edges(&outline, view, view->mesh->boundary_edge, view->mesh->boundary_edges);
    if (outline.text.size > OUTLINE_BYTES) {
        svg_free_path(&outline);
        return false;
    }
    out_print(stream, "<defs>");
    svg_put_path(stream, &outline, "id=\"outline\" clip-rule=\"evenodd\"");
    out_print(stream, "</defs><clipPath id=\"inside\"><use xlink:href=\"#outline\"/></clipPath>\n");
    return true;
}

/* The mesh fades out as its cells get small. */
static void put_mesh(FILE *stream, const svg_view *view)
{
    static const double size[] = {9, 14, 30, INFINITY}, opacity[] = {0.07, 0.13, 0.28};
    size_t room = MESH_BYTES;
    for (int band = 2; band >= 0; band--) {
        svg_path cells = {{NULL, 0, 0}, 0, NULL};
        svg_add_cells(&cells, view, size[band], size[band + 1]);
        if (cells.text.size > room)
            svg_free_path(&cells);
        room -= cells.text.size;
        svg_put_path(stream, &cells,
                     "class=\"mesh\" fill=\"none\" stroke=\"#000\" stroke-opacity=\"%g\" "
                     "stroke-width=\".7\"",
                     opacity[band]);
    }
}

/* Every cell that is as large as a pixel. */
static void put_whole_mesh(FILE *stream, const svg_view *view)
{
    svg_path cells = {{NULL, 0, 0}, 0, NULL};
    svg_add_cells(&cells, view, 1, INFINITY);
    svg_put_path(stream, &cells,
                 "class=\"mesh\" fill=\"none\" stroke=\"#000\" stroke-opacity=\".55\" "
                 "stroke-width=\".5\"");
}

/* White lines with a dark edge, which show on either end of the colour scale; or the reverse, on
 * the pale ground of the vorticity. */
static void put_streamlines(FILE *stream, const raster *r, const svg_view *view, int count,
                            bool dark)
{
    const char *ink = dark ? "#444" : "#fff";
    streamlines s = {0};
    for (; count > 0; count /= 2) {
        streamlines_draw(&s, r, view, count);
        if (s.lines.text.size + s.arrows.text.size <= STREAMLINE_BYTES)
            break;
        svg_free_path(&s.lines);
        svg_free_path(&s.arrows);
    }
    out_print(stream, "<defs><g id=\"streamlines\">\n");
    svg_put_path(stream, &s.lines, "fill=\"none\"");
    svg_put_path(stream, &s.arrows, "class=\"arrows\" stroke=\"none\"");
    out_print(stream,
              "</g></defs>\n<use xlink:href=\"#streamlines\" fill=\"none\" stroke=\"%s\" "
              "stroke-width=\"2.1\" opacity=\".26\"/>\n<use xlink:href=\"#streamlines\" "
              "fill=\"%s\" stroke=\"%s\" stroke-width=\".9\" opacity=\".95\"/>\n",
              dark ? "#fff" : "#000", ink, ink);
}

static void put_picture(FILE *stream, const raster *r, const svg_view *view,
                        const picture_style *style, const char *label)
{
    const int pixels = r->nx * r->ny;
    const colour_scale c = style->show == SHOW_SPEED ? scale_for_speed(r->shown, pixels)
                           : style->show == SHOW_VORTICITY
                               ? scale_for_vorticity(r, view)
                               : scale_for_range(r->shown, pixels, style->show == SHOW_PRESSURE);

    const double below = svg_begin_view(stream, view, BAR_LENGTH, 72, label);
    const bool outlined = define_outline(stream, view);
    put_field(stream, r, r->shown, &c, outlined);
    if (style->mesh != MESH_NONE)
        (style->mesh == MESH_WHOLE ? put_whole_mesh : put_mesh)(stream, view);
    put_streamlines(stream, r, view, style->streamlines, style->show == SHOW_VORTICITY);
    if (outlined)
        out_print(stream, "<use xlink:href=\"#outline\" fill=\"none\" stroke=\"" SVG_INK "\"/>\n");
    put_colour_bar(stream, &c, view->width / 2, below + 28, label);
    svg_end(stream);
}

static const char *title_of(const results_domain *domain, const picture_style *style)
{
    if (style->show >= SHOW_SCALAR)
        return domain->scalar[style->show - SHOW_SCALAR].name;
    if (style->show == SHOW_SPEED)
        return style->physical ? "superficial speed |u|" : "speed |u|";
    return style->show == SHOW_PRESSURE ? "pressure p" : "vorticity";
}

bool flow_picture_write(const solved_flow *flow, const picture_style *style, bool steady,
                        const char *path, fault *f)
{
    char label[96];
    const int length = snprintf(label, sizeof label, "%s", title_of(flow->domain, style));
    if (!steady)
        (void)snprintf(label + length, sizeof label - (size_t)length, " at t = %.6g",
                       flow_statistics(flow).time);

    sdg_stream_result stream = {0, 0, 0};
    sdg_error error;
    if (style->streamlines > 0 &&
        !flow_succeeded(sdg_measure_stream(flow->solver, &stream, &error), &error, f))
        return false;

    const svg_view view = svg_fit(flow->domain->mesh);
    raster r;
    out_file file;
    const bool ok = raster_sample(&r, flow, &view, style->show, stream.single_valued, f) &&
                    out_open(&file, path, f);
    if (ok)
        put_picture(file.stream, &r, &view, style, label);
    raster_free(&r);
    return ok && out_commit(&file, f);
}
