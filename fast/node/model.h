// The constants of a problem, rounded once to the working precision.
#ifndef KC_FAST_NODE_MODEL_H
#define KC_FAST_NODE_MODEL_H

#include "common/problem.h"
#include "fast/node/real.h"

typedef struct {
    scalar viscosity, tau, omega; // ν, τ̂, ω̂
    scalar stress_per_density;    // −θτ̂: m^CE = −θτ̂ ρ 2S
    scalar coefficient[KC_MAX_COEFFICIENTS];
    scalar half_acceleration[3];
    scalar outlet_relaxation;
    kc_closure_id closure;
    bool forced;
} kc_model;

// Folds into a closure's coefficient the constant factors that closures.h leaves out.
static inline double kc_folded_coefficient(const kc_closure *closure, int index) {
    const double c = closure->coefficient[index];
    if (kc_closures[closure->id].kinetic) {
        return c / (KC_THETA * sqrt(2.0)); // ν_t / θ = this √|tr m^sgs|
    }
    if (closure->id == KC_SMAG_FD) {
        return c * c / (KC_THETA * sqrt(2.0)); // τ − τ̂ = this √(2S:2S)
    }
    if (closure->id == KC_SMAG_NAIVE) {
        return 2 * sqrt(2.0) * c * c / (KC_THETA * KC_THETA);
    }
    return c;
}

static inline kc_model kc_model_of(const kc_problem *problem) {
    const double tau = problem->viscosity / KC_THETA + 0.5;
    kc_model model;
    model.viscosity = (scalar)problem->viscosity;
    model.tau = (scalar)tau;
    model.omega = 1 / model.tau; // as a clipped subgrid rate comes out, so that the two cancel
    model.stress_per_density = (scalar)(-KC_THETA * tau);
    for (int k = 0; k < KC_MAX_COEFFICIENTS; k++) {
        model.coefficient[k] = (scalar)kc_folded_coefficient(&problem->closure, k);
    }
    model.forced = false;
    for (int a = 0; a < 3; a++) {
        model.half_acceleration[a] = (scalar)(problem->acceleration[a] / 2);
        model.forced = model.forced || problem->acceleration[a] != 0;
    }
    model.outlet_relaxation = (scalar)problem->outlet_relaxation;
    model.closure = problem->closure.id;
    return model;
}

#endif
