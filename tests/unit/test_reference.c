// The oracle against formulas written out by hand. The property gates are in test_verify.c.
#include <math.h>
#include <string.h>

#include "reference/backend.h"
#include "reference/equilibrium.h"
#include "reference/explain.h"
#include "reference/hermite.h"
#include "reference/recursion.h"
#include "tests/support/test.h"
#include "verify/box.h"
#include "verify/lattice_io.h"
#include "verify/nodes.h"

// AddressSanitizer would abort where calloc should fail.
const char *__asan_default_options(void);
const char *__asan_default_options(void) {
    return "allocator_may_return_null=1";
}

static const kc_backend *const oracle = &kc_reference_backend;
static const kc_backend_options defaults;
static kc_error error;

static int mode_named(const char *name) {
    int k = 0;
    while (strcmp(kc_hermite_modes()[k].name, name) != 0) {
        ck_assert_int_lt(++k, KC_Q);
    }
    return k;
}

START_TEST(norms_are_the_papers_denominators) {
    const struct {
        const char *name;
        double factor;
    } terms[] = {{"xx", 2},   {"xy", 1},   {"xxy", 2},   {"xyz", 1},
                 {"xxyy", 4}, {"xyyz", 2}, {"xxyzz", 4}, {"xxyyzz", 8}};
    for (size_t n = 0; n < sizeof terms / sizeof terms[0]; n++) {
        const double expected = terms[n].factor * pow(KC_THETA, (double)strlen(terms[n].name));
        ck_assert_double_eq_tol(kc_hermite_modes()[mode_named(terms[n].name)].norm, expected,
                                1e-16);
    }
}
END_TEST

START_TEST(recursion_gives_the_closed_forms) {
    const double a[3][3] = {{2, 3, 5}, {3, 7, 11}, {5, 11, 13}};
    const double x = 0.5, y = -0.25, z = 0.125;
    double rr[KC_Q];
    kc_recursion(a, (const double[3]){x, y, z}, rr);
    ck_assert_double_eq(rr[mode_named("yz")], 11);
    ck_assert_double_eq(rr[mode_named("xxy")], 2 * x * 3 + y * 2);
    ck_assert_double_eq(rr[mode_named("xyz")], x * 11 + y * 5 + z * 3);
    ck_assert_double_eq(rr[mode_named("yyzz")], y * y * 13 + z * z * 7 + 4 * y * z * 11);
    ck_assert_double_eq(rr[mode_named("xxyyzz")], 2 * y * y * z * z + 7 * x * x * z * z +
                                                      13 * x * x * y * y +
                                                      4 * x * y * z * (3 * z + 5 * y + 11 * x));
}
END_TEST

START_TEST(force_is_the_derivative_of_the_equilibrium) {
    const double u[3] = {0.1, -0.05, 0.02}, g[3] = {1e-5, 0, -2e-5};
    double force[KC_Q], ahead[KC_Q], behind[KC_Q];
    kc_reference_force(1.1, u, g, force);
    kc_reference_equilibrium(1.1, (const double[3]){u[0] + g[0], u[1], u[2] + g[2]}, ahead);
    kc_reference_equilibrium(1.1, (const double[3]){u[0] - g[0], u[1], u[2] - g[2]}, behind);
    for (int i = 0; i < KC_Q; i++) {
        ck_assert_double_eq_tol(force[i], (ahead[i] - behind[i]) / 2, 1e-14);
    }
}
END_TEST

static const kc_term *term_named(const kc_term *terms, int count, const char *symbol) {
    for (int k = 0; k < count; k++) {
        if (strcmp(terms[k].symbol, symbol) == 0) {
            return &terms[k];
        }
    }
    return NULL;
}

