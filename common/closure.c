#include "common/closure.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

// clang-format off
const kc_closure_info kc_closures[KC_CLOSURE_COUNT] = {
    //                 name          summary                                          symbol   defaults             max  n  kinetic gradient paper
    [KC_KC_RB]      = {"kc-rb",      "residual-based kinetic closure",                "C_nu",  {0.02},              10,  1, true,   true,    true},
    [KC_KC_RB_RAW]  = {"kc-rb-raw",  "kc-rb with the raw form of f1",                 "C_nu",  {0.02},              10,  1, true,   true,    true},
    [KC_KC_MP]      = {"kc-mp",      "moment-projected kinetic closure",              "C_nu",  {0.035},             10,  1, true,   true,    true},
    [KC_KC_RR]      = {"kc-rr",      "recursive kinetic closure",                     "C_nu",  {0.02},              10,  1, true,   true,    true},
    [KC_BGK]        = {"bgk",        "single relaxation time, no model",              NULL,    {0},                 0,   0, false,  false,   true},
    [KC_RR]         = {"rr",         "recursive regularisation",                      NULL,    {0},                 0,   0, false,  false,   true},
    [KC_HRR]        = {"hrr",        "hybrid recursive regularisation",               "sigma", {0.97},              1,   1, false,  true,    true},
    [KC_SMAG_FD]    = {"smag-fd",    "Smagorinsky, strain from finite differences",   "C_s",   {0.11},              10,  1, false,  true,    true},
    [KC_SMAG_NAIVE] = {"smag-naive", "Smagorinsky, strain from the local stress",     "C_s",   {0.11},              10,  1, false,  false,   true},
    [KC_KC_MRT]     = {"kc-mrt",     "kc-rr with shear, trace and higher-mode rates", "C_nu",  {0.005, 0.2, 0.055}, 10,  3, true,   true,    false},
};
// clang-format on

kc_closure kc_closure_default(kc_closure_id id) {
    kc_closure closure = {.id = id};
    memcpy(closure.coefficient, kc_closures[id].defaults, sizeof closure.coefficient);
    return closure;
}

bool kc_same_closure(const kc_closure *a, const kc_closure *b) {
    bool same = a->id == b->id;
    for (int k = 0; k < kc_closures[a->id].coefficient_count; k++) {
        same = same && a->coefficient[k] == b->coefficient[k];
    }
    return same;
}

kc_status kc_closure_find(const char *name, kc_closure *closure, kc_error *error) {
    char known[256] = "";
    for (int id = 0; id < KC_CLOSURE_COUNT; id++) {
        if (strcasecmp(name, kc_closures[id].name) == 0) {
            *closure = kc_closure_default((kc_closure_id)id);
            return KC_OK;
        }
        const size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", id ? ", " : "", kc_closures[id].name);
    }
    return KC_FAIL(error, KC_BAD_INPUT, "unknown closure '%s'; the closures are %s", name, known);
}

kc_status kc_closure_set_coefficients(kc_closure *closure, const double *values, int count,
                                      kc_error *error) {
    const kc_closure_info *info = &kc_closures[closure->id];
    if (info->coefficient_count == 0) {
        return KC_FAIL(error, KC_BAD_INPUT, "closure %s has no coefficient", info->name);
    }
    if (count != 1 && count != info->coefficient_count) {
        return KC_FAIL(error, KC_BAD_INPUT, "closure %s takes %d coefficient(s), not %d",
                       info->name, info->coefficient_count, count);
    }
    for (int k = 0; k < count; k++) {
        if (!(values[k] >= 0 && values[k] <= info->largest_coefficient)) {
            return KC_FAIL(error, KC_BAD_INPUT, "%s of %s must lie between 0 and %g, not %g",
                           info->coefficient_name, info->name, info->largest_coefficient,
                           values[k]);
        }
    }
    for (int k = 0; k < info->coefficient_count; k++) {
        closure->coefficient[k] = values[count == 1 ? 0 : k];
    }
    return KC_OK;
}
