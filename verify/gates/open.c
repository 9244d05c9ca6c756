// Inlet and outlet at the two ends of a line of nodes.
#include <math.h>
#include <string.h>

#include "verify/gates/experiment.h"
#include "verify/gates/gates.h"
#include "verify/ulp.h"

typedef struct {
    int outlet_face;
    int length;
    double velocity[3];
    double excess_density;
    double pulse; // the density of a sound pulse that runs towards the outlet
    double relaxation;
    bool porous; // walls at both ends, which the flow passes through
} duct;

static int normal_of(const duct *d) {
    return d->outlet_face % 2 ? 1 : -1;
}

static void start(const int position[3], void *context, kc_initial_flow *flow) {
    const duct *d = context;
    const int axis = d->outlet_face / 2;
    const double offset = (position[axis] - (d->length - 1) / 2.0) / (d->length / 10.0);
    const double pulse = d->pulse * exp(-offset * offset);
    flow->density += d->excess_density + pulse;
    memcpy(flow->velocity, d->velocity, sizeof flow->velocity);
    flow->velocity[axis] += normal_of(d) * sqrt(KC_THETA) * pulse;
}

static void adjust(kc_problem *problem, void *context) {
    const duct *d = context;
    problem->outlet_relaxation = d->relaxation;
    for (size_t k = 0; k < problem->boundary_node_count; k++) {
        memcpy(problem->boundary_nodes[k].velocity, d->velocity, sizeof d->velocity);
    }
}

static duct duct_towards(gsl_rng *rng, int face, int length) {
    duct d = {.outlet_face = face, .length = length};
    kc_random_fill(rng, 0.03, d.velocity, 3);
    d.velocity[face / 2] = normal_of(&d) * 0.05;
    return d;
}

static kc_status run_duct(const kc_trial *trial, duct *d,
                          kc_status (*conduct)(kc_experiment *, void *)) {
    char faces[] = "pppppp";
    faces[d->outlet_face] = d->porous ? 'w' : 'o';
    faces[d->outlet_face ^ 1] = d->porous ? 'w' : 'i';
    kc_plan plan = {{1, 1, 1}, 0.02, {faces, NULL, NULL}, adjust, start, conduct, d};
    plan.size[d->outlet_face / 2] = d->length;
    return kc_experiment_run(trial, &plan);
}

// The inlet rounds its density to 16 ε of a double in every step.
static kc_status expect_unchanged(kc_experiment *e, void *context) {
    const duct *d = context;
    const int steps = 12;
    KC_TRY(kc_experiment_advance(e, steps));
    KC_TRY(kc_experiment_measure(e));
    const double expected[] = {1 + d->excess_density, d->velocity[0], d->velocity[1],
                               d->velocity[2]};
    const double unit = kc_epsilon(e->trial->options.precision) * steps;
    for (kc_node node = 0; node < e->node_count; node++) {
        for (kc_field field = 0; field < KC_MOMENT_FIELD_COUNT; field++) {
            const double actual = kc_experiment_field(e, field, node);
            kc_result_observe(e->trial->result, kc_ulp_distance(actual, expected[field], 0, unit),
                              16, "%s on face %d, in ULP per step: node %d: %.17g, expected %.17g",
                              d->porous ? "porous wall" : "outlet", d->outlet_face, (int)node,
                              actual, expected[field]);
        }
    }
    return KC_OK;
}

// With no pull towards density 1, any pressure level is steady.
kc_status kc_gate_throughflow(const kc_trial *trial) {
    for (int face = 0; face < KC_FACE_COUNT; face++) {
        duct d = duct_towards(trial->rng, face, 7);
        d.excess_density = kc_random_between(trial->rng, -0.05, 0.05);
        KC_TRY(run_duct(trial, &d, expect_unchanged));
        d.porous = true;
        KC_TRY(run_duct(trial, &d, expect_unchanged));
    }
    return KC_OK;
}

static void observe_remaining(const kc_experiment *e, const duct *d, double initial, double limit,
                              const char *what) {
    for (kc_node node = 1; node < e->node_count - 1; node++) {
        kc_result_observe(
            e->trial->result, fabs(kc_experiment_flow(e, node).excess_density / initial), limit,
            "outlet on face %d: share of %s at node %d", d->outlet_face, what, (int)node);
    }
}

// By now the pulse has left, and an echo would be back in the middle. A fixed pressure or velocity
// would send back all of it.
static kc_status expect_no_echo(kc_experiment *e, void *context) {
    const duct *d = context;
    KC_TRY(kc_experiment_advance(e, (int)(d->length / sqrt(KC_THETA))));
    observe_remaining(e, d, d->pulse, 0.05, "the pulse reflected");
    return KC_OK;
}

// With the inlet's velocity fixed, the level decays at about K/2 or faster: by e^−6 here.
static kc_status expect_level_restored(kc_experiment *e, void *context) {
    const duct *d = context;
    KC_TRY(kc_experiment_advance(e, (int)(12 / d->relaxation)));
    observe_remaining(e, d, d->excess_density, 0.01, "the excess pressure left");
    return KC_OK;
}

kc_status kc_gate_outlet(const kc_trial *trial) {
    for (int face = 0; face < KC_FACE_COUNT; face++) {
        duct echo = duct_towards(trial->rng, face, 60);
        echo.pulse = 1e-3;
        KC_TRY(run_duct(trial, &echo, expect_no_echo));

        duct level = duct_towards(trial->rng, face, 8);
        level.excess_density = 0.01;
        level.relaxation = 0.03;
        KC_TRY(run_duct(trial, &level, expect_level_restored));
    }
    return KC_OK;
}
