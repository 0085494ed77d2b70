# A script written against release 1.0, which uses every command, flag, key and JSON name.
# The files in this folder stand for programs that users have written: they are never edited.
. test/support/tables.sh
cases=$root/test/promises

# has PATH...: the last run's JSON has a value at each path.
has() {
    flatten >names
    for path in "$@"; do
        check grep -q "^$path[[:blank:]]" names
    done
}

# is PATH VALUE
is() {
    near "$(json "$1")" "$2" 1e-6
}

heads() {
    for name in $2; do
        check [ -n "$(column "$1" "$name")" ] || echo "    $1 has no column $name"
    done
}

begin "a run's JSON"
sdg run "$cases/plug.ini" --json
is cells 32; is steps 4; is time 2; is kinetic_energy 2; is mean_velocity.0 1
is boundaries.right.flux 1; is boundaries.left.mean_pressure 9; is boundaries.left.force.0 -9
is boundaries.walls.length 4; is probes.middle.velocity.0 1; is probes.middle.pressure 7.5
is stream_function.max 1
small "$(json stream_function.min)" 1e-9; small "$(json max_divergence)" 1e-10
has unknowns nonlinear_iterations linear_iterations pool_bytes seconds
end

begin "a run's files"
for array in velocity pressure L cell TimeValue; do
    holds flow_000002.vtu "Name=\"$array\""
done
holds flow.pvd flow_000004.vtu
holds flow.svg '<svg'
heads history.csv 'step time nonlinear_iterations linear_iterations kinetic_energy max_divergence
    right.flux right.mean_pressure right.force_x right.force_y
    middle.velocity_x middle.velocity_y middle.pressure'
heads axis.csv 'distance x y velocity_x velocity_y pressure'
heads edges.csv 'cell neighbour input_cell input_neighbour x0 y0 x1 y1 flux boundary'
near "$(column axis.csv pressure | sed -n 3p)" 6 1e-6
end

begin "a run resumes, and overrides change and remove keys"
sdg run "$cases/plug.ini" --resume time.end=3 output.picture= --json
is time 3; is boundaries.right.flux 1
sdg run --quiet "$cases/plug.ini" constants.U=2 output.show=speed
check [ ! -s "$SCRATCH/out" ]
near "$(column history.csv right.flux | tail -n 1)" 2 1e-6
sdg run -q --json -- "$cases/plug.ini" boundary.right.pressure=1
is boundaries.left.mean_pressure 10
end

begin "every keyword of the solver"
for choice in method=saddle krylov=gmres preconditioner=points preconditioner=factor \
    nonlinear=newton line_search=no; do
    sdg run "$cases/plug.ini" time.scheme=steady solver.$choice --json
    is boundaries.left.mean_pressure 9
done
end

begin "a region takes every key of the model"
sdg run "$cases/plug.ini" region.right_half.epsilon=0.5 region.right_half.rho=4 \
    region.right_half.alpha=6,0,1 region.right_half.force=2,0 region.right_half.source=0 \
    region.right_half.initial=1,0 --json
is boundaries.left.mean_pressure 9; is kinetic_energy 3
sdg run "$cases/bed.ini" region.all.where=1 region.all.permeability=4e-8 region.all.porosity=0.5 \
    region.all.forchheimer=2.5 --json
is mean_velocity.0 0.01
end

begin "physical units, and the permeability"
sdg run "$cases/bed.ini" --json
is mean_velocity.0 0.01
sdg permeability "$cases/bed.ini" --json
is permeability.0.0 1e-8; is permeability.1.1 1e-8; is porosity 0.4
has permeability.0.1 permeability.1.0 cells unknowns linear_iterations pool_bytes seconds
sdg permeability "$cases/bed.ini" model.particle_diameter=0.003 --json
is permeability.0.0 "0.003 ^ 2 * 0.4 ^ 3 / (150 * 0.6 ^ 2)"
sdg run "$cases/bed.ini" model.permeability=none boundary.bottom.velocity=0,0 solver.degree=2 --json
is mean_velocity.0 "1500 * 0.4 / (12 * 1e-3)"
end

