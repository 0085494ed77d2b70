# The paper's tables, against the independent implementation of data/paper-tables.tsv.
. test/support/common.sh

begin "all 64 rows are within 1% of the direct solver's, beside the printed values"
sdg paper --json
flatten >"$SCRATCH/rows"
check awk -F '\t' '
    function expect(name, value, slack, ours) {
        ours = got["rows." (FNR - 2) "." name]
        if (ours != "" && ours >= value * (1 - slack) && ours <= value * (1 + slack)) good++
        else print "  row " FNR - 1 ": " name " is " ours ", not " value
    }
    NR == FNR { got[$1] = $2; next }
    FNR > 1 {
        expect("table", $1, 0); expect("epsilon", $3, 1e-12); expect("beta", $4, 0)
        expect("n", $5, 0); expect("steps", $6, 0)
        for (i = 1; i <= 3; i++) {
            expect("printed." substr("uLp", i, 1), $(6 + i), 1e-12)
            expect("error." substr("uLp", i, 1), $(9 + i), 0.01)
        }
    }
    END { exit good != 64 * 11 }' "$SCRATCH/rows" data/paper-tables.tsv
end

begin "data/paper.ini is the same problem"
row=$(json rows.35.error.p)
sdg run data/paper.ini --json
near "$(json error.p)" "$row" 1e-9
end

begin "the table says that the printed values differ"
sdg paper 3 mesh.grid=2 time.steps=2
prints "2.51e-02"
prints "differ from the printed"
end
