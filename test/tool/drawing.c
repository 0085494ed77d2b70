/* The parts of the pictures, on flows that are given rather than solved for. */
#include "../../tool/files/export.h"
#include "../../tool/pictures/colour.h"
#include "../../tool/pictures/plot.h"
#include "../../tool/pictures/png.h"
#include "../../tool/pictures/streamlines.h"
#include "../support/check.h"
#include "../support/written.h"

enum { SIDE = 201 };
static fault f;

/* CIE lightness: another model of the eye than the one that the ramps are built in. */
static double lightness(unsigned colour)
{
    static const double weight[3] = {0.0722, 0.7152, 0.2126};
    double Y = 0;
    for (int i = 0; i < 3; i++) {
        const double v = (colour >> 8 * i & 255) / 255.0;
        Y += weight[i] * (v < 0.04045 ? v / 12.92 : pow((v + 0.055) / 1.055, 2.4));
    }
    return 116 * cbrt(Y) - 16;
}

static void colours_brighten_evenly(void)
{
    for (int warm = 0; warm < 2; warm++) {
        unsigned colour[COLOUR_LEVELS];
        colour_ramp(warm ? COLOUR_WARM : COLOUR_COOL, colour);
        const double range = lightness(colour[COLOUR_LEVELS - 1]) - lightness(colour[0]);
        CHECK(range > 70);
        for (int i = 0; i + 16 < COLOUR_LEVELS; i++)
            CHECK_RANGE((lightness(colour[i + 16]) - lightness(colour[i])) / range, 0.09, 0.16);
    }
}

static void a_png_takes_at_most_a_byte_a_pixel(void)
{
    static unsigned char pixel[SIDE * SIDE];
    const unsigned colour[COLOUR_LEVELS] = {0};
    for (uint32_t kinds = 1, state = 1; kinds <= COLOUR_LEVELS; kinds *= 2) {
        byte_buffer png = {NULL, 0, 0};
        for (int i = 0; i < SIDE * SIDE; i++) {
            state = state * 1664525 + 1013904223;
            pixel[i] = (unsigned char)((state >> 20) % kinds);
        }
        png_encode(&png, pixel, SIDE, SIDE, colour, COLOUR_LEVELS);
        CHECK(png.size < 620 + (kinds == 1 ? 4 * SIDE : SIDE * (SIDE + 1)));
        free(png.at);
    }
}

/* Reads the next line of a path, which must go counter-clockwise round the middle of the page.
 * Gives its radius, and the angle that it turns through. */
static const char *read_circle(const char *text, double *radius, double *angle)
{
    double x = -SIDE / 2.0, y = -SIDE / 2.0;
    *angle = 0;
    for (int n = 0; *text && (n == 0 || *text != 'M'); n++) {
        char *end;
        const double dx = strtod(text + 1, &end), dy = strtod(end, &end);
        if (n > 0)
            *angle += atan2(y * dx - x * dy, x * (x + dx) + y * (y + dy));
        x += dx;
        y += dy;
        *radius = n == 0 ? hypot(x, y) : *radius;
        CHECK_NEAR(hypot(x, y), *radius, 0.15);
        text = end;
    }
    CHECK(*angle > 0);
    return text;
}

/* Rigid rotation in a disc of radius 100: psi = -r^2 / 2. */
static streamlines draw_rotation(bool with_psi)
{
    static double u[2][SIDE * SIDE], psi[SIDE * SIDE];
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            const double x = i - 100, y = 100 - j, inside = hypot(x, y) <= 100 ? 1 : NAN;
            u[0][j * SIDE + i] = -y * inside;
            u[1][j * SIDE + i] = x * inside;
            psi[j * SIDE + i] = -(x * x + y * y) / 2 * inside;
        }
    const raster r = {SIDE, SIDE, 1, 1, {u[0], u[1]}, NULL, with_psi ? psi : NULL};
    const svg_view view = {NULL, SIDE, SIDE, 1};
    streamlines s = {0};
    streamlines_draw(&s, &r, &view, 5);
    bytes_add(&s.lines.text, "", 1);
    svg_free_path(&s.arrows);
    return s;
}

