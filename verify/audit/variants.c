#include "verify/audit/variants.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "reference/equilibrium.h"
#include "reference/hermite.h"
#include "reference/moments.h"
#include "solver/text/suggest.h"

enum {
    ANY = (1 << KC_CLOSURE_COUNT) - 1,
    TWO_RATES = 1 << KC_KC_RB | 1 << KC_KC_RB_RAW | 1 << KC_KC_MP | 1 << KC_KC_RR,
    KINETIC = TWO_RATES | 1 << KC_KC_MRT,
    CE_STRESS = KINETIC | 1 << KC_HRR,
    STRAIN = CE_STRESS | 1 << KC_SMAG_FD,
    RECURSIVE = 1 << KC_KC_RR | 1 << KC_RR | 1 << KC_HRR,
    LOCAL_STRESS = 1 << KC_SMAG_NAIVE
};

// Neighbours in kc_variant that exclude each other.
enum {
    EQUILIBRIA = 7 << KC_VARIANT_EQUILIBRIUM_2,
    RECURSIONS = 7 << KC_VARIANT_RECURSION_2,
    LIMITERS = 3 << KC_VARIANT_NO_LIMITER,
    OUTPUTS = 3 << KC_VARIANT_DEVIATIONS
};

// clang-format off
const kc_variant_info kc_variants[KC_VARIANT_COUNT] = {
    {"equilibrium-2",          "the usual equilibrium, of second order in u",       ANY,          EQUILIBRIA},
    {"equilibrium-3",          "the equilibrium is cut off after third order",      ANY,          EQUILIBRIA},
    {"equilibrium-4",          "the equilibrium is cut off after fourth order",     ANY,          EQUILIBRIA},
    {"recursion-2",            "no recursion: plain second-order regularisation",   RECURSIVE,    RECURSIONS},
    {"recursion-3",            "the recursion stops after third order",             RECURSIVE,    RECURSIONS},
    {"recursion-4",            "the recursion stops after fourth order",            RECURSIVE,    RECURSIONS},
    {"unshifted-tau",          "m_CE uses tau = 3 nu, not tau_hat = 3 nu + 1/2",    CE_STRESS,    0},
    {"traceless-strain",       "the trace of S is removed",                         STRAIN,       0},
    {"negated-strain",         "m_CE has the wrong sign",                           CE_STRESS,    0},
    {"doubled-strain",         "S lacks its factor 1/2",                            CE_STRESS,    0},
    {"local-density",          "k_sgs divides by the local density, not by 1",      KINETIC,      0},
    {"no-limiter",             "nu_t may fall below nu",                            TWO_RATES,    LIMITERS},
    {"added-viscosity",        "the carrier relaxes with nu + nu_t",                TWO_RATES,    LIMITERS},
    {"stress-with-trace",      "tau follows from the whole stress, not from dev m", LOCAL_STRESS, 0},
    {"stress-without-density", "the stress is not divided by the density",          LOCAL_STRESS, 0},
    {"deviations",             "the outputs are f - w, not whole populations",      ANY,          OUTPUTS},
    {"increment",              "the outputs are the change of f, not its value",    ANY,          OUTPUTS},
};
// clang-format on

kc_status kc_model_add_variant(kc_model *model, const char *name, kc_error *error) {
    const char *names[KC_VARIANT_COUNT];
    for (int v = 0; v < KC_VARIANT_COUNT; v++) {
        names[v] = kc_variants[v].name;
        if (strcasecmp(name, names[v]) != 0) {
            continue;
        }
        if (!(kc_variants[v].closures >> model->closure.id & 1U)) {
            return KC_FAIL(error, KC_BAD_INPUT, "variant %s does not apply to closure %s", names[v],
                           kc_closures[model->closure.id].name);
        }
        const unsigned rivals = model->variants & kc_variants[v].rivals & ~(1U << v);
        if (rivals) {
            return KC_FAIL(error, KC_BAD_INPUT, "variants %s and %s exclude each other",
                           kc_variants[__builtin_ctz(rivals)].name, names[v]);
        }
        model->variants |= 1U << v;
        return KC_OK;
    }
    const char *nearest = kc_nearest_word(name, names, KC_VARIANT_COUNT);
    if (nearest) {
        return KC_FAIL(error, KC_BAD_INPUT, "unknown variant '%s'; did you mean '%s'?", name,
                       nearest);
    }
    return KC_FAIL(error, KC_BAD_INPUT, "unknown variant '%s'; see 'kclbm audit --list-variants'",
                   name);
}

static void alter_gradient(const kc_model *model, kc_node_input *node) {
    double factor = 1;
    if (kc_model_has(model, KC_VARIANT_UNSHIFTED_TAU)) {
        factor = node->viscosity / KC_THETA / kc_reference_tau_hat(node->viscosity);
    }
    factor *= kc_model_has(model, KC_VARIANT_NEGATED_STRAIN) ? -1 : 1;
    factor *= kc_model_has(model, KC_VARIANT_DOUBLED_STRAIN) ? 2 : 1;
    const double isotropic =
        kc_model_has(model, KC_VARIANT_TRACELESS_STRAIN) ? kc_tensor_trace(node->gradient) / 3 : 0;
    for (int a = 0; a < 3; a++) {
        for (int b = 0; b < 3; b++) {
            node->gradient[a][b] = factor * (node->gradient[a][b] - (a == b ? isotropic : 0));
        }
    }
}

