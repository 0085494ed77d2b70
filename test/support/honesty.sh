# Runs the problems of test/data/accuracy/problems.txt, and compares their bars with their errors.
# Source it after common.sh.

# Writes each problem to $SCRATCH/NAME.ini, and the meshes that they read.
write_problems() {
    awk -v folder="$SCRATCH" '/^#### / { close(file); file = folder "/" $2 ".ini" }
        file { print >file }' test/data/accuracy/problems.txt
    for m in 2 6; do awk -v m=$m -f test/data/accuracy/ring.awk >"$SCRATCH/ring-$m.msh"; done
}

# compare NAME MESH: for the last run, a line "name mesh path error bar" for each known number.
compare() {
    known=$(sed -n 's/^#known \([^ ]*\) = \(.*\)/known["\1"] = \2/p' "$SCRATCH/$1.ini")
    flatten | awk -F '\t' -v run="$1 $2" "
        function tanh(x) { return 1 - 2 / (exp(x > 300 ? 600 : 2 * x) + 1) }
        BEGIN { pi = atan2(0, -1); $known }"'
        { got[$1] = $2 }
        END {
            for (path in known) {
                error = got[path] - known[path]
                bar = ("uncertainty." path) in got ? got["uncertainty." path] : -1
                print run, path, (error < 0 ? -error : error), bar
            }
        }' | sort
}

# run_problems WHICH ARGUMENT...: those lines for every run. WHICH is all; or else quick or steady,
# which take only such problems, on their first mesh.
run_problems() {
    which=$1
    shift
    grep '^#### ' test/data/accuracy/problems.txt | while read -r _ name command mark; do
        [ "$which" = quick ] && [ "$mark" != quick ] && continue
        [ "$which" = steady ] && grep -q '^\[time' "$SCRATCH/$name.ini" && continue
        for mesh in $(sed -n 's/^#meshes //p' "$SCRATCH/$name.ini"); do
            $SDG "$command" "$SCRATCH/$name.ini" "$mesh" --json --quiet "$@" >"$SCRATCH/out"
            compare "$name" "$mesh"
            [ "$which" = all ] || break
        done
    done
}

# judge_bars FILE [MOST]: prints the misses and a summary of such lines. It fails unless the error is
# inside the bar for 95% of the numbers, and the median bar is under MOST (5) times the error. A
# number with no bar counts as a miss.
judge_bars() {
    awk '$5 == "null" || $4 > $5 {
        printf "  %s %s %s: error %.2g, bar %s\n", $1, $2, $3, $4, $5 == "null" ? "unknown" : sprintf("%.2g", $5) }' "$1"
    awk '{ printf "%.6f %s\n", ($5 == "null" ? 0 : $4 > 0 && $5 < 1e9 * $4 ? $5 / $4 : 1e9), $1 }' "$1" |
        sort -n | awk -v most="${2:-5}" '{ ratio[NR] = $1; inside += $1 >= 1; problems += !seen[$2]++ }
        END {
            median = ratio[int((NR + 1) / 2)]
            printf "%d problems, %d numbers: %d (%.1f%%) are inside their bars\n", problems, NR,
                inside, 100 * inside / NR
            printf "bar over error: median %.2f, tenth percentile %.2f, ninetieth %.2f\n", median,
                ratio[int(NR / 10) + 1], ratio[int(0.9 * NR)]
            exit !(inside >= 0.95 * NR && median < most + 0)
        }'
}
