#!/bin/sh
# Runs test programs and scripts from the project's root, and counts their "ok" and "FAIL" lines.
#   BUILD    the build folder          RUNNER   a prefix for built programs, such as an emulator
#   JOBS     tests at once; all cores  VERBOSE  if set, shows what passing tests print too
# Each test is given SCRATCH, an empty folder of its own, and SDG, the command.
BUILD=$(cd "${BUILD:-build}" && pwd)
SDG="${RUNNER:+$RUNNER }$BUILD/sdg"
export BUILD SDG RUNNER VERBOSE

# test/tool/text.c is tool-text.
name_of() { echo "${1##*test/}" | tr / -; }

if [ "$1" = --one ]; then
    SCRATCH=$BUILD/scratch/$(name_of "$2")
    export SCRATCH
    rm -rf "$SCRATCH" && mkdir -p "$SCRATCH"
    case $2 in
    *.sh) sh "$2" ;;
    *) $RUNNER "$2" ;;
    esac >"$SCRATCH.log" 2>&1 </dev/null
    status=$?
    good=$(grep -c '^ok ' "$SCRATCH.log")
    if ! grep -q '^FAIL ' "$SCRATCH.log" && { [ "$status" -ne 0 ] || [ "$good" -eq 0 ]; }; then
        printf '\nFAIL exit status %d after %d tests\n' "$status" "$good" >>"$SCRATCH.log"
    fi
    printf '%-32s %3d ok\n' "$(name_of "$2")" "$good"
    exit
fi

mkdir -p "$BUILD/scratch"
for test in "$@"; do rm -f "$BUILD/scratch/$(name_of "$test").log"; done
printf '%s\n' "$@" | xargs -n 1 -P "${JOBS:-$(nproc 2>/dev/null || echo 2)}" sh "$0" --one
passed=0 failed=0
for test in "$@"; do
    log=$BUILD/scratch/$(name_of "$test").log
    [ -s "$log" ] || echo 'FAIL it did not run' >"$log"
    bad=$(grep -c '^FAIL ' "$log")
    if [ "$bad" -gt 0 ] || [ -n "${VERBOSE:-}" ]; then
        echo "---- $(name_of "$test")" && grep -v '^ok ' "$log"
    fi
    passed=$((passed + $(grep -c '^ok ' "$log"))) failed=$((failed + bad))
done
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ]
