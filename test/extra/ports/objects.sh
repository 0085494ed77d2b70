#!/bin/sh
# Proofs from the library's object file, and the ways to build without make.
# Needs gcc, clang, g++, binutils and gcc-arm-none-eabi.
. test/support/common.sh
root=$(pwd)
strict='-std=c99 -pedantic -Wall -Wextra -Wconversion -Werror'
cp "$BUILD"/amalgamation/sdg.[ch] "$SCRATCH" && cd "$SCRATCH" || exit

# symbols OBJECT TYPES: the names that nm lists with one of these letters.
symbols() {
    nm -P "$1" | awk -v types="^[$2]\$" '$2 ~ types { print $1 }'
}

# only PATTERN: every line of the input matches it.
only() {
    ! grep -Ev "^($1)\$"
}

# proofs OBJECT NEEDS
proofs() {
    symbols "$1" U >needs && symbols "$1" A-TV-Z >exports && symbols "$1" bBCdDgGsS >writable
    check only "$2|mem[a-z]+|str[a-z]+" <needs
    check only 'sdg_[a-z_]+' <exports
    check [ ! -s writable ] || cat writable
    sed -n 's/^[a-z_]* \**\(sdg_[a-z_]*\)(.*/\1/p' sdg.h | sort >declared
    check [ "$(sed 's/_f$//' exports | sort)" = "$(cat declared)" ]
}

channel() {
    check [ "$("$1")" = 0.1250 ]
}

libm='sqrt|fabs|pow|exp|log|floor|ceil|frexp|ldexp'

begin "the amalgamation builds alone, and the whole of it needs only libm, mem* and str*"
check cc -std=c99 -c sdg.c -o plain.o
check gcc -std=c99 -O1 -fno-stack-protector -fno-pic -c sdg.c -o host.o
proofs host.o "$libm"
end

begin "the float build does no double arithmetic"
check arm-none-eabi-gcc $strict -Wdouble-promotion -DSDG_FLOAT -O0 -mcpu=cortex-m4 -mthumb \
    -mfloat-abi=hard -mfpu=fpv4-sp-d16 -c sdg.c -o float.o
proofs float.o "($libm)f|__aeabi_u?ldivmod"
end

begin "sdg.h works from C++"
check g++ -pedantic -Wall -Wextra -Werror -I. -x c++ "$root/test/extra/ports/caller.c" -x none plain.o -o cxx
channel ./cxx
end

begin "a caller and a library that disagree on SDG_FLOAT do not link"
check cc -std=c99 -DSDG_FLOAT -c sdg.c -o single.o
caller="cc -std=c99 -I. $root/test/extra/ports/caller.c"
check $caller -DSDG_FLOAT single.o -lm -o caller && channel ./caller
for mixed in single.o '-DSDG_FLOAT plain.o'; do
    $caller $mixed -lm -o mixed 2>"$SCRATCH/err"
    check [ $? -ne 0 ] && says 'undefined reference'
done
# A function that has one name in both must take a solver or a transport, which only a renamed
# function can make, or else have nothing to do with sdg_real.
for shared in $({ symbols plain.o T && symbols single.o T; } | sort | uniq -d); do
    check grep -Eq "[ *]$shared\((const )?sdg_(solver|transport) \*[a-z]| $shared\(sdg_(operator|krylov_method) " sdg.h
done
end

# Each struct of sdg.h, and its size where pointers have 8 bytes and where they have 4. A member
# that hides in the padding of the first shows in the second.
sizes() {
    awk '/^typedef struct \{/ { inside = 1 }
        inside && /^\} / { inside = 0; sub(/;.*/, ""); print "int size_" $2 " = sizeof(" $2 ");" }
    ' sdg.h >sizes.c
    for target in x86_64 i686; do
        clang --target=$target-linux-gnu -ffreestanding -include sdg.h -S -emit-llvm sizes.c -o - |
            sed -n 's/^@size_\([a-z_]*\) .* i32 \([0-9]*\),.*/\1 \2/p' >$target
    done
    paste -d ' ' x86_64 i686 | cut -d ' ' -f 1,2,4
}

begin "the structs have the sizes that libsdg.so.$ABI promises"
record=test/extra/ports/sizes-$ABI.txt
sizes >sizes.txt
check diff "$root/$record" sizes.txt ||
    echo "    If a struct of a released libsdg.so.$ABI has changed, raise ABI in the Makefile." \
        "Then record $SCRATCH/sizes.txt as test/extra/ports/sizes-ABI.txt."
end

for options in -DSDG_FLOAT '-DSDG_BATCH=1 -DSDG_MAX_DEGREE=2' '-DSDG_BATCH=2 -DSDG_WITH_SADDLE=0' \
    '-DSDG_BATCH=4 -DSDG_WITH_GMRES=0' '-DSDG_BATCH=16 -DSDG_WITH_PATCHES=0'; do
    begin "the library builds cleanly and solves with $options"
    check gcc $strict $options -fsyntax-only sdg.c
    check clang $strict $options -I. sdg.c "$root/test/extra/ports/caller.c" -lm -o caller
    channel ./caller
    end
done

begin "the library builds cleanly for degree 0 alone"
check gcc $strict -DSDG_MAX_DEGREE=0 -Os -c sdg.c -o least.o
end

begin "each file of the library compiles on its own"
cd "$root" || exit
for file in ./*.c core/*/*.c; do
    check gcc $strict -fsyntax-only "$file"
done
end

begin "one line builds the command"
check cc -std=c99 -O2 ./*.c core/*.c tool/*.c tool/*/*.c -lm -o "$SCRATCH/sdg"
SDG=$SCRATCH/sdg
sdg run data/channel.ini --json
near "$(json boundaries.right.flux)" "0.01 * (1 - 0.2 * (exp(10) - 1) / (exp(10) + 1))" 1e-3
end
