#include <math.h>

#include "solver/output/forces.h"
#include "tests/support/test.h"

static const double time_step = 0.01;

// Rows every 5 steps, then every 8, as after a resume with another stride.
static kc_force_summary summarise(double (*lift)(double), int64_t first, int64_t last) {
    kc_error error;
    kc_log log = kc_log_make("force.csv", KC_FORCE_HEADER);
    for (int step = 0; step <= 6000; step += step < 3000 ? 5 : 8) {
        const double t = step * time_step;
        const double row[9] = {step, t, [KC_FORCE_CD] = 3 + 0.1 * sin(2 * M_PI * 0.6 * t), lift(t)};
        KC_ASSERT_OK(kc_log_append(&log, row, &error), &error);
    }
    kc_force_summary summary;
    KC_ASSERT_OK(kc_summarise_force(&log, first, last, &summary, &error), &error);
    kc_log_free(&log);
    return summary;
}

static double shedding(double t) {
    return 0.2 + sin(2 * M_PI * 0.3 * t + 1);
}

static double modulated_and_rough(double t) {
    return (1 + 0.9 * sin(0.17 * t)) * sin(2 * M_PI * 0.21 * t) + 0.5 * sin(2 * M_PI * 2.3 * t);
}

static double settling(double t) {
    return 1 - exp(-t / 10);
}

static double round_off(double t) {
    return 0.01 + 1e-7 * sin(5 * t);
}

START_TEST(periodic_shedding) {
    const kc_force_summary summary = summarise(shedding, 1000, 3000);
    ck_assert_double_eq_tol(summary.from, 10, 1e-12);
    ck_assert_double_eq_tol(summary.to, 30, 1e-12);
    ck_assert_double_eq_tol(summary.strouhal, 0.3, 1e-4);
    ck_assert_double_eq_tol(summary.cd_mean, 3, 1e-3);
    ck_assert_double_eq_tol(summary.cd_max, 3.1, 1e-3);
    ck_assert_double_eq_tol(summary.cl_mean, 0.2, 3e-3);
    ck_assert_double_eq_tol(summary.cl_max, 1.2, 2e-3);
    ck_assert_double_eq_tol(summary.cl_rms, sqrt(0.5), 1e-3);
}
END_TEST

START_TEST(frequency_survives_uneven_rows_modulation_and_noise) {
    ck_assert_double_eq_tol(summarise(shedding, 2130, 3900).strouhal, 0.3, 3e-4);
    ck_assert_double_eq_tol(summarise(modulated_and_rough, 0, 6000).strouhal, 0.21, 2e-3);
}
END_TEST

START_TEST(no_frequency_without_shedding) {
    ck_assert_double_nan(summarise(settling, 0, 6000).strouhal);
    ck_assert_double_nan(summarise(round_off, 0, 6000).strouhal);
    ck_assert_double_nan(summarise(shedding, 0, 500).strouhal);
    ck_assert_double_nan(summarise(shedding, 7000, 8000).cd_mean);
}
END_TEST

Suite *kc_test_suite(void) {
    return kc_test_suite_of("force summary",
                            (const TTest *[]){periodic_shedding,
                                              frequency_survives_uneven_rows_modulation_and_noise,
                                              no_frequency_without_shedding, NULL});
}
