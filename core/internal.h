/* What the library's files share. Each calls only those above it here, so data flows one way: mesh,
 * operators, problem data, stream space, preconditioner, solve, results. */
#ifndef SDG_INTERNAL_H
#define SDG_INTERNAL_H

#include "access.h"

#ifndef PRIVATE /* static when the library is compiled as one unit */
#define PRIVATE
#endif

#define KEEP(pool, count, type) ((type *)pool_keep(pool, (size_t)(count), sizeof(type)))
#define BORROW(pool, count, type) ((type *)pool_borrow(pool, (size_t)(count), sizeof(type)))

/* core/pool.c */
PRIVATE arena pool_over(void *block, size_t bytes);
PRIVATE void *pool_keep(arena *pool, size_t count, size_t size);
PRIVATE void *pool_borrow(arena *pool, size_t count, size_t size);
PRIVATE size_t pool_room(const arena *pool);
PRIVATE size_t pool_need(const arena *pool);
PRIVATE arena beyond_results(const sdg_solver *s, arena scratch);

/* core/message.c */
PRIVATE sdg_status report(sdg_error *error, sdg_status status, sdg_subject subject, int cell,
                          const char *format, ...);
PRIVATE sdg_status blame_boundary(sdg_error *error, sdg_status status, int boundary);

/* core/sets.c */
PRIVATE void sort_keyed(keyed *list, int count);
PRIVATE void fill_ints(int *list, int count, int value);
PRIVATE void disjoint_begin(int *parent, int count);
PRIVATE int disjoint_find(int *parent, int item);
PRIVATE bool disjoint_join(int *parent, int first, int second);
PRIVATE uint32_t random_bits(uint32_t *seed);
PRIVATE real random_real(uint32_t *seed);

/* core/periodic.c */
PRIVATE int boundary_of(const sdg_problem *problem, int j);
PRIVATE const sdg_boundary *condition_on(const sdg_problem *problem, int j);
PRIVATE edge_kind kind_for(const sdg_problem *problem, int j);
PRIVATE sdg_status join_periodic(const sdg_solver *s, arena *pool, const int *cell_of, int *twin);

/* core/ordering.c */
PRIVATE kite_outline outline_kite(const real corners[8], int corner);
PRIVATE int first_kite(int kites, int depth, int part);
PRIVATE void order_kites(kite_outline *kite, int kites, bool all_unknowns);

/* mesh.c */
PRIVATE sdg_status build_mesh(sdg_solver *s, arena *pool);

/* core/tree.c */
PRIVATE sdg_status build_tree(sdg_solver *s, arena *pool);

/* core/basis.c */
PRIVATE void triangle_basis(int k, real xi, real eta, real *phi);
PRIVATE sdg_status build_reference(reference *ref, int k, arena *pool);

/* core/conditions.c */
PRIVATE bool has_conditions(const sdg_solver *s, int batch);
PRIVATE void impose_conditions(const sdg_solver *s, int batch, const lanes *d, bool data,
                               lanes *lambda);
PRIVATE void add_normal_traction(const sdg_solver *s, int batch, const lanes *sigma, lanes *flux);

/* core/drag.c */
PRIVATE void values_at_points(const sdg_solver *s, const lanes *u, lanes *value);
PRIVATE void integrate_points(const sdg_solver *s, int batch, lanes *f, lanes *v);
PRIVATE void true_drag(const sdg_solver *s, int batch, const lanes *u, lanes *v, energy *sum);

/* sdg.c */
PRIVATE void gather(const sdg_solver *s, int batch, const real *x, lanes *d);
PRIVATE void scatter(const sdg_solver *s, int batch, real factor, const lanes *out, real *y);
PRIVATE void join_edge_rows(const sdg_solver *s, int batch, lanes *q);
PRIVATE void bh(const sdg_solver *s, int batch, const lanes *d, lanes *q);
PRIVATE void bh_star(const sdg_solver *s, int batch, const lanes *q, lanes *out);
PRIVATE void add_gradient(const sdg_solver *s, real factor, const real *p, real *y);
PRIVATE void K_batch(const sdg_solver *s, int batch, int parts, const lanes *d, lanes *out,
                     energy *sum);
PRIVATE energy subtract_K(const sdg_solver *s, int parts, const real *x, real *r);
PRIVATE energy energy_of(const sdg_solver *s, const real *x);
PRIVATE energy residual(const sdg_solver *s, real *r);
PRIVATE void velocity_of(const sdg_solver *s, int batch, const real *x, lanes *u);
PRIVATE void add_functional(const sdg_solver *s, int batch, lanes *v, real *y);
PRIVATE void apply_stages(const sdg_solver *s, int batch, int stages, const lanes *d, lanes *S,
                          lanes *out);
