// Several steps in one pass through memory. Each thread takes its rows through the later steps
// shortly after the first, while they are still in the last cache. What depends on another thread's
// rows waits until the pass is over.
//
// Time is counted in the tasks of the first step that a thread has done.
#ifndef KC_FAST_CPU_PASS_H
#define KC_FAST_CPU_PASS_H

#include "fast/cpu/plan.h"

enum {
    KC_LATER_STEPS = 3
};

typedef struct {
    // The rows whose links return from the step before, by thread and then by time. Thread t has
    // those from first_return[t] on, and those that wait come last, as if of one more thread.
    kc_turn *returns;
    size_t *first_return;
    kc_plan plan; // phase 0 is in the pass, and phase 1 follows it and the early loads
} kc_later_step;

typedef struct {
    int count; // 0 if steps are taken one at a time
    kc_later_step later[KC_LATER_STEPS];
} kc_pass;

typedef struct {
    const kc_place *rows; // that have links
    size_t count;
    int reach; // how far along y and z they read what a row's collision has noted for them
} kc_linked_rows;

// `first` was made from `request`, in place and without ghosts. The slots of each step follow those
// of the one before.
kc_status kc_pass_make(const kc_plan_request *request, const kc_plan *first, kc_linked_rows linked,
                       kc_pass *pass, kc_error *error);
void kc_pass_free(kc_pass *pass);

#endif