START_TEST(explain_lists_what_each_closure_uses) {
    gsl_rng *rng = kc_random_create();
    for (int id = 0; id < KC_CLOSURE_COUNT; id++) {
        const kc_closure closure = kc_closure_default((kc_closure_id)id);
        kc_node_input node;
        kc_collision c;
        kc_term terms[KC_MAX_TERMS];
        kc_node_generate(rng, KC_FAMILY_CLIPPED, &closure, &node);
        kc_reference_collide(&closure, &node, &c);
        const int count = kc_reference_explain(&c, terms);

        ck_assert_str_eq(terms[count - 1].symbol, "f_post");
        ck_assert_mem_eq(terms[count - 1].values, c.post, sizeof c.post);
        ck_assert(!term_named(terms, count, "omega_sgs") == !kc_closure_has(id, KC_KINETIC));
        ck_assert(!term_named(terms, count, "S") == !kc_closure_has(id, KC_READS_GRADIENT));
        for (int k = 0; k < count; k++) { // a term that the closure never computed would be zero
            const bool may_be_zero = id == KC_KC_MRT && strcmp(terms[k].symbol, "clipped") == 0;
            ck_assert_msg(may_be_zero || terms[k].values[terms[k].count - 1] != 0, "%s of %s",
                          terms[k].symbol, kc_closures[id].name);
        }
    }
    gsl_rng_free(rng);
}
END_TEST

START_TEST(a_nan_is_not_hidden_by_the_limiter) {
    for (int id = 0; id < KC_CLOSURE_COUNT; id++) {
        const kc_closure closure = kc_closure_default((kc_closure_id)id);
        kc_node_input node = {.viscosity = 0.01, .gradient = {{NAN}}};
        kc_reference_equilibrium(1, (const double[3]){0.1, 0, 0}, node.f);
        double post[KC_Q];
        KC_ASSERT_OK(oracle->collide(&defaults, &closure, &node, 1, &post, &error), &error);
        ck_assert(!isnan(post[0]) == !kc_closure_has(id, KC_READS_GRADIENT));
    }
}
END_TEST

START_TEST(what_it_cannot_do_is_refused) {
    kc_problem problem = kc_problem_periodic(2, 2, 4, kc_closure_default(KC_BGK), 0.1);
    kc_engine *engine;
    const kc_ring ring = {0};
    KC_ASSERT_FAILS(oracle->create(&problem, &(kc_backend_options){.ring = &ring}, &engine, &error),
                    KC_BAD_INPUT, &error, "one rank");
    problem.z_count = 3;
    KC_ASSERT_FAILS(oracle->create(&problem, &defaults, &engine, &error), KC_BAD_INPUT, &error,
                    "all 4 planes");
    problem.z_count = 4;
    KC_ASSERT_OK(oracle->create(&problem, &defaults, &engine, &error), &error);
    double plane[4 * KC_Q] = {0};
    KC_ASSERT_FAILS(oracle->read_plane(engine, 4, plane, &error), KC_BAD_INPUT, &error, "z = 4");
    KC_ASSERT_FAILS(oracle->write_plane(engine, -1, plane, &error), KC_BAD_INPUT, &error, "z = -1");
    KC_ASSERT_FAILS(oracle->read_fields(engine, 3, 2, KC_MOMENT_FIELD_COUNT, plane, &error),
                    KC_BAD_INPUT, &error, "2 plane(s)");
    oracle->destroy(engine);
    ck_assert_uint_eq(oracle->memory_need(&problem, &defaults).host_bytes, 16 * (27 + 27 + 4) * 8);

    problem = kc_problem_periodic(1 << 20, 1 << 20, 1 << 20, problem.closure, 0.1);
    KC_ASSERT_FAILS(oracle->create(&problem, &defaults, &engine, &error), KC_ENVIRONMENT, &error,
                    "out of memory");
    ck_assert_ptr_null(engine);
}
END_TEST

// A line of nodes along x, each at equilibrium.
enum {
    LINE = 8
};

typedef struct {
    kc_problem problem;
    kc_lattice lattice;
    double deviations[LINE][KC_Q];
    double fields[KC_FIELD_COUNT][LINE];
} line;

static bool marked_solid(const kc_problem *problem, const int position[3], void *context) {
    (void)problem;
    return ((const char *)context)[position[0]] == '#';
}

