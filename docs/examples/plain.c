/* The staggered DG method of Zhao, Lam and Chung at degree 1, with their equation numbers, for
 *
 *     u_t - eps Lap u + alpha u + beta |u| u + grad p = f,     div u = 0                      (2.1)
 *
 * on the unit square, with u = 0 on the walls and at the start. It prints the errors at t = 0.1.
 *     cc plain.c -lm && ./a.out             the first rows of the paper's Table 3
 *     ./a.out eps=1e-8 beta=100 bdf=1 n=4   other coefficients, backward Euler, up to 4 x 4
 *     ./a.out mesh.off steps=4              any polygons that tile the square */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_VERTICES = 4096, MAX_TRIANGLES = 4096, MAX_CORNERS = 64 };
static const double pi = 3.14159265358979323846, final_time = 0.1, tolerance = 1e-7;
static double eps = 1, alpha = 1, beta = 1;
static int bdf = 2, iterations;

static void require(int holds, const char *complaint)
{
    if (!holds)
        (void)fprintf(stderr, "plain: %s\n", complaint), exit(EXIT_FAILURE);
}

/* ---- 1. Vectors and tensors in the plane ---------------------------------------------------- */
typedef struct {
    double x, y;
} vec;
typedef struct {
    vec x, y; /* the rows */
} tensor;

static double dot(vec a, vec b)
{
    return a.x * b.x + a.y * b.y;
}

static vec minus(vec a, vec b)
{
    return (vec){a.x - b.x, a.y - b.y};
}

static vec times(tensor G, vec n)
{
    return (vec){dot(G.x, n), dot(G.y, n)};
}

static void add(vec *a, double s, vec b) /* a += s b */
{
    a->x += s * b.x, a->y += s * b.y;
}

static void add_outer(tensor *G, double s, vec a, vec b) /* G += s a b^T */
{
    add(&G->x, s * a.x, b), add(&G->y, s * a.y, b);
}

/* ---- 2. The sub-triangles ------------------------------------------------------------------- */
/* AB is a primal edge, C is its polygon's centroid, and CA and CB are dual edges, or spokes. Each
 * edge is listed from both of its ends, so s and s ^ 1 are one edge. Every field is linear on a
 * triangle, and lambda_i is the linear function that is 1 at corner i and 0 at the other two. */
enum { A, B, C };
enum { CA, AC, CB, BC, AB, BA, ENDS, SPOKE_ENDS = AB };
typedef struct {
    int i, j; /* the corners at this end and at the other */
    double length;
    vec n, t, phi; /* the outward normal; the tangent; lambda_i phi is a basis function of U^h */
} edge;
typedef struct {
    vec corner[3], grad[3]; /* grad[i] is the gradient of lambda_i */
    edge edge[ENDS];
    double area, drag[3][3];
    int a, b, next, twin; /* the vertices A and B; the triangles across CB and AB, -1 at a wall */
} triangle;
static vec vertex[MAX_VERTICES];
static triangle mesh[MAX_TRIANGLES];
static int triangles;

/* t runs from C to A, from C to B and from A to B. phi crosses its own edge to the right at unit
 * speed, and is parallel to the other edge at its corner. */
static void measure(triangle *T)
{
    static const int from[ENDS] = {C, A, C, B, A, B};
    const vec a = minus(T->corner[A], T->corner[C]), b = minus(T->corner[B], T->corner[C]);
    T->area = (a.x * b.y - a.y * b.x) / 2;
    require(T->area > 0, "a polygon does not run anticlockwise round its centroid");
    for (int s = 0; s < ENDS; s++) {
        const int i = from[s], j = from[s ^ 1], opposite = 3 - i - j;
        const vec d = minus(T->corner[from[s | 1]], T->corner[from[s & ~1]]);
        const double length = sqrt(dot(d, d)), height = 2 * T->area / length;
        const vec t = {d.x / length, d.y / length}, right = {t.y, -t.x}, left = {-t.y, t.x};
        const vec n = opposite == A ? left : right;
        const vec other = minus(T->corner[i], T->corner[opposite]);
        T->edge[s] = (edge){i, j, length, n, t, {0, 0}};
        add(&T->edge[s].phi, 1 / dot(other, right), other);
        T->grad[opposite] = (vec){-n.x / height, -n.y / height};
    }
}

