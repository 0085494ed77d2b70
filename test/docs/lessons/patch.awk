# awk -f patch.awk PATCH FILE prints the file with a unified diff applied, so that the lessons'
# solutions build without the patch program. A hunk is found by its text, not by its line numbers.

FNR == NR {
    mark = substr($0, 1, 1)
    if (mark == "@") hunks++
    else if (hunks) {
        if (mark != "+") old[hunks] = old[hunks] substr($0, 2) "\n"
        if (mark != "-") new[hunks] = new[hunks] substr($0, 2) "\n"
    }
    next
}

{ rest = rest $0 "\n" }

END {
    for (i = 1; i <= hunks; i++) {
        at = index(rest, old[i])
        if (!at) {
            print ARGV[1] ": hunk " i " does not fit " ARGV[2] | "cat >&2"
            exit 1
        }
        printf "%s%s", substr(rest, 1, at - 1), new[i]
        rest = substr(rest, at + length(old[i]))
    }
    printf "%s", rest
}
