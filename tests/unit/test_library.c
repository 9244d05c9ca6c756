// kclbm.h, as a caller sees it.
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/lattice.h"
#include "solver/kclbm.h"
#include "tests/support/test.h"

#define OK(call) ck_assert_msg((call) == KCLBM_OK, "%s", kclbm_error())

enum {
    NODES = 4 * 16,
    WAKE_VALUES = 23 * 12 * 13 * KC_Q
};

static const char box[] = "[grid]\n nx = 4\n[domain]\n origin = 1, 0, 0\n size = 2, 8, 0\n"
                          "[flow]\n velocity = 5\n density = 1000\n viscosity = 2\n"
                          "[time]\n end = 3\n";
static const kclbm_options in_double = {.backend = "cpu", .precision = "f64", .threads = 1};

static void assert_refused(kclbm_status status, const char *words) {
    ck_assert_int_eq(status, KCLBM_BAD_INPUT);
    ck_assert_msg(strstr(kclbm_error(), words), "no '%s' in: %s", words, kclbm_error());
}

static kclbm_simulation *make_box(const char *const *overrides) {
    kclbm_simulation *simulation = NULL;
    OK(kclbm_create_from_text(box, overrides, &in_double, &simulation));
    return simulation;
}

static kclbm_simulation *make_wake(const char *override) {
    kclbm_simulation *simulation = NULL;
    OK(kclbm_create(kc_test_fixture("small-wake.ini"), (const char *[]){override, NULL},
                    &(kclbm_options){.threads = 1}, &simulation));
    return simulation;
}

static uint64_t hash_of(kclbm_simulation *simulation) {
    uint64_t hash = 0;
    OK(kclbm_state_hash(simulation, &hash));
    return hash;
}

START_TEST(a_written_shear_wave_decays_at_the_viscous_rate) {
    kclbm_simulation *simulation = make_box(NULL);
    double velocity[16][4][3] = {0};
    for (int node = 0; node < NODES; node++) {
        const int y = node / 4;
        velocity[y][node % 4][0] = sin(2 * M_PI * y / 16);
    }
    OK(kclbm_write_flow(simulation, NULL, &velocity[0][0][0], 3 * NODES));
    OK(kclbm_step(simulation, 150));
    OK(kclbm_read_field(simulation, "velocity", &velocity[0][0][0], 3 * NODES));
    kclbm_info info;
    OK(kclbm_get_info(simulation, &info));
    ck_assert(info.size[0] == 4 && info.size[1] == 16 && info.size[2] == 1 && info.step == 150);
    ck_assert(info.origin[0] == 1 && info.spacing == 0.5);
    ck_assert_double_eq_tol(info.time, 150 * info.time_step * 5, 1e-12);
    const double decay = exp(-2 * pow(2 * M_PI / 8, 2) * 150 * info.time_step);
    ck_assert_double_eq_tol(velocity[4][0][0] / decay, 1, 0.03);
    kclbm_destroy(simulation);
}
END_TEST

START_TEST(a_flow_reads_back_as_written_under_a_body_force) {
    kclbm_simulation *simulation = make_box((const char *[]){"flow.acceleration=3, 0, 0", NULL});
    double density[NODES];
    double velocity[3 * NODES];
    double read[3 * NODES];
    for (int k = 0; k < 3 * NODES; k++) {
        density[k / 3] = 1000 + k;
        velocity[k] = sin(k);
    }
    OK(kclbm_write_flow(simulation, density, velocity, 3 * NODES));
    OK(kclbm_read_field(simulation, "velocity", read, 3 * NODES));
    for (int k = 0; k < 3 * NODES; k++) {
        ck_assert_double_eq_tol(read[k], velocity[k], 1e-12);
    }
    OK(kclbm_read_field(simulation, "density", read, NODES));
    ck_assert_double_eq_tol(read[17], density[17], 1e-10);
    kclbm_destroy(simulation);
}
END_TEST

