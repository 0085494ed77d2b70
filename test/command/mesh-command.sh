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
sdg mesh test/data/meshes/plate-41.msh -o "$SCRATCH/plate.vtu"
says "does not keep all the tags"
sdg mesh test/data/meshes/plate.off -o "$SCRATCH/plate.vtu"
check [ ! -s "$SCRATCH/err" ]
end

begin "the output never replaces the input"
cp test/data/meshes/plate.off "$SCRATCH/plate.off"
exits 2 mesh "$SCRATCH/plate.off" -o "$SCRATCH/plate.off"
check cmp -s test/data/meshes/plate.off "$SCRATCH/plate.off"
refuses "gmsh -2" mesh test/data/meshes/plate.geo
end
