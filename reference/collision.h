// One collision, with every intermediate quantity. Labels such as eq:fd are those of the LaTeX
// source of Marson and Malaspinas, "Kinetic closure of turbulence: collision-side modeling beyond
// the filtered Boltzmann equation". Units are lattice units: Δx = Δt = 1.
#ifndef KC_REFERENCE_COLLISION_H
#define KC_REFERENCE_COLLISION_H

#include "common/backend.h"

// What a closure does not use is zero. Hermite coefficients are in the order of hermite.h.
typedef struct {
    kc_closure closure;
    double viscosity;
    double f[KC_Q];

    // Common to all closures
    double density;
    double velocity[3];
    double f_eq[KC_Q];   // f⁰
    double f_cneq[KC_Q]; // f − f⁰
    double strain[3][3];
    double tau_hat, omega_hat;
    double m_cneq[3][3];
    double m_ce[3][3];

    // The split of f − f⁰, as populations or as Hermite coefficients
    double f_one[KC_Q], f_sgs[KC_Q];
    double m_sgs[3][3];
    double a_cneq[KC_Q], a_rr[KC_Q], a_sgs[KC_Q], a_post[KC_Q];

    // The subgrid rate. For kc-mrt, these are of the trace.
    double sgs_trace;
    double k_sgs;
    double eddy_viscosity; // before the limiter
    bool clipped;
    double omega_sgs;
    double omega_group[KC_MAX_COEFFICIENTS]; // kc-mrt, by KC_RATE_*

    double tau_smagorinsky;

    double post[KC_Q];
} kc_collision;

void kc_reference_collide(const kc_closure *closure, const kc_node_input *node, kc_collision *c);

#endif
