#include "reference/equilibrium.h"

#include "reference/d3q27.h"

// One Cartesian factor of eq:discrete_equilibrium.
static double factor(int xi, double u) {
    return 1 + (xi * u / KC_THETA + (xi * xi - KC_THETA) * u * u / (2 * KC_THETA * KC_THETA));
}

static double factor_derivative(int xi, double u) {
    return xi / KC_THETA + (xi * xi - KC_THETA) * u / (KC_THETA * KC_THETA);
}

// eq:discrete_equilibrium
void kc_reference_equilibrium(double density, const double u[3], double f_eq[KC_Q]) {
    double factors[3][3]; // [α][ξ_α + 1]
    for (int alpha = 0; alpha < 3; alpha++) {
        for (int xi = -1; xi <= 1; xi++) {
            factors[alpha][xi + 1] = factor(xi, u[alpha]);
        }
    }
    for (int i = 0; i < KC_Q; i++) {
        f_eq[i] = kc_d3q27[i].w * density;
        for (int alpha = 0; alpha < 3; alpha++) {
            f_eq[i] *= factors[alpha][kc_d3q27[i].xi[alpha] + 1];
        }
    }
}

void kc_reference_force(double density, const double u[3], const double g[3], double force[KC_Q]) {
    for (int i = 0; i < KC_Q; i++) {
        force[i] = 0;
    }
    for (int alpha = 0; alpha < 3; alpha++) {
        if (g[alpha] == 0) {
            continue;
        }
        const int beta = (alpha + 1) % 3;
        const int gamma = (alpha + 2) % 3;
        for (int i = 0; i < KC_Q; i++) {
            force[i] += kc_d3q27[i].w * density * g[alpha] *
                        factor_derivative(kc_d3q27[i].xi[alpha], u[alpha]) *
                        factor(kc_d3q27[i].xi[beta], u[beta]) *
                        factor(kc_d3q27[i].xi[gamma], u[gamma]);
        }
    }
}

// eq:tau_tausgs_viscosities, shifted as in eq:omega_t_discrete
double kc_reference_tau_hat(double viscosity) {
    return viscosity / KC_THETA + 0.5;
}

// app:kcmp_operational, step 4.1
void kc_reference_ce_stress(double density, double tau_hat, const double strain[3][3],
                            double m_ce[3][3]) {
    for (int alpha = 0; alpha < 3; alpha++) {
        for (int beta = 0; beta < 3; beta++) {
            m_ce[alpha][beta] = -2 * density * KC_THETA * tau_hat * strain[alpha][beta];
        }
    }
}
