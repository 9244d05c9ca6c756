// What a plan of a sweep consists of, and what is asked of it.
#ifndef KC_FAST_CPU_ROUTE_H
#define KC_FAST_CPU_ROUTE_H

#include <limits.h>
#include <stdbool.h>

#include "common/problem.h"

enum {
    KC_STENCIL = 2 * KC_HALO + 1,
    KC_PHASES = 3, // on several ranks: inner rows, rows that read ghosts, the other inner rows
    KC_MOST_FETCHES = 2,
    KC_AFTER_PASS = INT_MAX // a time, as pass.h counts it
};

typedef struct {
    int y, z;
} kc_place;

typedef struct {
    kc_place row;
    int slot;
} kc_load;

// A row that can be worked on from some time of a pass. Its rank decides a tie.
typedef struct {
    kc_place row;
    int ready, rank;
} kc_turn;

typedef struct {
    kc_place row;
    int slot[2][KC_STENCIL]; // along y and z; the row's own in the middle and wherever unread
    int ready;               // the earliest time in a pass
    int loads;               // how many of the route's loads come just before this task
    int fetches;             // rows that the next task will find in no cache
    kc_place fetch[KC_MOST_FETCHES];
} kc_task;

// One thread's work. Phase p has the tasks first_task[p] to first_task[p + 1] − 1.
typedef struct {
    kc_task *tasks;
    kc_load *loads;
    size_t first_task[KC_PHASES + 1], first_load[KC_PHASES + 1];
} kc_route;

typedef struct {
    int threads;
    kc_route *routes;
    kc_load *early;
    size_t early_count;
    int slot_count;
} kc_plan;

// How many neighbouring rows a row reads: [along y, along z][behind, ahead].
typedef struct {
    uint8_t depth[2][2];
} kc_reach;

typedef enum {
    KC_MARCH_ALONG_Y, // tiles of planes
    KC_MARCH_ALONG_Z, // tiles of rows
    KC_MARCH_DIAGONALLY
} kc_march;

typedef struct {
    int ny, nz;  // of the slab
    int z_begin; // first plane to visit
    int z_count; // planes to visit
    int threads; // at most
    int tile;    // rows or planes
    kc_march march;
    bool in_place;     // tasks overwrite their row
    bool whole_planes; // a plane belongs to one thread
    bool ghosts;       // planes beyond the slab are in the slots of kc_ghost_slot
    int ghost_depth;   // in place: tasks this near the slab's ends wait for phase 1
    kc_reach reach;
    const kc_reach *row_reach; // [z][y], replacing `reach`; may be NULL
    const int *ready;          // [z][y], for a later step of a pass; else NULL
    int first_slot;
} kc_plan_request;

static inline kc_reach kc_reach_of(const kc_plan_request *request, kc_place row) {
    return request->row_reach ? request->row_reach[(size_t)row.z * (size_t)request->ny + row.y]
                              : request->reach;
}

// The first slots hold the planes below (side 0) and above the slab, nearest first.
static inline int kc_ghost_slot(int ny, int side, int depth, int y) {
    return (side * KC_HALO + depth) * ny + y;
}

#endif
