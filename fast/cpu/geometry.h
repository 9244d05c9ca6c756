// A problem's walls and obstacles, sorted by row for the sweep.
#ifndef KC_FAST_CPU_GEOMETRY_H
#define KC_FAST_CPU_GEOMETRY_H

#include "fast/cpu/layout.h"
#include "fast/cpu/plan.h"

// What or-ed kinds cannot tell.
enum {
    KC_SUMMARY_SOLID = 1 << 16,
    KC_SUMMARY_STRAINED = 1 << 17 // a wall or an outlet
};

typedef struct {
    int column, lane;
} kc_seat;

// The seats of the nodes that a periodic row wraps onto.
typedef struct {
    kc_seat first[KC_HALO];    // x = 0, 1, 2
    kc_seat last[KC_HALO];     // x = −1, −2, −3
    kc_seat past_end[KC_HALO]; // where x = nx, nx + 1, nx + 2 would sit
} kc_wrap;

typedef struct {
    kc_seat *seats; // per x
    kc_wrap wrap;
    int mirrors; // as kc_slab_mirrors gives them

    // These four are NULL where every node is fluid in the open.
    size_t *patterns;    // [row]: a row with the same codes. Sharing them keeps them in the cache.
    uint16_t *codes;     // [pattern][column][lane]
    uint32_t *summaries; // [pattern][column]: the codes of the lanes, or-ed
    kc_reach *reach;     // [row], of a step
    int depth;           // the furthest that a step reads along any axis

    size_t *first_boundary_node, *first_link; // [row], and one beyond
    kc_place *linked_rows;
    size_t linked_row_count;
} kc_geometry;

kc_status kc_geometry_make(const kc_problem *problem, const kc_layout *layout, int threads,
                           kc_geometry *geometry, kc_error *error);
void kc_geometry_free(kc_geometry *geometry);
size_t kc_geometry_bytes(const kc_problem *problem, const kc_layout *layout);

#endif
