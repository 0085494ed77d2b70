# For the tests that solve the cases in data/ and read their tables. Source it from the project's
# root in place of test/support/common.sh. It moves to $SCRATCH, where the results then land.
. test/support/common.sh
root=$PWD data=$PWD/data
cd "$SCRATCH" || exit 1

# solve CASE ARGUMENT...: runs data/CASE.ini, for `json` to read.
solve() {
    case_name=$1
    shift
    sdg run "$data/$case_name.ini" "$@" --json
}

# column FILE NAME: the values in one column of a CSV file.
column() {
    awk -F, -v name="$2" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) c = i }
        NR > 1 && c { print $c }' "$1"
}

# largest FILE EXPRESSION: over the rows of a CSV file, the largest size of an awk expression.
largest() {
    awk -F, "NR > 1 { v = $2; if (v * v >= top * top) top = v < 0 ? -v : v }
        END { print top }" "$1"
}

# holds FILE TEXT
holds() {
    check grep -qF -e "$2" "$1"
}