PRIVATE void stress_of(const sdg_solver *s, int batch, lanes *S, lanes *sigma);

/* core/freeze.c */
PRIVATE void freeze_drag(sdg_solver *s);
PRIVATE lanes mean_drag(const sdg_solver *s, int batch);
PRIVATE lanes resistances(const sdg_solver *s, int batch);
PRIVATE void drag_along(const sdg_solver *s, const real *delta, real theta, real g[2]);

/* core/fields.c */
PRIVATE bool is_zero(const sdg_field *field);
PRIVATE void evaluate_field(const sdg_field *field, int components, const sdg_points *at,
                            real *value);
PRIVATE sdg_status bad_value(const sdg_solver *s, sdg_subject subject, const sdg_points *at, int i,
                             real value);
PRIVATE sdg_status sample_batch(const sdg_solver *s, const sdg_field *field, sdg_subject subject,
                                int components, int points, int batch, lanes *value);

/* core/boundary.c */
PRIVATE real rim_flux(const sdg_solver *s, int rim, int m);
PRIVATE sdg_status sample_boundary(const sdg_solver *s);
PRIVATE sdg_status balance_mass(sdg_solver *s);

/* core/data.c */
PRIVATE coefficient layout_for(const sdg_solver *s, const sdg_problem *problem,
                               sdg_subject subject);
PRIVATE coefficient *coefficient_of(model *m, sdg_subject subject);
PRIVATE sdg_status sample_data(sdg_solver *s);
PRIVATE sdg_status build_load(sdg_solver *s, const real *history);
PRIVATE sdg_status build_initial_load(sdg_solver *s);
PRIVATE bool is_undriven(const sdg_solver *s);

/* core/unique.c */
PRIVATE sdg_status check_unique(sdg_solver *s);

/* core/history.c */
PRIVATE void first_guess(const sdg_solver *s, real omega);
PRIVATE void restart_history(sdg_solver *s);
PRIVATE void remember_step(sdg_solver *s, real dt);

/* core/activity.c */
PRIVATE sdg_status spend(sdg_solver *s, int work);
PRIVATE sdg_status require_idle(const sdg_solver *s, sdg_error *error);
PRIVATE sdg_status check_step(const sdg_solver *s, real t, sdg_error *error);
PRIVATE sdg_status enter(sdg_solver *s, activity what, sdg_error *error, bool *fresh);
PRIVATE void set_model_aside(sdg_solver *s);
PRIVATE void forget_solution(sdg_solver *s);
PRIVATE void leave(sdg_solver *s);
PRIVATE sdg_status leave_on_failure(sdg_solver *s, sdg_status status);

/* core/topology.c */
PRIVATE void find_fans(const sdg_solver *s, int *fan);
PRIVATE sdg_status build_stream_space(sdg_solver *s, arena *pool);

/* core/stream.c */
PRIVATE void gather_fluxes(const sdg_solver *s, int batch, const real *x, lanes *a, lanes *b,
                           lanes *e);
PRIVATE void scatter_corners(const sdg_solver *s, int batch, const lanes *a, const lanes *b,
                             real *y);
PRIVATE void stream_Z(const sdg_solver *s, const real *x, real *u);
PRIVATE void stream_Zt(const sdg_solver *s, const real *r, real *y);
PRIVATE void stream_apply(void *solver, const real *x, real *y);

/* core/coarse.c */
PRIVATE real flatness(const sdg_solver *s, int slot);
PRIVATE bool interpolates(const sdg_solver *s);
PRIVATE void choose_coarse_space(sdg_solver *s);
PRIVATE void add_mean_tangents(const sdg_solver *s, int batch, lanes *a, lanes *b, real *y,
                               int rows, int row);
PRIVATE void coarse_extend(const sdg_solver *s, real *z);
PRIVATE void coarse_restrict(const sdg_solver *s, const real *r, real *z);

/* core/precision.c */
PRIVATE sdg_status check_thinness(const sdg_solver *s);
PRIVATE sdg_status beyond_precision(const sdg_solver *s);
PRIVATE sdg_status check_fineness(const sdg_solver *s);

/* core/lift.c */
PRIVATE void mass_defect(const sdg_solver *s, int batch, const real *u, bool data, lanes *q);
PRIVATE void lifting_scratch(const sdg_solver *s, arena *scratch);
PRIVATE void lifting(const sdg_solver *s, const real *u, bool data, real *lift, arena scratch);