/* Cuts the polygon with the vertices v[0] .. v[n - 1] into n triangles round its centroid. */
static void add_polygon(int n, const int *v)
{
    const int first = triangles;
    vec moment = {0, 0};
    double area = 0;
    require(first + n <= MAX_TRIANGLES, "the mesh needs a larger MAX_TRIANGLES");
    for (int i = 0; i < n; i++) {
        const vec a = vertex[v[i]], b = vertex[v[(i + 1) % n]];
        const double part = (a.x * b.y - a.y * b.x) / 2;
        add(&moment, part / 3, a), add(&moment, part / 3, b), area += part;
    }
    for (int i = 0; i < n; i++) {
        const int a = v[i], b = v[(i + 1) % n];
        triangle *T = &mesh[triangles++];
        *T = (triangle){.corner = {vertex[a], vertex[b], {moment.x / area, moment.y / area}}};
        T->a = a, T->b = b, T->next = first + (i + 1) % n, T->twin = -1;
        measure(T);
        for (int k = 0; k < first; k++) /* two twins make a kite, the paper's D(e) */
            if (mesh[k].a == b && mesh[k].b == a)
                T->twin = k, mesh[k].twin = first + i;
    }
}

static void make_squares(int n)
{
    triangles = 0;
    for (int v = 0; v < (n + 1) * (n + 1); v++) {
        const int i = v % (n + 1), j = v / (n + 1);
        vertex[v] = (vec){(double)i / n, (double)j / n};
        if (i > 0 && j > 0)
            add_polygon(4, (int[]){v - n - 2, v - n - 1, v, v - 1});
    }
}

/* An OFF file has the counts, x y z for each vertex, then each polygon's length and vertices. */
static void read_polygons(const char *path)
{
    FILE *file = fopen(path, "r");
    int points = 0, polygons = 0, n = 0, v[MAX_CORNERS];
    require(file && fscanf(file, " OFF %d %d %*d", &points, &polygons) == 2 && polygons > 0,
            "an argument is not eps=, beta=, bdf=, steps=, n= or an OFF file");
    require(points <= MAX_VERTICES, "the mesh needs a larger MAX_VERTICES");
    for (int i = 0; i < points; i++)
        require(fscanf(file, "%lf %lf %*f", &vertex[i].x, &vertex[i].y) == 2, "a vertex is bad");
    for (triangles = 0; polygons-- > 0; add_polygon(n, v)) {
        require(fscanf(file, "%d", &n) == 1 && n >= 3 && n <= MAX_CORNERS, "a polygon is bad");
        for (int i = 0; i < n; i++)
            require(fscanf(file, "%d", &v[i]) == 1 && v[i] >= 0 && v[i] < points, "no such vertex");
    }
    (void)fclose(file);
}

/* The integral of f lambda_i along an edge, for a linear f with these values at its ends. */
static double along(const edge *e, double f_i, double f_j)
{
    return e->length * (2 * f_i + f_j) / 6;
}

/* Point q of Gauss's 4 x 4 rule, with one side shrunk to C. Sets lambda and returns the weight. */
static double quadrature(const triangle *T, int q, double lambda[3])
{
    static const double x[] = {0.069431844203, 0.330009478208, 0.669990521792, 0.930568155797};
    static const double w[] = {0.173927422569, 0.326072577431, 0.326072577431, 0.173927422569};
    const double r = x[q / 4], s = x[q % 4];
    lambda[A] = r * (1 - s), lambda[B] = r * s, lambda[C] = 1 - r;
    return 2 * T->area * r * w[q / 4] * w[q % 4];
}

static const double mean[3] = {1.0 / 3, 1.0 / 3, 1.0 / 3}; /* the weights of a linear f's mean */
static vec combine(const double w[3], const vec f[3])      /* the sum of w[i] f[i] */
{
    return (vec){w[A] * f[A].x + w[B] * f[B].x + w[C] * f[C].x,
                 w[A] * f[A].y + w[B] * f[B].y + w[C] * f[C].y};
}

/* ---- 3. The four spaces --------------------------------------------------------------------- */
/* The unknowns x have a row for each triangle. L, in W^h, is computed from them when needed.
 *     x[U + s]       U^h       u.n at the end s of an edge, with n to the right of t
 *     x[UHAT + s]    Uhat^h    uhat.t at the end s of a spoke
 *     x[P + i]       P^h       p at the corner i */
enum { U = 0, UHAT = U + ENDS, P = UHAT + SPOKE_ENDS, ROW = P + 3 };
typedef double field[MAX_TRIANGLES * ROW];

