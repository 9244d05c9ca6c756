// Smagorinsky, ν_t = C_s² |S|, with the strain rate from finite differences.
#include "reference/closures/closures.h"
#include "reference/moments.h"

void kc_step_smagorinsky(kc_collision *c, double tau) {
    c->tau_smagorinsky = tau;
    c->eddy_viscosity = KC_THETA * (tau - c->tau_hat);
    kc_step_single_rate(c, 1 / tau);
}

void kc_rule_smag_fd(kc_collision *c) {
    const double c_s = c->closure.coefficient[0];
    kc_step_smagorinsky(c, c->tau_hat + c_s * c_s * kc_tensor_magnitude(c->strain) / KC_THETA);
}
