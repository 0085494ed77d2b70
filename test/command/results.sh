# The files of a run: their contents, their safety, and resuming.
. test/support/tables.sh

cat >case.ini <<'END'
[mesh]
grid = 4, 4
[model]
alpha = 1
beta = 2
[boundary left]
velocity = 6 * t * y * (1 - y), 0
[boundary right]
pressure = 0
[time]
end = 1
steps = 8
[probe =a,b]
at = 0.4, 0.3
[output]
csv = history.csv
checkpoint = run.ckpt
END

# steps_are N: the history has the steps 1 to N, once each.
steps_are() {
    check [ "$(column history.csv step | awk '$1 == NR { n++ } END { print n "/" NR }')" = "$1/$1" ]
}

last() {
    column "$1" "$2" | awk 'END { print }'
}

begin "the history has a row for each step, and the series a frame for every few"
sdg run case.ini output.vtu=flow.vtu output.every=3 --json
steps_are 8
near "$(column history.csv left.flux | awk 'NR == 3')" -0.375 1e-12 # the inflow is t
holds history.csv "\"'=a,b.pressure\""
check [ "$(echo flow*)" = "flow.pvd flow_000000.vtu flow_000003.vtu flow_000006.vtu flow_000008.vtu" ]
holds flow.pvd '<DataSet timestep="0.375" part="0" file="flow_000003.vtu"/>'
end
energy=$(last history.csv kinetic_energy)

begin "a resumed run loses and doubles nothing, even if its files ran ahead or are gone"
sdg run case.ini time.end=0.375 time.steps=3 output.vtu=flow.vtu output.every=3
cp run.ckpt early.ckpt
for files in fresh ahead gone; do
    cp early.ckpt run.ckpt
    [ $files != gone ] || rm history.csv flow.pvd
    sdg run case.ini --resume output.vtu=flow.vtu output.every=3
    steps_are 8
    near "$(last history.csv kinetic_energy)" "$energy" 1e-7
    check [ "$(grep -c '<DataSet' flow.pvd)" -eq 4 ]
done
sdg run case.ini --resume output.vtu=flow.vtu output.every=3 # with nothing left to do
steps_are 8
check [ "$(grep -c '<DataSet' flow.pvd)" -eq 4 ]
refuses "run.ckpt: the checkpoint belongs to another mesh" run case.ini --resume mesh.grid=4,5
steps_are 8
end

begin "a checkpoint of version 1 still resumes"
cp "$root/test/data/version1.ckpt" .
sdg run "$root/test/data/version1.ini" --resume time.end=0.4 time.steps=4 --json
steps_are 4
small "$(json error.u)" 1e-8
small "$(json error.p)" 1e-7
end

begin "a failed step leaves the history and checkpoint of the steps before it"
exits 2 run case.ini "model.force=sqrt(0.7 - t), 0"
steps_are 5
sdg run case.ini --resume
steps_are 8
end

for signal in TERM KILL; do
    begin "a run that gets SIG$signal can be resumed"
    rm -f run.ckpt history.csv
    $SDG run case.ini time.end=1e6 time.steps=8e6 output.checkpoint_every=3 --quiet 2>err &
    while [ ! -f run.ckpt ] && kill -0 $!; do :; done
    kill -s $signal $!
    wait $! 2>>err
    check [ $? -gt 128 ]
    steps=$(($(last history.csv step) + 2))
    sdg run case.ini --resume time.end=$steps/8 time.steps=$steps
    steps_are $steps
    end
done
rm -f .sdg-*.part

begin "edge fluxes balance in every cell, and a line sample skips what is cut out"
sdg run case.ini "mesh.keep=abs(x - 0.6) > 0.1 || y < 0.5" model.source=3 output.fluxes=edges.csv \
    solver.tolerance=1e-3 line.a.from=0,0.8 line.a.to=1,0.8 line.a.points=11 line.a.file=line.csv
awk -F, 'NR > 1 { net[$1] += $9; net[$2] -= $9 } END { print "net"
    for (c in net) if (c + 0 >= 0) print net[c] }' edges.csv >net.csv
check [ "$(grep -c . net.csv)" -eq 15 ]
small "$(largest net.csv '$1 - 3 / 16')" 1e-13
near "$(awk -F, '$10 == "left" { sum += $9 } END { print sum }' edges.csv)" -1 1e-5
check [ "$(grep -c . line.csv)" -eq 12 ]
check [ "$(grep -c ',,,$' line.csv)" -eq 2 ]
end

begin "an output never overwrites an input or another output"
cp case.ini kept.ini
ln -s case.ini soft.csv
ln case.ini hard.csv
for path in case.ini ./case.ini "$SCRATCH/case.ini" soft.csv hard.csv; do
    refuses "would overwrite the input" run case.ini "output.csv=$path"
done
check cmp -s case.ini kept.ini
refuses "two outputs" run case.ini output.fluxes=history.csv
cp case.ini case_000006.vtu
refuses "a frame of the series" run case_000006.vtu output.vtu=case.vtu output.every=3
end

begin "an unwritable path fails before the solve"
rm -f history.csv
exits 4 run case.ini output.picture=absent/flow.svg
says "absent/flow.svg: cannot write"
check [ ! -e history.csv ]
end

begin "a full disk gives exit code 4 and leaves the earlier result whole"
sdg run case.ini output.vtu=big.vtu
cp big.vtu kept.vtu
(ulimit -f 16 && trap '' XFSZ && $SDG run case.ini output.vtu=big.vtu model.beta=5 output.csv=h.csv \
    mesh.grid=3,3 >out 2>err)
check [ $? -eq 4 ]
says "big.vtu: cannot write"
check cmp -s big.vtu kept.vtu
check [ ! -e .sdg-0.part ]
end

begin "a picture has a labelled scale, streamlines, and the mesh only where it is coarse"
solve cavity mesh.grid=8,8 solver.degree=1 output.show=pressure
holds cavity.svg '>pressure p<'
holds cavity.svg 'class="mesh"'
holds cavity.svg 'class="arrows"'
solve cavity mesh.grid=70,70 solver.degree=0 model.epsilon=0 model.alpha=1 output.streamlines=0
check [ "$(grep -c -e 'class="mesh"' -e 'class="arrows"' cavity.svg)" -eq 0 ]
solve jump mesh.grid=2,64 mesh.box=0.28,0.31,0,1 output.picture=jump.svg
holds jump.svg '>10<tspan dy="-5" font-size="10">&#8722;3<' # a log scale
holds jump.svg 'x is stretched'
end

# The fluid turns as a solid at the rate 35, so the scale ends at its vorticity, 70.
begin "a picture shows the vorticity whatever epsilon is, and the mesh on request"
printf '%s\n' '[mesh]' 'voronoi = 6' '[model]' 'alpha = 1' '[exact]' 'velocity = -35*y, 35*x' \
    '[output]' 'picture = turn.svg' 'show = vorticity' 'streamlines = 0' >turn.ini
for epsilon in 1e-6 0; do
    sdg run turn.ini model.epsilon=$epsilon output.mesh=no
    holds turn.svg '>50<'
    check [ "$(grep -c -e '>100<' -e 'class="mesh"' turn.svg)" = 0 ]
done
sdg run turn.ini mesh.grid=400,1 mesh.box=0,1,0,0.05 output.mesh=yes
holds turn.svg 'class="mesh"'
end
