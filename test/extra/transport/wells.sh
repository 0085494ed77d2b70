# A tracer between two wells. The SPE10 layer is read from $SHARED/fields.
. test/support/tables.sh

# tracer LABEL ARGUMENT...
tracer() {
    begin "a tracer through $1 keeps its bounds and its balance"
    echo "$1:"
    shift
    solve tracer "$@"
    least=$(column tracer.csv c.min | sort -g | head -n 1)
    most=$(column tracer.csv c.max | sort -g | tail -n 1)
    echo "  from $least to $most, imbalance $(json scalars.c.imbalance)," \
        "produced $(json probes.producer.scalars.c), $(json seconds) s"
    between "$least" -1e-12 0.5
    between "$most" 0.5 "1 + 1e-12"
    small "$(json scalars.c.imbalance)" 1e-8
    between "$(json probes.producer.scalars.c)" 0.01 1
    check [ "$(json steady_flow)" = true ]
    end
}

tracer "channelled rock"
tracer "SPE10's layer 85" mesh.grid=60,220 constants.H=2200 \
    "field.k.file=$SHARED/fields/spe10_layer85_upper_ness_kx.txt"
