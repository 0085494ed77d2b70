# Totals that are exact on any mesh: wells, a region's rate, a boundary's flux, and the normal.
. test/support/tables.sh

begin "a well's flux, speed and pressure"
for mesh in voronoi=600 grid=24 triangles=16; do # the last two have the well on a vertex
    solve pump mesh.$mesh
    near "$(json boundaries.all.flux)" -2 1e-12
    near "$(json source)" -2 1e-12
    near "$(json probes.near.velocity.1)" "-0.8 * 2 / (2 * pi * 0.5)" 2e-3
    near "$(json probes.near.pressure)" "3 * 2 * log(0.5) / (2 * pi)" 1e-3
done
end

begin "wells vary in time, and balance in a closed box"
solve pump mesh.grid=4 time.steps=2 well.pump.rate=3*t output.csv=pump.csv
near "$(column pump.csv all.flux | awk 'NR == 1')" 1.5 1e-12
near "$(json source)" 3 1e-12
set -- mesh.grid=4 boundary.all.pressure= well.back.at=1,1
solve pump "$@" well.back.rate=Q
small "$(json source)" 1e-12
refuses '`rate`' run "$data/pump.ini" "$@" well.back.rate=Q/2
end

begin "a well's mistakes name it"
refuses "[well b] needs at" run "$data/pump.ini" mesh.grid=2 well.b.rate=1
refuses "[well b]" run "$data/pump.ini" mesh.grid=2 well.b.rate=1 well.b.at=5,0 && says "outside"
refuses "[well b]" run "$data/pump.ini" mesh.grid=2 "well.b.rate=log(x)" well.b.at=-0.5,0
end

begin "a region's rate is exact whichever cells it gets"
for mesh in voronoi=200 voronoi=150 grid=12,3; do
    solve rate mesh.$mesh && check [ ! -s err ]
    near "$(json boundaries.right.flux)" 2 1e-12
    near "$(json probes.downstream.pressure)" "3 * 2 * (4 - 3)" 1e-4
done
solve rate time.steps=2 region.pond.rate=-5*t
near "$(json boundaries.right.flux)" -5 1e-12
end

begin "a rate goes to the cells that later regions leave"
set -- mesh.grid=8,2 "region.pond.where=x < 2" "region.later.where=1 < x < 3"
solve rate "$@" region.later.source=0.25 && near "$(json source)" 2.5 1e-12
solve rate "$@" region.later.rate=-7 && near "$(json source)" -5 1e-12
solve rate "$@" region.later.alpha=9 && near "$(json source)" 2 1e-12
refuses "nowhere to go" run "$data/rate.ini" "$@" "region.later.where=x < 3" region.later.source=0
refuses "rate is a total" run "$data/rate.ini" region.pond.rate=x
end

begin "a boundary's flux is exact on any edges, in both directions and in time"
solve flux
near "$(json boundaries.left.mean_pressure)" 48 1e-7
solve flux boundary.left.flux=1e-9 "boundary.left.where=x < 1e-9 && y < 0.3" && check [ ! -s err ]
near "$(json boundaries.right.flux)" -1e-9 1e-12
solve flux boundary.left.flux=-t boundary.right.flux=t time.steps=2 model.rho=0
near "$(json boundaries.right.flux)" 1 1e-12
refuses "flux is a total" run "$data/flux.ini" boundary.left.flux=y
refuses "nowhere to go" run "$data/flux.ini" boundary.all.pressure=0
refuses "of its own" run "$data/flux.ini" boundary.right.periodic=left
end

begin "nx and ny are the outward normal, unless the case has its own"
solve normal && near "$(json boundaries.right.flux)" 14 1e-12
solve normal constants.un=-nx-3*ny boundary.all.velocity=0,un # out at the bottom and in at the top
near "$(json boundaries.right.flux)" 18 1e-12
solve normal constants.nx=5 && near "$(json boundaries.right.flux)" "12 - 10" 1e-12
solve normal constants.NX=5 "model.beta=0 * NX" && near "$(json boundaries.right.flux)" "12 - 10" 1e-12
solve normal "boundary.all.where=ny > 0.5" && near "$(json boundaries.right.flux)" 6 1e-12
solve radial "boundary.well.velocity=-3*nx, -3*ny"
near "$(json boundaries.rim.flux)" "3 * $(json boundaries.well.length)" 1e-12
refuses "only a [boundary] has" run "$data/normal.ini" model.force=nx,0
refuses "only a [boundary] has" run "$data/normal.ini" mesh.grid=nx,ny
end

begin "the torque of a Couette flow, and of a uniform pressure"
solve couette output.csv=couette.csv
near "$(json boundaries.rim.torque)" "4 * pi * 0.01 / 0.99" 5e-3
near "$(column couette.csv rim.torque)" "$(json boundaries.rim.torque)" 1e-12
solve flux # 48 on the left side, from y = 0 to 0.5
near "$(json boundaries.left.torque)" "48 * 0.5 ^ 2 / 2" 1e-7
end
