// Single nodes that reach every branch of a collision.
#ifndef KC_VERIFY_NODES_H
#define KC_VERIFY_NODES_H

#include "common/backend.h"
#include "verify/random.h"

// The last four aim at the limiter; without one they are further random nodes.
typedef enum {
    KC_FAMILY_RANDOM,           // populations up to 20 % from equilibrium
    KC_FAMILY_NEAR_EQUILIBRIUM, // from 1e-3 down to exactly on it
    KC_FAMILY_SHEARED,          // a gradient of norm 0.12, with a stress to match
    KC_FAMILY_CLIPPED,          // ν_t < ν
    KC_FAMILY_UNCLIPPED,        // ν_t > ν
    KC_FAMILY_ON_LIMITER,       // ν_t = ν, to a few roundings of either precision
    KC_FAMILY_ZERO_TRACE,       // where √|tr m^sgs| has an infinite slope, with ν near 0
    KC_FAMILY_COUNT
} kc_node_family;

const char *kc_node_family_name(kc_node_family family);

void kc_node_generate(gsl_rng *rng, kc_node_family family, const kc_closure *closure,
                      kc_node_input *node);

// The closure with random coefficients, far enough from its defaults to show their misuse.
kc_closure kc_closure_generate(gsl_rng *rng, kc_closure_id id);

#endif
