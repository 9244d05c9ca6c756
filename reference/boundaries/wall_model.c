// The wall model. Where the surface runs along the lattice it is a mirror, which takes no momentum
// from the flow along it, and the friction that the law of the wall gives is taken instead.
#include <math.h>

#include "common/wall_patch.h"
#include "reference/boundaries/boundaries.h"
#include "reference/d3q27.h"
#include "reference/wall_law.h"

kc_wall_friction kc_reference_patch_friction(const kc_oracle *oracle, const kc_wall_patch *patch) {
    const kc_flow *sample =
        &oracle->flow[kc_grid_beside(oracle->problem, patch->node, patch->sample)];
    return kc_reference_wall_friction(oracle->problem, patch, sample->velocity);
}

// Mixing a mirror with no slip in the proportion b : ν/θ gives the slip length b.
double kc_reference_patch_share(const kc_oracle *oracle, const kc_wall_friction *friction) {
    return kc_reference_law_weight(friction, oracle->problem->viscosity / KC_THETA);
}

// Along its slide the link meets a mirror; across, it moves with the surface.
static double mirrored(const kc_oracle *oracle, const kc_wall_patch *patch, const kc_link *link) {
    const int i = link->population;
    double u_w[3];
    kc_patch_surface_velocity(oracle->problem, patch, u_w);

    double f = kc_reference_mirrored(oracle, link);
    for (int alpha = 0; alpha < 3; alpha++) {
        const double speed = link->slide[alpha] ? 0 : kc_d3q27[i].xi[alpha] * u_w[alpha];
        f -= 2 * kc_d3q27[i].w * oracle->flow[patch->node].density * speed / KC_THETA;
    }
    return f;
}

typedef struct {
    double zigzag[3]; // the node's velocity less the mean of its two neighbours along each axis
    double slip[3];   // the velocity that no slip would take away
} link_velocities;

static link_velocities read_links(const kc_oracle *oracle, const kc_wall_patch *patch) {
    link_velocities read = {0};
    for (int k = 0; patch->links >> k; k++) {
        const size_t index = patch->first_link + (size_t)k;
        const kc_link *link = &oracle->problem->links[index];
        if (!kc_patch_models(patch, k)) {
            continue;
        }
        const double both_ways = oracle->post[link->node][link->population] +
                                 kc_reference_mirrored(oracle, link) -
                                 2 * kc_d3q27[link->population].w;
        const double held_back = oracle->reflected[index] - mirrored(oracle, patch, link);
        for (int alpha = 0; alpha < 3; alpha++) {
            const double scale = kc_straight_slide(link, alpha) * patch->gauge[alpha];
            read.zigzag[alpha] += scale * both_ways;
            read.slip[alpha] += scale * held_back / 2;
        }
    }
    return read;
}

// Over the density: the law's friction, and a viscous one against the slip across the flow.
static void find_stress(const kc_oracle *oracle, const kc_wall_patch *patch,
                        const kc_wall_friction *friction, double stress[3]) {
    const link_velocities read = read_links(oracle, patch);
    double flow[3]; // along the axes on which the patch slides
    double square = 0;
    double product = 0;
    for (int alpha = 0; alpha < 3; alpha++) {
        flow[alpha] = patch->slides[alpha] ? friction->velocity[alpha] : 0;
        square += flow[alpha] * flow[alpha];
        product += flow[alpha] * read.slip[alpha];
    }
    for (int alpha = 0; alpha < 3; alpha++) {
        const double across = read.slip[alpha] - (square > 0 ? product / square * flow[alpha] : 0);
        stress[alpha] = friction->resistance *
                            (friction->velocity[alpha] - KC_ZIGZAG_GAIN * read.zigzag[alpha]) +
                        kc_reference_cross_resistance(oracle->problem) * across;
    }
}

static void model_patch(kc_oracle *oracle, const kc_wall_patch *patch) {
    const kc_wall_friction friction = kc_reference_patch_friction(oracle, patch);
    const double share = kc_reference_patch_share(oracle, &friction);
    double stress[3];
    find_stress(oracle, patch, &friction, stress);
    for (int k = 0; patch->links >> k; k++) {
        const size_t index = patch->first_link + (size_t)k;
        const kc_link *link = &oracle->problem->links[index];
        if (!kc_patch_models(patch, k)) {
            continue;
        }
        double f = mirrored(oracle, patch, link);
        for (int alpha = 0; alpha < 3; alpha++) {
            f += kc_d3q27[link->population].w * oracle->flow[patch->node].density *
                 link->slide[alpha] * patch->traction[alpha] * stress[alpha];
        }
        oracle->reflected[index] += share * (f - oracle->reflected[index]);
    }
}

void kc_reference_model_walls(kc_oracle *oracle) {
    for (size_t p = 0; p < oracle->problem->patch_count; p++) {
        model_patch(oracle, &oracle->problem->patches[p]);
    }
}
