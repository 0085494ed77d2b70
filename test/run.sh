#!/bin/sh
# Runs test programs and scripts from the project's root, and counts their "ok" and "FAIL" lines.
#   BUILD   the build folder; RUNNER  a prefix for built programs, such as an emulator
#   VERBOSE if set, shows what passing tests print too
# Each test is given SCRATCH, an empty folder of its own, and SDG, the command.
BUILD=$(cd "${BUILD:-build}" && pwd)
SDG="${RUNNER:+$RUNNER }$BUILD/sdg"
export BUILD SDG RUNNER
passed=0 failed=0
for test in "$@"; do
    SCRATCH=$BUILD/scratch/$(basename "$test")
    export SCRATCH
    rm -rf "$SCRATCH" && mkdir -p "$SCRATCH"
    case $test in
    *.sh) sh "$test" ;;
    *) $RUNNER "$test" ;;
    esac >"$SCRATCH.log" 2>&1 </dev/null
    status=$?
    good=$(grep -c '^ok ' "$SCRATCH.log")
    bad=$(grep -c '^FAIL ' "$SCRATCH.log")
    if [ "$bad" -eq 0 ] && { [ "$status" -ne 0 ] || [ "$good" -eq 0 ]; }; then
        echo "FAIL exit status $status after $good tests" >>"$SCRATCH.log"
        bad=1
    fi
    printf '%-32s %3d ok\n' "$(basename "$test")" "$good"
    [ "$bad" -eq 0 ] && [ -z "${VERBOSE:-}" ] || grep -v '^ok ' "$SCRATCH.log"
    passed=$((passed + good)) failed=$((failed + bad))
done
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ]
