/* The flow as an SVG of under 2 MB: a coloured field, streamlines, the mesh where it is coarse. */
#ifndef TOOL_OUT_FLOW_PICTURE_H
#define TOOL_OUT_FLOW_PICTURE_H

#include "flow.h"

bool flow_picture_write(const solved_flow *flow, const picture_style *style, bool steady,
                        const char *path, fault *f);

#endif
