#!/bin/sh
# Every file of $SHARED/meshes/expected.tsv has its listed counts, area and tags, and carries a
# linear flow, which degree 1 holds exactly, in the Stokes and in the Darcy limit.
. test/support/common.sh
tab=$(printf '\t')

# tags KEY: the last run's groups in the table's notation, number[=name]:count;...
tags() {
    flatten | awk -F '\t' -v key="$1." '
        index($1, key) == 1 { count[substr($1, length(key) + 1)] = $2 }
        index($1, "tag_numbers." key) == 1 {
            name = substr($1, length("tag_numbers." key) + 1)
            list = list (list == "" ? "" : ";") $2 (name == $2 ? "" : "=" name) ":" count[name]
        }
        END { print list == "" ? "-" : list }'
}

# solves EPSILON ALPHA: in coordinates scaled to the box, so that u and p are of size 1.
solves() {
    cat >"$SCRATCH/case.ini" <<END
[constants]
size = max($x1 - ($x0), $y1 - ($y0))
[mesh]
file = "$SHARED/meshes/$file"
[model]
epsilon = $1 * size
alpha = $2 / size
[exact]
velocity = 1 + (x - ($x0) + 2 * (y - ($y0))) / size, (3 * (x - ($x0)) - (y - ($y0))) / size
pressure = (x - ($x0) - 2 * (y - ($y0))) / size
END
    sdg run "$SCRATCH/case.ini" --json
    small "$(json error.u)" "1e-7 * sqrt($area)"
    small "$(json error.p)" "1e-5 * sqrt($area)"
}

tail -n +2 "$SHARED/meshes/expected.tsv" |
    while IFS=$tab read -r file cells area loops boundaries _ edges untagged lines regions _; do
        if [ "$cells" = NA ]; then
            begin "$file is refused"
            refuses "3D cells" mesh "$SHARED/meshes/$file"
            end
            continue
        fi
        begin "$file is as listed"
        sdg mesh "$SHARED/meshes/$file" --json
        check [ "$(json cells)" = "$cells" ]
        near "$(json area)" "$area" 1e-10
        check [ "$(json boundary_loops)" = "$loops" ]
        check [ "$(json boundary_edges)" = "$edges" ]
        check [ "$(json untagged_boundary_edges)" = "$untagged" ]
        check [ "$(tags boundaries)" = "$boundaries" ]
        check [ "$(tags interior_lines)" = "$lines" ]
        check [ "$(tags regions)" = "$regions" ]
        end
        x0=$(json box.0) x1=$(json box.1) y0=$(json box.2) y1=$(json box.3)
        begin "$file in the Stokes limit"
        solves 1 0
        end
        begin "$file in the Darcy limit"
        solves 0 1
        end
    done