static void build_line(line *l, const char *faces, char *solids, double viscosity) {
    l->problem = kc_problem_periodic(LINE, 1, 1, kc_closure_default(KC_BGK), viscosity);
    KC_ASSERT_OK(kc_box_build(&l->problem, &(kc_box_layout){faces, marked_solid, solids}, &error),
                 &error);
    l->lattice = (kc_lattice){oracle, &l->problem, NULL};
}

static void read_line(line *l) {
    KC_ASSERT_OK(kc_lattice_read(&l->lattice, l->deviations, &error), &error);
    KC_ASSERT_OK(
        oracle->read_fields(l->lattice.engine, 0, 1, KC_FIELD_COUNT, (double *)l->fields, &error),
        &error);
}

// ρ = 1 + 0.01 x, u_x = `speed`, u_y = 1e-4 x³
static void start_line(line *l, double speed) {
    for (int x = 0; x < LINE; x++) {
        kc_reference_equilibrium(1 + 0.01 * x, (const double[3]){speed, 1e-4 * x * x * x, 0},
                                 l->deviations[x]);
        for (int i = 0; i < KC_Q; i++) {
            l->deviations[x][i] -= kc_weight(i);
        }
    }
    KC_ASSERT_OK(oracle->create(&l->problem, &defaults, &l->lattice.engine, &error), &error);
    KC_ASSERT_OK(kc_lattice_write(&l->lattice, l->deviations, NULL, &error), &error);
    read_line(l);
}

static void step_line(line *l) {
    KC_ASSERT_OK(oracle->advance(l->lattice.engine, 1, &error), &error);
    read_line(l);
}

static void free_line(line *l) {
    oracle->destroy(l->lattice.engine);
    kc_box_free(&l->problem);
}

START_TEST(each_gap_gets_its_stencil) {
    // Differences of x³
    const struct {
        char solids[LINE + 1];
        double slope[LINE];
    } cases[] = {{"........", {-2, 4, 13, 27, 48, 76, 109, 145}},
                 {".#..#...", {0, 0, 19, 19, 0, 73, 109, 145}}};
    for (int n = 0; n < 2; n++) {
        line l;
        build_line(&l, "bbpppp", (char *)cases[n].solids, 0.1);
        start_line(&l, 0);
        for (int x = 0; x < LINE; x++) {
            ck_assert_double_eq_tol(l.fields[KC_FIELD_VORTICITY_Z][x], 1e-4 * cases[n].slope[x],
                                    1e-15);
        }
        free_line(&l);
    }
}
END_TEST

START_TEST(wall_density_balances_the_normal_flow) {
    line l;
    build_line(&l, "wwpppp", "........", 0.1);
    l.problem.acceleration[0] = 0.004;
    l.problem.boundary_nodes[0].velocity[0] = l.problem.boundary_nodes[1].velocity[0] = 0.032;
    start_line(&l, 0.03); // which is u − g/2, so the walls find the density they were given
    ck_assert_double_eq_tol(l.fields[KC_FIELD_DENSITY][0], 1, 1e-15);
    ck_assert_double_eq_tol(l.fields[KC_FIELD_DENSITY][7], 1.07, 1e-15);
    ck_assert_double_eq(l.fields[KC_FIELD_VELOCITY_X][7], 0.032);
    free_line(&l);
}
END_TEST

START_TEST(edges_and_inlets_take_their_donors_density) {
    line l;
    build_line(&l, "wipppp", "........", 0.1);
    l.problem.boundary_nodes[0].donor = 1;
    start_line(&l, 0.03);
    ck_assert_double_eq_tol(l.fields[KC_FIELD_DENSITY][0], 1.01, 1e-15);
    ck_assert_double_eq_tol(l.fields[KC_FIELD_DENSITY][7], 1.05, 4e-15);
    free_line(&l);

    build_line(&l, "wipppp", ".....#..", 0.1);
    start_line(&l, 0.03);
    ck_assert_double_eq(l.fields[KC_FIELD_DENSITY][7], 1);
    free_line(&l);
}
END_TEST

