// Sound shut in between two walls on nodes.
#include "verify/gates/experiment.h"
#include "verify/gates/gates.h"

enum {
    LENGTH = 8,
    STEPS = 400
};

static void start(const int position[3], void *context, kc_initial_flow *flow) {
    const double *excess = context;
    flow->density += excess[position[0] + position[1] + position[2]];
}

// Σ θ (ρ − ⟨ρ⟩)² + u² over the fluid.
static double sound_energy(const kc_experiment *e) {
    double sum = 0, squares = 0;
    for (kc_node node = 1; node < LENGTH - 1; node++) {
        const kc_local_flow flow = kc_experiment_flow(e, node);
        sum += flow.excess_density;
        squares += KC_THETA * flow.excess_density * flow.excess_density;
        for (int axis = 0; axis < 3; axis++) {
            squares += flow.velocity[axis] * flow.velocity[axis];
        }
    }
    return squares - KC_THETA * sum * sum / (LENGTH - 2);
}

static kc_status expect_no_gain(kc_experiment *e, void *context) {
    (void)context;
    const double initial = sound_energy(e);
    KC_TRY(kc_experiment_advance(e, STEPS));
    kc_result_observe(e->trial->result, sound_energy(e) / initial, 1,
                      "energy of the sound after %d steps, over that at the start", STEPS);
    return KC_OK;
}

// The viscosity is too low to hide a wall that sends back more than it receives.
kc_status kc_gate_echo(const kc_trial *trial) {
    static const char *const faces[] = {"wwpppp", "ppwwpp", "ppppww"};
    for (int axis = 0; axis < 3; axis++) {
        double excess[LENGTH];
        kc_random_fill(trial->rng, 1e-5, excess, LENGTH);
        kc_plan plan = {{1, 1, 1},      1e-4,  {faces[axis], NULL, NULL}, NULL, start,
                        expect_no_gain, excess};
        plan.size[axis] = LENGTH;
        KC_TRY(kc_experiment_run(trial, &plan));
    }
    return KC_OK;
}
