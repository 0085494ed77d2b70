/* The boundary conditions, and the name under which each boundary edge is reported. */
#ifndef TOOL_CASE_BOUNDARIES_H
#define TOOL_CASE_BOUNDARIES_H

#include "parts.h"

void setup_boundaries(setup_parts *p);

#endif
