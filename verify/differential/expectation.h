// What the oracle makes of each state in a backend's record. It starts every step from the
// backend's own state, so a distance is that of one step and cannot grow with the flow's chaos.
#ifndef KC_VERIFY_DIFFERENTIAL_EXPECTATION_H
#define KC_VERIFY_DIFFERENTIAL_EXPECTATION_H

#include "verify/differential/record.h"
#include "verify/trial.h"

typedef struct {
    kc_record value;
    kc_record allowance; // for the subgrid rate (see verify/ulp.h) and the inlet's density
    kc_precision precision;
} kc_expectation;

// Free it also after a failure.
kc_status kc_expectation_create(const kc_problem *problem, kc_precision precision,
                                kc_expectation *expectation, kc_error *error);
void kc_expectation_free(kc_expectation *expectation);

kc_status kc_expectation_compute(kc_trial_scene *scene, const kc_record *actual,
                                 kc_expectation *expectation, kc_error *error);

// Observes the worst ULP of the parts from `first` to `last`, over all steps.
void kc_expectation_compare(const kc_trial_scene *scene, const kc_expectation *expectation,
                            const kc_record *actual, kc_part first, kc_part last, double budget,
                            kc_result *result);

#endif
