// What the kinetic closures share: step 5 of app:omega_t_operational, and the two-rate update.
#include <math.h>

#include "reference/closures/closures.h"
#include "reference/equilibrium.h"
#include "reference/moments.h"

static const double reference_density = 1; // ρ₀, not the local density

// eq:omega_sgs_operational, second and third line
double kc_limited_rate(double viscosity, double eddy_viscosity) {
    const double effective = eddy_viscosity <= viscosity ? viscosity : eddy_viscosity;
    return 1 / kc_reference_tau_hat(effective);
}

// eq:omega_sgs_operational
void kc_step_subgrid_rate(kc_collision *c, double c_nu) {
    c->sgs_trace = kc_tensor_trace(c->m_sgs);
    c->k_sgs = fabs(c->sgs_trace) / (2 * reference_density);
    c->eddy_viscosity = c_nu * sqrt(c->k_sgs);
    c->clipped = c->eddy_viscosity <= c->viscosity;
    c->omega_sgs = kc_limited_rate(c->viscosity, c->eddy_viscosity);
}

// eq:kcrb_operational_collision and eq:kcmp_operational_collision
void kc_step_two_rates(kc_collision *c) {
    for (int i = 0; i < KC_Q; i++) {
        c->post[i] = c->f[i] - c->omega_hat * c->f_one[i] - c->omega_sgs * c->f_sgs[i];
    }
}
