# Writes an OFF file of n * n cells, at a slant to the axes. `kind` is one of
#   clean    a grid
#   loose    the same, each cell with its own vertices
#   bricks   loose, and every other row shifted, so that every vertex hangs
#   hooks    separate U shapes, each of which must be split
#   fan      triangles about one point
function point(x, y) {
    printf "%.12g %.12g 0\n", (0.8 * x - 0.6 * y) / n, (0.6 * x + 0.8 * y) / n
}

function own_vertices(shape,    xy, sides, c, k, i, j, line) {
    sides = split(shape, xy) / 2
    print "OFF", sides * n * n, n * n, 0
    for (j = 0; j < n; j++)
        for (i = 0; i < n; i++)
            for (k = 1; k <= sides; k++)
                point(i + xy[2 * k - 1] + (kind == "bricks") * (j % 2) * 0.37, j + xy[2 * k])
    for (c = 0; c < n * n; c++) {
        line = sides
        for (k = 0; k < sides; k++)
            line = line " " (c * sides + k)
        print line
    }
}

BEGIN {
    if (kind == "clean") {
        print "OFF", (n + 1) * (n + 1), n * n, 0
        for (v = 0; v < (n + 1) * (n + 1); v++)
            point(v % (n + 1), int(v / (n + 1)))
        for (c = 0; c < n * n; c++) {
            v = c + int(c / n)
            print 4, v, v + 1, v + n + 2, v + n + 1
        }
    } else if (kind == "fan") {
        print "OFF", n * n + 1, n * n, 0
        for (c = 0; c < n * n; c++)
            point(cos(c * 2 * atan2(0, -1) / (n * n)), sin(c * 2 * atan2(0, -1) / (n * n)))
        point(0, 0)
        for (c = 0; c < n * n; c++)
            print 3, n * n, c, (c + 1) % (n * n)
    } else if (kind == "hooks") {
        own_vertices("0 0 .9 0 .9 .9 .6 .9 .6 .3 .3 .3 .3 .9 0 .9")
    } else {
        own_vertices("0 0 1 0 1 1 0 1")
    }
}
