#!/bin/sh
# Reports on the library's objects for Cortex-M, and on the programs of pool.c. Run by make footprint.
set -e
printf '%-16s %12s %12s\n' build 'code, bytes' 'stack, bytes'
for object in "$@"; do
    case $object in *.o) ;; *) continue ;; esac
    code=$("${ARM}size" "$object" | awk 'NR == 2 { print $1 + $2 }')
    pointed=$("${ARM}objdump" -r "$object" | awk '$2 == "R_ARM_ABS32" { printf "%s ", $3 }')
    stack=$(awk -v pointed="$pointed" -f test/extra/board/stack.awk "${object%.o}.ci") ||
        { echo "$stack" && exit 1; }
    printf '%-16s %12d %12d\n' "$(basename "$object" .o)" "$code" "$stack"
done
for image in "$@"; do
    case $image in *.elf) ;; *) continue ;; esac
    printf '\n%-32s\t8 x 8\t16 x 16\t32 x 32\n' "$(basename "$image" -pool.elf): pool, bytes a cell"
    sh test/extra/board/emulate.sh "$image" >"$image.log" 2>&1 || { cat "$image.log" && exit 1; }
    grep -v '^qemu.*warning\|stack' "$image.log"
done
