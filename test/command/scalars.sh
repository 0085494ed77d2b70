# Heat and tracers through the command. `make validate-transport` has the long runs.
. test/support/tables.sh

begin "order k + 1 with every term, with a given flux, and across a jump"
set -- solver.tolerance=1e-11 --levels 3 --json
sdg study "$data/diffusion.ini" boundary.top.c_flux=exact "$@"
between "$(json levels.2.order.c)" 1.85 2.3
sdg study "$data/conductors.ini" mesh.grid=2 solver.degree=2 "$@"
between "$(json levels.2.order.T)" 2.85 3.3
check [ "$(json levels.2.error.u)" = null ]
end

begin "Ogata and Banks's column, in a flow that is solved once"
solve column mesh.grid=20,1 time.steps=200
near "$(json probes.front.scalars.c)" 0.529240 1e-3
near "$(json scalars.c.total)" "0.25 * 0.05 * (0.4 + 0.020025)" 1e-3 # phi H (v t + D / v)
small "$(json scalars.c.imbalance)" 1e-7
check [ "$(json steady_flow)" = true ]
check [ -z "$(json warnings.0)" ]
end

# 500 W/m^2 cross 0.1 m at 2 W/(m K), and then a film of 25 W/(m^2 K) to air at 290 K.
printf '%s\n' '[mesh]' 'grid = 3, 2' 'box = 0, 0.1, 0, 0.2' '[scalar T]' 'diffusivity = 2' \
    'capacity = 1e6' '[boundary left]' 'T_flux = -500' '[boundary right]' 'T_transfer = 25, 290' \
    '[probe middle]' 'at = 0.05, 0.1' '[line across]' 'from = 0, 0.1' 'to = 0.2, 0.1' 'points = 3' \
    'file = across.csv' >wall.ini

begin "a heated wall has its temperatures in every result"
sdg run wall.ini output.csv=wall.csv output.vtu=wall.vtu output.picture=wall.svg --json
near "$(json boundaries.right.scalars.T.flux)" 100 1e-7
near "$(json boundaries.left.scalars.T.mean)" 335 1e-7
near "$(json probes.middle.scalars.T)" 322.5 1e-7
near "$(json scalars.T.min)" 310 1e-7
near "$(json scalars.T.total)" "1e6 * 0.02 * 322.5" 1e-7
near "$(column wall.csv left.T.flux)" -100 1e-7
near "$(column wall.csv middle.T)" 322.5 1e-7
near "$(column across.csv T | sed -n 1p)" 335 1e-7
check [ -z "$(column across.csv T | sed -n 3p)" ]
holds wall.vtu 'Name="T"'
holds wall.svg '>T<'
holds wall.svg '>330<'
sdg run wall.ini
prints "scalar T from 310 to 335"
end

begin "the scalars' pool is counted and capped"
sdg run wall.ini --json
bytes=$(json pool_bytes)
sdg size wall.ini --json
check [ "$(json pool_bytes)" = "$bytes" ]
sdg size wall.ini scalar.c.decay=1 --json
check [ "$(json pool_bytes)" -gt "$bytes" ]
exits 3 run wall.ini solver.pool=$((bytes * 3 / 4))
says "raise solver.pool"
end

begin "a bad coefficient is traced to its key"
refuses "region.a.T_diffusivity=-1" run wall.ini "region.a.where=x > 0.07" region.a.T_diffusivity=-1
refuses "boundary.top.T=log" run wall.ini "boundary.top.T=log(-1 - x)"
refuses "wall.ini:4" run wall.ini boundary.right.T_flux=1
end

printf '%s\n' '[mesh]' 'voronoi = 20' '[model]' 'epsilon = 0' 'rho = 0' 'alpha = 1 + 9 * x' \
    '[scalar c]' '[well in]' 'at = 0.1, 0.1' 'rate = 1' 'c = 1' '[well out]' 'at = 0.9, 0.9' \
    'rate = -1' '[time]' 'end = 0.25' 'steps = 8' >wells.ini

begin "a uniform scalar stays uniform between wells"
sdg run wells.ini scalar.c.initial=1 --json
near "$(json scalars.c.min)" 1 1e-12
near "$(json scalars.c.max)" 1 1e-12
end

