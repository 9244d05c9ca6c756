#include "verify/random.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_randist.h>
#include <math.h>

gsl_rng *kc_random_create(void) {
    gsl_error_handler_t *handler = gsl_set_error_handler_off(); // the default one aborts
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_set_error_handler(handler);
    return rng;
}

static uint64_t mix(uint64_t state, uint64_t value) {
    state = (state ^ value) * 0x9e3779b97f4a7c15U;
    return state ^ state >> 32;
}

void kc_random_restart(gsl_rng *rng, uint64_t seed, const char *label, int index) {
    uint64_t state = mix(mix(1, seed), (uint64_t)index);
    for (const char *letter = label; *letter; letter++) {
        state = mix(state, (unsigned char)*letter);
    }
    gsl_rng_set(rng, (uint32_t)state);
}

double kc_random_between(gsl_rng *rng, double low, double high) {
    return gsl_ran_flat(rng, low, high);
}

double kc_random_scale(gsl_rng *rng, double low, double high) {
    return exp(gsl_ran_flat(rng, log(low), log(high)));
}

double kc_random_sign(gsl_rng *rng) {
    return gsl_rng_uniform(rng) < 0.5 ? -1 : 1;
}

int kc_random_index(gsl_rng *rng, int count) {
    return (int)gsl_rng_uniform_int(rng, (unsigned long)count);
}

void kc_random_fill(gsl_rng *rng, double amplitude, double *values, int count) {
    for (int k = 0; k < count; k++) {
        values[k] = amplitude * gsl_ran_flat(rng, -1, 1);
    }
}
