// Sound shut in between two walls.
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
    const int on_walls = e->problem.boundary_node_count > 0;
    double sum = 0, squares = 0;
    for (kc_node node = on_walls; node < LENGTH - on_walls; node++) {
        const kc_local_flow flow = kc_experiment_flow(e, node);
        sum += flow.excess_density;
        squares += KC_THETA * flow.excess_density * flow.excess_density;
        for (int axis = 0; axis < 3; axis++) {
            squares += flow.velocity[axis] * flow.velocity[axis];
        }
    }
    return squares - KC_THETA * sum * sum / (LENGTH - 2 * on_walls);
}

static kc_status expect_no_gain(kc_experiment *e, void *context) {
    (void)context;
    const double initial = sound_energy(e);
    KC_TRY(kc_experiment_advance(e, STEPS));
    kc_result_observe(e->trial->result, sound_energy(e) / initial, 1,
                      "energy of the sound after %d steps, over that at the start", STEPS);
    return KC_OK;
}

static void bring_walls_near(kc_problem *problem, void *context) {
    (void)context;
    for (size_t k = 0; k < problem->link_count; k++) {
        if (kc_link_meets_solid(&problem->links[k])) {
            problem->links[k].kind = KC_LINK_CURVED;
            problem->links[k].fraction = 0.1;
        }
    }
}

// The viscosity is too low to hide a wall that sends back more than it receives.
static kc_status echo_between(const kc_trial *trial, char face) {
    for (int axis = 0; axis < 3; axis++) {
        char faces[] = "pppppp";
        faces[2 * axis] = faces[2 * axis + 1] = face;
        double excess[LENGTH];
        kc_random_fill(trial->rng, 1e-5, excess, LENGTH);
        kc_plan plan = {{1, 1, 1},      1e-4,  {faces, NULL, NULL}, bring_walls_near, start,
                        expect_no_gain, excess};
        plan.size[axis] = LENGTH;
        KC_TRY(kc_experiment_run(trial, &plan));
    }
    return KC_OK;
}

// Without a wall layer, curved links keep the rule of Filippova and Hänel, which fails this.
kc_status kc_gate_echo(const kc_trial *trial) {
    KC_TRY(echo_between(trial, 'w'));
    return kc_closure_has(trial->closure, KC_WALL_LAYER) ? echo_between(trial, 'b') : KC_OK;
}
