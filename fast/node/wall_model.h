// The wall model of docs/boundaries.md. Scalar only. A sweep calls kc_patch_begin for each patch,
// and then kc_patch_return for each of its links that slides.
#ifndef KC_FAST_NODE_WALL_MODEL_H
#define KC_FAST_NODE_WALL_MODEL_H

#include "common/wall_patch.h"
#include "fast/node/tensor.h"

typedef struct {
    scalar normal[3], velocity[3]; // of the surface
    scalar slides[3];              // 1 or 0
    scalar traction[3];
    scalar reynolds_per_speed; // the sample's distance over ν
} kc_patch_rule;

static inline kc_patch_rule kc_patch_rule_of(const kc_problem *problem,
                                             const kc_wall_patch *patch) {
    double velocity[3];
    kc_patch_surface_velocity(problem, patch, velocity);
    kc_patch_rule rule;
    for (int a = 0; a < 3; a++) {
        rule.normal[a] = (scalar)patch->normal[a];
        rule.velocity[a] = (scalar)velocity[a];
        rule.slides[a] = patch->slides[a];
        rule.traction[a] = (scalar)patch->traction[a];
    }
    rule.reynolds_per_speed = (scalar)(patch->distance / problem->viscosity);
    return rule;
}

// What a sliding link adds to its partner's population is ρ (drag·push + lift).
typedef struct {
    scalar drag[3]; // w t
    scalar lift;    // of the surface's motion across the slide
} kc_slide_rule;

static inline kc_slide_rule kc_slide_rule_of(const kc_link *link, const kc_patch_rule *patch) {
    const double weight = kc_weight(link->population);
    double speed = 0;
    kc_slide_rule rule;
    for (int a = 0; a < 3; a++) {
        rule.drag[a] = (scalar)(weight * link->slide[a]);
        speed += (kc_xi(link->population, a) - link->slide[a]) * (double)patch->velocity[a];
    }
    rule.lift = (scalar)(-2 * weight * speed / KC_THETA);
    return rule;
}

// The law's u⁺ from u⁺y⁺, within 8e-5 from 25 to 1e9. A rational fit in the eighth root, since no
// logarithm has the same bits everywhere.
KC_INLINE real kc_law_of_the_wall(real reynolds) {
    const scalar above[] = {(scalar)2.21420317, (scalar)42.3915944,  (scalar)-37.2920509,
                            (scalar)14.5207502, (scalar)0.584389277, (scalar)0.694284091,
                            (scalar)5.00306626};
    const scalar below[] = {(scalar)0.0221632414,
                            (scalar)0.982239657,
                            (scalar)2.30307747,
                            (scalar)-4.71929302,
                            (scalar)4.47330607,
                            (scalar)-2.36232569,
                            1};
    const real z = root(root(root(reynolds))) - KC_REAL(1.5);
    real numerator = above[0], denominator = below[0];
    KC_UNROLL
    for (int k = 1; k < 7; k++) {
        numerator = fmadd(numerator, z, above[k]);
        denominator = fmadd(denominator, z, below[k]);
    }
    return numerator / denominator;
}

// From 0 at `low` to 1 at `high`. A NaN gives 0.
KC_INLINE real kc_ramp(real value, scalar low, scalar high) {
    const real rise = larger((value - low) * (1 / (high - low)), 0);
    return rise < 1 ? rise : 1;
}

typedef struct {
    real share; // of the model in what returns; the rest is no slip
    real density;
    real push[3]; // traction times stress over ρ
} kc_patch_state;

// The node's ρ − 1 and the sample's velocity are as they were before the collision.
KC_INLINE kc_patch_state kc_patch_begin(const kc_patch_rule *rule, real excess,
                                        const real sampled[3]) {
    real u[3], sliding[3];
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        u[a] = sampled[a] - rule->velocity[a];
    }
    const real across = kc_dot(u, rule->normal);
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        u[a] = fmadd(-across, rule->normal[a], u[a]);
        sliding[a] = rule->slides[a] * u[a];
    }
    const real square = kc_dot(u, u), speed = root(square);
    const real reynolds = larger(speed * rule->reynolds_per_speed, KC_REAL(KC_RESOLVED_REYNOLDS));
    const real largest = KC_REAL(KC_LARGEST_WALL_REYNOLDS);
    const real u_plus = kc_law_of_the_wall(reynolds < largest ? reynolds : largest);
    const real friction = speed / (u_plus * u_plus);

    kc_patch_state patch;
    patch.share =
        kc_ramp(reynolds, (scalar)KC_RESOLVED_REYNOLDS, (scalar)KC_MODELLED_REYNOLDS) *
        kc_ramp(kc_dot(sliding, u) / square, (scalar)KC_CROSSING_FLOW, (scalar)KC_ALIGNED_FLOW);
    patch.density = excess + 1;
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        patch.push[a] = rule->traction[a] * (friction * u[a]);
    }
    return patch;
}

// `from_partner` is the population that left along the partner's link.
KC_INLINE real kc_patch_return(const kc_patch_state *patch, const kc_slide_rule *link,
                               real from_partner, real without_slip) {
    const real modelled =
        fmadd(patch->density, kc_dot(link->drag, patch->push) + link->lift, from_partner);
    return fmadd(patch->share, modelled - without_slip, without_slip);
}

#endif
