// Each closure as an update of update.h. docs/closures.md has the formulas.
#ifndef KC_FAST_NODE_CLOSURES_H
#define KC_FAST_NODE_CLOSURES_H

#include "fast/node/update.h"

// All that a collision reads besides the populations.
typedef struct {
    kc_moments moments;
    kc_symmetric deformation; // 2S
} kc_node_state;

// What a closure reads, in a form that device code and constant folding can use.
KC_INLINE bool kc_reads_gradient(kc_closure_id closure) {
    return closure != KC_BGK && closure != KC_RR && closure != KC_SMAG_NAIVE;
}

KC_INLINE bool kc_reads_trace(kc_closure_id closure) {
    return closure == KC_KC_RB || closure == KC_KC_RB_RAW || closure == KC_KC_RR;
}

KC_INLINE bool kc_reads_stress(kc_closure_id closure) {
    return !kc_reads_trace(closure) && closure != KC_BGK && closure != KC_SMAG_FD;
}

KC_INLINE real kc_density(const kc_node_state *node) {
    return node->moments.excess + KC_REAL(1);
}

// m^CE is this times the deformation.
KC_INLINE real kc_viscous_scale(const kc_model *model, const kc_node_state *node) {
    return splat(model->stress_per_density) * kc_density(node);
}

// m^sgs = m − m^CE. Not fused, so that it is exactly zero where m was set to m^CE.
KC_INLINE kc_symmetric kc_carrier_stress(const kc_model *model, const kc_node_state *node) {
    kc_symmetric carrier;
    KC_UNROLL
    for (int k = 0; k < KC_COMPONENTS; k++) {
        carrier.c[k] =
            node->moments.stress.c[k] - kc_viscous_scale(model, node) * node->deformation.c[k];
    }
    return carrier;
}

KC_INLINE real kc_viscous_trace(const kc_model *model, const kc_node_state *node) {
    return kc_viscous_scale(model, node) * kc_trace(&node->deformation);
}

// The mass −ρτ̂ tr S of the raw f¹, which is also what it adds to the trace.
KC_INLINE real kc_raw_defect(const kc_model *model, const kc_node_state *node) {
    return KC_REAL(1.5) * kc_viscous_trace(model, node);
}

// tr m^sgs of a kinetic closure.
KC_INLINE real kc_carrier_trace(const kc_model *model, kc_closure_id closure,
                                const kc_node_state *node) {
    if (kc_reads_stress(closure)) {
        const kc_symmetric carrier = kc_carrier_stress(model, node);
        return kc_trace(&carrier);
    }
    const real trace = node->moments.trace - kc_viscous_trace(model, node);
    return closure == KC_KC_RB_RAW ? trace - kc_raw_defect(model, node) : trace;
}

// ω̂_sgs from ν_t / θ = coefficient × amplitude, with the limiter.
KC_INLINE real kc_subgrid_rate(const kc_model *model, scalar coefficient, real amplitude) {
    const real tau = fmadd(splat(coefficient), amplitude, KC_REAL(0.5));
    return KC_REAL(1) / larger(tau, splat(model->tau));
}

KC_INLINE kc_update kc_two_rate_update(const kc_model *model, kc_closure_id closure,
                                       const kc_node_state *node) {
    const real amplitude = root(magnitude(kc_carrier_trace(model, closure, node)));
    const real subgrid_rate = kc_subgrid_rate(model, model->coefficient[0], amplitude);
    const real gap = subgrid_rate - splat(model->omega);
    if (closure == KC_KC_MP) {
        const kc_symmetric carrier = kc_carrier_stress(model, node);
        kc_update update = kc_relaxation(&node->moments, splat(model->omega));
        kc_add_plain(&update, -gap, &carrier);
        return update;
    }
    kc_update update = kc_relaxation(&node->moments, subgrid_rate);
    if (closure == KC_KC_RR) {
        kc_add_convected(&update, gap * kc_viscous_scale(model, node), &node->deformation);
    } else {
        kc_add_plain(&update, gap * kc_viscous_scale(model, node), &node->deformation);
    }
    if (closure == KC_KC_RB_RAW) {
        update.mass = gap * kc_raw_defect(model, node);
        update.has_mass = true;
    }
    return update;
}