static void velocity(const triangle *T, const double *x, vec u[3]) /* u at the three corners */
{
    u[A] = u[B] = u[C] = (vec){0, 0};
    for (int s = 0; s < ENDS; s++)
        add(&u[T->edge[s].i], x[U + s], T->edge[s].phi);
}

/* u.n and uhat have one value on a spoke, and p has one on a primal edge, so their two copies are
 * averaged. On the values of a form, this joins the shares of the two sides into a jump [.]. */
static void make_continuous(field x)
{
    for (int k = 0; k < triangles; k++) {
        double *own = x + k * ROW + CB, *next = x + mesh[k].next * ROW + CA; /* one spoke */
        for (int end = 0; end < 2; end++) {
            own[U + end] = next[U + end] = (own[U + end] + next[U + end]) / 2;
            own[UHAT + end] = next[UHAT + end] = (own[UHAT + end] + next[UHAT + end]) / 2;
        }
        const int our_A = k * ROW + P + A, twins_B = mesh[k].twin * ROW + P + B; /* one point */
        if (mesh[k].twin >= 0)
            x[our_A] = x[twins_B] = (x[our_A] + x[twins_B]) / 2;
    }
}

/* In W^h, S n has one value on a primal edge. The nearest such S has the mean of the two sides,
 * weighted by area, at A and at B; and C moves back by half of what each of them moves. */
static void join_stress(const triangle *T, tensor S[3], const triangle *twin, tensor S_twin[3])
{
    const vec n = T->edge[AB].n;
    const double ours = twin->area / (T->area + twin->area), theirs = 1 - ours;
    for (int i = A, j = B; i <= B; i++, j--) {
        const vec jump = minus(times(S[i], n), times(S_twin[j], n));
        add_outer(&S[i], -ours, jump, n), add_outer(&S[C], ours / 2, jump, n);
        add_outer(&S_twin[j], theirs, jump, n), add_outer(&S_twin[C], -theirs / 2, jump, n);
    }
}

/* ---- 4. The forms: each adds a triangle's share, for all test functions lambda_i ------------ */
/* B_h^*(u, G) = -(u, div G) + sum over spokes of (u.n, n.[G n]) */
static void Bh_star(const triangle *T, const vec u[3], tensor W[3])
{
    for (int i = 0; i < 3; i++)
        add_outer(&W[i], -T->area, combine(mean, u), T->grad[i]);
    for (const edge *e = T->edge; e < T->edge + SPOKE_ENDS; e++)
        add_outer(&W[e->i], along(e, dot(u[e->i], e->n), dot(u[e->j], e->n)), e->n, e->n);
}

/* T_h^*(uhat, G) = sum over spokes of (uhat, [G n]) */
static void Th_star(const triangle *T, const double uhat[SPOKE_ENDS], tensor W[3])
{
    const edge *e = T->edge;
    for (int s = 0; s < SPOKE_ENDS; s++, e++)
        add_outer(&W[e->i], along(e, uhat[s], uhat[s ^ 1]), e->t, e->n);
}

static double traction(const edge *e, vec w, const tensor G[3]) /* (w.G n, lambda_i) on e */
{
    return along(e, dot(w, times(G[e->i], e->n)), dot(w, times(G[e->j], e->n)));
}

/* B_h(G, v) = (G, grad v) - sum over primal edges of ([v], G n) - over spokes of [(v.t, t.G n)] */
static void Bh(const triangle *T, const tensor G[3], vec r[3])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            add(&r[i], T->area / 3, times(G[j], T->grad[i]));
    for (const edge *e = T->edge + AB; e <= T->edge + BA; e++)
        add(&r[e->i], -1, (vec){traction(e, (vec){1, 0}, G), traction(e, (vec){0, 1}, G)});
    for (const edge *e = T->edge; e < T->edge + SPOKE_ENDS; e++)
        add(&r[e->i], -traction(e, e->t, G), e->t);
}

/* T_h(G, vhat) = sum over spokes of ([G n], vhat) */
static void Th(const triangle *T, const tensor G[3], double r[SPOKE_ENDS])
{
    for (int s = 0; s < SPOKE_ENDS; s++)
        r[s] += traction(&T->edge[s], T->edge[s].t, G);
}

