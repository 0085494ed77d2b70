# Writes the ring 1 < r < 2 in Gmsh's format: m by 6 m quadrilaterals with second-order edges.
function node(i, j) { return 1 + i + (2 * m + 1) * (j % (12 * m)) }

BEGIN {
    n = 6 * m
    print "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" (2 * m + 1) * 2 * n
    for (j = 0; j < 2 * n; j++)
        for (i = 0; i <= 2 * m; i++) {
            r = 1 + i / (2 * m)
            angle = atan2(0, -1) * j / n
            printf "%d %.17g %.17g 0\n", node(i, j), r * cos(angle), r * sin(angle)
        }
    print "$EndNodes\n$Elements\n" m * n + 2 * n
    for (j = 0; j < 2 * n; j += 2) {
        for (i = 0; i <= 2 * m; i += 2 * m)
            print ++count, 8, 2, (i ? 2 : 1), 1, node(i, j), node(i, j + 2), node(i, j + 1)
        for (i = 0; i < 2 * m; i += 2)
            print ++count, 16, 2, 3, 1, node(i, j), node(i + 2, j), node(i + 2, j + 2),
                node(i, j + 2), node(i + 1, j), node(i + 2, j + 1), node(i + 1, j + 2), node(i, j + 1)
    }
    print "$EndElements"
}
