// Seeded random numbers. Each piece of a check starts a stream of its own, so that it sees the same
// numbers when it is run alone.
#ifndef KC_VERIFY_RANDOM_H
#define KC_VERIFY_RANDOM_H

#include <gsl/gsl_rng.h>
#include <stdint.h>

gsl_rng *kc_random_create(void); // NULL without memory; free with gsl_rng_free

void kc_random_restart(gsl_rng *rng, uint64_t seed, const char *label, int index);

double kc_random_between(gsl_rng *rng, double low, double high);
double kc_random_scale(gsl_rng *rng, double low, double high); // uniform in the logarithm
double kc_random_sign(gsl_rng *rng);
int kc_random_index(gsl_rng *rng, int count);
void kc_random_fill(gsl_rng *rng, double amplitude, double *values, int count); // within ±amplitude

#endif