START_TEST(a_closed_box_keeps_the_mass_that_was_written) {
    kclbm_simulation *simulation =
        make_box((const char *[]){"y_min.type=wall", "y_max.type=wall", "mass.every=2", NULL});
    double density[NODES + 4];
    const double velocity[3 * (NODES + 4)] = {0};
    for (int k = 0; k < NODES + 4; k++) {
        density[k] = 1100;
    }
    OK(kclbm_write_flow(simulation, density, velocity, 3 * (NODES + 4)));
    OK(kclbm_step(simulation, 5));
    kclbm_means means;
    OK(kclbm_measure(simulation, &means));
    ck_assert_double_eq_tol(means.mass, 1.1, 1e-12);
    kclbm_destroy(simulation);
}
END_TEST

START_TEST(detours_through_populations_and_checkpoints_change_no_bit) {
    static double deviations[WAKE_VALUES];
    kclbm_simulation *direct = make_wake(NULL);
    kclbm_simulation *first = make_wake(NULL);
    kclbm_simulation *second = make_wake(NULL);
    OK(kclbm_step(direct, 17));
    OK(kclbm_step(first, 3));
    OK(kclbm_read_populations(first, deviations, WAKE_VALUES));
    OK(kclbm_write_populations(first, deviations, WAKE_VALUES));
    OK(kclbm_step(first, 6));
    OK(kclbm_save_checkpoint(first, kc_test_path("a.h5")));
    OK(kclbm_load_checkpoint(second, kc_test_path("a.h5")));
    double forces[2][3];
    assert_refused(kclbm_get_force(second, "rod", forces[1]), "after a step");
    OK(kclbm_step(second, 8));
    ck_assert_uint_eq(hash_of(second), hash_of(direct));
    ck_assert_uint_ne(hash_of(first), hash_of(direct));

    OK(kclbm_get_force(direct, "rod", forces[0]));
    OK(kclbm_get_force(second, "rod", forces[1]));
    ck_assert(forces[0][0] != 0 && forces[0][0] == forces[1][0]);
    assert_refused(kclbm_get_force(direct, "wing", forces[0]), "no force on 'wing'");
    const size_t nodes = WAKE_VALUES / KC_Q;
    OK(kclbm_read_field(direct, "uxuy", deviations, nodes));
    OK(kclbm_read_field(second, "uxuy", deviations + nodes, nodes));
    ck_assert_mem_eq(deviations, deviations + nodes, nodes * sizeof(double));
    kclbm_destroy(direct);
    kclbm_destroy(first);
    kclbm_destroy(second);
}
END_TEST

START_TEST(failed_loads_never_leave_a_wrong_state) {
    kclbm_simulation *saved = make_wake(NULL);
    kclbm_simulation *other = make_wake("flow.reynolds=50");
    const char *path = kc_test_path("a.h5");
    OK(kclbm_save_checkpoint(saved, path));
    assert_refused(kclbm_load_checkpoint(other, path), "flow.reynolds");
    assert_refused(kclbm_load_checkpoint(other, kc_test_path("none.h5")), "No such file");
    assert_refused(kclbm_load_checkpoint(other, kc_test_path("")), "not a file");
    OK(kclbm_step(other, 1));

    OK(kclbm_save_checkpoint(saved, kc_test_path("good.h5")));
    FILE *file = fopen(path, "r+b");
    ck_assert(file && fseek(file, 100000, SEEK_SET) == 0 && fputs("damage", file) >= 0);
    fclose(file);
    assert_refused(kclbm_load_checkpoint(saved, path), "checksum");
    assert_refused(kclbm_step(saved, 1), "lost its state");
    OK(kclbm_load_checkpoint(saved, kc_test_path("good.h5")));
    OK(kclbm_step(saved, 1));
    kclbm_destroy(saved);
    kclbm_destroy(other);
}
END_TEST

START_TEST(a_checkpoint_brings_the_default_coefficients_of_its_time) {
    const char *overrides[] = {"closure.model=kc-mrt", "flow.reynolds=1e4", NULL};
    const kclbm_options options = {.backend = "cpu", .threads = 1};
    kclbm_simulation *simulation = NULL;
    OK(kclbm_create(kc_test_fixture("checkpoint-format-1.ini"), overrides, &options, &simulation));
    OK(kclbm_save_checkpoint(simulation, kc_test_path("present.h5")));
    OK(kclbm_step(simulation, 12));
    const uint64_t present = hash_of(simulation);

    OK(kclbm_load_checkpoint(simulation, kc_test_fixture("kc-mrt-former-defaults.h5")));
    OK(kclbm_step(simulation, 7));
    ck_assert_uint_eq(hash_of(simulation), 0xbbc1905e60ecb799);
    ck_assert_uint_ne(hash_of(simulation), present);

    OK(kclbm_load_checkpoint(simulation, kc_test_path("present.h5")));
    OK(kclbm_step(simulation, 12));
    ck_assert_uint_eq(hash_of(simulation), present);
    kclbm_destroy(simulation);
}
END_TEST

