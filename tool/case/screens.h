/* [screen NAME]: sheets with no thickness, on the edges of the mesh. */
#ifndef TOOL_CASE_SCREENS_H
#define TOOL_CASE_SCREENS_H

#include "parts.h"

/* It follows setup_boundaries, which may renumber the edges, and says which are walls. */
void setup_screens(setup_parts *p);

#endif
