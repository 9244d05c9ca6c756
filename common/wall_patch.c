#include "common/wall_patch.h"

#include <math.h>

// In spacings. The first two nodes carry the scheme's own error beside a wall.
static const double wanted_distance = 2.5;

void kc_offset_position(const kc_problem *problem, kc_node node, const int offset[3],
                        int position[3]) {
    for (int axis = 0; axis < 2; axis++) {
        const int size = problem->size[axis];
        position[axis] = kc_wrapped((int)(node % size) + offset[axis], size);
        node /= size;
    }
    position[2] = (int)node + offset[2];
}

// Beyond a closed face everything is solid.
static kc_node_kind kind_beside(const kc_problem *problem, kc_node node, const int offset[3]) {
    int at[3];
    kc_offset_position(problem, node, (const int[3]){0, 0, problem->z_begin}, at);
    for (int axis = 0; axis < 3; axis++) {
        const int there = at[axis] + offset[axis];
        if (!problem->periodic[axis] && (there < 0 || there >= problem->size[axis])) {
            return KC_NODE_SOLID;
        }
    }
    kc_offset_position(problem, node, offset, at);
    return kc_kind_of(problem,
                      at[0] + problem->size[0] * (at[1] + (kc_node)problem->size[1] * at[2]));
}

// The slide that the link of population i would like, at the node `from` away from `node`.
static int wanted_slide(const kc_problem *problem, kc_surface_axes *axes, const void *context,
                        kc_node node, const int from[3], int i) {
    static const int longest_first[] = {3, 5, 6, 1, 2, 4};
    int position[3];
    kc_offset_position(problem, node, from, position);
    int usable = axes(context, position, i);
    for (int axis = 0; axis < 3; axis++) {
        usable &= kc_xi(i, axis) ? ~0 : ~(1 << axis);
    }
    for (size_t k = 0; k < sizeof longest_first / sizeof longest_first[0]; k++) {
        int t[3];
        int along[3];
        int inward[3];
        for (int axis = 0; axis < 3; axis++) {
            t[axis] = longest_first[k] >> axis & 1 ? kc_xi(i, axis) : 0;
            along[axis] = from[axis] + t[axis];
            inward[axis] = from[axis] + kc_xi(i, axis) - t[axis];
        }
        if (!(longest_first[k] & ~usable) && kind_beside(problem, node, along) != KC_NODE_SOLID &&
            kind_beside(problem, node, inward) == KC_NODE_SOLID) {
            return kc_population(t[0], t[1], t[2]);
        }
    }
    return KC_Q / 2;
}

void kc_pair_link(const kc_problem *problem, kc_surface_axes *axes, const void *context,
                  kc_link *link) {
    const int slide =
        wanted_slide(problem, axes, context, link->node, (const int[3]){0}, link->population);
    const int t[3] = {kc_xi(slide, 0), kc_xi(slide, 1), kc_xi(slide, 2)};
    const int partner = kc_partner_population(link->population, t[0], t[1], t[2]);
    const bool mutual = slide != KC_Q / 2 && wanted_slide(problem, axes, context, link->node, t,
                                                          partner) == kc_opposite(slide);
    for (int axis = 0; axis < 3; axis++) {
        link->slide[axis] = mutual ? t[axis] : 0;
    }
}

size_t kc_modelled_link_count(const kc_problem *problem) {
    size_t count = 0;
    for (size_t p = 0; p < problem->patch_count; p++) {
        count += (size_t)kc_patch_modelled_count(&problem->patches[p]);
    }
    return count;
}

void kc_patch_surface_velocity(const kc_problem *problem, const kc_wall_patch *patch,
                               double velocity[3]) {
    double weights = 0;
    velocity[0] = velocity[1] = velocity[2] = 0;
    for (int k = 0; patch->links >> k; k++) {
        const kc_link *link = &problem->links[patch->first_link + (size_t)k];
        const double weight = kc_patch_has(patch, k) ? kc_weight(link->population) : 0;
        weights += weight;
        for (int axis = 0; axis < 3; axis++) {
            velocity[axis] += weight * link->velocity[axis];
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        velocity[axis] /= weights;
    }
}

// Walks out along the normal until it meets a solid.
static void choose_sample(const kc_problem *problem, kc_wall_patch *patch) {
    const double own_distance = patch->own_distance;
    kc_wall_patch further = *patch;
    patch->distance = fmax(own_distance, 0.5);
    for (int step = 1; step <= KC_SAMPLE_REACH; step++) {
        const double reach = (wanted_distance - own_distance) * step / KC_SAMPLE_REACH;
        further.distance = own_distance;
        for (int axis = 0; axis < 3; axis++) {
            const double offset = fmax(fmin(reach * patch->normal[axis], step), -step);
            further.sample[axis] = (int)lround(offset);
            further.distance += further.sample[axis] * patch->normal[axis];
        }
        if (kind_beside(problem, patch->node, further.sample) == KC_NODE_SOLID) {
            return;
        }
        further.distance = fmax(further.distance, 0.5);
        *patch = further;
    }
}

static double gauge_along(const kc_problem *problem, const kc_wall_patch *patch, int axis) {
    double weights[3] = {0, 0, 0}; // of the links that slide back, not at all and forth
    for (int k = 0; patch->links >> k; k++) {
        const kc_link *link = &problem->links[patch->first_link + (size_t)k];
        if (kc_patch_has(patch, k)) {
            weights[1 + kc_straight_slide(link, axis)] += kc_weight(link->population);
        }
    }
    const bool even = weights[0] > 0 && fabs(weights[0] - weights[2]) < kc_weight(0) / 2;
    return even ? KC_THETA / (weights[0] + weights[2]) : 0;
}

void kc_patch_complete(const kc_problem *problem, kc_wall_patch *patch) {
    double grip[3] = {0, 0, 0}; // the force along an axis, per unit of `traction`
    double weights = 0;
    patch->area = patch->own_distance = 0;
    patch->modelled = 0;
    for (int k = 0; patch->links >> k; k++) {
        const kc_link *link = &problem->links[patch->first_link + (size_t)k];
        const double weight = kc_patch_has(patch, k) ? kc_weight(link->population) : 0;
        weights += weight;
        if (kc_patch_has(patch, k) && (kc_link_slides(link) || link->kind == KC_LINK_CURVED)) {
            patch->modelled |= UINT32_C(1) << k;
        }
        for (int axis = 0; axis < 3; axis++) {
            const double approach = -kc_xi(link->population, axis) * patch->normal[axis];
            patch->own_distance += weight * approach * link->fraction;
            patch->area += 2 * weight * approach / KC_THETA;
            grip[axis] += link->slide[axis] ? weight : 0;
        }
    }
    patch->area = fmax(patch->area, 0);
    patch->own_distance = fmax(patch->own_distance / weights, 0);
    for (int axis = 0; axis < 3; axis++) {
        patch->slides[axis] = grip[axis] > 0;
        patch->traction[axis] = grip[axis] > 0 ? patch->area / grip[axis] : 0;
        patch->gauge[axis] = gauge_along(problem, patch, axis);
        patch->sample[axis] = 0;
    }
    choose_sample(problem, patch);
}
