# Each case is large enough for every loop to be shared.
. test/support/common.sh
plain=$SDG
export OMP_WAIT_POLICY=passive # there are more threads here than cores

# same NUMBER ARGUMENTS...: all of the JSON is the same on any threads, and NUMBER is the plain build's.
same() {
    number=$1
    shift
    SDG=$plain
    sdg run "$@" output.picture= --json
    expected=$(json "$number") SDG=$BUILD/threads/sdg
    for threads in 1 2 5; do
        export OMP_NUM_THREADS=$threads
        sdg run "$@" output.picture= --json
        flatten | grep -v '^seconds' >"$SCRATCH/$threads"
        check cmp "$SCRATCH/1" "$SCRATCH/$threads"
    done
    near "$(json "$number")" "$expected" 1e-6
}

begin "a nonlinear flow between walls, by each preconditioner"
for preconditioner in patches points factor; do
    same kinetic_energy data/paper-steady.ini model.beta=100 mesh.grid=64 solver.preconditioner=$preconditioner
done
end

begin "periodic pairs, on Voronoi cells"
same kinetic_energy data/periodic.ini mesh.voronoi=3000
end

begin "steps in time, by the saddle-point method"
same kinetic_energy data/paper.ini mesh.grid=40 time.steps=2 solver.method=saddle
end

begin "convection and a scalar that drives the flow"
same boundaries.right.scalars.T.flux data/heated.ini constants.Ra=1e3 mesh.grid=24 solver.degree=1
end
