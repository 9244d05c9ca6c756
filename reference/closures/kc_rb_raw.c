// KC-RB as the paper ran it, with ξξ in place of the Hermite polynomial. This f¹ has the mass
// −ρτ̂ tr S, so the collision does not conserve mass.
#include "reference/closures/closures.h"
#include "reference/d3q27.h"

void kc_rule_kc_rb_raw(kc_collision *c) {
    // eq:kcrb_operational_raw_fone
    for (int i = 0; i < KC_Q; i++) {
        double contraction = 0;
        for (int alpha = 0; alpha < 3; alpha++) {
            for (int beta = 0; beta < 3; beta++) {
                contraction +=
                    kc_d3q27[i].xi[alpha] * kc_d3q27[i].xi[beta] * c->strain[alpha][beta];
            }
        }
        c->f_one[i] = -kc_d3q27[i].w * c->density * c->tau_hat / KC_THETA * contraction;
    }
    kc_step_relax_residual(c);
}
