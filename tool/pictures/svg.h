/* What the pictures share. Page coordinates are in pixels, rightward and downward from the top left
 * corner of the picture's frame. There is no background, and text is a grey that reads on white
 * and on dark pages alike. */
#ifndef TOOL_OUT_SVG_H
#define TOOL_OUT_SVG_H

#include "../base/bytes.h"
#include "../mesh/polygons.h"

#define SVG_INK "#757d87"

/* Opens a page that reaches from (left, top) to (right, bottom). */
void svg_begin(FILE *stream, double left, double top, double right, double bottom,
               const char *title);
void svg_end(FILE *stream);

/* Text on the baseline y; the anchor is "start", "middle" or "end". */
void svg_text(FILE *stream, double x, double y, const char *anchor, const char *text);

/* ---- Scales --------------------------------------------------------------------------------- */

typedef struct {
    double low, high; /* low < high */
    bool logarithmic;
} svg_scale;

double svg_fraction(const svg_scale *scale, double value); /* 0 at low, 1 at high */

/* Ticks and labels at round values along `length` pixels from (x, y), where the scale is low:
 * to the right with the labels below, or upward with the labels on the left. */
void svg_axis(FILE *stream, const svg_scale *scale, double x, double y, double length, bool upward);

/* ---- Paths ---------------------------------------------------------------------------------- */

/* The data of a <path>, and the points of the line that is being added to it. Start from zero. */
typedef struct {
    byte_buffer text;
    size_t points;
    double (*point)[2];
} svg_path;

void svg_point(svg_path *path, double x, double y);

/* Ends the line, leaving out the points that the eye would not miss. */
void svg_end_line(svg_path *path, bool closed);

/* Writes <path d="..." attributes/> and empties the path. */
void svg_put_path(FILE *stream, svg_path *path, const char *format, ...) PRINTF_LIKE(3, 4);
void svg_free_path(svg_path *path);

/* ---- A mesh on the page --------------------------------------------------------------------- */

typedef struct {
    const polygons *mesh;
    double width, height; /* of the frame, which the mesh's box fills */
    double stretch;       /* of y against x; 1 unless the box is too slender to see */
} svg_view;

svg_view svg_fit(const polygons *mesh);
void svg_place(const svg_view *view, const double xy[2], double page[2]);

/* Opens a page for the view and its axes, with room beneath them. Returns where that room starts.
 */
double svg_begin_view(FILE *stream, const svg_view *view, double least_width, double room,
                      const char *title);

/* Adds edges, joined end to end into as few lines as they allow. */
void svg_add_edges(svg_path *path, const svg_view *view, const int *edge, int count);

/* Adds the outline of each cell whose area on the page is from least^2 up to most^2. */
void svg_add_cells(svg_path *path, const svg_view *view, double least, double most);

#endif
