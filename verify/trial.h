// One check of one closure on one backend in one precision, and its result.
#ifndef KC_VERIFY_TRIAL_H
#define KC_VERIFY_TRIAL_H

#include "common/backend.h"
#include "verify/random.h"

typedef enum {
    KC_NOT_RUN,
    KC_PASSED,
    KC_FAILED,
    KC_SKIPPED
} kc_verdict;

// Of all that was measured, it keeps what came nearest to its limit, or went furthest past it.
typedef struct {
    kc_verdict verdict;
    double value, limit;
    char detail[400];
} kc_result;

// Passes if 0 ≤ value ≤ limit; a NaN fails. The text says what was measured, and where.
void kc_result_observe(kc_result *result, double value, double limit, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

// Fails the result unless the status is KC_OK. Returns whether it is.
bool kc_result_accept(kc_result *result, kc_status status, const kc_error *error);

typedef struct {
    const kc_backend *backend;
    kc_backend_options options;
    kc_closure_id closure;
    bool quick;
    gsl_rng *rng;
    kc_result *result;
    kc_error *error;
} kc_trial;

#endif
