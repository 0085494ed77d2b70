/* The coefficients, force, source and initial velocity, from [model] and the regions. */
#ifndef TOOL_CASE_MATERIALS_H
#define TOOL_CASE_MATERIALS_H

#include "parts.h"

void setup_materials(setup_parts *p);

#endif
