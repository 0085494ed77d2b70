/* Every section and key of a case file. */
#ifndef TOOL_CASE_KEYS_H
#define TOOL_CASE_KEYS_H

/* SECTION(symbol, name, whether it is followed by a name of the user's) */
#define CASE_SECTIONS(SECTION)                                                                     \
    SECTION(CONSTANTS, "constants", false)                                                         \
    SECTION(MESH, "mesh", false)                                                                   \
    SECTION(FIELD, "field", true)                                                                  \
    SECTION(FLUID, "fluid", false)                                                                 \
    SECTION(MODEL, "model", false)                                                                 \
    SECTION(SCALAR, "scalar", true)                                                                \
    SECTION(REGION, "region", true)                                                                \
    SECTION(BOUNDARY, "boundary", true)                                                            \
    SECTION(WELL, "well", true)                                                                    \
    SECTION(SCREEN, "screen", true)                                                                \
    SECTION(TIME, "time", false)                                                                   \
    SECTION(SOLVER, "solver", false)                                                               \
    SECTION(EXACT, "exact", false)                                                                 \
    SECTION(PROBE, "probe", true)                                                                  \
    SECTION(LINE, "line", true)                                                                    \
    SECTION(OUTPUT, "output", false)

#define IN(section) (1 << SECTION_##section)
#define IN_MATERIAL (IN(MODEL) | IN(REGION))

/* A scalar's key. Outside [scalar T] it is written T_key, or T alone if its own name is empty. */
#define OF_SCALAR (1 << SECTION_KINDS)
#define IN_SCALAR_MATERIAL (OF_SCALAR | IN(SCALAR) | IN_MATERIAL)

/* Keys that share one of these bits are rivals: a section may give only one of them, and an
 * override removes the others. */
enum {
    ONE_MESH = 1,
    ONE_CONDITION = 2,
    ONE_STEP = 4,
    ONE_ALPHA = 8,
    ONE_BETA = 16,
    ONE_SOURCE = 32,
    ONE_SCALAR_CONDITION = 64
};

