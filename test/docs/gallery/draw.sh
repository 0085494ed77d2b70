# Runs the commands of the gallery and the tutorial, and makes each figures/NAME.jpg that these pages
# show from the NAME.svg that a command drew. A JPEG is several times smaller. Run it as `make gallery`.
set -e
docs=$PWD/docs
folder=$BUILD/scratch/gallery
rm -rf "$folder" && mkdir -p "$folder/build"
ln -s "$PWD/data" "$docs" "$folder" && ln -s "$BUILD/sdg" "$folder/build"
cd "$folder"

for page in docs/tutorial.md docs/gallery.md; do
    sed -n -e 's|^    build/sdg |build/sdg |p' -e 's|^\$ build/sdg |build/sdg |p' $page | sh -ev >/dev/null
    for name in $(sed -n 's|.*(figures/\(.*\)\.jpg).*|\1|p' $page); do
        rsvg-convert --background-color white --keep-aspect-ratio --width 800 --height 480 \
            "$name.svg" >"$name.png"
        convert "$name.png" -strip -sampling-factor 1x1 -quality 88 -define jpeg:extent=56kb \
            "$docs/figures/$name.jpg"
    done
done
