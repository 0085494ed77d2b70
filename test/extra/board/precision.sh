#!/bin/sh
# Each case of precision.txt must, with every preconditioner, be solved in float with u within 0.5%
# of double's, or be refused as too much for float: its last word says which. A float factor of
# the whole system may break down before that can be told, so only patches must name the cause.
cases=test/extra/board/precision.txt
cut -d ' ' -f 1-6 $cases >"$SCRATCH/cases"
echo 'flow       eps steps k  n grading  u, p: patches     points            factor'
"$BUILD/board/precision-double" "$SCRATCH/cases" |
    "$BUILD/board/precision-float" "$SCRATCH/cases" >"$SCRATCH/results"
cat "$SCRATCH/results"
paste -d ' ' $cases "$SCRATCH/results" | awk '{
    good = NF == 19
    for (i = 14; i < 19; i += 2)
        good = good && ($7 == "refused" ? $i == "refused" && $15 == "float" : $i ~ /^[0-9]/ && $i < 0.005)
    print good ? "ok" : "FAIL", $1, $2, $3, $4, $5, $6, $7
}'
