#!/bin/sh
# Builds each named port in a folder of its own, with warnings as errors, and runs its tests.
passed=0 failed=0 skipped=

# port NAME "TOOLS" GOAL [SETTING...]
port() {
    name=$1 tools=$2 log=$BUILD/ports/$1.log
    shift 2
    for tool in $tools; do
        command -v "$tool" >/dev/null && continue
        skipped="$skipped $name"
        echo "$name: skipped, because $tool is not installed"
        return
    done
    if $MAKE -s BUILD="$BUILD/ports/$name" CFLAGS='-O1 -Werror -Wno-maybe-uninitialized' "$@" >"$log" 2>&1; then
        passed=$((passed + 1))
        echo "$name: ok $(sed -n 's/^\([0-9]*\) passed.*/(\1 tests)/p' "$log")"
    else
        failed=$((failed + 1))
        echo "$name: FAIL" && sed 's/^/    /' "$log"
    fi
}

# cross NAME TRIPLE EMULATOR [SETTING]
# The big-endian port is not PowerPC, whose libm qemu 7.2 cannot run.
cross() {
    port "$1" "$2-gcc $3" test CC="$2-gcc" AR="$2-ar" LDFLAGS=-static RUNNER="$3" ${4:+"$4"}
}

# Floating point is slow under an emulator, and without an optimiser. These tests solve little, and
# read and write every format. The ports whose names end in -long run all the tests.
quick='ONLY=library/parts library/results tool/ command/mesh-command promises/calls promises/layout'

mkdir -p "$BUILD/ports"
for wanted in "$@"; do
    case $wanted in
    tcc) port tcc tcc test CC=tcc "$quick library/updates command/closed-forms" ;;
    tcc-long) port tcc tcc test CC=tcc ;;
    musl) port musl musl-gcc test CC=musl-gcc LDFLAGS=-static "$quick command/results" ;;
    musl-long) port musl musl-gcc test CC=musl-gcc LDFLAGS=-static ;;
    plain-c) # only tool/base/platform.c differs: files, signals and the clock
        port plain-c cc test CPPFLAGS=-DSDG_PLAIN_C \
            ONLY='tool/writing tool/checkpoint command/command command/results command/links promises/command'
        ;;
    i686) cross i686 i686-linux-gnu qemu-i386 "$quick" ;;
    mips) cross mips mips-linux-gnu qemu-mips "$quick" ;;
    mips-long) cross mips mips-linux-gnu qemu-mips ;;
    mingw) # its own isfinite and isnan convert to float, in a branch that is never taken
        port mingw x86_64-w64-mingw32-gcc all CC=x86_64-w64-mingw32-gcc AR=x86_64-w64-mingw32-ar \
            CFLAGS='-O0 -Werror' CPPFLAGS=-Wno-float-conversion
        ;;
    *) echo "There is no port named $wanted." >&2 && exit 2 ;;
    esac
done
echo "Skipped:${skipped:- none}"
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ]
