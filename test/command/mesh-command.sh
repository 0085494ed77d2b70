#!/bin/sh
# sdg mesh: what it prints and what it writes.
. test/support/common.sh

begin "the description has the counts and the tags"
sdg mesh test/data/meshes/plate-41.msh --json
check [ "$(json cells) $(json area) $(json boundary_loops) $(json pieces)" = "3 2 1 1" ]
check [ "$(json 'boundaries.side walls') $(json boundaries.3) $(json interior_lines.seam)" = "4 2 1" ]
check [ "$(json 'regions.packed bed') $(json 'tag_numbers.regions.packed bed')" = "2 6" ]
check [ "$(json untagged_boundary_edges)" = 1 ]
near "$(json quality.stretch)" 6 1e-12
sdg mesh test/data/meshes/plate-41.msh
prints '"side walls" (2): 4 edges'
end

begin "repairs are listed, and slits are kept on request"
sdg mesh test/data/meshes/ragged.off --json
check [ "$(json cells) $(json pieces) $(json boundary_loops)" = "3 1 1" ]
prints "merged 6 duplicated vertices"
prints "inserted 2 hanging nodes"
sdg mesh test/data/meshes/ragged.off --slits --json
check [ "$(json cells) $(json pieces) $(json boundary_loops)" = "3 3 3" ]
end

begin "cells that meet at a corner are two pieces with two loops"
echo "Vertices 5 0 0 1 0 1 1 2 1 2 2 cells 2 3 1 2 3 3 3 4 5" >"$SCRATCH/bow.typ2"
sdg mesh "$SCRATCH/bow.typ2" --json
check [ "$(json pieces) $(json boundary_loops)" = "2 2" ]
end

begin "a converted mesh reads back with nothing left to repair"
for format in vtu off; do
    sdg mesh test/data/meshes/ragged.off -o "$SCRATCH/mended.$format"
    sdg mesh "$SCRATCH/mended.$format" --json
    check [ "$(json area) $(json boundary_edges) $(json repairs.0)" = "9 6 " ]
done
sdg mesh test/data/meshes/plate-41.msh -o "$SCRATCH/plate.svg"
check grep -q "side walls" "$SCRATCH/plate.svg"
end

begin "a conversion that drops tags says so"
sdg mesh test/data/meshes/plate-41.msh -o "$SCRATCH/plate.off"
says "does not keep all the tags"
sdg mesh test/data/meshes/plate-41.msh -o "$SCRATCH/plate.h"
says "does not keep all the tags"
sdg mesh test/data/meshes/plate.off -o "$SCRATCH/plate.vtu"
check [ ! -s "$SCRATCH/err" ]
end

tags() {
    flatten | grep -E '^(boundaries|interior_lines|regions|tag_numbers|untagged)'
}

begin "our own VTU reads back with every tag, twice over"
for file in plate-22.msh plate.obj plate-raw.vtu halves.node; do
    sdg mesh "test/data/meshes/$file" --json -o "$SCRATCH/once.vtu"
    check [ ! -s "$SCRATCH/err" ]
    before=$(tags)
    sdg mesh "$SCRATCH/once.vtu" -o "$SCRATCH/twice.vtu"
    sdg mesh "$SCRATCH/twice.vtu" --json
    check [ "$(tags)" = "$before" ]
    check [ -z "$(json repairs.0)" ]
done
end

begin "a header has safe and distinct identifiers"
printf '%s\n' 'v 0 0' 'v 1 0' 'v 0 1' 'f 1 2 3' 'o a*/b' 'l 1 2' 'o a-b' 'l 2 3' 'o ???' 'l 3 1' >"$SCRATCH/odd.obj"
sdg mesh "$SCRATCH/odd.obj" -o "$SCRATCH/2 d.h"
for name in __0 A_B A_B__2; do
    check grep -q "^    MESH_2_D_BOUNDARY_$name,\$" "$SCRATCH/2 d.h"
done
end

begin "the header that test/tool/mesh-header.c compiles is the one that sdg writes"
sdg mesh test/data/meshes/plate-22.msh -o "$SCRATCH/plate.h"
check [ "$(tr -d '\r' <"$SCRATCH/plate.h")" = "$(tr -d '\r' <test/data/headers/plate.h)" ]
end

begin "slivers are warned of"
echo "Vertices 3 0 0 1 0 0.5 1e-4 cells 1 3 1 2 3" >"$SCRATCH/sliver.typ2"
sdg mesh "$SCRATCH/sliver.typ2" --json
says "has a stretch of 3e+04"
check [ -n "$(json warnings.0)" ]
end

begin "the output never replaces the input"
cp test/data/meshes/plate.off "$SCRATCH/plate.off"
exits 2 mesh "$SCRATCH/plate.off" -o "$SCRATCH/plate.off"
check cmp -s test/data/meshes/plate.off "$SCRATCH/plate.off"
refuses "gmsh -2" mesh test/data/meshes/plate.geo
end
