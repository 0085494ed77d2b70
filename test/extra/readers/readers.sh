# Other people's readers, on the files that we write, and ours on theirs.
root=$PWD
cd "$SCRATCH" && exec "$PYTHON" "$root/test/extra/readers/readers.py" "$root"
