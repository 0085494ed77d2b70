# The pages quote today's source and output, and their links lead somewhere.
. test/support/common.sh
. test/docs/lessons/pages.sh

is_current() {
    refresh "$1" && diff "$1" "$SCRATCH/page"
}

for page in $(grep -lE '^<!-- (quote|output) ' $pages); do
    begin "$page quotes the source and its output"
    check is_current "$page" || echo "    make requote brings it up to date"
    end
done

begin "the lessons show no C that is not a quotation"
check awk '$0 == "```c" && last !~ /^<!-- quote / { print FILENAME ":" FNR; bad = 1 }
    { last = $0 } END { exit bad }' docs/lessons/*.md
end

begin "every link resolves"
check awk -f test/docs/lessons/links.awk $pages
end

# ---- The checks themselves, on pages that are wrong ----

# sample MARKER LINE...: writes a page of one quotation.
sample() {
    marker=$1
    shift
    printf '%s\n' "<!-- $marker -->" '```' "$@" '```' >"$SCRATCH/sample.md"
}

passes() {
    sample "$@" && is_current "$SCRATCH/sample.md" >/dev/null 2>&1
}

fails() {
    ! passes "$@"
}

begin "a stale excerpt is noticed, and requoted"
check fails 'quote docs/examples/lesson.h dot' 'static inline sdg_real dot(void)' '{' '}'
cp "$SCRATCH/page" "$SCRATCH/fresh.md"
check grep -qF 'sum += x[i] * y[i];' "$SCRATCH/fresh.md"
check is_current "$SCRATCH/fresh.md"
check fails 'quote docs/examples/lesson.h no_such_function' ''
check fails 'quote no/such/file.c' ''
end

begin "output may differ only by rounding, and counts a little"
check passes output '$ echo x 2.001 3e-16 40' 'x 2.002 0e+00 40'
check passes 'output counts' '$ echo 40' '48'
check fails output '$ echo 40' '41'
check fails 'output counts' '$ echo 40' '80'
check fails output '$ echo 2.0' '2.1'
check passes output '$ echo 2.0 ± 0.10' '2.0 ± 0.12'
check fails output '$ echo 2.0 ± 0.10' '2.0 ± 0.30'
check fails output '$ echo x' 'y'
check fails output '$ echo x y' 'x'
check fails output '$ false' 'FAILED'
end

begin "a part of the output is checked as far as it is shown"
check passes 'output part' '$ echo a; echo b 2.0 c' '...' 'b 2.001 ...'
check fails 'output part' '$ echo a; echo b 2.0 c' 'b 2.1 ...'
check fails 'output part' '$ echo a; echo b 2.0 c' 'b 2.0'
check fails 'output part' '$ echo a; echo b' 'b' 'a'
check fails 'output part' '$ false' '...'
end

begin "a dead link is noticed"
echo 'int f(void)' >"$SCRATCH/f.c"
printf '%s\n' '# A title' '[a](links.md#a-title) [`f`](f.c) [b](https://example.org/b)' \
    '[c](gone.md) [d](#no-title) [`g`](f.c) <img src="gone.svg">' >"$SCRATCH/links.md"
(cd "$SCRATCH" && awk -f "$OLDPWD/test/docs/lessons/links.awk" links.md) >"$SCRATCH/out"
check [ "$(grep -c 'links.md:3' "$SCRATCH/out") $(grep -c . "$SCRATCH/out")" = "4 4" ]
end
