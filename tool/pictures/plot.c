#include "plot.h"

#include "../base/file.h"
#include "colour.h"
#include "svg.h"

#include <math.h>

enum { WIDTH = 460, HEIGHT = 360 };

typedef struct {
    const plot *plot;
    svg_scale x, y;
} chart;

static bool shown(const plot *p, int curve, int level)
{
    const double x = p->x[level], error = p->curve[curve].error[level];
    return x > 0 && error > 0 && isfinite(x) && isfinite(error);
}

static void include(svg_scale *scale, double value)
{
    scale->low = fmin(scale->low, value);
    scale->high = fmax(scale->high, value);
}

static void widen(svg_scale *scale, double below, double above)
{
    if (scale->low > scale->high)
        scale->low = scale->high = 1;
    const double ratio = fmax(scale->high / scale->low, 4);
    scale->low /= pow(ratio, below);
    scale->high *= pow(ratio, above);
}

static void place(const chart *c, double x, double y, double page[2])
{
    page[0] = WIDTH * svg_fraction(&c->x, x);
    page[1] = HEIGHT * (1 - svg_fraction(&c->y, y));
}

/* A line of the expected order, y = C x^order, that passes below every curve. */
static double guide_at(const plot *p, double x)
{
    double y = INFINITY;
    for (int curve = 0; curve < p->curves; curve++)
        for (int level = 0; level < p->levels; level++)
            if (shown(p, curve, level))
                y = fmin(y, p->curve[curve].error[level] * pow(x / p->x[level], p->order) / 2.5);
    return y;
}

static void put_frame(FILE *stream, const chart *c)
{
    svg_path grid = {{NULL, 0, 0}, 0, NULL};
    for (int n = (int)ceil(log10(c->y.low)); pow(10, n) < c->y.high; n++) {
        const double y = HEIGHT * (1 - svg_fraction(&c->y, pow(10, n)));
        svg_point(&grid, 0, y);
        svg_point(&grid, WIDTH, y);
        svg_end_line(&grid, false);
    }
    svg_put_path(stream, &grid, "stroke=\"" SVG_INK "\" stroke-opacity=\".2\"");
    out_print(stream, "<path d=\"M0 0v%dh%d\" fill=\"none\" stroke=\"" SVG_INK "\"/>\n", HEIGHT,
              WIDTH);
    svg_axis(stream, &c->x, 0, HEIGHT, WIDTH, false);
    svg_axis(stream, &c->y, 0, HEIGHT, HEIGHT, true);
    svg_text(stream, WIDTH / 2.0, HEIGHT + 42, "middle", c->plot->x_label);
    out_print(stream, "<g font-size=\"15\">");
    svg_text(stream, WIDTH / 2.0, -14, "middle", c->plot->title);
    out_print(stream, "</g>\n");
}

/* Strokes the path, along with a sample of it in row `row` of the legend. */
static void put_line(FILE *stream, svg_path *path, int row, const char *style, const char *name)
{
    const double y = 20 + 22 * row;
    svg_end_line(path, false);
    svg_point(path, WIDTH + 16, y);
    svg_point(path, WIDTH + 40, y);
    svg_end_line(path, false);
    svg_put_path(stream, path, "fill=\"none\" %s", style);
    svg_text(stream, WIDTH + 48, y + 4.5, "start", name);
}

/* The legend gives the order between the last two levels. */
static void put_curve(FILE *stream, const chart *c, int curve)
{
    const plot *p = c->plot;
    const double *error = p->curve[curve].error;
    const unsigned colour = colour_distinct(curve, 0.63);
    svg_path path = {{NULL, 0, 0}, 0, NULL};
    double order = NAN;
    char style[64], name[96];

    for (int level = 0, last = -1; level < p->levels; level++) {
        double at[2];
        if (!shown(p, curve, level))
            continue;
        place(c, p->x[level], error[level], at);
        svg_point(&path, at[0], at[1]);
        out_print(stream, "<circle cx=\"%.2f\" cy=\"%.2f\" r=\"3.5\" fill=\"#%06x\"/>\n", at[0],
                  at[1], colour);
        if (last >= 0)
            order = log(error[level] / error[last]) / log(p->x[level] / p->x[last]);
        last = level;
    }
    (void)snprintf(style, sizeof style, "stroke=\"#%06x\" stroke-width=\"2\"", colour);
    (void)snprintf(name, sizeof name, isfinite(order) ? "%.40s, order %.2f" : "%.40s",
                   p->curve[curve].name, order);
    put_line(stream, &path, curve, style, name);
}

static void put_guide(FILE *stream, const chart *c, const double end[2])
{
    svg_path path = {{NULL, 0, 0}, 0, NULL};
    char name[32];
    for (int i = 0; i < 2; i++) {
        double at[2];
        place(c, end[i], guide_at(c->plot, end[i]), at);
        svg_point(&path, at[0], at[1]);
    }
    (void)snprintf(name, sizeof name, "slope %d", c->plot->order);
    put_line(stream, &path, c->plot->curves, "stroke=\"" SVG_INK "\" stroke-dasharray=\"5 4\"",
             name);
}

bool plot_write(const plot *p, const char *path, fault *f)
{
    chart c = {p, {INFINITY, 0, true}, {INFINITY, 0, true}};
    for (int curve = 0; curve < p->curves; curve++)
        for (int level = 0; level < p->levels; level++)
            if (shown(p, curve, level)) {
                include(&c.x, p->x[level]);
                include(&c.y, p->curve[curve].error[level]);
            }
    const double end[2] = {c.x.low, c.x.high};
    const bool guided = p->order > 0 && end[0] < end[1];
    for (int i = 0; guided && i < 2; i++)
        include(&c.y, guide_at(p, end[i]));
    widen(&c.x, 0.08, 0.08);
    widen(&c.y, 0.06, 0.06);

    out_file file;
    if (!out_open(&file, path, f))
        return false;
    svg_begin(file.stream, -70, -38, WIDTH + 160, HEIGHT + 54, p->title);
    put_frame(file.stream, &c);
    if (guided)
        put_guide(file.stream, &c, end);
    for (int curve = 0; curve < p->curves; curve++)
        put_curve(file.stream, &c, curve);
    svg_end(file.stream);
    return out_commit(&file, f);
}
