// The population that returns along a link into a surface. Scalar only.
#ifndef KC_FAST_NODE_LINKS_H
#define KC_FAST_NODE_LINKS_H

#include "common/curved_link.h"
#include "fast/node/moments.h"

typedef enum {
    KC_FORM_PASSIVE,  // streaming's own value stays
    KC_FORM_RESTING,  // halfway, surface at rest: what leaves returns
    KC_FORM_MOVING,   // halfway; this form and those after it need kc_link_node
    KC_FORM_CURVED,   // Filippova–Hänel
    KC_FORM_FLAT,     // its part that passes no mass; also needs what leaves along the twin
    KC_FORM_CANCELLED // Filippova–Hänel near τ̂ = 1; also needs h_i from before the collision
} kc_link_form;

typedef struct {
    scalar chi;        // the share of the second term that the rule mixes in
    scalar reach;      // u_b − u = reach (u_w − u)
    scalar wall_speed; // ξ_i·u_w
    uint8_t population, form, twin;
} kc_link_rule;

static inline kc_link_rule kc_link_rule_of(const kc_problem *problem, const kc_link *link) {
    const double tau = problem->viscosity / KC_THETA + 0.5, q = link->fraction;
    double speed = 0;
    for (int a = 0; a < 3; a++) {
        speed += kc_xi(link->population, a) * link->velocity[a];
    }
    kc_link_rule rule = {0, 0, (scalar)speed, (uint8_t)link->population, KC_FORM_CURVED, 0};
    if (link->kind == KC_LINK_PASSIVE) {
        rule.form = KC_FORM_PASSIVE;
    } else if (link->kind == KC_LINK_MIRROR) {
        rule.form = KC_FORM_RESTING; // until the sweep has put its partner's population in place
    } else if (link->kind == KC_LINK_HALFWAY) {
        rule.form = speed == 0 ? KC_FORM_RESTING : KC_FORM_MOVING;
    } else if (q >= 0.5) {
        const double largest = kc_largest_chi(problem, link);
        const bool limited = 2 * q - 1 > largest * tau;
        rule.chi = (scalar)(limited ? largest : (2 * q - 1) / tau);
        rule.reach = (scalar)((limited ? (2 * q - 1) / largest + 1 - tau : 1) / q);
    } else if (fabs(tau - 1) < 0.25) {
        rule.chi = (scalar)((2 * q - 1) / tau);
        rule.form = KC_FORM_CANCELLED;
    } else {
        rule.chi = (scalar)((2 * q - 1) / (tau - 1));
        const int twin = kc_flat_twin(problem, link);
        if (twin != KC_NO_TWIN) {
            rule.chi = (scalar)((2 * fmax(q, KC_LEAST_FLAT_FRACTION) - 1) / (tau - 1));
            rule.form = KC_FORM_FLAT;
            rule.twin = (uint8_t)twin;
        }
    }
    return rule;
}

// Density and velocity from a node's post-collision populations.
KC_INLINE kc_moments kc_link_node(const kc_model *model, const kc_view *post) {
    kc_moments moments = kc_moments_of(model, false, post);
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        moments.u[a] -= model->half_acceleration[a];
    }
    return moments;
}

typedef struct {
    real weight, speed; // w_i and ξ_i·u
    real equilibrium;   // f⁰_i − w_i
} kc_direction;

KC_INLINE kc_direction kc_direction_of(int population, const kc_moments *node) {
    real weight = 1, speed = 0;
    real equilibrium = node->excess; // f⁰_i / w_i − 1, one factor at a time
    KC_UNROLL
    for (int a = 0; a < 3; a++) {
        const int xi = kc_xi(population, a);
        const real u = node->u[a], along = (real)xi * u;
        const real factor = xi ? 3 * fmadd(u, u, along) : KC_REAL(-1.5) * u * u;
        equilibrium = fmadd(equilibrium, factor, equilibrium + factor);
        weight *= xi ? 1 : 4;
        speed += along;
    }
    weight /= 216;
    const kc_direction direction = {weight, speed, equilibrium * weight};
    return direction;
}

// The deviation that returns. `leaving` is h_i after the collision, and `other` is the second
// deviation that the form needs, if any.
KC_INLINE real kc_link_return(const kc_link_rule *rule, const kc_moments *node, real leaving,
                              real other) {
    if (rule->form == KC_FORM_RESTING) {
        return leaving;
    }
    const kc_direction own = kc_direction_of(rule->population, node);
    const real response = 3 * own.weight * (node->excess + 1); // w_i ρ / θ
    const real bounced = fmadd(-2 * response, rule->wall_speed, leaving);
    if (rule->form == KC_FORM_MOVING) {
        return bounced;
    }
    if (rule->form == KC_FORM_CANCELLED) {
        return fmadd(rule->chi, own.equilibrium - other, bounced);
    }
    if (rule->form == KC_FORM_FLAT) {
        const real of_twin = kc_direction_of(rule->twin, node).equilibrium - other;
        return fmadd(rule->chi / 2, (own.equilibrium - leaving) - of_twin, bounced);
    }
    const real fictitious =
        fmadd(response * rule->reach, rule->wall_speed - own.speed, own.equilibrium);
    return fmadd(rule->chi, fictitious - leaving, bounced);
}

#endif
