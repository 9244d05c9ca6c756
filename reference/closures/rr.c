// Recursive regularisation (Malaspinas 2015): f − f⁰ is replaced by what its stress implies.
#include "reference/closures/closures.h"
#include "reference/hermite.h"
#include "reference/recursion.h"

void kc_step_regularise(kc_collision *c, const double seed[3][3]) {
    kc_recursion(seed, c->velocity, c->a_rr);
    for (int k = KC_MODE_SECOND; k < KC_Q; k++) {
        c->a_post[k] = (1 - c->omega_hat) * c->a_rr[k];
    }
    kc_step_post_populations(c);
}

void kc_rule_rr(kc_collision *c) {
    kc_step_regularise(c, c->m_cneq);
}
