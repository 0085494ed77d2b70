# The command as a user meets it: arguments, JSON, exit codes and messages.
. test/support/common.sh
root=$PWD
cd "$SCRATCH" || exit 1

# Poiseuille flow, u = y (1 - y) / 2 and p = 2 - x, which degree 2 holds exactly.
cat >pipe.ini <<'END'
[mesh]
grid = 4, 2
box = 0, 2, 0, 1
[boundary left]
velocity = y*(1-y)/2, 0
[boundary right]
pressure = 0
[solver]
degree = 2
tolerance = 1e-11
[probe middle]
at = 0.7, 0.4
END

begin "usage"
sdg --help && prints "sdg run CASE"
sdg --version && prints "sdg 1."
refuses "no command"
refuses "the nearest is study" stdy pipe.ini
refuses 'try `sdg run pipe.ini`' pipe.ini
refuses "the nearest is --json" run pipe.ini --jsn
refuses "usage: sdg run CASE" run
refuses "absent.ini" run absent.ini
refuses "without blanks" run pipe.ini solver.degree 2
refuses "--levels needs a value" study pipe.ini --levels
refuses "goes after" run pipe.ini --time
refuses "tables 1 to 4" paper 5
refuses "--resume needs" run pipe.ini --resume
end

begin "run reports boundaries and probes"
sdg run pipe.ini --json
between "$(json cells)" 8 8
between "$(json steps)" 0 0
near "$(json boundaries.right.flux)" 1/12 1e-12
near "$(json boundaries.left.mean_pressure)" 2 1e-7
near "$(json boundaries.top.force.0)" 1 1e-7
near "$(json probes.middle.velocity.0)" 0.12 1e-8
near "$(json probes.middle.pressure)" 1.3 1e-7
near "$(json stream_function.max)" 1/12 1e-8
small "$(json max_divergence)" 1e-12
sdg run pipe.ini && prints "mean pressure" && prints "middle"
sdg run pipe.ini --quiet && check [ ! -s out ] && check [ ! -s err ]
end

begin "the pool is as size states, and a cap is kept"
sdg size pipe.ini --json
bytes=$(json pool_bytes)
sdg run pipe.ini --json "solver.pool=$bytes"
between "$(json pool_bytes)" "$bytes" "$bytes"
exits 3 run pipe.ini solver.pool=2K && says "needs $bytes"
end

begin "failures have their exit codes, and write nothing"
exits 1 run pipe.ini solver.max_linear=2 output.vtu=lost.vtu
exits 1 run pipe.ini solver.max_linear=2 time.steps=3 'boundary.left.velocity=t*y,0' &&
    says "stopped after step 0 of 3"
exits 4 run pipe.ini output.vtu=no/such/folder.vtu
refuses "pipe.ini" run pipe.ini output.csv=./pipe.ini
refuses "pipe.ini:12: probe 'middle'" run pipe.ini mesh.scale=0.1 output.vtu=lost.vtu
check [ ! -e lost.vtu ]
end

begin "the library's faults name their line"
printf '[region bad]\nwhere = x > 1.5 && y > 0.5\nalpha = -1\n' | cat pipe.ini - >bad.ini
refuses "bad.ini:15:" run bad.ini && says "cell 7 "
refuses "model.force=sqrt(x-1),0:" run pipe.ini 'model.force=sqrt(x-1),0'
refuses "boundary.right.pressure=log(-y):" run pipe.ini 'boundary.right.pressure=log(-y)'
refuses "model.porosity=x:" run pipe.ini fluid.viscosity=1 model.porosity=x
refuses "flux" run pipe.ini boundary.right.velocity=0,0
end

begin "inputs are found beside the case, and fields follow keep"
mkdir "a folder"
printf '1 2 4\n9 9 9\n' >"a folder/k 1.txt"
cat >"a folder/layers.ini" <<'END'
[constants]
drag = 2 * k
[mesh]
grid = 6, 4
keep = k < 5
[field k]
file = "k 1.txt"
[model]
epsilon = 0
alpha = drag
[boundary left]
pressure = 1
[boundary right]
pressure = 0
END
sdg run "a folder/layers.ini" --json
between "$(json cells)" 12 12
near "$(json boundaries.right.flux)" "0.5 / (2 * 7 / 3)" 1e-7
refuses "k 1.txt" run "a folder/layers.ini" "output.csv=a folder/k 1.txt"
end

begin "permeability is periodic by default"
printf '[mesh]\ngrid = 4\nkeep = y < 0.5\n[solver]\ndegree = 2\n' >slot.ini
sdg permeability slot.ini --json
near "$(json permeability.0.0)" "0.5 ^ 3 / 12" 1e-6
small "$(json permeability.1.1)" 1e-12
near "$(json porosity)" 0.5 1e-12
sdg permeability slot.ini --json mesh.keep= mesh.voronoi=12 fluid.viscosity=1e-3 \
    model.permeability=3e-9,1e-9,2e-9 model.porosity=0.3
near "$(json permeability.0.1)" 1e-9 1e-6
near "$(json permeability.1.1)" 2e-9 1e-6
near "$(json porosity)" 0.3 1e-12
end

