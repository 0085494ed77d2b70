# The deepest stack under any sdg_ function, from gcc's -fcallgraph-info=su. Fails on recursion
# and on frames of unbounded size. The caller's callbacks, libm and mem* are not counted.
#
# A call through a pointer is taken to reach the deepest of the functions named in the variable
# `pointed`: those whose address is taken. Such calls nest twice at most: a Krylov step, then an
# operator. Those in core/problem/fields.c are the caller's fields.
BEGIN { FS = "\"" }

/^node/ && match($4, /[0-9]+ bytes/) {
    frame[$2] = substr($4, RSTART, RLENGTH) + 0
    if ($4 ~ /dynamic\)/)
        failure = $2 " has a frame of unbounded size"
    if ($2 ~ /^sdg_/)
        entries = entries " " $2
    name = $2
    sub(/.*:/, "", name)
    if (index(" " pointed " ", " " name " "))
        targets = targets " " $2
}

/^edge/ && !($4 == "__indirect_call" && $6 ~ /^core\/problem\/fields.c/) { callees[$2] = callees[$2] " " $4 }

function deepest(names, hops,    list, count, i, most, d) {
    count = split(names, list, " ")
    for (i = 1; i <= count; i++) {
        d = list[i] != "__indirect_call" ? depth(list[i], hops) : hops ? deepest(targets, hops - 1) : 0
        most = d > most ? d : most
    }
    return most
}

function depth(name, hops) {
    if (!((name, hops) in known)) {
        known[name, hops] = -1
        known[name, hops] = frame[name] + deepest(callees[name], hops)
    } else if (known[name, hops] < 0) {
        failure = name " is recursive"
    }
    return known[name, hops]
}

END {
    worst = deepest(entries, 2)
    print failure ? failure : worst
    exit failure != ""
}
