# The project's pages, and a way to refresh one. Source it from the root, with SCRATCH and BUILD set.
pages=$(find *.md docs data test -name '*.md' 2>/dev/null | sort)

mkdir -p "$SCRATCH/build"
for folder in data docs; do [ -e "$SCRATCH/$folder" ] || ln -s "$PWD/$folder" "$SCRATCH/$folder"; done

# refresh PAGE: writes the page, with its quotations up to date, to $SCRATCH/page.
refresh() {
    awk -f test/docs/lessons/quote.awk "$1" >"$SCRATCH/page"
}
