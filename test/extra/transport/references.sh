# Heat and tracers against closed forms and published values.
. test/support/tables.sh

# agrees LABEL VALUE REFERENCE RELATIVE
agrees() {
    echo "$1: $2, against $3 ($(json linear_iterations) iterations, $(json seconds) s)"
    near "$2" "$3" "$4"
}

begin "Ogata and Banks's column"
solve column
agrees "c at x = 0.31" "$(json probes.behind.scalars.c)" 0.815101 1e-3
agrees "c at x = 0.41" "$(json probes.front.scalars.c)" 0.529240 1e-3
agrees "c at x = 0.51" "$(json probes.ahead.scalars.c)" 0.229739 1e-3
end

begin "the growth rate in a layer that is heated from below"
for Ra in 30 60; do
    solve rolls constants.Ra=$Ra output.csv=rolls.csv
    rate=$(column rolls.csv rising.velocity_y |
        awk 'NR == 25 { half = $1 } END { print log($1 / half) / 0.1 }')
    agrees "Ra = $Ra" "$rate" "$(calc "$Ra / 2 - 2 * pi^2")" 5e-3
done
end

# nusselt REFERENCE CASE ARGUMENT...
nusselt() {
    reference=$1
    shift
    begin "the Nusselt number of $*"
    solve "$@"
    agrees "$*" "$(json boundaries.right.scalars.T.flux)" "$reference" 5e-4
    small "$(json scalars.T.imbalance)" 1e-7
    check [ -z "$(json warnings.0)" ]
    end
}

nusselt 2.2448 heated constants.Ra=1e4
nusselt 4.5216 heated
nusselt 8.8252 heated constants.Ra=1e6 mesh.grid=16
nusselt 16.523 heated constants.Ra=1e7 mesh.grid=24 mesh.grading=15
nusselt 2.4241 heated-brinkman
nusselt 5.397 heated-brinkman constants.Ra=500
nusselt 3.44001 heated-foam
nusselt 2.79025 heated-foam constants.Da=1e-4 constants.Ra=1e6 constants.phi=0.9
nusselt 7.77174 heated-foam constants.Da=1e-4 constants.Ra=1e7 constants.phi=0.4

# toe FILE REFERENCE: where c first passes 0.5 along a line, within 0.01.
toe() {
    x=$(awk -F, 'NR > 2 && c < 0.5 && $NF >= 0.5 { print x + ($2 - x) * (0.5 - c) / ($NF - c); exit }
        { x = $2; c = $NF }' "$1")
    echo "$1: c = 0.5 at x = $x, against $2"
    between "$x" "$2 - 0.01" "$2 + 0.01"
}

begin "Henry's wedge, with diffusion"
solve henry
toe henry-low.csv 2.383
toe henry-middle.csv 2.748
end

begin "Henry's wedge, with dispersion"
solve henry constants.D=9.43e-8 scalar.c.dispersivity=0.1,0.01
toe henry-low.csv 1.797
toe henry-middle.csv 2.713
end
