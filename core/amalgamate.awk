# Writes the named C files as one. Each #include "FILE" gives way to that file, the first time only.

function folder_of(path) {
    sub(/[^\/]*$/, "", path)
    return path
}

function without_dots(path) {
    while (sub(/[a-z]+\/\.\.\//, "", path))
        continue
    return path
}

function paste(path,    line, number, quoted) {
    if (pasted[path]++)
        return
    print "#line 1 \"" path "\""
    while ((getline line <path) > 0) {
        number++
        if (line ~ /^#include "/) {
            split(line, quoted, "\"")
            paste(without_dots(folder_of(path) quoted[2]))
            line = "#line " (number + 1) " \"" path "\""
        }
        print line
    }
    close(path)
}

BEGIN {
    pasted["sdg.h"] = 1
    for (i = 1; i < ARGC; i++)
        paste(ARGV[i])
}