START_TEST(outlet_follows_its_waves) {
    line l;
    build_line(&l, "iopppp", "........", 0.1);
    l.problem.outlet_relaxation = 0.1;
    start_line(&l, 0.05);
    step_line(&l);
    const double c = sqrt(KC_THETA);
    const double donor = l.fields[KC_FIELD_VELOCITY_X][6] + c * (l.fields[KC_FIELD_DENSITY][6] - 1);
    const double a = (0.05 + c * 0.06 + (0.05 + c) * donor) / (1.05 + c);
    const double b = 0.05 - c * 0.06 + 0.1 * c * 0.06;
    double state[2][4];
    KC_ASSERT_OK(oracle->read_outlets(l.lattice.engine, state, &error), &error);
    ck_assert_double_eq(state[0][0], 0);
    ck_assert_double_eq_tol(state[1][0], (a - b) / (2 * c), 1e-15);
    ck_assert_double_eq_tol(state[1][1], (a + b) / 2, 1e-15);
    ck_assert_double_eq_tol(state[1][2], (0.0216 + 0.05 * l.fields[KC_FIELD_VELOCITY_Y][6]) / 1.05,
                            1e-15);
    free_line(&l);
}
END_TEST

static double mass_of(const line *l) {
    double mass = 0;
    for (int x = 0; x < LINE; x++) {
        mass += l->fields[KC_FIELD_DENSITY][x];
    }
    return mass;
}

START_TEST(short_links_to_a_flat_wall_pass_mass_only_without_a_wall_layer) {
    for (int bare = 0; bare < 2; bare++) {
        line l;
        build_line(&l, "bbpppp", "........", 1e-3);
        l.problem.closure = kc_closure_default(KC_KC_CM);
        l.problem.without_wall_layer = bare;
        for (size_t k = 0; k < l.problem.link_count; k++) {
            l.problem.links[k].kind = KC_LINK_CURVED;
            l.problem.links[k].fraction = 0.2;
        }
        start_line(&l, 0.02);
        const double before = mass_of(&l);
        for (int step = 0; step < 3; step++) {
            step_line(&l);
        }
        ck_assert_int_eq(fabs(mass_of(&l) - before) > 1e-13, bare);
        free_line(&l);
    }
}
END_TEST

// Under BGK, the rule for q < ½ is one smooth function of τ̂, whichever form computes it.
START_TEST(curved_links_are_continuous_through_the_pole) {
    const double edges[] = {0.75, 1, 1.25};
    for (int n = 0; n < 3; n++) {
        double returned[2];
        for (int side = 0; side < 2; side++) {
            line l;
            build_line(&l, "bbpppp", "........",
                       KC_THETA * (edges[n] - 0.5 + (side ? 1e-9 : -1e-9)));
            for (size_t k = 0; k < l.problem.link_count; k++) {
                l.problem.links[k].kind = KC_LINK_CURVED;
                l.problem.links[k].fraction = 0.1;
            }
            start_line(&l, 0.02);
            step_line(&l);
            step_line(&l);
            returned[side] = l.deviations[7][kc_population(-1, 1, 0)];
            free_line(&l);
        }
        ck_assert_double_eq_tol(returned[0], returned[1], 1e-10);
    }
}
END_TEST

Suite *kc_test_suite(void) {
    return kc_test_suite_of(
        "reference",
        (const TTest *const[]){
            norms_are_the_papers_denominators, recursion_gives_the_closed_forms,
            force_is_the_derivative_of_the_equilibrium, explain_lists_what_each_closure_uses,
            a_nan_is_not_hidden_by_the_limiter, what_it_cannot_do_is_refused,
            each_gap_gets_its_stencil, wall_density_balances_the_normal_flow,
            edges_and_inlets_take_their_donors_density, outlet_follows_its_waves,
            curved_links_are_continuous_through_the_pole,
            short_links_to_a_flat_wall_pass_mass_only_without_a_wall_layer, NULL});
}
