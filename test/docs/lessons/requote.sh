# Rewrites the pages whose quotations are out of date. Run it as `make requote`.
SCRATCH=$BUILD/scratch/requote
export SCRATCH
. test/docs/lessons/pages.sh

status=0
for page in $pages; do
    if ! refresh "$page"; then
        status=1
    elif ! cmp -s "$SCRATCH/page" "$page"; then
        cat "$SCRATCH/page" >"$page" && echo "Requoted $page: see that its text is still true."
    fi
done
exit $status
