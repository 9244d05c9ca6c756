// The one table of closures. It drives the command line, the checks and the benchmark.
#ifndef KC_COMMON_CLOSURE_H
#define KC_COMMON_CLOSURE_H

#include <stdbool.h>

#include "common/error.h"

typedef enum {
    KC_KC_RB,
    KC_KC_RB_RAW,
    KC_KC_MP,
    KC_KC_RR,
    KC_BGK,
    KC_RR,
    KC_HRR,
    KC_SMAG_FD,
    KC_SMAG_NAIVE,
    KC_KC_MRT,
    KC_CLOSURE_COUNT
} kc_closure_id;

// The order of kc-mrt's coefficients. Other closures have one coefficient, or none.
enum {
    KC_RATE_SHEAR,
    KC_RATE_TRACE,
    KC_RATE_HIGHER,
    KC_MAX_COEFFICIENTS
};

typedef struct {
    const char *name;
    const char *summary;
    const char *coefficient_name; // NULL where there is none
    double defaults[KC_MAX_COEFFICIENTS];
    double largest_coefficient;
    int coefficient_count;
    bool kinetic;        // has a subgrid carrier and the limiter
    bool needs_gradient; // reads the finite-difference strain rate
    bool from_paper;
} kc_closure_info;

typedef struct {
    kc_closure_id id;
    double coefficient[KC_MAX_COEFFICIENTS];
} kc_closure;

extern const kc_closure_info kc_closures[KC_CLOSURE_COUNT];

kc_closure kc_closure_default(kc_closure_id id);
bool kc_same_closure(const kc_closure *a, const kc_closure *b);

// The closure of that name, in any letter case, with its default coefficients.
kc_status kc_closure_find(const char *name, kc_closure *closure, kc_error *error);

// Takes one value per coefficient, or a single value for all of them.
kc_status kc_closure_set_coefficients(kc_closure *closure, const double *values, int count,
                                      kc_error *error);

#endif