begin "an exact solution, and a study of it"
sdg run "$cases/exact.ini" boundary.right.pressure=0 --json
small "$(json error.u)" 1e-8; small "$(json error.L)" 1e-7; small "$(json error.p)" 1e-7
sdg run "$cases/exact.ini" exact.velocity=1+t,0 boundary.left.pressure=exact --json
is boundaries.left.mean_pressure 1
sdg study "$cases/exact.ini" solver.degree=1 --levels 2 --plot errors.svg --json
is levels.1.cells 24; is levels.1.steps 2; is levels.1.dt 0.5; is levels.1.h "sqrt(1 / 24)"
has levels.1.unknowns levels.1.linear_iterations levels.1.error.u levels.1.error.L levels.1.error.p
has levels.1.order.u levels.1.order.L levels.1.order.p
holds errors.svg '<svg'
sdg study "$cases/exact.ini" --levels 2 --time --json
is levels.1.cells 6; is levels.1.steps 4
sdg study "$cases/exact.ini" --levels 2 --both --json
is levels.1.cells 24; is levels.1.steps 4
end

begin "every function and operator of a formula"
for one in 'abs(-1)*fabs(-1)*sign(2)*sqrt(1)*cbrt(1)*exp(0)*exp2(0)*cos(0)*cosh(0)*erfc(0)*tgamma(2)' \
    '1+expm1(0)+log(1)+ln(1)+log2(1)+log10(1)+log1p(0)+sin(0)+tan(0)+asin(0)+acos(1)+atan(0)' \
    '1+sinh(0)+tanh(0)+asinh(0)+acosh(1)+atanh(0)+erf(0)+lgamma(1)+1/inf+sin(pi)' \
    'floor(1.5)*ceil(0.5)*round(0.7)*rint(1.2)*trunc(1.9)*min(1,2)*max(0,1)*fmin(1,2)*fmax(0,1)' \
    'pow(2,0)*hypot(0,1)*fmod(3,2)*remainder(4,3)*fdim(3,2)*copysign(1,2)+atan2(0,1)' \
    '(1<2<3)*(2<=2)*(3>2)*(2>=2)*(1==1)*(1!=2)*(!0)*(0||1)*(1&&1)*(0?5:1)*2^3/2**3'; do
    sdg run "$cases/plug.ini" time.scheme=steady "constants.U=$one" --json
    is boundaries.right.flux 1
done
end

begin "the size of a case, and the paper's tables"
sdg size "$cases/plug.ini" --json
is cells 32; has pool_bytes
sdg paper 3 mesh.grid=2 time.steps=2 --json
is rows.0.table 3
has rows.0.scheme rows.0.epsilon rows.0.beta rows.0.n rows.0.steps
has rows.0.error.u rows.0.error.L rows.0.error.p rows.0.printed.u rows.0.printed.L rows.0.printed.p
end

begin "a mesh file is described and converted"
sdg mesh "$cases/pair.off" -o pair.vtu --json
is cells 2; is area 2; is pieces 1; is boundary_loops 1; has repairs.0
is solver_cells 2; is vertices 6; is box.1 2; is boundary_edges 6; is untagged_boundary_edges 6
is quality.shortest_edge 1; is quality.longest_edge 1; has format quality.stretch quality.non_convex
for name in boundaries regions interior_lines tag_numbers arrays; do
    prints "\"$name\":"
done
sdg mesh "$cases/pair.off" --slits --output pair.svg --json
is pieces 2; holds pair.svg '<svg'
sdg mesh pair.vtu -o again.off
sdg run "$cases/exact.ini" mesh.file=again.off mesh.seed= --json
is cells 2
sdg run "$cases/exact.ini" mesh.file=pair.off mesh.seed= mesh.slits=yes --json
is cells 2; small "$(json error.u)" 1e-8
end

begin "help, the version and the exit codes"
for flag in --help -h; do
    sdg $flag && prints 'sdg run CASE'
done
sdg --version && prints ' 1.'
exits 1 run "$cases/exact.ini" solver.max_linear=1
exits 2 run "$cases/plug.ini" model.alpha=-1
exits 3 run "$cases/plug.ini" solver.pool=1K
exits 4 run "$cases/plug.ini" output.vtu=no/such/folder/flow.vtu
end
