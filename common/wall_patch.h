// The geometry of the wall model, which is the same for every backend.
#ifndef KC_COMMON_WALL_PATCH_H
#define KC_COMMON_WALL_PATCH_H

#include "common/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

// A link along ξ_i that slides by t is paired with this population's link at the node +t.
KC_INLINE int kc_partner_population(int i, int t_x, int t_y, int t_z) {
    return i - 2 * (kc_population(t_x, t_y, t_z) - KC_Q / 2);
}

static inline int kc_partner_of(const kc_link *link) {
    return kc_partner_population(link->population, link->slide[0], link->slide[1], link->slide[2]);
}

static inline bool kc_patch_has(const kc_wall_patch *patch, int k) {
    return patch->links >> k & 1;
}

static inline bool kc_patch_models(const kc_wall_patch *patch, int k) {
    return patch->modelled >> k & 1;
}

static inline int kc_patch_modelled_count(const kc_wall_patch *patch) {
    return __builtin_popcount(patch->modelled);
}

// ±1 if the link slides along this axis and no other, or else 0.
static inline int kc_straight_slide(const kc_link *link, int axis) {
    return link->slide[(axis + 1) % 3] || link->slide[(axis + 2) % 3] ? 0 : link->slide[axis];
}

// x, y and z of the node at an offset from `node`. The first two wrap round the box; z counts
// within the slab, and may lie outside it.
void kc_offset_position(const kc_problem *problem, kc_node node, const int offset[3],
                        int position[3]);

// A bit for each axis along which the surface runs where this population meets it. `position` is
// as kc_offset_position gives it.
typedef int kc_surface_axes(const void *context, const int position[3], int population);

// Sets the link's slide: the longest part of ξ that runs along the surface, provided that the link
// at its end chooses this one in turn.
void kc_pair_link(const kc_problem *problem, kc_surface_axes *axes, const void *context,
                  kc_link *link);

size_t kc_modelled_link_count(const kc_problem *problem);

// Works out the rest of a patch from its node, its links with their slides, and its normal.
void kc_patch_complete(const kc_problem *problem, kc_wall_patch *patch);

// The mean over its links, by their weights.
void kc_patch_surface_velocity(const kc_problem *problem, const kc_wall_patch *patch,
                               double velocity[3]);

#ifdef __cplusplus
}
#endif

#endif
