// KC-RR, app:kcrr_operational: the carrier is the departure from the recursive-regularised
// manifold, in all modes of second and higher order.
#include "reference/closures/closures.h"
#include "reference/hermite.h"
#include "reference/recursion.h"

void kc_step_split_modes(kc_collision *c) {
    // Step 6.2
    kc_hermite_project(c->f_cneq, c->a_cneq);
    // eq:kcrr_operational_rr_seed, then step 6.3
    kc_recursion(c->m_ce, c->velocity, c->a_rr);
    // eq:kcrr_operational_sgs_high, and its second-order counterpart in step 4
    for (int k = KC_MODE_SECOND; k < KC_Q; k++) {
        c->a_sgs[k] = c->a_cneq[k] - c->a_rr[k];
    }
}

// eq:kcrr_operational_post_population
void kc_step_post_populations(kc_collision *c) {
    double non_equilibrium[KC_Q];
    kc_hermite_reconstruct(c->a_post, non_equilibrium);
    for (int i = 0; i < KC_Q; i++) {
        c->post[i] = c->f_eq[i] + non_equilibrium[i];
    }
}

void kc_rule_kc_rr(kc_collision *c) {
    kc_step_subgrid_stress(c);
    kc_step_subgrid_rate(c, c->closure.coefficient[0]);
    kc_step_split_modes(c);

    // eq:kcrr_operational_second_order_collision and eq:kcrr_operational_high_order_collision
    for (int k = KC_MODE_SECOND; k < KC_Q; k++) {
        c->a_post[k] = (1 - c->omega_hat) * c->a_rr[k] + (1 - c->omega_sgs) * c->a_sgs[k];
    }
    kc_step_post_populations(c);
}
