/* Lesson 4: the stress on one kite, by the functions of plain.c, beside the values found by hand. */
int plain_main(int argc, char **argv);
#define main plain_main
#include "plain.c" /* NOLINT(bugprone-suspicious-include) */
#undef main

/* Prints S_yx at the three corners. It must be as expected, and the rest of S must be zero. */
static void show(const char *title, const tensor S[3], const double expected[3])
{
    printf("%-16s", title);
    for (int i = 0; i < 3; i++) {
        printf(" %6.2f", S[i].y.x);
        require(fabs(S[i].y.x - expected[i]) + fabs(S[i].y.y) + hypot(S[i].x.x, S[i].x.y) < 1e-12,
                "the stress is not the one found by hand");
    }
    printf("\n");
}

int main(void)
{
    triangle left = {.corner = {{0, 0}, {0, 1}, {-1, 0}}};
    triangle right = {.corner = {{0, 1}, {0, 0}, {2, 0}}};
    const vec upwards = {0, 1};
    double sliding[ROW] = {0}, resting[ROW] = {0};
    tensor S[3], S_twin[3];

    measure(&left);
    measure(&right);
    for (int s = 0; s < ENDS; s++) {
        const vec t = left.edge[s].t;
        sliding[U + s] = dot(upwards, (vec){t.y, -t.x});
        if (s < SPOKE_ENDS)
            sliding[UHAT + s] = dot(upwards, t);
    }
    printf("%-16s %6s %6s %6s\n", "S_yx at", "A", "B", "C");
    triangle_stress(&left, sliding, S);
    triangle_stress(&right, resting, S_twin);
    show("left, alone", S, (double[]){-6, -6, 6});
    show("right, alone", S_twin, (double[]){0, 0, 0});
    join_stress(&left, S, &right, S_twin);
    show("left, joined", S, (double[]){-2, -2, 2});
    show("right, joined", S_twin, (double[]){-2, -2, 2});
}
