// What relaxes at which rate.
#include <string.h>

#include "verify/gates/gates.h"
#include "verify/gates/specimen.h"
#include "verify/gates/theory.h"

kc_status kc_gate_relaxation(const kc_trial *trial) {
    for (int round = 0; round < kc_batch_rounds(trial); round++) {
        const kc_closure closure = kc_specimen_closure(trial->rng, trial->closure);
        kc_batch batch;
        for (int n = 0; n < KC_SPECIMENS; n++) {
            kc_specimen specimen;
            kc_specimen_draw(trial->rng, &specimen);
            if (n %
                2) { // near ν_t, so that the limiter holds some of kc-mrt's rates and not others
                specimen.viscosity = kc_random_scale(trial->rng, 2e-3, 0.06);
            }
            kc_specimen_assemble(&specimen, closure.id, &batch.nodes[n]);
            kc_specimen_predict(&specimen, &closure, batch.expected[n]);
        }
        KC_TRY(kc_batch_expect(trial, &closure, &batch, "against the closure's definition"));
    }
    return KC_OK;
}

// f − ω̂ (f − f⁰), which knows nothing of how the node was put together.
static void expect_bgk(const kc_node_input *node, double post[KC_Q]) {
    const kc_raw_moments moments = kc_theory_moments(node->f);
    const double *j = moments.momentum;
    const double u[3] = {j[0] / moments.mass, j[1] / moments.mass, j[2] / moments.mass};
    kc_theory_equilibrium(moments.mass, u, post);
    for (int i = 0; i < KC_Q; i++) {
        post[i] = node->f[i] - (node->f[i] - post[i]) / kc_theory_tau(node->viscosity);
    }
}

// A viscosity of 0 keeps that of the specimens.
static void draw_batch(const kc_trial *trial, double viscosity, kc_batch *batch) {
    for (int n = 0; n < KC_SPECIMENS; n++) {
        kc_specimen specimen;
        kc_specimen_draw(trial->rng, &specimen);
        specimen.viscosity = viscosity > 0 ? viscosity : specimen.viscosity;
        kc_specimen_assemble(&specimen, trial->closure, &batch->nodes[n]);
        expect_bgk(&batch->nodes[n], batch->expected[n]);
    }
}

static kc_status expect_same(const kc_trial *trial, const kc_closure *closure,
                             const kc_closure *twin, const char *what) {
    kc_batch batch;
    draw_batch(trial, 0, &batch);
    KC_TRY(kc_batch_collide(trial, twin, &batch));
    memcpy(batch.expected, batch.post, sizeof batch.post);
    return kc_batch_expect(trial, closure, &batch, what);
}

kc_status kc_gate_limits(const kc_trial *trial) {
    const kc_closure_id id = trial->closure;
    for (int round = 0; round < kc_batch_rounds(trial); round++) {
        kc_batch batch;
        if (id == KC_HRR) {
            KC_TRY(expect_same(trial, &(kc_closure){id, {1}}, &(kc_closure){KC_RR, {0}},
                               "rr at sigma = 1"));
            continue;
        }
        draw_batch(trial, 0, &batch);
        KC_TRY(kc_batch_expect(trial, &(kc_closure){id, {0}}, &batch, "BGK at coefficient 0"));
        if (kc_closures[id].kinetic) {
            // ν_t stays below 0.3 √(0.09 / 2) = 0.064.
            const kc_closure closure = kc_specimen_closure(trial->rng, id);
            draw_batch(trial, 0.07, &batch);
            KC_TRY(kc_batch_expect(trial, &closure, &batch, "BGK where the limiter clips"));
        }
        if (id == KC_KC_MRT) {
            const kc_closure kc_rr = kc_specimen_closure(trial->rng, KC_KC_RR);
            const double c_nu = kc_rr.coefficient[0];
            KC_TRY(expect_same(trial, &(kc_closure){id, {c_nu, c_nu, c_nu}}, &kc_rr,
                               "kc-rr at equal coefficients"));
        }
    }
    return KC_OK;
}

// With no carrier, the rate that would act on it cannot matter. A zero trace alone would make that
// rate molecular, so every other node is given a trace: then any further part that the closure
// takes for its carrier relaxes at a visibly wrong rate.
kc_status kc_gate_manifold(const kc_trial *trial) {
    for (int round = 0; round < kc_batch_rounds(trial); round++) {
        const kc_closure closure = kc_specimen_closure(trial->rng, trial->closure);
        kc_batch batch;
        for (int n = 0; n < KC_SPECIMENS; n++) {
            kc_specimen specimen;
            kc_specimen_draw(trial->rng, &specimen);
            memset(specimen.shear, 0, sizeof specimen.shear);
            memset(specimen.higher, 0, sizeof specimen.higher);
            if (closure.id == KC_KC_RB_RAW) { // its f¹ is massless only without compression
                kc_theory_add_isotropic(-kc_theory_trace(specimen.gradient), specimen.gradient);
            }
            specimen.trace *= n % 2;
            kc_specimen_assemble(&specimen, closure.id, &batch.nodes[n]);
            if (n % 2) {
                kc_specimen_predict(&specimen, &closure, batch.expected[n]);
            } else {
                expect_bgk(&batch.nodes[n], batch.expected[n]);
            }
        }
        KC_TRY(kc_batch_expect(trial, &closure, &batch, "on the manifold"));
    }
    return KC_OK;
}
