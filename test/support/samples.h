/* The files of test/data/meshes that hold the 2 by 1 plate, and what each has besides its cells. */
#ifndef TEST_SAMPLES_H
#define TEST_SAMPLES_H

enum { BINARY = 1, NAMES = 2, NUMBERS = 4, GRAIN = 8, HALVES = 16 };

static const struct {
    const char *name;
    int traits;
} samples[] = {{"plate-22.msh", NAMES | NUMBERS | GRAIN},
               {"plate-22-binary.msh", NAMES | NUMBERS | BINARY},
               {"plate-41.msh", NAMES | NUMBERS},
               {"plate-41-binary.msh", NAMES | NUMBERS | BINARY},
               {"plate-41-order2.msh", NAMES | NUMBERS},
               {"plate-41-parts.msh", NAMES | NUMBERS},
               {"plate-30.vtk", NUMBERS | GRAIN},
               {"plate-42-polydata.vtk", NUMBERS | GRAIN | BINARY},
               {"plate-51-binary.vtk", NUMBERS | GRAIN | BINARY},
               {"plate-pieces.vtu", GRAIN},
               {"plate-base64.vtu", NUMBERS | GRAIN},
               {"plate-appended.vtu", NUMBERS | GRAIN},
               {"plate-raw.vtu", NUMBERS | GRAIN | BINARY},
               {"plate-zlib.vtu", NUMBERS | GRAIN},
               {"plate-zlib-raw.vtu", NUMBERS | GRAIN | BINARY},
               {"plate-own.vtu", NAMES | NUMBERS | GRAIN},
               {"plate.mesh", NUMBERS},
               {"plate-order2.mesh", NUMBERS},
               {"plate.obj", NAMES},
               {"plate.off", 0},
               {"plate.typ2", 0},
               {"halves.msh", NUMBERS | HALVES},
               {"halves.node", NUMBERS | HALVES},
               {"halves.ele", NUMBERS | HALVES},
               {"halves.poly", NUMBERS | HALVES}};

enum { SAMPLES = sizeof samples / sizeof *samples };

#endif
