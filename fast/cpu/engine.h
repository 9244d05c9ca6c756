// The state of the CPU backend, and the kernels that are compiled per instruction set and
// precision.
#ifndef KC_FAST_CPU_ENGINE_H
#define KC_FAST_CPU_ENGINE_H

#include "common/backend.h"
#include "fast/cpu/donors.h"
#include "fast/cpu/geometry.h"
#include "fast/cpu/pages.h"
#include "fast/cpu/pass.h"
#include "fast/cpu/readings.h"

// A slot holds the moments of one row: [column][entry] vectors, with KC_HALO more columns of
// velocity on either side.
enum {
    KC_SLOT_VELOCITY = 0,
    KC_SLOT_EXCESS = 3,
    KC_SLOT_STRESS = 4 // the trace, or six components, or nothing
};

enum {
    KC_TALLIES = 3 * KC_FACE_COUNT // of the inlets
};

// Memory answers fastest if it is asked evenly, so each loop of a task fetches some groups of the
// next task's row: those below its own number here that no earlier loop has taken.
enum {
    KC_FETCHED_WITH_LOAD = 2,
    KC_FETCHED_WITH_STRESSES = 4,
    KC_FETCHED_WITH_CHOICE = 5
};

// A row as the kernels see it.
typedef struct {
    size_t index; // z ny + y
    char *group[9];
    char *own;                   // its slot, at column 0
    char *beside[2][KC_STENCIL]; // the slots along y and z
    // Rows to bring into the cache meanwhile. A task with none has its own as the first.
    char *fetch[KC_MOST_FETCHES][9];
    int fetches;
    int groups_with_load; // of the first of those rows, fetched while this one is loaded
} kc_row;

// Where a row's diagnostics go: either may be NULL.
typedef struct {
    double *column_sums; // [column][sum][lane], added to
    double *fields;      // the row's start in the first field
    int field_count;
} kc_diagnostics_target;

typedef struct {
    void (*find_moments)(const kc_engine *engine, const kc_row *row);
    void (*fill_halo)(const kc_engine *engine, const kc_row *row, int depth);
    void (*collide)(const kc_engine *engine, const kc_row *row);
    void (*diagnose)(const kc_engine *engine, const kc_row *row,
                     const kc_diagnostics_target *target);
    void (*collide_nodes)(const kc_closure *closure, const kc_node_input *nodes, size_t count,
                          double (*post)[KC_Q]);
    int (*slot_entries)(kc_closure_id closure);
    size_t vector_bytes;
} kc_vector_kernels;

typedef struct {
    size_t (*numbers_bytes)(const kc_problem *problem);
    void (*set_up_numbers)(kc_engine *engine); // in zeroed memory of that size
    void (*take_velocities)(kc_engine *engine);

    void (*fetch_boundary_nodes)(const kc_engine *engine, const kc_row *row); // and its taps
    void (*set_boundary_moments)(const kc_engine *engine, const kc_row *row);
    void (*set_outlets)(kc_engine *engine, const double (*state)[4]);
    void (*get_outlets)(const kc_engine *engine, double (*state)[4]);
    void (*tap_row)(const kc_engine *engine, const kc_row *row); // right after it collides
    // Edges and inlets follow their donors, and after a sweep so do outlets. Collective if there
    // are inlets.
    void (*follow_donors)(kc_engine *engine, bool swept);

    void (*save_links)(const kc_engine *engine, const kc_row *row);    // before the row collides
    void (*gather_links)(const kc_engine *engine, const kc_row *row);  // right after
    void (*scatter_links)(const kc_engine *engine, const kc_row *row); // after streaming
    void (*mirror_links)(const kc_engine *engine);                     // before scatter_links
    void (*get_link_momentum)(const kc_engine *engine, double *momentum);

    void (*take_readings)(const kc_engine *engine, size_t reading_row, const char *slot);
    void (*model_walls)(const kc_engine *engine, const kc_row *row); // before scatter_links

    void (*read_row)(const kc_engine *engine, const kc_row *row, double *deviations);
    void (*write_row)(const kc_engine *engine, const kc_row *row, const double *deviations);
} kc_scalar_kernels;

typedef struct {
    const kc_vector_kernels *vector;
    const kc_scalar_kernels *scalar;
} kc_kernels;

struct kc_engine {
    const kc_problem *problem;
    const kc_ring *ring;
    kc_kernels kernels;
    int threads;

    kc_layout layout;
    kc_clock clock;
    kc_geometry geometry;
    kc_donors donors;
    kc_readings readings;
    kc_pages lattice;
    kc_pages taps;
    void *numbers; // all that has the working precision; it starts with the kc_model

    size_t slot_bytes, slot_margin; // the margin is the halo before column 0
    kc_pages slots;
    kc_pages messages;    // four buffers, on several ranks
    kc_pages sums;        // column sums of the planes that are being measured
    kc_plan step, survey; // made by the first commit
    kc_pass pass;         // likewise
    int stretch;          // the rows that a step of a pass takes at a time; 0 without passes
    int ghost_depth;      // of a step; these two are the same on all ranks
    bool has_inlets;
};

// Fills in what kernels need to find the row's populations.
static inline void kc_locate_row(const kc_engine *engine, kc_place place, kc_row *row) {
    kc_find_groups(&engine->layout, engine->clock, engine->lattice.start, place.y, place.z,
                   row->group);
    row->index = (size_t)place.z * (size_t)engine->layout.ny + (size_t)place.y;
    row->fetches = row->groups_with_load = 0;
}

// For lists that are walked once per step. They have left the cache by then, and the processor's
// own prefetcher starts afresh on every page.
static inline void kc_fetch_ahead(const void *item) {
    __builtin_prefetch((const char *)item + 2048);
}

// Column 0 of a slot.
static inline char *kc_slot(const kc_engine *engine, int slot) {
    return engine->slots.start + (size_t)slot * engine->slot_bytes + engine->slot_margin;
}

#endif
