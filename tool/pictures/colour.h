/* Perceptually even colours, computed in Björn Ottosson's Oklab space. A colour is 0xRRGGBB. */
#ifndef TOOL_OUT_COLOUR_H
#define TOOL_OUT_COLOUR_H

enum { COLOUR_LEVELS = 128 };

typedef enum { COLOUR_COOL, COLOUR_WARM, COLOUR_DIVERGING } colour_map;

/* From dark to light, or for the last map from dark blue through white to dark red, with the same
 * perceived difference between all neighbours. */
void colour_ramp(colour_map map, unsigned colour[COLOUR_LEVELS]);

/* Colour number `index` of a set that is easy to tell apart, at a lightness from 0 to 1. */
unsigned colour_distinct(int index, double lightness);

#endif
