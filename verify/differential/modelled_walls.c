#include "verify/differential/modelled_walls.h"

#include <math.h>
#include <string.h>

#include "common/wall_patch.h"
#include "reference/boundaries/boundaries.h"
#include "reference/step.h"
#include "verify/ulp.h"

// The kernels' fit is within 8e-5 of the law's u⁺, and the stress goes with its inverse square.
static const double error_of_fit = 1.7e-4;

// Where the partner's population, with the doubt of its collision, has streamed to.
static kc_node behind_surface(const kc_problem *problem, const kc_link *link) {
    int inward[3];
    for (int axis = 0; axis < 3; axis++) {
        inward[axis] = kc_xi(link->population, axis) - link->slide[axis];
    }
    return kc_grid_beside(problem, link->node, inward);
}

// The deviation that the coming step will send out.
static double leaving(const kc_oracle *oracle, kc_node node, int i) {
    kc_collision collision;
    double post[KC_Q];
    kc_reference_collide_node(oracle, node, &collision, post);
    return post[i] - kc_weight(i);
}

// The fit's error in the law's friction, and the doubt of the collisions whose populations give the
// zigzag and the slip.
static void doubt_stress(const kc_oracle *oracle, const kc_wall_patch *patch,
                         const kc_wall_friction *friction, double (*allowance)[KC_Q],
                         double doubt[3]) {
    const kc_problem *problem = oracle->problem;
    double zigzag[3] = {0, 0, 0};
    double of_collisions = 0;
    for (int k = 0; patch->links >> k; k++) {
        const kc_link *link = &problem->links[patch->first_link + (size_t)k];
        for (int axis = 0; axis < 3 && kc_patch_models(patch, k); axis++) {
            const double scale = kc_straight_slide(link, axis) * patch->gauge[axis];
            if (scale != 0) {
                const kc_node beside = kc_grid_beside(problem, link->node, link->slide);
                zigzag[axis] += scale * (leaving(oracle, link->node, link->population) +
                                         leaving(oracle, beside, kc_partner_of(link)));
                of_collisions +=
                    fabs(scale) * (allowance[link->node][kc_opposite(link->population)] +
                                   allowance[behind_surface(problem, link)][kc_partner_of(link)]);
            }
        }
    }
    const double response =
        KC_ZIGZAG_GAIN * friction->resistance + kc_reference_cross_resistance(problem) / 2;
    for (int axis = 0; axis < 3; axis++) {
        const double opposed = friction->velocity[axis] - KC_ZIGZAG_GAIN * zigzag[axis];
        doubt[axis] =
            error_of_fit * friction->resistance * fabs(opposed) + response * of_collisions;
    }
}

// The share rises steeply where the model sets in, and depends on the direction of a slow flow. So
// it magnifies the rounding of the sum that gives the sample's velocity.
static double doubt_share(const kc_oracle *oracle, const kc_wall_patch *patch, double share,
                          kc_precision precision) {
    const kc_node sample = kc_grid_beside(oracle->problem, patch->node, patch->sample);
    double rounding = 0;
    for (int i = 0; i < KC_Q; i++) {
        rounding += kc_epsilon(precision) * fabs(oracle->deviations[sample][i]);
    }
    const double step = fmax(rounding, 1e-12); // well above the oracle's own rounding
    double change = 0;
    for (int side = 0; side < 6; side++) {
        double u[3];
        memcpy(u, oracle->flow[sample].velocity, sizeof u);
        u[side / 2] += side % 2 ? step : -step;
        const kc_wall_friction moved = kc_reference_wall_friction(oracle->problem, patch, u);
        change = fmax(change, fabs(kc_reference_patch_share(oracle, &moved) - share));
    }
    return change * rounding / step;
}

void kc_allow_for_wall_model(const kc_oracle *oracle, kc_precision precision,
                             double (*allowance)[KC_Q]) {
    const kc_problem *problem = oracle->problem;
    for (const kc_wall_patch *patch = problem->patches;
         patch && patch < problem->patches + problem->patch_count; patch++) {
        const kc_wall_friction friction = kc_reference_patch_friction(oracle, patch);
        const double share = kc_reference_patch_share(oracle, &friction);
        const double of_share = doubt_share(oracle, patch, share, precision);
        double doubt[3];
        doubt_stress(oracle, patch, &friction, allowance, doubt);
        for (int k = 0; patch->links >> k; k++) {
            const kc_link *link = &problem->links[patch->first_link + (size_t)k];
            if (!kc_patch_models(patch, k)) {
                continue;
            }
            double push = 0;
            for (int axis = 0; axis < 3; axis++) {
                push += link->slide[axis] ? patch->traction[axis] * doubt[axis] : 0;
            }
            // What returns with the model and without it differs by less than this.
            const double mass = kc_weight(link->population) * oracle->flow[link->node].density;
            allowance[link->node][kc_opposite(link->population)] +=
                of_share * mass +
                share *
                    (mass * push + allowance[behind_surface(problem, link)][kc_partner_of(link)]);
        }
    }
}
