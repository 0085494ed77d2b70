# Error bars, refinement to an accuracy, studies with no exact solution, and chosen time steps.
. test/support/common.sh
. test/support/honesty.sh
write_problems
start_up=test/data/accuracy/start-up.ini

# problem NAME ARGUMENT...: runs one of the problems with known answers.
problem() {
    name=$1
    shift
    sdg run "$SCRATCH/$name.ini" --json "$@"
}

# within PATH VALUE ACCURACY: the number is inside its bar of the value, and the bar is that small.
within() {
    bar=$(json "uncertainty.$1")
    between "$bar" 0 "$3 * sqrt(($2) ^ 2)" && between "$(json "$1")" "$2 - $bar" "$2 + $bar"
}

begin "the bars of --check are honest"
run_problems quick --check >"$SCRATCH/table"
check judge_bars "$SCRATCH/table"
end

begin "--check leaves the results as they are, at any degree"
for degree in 0 5 6; do
    problem brinkman-50 mesh.grid=1,32 solver.degree=$degree
    flux=$(json boundaries.right.flux)
    problem brinkman-50 mesh.grid=1,32 solver.degree=$degree --check
    check [ "$(json boundaries.right.flux)" = "$flux" ]
    within boundaries.right.flux "0.96 / 2500" 0.2
done
refuses "--check goes after" study "$SCRATCH/cavity.ini" --check
end

begin "--check says where it cannot tell"
problem stokes-corner mesh.grid=4 probe.a.at=0,0 --check
check [ "$(json uncertainty.probes.a.pressure)" = null ]
says "cannot tell the error of probes.a.pressure"
sdg run "$SCRATCH/cavity.ini" mesh.grid=4 --check
prints "unknown"
end

begin "a mesh that does not follow a tensor gets no small bar" # the flux is at least 31.7
problem graded-medium mesh.triangles= mesh.grid=8 --check constants.R=1e6 \
    "model.alpha=(0.75 + R / 4) / 100, sqrt(3) * (R - 1) / 400, (0.25 + 0.75 * R) / 100" \
    solver.preconditioner=factor
bar=$(json uncertainty.boundaries.right.flux)
[ "$bar" = null ] || between "$bar" "31.7 - $(json boundaries.right.flux)" 1e3
end

begin "a checkerboard reaches 0.1% on under 3000 cells"
problem checkerboard-10 mesh.grid=2 solver.accuracy=1e-3
within boundaries.right.flux "1 / sqrt(10)" 1e-3
between "$(json cells)" 5 3000
end

begin "a Brinkman layer a hundredth of the first cell is resolved"
problem brinkman-400 mesh.grid=1,4 mesh.box=0.25,0.5,0,1 solver.accuracy=1e-3
within boundaries.right.flux "0.995 / 400 ^ 2" 1e-3
within boundaries.bottom.force.0 "0.25 / 400" 1e-2
end

begin "refinement follows curves, outlines and scalars"
problem couette-ring mesh.file=ring-2.msh solver.accuracy=2e-2
within kinetic_energy "pi * (16 * log(2) - 12 + 15 / 4) / 9" 2e-2
problem layers-off-the-mesh mesh.grid=4,1 mesh.box=0,1,0.25,0.5 solver.accuracy=2e-2
within boundaries.right.flux "0.25 / 6.7" 2e-2
problem peclet-5 mesh.grid=2 solver.accuracy=1e-3
within probes.a.scalars.T "(1 - exp(-0.5)) / (1 - exp(-5))" 1e-3
end

begin "a probe at a singularity does not hold up the rest"
problem darcy-corner mesh.grid=2 probe.b.at=0,0 solver.accuracy=1e-2
check [ "$(json uncertainty.probes.b.velocity.1)" = null ]
within probes.a.pressure "0.149 ^ (1 / 3) * cos(2 / 3 * atan2(0.23, -0.31))" 0.1
end

begin "a picture starts from blocks" # a slit of 20 pixels in 32, in micrometres
awk 'BEGIN { print "P2 32 32 1"; for (i = 0; i < 1024; i++) print (i >= 96 && i < 736) }' \
    >"$SCRATCH/slit.pgm"
