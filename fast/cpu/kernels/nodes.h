// Reading the lattice a node at a time, and the data of boundary nodes and links.
#ifndef KC_FAST_CPU_KERNELS_NODES_H
#define KC_FAST_CPU_KERNELS_NODES_H

#include "fast/cpu/kernels/variant.h"
#include "fast/node/node.h"

#define kc_fetch_boundary_nodes KC_OF_VARIANT(kc_fetch_boundary_nodes)
#define kc_set_boundary_moments KC_OF_VARIANT(kc_set_boundary_moments)
#define kc_set_outlets KC_OF_VARIANT(kc_set_outlets)
#define kc_get_outlets KC_OF_VARIANT(kc_get_outlets)
#define kc_tap_row KC_OF_VARIANT(kc_tap_row)
#define kc_follow_donors KC_OF_VARIANT(kc_follow_donors)
#define kc_save_links KC_OF_VARIANT(kc_save_links)
#define kc_gather_links KC_OF_VARIANT(kc_gather_links)
#define kc_scatter_links KC_OF_VARIANT(kc_scatter_links)
#define kc_get_link_momentum KC_OF_VARIANT(kc_get_link_momentum)
#define kc_find_partner KC_OF_VARIANT(kc_find_partner)
#define kc_from_other_rank KC_OF_VARIANT(kc_from_other_rank)
#define kc_set_up_mirrors KC_OF_VARIANT(kc_set_up_mirrors)
#define kc_mirror_links KC_OF_VARIANT(kc_mirror_links)
#define kc_take_readings KC_OF_VARIANT(kc_take_readings)
#define kc_set_up_patches KC_OF_VARIANT(kc_set_up_patches)
#define kc_move_patches KC_OF_VARIANT(kc_move_patches)
#define kc_model_walls KC_OF_VARIANT(kc_model_walls)

void kc_fetch_boundary_nodes(const kc_engine *engine, const kc_row *row);
void kc_set_boundary_moments(const kc_engine *engine, const kc_row *row);
void kc_set_outlets(kc_engine *engine, const double (*state)[4]);
void kc_get_outlets(const kc_engine *engine, double (*state)[4]);
void kc_tap_row(const kc_engine *engine, const kc_row *row);
void kc_follow_donors(kc_engine *engine, bool swept);
void kc_save_links(const kc_engine *engine, const kc_row *row);
void kc_gather_links(const kc_engine *engine, const kc_row *row);
void kc_scatter_links(const kc_engine *engine, const kc_row *row);
void kc_get_link_momentum(const kc_engine *engine, double *momentum);
void kc_set_up_mirrors(kc_engine *engine);
void kc_mirror_links(const kc_engine *engine);
void kc_take_readings(const kc_engine *engine, size_t reading_row, const char *slot);
void kc_set_up_patches(kc_engine *engine);
void kc_move_patches(kc_engine *engine);
void kc_model_walls(const kc_engine *engine, const kc_row *row);

enum {
    KC_LANES = KC_ISA_BYTES / sizeof(scalar)
};

typedef struct {
    kc_boundary_state state;
    scalar aim; // a ρ − 1
    int x;
    uint8_t kind, face;
    bool has_donor, held;
} kc_boundary_record;

typedef struct {
    kc_link_rule rule;
    int x;
    scalar leaving;
    scalar returning; // between saving and gathering, h_i from before the collision
} kc_link_record;

// The link with which this one trades. NULL if its node belongs to another rank, and then
// kc_from_other_rank gives what left along it.
const kc_link_record *kc_find_partner(const kc_engine *engine, const kc_link *link);
real kc_from_other_rank(const kc_engine *engine, const kc_link *link);

typedef struct {
    kc_link_record *link;
    const kc_link_record *partner;
} kc_mirror_record;

// A link that slides.
typedef struct {
    kc_link_record *link;
    const kc_link_record *partner; // NULL if its node belongs to another rank
    kc_slide_rule rule;
} kc_member;

typedef struct {
    kc_member *members;
    int member_count;
    kc_patch_rule rule;
} kc_patch_record;

// Kept apart from the records, so that the sweep touches few lines to write it.
typedef struct {
    scalar excess, sampled[3];
} kc_patch_flow;

typedef struct {
    kc_model model;
    kc_patch_record *patches;
    kc_patch_flow *patch_flows;
    kc_member *members;
    kc_mirror_record *mirrors;
    size_t mirror_count;
    kc_boundary_record *boundary_nodes;
    kc_link_record *links;
    bool saves_links;
} kc_numbers;

// Where a group's row holds the streamed population of node x with ξ_x = cx − 1.
KC_INLINE ptrdiff_t kc_scalar_in_row(const kc_engine *engine, int parity, int x, int cx) {
    const kc_seat seat = engine->geometry.seats[x];
    return kc_vector_in_row(engine->layout.columns, parity, seat.column, cx) * KC_LANES + seat.lane;
}

KC_INLINE stored *kc_streamed(const kc_engine *engine, const kc_row *row, int x, int i) {
    return (stored *)row->group[i % KC_GROUPS] +
           kc_scalar_in_row(engine, engine->clock.parity, x, i / KC_GROUPS);
}

KC_INLINE kc_view kc_streamed_view(const kc_engine *engine, const kc_row *row, int x) {
    kc_view view;
    KC_UNROLL
    for (int g = 0; g < KC_GROUPS; g++) {
        view.group[g] = (stored *)row->group[g];
    }
    KC_UNROLL
    for (int cx = 0; cx < 3; cx++) {
        view.at[cx] = kc_scalar_in_row(engine, engine->clock.parity, x, cx);
    }
    return view;
}

#endif
