/* The fields at points. */
#include "results.h"

/* L[i][x][j] = the sum over r of S[i][r][j] s_r[x] / (det sqrt(eps)) */
static void gradient_of(const sdg_solver *s, int batch, lanes *L)
{
    const int np = MODES(degree_of(&s->form));
    const lanes *spoke = spokes_in(&s->mesh, batch),
                *eps = value_of(&s->data.model.eps, batch, 0, 0);
    lanes scale = determinants(&s->mesh, batch), sigma[2 * MAX_EDGE];

    stress_of(&s->form, batch, s->u, L, sigma);
    EACH_LANE (l)
        scale.at[l] = inverse_or_zero(scale.at[l] * SQRT(eps->at[l]));
    for (int i = 0; i < 2; i++)
        for (lanes *x = L + 2 * i * np, *y = x + np; x < L + (2 * i + 1) * np; x++, y++)
            EACH_LANE (l) {
                const real a = scale.at[l] * x->at[l], b = scale.at[l] * y->at[l];
                x->at[l] = a * spoke[0].at[l] + b * spoke[2].at[l];
                y->at[l] = a * spoke[1].at[l] + b * spoke[3].at[l];
            }
}

/* field[FIELDS][MODES]: the factors of phi_j in u, L and p; zero for what is not wanted. */
PRIVATE void fields_of(const sdg_solver *s, int batch, int want, lanes *field)
{
    const int k = degree_of(&s->form), np = MODES(k);

    clear(field, FIELDS * np);
    if (want & (SDG_WANT_U | SDG_WANT_PSI))
        velocity_of(&s->form, batch, s->u, field + FIELD_U * np);
    if (want & SDG_WANT_L)
        gradient_of(s, batch, field + FIELD_L * np);
    if (want & SDG_WANT_P)
        multiply(field + FIELD_P * np, SET, by_rows(s->form.ref.pressure, np, np),
                 (const lanes *)pressure_rows(s) + (size_t)batch * (size_t)P_ROWS(k));
}

static sdg_values values_at(const sdg_solver *s, int want, const lanes *field, sdg_place place)
{
    const int np = MODES(degree_of(&s->form)), slot = s->mesh.slot[place.triangle],
              cell = s->mesh.cell[slot];
    const sdg_mesh *mesh = &s->mesh.primal;
    const real *a = corner_point(mesh, place.triangle), *c = s->mesh.centre + 2 * cell;
    const real *b = corner_point(mesh, next_corner(mesh, cell, place.triangle));
    const real rest = 1 - place.a - place.b;
    real phi[MAX_MODES], sum[FIELDS] = {0};
    sdg_values v;

    if (want) {
        triangle_basis(degree_of(&s->form), place.a, place.b, phi);
        for (int f = 0; f < FIELDS; f++)
            for (int j = 0; j < np; j++)
                sum[f] += phi[j] * field[f * np + j].at[slot % LANES];
    }
    v.x = rest * c[0] + place.a * a[0] + place.b * b[0];
    v.y = rest * c[1] + place.a * a[1] + place.b * b[1];
    v.cell = cell;
    memcpy(v.u, sum + FIELD_U, sizeof v.u);
    memcpy(v.L, sum + FIELD_L, sizeof v.L);
    v.p = sum[FIELD_P];
    v.psi = want & SDG_WANT_PSI ? psi_at(s, slot, field, place.a, place.b) : 0;
    return v;
}

sdg_status sdg_evaluate(sdg_solver *s, int want, int count, const sdg_place *place,
                        sdg_values *values, sdg_error *error)
{
    lanes field[FIELDS * MAX_MODES];

    REQUIRE(s && (count < 1 || (place && values)), error);
    TRY(prepare_with_psi(s, want, error));
    clear(field, 1); /* unread if nothing is wanted, which compilers cannot see */
    for (int i = 0, batch = -1; i < count; i++) {
        if (place[i].triangle < 0 || place[i].triangle >= s->mesh.triangles)
            return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1, "there is no triangle %d",
                          place[i].triangle);
        if (want && batch != s->mesh.slot[place[i].triangle] / LANES) {
            batch = s->mesh.slot[place[i].triangle] / LANES;
            fields_of(s, batch, want, field);
        }
        values[i] = values_at(s, want, field, place[i]);
    }
    return SDG_OK;
}

int sdg_locate(const sdg_solver *s, sdg_real x, sdg_real y, sdg_place *place)
{
    return s && place && locate(&s->mesh, x, y, place);
}

sdg_status sdg_sample(sdg_solver *s, sdg_real x, sdg_real y, sdg_values *values, sdg_error *error)
{
    sdg_place place = {-1, 0, 0};

    REQUIRE(s && values, error);
    if (!sdg_locate(s, x, y, &place))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1,
                      "the point (%g, %g) is outside the mesh", &x, &y);
    return sdg_evaluate(s, SDG_WANT_U | SDG_WANT_P | SDG_WANT_L | SDG_WANT_PSI, 1, &place, values,
                        error);
}
