/* Lesson 13: c_t + c_x = 0 on a ring of length 1, by DG of degree 1, with and without upwinding.
 * In a cell, c = mean + slope xi for xi from -1 to 1. After one lap, c should be as it began. */
#include "lesson.h"

enum { MOST = 80 };

typedef struct {
    double mean, slope;
} cell;

/* The value between two cells: their average for theta = 0, and the upstream one's for 1. */
static double trace(cell upstream, cell downstream, double theta)
{
    const double before = upstream.mean + upstream.slope;
    const double after = downstream.mean - downstream.slope;

    return (before + after) / 2 + theta * (before - after) / 2;
}

/* (c_t, v) = (c, v_x) - [trace v] for v = 1 and v = xi. Checks the lesson's balance of energy,
 *     (c_t, c) = -(theta / 2) sum of the squares of the jumps. */
static void rate_of(int n, double theta, const cell *c, cell *rate)
{
    double balance = 0;

    for (int i = 0; i < n; i++) {
        const cell next = c[(i + 1) % n];
        const double in = trace(c[(i + n - 1) % n], c[i], theta), out = trace(c[i], next, theta);
        const double jump = c[i].mean + c[i].slope - (next.mean - next.slope);

        rate[i] = (cell){n * (in - out), 3 * n * (2 * c[i].mean - in - out)};
        balance += (rate[i].mean * c[i].mean + rate[i].slope * c[i].slope / 3) / n;
        balance += theta / 2 * jump * jump;
    }
    expect(fabs(balance) < 1e-12, "only the jumps take energy away");
}

/* Each step is Taylor's series to the fourth order, by Horner's rule. */
static void lap(int n, double theta, cell *c)
{
    const int steps = 10 * n;
    cell stage[MOST], rate[MOST];

    for (int step = 0; step < steps; step++) {
        for (int order = 4; order >= 1; order--) {
            rate_of(n, theta, order == 4 ? c : stage, rate);
            for (int i = 0; i < n; i++)
                stage[i] = (cell){c[i].mean + rate[i].mean / (order * steps),
                                  c[i].slope + rate[i].slope / (order * steps)};
        }
        for (int i = 0; i < n; i++)
            c[i] = stage[i];
    }
}

/* Carries a pulse of height 1 on [0.2, 0.4] round the ring. Returns the largest |c| on [0.6, 1]. */
static double ripple(int n, double theta)
{
    cell c[MOST];
    double largest = 0;

    for (int i = 0; i < n; i++)
        c[i] = (cell){5 * i >= n && 5 * i < 2 * n, 0};
    lap(n, theta, c);
    for (int i = 3 * n / 5; i < n; i++)
        largest = fmax(largest, fabs(c[i].mean) + fabs(c[i].slope));
    return largest;
}

int main(void)
{
    printf("cells   average    upwind\n");
    for (int n = 20; n <= MOST; n *= 2) {
        const double average = ripple(n, 0), upwind = ripple(n, 1);

        printf("%5d %9.1e %9.1e\n", n, average, upwind);
        expect(upwind < average, "upwinding keeps the error near the pulse");
    }
}
