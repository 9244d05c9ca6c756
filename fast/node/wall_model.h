// The wall model of docs/boundaries.md. Scalar only. A sweep calls kc_patch_read for each straight
// link of a patch, then kc_patch_begin, and then kc_patch_return for each link that it changes.
#ifndef KC_FAST_NODE_WALL_MODEL_H
#define KC_FAST_NODE_WALL_MODEL_H

#include "common/wall_patch.h"
#include "fast/node/tensor.h"

typedef struct {
    scalar normal[3], velocity[3]; // of the surface
    scalar slides[3];              // 1 or 0
    scalar traction[3], gauge[3];
    scalar reynolds_per_speed; // the sample's distance over ν
    scalar hold;               // the odds of no slip against a mirror, at KC_SLIP_LENGTH
    scalar cross_friction;     // the stress per unit of twice the slip across the flow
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
        rule.gauge[a] = (scalar)patch->gauge[a];
    }
    rule.reynolds_per_speed = (scalar)(patch->distance / problem->viscosity);
    const double hold = problem->viscosity / (KC_THETA * KC_SLIP_LENGTH);
    rule.hold = (scalar)hold;
    rule.cross_friction = (scalar)(KC_THETA / 2 * hold / (1 + hold));
    return rule;
}

// What a sliding link adds to its partner's population is ρ (drag·push + lift).
typedef struct {
    scalar drag[3];     // w t
    scalar lift;        // of the surface's motion across the slide
    int8_t straight[3]; // t, if it has just one axis
} kc_slide_rule;

static inline kc_slide_rule kc_slide_rule_of(const kc_link *link, const kc_patch_rule *patch) {
    const double weight = kc_weight(link->population);
    double speed = 0;
    kc_slide_rule rule;
    for (int a = 0; a < 3; a++) {
        rule.straight[a] = (int8_t)kc_straight_slide(link, a);
        rule.drag[a] = (scalar)(weight * link->slide[a]);
        speed += (kc_xi(link->population, a) - link->slide[a]) * (double)patch->velocity[a];
    }
    rule.lift = (scalar)(-2 * weight * speed / KC_THETA);
    return rule;
}

KC_INLINE bool kc_is_straight(const kc_slide_rule *link) {
    return link->straight[0] | link->straight[1] | link->straight[2];
}

// The law's u⁺ from u⁺y⁺, within 8e-5 from 25 to 1e9. A rational fit in the eighth root, since no
// logarithm has the same bits everywhere.
KC_INLINE real kc_law_of_the_wall(real reynolds) {
    const scalar above[] = {(scalar)1.61956465, (scalar)35.8567779,  (scalar)-33.1767132,
                            (scalar)13.1081216, (scalar)0.207929547, (scalar)1.13288053,
                            (scalar)5.06167965};
    const scalar below[] = {(scalar)0.0155906065,
                            (scalar)0.800741011,
                            (scalar)2.01433476,
                            (scalar)-4.30077984,
                            (scalar)4.19961588,
                            (scalar)-2.2916027,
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

// Sums over a patch's links. Times the gauge, they are the node's zigzag and twice the slip.
typedef struct {
    real zigzag[3], slip[3];
} kc_patch_sums;

// What a mirror that moves with the surface returns. `from_partner` left along the partner's link.
KC_INLINE real kc_mirrored(const kc_slide_rule *link, real density, real from_partner) {
    return fmadd(density, link->lift, from_partner);
}

KC_INLINE void kc_patch_read(const kc_slide_rule *link, real excess, real leaving,
                             real from_partner, real without_slip, kc_patch_sums *sums) {
    const real held_back = without_slip - kc_mirrored(link, excess + 1, from_partner);
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        const scalar t = link->straight[a];
        sums->zigzag[a] = fmadd(t, leaving + from_partner, sums->zigzag[a]);
        sums->slip[a] = fmadd(t, held_back, sums->slip[a]);
    }
}

typedef struct {
    real share; // of the model in what returns; the rest is no slip
    real density;
    real push[3]; // traction times stress over ρ
} kc_patch_state;

// The node's ρ − 1 and the sample's velocity are as they were before the collision.
KC_INLINE kc_patch_state kc_patch_begin(const kc_patch_rule *rule, real excess,
                                        const real sampled[3], const kc_patch_sums *sums) {
    real u[3], sliding[3], slip[3];
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        u[a] = sampled[a] - rule->velocity[a];
    }
    const real across = kc_dot(u, rule->normal);
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        u[a] = fmadd(-across, rule->normal[a], u[a]);
        sliding[a] = rule->slides[a] * u[a];
        slip[a] = rule->gauge[a] * sums->slip[a];
    }
    const real square = kc_dot(u, u), speed = root(square);
    const real reynolds = larger(speed * rule->reynolds_per_speed, KC_REAL(KC_RESOLVED_REYNOLDS));
    const real largest = KC_REAL(KC_LARGEST_WALL_REYNOLDS);
    const real u_plus = kc_law_of_the_wall(reynolds < largest ? reynolds : largest);
    const real friction = speed / (u_plus * u_plus);

    const real rise = kc_ramp(reynolds, (scalar)KC_RESOLVED_REYNOLDS, (scalar)KC_MODELLED_REYNOLDS);
    const real sliding_square = kc_dot(sliding, u);
    const real slip_along = sliding_square > 0 ? kc_dot(slip, sliding) / sliding_square : 0;

    kc_patch_state patch;
    patch.share =
        rise / fmadd(rule->hold, 1 - rise, rise) *
        kc_ramp(sliding_square / square, (scalar)KC_CROSSING_FLOW, (scalar)KC_ALIGNED_FLOW);
    patch.density = excess + 1;
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        const real opposed =
            fmadd(KC_REAL(-KC_ZIGZAG_GAIN) * rule->gauge[a], sums->zigzag[a], u[a]);
        const real slip_across = fmadd(-slip_along, sliding[a], slip[a]);
        patch.push[a] =
            rule->traction[a] * fmadd(rule->cross_friction, slip_across, friction * opposed);
    }
    return patch;
}

KC_INLINE real kc_patch_return(const kc_patch_state *patch, const kc_slide_rule *link,
                               real from_partner, real without_slip) {
    const real modelled = fmadd(patch->density, kc_dot(link->drag, patch->push),
                                kc_mirrored(link, patch->density, from_partner));
    return fmadd(patch->share, modelled - without_slip, without_slip);
}

#endif
