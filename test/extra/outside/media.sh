# The largest runs in porous media. The SPE10 layers are read from $SHARED/fields.
SHARED=$(cd "$SHARED" && pwd)
. test/support/tables.sh

# spe10 FILE AXIS LENGTH FLUX: the reference is an independent implementation with a direct solver.
spe10() {
    begin "$1, along $2"
    solve reservoir mesh.grid=60,220 mesh.box=0,1200,0,2200 "field.k.file=$SHARED/fields/$1" \
        "boundary.inlet.where=$2 < 1e-6" "boundary.outlet.where=$2 > $3 - 1e-6"
    near "$(json boundaries.outlet.flux)" "$4" 1e-3
    between "$(json linear_iterations)" 1 60
    end
}

spe10 spe10_layer01_tarbert_kx.txt y 2200 0.779475
spe10 spe10_layer01_tarbert_kx.txt x 1200 43.0804
spe10 spe10_layer85_upper_ness_kx.txt y 2200 58.0443
spe10 spe10_layer85_upper_ness_kx.txt x 1200 163.856

begin "a random two-phase picture of 256 by 256 takes at most 100 iterations"
solve speckle output.picture=speckle.svg output.streamlines=200
between "$(json linear_iterations)" 1 100
between "$(wc -c <speckle.svg | tr -d ' ')" 1e4 2e6
end

begin "the picture of a ragged mesh of half a million cells stays under 2 MB"
solve cavity mesh.grid=800,800 "mesh.keep=sin(1e7 * x * y) > -0.9" solver.degree=0 \
    model.epsilon=0 model.alpha=1 boundary.top.velocity=0,0 model.force=y,0 output.streamlines=200
between "$(wc -c <cavity.svg | tr -d ' ')" 1e4 2e6
end
