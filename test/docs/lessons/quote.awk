# Prints a Markdown page with its quotations brought up to date. A quotation is a fenced block with
# one of these on the line before:
#
#     <!-- quote FILE -->         the whole file
#     <!-- quote FILE NAME -->    its function NAME, with the comment above
#     <!-- output -->             lines "$ COMMAND", each followed by what it prints
#     <!-- output counts -->      the same, where whole numbers are counts of iterations
#     <!-- output part -->        some of the lines, messages included, each known by its first
#                                 word; "..." stands for the rest of a line, or for lines left out
#
# Output that still agrees is left as it is. Words and whole numbers must be the same, other numbers
# within 1% or both at rounding level, counts within 30% and 3, and error bars within a factor of 2.
# Commands run in $SCRATCH, with build/ at their start standing for $RUNNER $BUILD/. The exit status
# is 1 if anything is missing or a command fails.

function complain(text) {
    print FILENAME ":" marked_at ": " text | "cat >&2"
    status = 1
}

function excerpt(file, name,    line, lines, first, last, text) {
    while ((getline text < file) > 0) {
        line[++lines] = text
        if (!first && name != "" && text ~ "^[A-Za-z][^(]*[ *]" name "\\(") first = lines
        if (first && !last && text == "}") last = lines
    }
    close(file)
    if (name == "") { first = 1; last = lines }
    if (!last) { complain("cannot find " file " " name); return quoted }
    if (line[first - 1] ~ /\*\/$/)
        do first--; while (first > 1 && line[first] !~ /^\/\*/)
    for (text = ""; first <= last; first++) text = text line[first] "\n"
    return text
}

function run(command,    shell, line, text) {
    shell = command
    sub(/^build\//, "$RUNNER \"$BUILD\"/", shell)
    shell = "(cd \"$SCRATCH\" && " shell ") </dev/null || echo FAILED"
    while ((shell | getline line) > 0) {
        if (line ~ /FAILED$/) complain("this failed: " command)
        text = text line "\n"
    }
    close(shell)
    return text
}

function transcript(block,    line, lines, i, text) {
    lines = split(block, line, "\n")
    for (i = 1; i <= lines; i++)
        if (line[i] ~ /^\$ /) text = text line[i] "\n" run(substr(line[i], 3))
    if (text == "") complain("there is no command")
    return text
}

# The line, cut after as many words as the one shown if that ends in "...".
function cut_like(shown, line,    word, words, text) {
    words = split(shown, word, " ")
    if (word[words] != "...") return line
    for (text = ""; --words > 0 && match(line, /^ *[^ ]+/); line = substr(line, RLENGTH + 1))
        text = text substr(line, 1, RLENGTH)
    return text " ..."
}

function first_word(line,    word) {
    split(line, word, " ")
    return word[1]
}

function partial_transcript(block,    shown, lines, printed, count, at, i, text) {
    lines = split(block, shown, "\n") - 1
    for (i = 1; i <= lines; i++) {
        if (shown[i] ~ /^\$ /) {
            count = split(run(substr(shown[i], 3) " 2>&1"), printed, "\n")
            at = 0
        } else if (shown[i] != "" && shown[i] != "...") {
            do at++; while (at <= count && first_word(printed[at]) != first_word(shown[i]))
            if (at > count) complain("no further line begins with " first_word(shown[i]))
            else shown[i] = cut_like(shown[i], printed[at])
        }
        text = text shown[i] "\n"
    }
    return text
}

function size(x) {
    return x < 0 ? -x : x
}

function words_agree(a, b, counts,    number) {
    number = "^-?[0-9]+(\\.[0-9]+)?(e[-+][0-9]+)?$"
    if (a "" == b "") return 1
    if (a !~ number || b !~ number) return 0
    if ((a b) !~ /[.e]/) return counts && size(a - b) <= 3 + 0.3 * size(b)
    return size(a - b) <= 0.01 * size(b) || size(a) + size(b) < 1e-9
}

function bars_agree(a, b) {
    return a + 0 < 2 * b && b + 0 < 2 * a
}

function outputs_agree(old, new, counts,    a, b, words, i) {
    words = split(old, a, /[ \n(),]+/)
    if (split(new, b, /[ \n(),]+/) != words) return 0
    for (i = 1; i <= words; i++)
        if (!words_agree(a[i], b[i], counts) && !(a[i - 1] == "±" && bars_agree(a[i], b[i]))) return 0
    return 1
}

function refreshed(    text) {
    if (marker[2] == "quote") return excerpt(marker[3], marker[4] == "-->" ? "" : marker[4])
    text = marker[3] == "part" ? partial_transcript(quoted) : transcript(quoted)
    return outputs_agree(quoted, text, marker[3] == "counts") ? quoted : text
}

inside && $0 != "```" { quoted = quoted $0 "\n"; next }
inside { printf "%s", refreshed(); inside = marked_at = 0 }
marked_at && /^```/ { inside = 1; quoted = "" }
marked_at && !inside { complain("no fenced block follows"); marked_at = 0 }
/^<!-- (quote|output) .*-->$/ { split($0, marker, " "); marked_at = FNR }
{ print }

END {
    if (marked_at) complain("the block does not end")
    exit status
}
