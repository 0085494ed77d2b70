# The orders of a scalar's error, and the iterations that it takes.
. test/support/tables.sh

# order LABEL NAME LEAST ARGUMENT...: the scalar's order between the last two levels of a study.
order() {
    label=$1 name=$2 least=$3
    shift 3
    sdg study "$@" solver.tolerance=1e-11 --levels 4 --json --quiet
    echo "$label: order $(json "levels.3.order.$name"), error $(json "levels.3.error.$name")"
    between "$(json "levels.3.order.$name")" "$least" 10
}

for mesh in grid=4 triangles=4 voronoi=16; do
    begin "order k + 1 with diffusion, and k + 1/2 without: $mesh"
    for k in 1 2 3; do
        set -- "$data/diffusion.ini" "mesh.$mesh" solver.degree=$k
        order "$mesh, k = $k, with diffusion" c "$k + 0.85" "$@"
        order "$mesh, k = $k, without" c "$k + 0.5" "$@" scalar.c.diffusivity= scalar.c.dispersivity=
    done
    end
done

begin "order k + 1 across a jump of 1e4 in the diffusivity"
for k in 1 2 3; do
    order "jump, k = $k" T "$k + 0.85" "$data/conductors.ini" solver.degree=$k
done
end

begin "order 2 in time, carried and buoyant"
set -- "$data/diffusion.ini" --time mesh.grid=2 solver.degree=2 time.steps=10 \
    scalar.c.dispersivity= "exact.c=(x^2 + y) * sin(3*t)" "exact.velocity=y * cos(t), x * t^2"
order "in time" c 1.9 "$@"
order "in time, buoyant" c 1.9 "$@" "model.force=0, 10 * c"
echo "in time, buoyant: order $(json levels.3.order.u) in u"
between "$(json levels.3.order.u)" 1.9 10
end

# The speed is about 1.5, and the diffusivity follows the cells' size. The flow's own iterations
# are taken off.
begin "iterations stay level under refinement, at any cell Peclet number"
for peclet in 1e-3 1 1e3 1e6; do
    counts=
    for n in 16 32 64 128; do
        printf '%s\n' '[mesh]' "grid = $n" '[model]' 'alpha = 1' '[exact]' \
            'velocity = 1 + sin(2*y) / 2, 0.6 + cos(2*x) / 2' >flow.ini
        sdg run flow.ini --json
        flow=$(json linear_iterations)
        solve diffusion mesh.grid=$n scalar.c.dispersivity= "scalar.c.diffusivity=1.5 / $n / $peclet"
        count=$(($(json linear_iterations) - flow))
        [ -n "$counts" ] || first=$count
        counts="$counts $count"
        between $count 1 "1.5 * $first + 2"
    done
    echo "cell Peclet number $peclet, 16^2 to 128^2 cells: iterations$counts"
done
end