/* b_h^*(p, v) = -(p, div v) + sum over primal edges of (p, [v.n]) */
static void bh_star(const triangle *T, const double p[3], vec r[3])
{
    for (int i = 0; i < 3; i++)
        add(&r[i], -T->area * (p[A] + p[B] + p[C]) / 3, T->grad[i]);
    for (const edge *e = T->edge + AB; e <= T->edge + BA; e++)
        add(&r[e->i], along(e, p[e->i], p[e->j]), e->n);
}

/* b_h(u, q) = (u, grad q) - sum over spokes of (u.n, [q]) */
static void bh(const triangle *T, const vec u[3], double r[3])
{
    for (int i = 0; i < 3; i++)
        r[i] += T->area * dot(combine(mean, u), T->grad[i]);
    for (const edge *e = T->edge; e < T->edge + SPOKE_ENDS; e++)
        r[e->i] -= along(e, dot(u[e->i], e->n), dot(u[e->j], e->n));
}

/* ---- 5. The scheme (3.2), for the stress S = sqrt(eps) L ------------------------------------ */
static tensor stress[MAX_TRIANGLES][3];

/* Its first line, (S, G) = eps B_h^*(u, G) + eps T_h^*(uhat, G), on one triangle alone. The mass
 * matrix (lambda_i, lambda_j) has the inverse 9 / area on the diagonal and -3 / area off it. */
static void triangle_stress(const triangle *T, const double *x, tensor S[3])
{
    tensor W[3] = {{{0, 0}, {0, 0}}};
    vec u[3];
    velocity(T, x, u);
    Bh_star(T, u, W), Th_star(T, x + UHAT, W);
    const vec first_rows[3] = {W[A].x, W[B].x, W[C].x}, second_rows[3] = {W[A].y, W[B].y, W[C].y};
    for (int i = 0; i < 3; i++) {
        double inverse[3] = {-3 * eps / T->area, -3 * eps / T->area, -3 * eps / T->area};
        inverse[i] = 9 * eps / T->area;
        S[i] = (tensor){combine(inverse, first_rows), combine(inverse, second_rows)};
    }
}

/* Its other lines: y = ((drag u, v) + B_h(S, v) + b_h^*(p, v),  T_h(S, vhat),  b_h(u, q)). */
static void triangle_equations(const triangle *T, const double *x, const tensor S[3], double *y)
{
    vec u[3];
    velocity(T, x, u);
    vec r[3] = {combine(T->drag[A], u), combine(T->drag[B], u), combine(T->drag[C], u)};
    memset(y, 0, ROW * sizeof *y);
    Bh(T, S, r), bh_star(T, x + P, r), Th(T, S, y + UHAT), bh(T, u, y + P);
    for (int s = 0; s < ENDS; s++)
        y[U + s] = dot(r[T->edge[s].i], T->edge[s].phi);
}

/* y = A x, without the matrix. A is symmetric, because the forms are adjoint in pairs (3.3). */
static void apply(const field x, field y)
{
    for (int k = 0; k < triangles; k++) {
        const int twin = mesh[k].twin;
        triangle_stress(&mesh[k], x + k * ROW, stress[k]);
        if (twin >= 0 && twin < k)
            join_stress(&mesh[k], stress[k], &mesh[twin], stress[twin]);
    }
    for (int k = 0; k < triangles; k++)
        triangle_equations(&mesh[k], x + k * ROW, stress[k], y + k * ROW);
    make_continuous(y);
}

/* ---- 6. Preconditioned MINRES --------------------------------------------------------------- */
/* M is diagonal. For u and uhat it is the diagonal D that a triangle's matrix would have alone.
 * For p, where that has zeros, it is the diagonal of b_h D^-1 b_h^*. */
static void triangle_preconditioner(const triangle *T, double *M)
{
    M[P + A] = M[P + B] = M[P + C] = 0;
    for (int m = 0; m < P; m++) {
        double unit[ROW] = {0}, column[ROW];
        tensor S[3];
        unit[m] = 1;
        triangle_stress(T, unit, S), triangle_equations(T, unit, S, column);
        M[m] = column[m];
        for (int i = P; i < ROW; i++)
            M[i] += column[i] * column[i] / M[m];
    }
}

static double product(const field v, const field M, const field w) /* v . M^-1 w */
{
    double sum = 0;
    for (int i = 0; i < triangles * ROW; i++)
        sum += v[i] * w[i] / M[i];
    return sum;
}

