/* Formats that are not read, each with the way to one that is. `make readers` runs the
 * commands, except where the advice is only to try one. */
#include "reading.h"

#include <string.h>

static const char by_meshio[] = "convert it with `meshio convert IN OUT.vtu`";
static const char by_gmsh[] = "convert it with `gmsh IN -save -format msh41 -o OUT.msh`";
static const char by_meshing[] = "mesh it with `gmsh -2 IN -o OUT.msh`";

/* A file is known by its extension, or else by how its first word starts. */
static const struct {
    const char *name, *starts, *extensions, *advice;
} foreign_formats[] = {
    {"an Abaqus mesh", "*Heading *Node *Part **", ".inp", by_meshio},
    {"a Nastran mesh", "$ GRID BEGIN CEND", ".bdf .nas",
     "convert it with `gmsh IN -save -format msh41 -o OUT.msh`, or if that fails with `meshio "
     "convert IN OUT.vtu`"},
    {"an SU2 mesh", "NDIME", ".su2", by_meshio},
    {"an STL surface", "solid", ".stl", by_meshio},
    {"a PLY surface", "ply", ".ply", by_meshio},
    {"a Tecplot mesh", "TITLE VARIABLES", ".tec", by_meshio},
    {"a Netgen mesh", "mesh3d", ".vol", by_meshio},
    {"an I-DEAS universal mesh", "", ".unv", by_gmsh},
    {"a binary Medit mesh", "", ".meshb", by_meshio},
    {"an XDMF mesh", "", ".xdmf .xmf", by_meshio},
    {"a MED mesh", "", ".med", by_meshio},
    {"an ANSYS Fluent mesh", "(0 (1 (2", "",
     "convert it with `meshio convert -i ansys IN OUT.vtu`"},
    {"an MFEM mesh", "MFEM", "", "try saving it from MFEM as VTK"},
    {"an Exodus or other NetCDF file", "CDF", ".exo .ex2", "try `meshio convert IN OUT.vtu`"},
    {"an HDF5 file", "\x89HDF", ".h5 .cgns", "try `meshio convert IN OUT.vtu`"},
    {"a geometry, not a mesh", "ISO-10303 DBRep_ CASCADE", ".geo .step .stp .brep", by_meshing},
    {"a picture, not a mesh", "\x89PNG P1 P2 P4 P5", ".png .pgm .pbm",
     "name it in a case as `picture` under [mesh]"},
    {"compressed", "\x1F\x8B", "", "unpack it with gunzip"},
    {"a zip archive", "PK\3\4", "", "unpack it"}};

void refuse_foreign_format(scanner *s)
{
    const char *dot = strrchr(s->file, '.');
    const token first = scan_peek(s), extension = token_of(dot ? dot : "");

    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < sizeof foreign_formats / sizeof *foreign_formats; i++)
            if (pass == 0 ? draft_starts_with(extension, foreign_formats[i].extensions)
                          : draft_starts_with(first, foreign_formats[i].starts))
                scan_fail(s, "this file is %s; %s", foreign_formats[i].name,
                          foreign_formats[i].advice);
}
