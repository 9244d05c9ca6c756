// KC-CM is ours, not the paper's: the paper's split, with one subgrid viscosity for each group of
// the carrier's central moments. docs/closures.md gives the reason for each constant.
#include <math.h>

#include "reference/central.h"
#include "reference/closures/closures.h"
#include "reference/hermite.h"
#include "reference/moments.h"

static const double least_trace_viscosity = 0.01 * KC_THETA;
static const double least_higher_ratio = 5.2; // to ν
static const double largest_higher_floor = 0.025 * KC_THETA;
static const double tolerated_carrier = 4;          // times the resolved stress
static const double full_relaxation = KC_THETA / 2; // the viscosity at τ̂ = 1
static const double least_in_layer = 0.05 * KC_THETA;
static const double layer_ratio = 15; // to ν
static const double layer_smagorinsky = 0.1;

// √(a:a), after `isotropic` is taken off the diagonal.
static double size_of(const double a[3][3], double isotropic) {
    double square = 0;
    for (int alpha = 0; alpha < 3; alpha++) {
        for (int beta = 0; beta < 3; beta++) {
            square += pow(a[alpha][beta] - (alpha == beta ? isotropic : 0), 2);
        }
    }
    return sqrt(square);
}

static void find_group_rates(kc_collision *c, double amplitude) {
    const double least[KC_MAX_COEFFICIENTS] = {
        [KC_GROUP_TRACE] = least_trace_viscosity,
        [KC_GROUP_HIGHER] = fmin(least_higher_ratio * c->viscosity, largest_higher_floor)};
    const double damped = fmin(fmax(layer_ratio * c->viscosity, least_in_layer), full_relaxation);
    const double in_layer[KC_MAX_COEFFICIENTS] = {
        [KC_GROUP_TRACE] = full_relaxation, [KC_GROUP_THIRD] = damped, [KC_GROUP_HIGHER] = damped};
    for (int group = 0; group < KC_MAX_COEFFICIENTS; group++) {
        const double floor = c->in_wall_layer ? in_layer[group] : least[group];
        c->omega_group[group] =
            kc_limited_rate(c->viscosity, fmax(floor, c->closure.coefficient[group] * amplitude));
    }
    c->eddy_viscosity = c->closure.coefficient[KC_GROUP_TRACE] * amplitude;
    c->clipped = c->eddy_viscosity <= c->viscosity;
    c->omega_sgs = c->omega_group[KC_GROUP_TRACE];
}

// The stress after the collision: the deviator and the trace of m^CE and of m^sgs, each at its
// rate.
static void relax_stress(const kc_collision *c, double amplitude, double post[3][3]) {
    const double strain_rate = sqrt(2) * size_of(c->strain, 0);
    const double layer = c->in_wall_layer ? pow(layer_smagorinsky, 2) * strain_rate : 0;
    const double surplus = amplitude - tolerated_carrier * size_of(c->m_ce, 0);
    const double omega_resolved = kc_limited_rate(c->viscosity, layer);
    const double omega_deviator = kc_limited_rate(
        c->viscosity, fmax(layer, c->closure.coefficient[KC_GROUP_HIGHER] * surplus));

    for (int alpha = 0; alpha < 3; alpha++) {
        for (int beta = 0; beta < 3; beta++) {
            const double resolved = alpha == beta ? kc_tensor_trace(c->m_ce) / 3 : 0;
            const double carried = alpha == beta ? c->sgs_trace / 3 : 0;
            post[alpha][beta] = (1 - omega_resolved) * (c->m_ce[alpha][beta] - resolved) +
                                (1 - c->omega_hat) * resolved +
                                (1 - omega_deviator) * (c->m_sgs[alpha][beta] - carried) +
                                (1 - c->omega_group[KC_GROUP_TRACE]) * carried;
        }
    }
}

void kc_rule_kc_cm(kc_collision *c) {
    kc_step_subgrid_stress(c);
    kc_step_split_modes(c);
    c->sgs_trace = kc_tensor_trace(c->m_sgs);
    c->k_sgs = fabs(c->sgs_trace) / 2;
    const double amplitude = size_of(c->m_sgs, c->sgs_trace / 3);
    find_group_rates(c, amplitude);

    // The resolved part has no central moments but its stress.
    double stress[3][3];
    double central[KC_Q];
    relax_stress(c, amplitude, stress);
    kc_to_central(c->a_sgs, c->velocity, central);
    for (int k = KC_MODE_SECOND; k < KC_Q; k++) {
        const kc_mode *mode = &kc_hermite_modes()[k];
        if (mode->order == 2) {
            central[k] = stress[mode->axis[0]][mode->axis[1]];
        } else {
            central[k] *= 1 - c->omega_group[mode->order == 3 ? KC_GROUP_THIRD : KC_GROUP_HIGHER];
        }
    }
    kc_from_central(central, c->velocity, c->a_post);
    kc_step_post_populations(c);
}