START_TEST(a_diverged_flow_can_be_read_but_not_saved) {
    kclbm_simulation *simulation = make_box(NULL);
    double values[NODES * KC_Q] = {[(5 * 4 + 2) * KC_Q + 13] = 20};
    OK(kclbm_write_populations(simulation, values, NODES * KC_Q));
    ck_assert_int_eq(kclbm_save_checkpoint(simulation, kc_test_path("a.h5")), KCLBM_DIVERGED);
    ck_assert_ptr_nonnull(strstr(kclbm_error(), "node (2, 5, 0)"));
    ck_assert_ptr_null(fopen(kc_test_path("a.h5"), "r"));
    OK(kclbm_read_field(simulation, "vorticity", values, 3 * NODES));
    OK(kclbm_save_fields(simulation, kc_test_path("a.vtkhdf")));
    kclbm_destroy(simulation);
}
END_TEST

START_TEST(bad_calls_are_refused_and_change_nothing) {
    kclbm_simulation *simulation = make_box(NULL);
    kclbm_simulation *none = simulation;
    assert_refused(kclbm_create("missing.ini", NULL, NULL, &none), "missing.ini");
    ck_assert_ptr_null(none);
    assert_refused(kclbm_create(NULL, NULL, NULL, &none), "NULL");
    assert_refused(kclbm_create_from_text(box, NULL, &(kclbm_options){.backend = "gpu"}, &none),
                   "gpu");
    assert_refused(kclbm_create_from_text(box, NULL, &(kclbm_options){.threads = -1}, &none),
                   "negative");
    assert_refused(kclbm_step(NULL, 1), "NULL");
    assert_refused(kclbm_load_checkpoint(NULL, "a.h5"), "NULL");

    const uint64_t before = hash_of(simulation);
    double values[NODES * KC_Q] = {1, [3 * 9] = 1e3, [3 * NODES] = NAN};
    assert_refused(kclbm_step(simulation, -1), "-1 steps");
    assert_refused(kclbm_write_flow(simulation, NULL, values, 3 * NODES), "node (1, 2, 0)");
    assert_refused(kclbm_write_flow(simulation, NULL, NULL, 3 * NODES), "NULL");
    assert_refused(kclbm_write_populations(simulation, values, NODES * KC_Q), "not finite");
    assert_refused(kclbm_read_field(simulation, "velocity", values, NODES), "need 192");
    assert_refused(kclbm_read_field(simulation, "speed", values, NODES), "unknown field");
    assert_refused(kclbm_read_field(simulation, "uxux", values, NODES), "statistics");
    ck_assert_int_eq(kclbm_save_fields(simulation, kc_test_path("no/a.vtkhdf")), KCLBM_ENVIRONMENT);
    ck_assert_uint_eq(hash_of(simulation), before);
    kclbm_destroy(simulation);
}
END_TEST

// With ν = 1/6 BGK relaxes fully, and these populations have no momentum: the result is ρ w.
START_TEST(collisions_on_the_callers_arrays) {
    double input[KCLBM_COLLISION_INPUTS] = {1.0 / 6, 0.01, 0.02};
    for (int i = 0; i < KC_Q; i++) {
        input[10 + i] = kc_weight(i) + (i == 4 || i == 22 ? 0.05 : 0);
    }
    const kclbm_options oracle = {.backend = "reference"};
    double slow[KC_Q];
    double fast[KC_Q];
    OK(kclbm_collide(&oracle, "bgk", NULL, 0, input, slow, 1));
    ck_assert_double_eq_tol(slow[4], 1.1 * kc_weight(4), 1e-15);

    const double coefficient = 0.3;
    input[0] = 1e-4;
    OK(kclbm_collide(&oracle, "kc-rr", &coefficient, 1, input, slow, 1));
    OK(kclbm_collide(&in_double, "kc-rr", &coefficient, 1, input, fast, 1));
    for (int i = 0; i < KC_Q; i++) {
        ck_assert_double_eq_tol(fast[i], slow[i], 1e-15);
    }
    OK(kclbm_collide(NULL, "kc-rr", NULL, 0, input, fast, 1));
    ck_assert_double_gt(fabs(fast[4] - slow[4]), 1e-3);

    assert_refused(kclbm_collide(NULL, "lbgk", NULL, 0, input, fast, 1), "unknown closure");
    assert_refused(kclbm_collide(NULL, "bgk", NULL, 0, NULL, fast, 1), "NULL");
    input[0] = -1;
    assert_refused(kclbm_collide(NULL, "bgk", NULL, 0, input, fast, 1), "viscosity");
}
END_TEST

