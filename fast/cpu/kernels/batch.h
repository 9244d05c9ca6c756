// A row collides a batch of columns at a time, in short loops that hand their results on through
// the first-level cache. In one long loop the work that waits for a closure's roots and divisions
// fills the processor's queues, and the values outnumber its registers.
#ifndef KC_FAST_CPU_KERNELS_BATCH_H
#define KC_FAST_CPU_KERNELS_BATCH_H

#include "fast/cpu/kernels/rows.h"

#define kc_find_stresses KC_OF_VARIANT(kc_find_stresses)
#define kc_update_batch KC_OF_VARIANT(kc_update_batch)
#define kc_close_row KC_OF_VARIANT(kc_close_row)

enum {
    KC_BATCH_COLUMNS = 256 / KC_VECTOR_BYTES
};

typedef struct {
    ptrdiff_t begin, end;
    kc_symmetric stress[KC_BATCH_COLUMNS];
    kc_update update[KC_BATCH_COLUMNS]; // only `third`, `terms` and what kc_copy_choice copies
} kc_batch;

// Sets the stresses, and the moments of third order if the closure reads them.
void kc_find_stresses(const kc_engine *engine, const kc_row *row, kc_batch *batch);
// Applies the updates in place, and streams along x.
void kc_update_batch(const kc_engine *engine, const kc_row *row, const kc_batch *batch);
// Follows a row's last batch.
void kc_close_row(const kc_engine *engine, const kc_row *row);

// A closure that only chooses a rate is too quick to take a share of the fetches.
KC_INLINE int kc_fetched_before_update(int terms) {
    return terms & ~KC_WITH_FORCE ? KC_FETCHED_WITH_CHOICE : KC_FETCHED_WITH_LOAD;
}

// All of an update but the node's moments.
KC_INLINE void kc_copy_choice(const kc_update *from, int terms, kc_update *to) {
    to->rate = from->rate;
    if (terms & KC_WITH_FORCE) {
        KC_UNROLL
        for (int a = 0; a < 3; a++) {
            to->force[a] = from->force[a];
        }
    }
    if (terms & KC_WITH_CONVECTED) {
        to->convected_scale = from->convected_scale;
        to->convected = from->convected;
    }
    if (terms & KC_WITH_THIRD) {
        to->third_scale = from->third_scale;
    }
    if (terms & KC_WITH_PLAIN) {
        to->plain_scale = from->plain_scale;
        to->plain = from->plain;
    }
    if (terms & KC_WITH_MASS) {
        to->mass = from->mass;
    }
}

#endif
