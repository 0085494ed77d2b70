/* The header that `sdg mesh -o` writes compiles, and holds the plate of plate.geo.
 * test/command/mesh-command.sh checks that this copy is what the command writes. */
#include "../data/headers/plate.h"
#include "../support/check.h"

static const sdg_mesh plate = PLATE_INITIALISER;

static void the_arrays_hold_the_plate_and_its_tags(void)
{
    double length[PLATE_BOUNDARIES] = {0}, area[PLATE_REGIONS] = {0}, seam = 0;

    for (int c = 0; c < plate.cells; c++)
        for (int j = plate.start[c]; j < plate.start[c + 1]; j++) {
            const int next = j + 1 < plate.start[c + 1] ? j + 1 : plate.start[c];
            const sdg_real *a = &plate.xy[2 * plate.vertex[j]],
                           *b = &plate.xy[2 * plate.vertex[next]];
            area[plate_region[c]] += (a[0] * b[1] - a[1] * b[0]) / 2;
            if (plate.tag[j] >= 0)
                length[plate.tag[j]] += hypot(b[0] - a[0], b[1] - a[1]);
            if (plate_line[j] == PLATE_LINE_SEAM)
                seam += a[0] * b[0];
            CHECK((plate.tag[j] == PLATE_BOUNDARY_INLET) == (a[0] == 0 && b[0] == 0));
        }
    CHECK(area[PLATE_REGION_CLEAR] == 1 && area[PLATE_REGION_PACKED_BED] == 1 && seam == 1);
    /* The bottom is in both of these, and goes to the smaller. */
    CHECK(length[PLATE_BOUNDARY_3] == 2 && length[PLATE_BOUNDARY_SIDE_WALLS] == 2);
}

int main(void)
{
    RUN(the_arrays_hold_the_plate_and_its_tags);
    return check_status();
}
