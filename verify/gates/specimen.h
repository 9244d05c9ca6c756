// Nodes that are put together from known parts, so that theory can say what a collision does.
#ifndef KC_VERIFY_GATES_SPECIMEN_H
#define KC_VERIFY_GATES_SPECIMEN_H

#include "verify/budgets.h"
#include "verify/trial.h"

enum {
    KC_SPECIMENS = 48, // per batch
    // In ULP. The theory rounds about as much as the collision does.
    KC_GATE_ULP = 2 * KC_LARGEST_COLLISION_BUDGET
};

// f = f⁰ + the closure's own Chapman–Enskog term + a carrier in three parts.
typedef struct {
    double density, velocity[3];
    double viscosity, gradient[3][3];
    double shear[3][3]; // no trace
    double trace;
    double higher[KC_Q];
} kc_specimen;

// A moving, compressed and strained node whose carrier has a trace of either sign, well away from
// zero. With the coefficients of kc_specimen_closure, the limiter is inactive.
void kc_specimen_draw(gsl_rng *rng, kc_specimen *specimen);
kc_closure kc_specimen_closure(gsl_rng *rng, kc_closure_id id);

void kc_specimen_assemble(const kc_specimen *specimen, kc_closure_id closure, kc_node_input *node);

// What the closure's definition makes of it.
void kc_specimen_predict(const kc_specimen *specimen, const kc_closure *closure, double post[KC_Q]);

// The mass that kc-rb-raw adds: (ω̂ − ω̂_sgs) ρ τ̂ tr S.
double kc_specimen_raw_defect(const kc_specimen *specimen, double c_nu);

typedef struct {
    kc_node_input nodes[KC_SPECIMENS];
    double expected[KC_SPECIMENS][KC_Q];
    double post[KC_SPECIMENS][KC_Q];
} kc_batch;

int kc_batch_rounds(const kc_trial *trial);
kc_status kc_batch_collide(const kc_trial *trial, const kc_closure *closure, kc_batch *batch);
// Collides, and observes how far `post` is from `expected`.
kc_status kc_batch_expect(const kc_trial *trial, const kc_closure *closure, kc_batch *batch,
                          const char *what);

// Observes |actual − expected| in units of ε.
void kc_gate_expect_close(const kc_trial *trial, double actual, double expected, const char *what,
                          int node);

#endif