begin "a sharp front is warned of, and bounds hold it without loss"
sdg run wells.ini "scalar.c.initial=x < 0.37" time.end=0.01
says 'give `bounds = 0, 1`'
set -- run wells.ini time.end=0.05 output.checkpoint=b.ckpt --json
sdg "$@" scalar.c.bounds=0,1
check [ -z "$(json warnings.0)" ]
sdg "$@" --resume # with no step left and no bounds, this reports the polynomials uncut
between "$(json scalars.c.min)" -1e-12 1
between "$(json scalars.c.max)" 0 "1 + 1e-12"
near "$(json scalars.c.total)" 0.05 1e-4
end

# version FILE: that of a checkpoint.
version() {
    od -A n -t u1 -j 8 -N 1 "$1" | tr -d ' '
}

begin "a resumed run ends where an unbroken one does"
for flow in time.flow=steady model.rho=1 model.force=0,c; do
    set -- run wells.ini "$flow" scalar.c.diffusivity=0.1 output.checkpoint=c.ckpt output.csv=c.csv
    sdg "$@" --json
    most=$(json scalars.c.max)
    sdg "$@" time.end=0.125 time.steps=4
    sdg "$@" --resume --json
    near "$(json scalars.c.max)" "$most" 1e-6
    small "$(json scalars.c.imbalance)" 1e-7
    check [ "$(column c.csv step | tr '\n' ' ')" = "1 2 3 4 5 6 7 8 " ]
done
check [ "$(version c.ckpt)" = 2 ]
sed 's/^c =/d =/; s/scalar c/scalar d/' wells.ini >renamed.ini
refuses "has a scalar 'c'" run renamed.ini output.checkpoint=c.ckpt --resume
end

begin "version 1 resumes into a case that adds a scalar"
cp "$root/test/data/version1.ckpt" "$root/test/data/version1.ini" .
sdg run version1.ini time.end=0.3 time.steps=3 --resume
check [ "$(version version1.ckpt)" = 1 ]
sdg run version1.ini time.end=0.5 time.steps=5 scalar.age.source=1 boundary.all.age=t-0.3 \
    --resume --json
small "$(json error.u)" 1e-9
near "$(json scalars.age.min)" 0.2 1e-8
near "$(json scalars.age.max)" 0.2 1e-8
check [ "$(column history.csv age.max | grep -c .)" = 2 ]
end

begin "steps of the solver's choosing land on the frames, and resume"
set -- run wall.ini boundary.left.T_flux=0 boundary.right.T_flux=0 scalar.T.initial=1 \
    scalar.T.decay=1e6 time.accuracy=1e-3 output.vtu=s.vtu output.every=2 output.csv=s.csv \
    output.checkpoint=s.ckpt
sdg "$@" time.end=1 time.steps=2
sdg "$@" time.end=2 time.steps=4 --resume --json
near "$(json scalars.T.max)" "exp(-2)" 1e-2
between "$(json steps)" 5 1000
check [ "$(column s.csv step | grep -c .)" = "$(json steps)" ]
check [ "$(sed -n 's/.*timestep="\([^"]*\)".*/\1/p' s.pvd | tr '\n' ' ')" = "0 1 2 " ]
end

begin "fluid that enters carries 0, or with a flux of 0 the value inside"
set -- run wall.ini boundary.left.flux=-1 boundary.right.pressure=0 boundary.right.T=300 --json
sdg "$@" boundary.left.T_flux=0
near "$(json boundaries.left.scalars.T.flux)" -300 1e-7
sdg "$@" boundary.left.T_flux=
small "$(json boundaries.left.scalars.T.flux)" 1e-7
end

# The temperatures are so close that this ideal gas is Boussinesq's, with Ra = 1e4.
begin "a force may divide by a temperature in kelvins"
solve heated mesh.grid=6 mesh.grading=3 output.picture= boundary.left.T=300.5 \
    boundary.right.T=299.5 "model.force=0, -1e4 * Pr * 300^2 / T"
near "$(json boundaries.right.scalars.T.flux)" 2.2448 1e-3
end

begin "the heated cavity finds its flow from rest"
solve heated constants.Ra=1e4 mesh.grid=6 mesh.grading=3 output.picture=
near "$(json boundaries.right.scalars.T.flux)" 2.2448 1e-3
between "$(json stream_function.min)" -5.2 -4.9
end
