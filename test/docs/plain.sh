# docs/examples/plain.c against the independent implementation and the library, and the solutions
# to the exercises that change it.
. test/support/common.sh

# run PROGRAM ARGUMENT...: runs an example, for `cell` to read.
run() {
    program=$1
    shift
    check sh -c '"$@" >"$SCRATCH/table"' sh $RUNNER "$BUILD/examples/$program" "$@"
}

# cell ROW COLUMN: the errors of u, L and p are in columns 3, 5 and 7, each before its order.
cell() {
    awk -v row="$1" -v column="$2" 'NR == row + 1 { print $column }' "$SCRATCH/table"
}

# matches TABLE EPS BETA ROWS: the last run has the direct_ errors of that block's first rows.
matches() {
    for row in $(awk "BEGIN { for (i = 1; i <= $4; i++) print i }"); do
        for field in 0 1 2; do
            near "$(cell $row $((3 + 2 * field)))" "$(awk "\$1 == $1 && \$3 == $2 && \$4 == $3 &&
                \$5 == 2 ^ $row { print \$(10 + $field) }" data/paper-tables.tsv)" 0.01
        done
    done
}

begin "plain.c stands alone, in at most 500 lines"
check [ "$(grep -c '' docs/examples/plain.c)" -le 500 ]
check [ "$(grep '^#' docs/examples/plain.c | grep -cvE '<(math|stdio|stdlib|string)\.h>')" = 0 ]
end

begin "with no arguments it has the errors of Table 3"
run plain
matches 3 1 1 3
between "$(cell 3 4)" 1.95 2.05
end

begin "it has those of backward Euler, of the Darcy limit and of a large beta"
run plain bdf=1 n=4
matches 1 1 1 2
run plain eps=1e-8 n=4
matches 3 1e-8 1 2
run plain beta=1000 n=2
matches 4 1 1000 1
end

begin "on a Voronoi mesh it agrees with the library"
mesh=$PWD/docs/examples/voronoi.off
for eps in 1 1e-4; do
    run plain "$mesh" steps=2 eps=$eps beta=100
    sdg run data/paper.ini "mesh.file=$mesh" time.steps=2 model.epsilon=$eps model.beta=100 --json
    near "$(cell 1 3)" "$(json error.u)" 1e-3
    near "$(cell 1 5)" "$(json error.L)" 1e-3
    near "$(cell 1 7)" "$(json error.p)" 1e-3
done
end

# rejects TEXT ARGUMENT: the program fails, with the text in its message.
rejects() {
    $RUNNER "$BUILD/examples/plain" "$2" >/dev/null 2>"$SCRATCH/err"
    check [ $? -eq 1 ]
    says "$1"
}

begin "it refuses what it cannot solve"
rejects "or an OFF file" epsilon=1
rejects "eps > 0" eps=0
for polygon in '3 0 2 1:anticlockwise' '3 0 1 3:no such vertex' '2 0 1:polygon is bad' \
    '3 0 1 2:do not tile'; do
    printf '%s\n' OFF '3 1 0' '0 0 0' '1 0 0' '0 1 0' "${polygon%:*}" >"$SCRATCH/bad.off"
    rejects "${polygon#*:}" "$SCRATCH/bad.off"
done
end

begin "the cubic drag law keeps the orders, and is not the quadratic one"
run plain beta=1000 n=2 steps=4
quadratic=$(cell 1 7)
run plain-cubic beta=1000 steps=4
for column in 4 6 8; do between "$(cell 3 $column)" 1.85 2.15; done
between "$(calc "($(cell 1 7) / $quadratic - 1) ^ 2")" 0.01 1
end

begin "the midpoint rule has order 2 in time, and BDF2's limit"
set --
for steps in 2 4 8; do
    run plain-midpoint eps=0.01 n=2 steps=$steps
    set -- "$@" "$(cell 1 5)"
done
between "$(calc "log(($1 - $2) / ($2 - $3)) / log(2)")" 1.85 2.15
run plain eps=0.01 n=2 steps=64
near "$(calc "$3 + ($3 - $2) / 3")" "$(cell 1 5)" 1e-4
end

begin "a solution that no longer fits plain.c is noticed"
printf '%s\n' '@@ -1 +1 @@' '-no such line' '+another' >"$SCRATCH/stale.patch"
awk -f test/docs/lessons/patch.awk "$SCRATCH/stale.patch" docs/examples/plain.c >/dev/null 2>"$SCRATCH/err"
check [ $? -eq 1 ]
says "hunk 1 does not fit"
end
