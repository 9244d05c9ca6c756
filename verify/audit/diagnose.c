#include "verify/audit/diagnose.h"

#include <math.h>

#include "verify/audit/search.h"
#include "verify/ulp.h"

enum {
    LARGEST_ROUNDING_ULP = 256
};

static bool is_unchanged(const kc_claim *claim, const kc_samples *samples) {
    for (size_t index = 0; index < samples->count; index++) {
        const kc_sample *sample = &samples->items[index];
        for (int i = 0; i < KC_Q; i++) {
            const double before = sample->input.f[i];
            if (fabs(sample->post[i] - before) > kc_epsilon(claim->precision) * fabs(before)) {
                return false;
            }
        }
    }
    return true;
}

static bool find_order(const kc_claim *claim, const kc_samples *samples, int population[KC_Q]) {
    double distance[KC_Q][KC_Q] = {{0}}; // of their population i from our population j
    for (size_t index = 0; index < samples->count; index++) {
        kc_collision c;
        kc_model_collide(&claim->model, &samples->items[index].input, &c);
        double allowance[KC_Q];
        kc_ulp_allowance(&c, claim->precision, allowance);
        for (int j = 0; j < KC_Q; j++) {
            const double unit = kc_epsilon(claim->precision) * kc_weight(j) * c.density;
            for (int i = 0; i < KC_Q; i++) {
                const double theirs = samples->items[index].post[i];
                distance[i][j] =
                    fmax(distance[i][j], kc_ulp_distance(theirs, c.post[j], allowance[j], unit));
            }
        }
    }
    bool taken[KC_Q] = {false};
    for (int i = 0; i < KC_Q; i++) {
        int j = 0;
        while (j < KC_Q && (taken[j] || distance[i][j] > claim->budget)) {
            j++;
        }
        if (j == KC_Q) {
            return false;
        }
        taken[j] = true;
        population[i] = j;
    }
    return true;
}

static bool fits(const kc_claim *claim, const kc_samples *samples, kc_diagnosis *diagnosis) {
    diagnosis->claim = *claim;
    diagnosis->ulp = kc_audit_distance(claim, samples);
    return diagnosis->ulp <= claim->budget;
}

static kc_cause find_cause(const kc_claim *claim, const kc_samples *samples,
                           const kc_verdict *verdict, kc_diagnosis *diagnosis) {
    if (verdict->not_finite > 0) {
        return KC_CAUSE_NOT_FINITE;
    }
    if (is_unchanged(claim, samples)) {
        return KC_CAUSE_NO_COLLISION;
    }
    if (find_order(claim, samples, diagnosis->population)) {
        return KC_CAUSE_ORDER;
    }
    kc_claim other = *claim;
    other.model = kc_audit_search(claim, samples, verdict->worst_sample);
    if (fits(&other, samples, diagnosis)) {
        return KC_CAUSE_MODEL;
    }
    if (verdict->ulp <= LARGEST_ROUNDING_ULP) {
        return KC_CAUSE_ROUNDING;
    }
    if (claim->precision == KC_F64) {
        kc_claim single = *claim;
        single.precision = KC_F32;
        if (fits(&single, samples, diagnosis)) {
            return KC_CAUSE_PRECISION;
        }
        single.model = kc_audit_search(&single, samples, verdict->worst_sample);
        if (fits(&single, samples, diagnosis)) {
            return KC_CAUSE_MODEL;
        }
        fits(&other, samples, diagnosis);
    }
    return diagnosis->ulp < verdict->ulp / 2 ? KC_CAUSE_CLOSER_MODEL : KC_CAUSE_UNKNOWN;
}

kc_diagnosis kc_audit_diagnose(const kc_claim *claim, const kc_samples *samples,
                               const kc_verdict *verdict) {
    kc_diagnosis diagnosis = {.cause = KC_CAUSE_UNKNOWN};
    diagnosis.cause = find_cause(claim, samples, verdict, &diagnosis);
    return diagnosis;
}
