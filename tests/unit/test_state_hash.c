// The same bits after 50 steps, whatever runs them.
#include <stdio.h>

#include "common/closure.h"
#include "solver/kclbm.h"
#include "tests/support/test.h"

// No row is a whole number of vectors, and each of three threads gets some planes.
static const char vortex[] = "[grid]\n nx = 19\n ny = 4\n nz = 9\n"
                             "[domain]\n size = 19, 4, 9\n"
                             "[flow]\n reynolds = 300\n mach = 0.1\n"
                             "[time]\n end = 1\n"
                             "[initial]\n"
                             "ux = sin(2*pi*x/19) * cos(2*pi*y/4) * cos(2*pi*z/9)\n"
                             "uy = -0.3 * cos(2*pi*x/19) * sin(2*pi*y/4 + 1)\n"
                             "uz = 0.2 * sin(2*pi*(x/19 + z/9))\n";

// 0 if this processor, or this build, lacks the instruction set.
static uint64_t hash_after_50_steps(int closure, kclbm_options options) {
    char model[64];
    snprintf(model, sizeof model, "closure.model=%s", kc_closures[closure].name);
    kclbm_simulation *simulation = NULL;
    const kclbm_status status =
        kclbm_create_from_text(vortex, (const char *[]){model, NULL}, &options, &simulation);
    if (status == KCLBM_ENVIRONMENT && options.isa) {
        fprintf(stderr, "skipped: %s\n", kclbm_error());
        return 0;
    }
    uint64_t hash = 0;
    kclbm_means means;
    ck_assert_msg(status == KCLBM_OK && kclbm_step(simulation, 50) == KCLBM_OK &&
                      kclbm_measure(simulation, &means) == KCLBM_OK &&
                      kclbm_state_hash(simulation, &hash) == KCLBM_OK,
                  "%s", kclbm_error());
    kclbm_destroy(simulation);
    return hash;
}

static uint64_t check_platforms(int closure, const char *precision) {
    const kclbm_options others[] = {
        {"cpu", precision, "generic", 1, 0}, {"cpu", precision, "avx2", 1, 0},
        {"cpu", precision, "avx512", 1, 0},  {"cpu", precision, NULL, 2, 0},
        {"cpu", precision, NULL, 3, 0},      {"cuda-host", precision, NULL, 1, 0}};
    const uint64_t expected =
        hash_after_50_steps(closure, (kclbm_options){"cpu", precision, NULL, 1, 0});
    for (size_t k = 0; k < sizeof others / sizeof others[0]; k++) {
        const uint64_t hash = hash_after_50_steps(closure, others[k]);
        ck_assert_msg(hash == 0 || hash == expected, "%s in %s differs on %s, isa %s, %d threads",
                      kc_closures[closure].name, precision, others[k].backend,
                      others[k].isa ? others[k].isa : "auto", others[k].threads);
    }
    return expected;
}

static void check_closures(const char *precision) {
    uint64_t hashes[KC_CLOSURE_COUNT];
    for (int closure = 0; closure < KC_CLOSURE_COUNT; closure++) {
        hashes[closure] = check_platforms(closure, precision);
        for (int other = 0; other < closure; other++) {
            ck_assert_uint_ne(hashes[closure], hashes[other]);
        }
    }
}

START_TEST(every_closure_in_single_precision) {
    check_closures("f32");
}
END_TEST

START_TEST(every_closure_in_double_precision) {
    check_closures("f64");
}
END_TEST

Suite *kc_test_suite(void) {
    Suite *suite = suite_create("state hash");
    TCase *slow = tcase_create("platforms");
    tcase_set_tags(slow, "slow");
    tcase_set_timeout(slow, 600);
    tcase_add_test(slow, every_closure_in_single_precision);
    tcase_add_test(slow, every_closure_in_double_precision);
    suite_add_tcase(suite, slow);
    return suite;
}
