# Steady flows with convection: orders, the cavity, the cylinder and the counts of iterations.
. test/support/tables.sh

# orders CASE LEVELS ARGUMENT...: sets and prints the orders u, L and p between the last two meshes.
orders() {
    case_name=$1 last=$(($2 - 1))
    shift 2
    sdg study "$data/$case_name.ini" --levels $((last + 1)) solver.tolerance=1e-11 "$@" --json
    u=$(json levels.$last.order.u) L=$(json levels.$last.order.L) p=$(json levels.$last.order.p)
    printf '%s %s: orders %.2f, %.2f, %.2f\n' "$case_name" "$*" "$u" "$L" "$p"
}

begin "Kovasznay's flow has order k + 1 in u, L and p where viscosity rules each cell"
for mesh in grid=8 triangles=8 voronoi=64; do
    for k in 1 2 3; do
        orders kovasznay 3 constants.Re=1 mesh.box=0,1,0,1 mesh.$mesh solver.degree=$k
        for order in "$u" "$L" "$p"; do between "$order" "$k + 0.85" "$k + 2"; done
    done
done
end

begin "at Re = 40 it has order k + 1 in u, and more than k in L and p"
for mesh in grid=6,8 triangles=6,8 voronoi=48; do
    for k in 1 2 3; do
        orders kovasznay 3 mesh.$mesh solver.degree=$k
        between "$u" "$k + 0.95" "$k + 2"
        between "$L" "$k + 0.2" "$k + 2"
        between "$p" "$k + 0.5" "$k + 2"
    done
done
end

begin "with eps = 1e-6 the order of u is at least k + 1/2"
for k in 1 2 3; do
    orders inviscid 3 solver.degree=$k
    between "$u" "$k + 0.5" "$k + 2"
done
end

# cavity ARGUMENT...
cavity() {
    solve cavity-inertia output.picture= "$@"
    psi=$(json stream_function.min) steps=$(json nonlinear_iterations)
    iterations=$(json linear_iterations)
    echo "cavity $*: psi $psi, $steps steps, $iterations iterations, $(json pool_bytes) bytes"
}

begin "the cavity is within 0.02%, from rest in at most 30 steps"
cavity constants.Re=100
near "$psi" -0.103520 2e-4
between "$steps" 1 30
cavity constants.Re=1000
near "$psi" -0.1189366 2e-4
between "$steps" 1 30
cavity constants.Re=5000
between "$steps" 1 30
end

begin "GMRES takes two iterations a step, from 32 by 32 cells to 128 by 128"
for Re in 10 100 1000; do
    for n in 32 64 128; do
        cavity constants.Re=$Re mesh.grid=$n mesh.grading=1 solver.degree=1 solver.tolerance=1e-6
        between "$iterations" 1 "2 * $steps"
    done
done
end

begin "the cylinder 2D-1 has its drag, lift and difference of pressure"
solve cylinder
drag=$(calc "500 * $(json boundaries.cylinder.force.0)")
lift=$(calc "500 * $(json boundaries.cylinder.force.1)")
difference=$(calc "$(json probes.front.pressure) - $(json probes.back.pressure)")
echo "2D-1: drag $drag, lift $lift, difference $difference"
near "$drag" 5.579535 2e-4
near "$lift" 0.010619 5e-3
near "$difference" 0.117520 5e-4
end
