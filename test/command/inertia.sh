# The cases with convection, on coarse meshes. make validate-inertia runs them as they are shipped.
. test/support/tables.sh

begin "Kovasznay's flow converges with no force"
sdg study "$data/kovasznay.ini" --levels 2 --json
between "$(json levels.1.order.u)" 1.9 3
end

begin "a smooth flow keeps order k + 1/2 with almost no viscosity"
sdg study "$data/inviscid.ini" --levels 2 solver.degree=2 --json
between "$(json levels.1.order.u)" 2.5 4
end

begin "the cavity at Re = 1000 is found from rest"
solve cavity-inertia mesh.grid=12 solver.degree=2 output.picture=
near "$(json stream_function.min)" -0.1189366 1e-3
between "$(json nonlinear_iterations)" 1 30
end

begin "the cylinder has Schaefer and Turek's drag"
solve cylinder solver.degree=1
near "$(json boundaries.cylinder.force.0)" "5.579535 / 500" 5e-3
end

begin "the cases in time take a step, with no warning"
for name in shedding cylinder-pulse; do
    solve $name time.end=0.002 time.steps=1 solver.degree=0
    check [ ! -s "$SCRATCH/err" ]
done
end
