/* Every mesh reader, and the repairs behind them. */
#include "../../support/soundness.h"
#include "target.h"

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
    return 0;
}
