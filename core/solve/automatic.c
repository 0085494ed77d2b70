/* SDG_AUTOMATIC: the solver chooses its preconditioner. The other settings plan from the mesh's
 * graph alone, so that their pools never change. This one also looks at the problem. */
#include "solve.h"

/* At a high degree a patch is nearly as large as a front, and the whole factor is the quickest. */
PRIVATE bool prefers_factor(const sdg_mesh *mesh, int degree)
{
    const real bytes_per_cell = (real)(2800 * EDGE(degree) * EDGE(degree)); /* about, for squares */
    const real most_bytes = (real)(256 << 20);

    return degree >= 4 && (real)mesh->cells * bytes_per_cell <= most_bytes;
}

/* Drag that is far stronger in one direction stretches a triangle, as the operator sees it, and so
 * makes it a sliver. Viscosity acts like a drag of 10 eps / h^2 in every direction. */
static bool is_stretched_by_drag(const lanes *alpha, real viscous, int l)
{
    const real most_ratio =
        100; /* of the principal values; patches then need about 70 iterations */
    const real xx = alpha[0].at[l] + viscous, yy = alpha[2].at[l] + viscous;
    const real scale = inverse_or_zero(xx + yy), xy = scale * alpha[1].at[l];

    return scale > 0 && most_ratio * (scale * xx * scale * yy - xy * xy) < 1;
}

/* Values that cannot be are passed over here, and reported by the solve. */
static void factor_anisotropic_kites(sdg_solver *s)
{
    const sampling of_alpha = {SDG_ABOUT_ALPHA, 3, 1, false, false};
    const sampling of_eps = {SDG_ABOUT_EPSILON, 1, 1, false, false};

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        const lanes det = determinants(&s->mesh, batch);
        lanes alpha[3], eps;

        if (sample_batch(&s->data, &s->data.problem.alpha, of_alpha, batch, alpha) != SDG_OK ||
            sample_batch(&s->data, &s->data.problem.epsilon, of_eps, batch, &eps) != SDG_OK)
            return;
        for (int l = 0; l < LANES; l++)
            if (det.at[l] > 0 && is_stretched_by_drag(alpha, 10 * eps.at[l] / det.at[l], l))
                make_triangle_coarse(&s->stream, batch * LANES + l);
    }
}

/* A steady solve takes many iterations, so a richer coarse space pays where it is a small part of
 * the whole: at a high degree. It also pays on triangles, whose vertices are too few for it. */
PRIVATE void enlarge_coarse_space(sdg_solver *s)
{
    const kite_mesh *m = &s->mesh;
    const int k = s->form.k;

    if (s->data.problem.tensor)
        factor_anisotropic_kites(s);
    for (int slot = 0; s->options.scheme == SDG_STEADY && k > 0 && slot < m->slots; slot++) {
        const int *start = m->primal.start + m->cell[slot];

        if (has_triangle(m, slot) && (k >= 3 || start[1] - start[0] == 3))
            make_coarse(&s->stream, psi_edge_entry(&s->stream, slot, 1));
        if (has_triangle(m, slot) && k >= 3)
            make_coarse(&s->stream, (size_t)centre_unknown(&s->stream, slot));
    }
}