/* core/element.c */
PRIVATE element element_borrow(arena *pool, int n, int most_unknowns, int most_terms, int rows);
PRIVATE void element_clear(element *e);
PRIVATE int element_place(const element *e, int unknown);
PRIVATE void element_add(element *e, int unknown, int row, real weight);
PRIVATE void element_matrix(const element *e, const real *K, int rows);
PRIVATE void list_fine(const sdg_solver *s, int kite, element *e);
PRIVATE void list_coarse(const sdg_solver *s, int kite, element *e);
PRIVATE void list_saddle(const sdg_solver *s, int kite, element *e);
PRIVATE void bound_elements(sdg_solver *s);

/* core/dense.c */
PRIVATE int dense_eliminate(lanes *A, int size, int pivots, const real *least);
PRIVATE short_lanes *dense_keep(const lanes *A, int size, int pivots, short_lanes *W);

/* core/symbolic.c */
PRIVATE sdg_status cholesky_plan(cholesky *f, const sdg_solver *s, element_lister list, int n,
                                 int most, int leaf, arena *pool);

/* core/cholesky.c */
PRIVATE void cholesky_borrow(cholesky *f, const element *e, arena *scratch);
PRIVATE void cholesky_begin(cholesky *f);
PRIVATE void cholesky_add(cholesky *f, int kite, const element *e);
PRIVATE void cholesky_solve(const cholesky *f, real *x);

/* core/saddle.c */
PRIVATE void saddle_augment(const sdg_solver *s, int batch, const lanes *d, lanes *out);
PRIVATE void saddle_apply(void *solver, const real *x, real *y);
PRIVATE void saddle_precondition(void *solver, const real *r, real *z);

/* core/patches.c */
PRIVATE sdg_status patches_plan(sdg_solver *s, arena *pool);
PRIVATE void patches_begin(sdg_solver *s);
PRIVATE void patches_add(const sdg_solver *s, int kite, const element *e);
PRIVATE void patches_invert(const patch_set *p, int group);
PRIVATE void patches_apply(const sdg_solver *s, const real *r, real *z);

/* core/precondition.c */
PRIVATE sdg_status preconditioner_plan(sdg_solver *s, arena *pool);
PRIVATE workshop borrow_workshop(sdg_solver *s, arena *scratch);
PRIVATE void preconditioner_reserve(sdg_solver *s, arena *pool, arena *scratch);
PRIVATE void coarse_correction(const sdg_solver *s, const real *r, real *z);
PRIVATE void stream_precondition(void *solver, const real *r, real *z);
PRIVATE void measure_drift(sdg_solver *s);
PRIVATE void count_waste(sdg_solver *s, int iterations);
PRIVATE void probe_kite(const sdg_solver *s, const workshop *w, int kite);
PRIVATE void kite_element(const sdg_solver *s, workshop *w, element_lister list, int kite);
PRIVATE sdg_status refresh_if_stale(sdg_solver *s);

/* core/route.c */
PRIVATE real *krylov_solution(const sdg_solver *s);
PRIVATE size_t solve_scratch(const sdg_solver *s);
PRIVATE energy pose_linear_problem(sdg_solver *s);
PRIVATE const real *velocity_update(const sdg_solver *s);
PRIVATE bool meet_constraints(const sdg_solver *s);
PRIVATE real rounding_noise(sdg_solver *s);

/* solve.c */
PRIVATE sdg_status pose_steady(sdg_solver *s);

/* core/pressure.c */
PRIVATE void pressure_scratch(sdg_solver *s, arena *scratch);
PRIVATE sdg_status pressure_plan(sdg_solver *s, arena *pool);
PRIVATE void recover_pressure(sdg_solver *s);

/* core/gradient.c */
PRIVATE void gradient_scratch(const sdg_solver *s, arena *scratch);
PRIVATE sdg_status converge_gradient(sdg_solver *s);

/* core/streamline.c */
PRIVATE void integrate_psi(sdg_solver *s);
PRIVATE real psi_at(const sdg_solver *s, int slot, const lanes *u, real xi, real eta);
PRIVATE real extreme_psi(const sdg_solver *s, real sign);

/* core/results.c */
PRIVATE size_t results_scratch(sdg_solver *s);
PRIVATE sdg_status prepare_results(sdg_solver *s, int want, sdg_error *error);

/* core/sample.c */
PRIVATE void fields_of(const sdg_solver *s, int batch, int want, lanes *field);

#endif
