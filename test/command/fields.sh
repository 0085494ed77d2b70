# Fields from files, meshes from pictures, and mirrored samples.
. test/support/common.sh
samples=$PWD/test/data/fields
cd "$SCRATCH" || exit 1

# Darcy flow across the unit square: the outflow is the effective k.
cat >darcy.ini <<'END'
[mesh]
grid = 6
[field k]
file = k.txt
[model]
epsilon = 0
alpha = 1/k
[boundary left]
pressure = 1
[boundary right]
pressure = 0
END

# outflow EXPECTED ARGUMENT...
outflow() {
    expected=$1
    shift
    sdg run darcy.ini "$@" --json
    near "$(json boundaries.right.flux)" "$expected" 1e-6
}

# permeability XX YY CASE ARGUMENT...
permeability() {
    xx=$1 yy=$2
    shift 2
    sdg permeability "$@" --json
    near "$(json permeability.0.0)" "$xx" 1e-6
    small "$(calc "$(json permeability.1.1) - ($yy)")" "1e-6 * ($xx)"
}

esri() {
    printf 'ncols 2\nnrows 2\nxllcorner %s\nyllcorner 0\ncellsize 0.5\nNODATA_value -1\n%s\n%s\n' \
        "$@" >k.txt
}

begin "a grid lies at its own place, with its first row in the north"
esri 0 "100 100" "1 1"
outflow 50 "mesh.keep=y > 0.5"
esri 500000 "100 100" "1 1"
outflow 0.5 mesh.box=500000,500001,0,0.5
refuses "its file covers 500000 < x < 500001" run darcy.ini
end

begin "cells without data are an error, unless they are cut out or given a value"
esri 0 "100 100" "1 -1"
refuses "no data (NODATA) in 9 of the 36 cells" run darcy.ini
outflow 50 "mesh.keep=k > 50"
outflow 50.5 "region.gap.where=y < 0.5" region.gap.alpha=1
refuses "NODATA" run darcy.ini "region.gap.where=y > 0.5" region.gap.alpha=1
esri 0 "100 100" "-1 -1"
outflow 40 mesh.grid=5 "mesh.keep=k > 0" # the middle row of cells has data only in part
end

begin "a size shapes raw bytes and Eclipse's repeats"
printf '\001\001\003\003' >k.txt
outflow 2 field.k.size=2,2
printf 'PERMX\n3*1 3*3 /\n' >k.txt
outflow 1.5 field.k.size=6,1
refuses "size = nx, ny" run darcy.ini
end

begin "a picture's labels have a name of their own"
outflow "2 / (1 + 1/2 + 1/3)" "field.k.file=$samples/labels.png" mesh.box=0,3,0,2 \
    "model.alpha=1 / (1 + k_label)" "mesh.keep=y < 1" boundary.left.pressure=2
check [ ! -s "$SCRATCH/err" ]
sdg run darcy.ini "field.k.file=$samples/labels.png" mesh.box=0,3,0,2 model.alpha=1+k
says "write k_label"
end

begin "of two arrays with one name in formulas, the exact name wins"
cat >two.vtk <<'END'
# vtk DataFile Version 3.0
two arrays
ASCII
DATASET POLYDATA
POINTS 4 double
0 0 0 1 0 0 1 1 0 0 1 0
POLYGONS 1 5
4 0 1 2 3
CELL_DATA 1
FIELD arrays 2
k-x 1 1 double
2
k_x 1 1 double
7
END
echo 1 >k.txt
outflow 7 mesh.file=two.vtk model.alpha=1/k_x
says 'array "k-x" is k_x_ in formulas'
outflow 2 mesh.file=two.vtk model.alpha=1/k_x_
end

# A slit 3 pixels wide in a picture 10 high: K = h^3 / (12 H) along it, and 0 across.
awk 'BEGIN { print "P2 6 10 255"; for (i = 0; i < 60; i++) print (i >= 18 && i < 36) * 255 }' \
    >slit.pgm
printf '[mesh]\npicture = slit.pgm\npixel = 18e-6\n[solver]\ndegree = 2\n' >slit.ini
slit="3^3 / (12 * 10) * 18e-6^2"

begin "a picture's white pixels are a mesh, in the whole picture's box"
permeability "$slit" 0 slit.ini
near "$(json porosity)" 0.3 1e-12
check [ ! -s "$SCRATCH/err" ]
permeability "$slit" 0 slit.ini mesh.mirror=yes
sdg run slit.ini boundary.left.pressure=1 boundary.right.pressure=0 --json
near "$(json boundaries.right.flux)" "3^3 / (12 * 6) * 18e-6^2" 1e-6
refuses "matches no edge" run slit.ini boundary.top.pressure=0
refuses "set by pixel" run slit.ini mesh.box=0,1,0,1
sdg size slit.ini "mesh.picture=$samples/plain.pgm"
says "not two-valued: 2 of its 6 pixels"
echo "P1 2 1 11" >black.pbm
refuses "no white pixel" run slit.ini mesh.picture=black.pbm
end

begin "a picture that is resampled or stretched is said to be"
sdg size darcy.ini field.k.file=slit.pgm model.alpha=1 mesh.grid=4
says "resampled: 8 of the 16 cells"
says "grid = 6, 10"
says "stretched: on the mesh its pixels are 1.67 times"
sdg size darcy.ini field.k.file=slit.pgm model.alpha=1 mesh.triangles=12,10 mesh.box=0,3,0,5
check [ ! -s "$SCRATCH/err" ]
end

begin "a mirrored sample keeps its fields, and its sides keep their conditions"
printf '1 3\n' >k.txt
outflow 1.5 mesh.mirror=yes
sdg run darcy.ini mesh.mirror=yes probe.image.at=1.75,1.5 --json
near "$(json probes.image.pressure)" "1.5 / 2 * 0.25" 1e-6
# Mirrored, 1 3 over 3 1 is a chessboard, whose K is the geometric mean; the corners converge slowly.
printf '1 3\n3 1\n' >k.txt
sdg run darcy.ini mesh.mirror=yes mesh.grid=16 --json
near "$(json boundaries.right.flux)" "sqrt(3)" 2e-3
end

begin "a mirrored sample keeps its regions and its formulas"
echo 1 >k.txt
outflow 1.5 mesh.mirror=yes "region.open.where=x > 0.5" region.open.alpha=1/3
outflow "1 / 1.5" mesh.mirror=yes "model.alpha=1 + x" solver.degree=3
end

# With K_xx = K_yy the four images are an isotropic medium of grains that differ only by a turn.
# Its permeability is sqrt(det K), by the duality between the pressure and the stream function.
begin "a tensor is reflected with the sample"
sdg permeability darcy.ini mesh.mirror=yes mesh.grid=16 model.alpha=2,1,2 boundary.left.pressure= \
    boundary.right.pressure= boundary.right.periodic=left boundary.top.periodic=bottom --json
near "$(json permeability.0.0)" "1 / sqrt(3)" 2e-3
small "$(json permeability.0.1)" 1e-7
end

begin "grading is for grids and triangles"
echo 4 >k.txt
outflow 4 mesh.triangles=5 mesh.grading=10
refuses "grading is for" run darcy.ini mesh.voronoi=20 mesh.grading=2
refuses "must be positive" run darcy.ini mesh.grading=0
end
