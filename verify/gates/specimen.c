#include "verify/gates/specimen.h"

#include <math.h>
#include <string.h>

#include "verify/gates/theory.h"
#include "verify/ulp.h"

void kc_specimen_draw(gsl_rng *rng, kc_specimen *s) {
    s->density = kc_random_between(rng, 0.8, 1.2);
    kc_random_fill(rng, 0.15, s->velocity, 3);
    s->viscosity = kc_random_scale(rng, 1e-5, 1e-3);
    for (int a = 0; a < 3; a++) {
        kc_random_fill(rng, 0.01, s->gradient[a], 3);
        for (int b = 0; b <= a; b++) {
            s->shear[a][b] = s->shear[b][a] = kc_random_between(rng, -0.005, 0.005);
        }
    }
    kc_theory_add_isotropic(-kc_theory_trace(s->shear), s->shear);
    s->trace = kc_random_sign(rng);
    s->trace *= kc_random_between(rng, 0.04, 0.06); // more than kc-rb-raw's ρτ̂ tr S can cancel
    for (int i = 0; i < KC_Q; i++) {
        s->higher[i] = kc_weight(i) * kc_random_between(rng, -0.05, 0.05);
    }
    kc_theory_keep_higher_modes(s->higher);
}

kc_closure kc_specimen_closure(gsl_rng *rng, kc_closure_id id) {
    kc_closure closure = {.id = id};
    for (int k = 0; k < kc_closures[id].coefficient_count; k++) {
        closure.coefficient[k] = kc_random_between(rng, 0.02, id == KC_HRR ? 1 : 0.3);
    }
    return closure;
}

// f⁰ + weight[0] f¹ + weight[1] shear + weight[2] trace + weight[3] higher modes
static void combine(const kc_specimen *s, kc_closure_id closure, const double weight[4],
                    double f[KC_Q]) {
    const bool recursive = closure == KC_KC_RR || closure == KC_KC_MRT;
    double viscous[3][3];
    double carrier[3][3];
    kc_theory_viscous_stress(weight[0] * s->density, kc_theory_tau(s->viscosity), s->gradient,
                             viscous);
    for (int a = 0; a < 3; a++) {
        for (int b = 0; b < 3; b++) {
            carrier[a][b] = weight[1] * s->shear[a][b];
        }
    }
    kc_theory_add_isotropic(weight[2] * s->trace, carrier);

    kc_theory_equilibrium(s->density, s->velocity, f);
    kc_theory_add_stress(viscous, recursive ? s->velocity : NULL, f);
    kc_theory_add_stress(carrier, closure == KC_KC_MRT ? s->velocity : NULL, f);
    for (int i = 0; i < KC_Q; i++) {
        f[i] += weight[3] * s->higher[i];
    }
}

void kc_specimen_assemble(const kc_specimen *specimen, kc_closure_id closure, kc_node_input *node) {
    node->viscosity = specimen->viscosity;
    memcpy(node->gradient, specimen->gradient, sizeof node->gradient);
    combine(specimen, closure, (const double[4]){1, 1, 1, 1}, node->f);
}

// The raw f¹ is the Hermite one minus w ρτ̂ tr S. The carrier gains as much, in mass and in trace.
static double raw_excess(const kc_specimen *s) {
    return s->density * kc_theory_tau(s->viscosity) * kc_theory_trace(s->gradient);
}

double kc_specimen_raw_defect(const kc_specimen *s, double c_nu) {
    const double rate = kc_theory_subgrid_rate(s->viscosity, c_nu, s->trace + raw_excess(s));
    return (1 / kc_theory_tau(s->viscosity) - rate) * raw_excess(s);
}

static void predict_kinetic(const kc_specimen *s, const kc_closure *closure, double post[KC_Q]) {
    const bool raw = closure->id == KC_KC_RB_RAW;
    double kept[4] = {1 - 1 / kc_theory_tau(s->viscosity)};
    for (int group = 0; group < KC_MAX_COEFFICIENTS; group++) {
        const double c_nu = closure->coefficient[closure->id == KC_KC_MRT ? group : 0];
        const double trace = s->trace + (raw ? raw_excess(s) : 0);
        kept[1 + group] = 1 - kc_theory_subgrid_rate(s->viscosity, c_nu, trace);
    }
    if (closure->id == KC_KC_MP) {
        kept[1 + KC_RATE_HIGHER] = kept[0]; // its carrier has no higher modes
    }
    combine(s, closure->id, kept, post);
    for (int i = 0; raw && i < KC_Q; i++) {
        post[i] += kc_weight(i) * kc_specimen_raw_defect(s, closure->coefficient[0]);
    }
}

