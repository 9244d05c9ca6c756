// Momentum along an axis, summed with a sign that alternates along that axis and in time, is
// conserved by every collision and by plain walls. Nothing in the fluid damps it, so a boundary
// that feeds it, however little, ruins a long run.
#include <math.h>

#include "verify/gates/experiment.h"
#include "verify/gates/gates.h"

static const double stream = 0.1;
static const double seed = 1e-3;

static int sign_at(const int position[3], int axis) {
    return position[axis] % 2 ? -1 : 1;
}

static void start(const int position[3], void *context, kc_initial_flow *flow) {
    (void)context;
    flow->velocity[0] = stream + seed * sign_at(position, 0);
    flow->velocity[2] = seed * sign_at(position, 2);
}

static kc_status measure_growth(kc_experiment *e, void *context) {
    (void)context;
    KC_TRY(kc_experiment_advance(e, 200));
    for (int axis = 0; axis < 3; axis += 2) {
        double amplitude = 0;
        for (kc_node node = 0; node < e->node_count; node++) {
            int position[3];
            kc_position_in_box(&e->problem, node, position);
            amplitude += sign_at(position, axis) * kc_experiment_flow(e, node).momentum[axis];
        }
        kc_result_observe(e->trial->result, fabs(amplitude) / e->node_count / seed, 1,
                          "the growth of the wave %s the flow, at a viscosity of %g",
                          axis ? "across" : "along", e->problem.viscosity);
    }
    return KC_OK;
}

// Between modelled walls that slip in part, and that slip freely.
kc_status kc_gate_stagger(const kc_trial *trial) {
    const double viscosities[] = {2e-3, 1e-4};
    for (int k = 0; k < 2; k++) {
        const kc_plan plan = {{4, 8, 4},
                              viscosities[k],
                              .layout = {.faces = "ppmmpp"},
                              .start = start,
                              .conduct = measure_growth};
        KC_TRY(kc_experiment_run(trial, &plan));
    }
    return KC_OK;
}
