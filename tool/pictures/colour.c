#include "colour.h"

#include <math.h>
#include <stdbool.h>

typedef struct {
    double L, a, b; /* distance in these is perceived difference */
} oklab;

/* Linear sRGB; returns whether a screen can show it. */
static bool to_linear(oklab c, double rgb[3])
{
    const double l = pow(c.L + 0.3963377774 * c.a + 0.2158037573 * c.b, 3);
    const double m = pow(c.L - 0.1055613458 * c.a - 0.0638541728 * c.b, 3);
    const double s = pow(c.L - 0.0894841775 * c.a - 1.2914855480 * c.b, 3);
    rgb[0] = 4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s;
    rgb[1] = -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s;
    rgb[2] = -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s;
    return fmin(rgb[0], fmin(rgb[1], rgb[2])) >= 0 && fmax(rgb[0], fmax(rgb[1], rgb[2])) <= 1;
}

static unsigned packed(oklab c)
{
    double rgb[3];
    unsigned colour = 0;
    to_linear(c, rgb);
    for (int i = 0; i < 3; i++) {
        const double v = fmin(fmax(rgb[i], 0), 1);
        const double coded = v < 0.0031308 ? 12.92 * v : 1.055 * pow(v, 1 / 2.4) - 0.055;
        colour = colour << 8 | (unsigned)lround(255 * coded);
    }
    return colour;
}

static oklab polar(double lightness, double chroma, double degrees)
{
    const double hue = degrees * atan(1) / 45;
    return (oklab){lightness, chroma * cos(hue), chroma * sin(hue)};
}

/* A spiral that rises in lightness as it turns in hue, within the colours that sRGB has. */
static oklab spiral(colour_map map, double s)
{
    if (map == COLOUR_DIVERGING) { /* two straight lines that meet near white */
        const double away = fabs(2 * s - 1);
        return polar(0.95 - 0.5 * away, 0.16 * away, s < 0.5 ? 259 : 27);
    }
    if (map == COLOUR_COOL) /* indigo, blue, teal, green, yellow */
        return polar(0.28 + 0.62 * s, 0.12 + 0.04 * s - 0.09 * sin(3.14 * s) * (1 - s),
                     288 - 186 * s);
    return polar(0.28 + 0.62 * s, 0.09 + 0.04 * s + 0.06 * sin(3.14 * s),
                 290 + 165 * s); /* through red */
}

void colour_ramp(colour_map map, unsigned colour[COLOUR_LEVELS])
{
    enum { SAMPLES = 2048 };
    double arc[SAMPLES + 1] = {0};
    for (int i = 1; i <= SAMPLES; i++) {
        const oklab p = spiral(map, (i - 1.0) / SAMPLES), q = spiral(map, (double)i / SAMPLES);
        arc[i] = arc[i - 1] + hypot(q.L - p.L, hypot(q.a - p.a, q.b - p.b));
    }
    for (int level = 0, i = 0; level < COLOUR_LEVELS; level++) {
        while (i < SAMPLES && arc[i] < arc[SAMPLES] * level / (COLOUR_LEVELS - 1))
            i++;
        colour[level] = packed(spiral(map, (double)i / SAMPLES));
    }
}

unsigned colour_distinct(int index, double lightness)
{
    const double hue = 252 + 137.5 * index; /* the golden angle */
    double rgb[3];
    int chroma = 17;
    while (chroma > 0 && !to_linear(polar(lightness, chroma / 100.0, hue), rgb))
        chroma--;
    return packed(polar(lightness, chroma / 100.0, hue));
}