printf '[mesh]\npicture = slit.pgm\npixel = 1e-6\n' >"$SCRATCH/slit.ini"
sdg permeability "$SCRATCH/slit.ini" solver.accuracy=1e-2 --json
within permeability.0.0 "20e-6 ^ 3 / 12 / 32e-6" 1e-2
check [ "$(json permeability.1.1)" = 0 ]
between "$(json cells)" 1 320
near "$(json porosity)" "20 / 32" 1e-12
end

begin "periodic sides and mirrors go on matching"
sdg permeability "$SCRATCH/checkerboard-cell.ini" mesh.grid=2 solver.accuracy=5e-3 --json
within permeability.0.0 0.5 5e-3
within permeability.1.1 0.5 5e-3
sdg permeability "$SCRATCH/checkerboard-cell.ini" mesh.grid=2 mesh.mirror=yes \
    solver.accuracy=1e-2 --json
within permeability.1.1 0.5 1e-2
end

begin "at a limit the best result is written, and the run fails"
for limit in solver.max_cells=40 solver.pool=600000; do
    rm -f "$SCRATCH/best.vtu"
    exits 1 run "$SCRATCH/checkerboard-10.ini" mesh.grid=2 solver.accuracy=1e-5 $limit --json \
        output.vtu="$SCRATCH/best.vtu"
    says "the accuracy 1e-05 was not reached"
    says "${limit%=*}"
    check [ -s "$SCRATCH/best.vtu" ]
    between "$(json accuracy.reached)" 1e-5 1
    within boundaries.right.flux "1 / sqrt(10)" 0.1
done
refuses "must be below 1" run "$SCRATCH/cavity.ini" mesh.grid=2 solver.accuracy=1
refuses "of a steady case" run $start_up solver.accuracy=0.1
end

begin "a study with no exact solution finds the order and the limit"
sdg study "$SCRATCH/checkerboard-10.ini" mesh.grid=4 --levels 3 --json --plot "$SCRATCH/plot.svg"
near "$(json order.boundaries.right.flux)" "8 / pi * atan2(1, sqrt(10))" 0.05
near "$(json extrapolated.boundaries.right.flux)" "1 / sqrt(10)" 2e-3
check [ "$(json levels.2.cells)" = 256 ]
check [ -s "$SCRATCH/plot.svg" ]
sdg study "$SCRATCH/start-up-euler.ini" time.steps=20 --time --levels 3 --json
near "$(json order.boundaries.right.flux)" 1 0.05
near "$(json extrapolated.boundaries.right.flux)" "1 - exp(-1)" 5e-4
sdg study "$SCRATCH/couette-ring.ini" mesh.file=ring-2.msh --levels 3 --json
near "$(json extrapolated.boundaries.1.length)" "2 * pi" 5e-4
sdg study "$SCRATCH/cavity.ini" mesh.grid=2 --levels 3
prints "stream_function.min"
end

begin "chosen steps meet the output times exactly"
sdg run $start_up time.accuracy=1e-2 time.dt=0.75 output.csv="$SCRATCH/history.csv" --json
check [ "$(cut -d, -f2 "$SCRATCH/history.csv" | grep -cxE '0\.75|1\.5|2\.25|3')" = 4 ]
near "$(json boundaries.right.flux)" "1 - exp(-3) / 2" 1e-2
sdg run $start_up time.accuracy=1e-2 output.every=50 output.vtu="$SCRATCH/frames.vtu" --json
check grep -q 'timestep="1.5"' "$SCRATCH/frames.pvd"
between "$(json steps)" 16 99
end

begin "chosen steps find a short pulse" # each of these has the area 2e-6, at t = 2
for pulse in 'abs(t - 2) < 1e-6' 't >= 2 && t < 2.000002' '2 / sqrt(pi) * exp(-((t - 2) / 1e-6)^2)'; do
    sdg run $start_up model.rho=1 time.accuracy=1e-2 "boundary.left.pressure=$pulse" --json
    near "$(json boundaries.right.flux)" "2e-6 * exp(-1)" 1e-2
    sdg run $start_up model.rho=0 time.accuracy=1e-2 scalar.c.advection=0 scalar.c.decay=1 \
        "scalar.c.source=$pulse" --json
    near "$(json scalars.c.total)" "2e-6 * exp(-1)" 1e-2
done
end
