# Screens: their pressure drop, and which edges a `where` or a tag gives them.
. test/support/tables.sh

drop="0.05 * (1.8e-5 * 2 / 1e-5 + 1.2 * 0.8 * 4 / sqrt(1e-5))"

# covers LENGTH WHERE ARGUMENT...: that `where` picks edges of this length, with no warning.
covers() {
    length=$1 where=$2
    shift 2
    solve screen "screen.mat.where=$where" fluid.density= "$@" && check [ ! -s err ]
    near "$(json screens.mat.length)" "$length" 1e-9
}

begin "the pressure drops by alpha u + beta |u| u, in both directions"
solve screen && near "$(json boundaries.left.mean_pressure)" "$drop" 1e-6
solve screen boundary.left.velocity=-2,0 && near "$(json boundaries.left.mean_pressure)" "-$drop" 1e-6
solve screen mesh.voronoi=30 "screen.mat.where=x == 5" # on the outlet
near "$(json boundaries.left.mean_pressure)" "$drop" 1e-6
solve screen screen.mat.alpha=0 screen.mat.beta= screen.right.beta=3 # the outlet, by its tag
near "$(json boundaries.left.mean_pressure)" "3 * 2 ^ 2" 1e-6
solve screen screen.mat.beta= "screen.second.where=x == 1" screen.second.alpha=1+t time.steps=1 \
    model.rho=0
near "$(json boundaries.left.mean_pressure)" "(0.09 + 2) * 2" 1e-6
end

begin "a line or a thin band picks the edges along it, and none that cross it"
for mesh in grid=10,4 triangles=10,4 grid=10,40; do
    for where in "x == 2.5" "abs(x - 2.5) < 1e-6" "abs(x - 2.5) < 0.3" "2.49 < x < 2.7"; do
        covers 2 "$where" mesh.$mesh
    done
done
covers 2 "x == 0.1 * 3" mesh.grid=50,2 # which is not 0.3
covers 4 "x == 2 || x == 2.5"
end

begin "a sheet may end, turn, cross another, and run on a slant"
covers 1 "x == 2.5 && y < 1"
covers 1 "abs(x - 2.5) < 0.3 && !(y >= 1)"
covers 2.5 "x == 2.5 && y < 1 || y == 1 && 1 < x < 2.5" mesh.triangles=10,4
covers 7 "abs(x - 2.5) < 0.01 || abs(y - 1) < 0.01"
covers "2 * sqrt(2)" "y == x - 1" mesh.triangles=10,4
end

begin "a sheet may be the chords of a circle"
# Three rings of twelve vertices, at the radii 1, 2 and 3.
awk 'BEGIN { print "OFF\n36 24 0"; step = atan2(0, -1) / 6
    for (i = 0; i < 36; i++) { r = 1 + int(i / 12); print r * cos(i * step), r * sin(i * step), 0 }
    for (i = 0; i < 24; i++) { j = i - i % 12 + (i + 1) % 12; print 4, i, i + 12, j + 12, j } }' >rings.off
for where in "hypot(x, y) == 2" "abs(x^2 + y^2 - 4) < 1e-4"; do
    sdg size "$data/cavity.ini" mesh.file=rings.off "boundary.top.where=y > 0" screen.s.alpha=1 \
        "screen.s.where=$where" && check [ ! -s err ]
    solve disc mesh.file=rings.off solver.degree=1 screen.s.alpha=1 "screen.s.where=$where"
    near "$(json screens.s.length)" "48 * sin(pi / 12)" 1e-5
done
end

begin "a sheet that the edges do not follow is refused, or warned of"
set -- size "$data/screen.ini"
refuses "matches no edge" "$@" "screen.mat.where=x == 2.6"
refuses "matches no edge" "$@" "screen.mat.where=y == 0" # a wall
refuses "matches no edge" "$@" mesh.voronoi=100
refuses "is on a wall" "$@" screen.top.alpha=1
refuses "thicker than a cell" "$@" "screen.mat.where=abs(x - 2.5) < 0.51"
refuses "needs alpha or beta" "$@" screen.mat.alpha= screen.mat.beta=
sdg "$@" "screen.mat.where=x == 2.5 || x == 3.6" && says "near (3.6, "
sdg "$@" "screen.mat.where=x == 2.5 && y < 1.3" && says "at 1 place, as near (2.5, 1)"
sdg "$@" mesh.voronoi=400 "screen.mat.where=abs(x - 2.5) < 0.05" && says "do not follow"
refuses "[screen mat]" run "$data/screen.ini" screen.mat.alpha=-1
end

begin "a screen may be an interior line of the mesh, also after refining"
printf 'v %s 0\n' '0 0' '1 0' '2 0' '2 1' '1 1' '0 1' >halves.obj
printf '%s\n' 'f 1 2 5 6' 'f 2 3 4 5' 'g mat' 'l 2 5' >>halves.obj
solve screen mesh.file=halves.obj mesh.refine=1 screen.mat.where=
near "$(json screens.mat.edges)" 2 0
near "$(json boundaries.left.mean_pressure)" "$drop" 1e-6
refuses "lines, which are: mat" run "$data/screen.ini" mesh.file=halves.obj screen.mat.where= \
    screen.net.alpha=1
end
