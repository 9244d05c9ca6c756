// The product-form equilibrium, and the terms that are derived from it.
#ifndef KC_REFERENCE_EQUILIBRIUM_H
#define KC_REFERENCE_EQUILIBRIUM_H

#include "common/lattice.h"

void kc_reference_equilibrium(double density, const double u[3], double f_eq[KC_Q]);

// G_i = g·∂f⁰_i/∂u for the acceleration g.
void kc_reference_force(double density, const double u[3], const double g[3], double force[KC_Q]);

// τ̂ = ν/θ + ½
double kc_reference_tau_hat(double viscosity);

// m^CE = −2ρθτ̂S
void kc_reference_ce_stress(double density, double tau_hat, const double strain[3][3],
                            double m_ce[3][3]);

#endif