/* Improves x until |b - A x| <= tolerance |b| in the norm of M^-1; returns the number of steps.
 * Lanczos's vectors z = M^-1 v make A tridiagonal, with delta on the diagonal and gamma beside it.
 * One rotation (c, s) a step makes that triangular, and the directions w carry its inverse. */
static int minres(const field M, const field b, field x)
{
    static field v, v_old, w, w_old, z, Az;
    apply(x, Az);
    for (int i = 0; i < triangles * ROW; i++)
        Az[i] = b[i] - Az[i], v[i] = w[i] = w_old[i] = 0;
    const double goal = tolerance * sqrt(product(b, M, b));
    double gamma = sqrt(product(Az, M, Az)), residual = gamma, c = 1, c_old = 1, s = 0, s_old = 0;
    int step = 0;
    for (; !(fabs(residual) <= goal); step++, iterations++) {
        require(step < 100000 && isfinite(residual), "MINRES does not converge");
        for (int i = 0; i < triangles * ROW; i++)
            v_old[i] = v[i], v[i] = Az[i] / gamma, z[i] = v[i] / M[i];
        apply(z, Az);
        const double delta = product(v, M, Az), r0 = c * delta - c_old * s * gamma;
        const double r1 = s * delta + c_old * c * gamma, r2 = s_old * gamma;
        for (int i = 0; i < triangles * ROW; i++)
            Az[i] -= delta * v[i] + gamma * v_old[i]; /* the next v, times the next gamma */
        gamma = sqrt(product(Az, M, Az));
        const double pivot = hypot(r0, gamma);
        c_old = c, c = r0 / pivot, s_old = s, s = gamma / pivot;
        for (int i = 0; i < triangles * ROW; i++) {
            const double w_new = (z[i] - r1 * w[i] - r2 * w_old[i]) / pivot;
            w_old[i] = w[i], w[i] = w_new, x[i] += c * residual * w_new;
        }
        residual *= -s;
    }
    return step;
}

/* ---- 7. The paper's test problem, Picard's iteration and the time steps --------------------- */
/* u = curl(g(x) h(y)) sin(2 pi t), where g[m] and h[m] are the m-th derivatives of x^2 (1 - x)^2
 * and sin^2(pi y). Sets u, its gradient and p, and returns the f that (2.1) asks for. */
static vec exact(vec at, double t, vec *u, tensor *grad, double *p)
{
    const double x = at.x, y = at.y, k = 2 * pi, z = k * y, s = sin(k * t), c = cos(k * t);
    const double b = x * (1 - x), g[] = {b * b, 2 * b * (1 - 2 * x), 2 - 12 * b, 24 * x - 12};
    const double h[] = {(1 - cos(z)) / 2, pi * sin(z), pi * k * cos(z), -pi * k * k * sin(z)};
    const vec curl = {g[0] * h[1], -g[1] * h[0]};
    *u = (vec){s * curl.x, s * curl.y};
    *grad = (tensor){{s * g[1] * h[1], s * g[0] * h[2]}, {-s * g[2] * h[0], -s * g[1] * h[1]}};
    *p = c * (sin(x) * cos(y) + sin(1) * (cos(1) - 1));
    vec f = {c * cos(x) * cos(y), -c * sin(x) * sin(y)}; /* grad p, then u_t, -eps Lap u and N(u) */
    add(&f, k * c, curl);
    add(&f, -eps * s, (vec){g[2] * h[1] + g[0] * h[3], -g[3] * h[0] - g[1] * h[2]});
    add(&f, alpha + beta * sqrt(dot(*u, *u)), *u);
    return f;
}

/* With u_t = inertia u - past, and the speed |u| frozen at the iterate x, sets
 *     drag[i][j] = ((inertia + alpha + beta |u|) lambda_i, lambda_j),     b = (f(t) + past, v). */
static void linearise(triangle *T, const double *x, double t, double inertia, const double *past,
                      double *b)
{
    vec u[3], u_past[3], unused;
    velocity(T, x, u), velocity(T, past, u_past);
    memset(T->drag, 0, sizeof T->drag), memset(b, 0, ROW * sizeof *b);
    for (int q = 0; q < 16; q++) {
        double lambda[3], weight = quadrature(T, q, lambda), p;
        const vec here = combine(lambda, u);
        const double resistance = alpha + beta * sqrt(dot(here, here));
        vec f = exact(combine(lambda, T->corner), t, &unused, &(tensor){{0, 0}, {0, 0}}, &p);
        add(&f, 1, combine(lambda, u_past));
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                T->drag[i][j] += weight * (inertia + resistance) * lambda[i] * lambda[j];
        for (int s = 0; s < ENDS; s++)
            b[U + s] += weight * lambda[T->edge[s].i] * dot(f, T->edge[s].phi);
    }
}

