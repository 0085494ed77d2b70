/* Every mesh reader, the repairs behind them, and local refinement of what they accept. */
#include "../../support/soundness.h"
#include "target.h"

static bool splitting_is_sound(const char *bytes, size_t size)
{
    polygons mesh;
    fault f;
    bool sound = true;

    if (!polygons_parse(&mesh, "mesh", bytes, size, false, &f))
        return true;
    for (int level = 0; level < 3 && sound; level++) {
        bool *marked = allocate((size_t)mesh.cells, sizeof *marked);
        for (int c = 0; c < mesh.cells; c++)
            marked[c] = bytes[(size_t)c % size] & 1;
        (void)polygons_split(&mesh, marked, &f);
        sound = mesh_is_sound(&mesh);
        free(marked);
    }
    polygons_free(&mesh);
    return sound;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Under the last three names, the input stands in for one of a Triangle mesh's files. */
    static const char *const path[] = {"mesh", "test/data/meshes/halves.node",
                                       "test/data/meshes/halves.ele",
                                       "test/data/meshes/halves.poly"};
    const int paths = size > 0 && data[0] >= '0' && data[0] <= '9' ? 4 : 1;

    for (int p = 0; p < paths; p++)
        if (!mesh_input_is_handled(path[p], (const char *)data, size, size % 4 == 0))
            abort();
    if (size % 4 == 1 && !splitting_is_sound((const char *)data, size))
        abort();
    return 0;
}