// The viscous stress plus a share of the carrier's.
static void blended_stress(const kc_specimen *s, double share, double m[3][3]) {
    kc_theory_viscous_stress(s->density, kc_theory_tau(s->viscosity), s->gradient, m);
    for (int a = 0; a < 3; a++) {
        for (int b = 0; b < 3; b++) {
            m[a][b] += share * s->shear[a][b];
        }
    }
    kc_theory_add_isotropic(share * s->trace, m);
}

static void predict_regularised(const kc_specimen *s, double sigma, double post[KC_Q]) {
    double m[3][3];
    double term[KC_Q] = {0};
    blended_stress(s, sigma, m);
    kc_theory_add_stress(m, s->velocity, term);
    kc_theory_equilibrium(s->density, s->velocity, post);
    for (int i = 0; i < KC_Q; i++) {
        post[i] += (1 - 1 / kc_theory_tau(s->viscosity)) * term[i];
    }
}

// Smagorinsky's ν_t = C_s² |S|, with S read from the stress −2ρθτS. Where that is the node's own
// stress, τ is on both sides, and is iterated.
static double smagorinsky_tau(const kc_specimen *s, const kc_closure *closure) {
    const bool local = closure->id == KC_SMAG_NAIVE;
    double m[3][3];
    blended_stress(s, local ? 1 : 0, m);
    kc_theory_add_isotropic(local ? -kc_theory_trace(m) : 0, m);
    double squares = 0;
    for (int a = 0; a < 3; a++) {
        squares += m[a][0] * m[a][0] + m[a][1] * m[a][1] + m[a][2] * m[a][2];
    }
    const double c_s = closure->coefficient[0];
    double tau = kc_theory_tau(s->viscosity);
    for (int iteration = 0; iteration < (local ? 30 : 1); iteration++) {
        const double strain = sqrt(2 * squares) / (2 * s->density * KC_THETA * tau);
        tau = kc_theory_tau(s->viscosity + c_s * c_s * strain);
    }
    return tau;
}

void kc_specimen_predict(const kc_specimen *specimen, const kc_closure *closure,
                         double post[KC_Q]) {
    const kc_closure_id id = closure->id;
    if (kc_closures[id].kinetic) {
        predict_kinetic(specimen, closure, post);
    } else if (id == KC_RR || id == KC_HRR) {
        predict_regularised(specimen, id == KC_HRR ? closure->coefficient[0] : 1, post);
    } else {
        const double kept = 1 - 1 / (id == KC_BGK ? kc_theory_tau(specimen->viscosity)
                                                  : smagorinsky_tau(specimen, closure));
        combine(specimen, id, (const double[4]){kept, kept, kept, kept}, post);
    }
}

int kc_batch_rounds(const kc_trial *trial) {
    return trial->quick ? 1 : 10;
}

kc_status kc_batch_collide(const kc_trial *trial, const kc_closure *closure, kc_batch *batch) {
    return trial->backend->collide(&trial->options, closure, batch->nodes, KC_SPECIMENS,
                                   batch->post, trial->error);
}

kc_status kc_batch_expect(const kc_trial *trial, const kc_closure *closure, kc_batch *batch,
                          const char *what) {
    KC_TRY(kc_batch_collide(trial, closure, batch));
    const double epsilon = kc_epsilon(trial->options.precision);
    for (int n = 0; n < KC_SPECIMENS; n++) {
        const double density = kc_theory_moments(batch->nodes[n].f).mass;
        for (int i = 0; i < KC_Q; i++) {
            const double actual = batch->post[n][i];
            const double expected = batch->expected[n][i];
            kc_result_observe(
                trial->result,
                kc_ulp_distance(actual, expected, 0, epsilon * kc_weight(i) * density), KC_GATE_ULP,
                "%s, in ULP: node %d, population %d: %.17g, expected %.17g", what, n, i, actual,
                expected);
        }
    }
    return KC_OK;
}

void kc_gate_expect_close(const kc_trial *trial, double actual, double expected, const char *what,
                          int node) {
    const double distance =
        kc_ulp_distance(actual, expected, 0, kc_epsilon(trial->options.precision));
    kc_result_observe(trial->result, distance, KC_LARGEST_COLLISION_BUDGET,
                      "%s, in ULP: number %d: %.17g, expected %.17g", what, node, actual, expected);
}
