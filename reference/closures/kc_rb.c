// KC-RB, app:kcrb_operational: the carrier is whatever the Chapman–Enskog part leaves over.
#include "reference/closures/closures.h"
#include "reference/d3q27.h"
#include "reference/hermite.h"
#include "reference/moments.h"

void kc_rule_kc_rb(kc_collision *c) {
    // eq:kcrb_operational_fone
    for (int i = 0; i < KC_Q; i++) {
        double contraction = 0;
        for (int alpha = 0; alpha < 3; alpha++) {
            for (int beta = 0; beta < 3; beta++) {
                contraction += kc_hermite_second(i, alpha, beta) * c->strain[alpha][beta];
            }
        }
        c->f_one[i] = -kc_d3q27[i].w * c->density * c->tau_hat / KC_THETA * contraction;
    }
    kc_step_relax_residual(c);
}

void kc_step_relax_residual(kc_collision *c) {
    // eq:kcrb_operational_fsgs
    for (int i = 0; i < KC_Q; i++) {
        c->f_sgs[i] = c->f_cneq[i] - c->f_one[i];
    }
    // eq:kcrb_operational_msgstrace is the trace of this
    kc_moment_second(c->f_sgs, c->m_sgs);
    kc_step_subgrid_rate(c, c->closure.coefficient[0]);
    kc_step_two_rates(c);
}
