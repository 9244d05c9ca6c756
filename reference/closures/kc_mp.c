// KC-MP, app:kcmp_operational: the carrier is the second-order Hermite projection of the subgrid
// stress.
#include "reference/closures/closures.h"
#include "reference/hermite.h"

// Step 4.3; eq:kcmp_operational_msgstrace is its trace
void kc_step_subgrid_stress(kc_collision *c) {
    for (int alpha = 0; alpha < 3; alpha++) {
        for (int beta = 0; beta < 3; beta++) {
            c->m_sgs[alpha][beta] = c->m_cneq[alpha][beta] - c->m_ce[alpha][beta];
        }
    }
}

void kc_rule_kc_mp(kc_collision *c) {
    kc_step_subgrid_stress(c);
    kc_step_subgrid_rate(c, c->closure.coefficient[0]);

    // Steps 6.1 and 6.2
    kc_hermite_reconstruct_second(c->m_sgs, c->f_sgs);
    for (int i = 0; i < KC_Q; i++) {
        c->f_one[i] = c->f_cneq[i] - c->f_sgs[i];
    }
    kc_step_two_rates(c);
}
