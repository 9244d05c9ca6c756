// Hybrid recursive regularisation (Jacob, Malaspinas and Sagaut 2018): the seed blends the
// populations' stress with that of the finite differences.
#include "reference/closures/closures.h"

void kc_rule_hrr(kc_collision *c) {
    const double sigma = c->closure.coefficient[0];
    double seed[3][3];
    for (int alpha = 0; alpha < 3; alpha++) {
        for (int beta = 0; beta < 3; beta++) {
            seed[alpha][beta] = sigma * c->m_cneq[alpha][beta] + (1 - sigma) * c->m_ce[alpha][beta];
        }
    }
    kc_step_regularise(c, seed);
}
