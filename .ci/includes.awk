# Checks that includes only point downwards. The arguments are the files of the library and the tool.

BEGIN {
    # The folders, lowest first. A file may include its own folder, those before it, and sdg.h.
    order["core"] = "base mesh linear forms convection problem stream solve results transport"
    order["tool"] = "base formula tables mesh repair read generate pictures files case accuracy commands"

    # Linear algebra knows graphs and matrices, and nothing of a mesh.
    only["core/linear"] = "core/base"

    for (tree in order)
        for (i = split(order[tree], names); i > 0; i--)
            level[tree "/" names[i]] = i
}

function folder_of(path) {
    return sub(/\/[^\/]*$/, "", path) ? path : "."
}

function tree_of(path) {
    return path ~ /^tool\// ? "tool" : "core"
}

# Files outside the folders, such as solve.c and tool/main.c, stand above them all.
function is_on_top(folder) {
    return folder !~ /\//
}

function may_include(file, header,    from, to) {
    from = folder_of(file)
    to = folder_of(header)
    if (header == "sdg.h" || from == to)
        return 1
    if (tree_of(file) != tree_of(header)) # one file compiles the library again, to size a firmware
        return file == "tool/commands/firmware_library.h"
    if (from in only)
        return to == only[from]
    return is_on_top(from) || (from in level && to in level && level[to] < level[from])
}

function complain(text) {
    print FILENAME ":" FNR ": " text
    failed = 1
}

FNR == 1 && !is_on_top(folder_of(FILENAME)) && !(folder_of(FILENAME) in level) {
    complain("its folder has no place in the order of .ci/includes.awk")
}

/^# *include "/ {
    split($0, quoted, "\"")
    header = folder_of(FILENAME) "/" quoted[2]
    while (sub(/[a-z_]+\/\.\.\//, "", header) || sub(/^\.\//, "", header))
        continue
    if (!may_include(FILENAME, header))
        complain(header " is not below " folder_of(FILENAME))
}

END { exit failed }
