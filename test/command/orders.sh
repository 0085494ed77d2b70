# Order k + 1 with materials, slip, periodic pairs and sources.
. test/support/tables.sh

for name in interface tensor slip periodic source; do
    begin "order k + 1 in u, L and p: $name"
    for k in 1 2 3; do
        sdg study "$data/$name.ini" solver.degree=$k solver.tolerance=1e-11 --levels 3 --json
        for field in u L p; do
            between "$(json levels.2.order.$field)" "$k + 0.85" "$k + 2.2" # p can gain one
        done
    done
    end
done
