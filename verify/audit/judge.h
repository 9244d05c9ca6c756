// How far someone's outputs are from a model's, by population and by Hermite mode.
#ifndef KC_VERIFY_AUDIT_JUDGE_H
#define KC_VERIFY_AUDIT_JUDGE_H

#include "verify/audit/exchange.h"
#include "verify/audit/variants.h"

typedef struct {
    kc_model model;
    kc_precision precision;
    double budget; // ULP
} kc_claim;

// Outputs that are not finite are left out.
typedef struct {
    double error; // the largest, of a = Σ f H
    // In units of ε ρ Σ w |H|, which makes it no larger than the worst population's distance: a
    // mode beyond the budget is wrong by more than rounding within the budget can explain.
    double ulp;
    // Their non-equilibrium part over the model's, by least squares; NaN where that is zero.
    double ratio;
} kc_mode_error;

typedef struct {
    size_t failures;   // samples beyond the budget
    size_t not_finite; // those among them with a NaN or an infinity
    size_t clipped, clipped_failures;

    double ulp; // of the worst population of all
    size_t worst_sample;
    int worst_population;
    double expected; // for that population

    double population_ulp[KC_Q];
    kc_mode_error modes[KC_Q];
} kc_verdict;

kc_verdict kc_audit_judge(const kc_claim *claim, const kc_samples *samples);

// The same as the verdict's `ulp`, at less cost.
double kc_audit_distance(const kc_claim *claim, const kc_samples *samples);

#endif