// kc-rr at the rate of the higher modes, with the carrier's stress corrected to its own rates.
KC_INLINE kc_update kc_mrt_update(const kc_model *model, const kc_node_state *node) {
    const kc_symmetric carrier = kc_carrier_stress(model, node);
    const real trace = kc_trace(&carrier);
    const real amplitude = root(magnitude(trace));
    const real shear_rate = kc_subgrid_rate(model, model->coefficient[KC_RATE_SHEAR], amplitude);
    const real trace_rate = kc_subgrid_rate(model, model->coefficient[KC_RATE_TRACE], amplitude);
    const real higher_rate = kc_subgrid_rate(model, model->coefficient[KC_RATE_HIGHER], amplitude);

    const real isotropic = (shear_rate - trace_rate) * (KC_REAL(1.0 / 3) * trace);
    const real viscous = (higher_rate - splat(model->omega)) * kc_viscous_scale(model, node);
    kc_symmetric seed;
    KC_UNROLL
    for (int k = 0; k < KC_COMPONENTS; k++) {
        const real correction = k < KC_XY ? fmadd(higher_rate - shear_rate, carrier.c[k], isotropic)
                                          : (higher_rate - shear_rate) * carrier.c[k];
        seed.c[k] = fmadd(viscous, node->deformation.c[k], correction);
    }
    kc_update update = kc_relaxation(&node->moments, higher_rate);
    kc_add_convected(&update, KC_REAL(1), &seed);
    return update;
}

KC_INLINE kc_update kc_regularised_update(const kc_model *model, kc_closure_id closure,
                                          const kc_node_state *node) {
    kc_symmetric seed = node->moments.stress;
    if (closure == KC_HRR) {
        const scalar sigma = model->coefficient[0];
        const real viscous = splat(1 - sigma) * kc_viscous_scale(model, node);
        KC_UNROLL
        for (int k = 0; k < KC_COMPONENTS; k++) {
            seed.c[k] = fmadd(splat(sigma), seed.c[k], viscous * node->deformation.c[k]);
        }
    }
    kc_update update = kc_relaxation(&node->moments, KC_REAL(1));
    kc_add_convected(&update, splat(1 - model->omega), &seed);
    return update;
}

// τ − τ̂ of either Smagorinsky model.
KC_INLINE real kc_smagorinsky_time(const kc_model *model, kc_closure_id closure,
                                   const kc_node_state *node) {
    const real coefficient = splat(model->coefficient[0]);
    if (closure == KC_SMAG_FD) {
        return coefficient * root(kc_square(&node->deformation));
    }
    // ½ (√(τ̂² + load/ρ) − τ̂), rearranged so that nothing cancels.
    const kc_symmetric deviator = kc_deviator(&node->moments.stress);
    const real load = coefficient * root(kc_square(&deviator));
    const real inertia = splat(model->tau) * kc_density(node);
    return (KC_REAL(0.5) * load) /
           (inertia + root(fmadd(load, kc_density(node), inertia * inertia)));
}

KC_INLINE kc_update kc_closure_update(const kc_model *model, kc_closure_id closure,
                                      const kc_node_state *node) {
    switch (closure) {
    case KC_BGK:
        return kc_relaxation(&node->moments, splat(model->omega));
    case KC_SMAG_FD:
    case KC_SMAG_NAIVE: {
        const real tau = splat(model->tau) + kc_smagorinsky_time(model, closure, node);
        return kc_relaxation(&node->moments, KC_REAL(1) / tau);
    }
    case KC_RR:
    case KC_HRR:
        return kc_regularised_update(model, closure, node);
    case KC_KC_MRT:
        return kc_mrt_update(model, node);
    default:
        return kc_two_rate_update(model, closure, node);
    }
}

// Adds `halves` times G/2.
KC_INLINE void kc_add_force(const kc_model *model, const kc_node_state *node, real halves,
                            kc_update *update) {
    const real weight = halves * kc_density(node);
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        update->force[a] = weight * splat(model->half_acceleration[a]);
    }
    update->has_force = true;
}

// `closure` and `forced` repeat the model's; pass constants to get a specialised kernel.
KC_INLINE kc_update kc_collision(const kc_model *model, kc_closure_id closure, bool forced,
                                 const kc_node_state *node) {
    kc_update update = kc_closure_update(model, closure, node);
    if (forced) { // the half added before is kept in the same proportion as f
        kc_add_force(model, node, KC_REAL(2) - update.rate, &update);
    }
    return update;
}

#endif
