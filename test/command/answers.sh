# Ordinary problems that are easy to get badly wrong. Each gives its right value, or says why not.
. test/support/tables.sh
answers=$root/test/data/answers

# answer CASE ARGUMENT...: runs one of those problems, for `json` to read.
answer() {
    case_name=$1
    shift
    sdg run "$answers/$case_name.ini" "$@" --json
}

# total NAME: the sum of one quantity over all the boundaries.
total() {
    flatten | awk -F '\t' -v name="$1" '$1 ~ "^boundaries[.].*[.]" name "$" { sum += $2 }
        END { printf "%.17g\n", sum }'
}

begin "a constant tensor gives u = K grad p / mu, for both signs of its xy"
for xy in 5e-13 -5e-13; do
    for viscous in "" model.epsilon=0; do
        answer tensor model.permeability=2e-12,$xy,1e-12 $viscous
        near "$(json mean_velocity.0)" 2e-6 1e-4
        near "$(json mean_velocity.1)" "$xy * 1e6" 1e-4
    done
done
end

begin "a fracture follows the cubic law, in Brinkman rock and in Darcy rock"
for darcy in "" "model.epsilon=0 region.fracture.epsilon=1e-3"; do
    solve fracture $darcy
    near "$(json boundaries.right.flux)" "1e-4 ^ 3 * 1000 / (12 * 1e-3 * 0.1)" 5e-4
    check [ ! -s err ]
done
end

begin "a channel over a bed carries Beavers and Joseph's flux"
# The slip adds 0.3% to the flux.
for darcy in "" region.bed.epsilon=0; do
    solve bed $darcy
    near "$(json boundaries.right.flux)" "1e-6 / 12e-3 * (1 + 3 * 1002 / (1000 * 1001)) + 1e-9" 5e-4
done
# With the factor a, the channel gains 3 (s + 2 a) / (s (1 + a s)), where s = h / sqrt(K).
for key in model region.bed; do
    solve bed region.bed.epsilon=0 $key.beavers_joseph=0.01
    near "$(json boundaries.right.flux)" "1e-6 / 12e-3 * (1 + 3 * 1000.02 / (1000 * 11)) + 1e-9" 5e-4
done
refuses "model.beavers_joseph=-1:" run "$data/bed.ini" model.beavers_joseph=-1
end

begin "a source narrower than the cells is warned of, and a well in its place pumps 1"
for r in 0.15 1; do
    answer well constants.r=$r
    says "well.ini:9: the mesh does not resolve the source"
done
answer well "model.source=hypot(x - 13, y - 7) < 0.01" && says "0 at every point"
answer well "model.source=hypot(x - 13, y - 7) < 100" && check [ ! -s err ]
answer well constants.r=60 && check [ ! -s err ]
near "$(json source)" -1 1e-6
answer well model.source= well.pump.at=13,7 well.pump.rate=-1 && check [ ! -s err ]
near "$(json boundaries.all.flux)" -1 1e-12
end

begin "two discs of source that differ on the mesh point to rate, which balances them"
refuses '`rate`' run "$answers/fivespot.ini"
answer fivespot region.inj.rate=1 region.prod.rate=-1 && check [ ! -s err ]
small "$(json source)" 1e-12
end

begin "a slot narrower than two edges carries its true flux"
refuses "an imbalance of 0.25" run "$answers/imbalance.ini" && says '`flux`' && says '`pressure`'
answer imbalance boundary.right.pressure=0
near "$(json boundaries.left.flux)" -1 1e-5
end

begin "a region half a cell thick is warned of"
answer screen && says "screen.ini:8:" && says "2 times as much" && says "[screen]"
answer screen mesh.grid=100,2 "region.screen.where=2.5 < x < 2.55" && check [ ! -s err ]
near "$(json boundaries.left.mean_pressure)" 60.90 1e-4
end

begin "a tag named walls does not hide the untagged edges"
answer walls
near "$(total length)" 8 1e-12
near "$(json boundaries.walls.length)" 3 1e-12
near "$(json "boundaries.other walls.length")" 3 1e-12
small "$(total force.0)" 1e-7
small "$(total force.1)" 1e-7
end

begin "a long step after far shorter ones does not overshoot"
answer step
answer step --resume time.end=3 time.dt=1
near "$(column rs.csv right.flux | awk 'NR == 11')" 1 0.02
end

begin "nothing reports a pressure for the time before the first step"
answer first-frame output.csv=first.csv probe.inlet.at=0,0.5
check [ "$(grep -c 'Name="pressure"' acc_000000.vtu)" -eq 0 ]
holds acc_000001.vtu 'Name="pressure"'
near "$(column first.csv time | awk 'NR == 1')" 0.01 1e-12
near "$(column first.csv inlet.pressure | awk 'NR == 1')" "1 + sin(0.1) + sin(0.1) / 0.01" 1e-6
end

begin "a thin wall stands at map coordinates as it does near the origin"
for mesh in local utm; do
    answer wall "mesh.file=$answers/$mesh.msh"
    near "$(json boundaries.right.flux)" 0.2837 2e-4
done
end

begin "a resampled picture is warned of, and its own pixels give the slit's permeability"
sdg permeability "$answers/slit.ini" --json && says "warning"
sdg permeability "$answers/slit.ini" mesh.grid=60,40 solver.degree=2 --json && check [ ! -s err ]
near "$(json permeability.0.0)" 1.1664e-9 1e-6
end

begin "periodic sides that do not match are warned of, and mirror mends them"
sdg permeability "$answers/ramp.ini" --json && says "do not match" && says "mirror = yes"
sdg permeability "$answers/ramp.ini" mesh.mirror=yes --json && check [ ! -s err ]
mirrored=$(json permeability.0.0)
near "$mirrored" 3.75e-4 1e-2 # the flux between two pressures, whose open ends have no shear
awk 'NR > 3 { row[++n] = $0; for (i = NF; i > 0; i--) row[n] = row[n] " " $i }
    END { print "P2 128 128 255"; for (i = -n; i <= n; i++) if (i) print row[i < 0 ? -i : i] }' \
    "$answers/ramp.pgm" >fourfold.pgm
sdg permeability "$answers/ramp.ini" field.im.file=fourfold.pgm mesh.grid=128 mesh.scale=2 --json
near "$mirrored" "$(json permeability.0.0)" 1e-6
end

begin "water at a Reynolds number of 1000 is not passed off as creeping flow"
answer inertia && says '`convection = yes`'
between "$(sed -n 's/.*Reynolds number of about \([0-9]*\).*/\1/p' err)" 700 1500
end