static void contours_carry_equal_fluxes(void)
{
    streamlines s = draw_rotation(true);
    const char *text = (const char *)s.lines.text.at;
    for (int n = 0; n < 5; n++) {
        double radius = 0, angle;
        text = read_circle(text, &radius, &angle);
        CHECK_NEAR(radius, 100 * sqrt(1 - (n + 0.5) / 5), 0.1);
        CHECK_NEAR(angle, 8 * atan(1), 1e-6);
    }
    CHECK(!*text);
    svg_free_path(&s.lines);
}

static void traces_follow_the_velocity(void)
{
    streamlines s = draw_rotation(false);
    double total = 0, radius, angle;
    for (const char *text = (const char *)s.lines.text.at; *text; total += angle)
        text = read_circle(text, &radius, &angle);
    CHECK(total > 8 * atan(1));
    svg_free_path(&s.lines);
}

static void a_plot_gives_orders_and_skips_zeros(void)
{
    const double h[] = {0.5, 0.25, 0.125}, u[] = {6.4e-2, 8e-3, 1e-3}, none[] = {0, NAN, 0};
    const plot_curve curve[] = {{"u", u}, {"<L>", none}};
    const plot p = {"Errors", "h", 3, 2, h, curve, 3};
    const char *path = scratch_path("plot.svg");
    CHECK(plot_write(&p, path, &f));
    CHECK_SAYS(contents(path), ">u, order 3.00<");
    CHECK_SAYS(contents(path), ">&#60;L&#62;<");
    CHECK(!strstr(contents(path), "nan") && !strstr(contents(path), "inf"));
}

static void a_mesh_is_exported_by_extension(void)
{
    const double box[4] = {0, 2, 0, 1};
    polygons mesh, again;
    CHECK(polygons_voronoi(&mesh, 12, 1, box, &f));
    for (int i = 0; i < 2; i++) {
        const char *path = scratch_path(i ? "mesh.OFF" : "mesh.vtu");
        CHECK(export_mesh(&mesh, path, &f));
        if (CHECK(polygons_read(&again, path, false, &f)) && CHECK(again.cells == 12))
            for (int c = 0; c < 12; c++)
                CHECK_NEAR(polygons_area(&again, c), polygons_area(&mesh, c), 1e-15);
        polygons_free(&again);
    }
    CHECK(export_mesh(&mesh, scratch_path("mesh.svg"), &f));
    CHECK_SAYS(contents(scratch_path("mesh.svg")), ">bottom");
    CHECK(!export_mesh(&mesh, scratch_path("mesh.png"), &f));
    CHECK_SAYS(f.message, ".vtu, .off, .svg or .h");
    polygons_free(&mesh);
}

static void cells_in_no_region_are_exported_with_no_tag(void)
{
    static const char obj[] = "v 0 0\nv 1 0\nv 0 1\nv 1 1\nf 1 2 3\ng bed\nf 2 4 3\n";
    polygons mesh, again;
    CHECK(polygons_parse(&mesh, "m", obj, sizeof obj - 1, false, &f));
    CHECK(export_mesh(&mesh, scratch_path("mesh.vtu"), &f));
    if (CHECK(polygons_read(&again, scratch_path("mesh.vtu"), false, &f)) &&
        CHECK(again.regions.count == 1))
        CHECK(again.regions.group[0].count == 1 && again.regions.group[0].member[0] == 1);
    polygons_free(&again);
    polygons_free(&mesh);
}

int main(void)
{
    RUN(colours_brighten_evenly);
    RUN(a_png_takes_at_most_a_byte_a_pixel);
    RUN(contours_carry_equal_fluxes);
    RUN(traces_follow_the_velocity);
    RUN(a_plot_gives_orders_and_skips_zeros);
    RUN(a_mesh_is_exported_by_extension);
    RUN(cells_in_no_region_are_exported_with_no_tag);
    return check_status();
}
