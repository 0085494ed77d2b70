# `sdg size --firmware`. `make board` checks its answers on emulated boards.
. test/support/tables.sh

begin "the paper's finest mesh fits a small firmware, and float takes less than double"
sdg size "$data/paper.ini" mesh.grid=16 solver.extrapolation=1 solver.preconditioner=points --json
desktop=$(json pool_bytes)
sdg size "$data/paper.ini" mesh.grid=16 solver.extrapolation=1 solver.preconditioner=points --json \
    --firmware
check [ "$(json small_pool_bytes)" -lt $((256 * 1024)) ]
check [ "$(json small_pool_bytes)" -lt "$(json pool_bytes)" ]
check [ "$(json pool_bytes)" -lt "$desktop" ]
end

begin "a case that a small build refuses gets the reason, and the other build's size"
for case_name in periodic source tensor screen well; do
    sdg size "$data/$case_name.ini" --firmware
    check grep -q '^not with .*SDG_SMALL: .*this build' out
    check grep -q '^[0-9]* bytes of pool with .*SDG_BATCH=1' out
done
end

begin "scalars are refused, not left out of the count"
refuses "flow alone" size "$data/tracer.ini" --firmware
end
