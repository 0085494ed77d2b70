#include "svg.h"

#include "../base/escape.h"
#include "../base/file.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void svg_begin(FILE *stream, double left, double top, double right, double bottom,
               const char *title)
{
    const double width = ceil(right - floor(left)), height = ceil(bottom - floor(top));
    out_print(stream,
              "<svg xmlns=\"http://www.w3.org/2000/svg\" "
              "xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"%g\" height=\"%g\" "
              "viewBox=\"%g %g %g %g\" font-family=\"Helvetica,Arial,sans-serif\" "
              "font-size=\"13\" fill=\"" SVG_INK "\" stroke-linejoin=\"round\" "
              "stroke-linecap=\"round\" fill-rule=\"evenodd\">\n<title>",
              width, height, floor(left), floor(top), width, height);
    escape_xml(stream, title);
    out_print(stream, "</title>\n");
}

void svg_end(FILE *stream)
{
    out_print(stream, "</svg>\n");
}

static void begin_text(FILE *stream, double x, double y, const char *anchor)
{
    out_print(stream, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
}

void svg_text(FILE *stream, double x, double y, const char *anchor, const char *text)
{
    begin_text(stream, x, y, anchor);
    escape_xml(stream, text);
    out_print(stream, "</text>\n");
}

/* Ends a text with a number: plain, or as a multiple of a power of ten. */
static void put_number(FILE *stream, double value, int digits, bool scientific)
{
    static const char minus[] = "&#8722;";
    out_print(stream, "%s", value < 0 ? minus : "");
    if (scientific && value != 0) {
        const int n = (int)floor(log10(fabs(value)) + 1e-12);
        const double lead = fabs(value) / pow(10, n);
        if (fabs(lead - 1) > 1e-12)
            out_print(stream, "%.*g&#215;", digits, lead);
        out_print(stream, "10<tspan dy=\"-5\" font-size=\"10\">%s%d</tspan>", n < 0 ? minus : "",
                  abs(n));
    } else {
        out_print(stream, "%.*g", digits, fabs(value));
    }
    out_print(stream, "</text>\n");
}

/* ---- Scales --------------------------------------------------------------------------------- */

double svg_fraction(const svg_scale *scale, double value)
{
    if (scale->logarithmic)
        return log(value / scale->low) / log(scale->high / scale->low);
    return (value - scale->low) / (scale->high - scale->low);
}

enum { MOST_TICKS = 64 };

typedef struct {
    int count, digits;
    bool scientific;
    double value[MOST_TICKS];
} ticks;

static void offer(ticks *t, const svg_scale *scale, double value)
{
    const double s = svg_fraction(scale, value);
    if (s > -1e-6 && s < 1 + 1e-6 && t->count < MOST_TICKS)
        t->value[t->count++] = value;
}

/* The multiples of 1, 2 or 5 times a power of ten that make at most `most` intervals. */
static ticks linear_ticks(const svg_scale *scale, double most)
{
    const double least = (scale->high - scale->low) / most, unit = pow(10, floor(log10(least)));
    const double ratio = least / unit;
    const double step = unit * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    const double size = fmax(fabs(scale->low), fabs(scale->high));
    ticks t = {.digits = (int)fmin(fmax(log10(size / step) + 2, 6), 15)};
    t.scientific = size < 1e-3 || size >= pow(10, t.digits);
    for (int i = 0; i < MOST_TICKS; i++)
        offer(&t, scale, (floor(scale->low / step) + i) * step);
    return t;
}

static ticks logarithmic_ticks(const svg_scale *scale, double most)
{
    const double decades = log10(scale->high / scale->low);
    const int stride = (int)ceil(decades / most), first = (int)floor(log10(scale->low));
    const bool wide = decades >= 2.5;
    ticks t = {.digits = 6, .scientific = wide || scale->low < 1e-4 || scale->high >= 1e6};
    if (decades < 0.8)
        return linear_ticks(scale, most);
    for (int n = first; n <= first + decades + 1; n++) {
        if (n % stride == 0)
            offer(&t, scale, pow(10, n));
        for (int lead = 2; lead <= 5 && !wide; lead += 3)
            offer(&t, scale, lead * pow(10, n));
    }
    return t;
}

void svg_axis(FILE *stream, const svg_scale *scale, double x, double y, double length, bool upward)
{
    const double most = fmax(length / (upward ? 42 : 68), 2);
    const ticks t = scale->logarithmic ? logarithmic_ticks(scale, most) : linear_ticks(scale, most);
    for (int i = 0; i < t.count; i++) {
        const double along = length * svg_fraction(scale, t.value[i]);
        const double px = upward ? x : x + along, py = upward ? y - along : y;
        out_print(stream, "<path d=\"M%.1f %.1f%s\" stroke=\"" SVG_INK "\"/>", px, py,
                  upward ? "h-4" : "v4");
        begin_text(stream, upward ? px - 8 : px, py + (upward ? 4.5 : 19),
                   upward ? "end" : "middle");
        put_number(stream, t.value[i], t.digits, t.scientific);
    }
}

/* ---- Paths ---------------------------------------------------------------------------------- */

void svg_point(svg_path *path, double x, double y)
{
    path->point = grow(path->point, path->points, sizeof *path->point);
    path->point[path->points][0] = x;
    path->point[path->points++][1] = y;
}

/* Whether the points between `first` and `last` lie close to the segment that joins those two. */
static bool nearly_straight(const svg_path *path, size_t first, size_t last)
{
    const double slack = 0.07, *p = path->point[first], *q = path->point[last];
    const double dx = q[0] - p[0], dy = q[1] - p[1], square = dx * dx + dy * dy;
    for (size_t i = first + 1; i < last; i++) {
        const double x = path->point[i][0] - p[0], y = path->point[i][1] - p[1];
        const double s = square > 0 ? fmin(fmax((x * dx + y * dy) / square, 0), 1) : 0;
        if ((x - s * dx) * (x - s * dx) + (y - s * dy) * (y - s * dy) > slack * slack)
            return false;
    }
    return true;
}

/* A far point that a straight line from `first` can go to, by doubling and halving the stride. */
static size_t reach(const svg_path *path, size_t first)
{
    size_t last = first + 1, stride = 1;
    for (bool growing = true; stride > 0; stride = growing ? 2 * stride : stride / 2) {
        if (last + stride < path->points && nearly_straight(path, first, last + stride))
            last += stride;
        else
            growing = false;
    }
    return last;
}

/* Steps are relative, between points rounded to a twentieth of a pixel, so errors do not add up. */
void svg_end_line(svg_path *path, bool closed)
{
    double x = 0, y = 0;
    for (size_t i = 0, written = 0; path->points > 1 && i < path->points; i = reach(path, i)) {
        const double next_x = round(20 * path->point[i][0]), next_y = round(20 * path->point[i][1]);
        char text[64];
        (void)snprintf(text, sizeof text, "%c%g %g",
                       written == 0   ? 'M'
                       : written == 1 ? 'l'
                                      : ' ',
                       (next_x - x) / 20, (next_y - y) / 20);
        bytes_add(&path->text, text, strlen(text));
        x = next_x;
        y = next_y;
        written++;
    }
    if (closed && path->points > 1)
        bytes_add(&path->text, "z", 1);
    path->points = 0;
}

void svg_put_path(FILE *stream, svg_path *path, const char *format, ...)
{
    va_list arguments;
    if (path->text.size > 0) {
        out_print(stream, "<path d=\"");
        (void)fwrite(path->text.at, 1, path->text.size, stream);
        out_print(stream, "\" ");
        va_start(arguments, format);
        (void)vfprintf(stream, format, arguments);
        va_end(arguments);
        out_print(stream, "/>\n");
    }
    svg_free_path(path);
}

void svg_free_path(svg_path *path)
{
    free(path->text.at);
    free(path->point);
    *path = (svg_path){{NULL, 0, 0}, 0, NULL};
}

/* ---- A mesh on the page --------------------------------------------------------------------- */

svg_view svg_fit(const polygons *mesh)
{
    const double wide = mesh->box[1] - mesh->box[0], tall = mesh->box[3] - mesh->box[2];
    const double zoom = fmin(800 / wide, 600 / tall), slender = 40;
    const double width = zoom * wide, height = zoom * tall;
    const double stretch = height < slender  ? ceil(3 * slender / height)
                           : width < slender ? 1 / ceil(3 * slender / width)
                                             : 1;
    return (svg_view){mesh, width / fmin(stretch, 1), height * fmax(stretch, 1), stretch};
}

void svg_place(const svg_view *view, const double xy[2], double page[2])
{
    const double *box = view->mesh->box;
    page[0] = view->width * (xy[0] - box[0]) / (box[1] - box[0]);
    page[1] = view->height * (box[3] - xy[1]) / (box[3] - box[2]);
}

double svg_begin_view(FILE *stream, const svg_view *view, double least_width, double room,
                      const char *title)
{
    const double *box = view->mesh->box, spare = fmax(least_width - view->width, 0) / 2;
    const svg_scale x = {box[0], box[1], false}, y = {box[2], box[3], false};
    const double largest = fmax(fabs(box[2]), fabs(box[3]));
    const double margin = largest >= 1e4 || box[3] - box[2] < 0.1 ? 84 : 52; /* for y's labels */
    const double below = view->height + (view->stretch == 1 ? 30 : 50);

    svg_begin(stream, -margin - spare, -14, view->width + spare + 32, below + room, title);
    svg_axis(stream, &x, 0, view->height + 4, view->width, false);
    svg_axis(stream, &y, -4, view->height, view->height, true);
    if (view->stretch != 1) {
        char note[64];
        (void)snprintf(note, sizeof note, "%s is stretched %g times", view->stretch > 1 ? "y" : "x",
                       fmax(view->stretch, 1 / view->stretch));
        svg_text(stream, view->width / 2, below - 6, "middle", note);
    }
    return below;
}

static void add_vertex(svg_path *path, const svg_view *view, int vertex)
{
    double page[2];
    svg_place(view, &view->mesh->xy[2 * vertex], page);
    svg_point(path, page[0], page[1]);
}

void svg_add_edges(svg_path *path, const svg_view *view, const int *edge, int count)
{
    /* The unused edges that leave each vertex, as lists of places in `edge`, counted from 1. */
    int *first = allocate((size_t)view->mesh->vertices, sizeof *first);
    int *next = allocate((size_t)count, sizeof *next);
    int(*ends)[2] = allocate((size_t)count, sizeof *ends);
    for (int i = 0; i < count; i++) {
        polygons_ends(view->mesh, edge[i], ends[i]);
        next[i] = first[ends[i][0]];
        first[ends[i][0]] = i + 1;
    }
    for (int i = 0; i < count; i++) {
        int vertex = ends[i][0];
        add_vertex(path, view, vertex);
        while (first[vertex] > 0) {
            const int taken = first[vertex] - 1;
            first[vertex] = next[taken];
            vertex = ends[taken][1];
            add_vertex(path, view, vertex);
        }
        svg_end_line(path, vertex == ends[i][0]);
    }
    free(first);
    free(next);
    free(ends);
}

void svg_add_cells(svg_path *path, const svg_view *view, double least, double most)
{
    const polygons *mesh = view->mesh;
    const double *box = mesh->box;
    const double zoom = view->width / (box[1] - box[0]) * view->height / (box[3] - box[2]);
    for (int c = 0; c < mesh->cells; c++) {
        const double size = sqrt(zoom * polygons_area(mesh, c));
        if (size < least || size >= most)
            continue;
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            add_vertex(path, view, mesh->vertex[j]);
        svg_end_line(path, true);
    }
}
