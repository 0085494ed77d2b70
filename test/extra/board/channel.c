/* Flow through a porous channel on a mesh from Gmsh. The build defines POOL_BYTES. */
#include "board.h"
#include "mesh.h" /* from `sdg mesh channel.msh -o mesh.h` */

static SDG_POOL(POOL_BYTES) pool;
static const sdg_boundary boundary[MESH_BOUNDARIES] = {
    [MESH_BOUNDARY_INLET] = {.condition = SDG_PRESSURE, .data.value = {50}},
    [MESH_BOUNDARY_OUTLET] = {.condition = SDG_PRESSURE}};

int firmware(void)
{
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();
    sdg_solver *solver;
    sdg_real flux = 0;

    problem.mesh = (sdg_mesh)MESH_INITIALISER;
    problem.alpha.value[0] = 25;
    problem.boundary = boundary;
    problem.boundaries = MESH_BOUNDARIES;
    options.scheme = SDG_STEADY;
    if (sdg_create(&solver, &problem, &options, &pool, sizeof pool, NULL) ||
        sdg_solve(solver, NULL))
        return 1;
    for (int j = 0; j < MESH_CORNERS; j++)
        if (mesh_tag[j] == MESH_BOUNDARY_OUTLET)
            flux += sdg_edge_flux(solver, j);

    const long exact = 605354, millionths = (long)(1000000 * flux); /* 1 - tanh(2.5) / 2.5 */
    const long needed = (long)sdg_get_statistics(solver).pool_bytes;
    board_print_figure("flux", millionths, " millionths");
    board_print_figure("pool", needed, " bytes");
    return !board_verdict(millionths > exact - 600 && millionths < exact + 600,
                          "the flux is Brinkman's, to 0.1%") ||
           !board_verdict(POOL_BYTES - needed < 3000, "the pool is hardly larger than it must be");
}
