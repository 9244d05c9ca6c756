// BGK: everything relaxes at the molecular rate.
#include "reference/closures/closures.h"

void kc_step_single_rate(kc_collision *c, double omega) {
    for (int i = 0; i < KC_Q; i++) {
        c->post[i] = c->f[i] - omega * c->f_cneq[i];
    }
}

void kc_rule_bgk(kc_collision *c) {
    kc_step_single_rate(c, c->omega_hat);
}
