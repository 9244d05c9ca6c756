// kc-cm: one subgrid rate per group of central moments, and a wall layer.
#ifndef KC_FAST_NODE_CLOSURES_KC_CM_H
#define KC_FAST_NODE_CLOSURES_KC_CM_H

#include "fast/node/closures/form.h"

// The least τ of each group away from walls.
KC_INLINE real kc_cm_least_tau(const kc_model *model, int group) {
    const real raised = KC_REAL(5.2 / KC_THETA) * splat(model->viscosity), tau = splat(model->tau);
    const real higher = choose(raised < KC_REAL(0.025), raised + KC_REAL(0.5), KC_REAL(0.525));
    return group == KC_GROUP_THIRD ? tau
                                   : larger(group == KC_GROUP_TRACE ? KC_REAL(0.51) : higher, tau);
}

// The same in the wall layer.
KC_INLINE real kc_cm_layer_tau(const kc_model *model, int group) {
    const real raised = fmadd(KC_REAL(15 / KC_THETA), splat(model->viscosity), KC_REAL(0.5));
    const real damped = choose(raised < KC_REAL(1), larger(raised, KC_REAL(0.55)), KC_REAL(1));
    return group == KC_GROUP_TRACE ? KC_REAL(1) : damped;
}

KC_INLINE real kc_cm_rate(scalar coefficient, real amplitude, real least_tau) {
    return KC_REAL(1) / larger(fmadd(splat(coefficient), amplitude, KC_REAL(0.5)), least_tau);
}

KC_INLINE kc_update kc_cm_update(const kc_model *model, const kc_node_state *node) {
    const kc_symmetric carrier = kc_carrier_stress(model, node);
    const kc_symmetric deviator = kc_deviator(&carrier);
    // At rest the deviator is round-off, whose square would be subnormal.
    const real amplitude = root(kc_square_above(KC_REAL(0x1p-120), &deviator));
    const real deformation = root(kc_square(&node->deformation)); // √2 |S|

    real rate[KC_MAX_COEFFICIENTS];
    KC_UNROLL
    for (int group = 0; group < KC_MAX_COEFFICIENTS; group++) {
        real least = kc_cm_least_tau(model, group);
        if (node->near_wall) {
            least = choose(node->in_layer, larger(least, kc_cm_layer_tau(model, group)), least);
        }
        rate[group] = kc_cm_rate(model->coefficient[group], amplitude, least);
    }
    const real higher = rate[KC_GROUP_HIGHER];

    real shear_tau = splat(model->tau), shear_gap = higher - splat(model->omega);
    if (node->near_wall) {
        const real eddy = KC_REAL(0.01 * M_SQRT1_2 / KC_THETA) * deformation;
        shear_tau = choose(node->in_layer, larger(eddy + KC_REAL(0.5), shear_tau), shear_tau);
        shear_gap = higher - KC_REAL(1) / shear_tau;
    }
    const real viscous = kc_viscous_scale(model, node); // negative
    const real surplus = fmadd(KC_REAL(4) * viscous, deformation, amplitude);
    const real deviator_gap =
        higher - kc_cm_rate(model->coefficient[KC_GROUP_HIGHER], surplus, shear_tau);

    // Everything relaxes with the higher modes, and the seeds correct the lower ones.
    real isotropic = (higher - rate[KC_GROUP_TRACE]) * kc_trace(&carrier);
    if (node->near_wall) { // the layer's viscosity leaves the trace of m^CE alone
        isotropic = fmadd((higher - splat(model->omega)) - shear_gap, kc_viscous_trace(model, node),
                          isotropic);
    }
    kc_symmetric seed;
    KC_UNROLL
    for (int k = 0; k < KC_COMPONENTS; k++) {
        const real of_carrier =
            k < KC_XY ? fmadd(deviator_gap, deviator.c[k], KC_REAL(1.0 / 3) * isotropic)
                      : deviator_gap * deviator.c[k];
        seed.c[k] = fmadd(shear_gap * viscous, node->deformation.c[k], of_carrier);
    }
    kc_update update = kc_relaxation(&node->moments, higher);
    kc_add_convected(&update, KC_REAL(1), &seed);
    kc_add_third_order(&update, higher - rate[KC_GROUP_THIRD], &node->moments.third);
    return update;
}

KC_INLINE kc_subgrid kc_cm_subgrid(const kc_model *model, const kc_node_state *node) {
    const kc_symmetric carrier = kc_carrier_stress(model, node);
    const kc_symmetric deviator = kc_deviator(&carrier);
    return kc_carrier_fields(model, kc_trace(&carrier), model->coefficient[KC_GROUP_TRACE],
                             root(kc_square(&deviator)));
}

static inline double kc_cm_folded(double coefficient) {
    return coefficient / KC_THETA;
}

#endif