/* KEY(symbol, name, sections, rivalry). The keys of a material come first. */
#define CASE_KEYS(KEY)                                                                             \
    KEY(CAPACITY, "capacity", IN_SCALAR_MATERIAL, 0)                                               \
    KEY(ADVECTION, "advection", IN_SCALAR_MATERIAL, 0)                                             \
    KEY(DIFFUSIVITY, "diffusivity", IN_SCALAR_MATERIAL, 0)                                         \
    KEY(DISPERSIVITY, "dispersivity", IN_SCALAR_MATERIAL, 0)                                       \
    KEY(DECAY, "decay", IN_SCALAR_MATERIAL, 0)                                                     \
    KEY(EPSILON, "epsilon", IN_MATERIAL, 0)                                                        \
    KEY(RHO, "rho", IN_MATERIAL, 0)                                                                \
    KEY(ALPHA, "alpha", IN_MATERIAL | IN(SCREEN), ONE_ALPHA)                                       \
    KEY(BETA, "beta", IN_MATERIAL | IN(SCREEN), ONE_BETA)                                          \
    KEY(BEAVERS_JOSEPH, "beavers_joseph", IN_MATERIAL, 0)                                          \
    KEY(CONVECTION, "convection", IN_MATERIAL, 0)                                                  \
    KEY(FORCE, "force", IN_MATERIAL, 0)                                                            \
    KEY(SOURCE, "source", IN_MATERIAL, ONE_SOURCE)                                                 \
    KEY(INITIAL, "initial", IN_MATERIAL, 0)                                                        \
    KEY(POROSITY, "porosity", IN_MATERIAL, 0)                                                      \
    KEY(PERMEABILITY, "permeability", IN_MATERIAL, ONE_ALPHA)                                      \
    KEY(FORCHHEIMER, "forchheimer", IN_MATERIAL, ONE_BETA)                                         \
    KEY(PARTICLE_DIAMETER, "particle_diameter", IN_MATERIAL, ONE_ALPHA | ONE_BETA)                 \
    KEY(RATE, "rate", IN(REGION) | IN(WELL), ONE_SOURCE)                                           \
    KEY(WHERE, "where", IN(REGION) | IN(BOUNDARY) | IN(SCREEN), 0)                                 \
    KEY(GRID, "grid", IN(MESH), ONE_MESH)                                                          \
    KEY(TRIANGLES, "triangles", IN(MESH), ONE_MESH)                                                \
    KEY(VORONOI, "voronoi", IN(MESH), ONE_MESH)                                                    \
    KEY(FILE, "file", IN(MESH) | IN(FIELD) | IN(LINE), ONE_MESH)                                   \
    KEY(PIXEL, "pixel", IN(MESH), 0)                                                               \
    KEY(MIRROR, "mirror", IN(MESH), 0)                                                             \
    KEY(GRADING, "grading", IN(MESH), 0)                                                           \
    KEY(SIZE, "size", IN(FIELD), 0)                                                                \
    KEY(BOX, "box", IN(MESH), 0)                                                                   \
    KEY(SEED, "seed", IN(MESH), 0)                                                                 \
    KEY(REFINE, "refine", IN(MESH), 0)                                                             \
    KEY(SCALE, "scale", IN(MESH), 0)                                                               \
    KEY(KEEP, "keep", IN(MESH), 0)                                                                 \
    KEY(SLITS, "slits", IN(MESH), 0)                                                               \
    KEY(VISCOSITY, "viscosity", IN(FLUID), 0)                                                      \
    KEY(DENSITY, "density", IN(FLUID), 0)                                                          \
    KEY(VELOCITY, "velocity", IN(BOUNDARY) | IN(EXACT), ONE_CONDITION)                             \
    KEY(PRESSURE, "pressure", IN(BOUNDARY) | IN(EXACT), ONE_CONDITION)                             \
    KEY(FLUX, "flux", IN(BOUNDARY), ONE_CONDITION)                                                 \
    KEY(SLIP, "slip", IN(BOUNDARY), ONE_CONDITION)                                                 \
    KEY(PERIODIC, "periodic", IN(BOUNDARY), ONE_CONDITION)                                         \
    KEY(SHIFT, "shift", IN(BOUNDARY), 0)                                                           \
    KEY(SCALAR_SOURCE, "source", IN_SCALAR_MATERIAL, 0)                                            \
    KEY(SCALAR_INITIAL, "initial", IN_SCALAR_MATERIAL, 0)                                          \
    KEY(INJECTED, "injected", IN_SCALAR_MATERIAL, 0)                                               \
    KEY(BOUNDS, "bounds", OF_SCALAR | IN(SCALAR), 0)                                               \
    KEY(VALUE, "", OF_SCALAR | IN(BOUNDARY) | IN(WELL) | IN(EXACT), ONE_SCALAR_CONDITION)          \
    KEY(SCALAR_FLUX, "flux", OF_SCALAR | IN(BOUNDARY), ONE_SCALAR_CONDITION)                       \
    KEY(TRANSFER, "transfer", OF_SCALAR | IN(BOUNDARY), ONE_SCALAR_CONDITION)                      \
    KEY(START, "start", IN(TIME), 0)                                                               \
    KEY(END, "end", IN(TIME), 0)                                                                   \
    KEY(STEPS, "steps", IN(TIME), ONE_STEP)                                                        \
    KEY(DT, "dt", IN(TIME), ONE_STEP)                                                              \
    KEY(SCHEME, "scheme", IN(TIME), 0)                                                             \
    KEY(FLOW, "flow", IN(TIME), 0)                                                                 \
    KEY(ACCURACY, "accuracy", IN(TIME) | IN(SOLVER), 0)                                            \
    KEY(MAX_CELLS, "max_cells", IN(SOLVER), 0)                                                     \
    KEY(DEGREE, "degree", IN(SOLVER), 0)                                                           \
    KEY(METHOD, "method", IN(SOLVER), 0)                                                           \
    KEY(KRYLOV, "krylov", IN(SOLVER), 0)                                                           \
    KEY(PRECONDITIONER, "preconditioner", IN(SOLVER), 0)                                           \
    KEY(NONLINEAR, "nonlinear", IN(SOLVER), 0)                                                     \
    KEY(TOLERANCE, "tolerance", IN(SOLVER), 0)                                                     \
    KEY(POOL, "pool", IN(SOLVER), 0)                                                               \
    KEY(MAX_LINEAR, "max_linear", IN(SOLVER), 0)                                                   \
    KEY(MAX_NONLINEAR, "max_nonlinear", IN(SOLVER), 0)                                             \
    KEY(RESTART, "restart", IN(SOLVER), 0)                                                         \
    KEY(EXTRAPOLATION, "extrapolation", IN(SOLVER), 0)                                             \
    KEY(LINE_SEARCH, "line_search", IN(SOLVER), 0)                                                 \
    KEY(AT, "at", IN(PROBE) | IN(WELL), 0)                                                         \
    KEY(FROM, "from", IN(LINE), 0)                                                                 \
    KEY(TO, "to", IN(LINE), 0)                                                                     \
    KEY(POINTS, "points", IN(LINE), 0)                                                             \
    KEY(VTU, "vtu", IN(OUTPUT), 0)                                                                 \
    KEY(EVERY, "every", IN(OUTPUT), 0)                                                             \
    KEY(PICTURE, "picture", IN(MESH) | IN(OUTPUT), ONE_MESH)                                       \
    KEY(SHOW, "show", IN(OUTPUT), 0)                                                               \
    KEY(STREAMLINES, "streamlines", IN(OUTPUT), 0)                                                 \
    KEY(MESH, "mesh", IN(OUTPUT), 0)                                                               \
    KEY(CSV, "csv", IN(OUTPUT), 0)                                                                 \
    KEY(FLUXES, "fluxes", IN(OUTPUT), 0)                                                           \
    KEY(CHECKPOINT, "checkpoint", IN(OUTPUT), 0)                                                   \
    KEY(CHECKPOINT_EVERY, "checkpoint_every", IN(OUTPUT), 0)

#define SECTION_SYMBOL(symbol, name, named) SECTION_##symbol,
#define KEY_SYMBOL(symbol, name, sections, rivalry) KEY_##symbol,

typedef enum { CASE_SECTIONS(SECTION_SYMBOL) SECTION_KINDS } section_kind;
typedef enum { CASE_KEYS(KEY_SYMBOL) KEY_CONSTANT } case_key; /* any key of [constants] */

enum { MATERIAL_KEYS = KEY_PARTICLE_DIAMETER + 1 };

#endif