/* Freezes the speed and solves, until x already solves the problem that it poses. */
static void picard(double t, double inertia, const field past, field x)
{
    static field M, b;
    int round = 0;
    do {
        require(round++ < 1000, "Picard's iteration does not converge");
        for (int k = 0; k < triangles; k++) {
            linearise(&mesh[k], x + k * ROW, t, inertia, past + k * ROW, b + k * ROW);
            triangle_preconditioner(&mesh[k], M + k * ROW);
        }
        make_continuous(b), make_continuous(M);
    } while (minres(M, b, x) > 0);
}

/* u_t = (a[0] u^n + a[1] u^(n-1) + a[2] u^(n-2)) / dt. The first step is always Euler's (4.5). */
static void march(int steps, field x)
{
    static const double euler[] = {1, -1, 0}, bdf2[] = {1.5, -2, 0.5};
    static field past, before;
    const double dt = final_time / steps;
    memset(x, 0, sizeof(field)), iterations = 0;
    for (int n = 1; n <= steps; n++) {
        const double *a = n == 1 || bdf == 1 ? euler : bdf2;
        for (int i = 0; i < triangles * ROW; i++)
            past[i] = -(a[1] * x[i] + a[2] * before[i]) / dt, before[i] = x[i];
        picard(n * dt, a[0] / dt, past, x);
    }
}

/* ---- 8. The errors -------------------------------------------------------------------------- */
/* Solves; prints the L2 errors of u, L and p (less its mean), and orders from the row before. */
static void print_row(int steps)
{
    static field x;
    static double coarser[3];
    double of_u = 0, of_L = 0, of_p = 0, shift = 0, area = 0;
    march(steps, x);
    for (int k = 0; k < triangles; k++)
        for (int q = 0; q < 16; q++) {
            double lambda[3], weight = quadrature(&mesh[k], q, lambda), p;
            vec u, u_h[3];
            tensor G;
            exact(combine(lambda, mesh[k].corner), final_time, &u, &G, &p);
            velocity(&mesh[k], x + k * ROW, u_h);
            for (int i = 0; i < 3; i++) { /* the last call of apply left the stress of x */
                add(&u, -lambda[i], u_h[i]), p -= lambda[i] * x[k * ROW + P + i];
                add(&G.x, -lambda[i] / eps, stress[k][i].x);
                add(&G.y, -lambda[i] / eps, stress[k][i].y);
            }
            of_u += weight * dot(u, u), of_L += weight * eps * (dot(G.x, G.x) + dot(G.y, G.y));
            of_p += weight * p * p, shift += weight * p, area += weight;
        }
    require(fabs(area - 1) < 1e-6, "the polygons do not tile the unit square");
    const double e[3] = {sqrt(of_u), sqrt(of_L), sqrt(of_p - shift * shift)};
    printf("%9d %6d", triangles, steps);
    for (int i = 0; i < 3; coarser[i] = e[i], i++)
        printf(coarser[i] > 0 ? "  %.4e %5.2f" : "  %.4e     -", e[i], log2(coarser[i] / e[i]));
    printf(" %11d\n", iterations);
}

int main(int argc, char **argv)
{
    int steps = 0, finest = 8;
    for (char **arg = argv + 1; arg < argv + argc; arg++)
        if (sscanf(*arg, "eps=%lf", &eps) < 1 && sscanf(*arg, "beta=%lf", &beta) < 1 &&
            sscanf(*arg, "bdf=%d", &bdf) < 1 && sscanf(*arg, "steps=%d", &steps) < 1 &&
            sscanf(*arg, "n=%d", &finest) < 1)
            read_polygons(*arg);
    require(eps > 0 && beta >= 0 && (bdf == 1 || bdf == 2), "use eps > 0, beta >= 0, bdf 1 or 2");
    printf("triangles  steps     error u order     error L order     error p order  iterations\n");
    if (triangles > 0)
        print_row(steps > 0 ? steps : 8), finest = 0;
    for (int n = 2; n <= finest; n *= 2) /* the paper takes dt ~ h, or h^2 for Euler */
        make_squares(n), print_row(steps > 0 ? steps : bdf == 2 ? n : n * n);
    return 0;
}
