# The examples check themselves as pages.sh runs them. These are the checks that they cannot make.
. test/support/common.sh

begin "every example is run by a page"
for source in docs/examples/*.c; do
    name=${source##*/}
    check grep -rqE "^\\\$ build/examples/${name%.c}( |\$)" docs
done
end

begin "the first program's flux is the Brinkman channel's, 1 - tanh(5) / 5"
flux=$($RUNNER "$BUILD/examples/first")
near "${flux#flux }" "1 - (1 - exp(-10)) / (1 + exp(-10)) / 5" 1e-3
end

# transposes A B: the two Matrix Market files are whole, not zero, and each other's transposes.
transposes() {
    check awk '
        FNR == 1 { file++; if ($0 != "%%MatrixMarket matrix coordinate real general") bad++; next }
        FNR == 2 { rows[file] = $1; columns[file] = $2; left[file] = $3; next }
        $1 < 1 || $1 > rows[file] || $2 < 1 || $2 > columns[file] { bad++ }
        file == 1 { difference[$1, $2] += $3; norm += $3 * $3 }
        file == 2 { difference[$2, $1] -= $3 }
        { left[file]-- }
        END {
            for (entry in difference) defect += difference[entry] ^ 2
            exit bad || left[1] || left[2] || rows[1] != columns[2] || !(defect < 1e-24 * norm)
        }' "$SCRATCH/$1.mtx" "$SCRATCH/$2.mtx" >/dev/null || echo "    $1 and $2"
}

begin "the written matrices are adjoint in pairs"
check $RUNNER "$BUILD/examples/matrices" "$SCRATCH"
for form in Bh Th small_bh; do transposes $form ${form}_star; done
transposes Z Zt
for symmetric in project K ZtKZ; do transposes $symmetric $symmetric; done
end
