# The figures of docs/accuracy.md, each checked against its goal.
. test/support/common.sh
. test/support/honesty.sh
write_problems

begin "the bars of --check are honest"
echo "--check, on a coarse and a fine mesh:"
run_problems all --check >"$SCRATCH/table"
check judge_bars "$SCRATCH/table"
end

begin "the bars of [solver] accuracy hold the error"
echo "solver.accuracy=1e-2, from the coarse mesh:"
run_problems steady solver.accuracy=1e-2 solver.max_cells=3000 >"$SCRATCH/table" 2>/dev/null
check judge_bars "$SCRATCH/table" 1e9
end

# The order is that of h, where h^-2 is the number of unknowns. Equal cells give 0.54.
begin "the re-entrant corner regains the order of a smooth solution"
for k in 1 2; do
    for accuracy in 1e-2 1e-4; do
        sdg run "$SCRATCH/stokes-corner.ini" mesh.grid=2 solver.degree=$k solver.accuracy=$accuracy \
            'boundary.wall.where=x > -1e-9 && y < 1e-9 && x * y > -1e-9' --json
        n0=$n1 e0=$e1 n1=$(json unknowns) e1=$(json error.L)
        printf 'corner, k = %d, accuracy %s: %d unknowns, error in L %.2g\n' $k $accuracy "$n1" "$e1"
    done
    order=$(calc "2 * log($e0 / $e1) / log($n1 / $n0)")
    printf '  order %.2f\n' "$order"
    between "$order" "$k + 0.9" 99
done
end

# show NAME PATH VALUE ACCURACY: prints how the last run did, and checks its error and its bar.
show() {
    error=$(calc "sqrt(($(json "$2") / ($3) - 1) ^ 2)") bar=$(calc "$(json "uncertainty.$2") / ($3)")
    printf '%s: %d cells on mesh %d, error %.2g, bar %.2g, %.2f s\n' "$1" "$(json cells)" \
        "$(json accuracy.meshes)" "$error" "$bar" "$(json seconds)"
    between "$bar" "$error" "$4"
}

begin "a checkerboard and a thin layer"
sdg run "$SCRATCH/checkerboard-10.ini" mesh.grid=2 solver.accuracy=1e-3 --json
show checkerboard boundaries.right.flux "1 / sqrt(10)" 1e-3
between "$(json cells)" 1 3000
sdg run "$SCRATCH/brinkman-400.ini" mesh.grid=4 solver.accuracy=1e-3 --json
show "layer, flux" boundaries.right.flux "0.995 / 400 ^ 2" 1e-3
show "layer, shear" boundaries.bottom.force.0 "1 / 400" 1e-2
end

if [ -n "$ROCK" ]; then
    begin "a picture of rock reaches 1%"
    cp "$ROCK" "$SCRATCH/rock.pgm"
    printf '[mesh]\npicture = rock.pgm\npixel = 1 / 256\n' >"$SCRATCH/rock.ini"
    sdg permeability "$SCRATCH/rock.ini" solver.accuracy=1e-2 --json
    show rock permeability.0.0 1.180e-5 1e-2
    end
fi

# Runs the start-up, and sets `error` to the greatest error of its flux at any step.
start_up() {
    sdg run test/data/accuracy/start-up.ini output.csv="$SCRATCH/history.csv" --json "$1"
    error=$(awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i ~ /right.*flux/) column = i; next }
        { e = $column - 1 + (exp(-$2) + ($2 < 0.5 ? exp(-1000 * $2) : 0)) / 2
          if (e * e > most) most = e * e } END { print sqrt(most) }' "$SCRATCH/history.csv")
    printf 'start-up, %s: %d steps, error %.2g\n' "$1" "$(json steps)" "$error"
}

begin "a start-up with two time scales takes a tenth of the equal steps"
start_up time.accuracy=1e-2
chosen=$error
start_up time.steps=$(($(json steps) * 500))
between "$error" "$chosen" 1
end