START_TEST(names_and_warnings_are_listed) {
    ck_assert_ptr_nonnull(strstr(kclbm_cases_folder(), "cases"));
    ck_assert_str_eq(kclbm_closure_name(0), "kc-rb");
    ck_assert(!kclbm_closure_name(-1) && !kclbm_closure_name(1000) &&
              !kclbm_field_name(1000, NULL));
    int components = 0;
    ck_assert_str_eq(kclbm_field_name(1, &components), "velocity");
    ck_assert_int_eq(components, 3);

    kclbm_simulation *simulation = make_wake(NULL);
    ck_assert_str_eq(kclbm_force_name(simulation, 0), "rod");
    ck_assert_ptr_null(kclbm_force_name(simulation, 1));
    OK(kclbm_step(simulation, 10));
    int64_t samples = 0;
    OK(kclbm_count_samples(simulation, &samples));
    ck_assert_int_eq(samples, 2);
    const uint64_t hash = hash_of(simulation);
    const kclbm_warning *warnings = NULL;
    int count = 0;
    OK(kclbm_get_warnings(simulation, &warnings, &count));
    int blockages = 0;
    for (int k = 0; k < count; k++) {
        blockages +=
            strcmp(warnings[k].code, "blockage") == 0 && strstr(warnings[k].message, "rod");
    }
    ck_assert_int_eq(blockages, 1);
    ck_assert(hash_of(simulation) == hash);
    assert_refused(kclbm_get_warnings(simulation, NULL, &count), "NULL");
    kclbm_destroy(simulation);
}
END_TEST

START_TEST(a_run_from_rest_holds_no_subnormal_population) {
    enum {
        VALUES = 200 * KC_Q
    };
    const char duct[] =
        "[grid]\n nx = 200\n[domain]\n size = 199, 0, 0\n[flow]\n reynolds = 1\n"
        "[time]\n end = 1\n[x_min]\n type = inlet\n ux = 1\n[x_max]\n type = outlet\n";
    kclbm_simulation *simulation = NULL;
    OK(kclbm_create_from_text(duct, NULL, &(kclbm_options){.backend = "cpu"}, &simulation));
    OK(kclbm_step(simulation, 150));
    static double deviations[VALUES];
    OK(kclbm_read_populations(simulation, deviations, VALUES));
    for (int k = 0; k < VALUES; k++) { // nor one whose square would be
        ck_assert(deviations[k] == 0 || fabs(deviations[k]) > sqrtf(FLT_MIN));
    }
    ck_assert_double_gt(deviations[10 * KC_Q + KC_Q - 1], 1e-4);
    kclbm_destroy(simulation);
}
END_TEST

Suite *kc_test_suite(void) {
    return kc_test_suite_of(
        "library",
        (const TTest *[]){a_written_shear_wave_decays_at_the_viscous_rate,
                          a_flow_reads_back_as_written_under_a_body_force,
                          a_closed_box_keeps_the_mass_that_was_written,
                          detours_through_populations_and_checkpoints_change_no_bit,
                          failed_loads_never_leave_a_wrong_state,
                          a_checkpoint_brings_the_default_coefficients_of_its_time,
                          a_diverged_flow_can_be_read_but_not_saved,
                          bad_calls_are_refused_and_change_nothing,
                          collisions_on_the_callers_arrays, names_and_warnings_are_listed,
                          a_run_from_rest_holds_no_subnormal_population, NULL});
}
