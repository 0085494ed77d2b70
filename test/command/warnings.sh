# What a run says that it understood, when it warns, and when it keeps quiet.
. test/support/tables.sh

quiet() {
    sdg "$@" && { check [ ! -s err ] || cat err; }
}

printf '[mesh]\ngrid = 20\n' >square.ini

begin "the cases in data/ give no warning"
for case in "$data"/*.ini; do
    if grep -q 'sdg permeability' "$case"; then
        quiet permeability "$case"
    elif grep -q '^convection = yes' "$case" && ! grep -qE '^(source |\[scalar )' "$case"; then
        quiet size "$case" # it has its inertia, and nothing else that a solve reviews
    elif grep -qE '^(density|source) ' "$case"; then # these can be warned of after the solve
        quiet run "$case"
    else
        quiet size "$case"
    fi
done
end

begin "the summary and the JSON give the regions, the fields and the source"
printf '1 2 4\n9 9 -3\n' >k.txt
set -- square.ini mesh.grid=6,4 field.k.file=k.txt "region.low.where=y < 0.25" region.low.source=8 \
    model.alpha=1
shows_the_case() {
    near "$(json regions.low.cells)" 6 0
    near "$(json regions.low.area)" 0.25 1e-12
    check [ "$(json fields.k.columns) $(json fields.k.rows)" = "3 2" ]
    check [ "$(json fields.k.min) $(json fields.k.max)" = "-3 9" ]
    prints '"warnings": []'
}
sdg permeability "$@" --json && shows_the_case
sdg run "$@" boundary.top.pressure=0 --json && shows_the_case
near "$(json source)" 2 1e-12
sdg run "$@" boundary.top.pressure=0
prints "region low: 6 cells, area 0.25" && prints "3 columns by 2 rows, from -3 to 9"
prints "total source 2"
end

begin "warnings reach the JSON once, also from after the solve and under --quiet"
set -- run "$root/test/data/answers/inertia.ini" mesh.grid=20,4 constants.a=0,5 model.rho=a --json
sdg "$@"
check [ "$(sed 's/^sdg: warning: //' err)" = "$(json warnings.0 && json warnings.1)" ]
cp err said
quiet "$@" --quiet
check grep -qF "$(json warnings.1)" said && prints "Reynolds"
quiet permeability "$root/test/data/answers/ramp.ini" --json --quiet && prints "do not match"
end

begin "an ordinary staircase passes"
for mesh in grid=20 triangles=16 voronoi=400; do
    for shape in "hypot(x - 0.5, y - 0.5) > 0.3" "y < 0.2 + 0.7 * x" "x <= 0.5"; do
        quiet size square.ini mesh.$mesh "region.a.where=$shape"
        quiet size square.ini mesh.$mesh "mesh.keep=$shape"
    done
done
end

begin "a shape that is too large, too small, full of gaps or lost is warned of"
sdg size square.ini "region.a.where=abs(x - 0.525) < 0.0125" && says "2 times as much"
sdg size square.ini "region.a.where=abs(x - 0.525) < 0.045" && says "about 0.09" && says "have 0.05,"
sdg size square.ini "mesh.keep=abs(x - 0.525) > 0.0125" && says '`keep` is false on an area'
sdg size square.ini "region.a.where=abs(y - 0.2 - 0.618 * x) < 0.015" && says "wrong side"
sdg size square.ini "mesh.keep=x > 0.3 && abs(x - 0.71) > 0.002" && says "thinner than the cells"
end

begin "a boundary's where is warned of when the edges miss it, but not for its margin"
sdg size square.ini "boundary.a.where=x == 0 && 0.46 < y < 0.54" && says "about 0.08" && says "have 0.1,"
quiet size square.ini "boundary.a.where=x == 0 && 0.45 < y < 0.55"
quiet size square.ini mesh.box=0,1,0,0.1 "boundary.a.where=x < 0.02"
quiet size "$data/radial.ini" "boundary.well.where=hypot(x, y) < 0.2"
end

begin "periodic sides are warned of by how much of them meets"
set -- permeability square.ini mesh.grid=8
sdg "$@" "mesh.keep=y > 0.25 && y < (x < 0.5 ? 0.75 : 0.5)"
says "open over 0.5 and 0.25, but meet over only 0.25"
quiet "$@" mesh.voronoi=30 model.alpha=1
quiet "$@" "mesh.keep=x > 0.25" # solid on the left, so no sample could carry flow along x
end

begin "inertia is warned of in fast clear fluid alone, in any units and at any time"
set -- run "$root/test/data/answers/inertia.ini" mesh.grid=20,4
quiet "$@" boundary.left.velocity=1e-5,0
quiet "$@" model.permeability=1e-9
quiet "$@" fluid.density=
sdg "$@" boundary.left.velocity=-1e-3,0 && says "Reynolds"
sdg "$@" "boundary.left.velocity=0.01 * (t < 0.5), 0" time.steps=4 model.rho=0 && says "Reynolds"
for m in 1e-3 1e6; do
    sdg run "$data/units.ini" constants.m=$m "boundary.left.velocity=0.1 * m, 0" && says "Reynolds"
done
# A pore 1 mm wide in a box of 1 m: its own width counts, so this is a Reynolds number of 1.
quiet run square.ini mesh.grid=1,1000 "mesh.keep=y < 1e-3" fluid.viscosity=1e-3 fluid.density=1000 \
    boundary.left.flux=-1e-6 boundary.right.pressure=0
end

begin "a failure names the key that would help"
set -- run "$data/cavity.ini" mesh.grid=4 output.picture=
exits 1 "$@" solver.max_linear=2 && says "raise solver.max_linear"
exits 1 "$@" model.beta=1e4 solver.max_nonlinear=1 && says "raise solver.max_nonlinear"
exits 1 "$@" solver.tolerance=1e-30 && says "solver."
refuses 'give `alpha`' "$@" model.epsilon=0
refuses "no-slip wall" run "$data/periodic.ini" model.alpha=0
refuses 'the key `periodic`' permeability square.ini boundary.all.slip=yes
end

begin "convection silences the warning of inertia, and with no steady state suggests [time]"
quiet run "$root/test/data/answers/inertia.ini" mesh.grid=20,4 boundary.left.velocity=1e-3,0 \
    model.convection=yes
exits 1 run "$data/cavity.ini" mesh.grid=4 output.picture= model.convection=1e5 solver.max_nonlinear=3
says "no steady state" && says "add a [time] section"
end

begin "a scalar in time that has an advection needs its capacity too"
set -- run square.ini mesh.grid=2 time.steps=1 scalar.T.advection=4.18e6
sdg "$@" && says '`capacity` is not'
quiet "$@" scalar.T.capacity=4.18e6
quiet "$@" scalar.T.advection=1
end
