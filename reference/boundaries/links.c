// Surfaces between nodes: halfway bounce-back, the curved wall of Filippova and Hänel (1998), and
// the momentum they exchange.
#include <math.h>

#include "common/curved_link.h"
#include "reference/boundaries/boundaries.h"
#include "reference/d3q27.h"
#include "reference/equilibrium.h"
#include "reference/moments.h"

static const double pole_margin = 0.25; // of τ̂ around 1

// w_i ρ ξ_i·v / θ
static double momentum_term(int i, double density, const double v[3]) {
    const double along =
        kc_d3q27[i].xi[0] * v[0] + kc_d3q27[i].xi[1] * v[1] + kc_d3q27[i].xi[2] * v[2];
    return kc_d3q27[i].w * density * along / KC_THETA;
}

// (1 − χ) f_i^post + χ f_i*
static double filippova_haenel(const kc_oracle *oracle, const kc_link *link, double density) {
    const int i = link->population;
    const double q = link->fraction;
    const double *post = oracle->post[link->node];
    const double tau_hat = kc_reference_tau_hat(oracle->problem->viscosity);

    double u[3];
    kc_moment_velocity(post, u);
    for (int alpha = 0; alpha < 3; alpha++) {
        u[alpha] -= oracle->problem->acceleration[alpha] / 2;
    }
    double f_eq[KC_Q];
    kc_reference_equilibrium(density, u, f_eq);

    if (q < 0.5 && fabs(tau_hat - 1) < pole_margin) {
        const double before = kc_d3q27[i].w + oracle->deviations[link->node][i];
        return post[i] - (2 * q - 1) / tau_hat * (before - f_eq[i]);
    }

    double chi = q < 0.5 ? (2 * q - 1) / (tau_hat - 1) : (2 * q - 1) / tau_hat;
    const int twin = q < 0.5 ? kc_flat_twin(oracle->problem, link) : KC_NO_TWIN;
    if (twin != KC_NO_TWIN) { // the part that both share passes mass, and so amplifies sound
        chi = (2 * fmax(q, KC_LEAST_FLAT_FRACTION) - 1) / (tau_hat - 1);
        return post[i] - chi * ((post[i] - f_eq[i]) - (post[twin] - f_eq[twin])) / 2;
    }
    double wall_share = q < 0.5 ? 0 : 1 / q; // in u_b
    if (q >= 0.5 && chi > kc_largest_chi(oracle->problem, link)) {
        chi = kc_largest_chi(oracle->problem, link);
        wall_share = (2 * q - 1 + chi * (1 - tau_hat)) / (q * chi); // keeps a linear profile exact
    }
    double slip[3]; // u_b − u
    for (int alpha = 0; alpha < 3; alpha++) {
        slip[alpha] = wall_share * (link->velocity[alpha] - u[alpha]);
    }
    const double f_star = f_eq[i] + momentum_term(i, density, slip);
    return (1 - chi) * post[i] + chi * f_star;
}

static double reflected(const kc_oracle *oracle, const kc_link *link) {
    if (link->kind == KC_LINK_MIRROR) {
        return kc_reference_mirrored(oracle, link);
    }
    const double density = kc_moment_density(oracle->post[link->node]);
    const double push = 2 * momentum_term(link->population, density, link->velocity);
    if (link->kind != KC_LINK_CURVED) {
        return oracle->post[link->node][link->population] - push;
    }
    return filippova_haenel(oracle, link, density) - push;
}

void kc_reference_reflect_links(kc_oracle *oracle) {
    for (size_t k = 0; k < oracle->problem->link_count; k++) {
        oracle->reflected[k] = reflected(oracle, &oracle->problem->links[k]);
    }
}

void kc_reference_apply_links(kc_oracle *oracle) {
    for (size_t k = 0; k < oracle->problem->link_count; k++) {
        const kc_link *link = &oracle->problem->links[k];
        const int i = link->population;
        double *returning = &oracle->deviations[link->node][kc_opposite(i)];
        if (link->kind != KC_LINK_PASSIVE) {
            *returning = oracle->reflected[k] - kc_d3q27[i].w;
        }
        oracle->link_momentum[k] = (oracle->post[link->node][i] - kc_d3q27[i].w) + *returning;
    }
}
