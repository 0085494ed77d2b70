/* The mesh of a picture's bright pixels. */
#include "generate.h"

#include <stdlib.h>

static bool trace(polygons *mesh, const table *picture, double threshold, double pixel, bool merge,
                  fault *f)
{
    const double box[4] = {0, pixel * picture->columns, 0, pixel * picture->rows};

    if (!polygons_grid(mesh, picture->columns, picture->rows, box, f))
        return false;
    bool *bright = allocate((size_t)mesh->cells, sizeof *bright), any = false;
    for (int c = 0; c < mesh->cells; c++) {
        bright[c] = picture->value[c] > threshold;
        any |= bright[c];
    }
    if (any && merge)
        polygons_keep_blocks(mesh, picture->columns, bright);
    const bool made = any ? merge || polygons_keep(mesh, bright, f)
                          : FAIL(f, NULL, 0, "the picture has no white pixel, so there is no mesh");
    free(bright);
    mesh->format = "picture";
    if (!made)
        polygons_free(mesh);
    return made;
}

bool polygons_picture(polygons *mesh, const table *picture, double threshold, double pixel,
                      fault *f)
{
    return trace(mesh, picture, threshold, pixel, false, f);
}

bool polygons_picture_in_blocks(polygons *mesh, const table *picture, double threshold,
                                double pixel, fault *f)
{
    return trace(mesh, picture, threshold, pixel, true, f);
}
