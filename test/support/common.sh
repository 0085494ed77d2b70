# Helpers for the tests that run the command. Source it from the project's root:
#
#     . test/support/common.sh
#     begin "a channel carries its flux"
#     sdg run data/channel.ini --json
#     near "$(json boundaries.right.flux)" 0.0833333 1e-3
#     end
#
# Each check prints what went wrong. A test that checks nothing fails.

begin() {
    test_name=$1 checks=0 failures=0
}

end() {
    if [ "$checks" -gt 0 ] && [ "$failures" -eq 0 ]; then
        echo "ok $test_name"
    else
        echo "FAIL $test_name"
    fi
}

# check COMMAND...: the command succeeds.
check() {
    checks=$((checks + 1))
    "$@" && return
    failures=$((failures + 1))
    echo "  not so: $*"
    return 1
}

# exits CODE ARGUMENT...: runs sdg, into $SCRATCH/out and $SCRATCH/err, and checks its exit code.
exits() {
    wanted=$1
    shift
    $SDG "$@" >"$SCRATCH/out" 2>"$SCRATCH/err"
    check [ $? -eq "$wanted" ] || { echo "    sdg $*" && sed 's/^/    /' "$SCRATCH/err"; }
}

# sdg ARGUMENT...: the same, for a run that must succeed.
sdg() {
    exits 0 "$@"
}

# says TEXT, prints TEXT: the last run's standard error, or output, holds the text.
says() {
    check grep -qF -e "$1" "$SCRATCH/err" || sed 's/^/    /' "$SCRATCH/err"
}

prints() {
    check grep -qF -e "$1" "$SCRATCH/out"
}

# refuses TEXT ARGUMENT...: sdg reports bad input, with the text in its message.
refuses() {
    cause=$1
    shift
    exits 2 "$@"
    says "$cause"
}

# flatten: the last run's JSON as lines of "path<tab>value", such as probes.a.velocity.0
flatten() {
    awk '{ text = text $0 }
    END {
        while (match(text, /"([^"\\]|\\.)*"|[][{},:]|[^][{},:" \t]+/)) {
            word = substr(text, RSTART, RLENGTH)
            text = substr(text, RSTART + RLENGTH)
            if (word == "{" || word == "[") {
                list[++depth] = word == "["
                naming = word == "{"
                key[depth] = 0
            } else if (word == "}" || word == "]") {
                depth--
            } else if (word == ",") {
                naming = !list[depth]
                if (list[depth]) key[depth]++
            } else if (word == ":") {
                naming = 0
            } else {
                if (word ~ /^"/) word = substr(word, 2, length(word) - 2)
                if (naming) { key[depth] = word; continue }
                path = key[1]
                for (i = 2; i <= depth; i++) path = path "." key[i]
                print path "\t" word
            }
        }
    }' "$SCRATCH/out"
}

# json PATH: one value of the last run's JSON; nothing if it has none.
json() {
    flatten | awk -F '\t' -v path="$1" '$1 == path { print $2 }'
}

# calc EXPRESSION: its value, by awk, which also knows pi.
calc() {
    awk "BEGIN { pi = atan2(0, -1); printf \"%.17g\n\", ($1) }"
}

is_between() {
    awk -v value="$1" "BEGIN { pi = atan2(0, -1)
        exit !(value ~ /^[-+]?[0-9.]/ && value + 0 >= ($2) && value + 0 <= ($3)) }"
}

# between VALUE LOW HIGH; near VALUE EXPECTED RELATIVE; small VALUE BOUND.
# All but VALUE may be expressions.
between() {
    check is_between "$1" "$2" "$3"
}

near() {
    between "$1" "($2) - ($3) * sqrt(($2) ^ 2)" "($2) + ($3) * sqrt(($2) ^ 2)"
}

small() {
    between "$1" "-($2)" "$2"
}
