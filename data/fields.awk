# Generates the example fields, the same with every awk:
#   awk -v field=reservoir -f fields.awk >reservoir.txt
#   awk -v field=speckle -f fields.awk >speckle.pbm

function uniform() { # Park and Miller's generator
    seed = seed * 16807 % 2147483647
    return seed / 2147483647
}

# Permeability in millidarcy: log-normal rock, from a sum of random waves, cut by winding channels.
function reservoir(nx, ny,    i, j, n, k, angle, rock, bank, centre, kx, ky, phase) {
    for (n = 0; n < 200; n++) {
        k = 0.06 * 25 ^ uniform()
        angle = 6.2832 * uniform()
        kx[n] = 0.6 * k * cos(angle)
        ky[n] = k * sin(angle)
        phase[n] = 6.2832 * uniform()
    }
    for (j = 0; j < ny; j++)
        for (i = 0; i < nx; i++) {
            rock = 0
            for (n = 0; n < 200; n++)
                rock += cos(kx[n] * i + ky[n] * j + phase[n]) / 10
            bank = ny
            for (n = 0; n < 3; n++) {
                centre = 11 + 19 * n + 7 * sin(i / (8 + 2 * n) + 2 * n) + 2 * sin(i / 3.7 + n)
                if ((j - centre) ^ 2 < bank ^ 2)
                    bank = j - centre
            }
            printf "%.2g%s", 10 ^ (0.9 * rock + 2.6 * exp(-bank * bank / 6)), i + 1 < nx ? " " : "\n"
        }
}

# Black or white, by the toss of a coin.
function speckle(n,    i) {
    printf "P1\n%d %d\n", n, n
    for (i = 1; i <= n * n; i++)
        printf "%d%s", uniform() < 0.5, i % 64 ? "" : "\n"
}

BEGIN {
    seed = 20240229
    if (field == "reservoir")
        reservoir(120, 60)
    else
        speckle(256)
}
