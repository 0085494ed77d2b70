# The commands that the gallery and the tutorial show without their output take too long to run here.
# `sdg size` reads the same case and overrides, and builds the same mesh.
. test/support/common.sh

for page in docs/gallery.md docs/tutorial.md; do
    begin "the cases and keys that $page names exist"
    sed -nE 's,^    build/sdg (run|permeability) ,,p' $page >"$SCRATCH/commands"
    while read -r arguments; do
        eval "sdg size $arguments" </dev/null
    done <"$SCRATCH/commands"
    end
done
