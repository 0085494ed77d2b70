# Flows that shed vortices.
. test/support/tables.sh

# peak FILE NAME: the highest value in a column.
peak() {
    column "$1" "$2" | awk 'NR == 1 || $1 > top { top = $1 } END { print top }'
}

begin "a porous post sheds vortices, with a steady period"
solve shedding
column shedding.csv time >times
column shedding.csv wake.velocity_y | paste times - | awk '
    before < 0 && $2 >= 0 { at = $1 - $2 * ($1 - then) / ($2 - before); if (last) print at - last; last = at }
    { then = $1; before = $2 }' | tail -n 2 >periods
swing=$(peak shedding.csv wake.velocity_y)
echo "post: periods $(tr '\n' ' ' <periods)s, sideways speed $swing m/s"
near "$(head -n 1 periods)" "$(tail -n 1 periods)" 0.01
between "$swing" "0.015 / 2" 0.015
holds shedding.svg vorticity
end

begin "the cylinder 2D-3 has its largest drag and lift"
solve cylinder-pulse
drag=$(calc "20 * $(peak cylinder-pulse.csv cylinder.force_x)")
lift=$(calc "20 * $(peak cylinder-pulse.csv cylinder.force_y)")
difference=$(calc "$(json probes.front.pressure) - ($(json probes.back.pressure))")
echo "2D-3: drag $drag, lift $lift, difference $difference"
near "$drag" 2.95092 1e-3
near "$lift" 0.47795 1e-2
near "$difference" -0.1116 2e-3
end