begin "a cell with solid sides has no permeability"
sdg permeability slot.ini --json 'mesh.keep=hypot(x-0.5,y-0.5)<0.3'
small "$(json permeability.0.0)" 0
small "$(json permeability.1.1)" 0
near "$(json porosity)" 0.25 1e-12
sdg permeability slot.ini --json 'mesh.keep=x>0.25' boundary.left.periodic=right
small "$(json permeability.0.0)" 0
sdg permeability slot.ini --json boundary.left.pressure=1 boundary.right.pressure=0
near "$(json permeability.0.0)" "0.5 ^ 3 / 12" 1e-6
sdg permeability slot.ini boundary.left.velocity=1,0 && says "[boundary left] is a wall"
refuses "needs a periodic pair" permeability slot.ini mesh.keep= boundary.all.velocity=0,0
refuses "leaves no cell along it" run slot.ini boundary.top.slip=yes
end

begin "permeability spares a run's checkpoint and history"
sdg permeability slot.ini output.checkpoint=run.ckpt output.csv=run.csv output.vtu=cell.vtu
check [ ! -e run.ckpt ] && check [ ! -e run.csv ] && check [ -s cell.vtu ]
end

begin "the part of a side that its section leaves is reported as a wall"
sdg run pipe.ini --json 'boundary.left.where=x<1e-9&&y<0.5'
near "$(json boundaries.left.length)" 0.5 1e-12
near "$(json boundaries.walls.length)" 0.5 1e-12
end

begin "messages name the likely cause, and no other"
refuses "expected '&&'" run pipe.ini 'mesh.keep=x>0 and y>0'
refuses "unknown name 'q'" run pipe.ini 'model.alpha=max(1,2)*q'
check [ "$(grep -c 'decimal comma' err)" -eq 0 ]
refuses "in a solid part" run pipe.ini 'mesh.keep=y>0.5'
sdg run pipe.ini output.vtu=flow.vtk && says "in the format .vtu"
end

begin "an interrupted run resumes to the same answer"
set -- run "$root/data/paper.ini" mesh.grid=2 --json time.end=1
# The signal is sent once the first checkpoint is there, unless the run has ended by itself.
(until [ -s stop.ckpt ] || [ -e ended ]; do :; done && kill -INT "$(cat pid)") &
sh -c 'echo $$ >pid && exec "$@"' sh $SDG "$@" time.steps=1000000 output.checkpoint=stop.ckpt \
    output.checkpoint_every=3 output.csv=stop.csv >out 2>err
check [ $? -eq 130 ] && says "--resume goes on"
: >ended && wait
steps=$(awk 'END { print NR + 4 }' stop.csv)
set -- "$@" "time.steps=$steps" "time.end=$steps*1e-6" solver.tolerance=1e-11
sdg "$@"
whole=$(json kinetic_energy)
sdg "$@" output.checkpoint=stop.ckpt output.csv=stop.csv --resume
near "$(json kinetic_energy)" "$whole" 1e-6
check awk -F, -v n="$steps" 'NR > 1 && $1 != NR - 1 { bad = 1 } END { exit bad || NR != n + 1 }' stop.csv
end

begin "a resumed run goes on to a later end"
set -- run "$root/data/paper.ini" mesh.grid=4 output.checkpoint=state.ckpt --json
sdg "$@" time.steps=8
whole=$(json error.u)
sdg "$@" time.steps=4 time.end=0.05
sdg "$@" time.steps=8 --resume
near "$(json error.u)" "$whole" 1e-6
between "$(json steps)" 8 8
refuses "outside the case's" "$@" time.end=0.05 --resume
end

begin "study finds the orders in space and in time"
sdg study "$root/data/paper-steady.ini" mesh.grid=4 solver.degree=2 --levels 3 --json --plot o.svg
between "$(json levels.2.cells)" 256 256
between "$(json levels.2.order.u)" 2.8 3.2
check grep -q "<svg" o.svg
set -- study pipe.ini boundary.left.velocity= boundary.right.pressure= time.steps=16 --time \
    'exact.velocity=y^2*cos(t),x*exp(t)' model.beta=1 --levels=2 --json
sdg "$@" && between "$(json levels.1.order.u)" 1.9 2.1
sdg "$@" time.scheme=euler && between "$(json levels.1.order.u)" 0.9 1.1
sdg study pipe.ini --levels 2
refuses "needs an unsteady case" study "$root/data/paper-steady.ini" --time
end

begin "an exact solution with regions, a tensor and a source converges"
cat >mixed.ini <<'END'
[mesh]
triangles = 4
[model]
alpha = 2 + x, y/2, 3
beta = 1 + y
[region right]
where = x > 0.5
alpha = 100
[exact]
velocity = sin(x + y), exp(x*y)
pressure = cos(2*x) * y
END
sdg study mixed.ini --levels 2 --json
# At least order 2: on coarse meshes L and p converge faster.
for norm in u L p; do
    between "$(json levels.1.order.$norm)" 1.8 99
done
end

# u = grad(x y) has no shear on the edges at 45 degrees, where du_n/dn is 1 or -1.
begin "an open boundary takes its pressure from the exact solution"
printf 'OFF\n5 2 0\n0 0 0\n2 0 0\n3 1 0\n2 2 0\n0 2 0\n3 0 1 4\n4 1 2 3 4\n' >arrow.off
set -- run mixed.ini mesh.file=arrow.off exact.velocity=y,x exact.pressure=x+2*y model.beta=0 \
    region.right.where=1 model.epsilon=3 solver.tolerance=1e-12 boundary.tip.pressure=exact --json
sdg "$@" 'boundary.tip.where=x>2' && check [ ! -s err ]
small "$(json error.u)" 1e-9
small "$(json error.p)" 1e-8
sdg "$@" 'boundary.tip.where=x<1e-9' && says "up to 3 there"
refuses "needs an [exact]" run pipe.ini boundary.right.pressure=exact
end
