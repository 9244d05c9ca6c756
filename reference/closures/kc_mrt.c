// KC-MRT is ours, not the paper's: KC-RR with one subgrid rate each for the carrier's deviatoric
// stress, its trace and its higher modes. Every rate follows eq:omega_sgs_operational with its own
// C_ν.
#include <math.h>

#include "reference/closures/closures.h"
#include "reference/hermite.h"

void kc_rule_kc_mrt(kc_collision *c) {
    const double *c_nu = c->closure.coefficient;
    kc_step_subgrid_stress(c);
    kc_step_subgrid_rate(c, c_nu[KC_RATE_TRACE]);
    for (int group = 0; group < KC_MAX_COEFFICIENTS; group++) {
        c->omega_group[group] = kc_limited_rate(c->viscosity, c_nu[group] * sqrt(c->k_sgs));
    }
    kc_step_split_modes(c);

    for (int k = KC_MODE_SECOND; k < KC_Q; k++) {
        const double isotropic = k < KC_MODE_SHEARING ? c->sgs_trace / 3 : 0;
        const int group = k < KC_MODE_HIGH ? KC_RATE_SHEAR : KC_RATE_HIGHER;
        c->a_post[k] = (1 - c->omega_hat) * c->a_rr[k] +
                       (1 - c->omega_group[group]) * (c->a_sgs[k] - isotropic) +
                       (1 - c->omega_group[KC_RATE_TRACE]) * isotropic;
    }
    kc_step_post_populations(c);
}
