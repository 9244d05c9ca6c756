// The outlet: sound and tangential velocity are convected out by implicit upwind differences, and
// the entering sound wave only holds the pressure level.
#include <math.h>

#include "reference/boundaries/boundaries.h"

kc_flow kc_reference_outlet_flow(const double state[4]) {
    return (kc_flow){1 + state[0], {state[1], state[2], state[3]}};
}

void kc_reference_start_outlets(kc_oracle *oracle, const double (*state)[4]) {
    const kc_problem *problem = oracle->problem;
    for (size_t k = 0; k < problem->boundary_node_count; k++) {
        const kc_boundary_node *outlet = &problem->boundary_nodes[k];
        if (kc_kind_of(problem, outlet->node) != KC_NODE_OUTLET) {
            continue;
        }
        const kc_flow donor = kc_grid_fluid_flow(oracle, outlet->donor);
        const double *u = donor.velocity;
        const double from_donor[4] = {donor.density - 1, u[0], u[1], u[2]};
        for (int n = 0; n < 4; n++) {
            oracle->outlets[k][n] = state ? state[k][n] : from_donor[n];
        }
    }
}

static void advance(const kc_oracle *oracle, const kc_boundary_node *outlet, double state[4]) {
    const int axis = kc_reference_face_axis(outlet->face);
    const int normal = kc_reference_face_normal(outlet->face);
    const double c = sqrt(KC_THETA);
    const kc_flow donor = kc_grid_fluid_flow(oracle, outlet->donor);
    const double excess = state[0];
    double *u = &state[1];

    const double u_n = u[axis] * normal;
    const double convection = u_n > 0 ? u_n : 0;
    const double leaving_donor = donor.velocity[axis] * normal + c * (donor.density - 1);
    double leaving = u_n + c * excess;
    double entering = u_n - c * excess;

    leaving = (leaving + (convection + c) * leaving_donor) / (1 + convection + c);
    entering += oracle->problem->outlet_relaxation * c * excess;
    for (int alpha = 0; alpha < 3; alpha++) {
        u[alpha] = alpha == axis
                       ? normal * (leaving + entering) / 2
                       : (u[alpha] + convection * donor.velocity[alpha]) / (1 + convection);
    }
    state[0] = (leaving - entering) / (2 * c);
}

void kc_reference_advance_outlets(kc_oracle *oracle) {
    const kc_problem *problem = oracle->problem;
    for (size_t k = 0; k < problem->boundary_node_count; k++) {
        if (kc_kind_of(problem, problem->boundary_nodes[k].node) == KC_NODE_OUTLET) {
            advance(oracle, &problem->boundary_nodes[k], oracle->outlets[k]);
        }
    }
}
