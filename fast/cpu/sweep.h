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

// How far a thread has come in a phase.
typedef struct {
    int thread;
    const kc_task *task, *end;
    const kc_load *load;
} kc_cursor;

// Makes room for the plan's slots. Ghosts are kept.
kc_status kc_reserve_slots(kc_engine *engine, const kc_plan *plan, kc_error *error);
// Makes the plan, and that room.
kc_status kc_prepare_plan(kc_engine *engine, const kc_plan_request *request, kc_plan *plan,
                          kc_error *error);

// The moments of a row, boundary nodes included, into row->own.
void kc_load_row(const kc_engine *engine, const kc_row *row, int halo);

void kc_sweep_early_loads(const kc_engine *engine, const kc_sweep *sweep);
void kc_sweep_phase(const kc_engine *engine, const kc_sweep *sweep, int phase);

// One thread's share of a phase, in parts: each call does the tasks that are ready at `time`.
kc_cursor kc_start_of_phase(const kc_plan *plan, int thread, int phase);
void kc_follow_route(const kc_engine *engine, const kc_sweep *sweep, kc_cursor *cursor, int time);

#endif
