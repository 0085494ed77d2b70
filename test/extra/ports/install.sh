#!/bin/sh
# Installs the committed project as a user would, from a clone and from the source archive.
# Needs git and pkg-config.
. test/support/common.sh
root=$(pwd)
unset BUILD CPPFLAGS MAKEFLAGS MAKELEVEL

build() {
    check make -s CFLAGS=-O0 "$@" >"$SCRATCH/make.log" 2>&1 || cat "$SCRATCH/make.log"
}

# use PREFIX: runs the command and builds a program, from a folder that holds nothing.
use() {
    mkdir "$1-work" && cd "$1-work" || exit
    SDG=$1/bin/sdg
    sdg run "$1/share/sdg/disc.ini" --json
    sdg run "$1/share/sdg/channel.ini" --json
    near "$(json boundaries.right.flux)" "0.01 * (1 - 0.2 * (exp(10) - 1) / (exp(10) + 1))" 1e-3
    check [ -s "$1/share/man/man1/sdg.1" ]

    export PKG_CONFIG_PATH="$1/lib/pkgconfig"
    sdg --version
    prints "$(pkg-config --modversion sdg)"
    check cc "$root/test/extra/ports/caller.c" $(pkg-config --cflags --libs sdg) -o shared
    check [ "$(LD_LIBRARY_PATH=$1/lib ./shared)" = 0.1250 ]
    readelf -d shared >needs
    check grep -qF "[libsdg.so.$(sed -n 's/^ABI = //p' "$root/Makefile")]" needs
    check [ -z "$(find "$1/lib" -name 'libsdg.so.1*')" ] # programs of release 1.0 load that one
    check cc -static "$root/test/extra/ports/caller.c" $(pkg-config --static --cflags --libs sdg) -o static
    check [ "$(./static)" = 0.1250 ]
}

begin "a clone installs, and what it installs works"
check git clone -q "file://$root" "$SCRATCH/clone"
build -C "$SCRATCH/clone" install PREFIX="$SCRATCH/from-clone"
check [ -z "$(git -C "$SCRATCH/clone" status --porcelain)" ]
use "$SCRATCH/from-clone"
end

begin "DESTDIR stages the files, and uninstall removes them and no others"
stage="$SCRATCH/a stage"
build -C "$SCRATCH/clone" install DESTDIR="$stage" PREFIX=/opt/sdg
check grep -qx 'libdir=/opt/sdg/lib' "$stage/opt/sdg/lib/pkgconfig/sdg.pc"
echo mine >"$stage/opt/sdg/share/sdg/mine.ini"
build -C "$SCRATCH/clone" uninstall DESTDIR="$stage" PREFIX=/opt/sdg
check [ "$(find "$stage" ! -type d)" = "$stage/opt/sdg/share/sdg/mine.ini" ]
end

begin "make prints a short line a file, V=1 the command, and a header rebuilds only its users"
cd "$SCRATCH/clone" || exit
touch tool/case/setup.h
check make CFLAGS=-O0 >"$SCRATCH/out"
prints 'compile build/tool/case/setup.o'
check [ -z "$(awk 'length > 60 || /tool\/base/' "$SCRATCH/out")" ]
touch tool/main.c
check make CFLAGS=-O0 V=1 >"$SCRATCH/out"
prints '-c tool/main.c -o build/tool/main.o'
check make help >"$SCRATCH/out"
prints 'make install' && prints 'make soak'
end

begin "a change of flags rebuilds, and no change does not"
touch "$SCRATCH/before"
build -C "$SCRATCH/clone"
check [ -z "$(find "$SCRATCH/clone/build" -type f -newer "$SCRATCH/before")" ]
build -C "$SCRATCH/clone" build/tool/main.o CPPFLAGS=-DSDG_PLAIN_C
check [ -n "$(find "$SCRATCH/clone/build/tool/main.o" -newer "$SCRATCH/before")" ]
end

begin "the archive installs, and what it installs works"
build -C "$SCRATCH/clone" dist
mkdir "$SCRATCH/archive" && cd "$SCRATCH/archive" || exit
check tar xzf "$SCRATCH"/clone/build/sdg-*.tar.gz
rm -rf "$SCRATCH/clone"
build -C sdg-* install PREFIX="$SCRATCH/from-archive"
build -C sdg-* dist
check [ "$(tar tzf sdg-*/build/sdg-*.tar.gz | grep -vc '/$')" -eq "$(git -C "$root" ls-tree -r HEAD | wc -l)" ]
rm -rf "$SCRATCH/archive"
use "$SCRATCH/from-archive"
end
