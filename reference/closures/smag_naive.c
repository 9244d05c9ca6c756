// Smagorinsky with the strain rate from the local stress, S = −dev m / 2ρθτ. That makes
// τ = τ̂ + C_s² |S| / θ a quadratic equation in τ.
#include <math.h>

#include "reference/closures/closures.h"
#include "reference/moments.h"

void kc_rule_smag_naive(kc_collision *c) {
    const double c_s = c->closure.coefficient[0];
    const double isotropic = kc_tensor_trace(c->m_cneq) / 3;
    double deviator[3][3];
    for (int alpha = 0; alpha < 3; alpha++) {
        for (int beta = 0; beta < 3; beta++) {
            deviator[alpha][beta] = c->m_cneq[alpha][beta] - (alpha == beta ? isotropic : 0);
        }
    }
    const double stress_term =
        2 * c_s * c_s * kc_tensor_magnitude(deviator) / (c->density * KC_THETA * KC_THETA);
    kc_step_smagorinsky(c, (c->tau_hat + sqrt(c->tau_hat * c->tau_hat + stress_term)) / 2);
}
