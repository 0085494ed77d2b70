# A tracer between two wells. The SPE10 layer is read from $SHARED/fields.
. test/support/tables.sh

# tracer LABEL ARGUMENT...
tracer() {
    begin "a tracer through $1 keeps its bounds and its balance"
    echo "$1:"
    shift
    solve tracer "$@" output.checkpoint=tracer.ckpt
    echo "  imbalance $(json scalars.c.imbalance), produced $(json probes.producer.scalars.c)," \
        "$(json linear_iterations) iterations, $(json seconds) s"
    small "$(json scalars.c.imbalance)" 1e-8
    between "$(json probes.producer.scalars.c)" 0.01 1
    check [ "$(json steady_flow)" = true ]
    # Results are cut off at the bounds. Resumed without them, the run shows what it really holds.
    solve tracer "$@" output.checkpoint=tracer.ckpt scalar.c.bounds= --resume
    echo "  from $(json scalars.c.min) to $(json scalars.c.max)"
    between "$(json scalars.c.min)" -1e-12 0.5
    between "$(json scalars.c.max)" 0.5 "1 + 1e-12"
    end
}

tracer "channelled rock"
tracer "SPE10's layer 85" mesh.grid=60,220 constants.H=2200 \
    "field.k.file=$SHARED/fields/spe10_layer85_upper_ness_kx.txt"
