# Permeability of periodic cells, and media of high contrast.
. test/support/tables.sh

# permeability CASE ARGUMENT...: sets xx, xy, yx and yy.
permeability() {
    case_name=$1
    shift
    sdg permeability "$data/$case_name.ini" "$@" --json
    xx=$(json permeability.0.0) xy=$(json permeability.0.1)
    yx=$(json permeability.1.0) yy=$(json permeability.1.1)
}

begin "layers from a formula: the arithmetic mean along, the harmonic mean across"
permeability layers
near "$xx" "0.75 + 0.25e-6" 1e-7
near "$yy" "1 / (0.75 + 0.25e6)" 1e-7
small "$xy" 1e-10
small "$yx" 1e-10
end

begin "a picture with closed pores and cells that touch at corners"
permeability pores
near "$xx" "0.25 ^ 3 / 12" 1e-7
small "$yy" 1e-15
near "$(json porosity)" "91 / 256" 1e-12
permeability pores mesh.grid=8,8 "mesh.keep=sin(8*pi*x) * sin(8*pi*y) > 0" # a chessboard
small "$xx" 1e-15
small "$yy" 1e-15
end

begin "a slit from a picture, and the same slit mirrored"
permeability slit
near "$xx" "2 ^ 3 / (12 * 8) * 18e-6 ^ 2" 1e-7
permeability slit mesh.mirror=yes
near "$xx" "4 ^ 3 / (12 * 16) * 18e-6 ^ 2" 1e-7
end

# Sangani and Acrivos (1982)
for row in 10:24.83 30:102.90 50:532.55 70:1.352e4; do
    begin "the drag on an array of cylinders that fill ${row%:*}%"
    permeability cylinders "mesh.file=$data/cylinders${row%:*}.msh"
    near "$(calc "1 / $xx")" "${row#*:}" 5e-3
    near "$yy" "$xx" 1e-6
    end
done

# The sample's columns are distance, x, y, u1, u2 and p.
begin "no oscillation with the flow along a jump of 1e6"
solve jump
small "$(largest jump.csv '$4 * ($3 > 0.5 ? 1e6 : 1) - 1')" 1e-5
solve jump model.epsilon=1e-8
small "$(largest jump.csv '$4 - ($3 > 0.5 ? 1e-6 : 1)')" 1e-4
solve jump model.epsilon=1 # the peak is near 0.11
small "$(largest jump.csv '$3 > 0.5 ? $4 : 0')" 1e-4
between "$(column jump.csv velocity_x | awk 'NR > 1 && $1 > u + 1e-4 { n++ } { u = $1 }
    END { print n + 0 }')" 0 0
end

begin "no oscillation with the flow across a jump of 1e6"
for epsilon in 0 1; do
    solve jump model.force=0,1 model.epsilon=$epsilon
    small "$(largest jump.csv '$5 * 500000.5 - 1')" 1e-6
    small "$(largest jump.csv '$6 - ($3 > 0.5 ? 1 - $3 : $3) * (1 - 1 / 500000.5)')" 1e-6
done
end

# Cardwell and Parsons: forbidding all flow across the rows gives too little, and letting it go
# free gives too much. The cells are squares, so their size cancels.
begin "the generated reservoir's flux lies within its bounds, after at most 60 iterations"
solve reservoir
between "$(json boundaries.outlet.flux)" \
    "$(awk '{ r = 0; for (i = 1; i <= NF; i++) r += 1 / $i; q += 1 / r } END { print q }' \
        "$data/reservoir.txt")" \
    "$(awk '{ for (i = 1; i <= NF; i++) k[i] += $i }
        END { for (i in k) r += 1 / k[i]; print 1 / r }' "$data/reservoir.txt")"
near "$(json boundaries.inlet.flux)" "-$(json boundaries.outlet.flux)" 1e-12
between "$(json linear_iterations)" 1 60
end

begin "a random two-phase picture, at 64 by 64, takes at most 100 iterations"
solve speckle mesh.grid=64,64
between "$(json linear_iterations)" 1 100
end

begin "the example of make run carries its inflow"
solve obstacle time.steps=2 solver.degree=1
near "$(json boundaries.outlet.flux)" "0.12 * 0.02 * (1 - exp(-5))" 1e-10
between "$(json boundaries.pipe.force.0)" 1e-6 1e6
end
