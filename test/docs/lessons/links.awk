# Reports the relative links of Markdown pages that lead nowhere. A link to a page's heading needs
# that heading, and one to a C file whose text is a `name` needs that function.

function complain(text) {
    print "  " FILENAME ":" FNR ": " text
    status = 1
}

function has_heading(page, anchor,    line, found) {
    while ((getline line < page) > 0) {
        if (!sub(/^#+ /, "", line)) continue
        line = tolower(line)
        gsub(/[^a-z0-9_ -]/, "", line)
        gsub(/ /, "-", line)
        if (line == anchor) found = 1
    }
    close(page)
    return found
}

function has_function(file, name,    line, found) {
    while ((getline line < file) > 0)
        if (line ~ "^[A-Za-z][^(]*[ *]" name "\\(") found = 1
    close(file)
    return found
}

function follow(text, target,    part, path) {
    split(target, part, "#")
    path = FILENAME
    if (part[1] != "") { sub(/[^\/]*$/, "", path); path = path part[1] }
    if (system("test -e '" path "'") != 0)
        complain("there is no " path)
    else if (path ~ /\.md$/ && part[2] != "" && !has_heading("./" path, part[2]))
        complain(path " has no heading " part[2])
    else if (path ~ /\.[ch]$/ && text ~ /^`[A-Za-z0-9_]+`$/ &&
             !has_function(path, substr(text, 2, length(text) - 2)))
        complain(path " has no function " text)
}

FNR == 1 { fenced = 0 }
/^```/ { fenced = !fenced }
!fenced {
    rest = $0
    gsub(/\$`[^`]*`\$/, "", rest)
    while (match(rest, /\]\([^)' ]+\)|(src|href)="[^"']+"/)) {
        text = substr(rest, 1, RSTART - 1)
        target = substr(rest, RSTART, RLENGTH - 1)
        rest = substr(rest, RSTART + RLENGTH)
        sub(/.*\[/, "", text)
        sub(/^(\]\(|[a-z]+=")/, "", target)
        if (target !~ /^[a-z]+:/) follow(text, target)
    }
}

END { exit status }
