#include "reference/wall_law.h"

#include <math.h>

#include "common/wall_patch.h"

// Reichardt (1951), with 8.2 for his 7.8 and a last term that is ours. They lift the buffer layer
// and lower the logarithmic one, both towards simulated channels.
static double reichardt(double y_plus) {
    return log1p(0.41 * y_plus) / 0.41 +
           8.2 * (1 - exp(-y_plus / 11) - y_plus / 11 * exp(-y_plus / 3)) -
           0.8 / (1 + pow(60 / y_plus, 2));
}

// The u⁺ at which u⁺y⁺ is this Reynolds number, by bisection.
static double velocity_in_wall_units(double reynolds) {
    double low = 0;
    double high = 64;
    for (int halving = 0; halving < 60; halving++) {
        const double middle = (low + high) / 2;
        *(middle < reichardt(reynolds / middle) ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

static double ramp(double value, double low, double high) {
    return fmin(fmax((value - low) / (high - low), 0), 1);
}

void kc_reference_along_surface(const kc_wall_patch *patch, const double u_w[3], const double u[3],
                                double along[3]) {
    double across = 0;
    for (int alpha = 0; alpha < 3; alpha++) {
        across += (u[alpha] - u_w[alpha]) * patch->normal[alpha];
    }
    for (int alpha = 0; alpha < 3; alpha++) {
        along[alpha] = u[alpha] - u_w[alpha] - across * patch->normal[alpha];
    }
}

kc_wall_friction kc_reference_wall_friction(const kc_problem *problem, const kc_wall_patch *patch,
                                            const double sampled[3]) {
    double u_w[3];
    double u[3];
    kc_patch_surface_velocity(problem, patch, u_w);
    kc_reference_along_surface(patch, u_w, sampled, u);
    double square = 0;
    double sliding = 0;
    for (int alpha = 0; alpha < 3; alpha++) {
        square += u[alpha] * u[alpha];
        sliding += patch->slides[alpha] ? u[alpha] * u[alpha] : 0;
    }
    const double speed = sqrt(square);
    const double reynolds = speed * patch->distance / problem->viscosity;
    const double u_plus = velocity_in_wall_units(
        fmin(fmax(reynolds, KC_RESOLVED_REYNOLDS), KC_LARGEST_WALL_REYNOLDS));

    const double rise = ramp(reynolds, KC_RESOLVED_REYNOLDS, KC_MODELLED_REYNOLDS);
    return (kc_wall_friction){
        .velocity = {u[0], u[1], u[2]},
        .resistance = speed / (u_plus * u_plus),
        .slip_length = rise < 1 ? KC_SLIP_LENGTH * rise / (1 - rise) : INFINITY,
        .aligned = square > 0 ? ramp(sliding / square, KC_CROSSING_FLOW, KC_ALIGNED_FLOW) : 0};
}

double kc_reference_law_weight(const kc_wall_friction *friction, double length) {
    return friction->slip_length > 0 ? friction->aligned / (1 + length / friction->slip_length) : 0;
}

double kc_reference_cross_resistance(const kc_problem *problem) {
    return problem->viscosity / (KC_SLIP_LENGTH + problem->viscosity / KC_THETA);
}
