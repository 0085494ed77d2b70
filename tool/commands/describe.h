/* The command `sdg mesh`: checks, describes and converts a mesh file. */
#ifndef TOOL_DESCRIBE_H
#define TOOL_DESCRIBE_H

#include "../base/fault.h"

typedef struct {
    const char *file;
    const char *output; /* a path that ends in .vtu, .off, .svg or .h; or NULL */
    bool slits, json, quiet;
} describe_request;

/* Prints the description on standard output. */
bool describe_mesh(const describe_request *request, fault *f);

#endif
