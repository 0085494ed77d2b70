# The cases in data/ that have closed forms; docs/validation.md has the figures.
. test/support/tables.sh

drop() {
    calc "$(json "boundaries.$1.mean_pressure") - ($(json "boundaries.$2.mean_pressure"))"
}

stream_extreme() {
    calc "$(json stream_function.max) - ($(json stream_function.min))"
}

begin "the Brinkman channel's flux"
solve channel
near "$(json boundaries.right.flux)" "(1 - 0.2 * (exp(10) - 1) / (exp(10) + 1)) / 100" 1e-3
end

begin "plug flow's pressure drop"
solve plug
near "$(drop left right)" "1.5 * (40 * 2 + 7 * 2 ^ 2)" 1e-6
end

begin "radial flow's pressure drop"
solve radial
near "$(drop well rim)" "3 * 2 * log(10) / (2 * pi) + 2 ^ 2 * (10 - 1) / (4 * pi ^ 2)" 1e-3
near "$(json boundaries.rim.flux)" 2 1e-8
end

begin "the stirred disc's stream function"
solve disc
near "$(stream_extreme)" "1 / 64" 1e-3
end

begin "Ergun's pressure drop, in SI units"
solve ergun
near "$(drop left right)" \
    "0.5 * 0.6 * 0.8 / (0.4 ^ 3 * 3e-3) * (150 * 1.8e-5 * 0.6 / 3e-3 + 1.75 * 1.2 * 0.8)" 1e-6
end

begin "a well's flux, speed and pressure"
solve well
near "$(json boundaries.all.flux)" 2 1e-3
near "$(json probes.near.velocity.1)" "0.8 * 2 / (2 * pi * 0.5)" 1e-3
near "$(json probes.near.pressure)" "3 * 2 * log(2) / (2 * pi)" 1e-3
end

begin "the lid-driven cavity's stream function"
solve cavity output.streamlines=0
near "$(json stream_function.min)" -0.100076 1e-3
end

begin "micrometres and kilometres take the same iterations to the same answer"
solve units
linear=$(json linear_iterations) nonlinear=$(json nonlinear_iterations)
speed=$(json probes.gap.velocity.0) pressure=$(drop left right)
for m in 1e6 1e-3; do
    solve units constants.m=$m
    near "$(json linear_iterations)" "$linear" 0
    near "$(json nonlinear_iterations)" "$nonlinear" 0
    near "$(json probes.gap.velocity.0)" "$speed * $m" 1e-8
    near "$(drop left right)" "$pressure / $m" 1e-7
done
end
