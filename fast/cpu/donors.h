// The fluid nodes that inlets, outlets and the edges of walls follow.
//
// After a sweep a donor's populations lie in 27 cache lines that have long gone cold. So where a
// plane of constant x is full of donors it is tapped: each row, right after its collision, copies
// the 27 values that it has streamed to that x into a short record.
#ifndef KC_FAST_CPU_DONORS_H
#define KC_FAST_CPU_DONORS_H

#include "fast/cpu/layout.h"
#include "fast/cpu/plan.h"

enum {
    KC_MOST_TAPS = 2,
    KC_UNTAPPED = -1
};

typedef struct {
    size_t follower; // among the boundary nodes
    kc_place row;
    int x;
    int tap; // KC_UNTAPPED also where a link or another rank supplies some of the populations
} kc_donor;

typedef struct {
    kc_donor *list;
    size_t count;
    int tap_x[KC_MOST_TAPS];
    int taps;
} kc_donors;

kc_status kc_donors_make(const kc_problem *problem, const kc_layout *layout, kc_donors *donors,
                         kc_error *error);
void kc_donors_free(kc_donors *donors);

// The size of all rows' records, which are [row][tap][group][ξ_x + 1].
size_t kc_tap_bytes(const kc_layout *layout, int taps);

#endif