static void redo_smagorinsky(const kc_model *model, kc_collision *c) {
    double stress[3][3];
    memcpy(stress, c->m_cneq, sizeof stress);
    if (!kc_model_has(model, KC_VARIANT_STRESS_WITH_TRACE)) {
        for (int a = 0; a < 3; a++) {
            stress[a][a] -= kc_tensor_trace(c->m_cneq) / 3;
        }
    }
    const double density = kc_model_has(model, KC_VARIANT_STRESS_WITHOUT_DENSITY) ? 1 : c->density;
    const double term =
        2 * pow(c->closure.coefficient[0] / KC_THETA, 2) * kc_tensor_magnitude(stress) / density;
    c->tau_smagorinsky = (c->tau_hat + sqrt(c->tau_hat * c->tau_hat + term)) / 2;
    for (int i = 0; i < KC_Q; i++) {
        c->post[i] = c->f[i] - c->f_cneq[i] / c->tau_smagorinsky;
    }
}

static void redo_subgrid_rate(kc_collision *c, double viscosity) {
    if (c->closure.id == KC_KC_RR) {
        kc_hermite_reconstruct(c->a_sgs, c->f_sgs);
    }
    const double rate = 1 / kc_reference_tau_hat(viscosity);
    for (int i = 0; i < KC_Q; i++) {
        c->post[i] += (c->omega_sgs - rate) * c->f_sgs[i];
    }
    c->omega_sgs = rate;
}

// Above second order, every closure relaxes towards the equilibrium at one rate.
static double rate_of_higher_modes(const kc_collision *c) {
    switch (c->closure.id) {
    case KC_BGK:
    case KC_KC_MP:
        return c->omega_hat;
    case KC_RR:
    case KC_HRR:
        return 1;
    case KC_SMAG_FD:
    case KC_SMAG_NAIVE:
        return 1 / c->tau_smagorinsky;
    case KC_KC_MRT:
        return c->omega_group[KC_RATE_HIGHER];
    default:
        return c->omega_sgs;
    }
}

// Takes `share` times the modes of `a` above `order` out of the result.
static void cut_off(const double a[KC_Q], int order, double share, kc_collision *c) {
    double above[KC_Q];
    double populations[KC_Q];
    for (int k = 0; k < KC_Q; k++) {
        above[k] = kc_hermite_modes()[k].order > order ? a[k] : 0;
    }
    kc_hermite_reconstruct(above, populations);
    for (int i = 0; i < KC_Q; i++) {
        c->post[i] -= share * populations[i];
    }
}

static void truncate_expansions(const kc_model *model, kc_collision *c) {
    const double rate = rate_of_higher_modes(c);
    for (int order = 2; order <= 4; order++) {
        if (kc_model_has(model, KC_VARIANT_EQUILIBRIUM_2 + order - 2)) {
            double a_eq[KC_Q];
            kc_hermite_project(c->f_eq, a_eq);
            cut_off(a_eq, order, rate, c);
        }
        if (kc_model_has(model, KC_VARIANT_RECURSION_2 + order - 2)) {
            cut_off(c->a_rr, order, rate - c->omega_hat, c);
        }
    }
}

void kc_model_collide(const kc_model *model, const kc_node_input *node, kc_collision *c) {
    kc_node_input altered = *node;
    alter_gradient(model, &altered);
    kc_closure closure = model->closure;
    if (kc_model_has(model, KC_VARIANT_LOCAL_DENSITY)) {
        for (int k = 0; k < KC_MAX_COEFFICIENTS; k++) {
            closure.coefficient[k] /= sqrt(kc_moment_density(node->f));
        }
    }
    kc_reference_collide(&closure, &altered, c);

    if (kc_model_has(model, KC_VARIANT_STRESS_WITH_TRACE) ||
        kc_model_has(model, KC_VARIANT_STRESS_WITHOUT_DENSITY)) {
        redo_smagorinsky(model, c);
    }
    if (kc_model_has(model, KC_VARIANT_NO_LIMITER)) {
        redo_subgrid_rate(c, c->eddy_viscosity);
    }
    if (kc_model_has(model, KC_VARIANT_ADDED_VISCOSITY)) {
        redo_subgrid_rate(c, c->viscosity + c->eddy_viscosity);
    }
    truncate_expansions(model, c);
    for (int i = 0; i < KC_Q; i++) {
        c->post[i] -= kc_model_has(model, KC_VARIANT_DEVIATIONS) ? kc_weight(i) : 0;
        c->post[i] -= kc_model_has(model, KC_VARIANT_INCREMENT) ? c->f[i] : 0;
    }
}
