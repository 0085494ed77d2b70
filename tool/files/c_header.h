/* A mesh as constant C99 arrays, for a program that reads no files. */
#ifndef TOOL_FILES_C_HEADER_H
#define TOOL_FILES_C_HEADER_H

#include "../mesh/polygons.h"

#include <stdio.h>

/* Every identifier starts with the name of the file at `path`, so a program can hold several. */
void c_header_put_mesh(FILE *stream, const polygons *mesh, const char *path);

/* The header gives each edge and cell one tag. This says whether any has more. */
bool c_header_loses_tags(const polygons *mesh);

#endif
