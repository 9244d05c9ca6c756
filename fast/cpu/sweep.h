// Carries out a plan.
#ifndef KC_FAST_CPU_SWEEP_H
#define KC_FAST_CPU_SWEEP_H

#include "fast/cpu/engine.h"

typedef struct {
    const kc_plan *plan;
    int halo; // columns of velocity that the visitor reads on either side
    void (*visit)(const kc_engine *engine, const kc_row *row, int thread, void *context);
    void *context;
} kc_sweep;

// Makes the plan and room for its slots. Ghosts are kept.
kc_status kc_prepare_plan(kc_engine *engine, const kc_plan_request *request, kc_plan *plan,
                          kc_error *error);

// The moments of a row, boundary nodes included, into row->own.
void kc_load_row(const kc_engine *engine, const kc_row *row, int halo);

void kc_sweep_early_loads(const kc_engine *engine, const kc_sweep *sweep);
void kc_sweep_phase(const kc_engine *engine, const kc_sweep *sweep, int phase);

#endif
