#include "verify/differential/expectation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "reference/backend.h"
#include "reference/step.h"
#include "verify/box.h"
#include "verify/differential/modelled_walls.h"
#include "verify/differential/storage.h"
#include "verify/ulp.h"

// A curved link weighs its node's populations with |1 − χ| + |χ|, and |χ| ≤ 4 outside the pole.
static const double link_gain = 9;

// The inlet rounds each donor's density to a multiple of this, 16 ε of a double. Two densities that
// differ in their last bit may go to different ones.
static const double inlet_quantum = 0x1p-48;

kc_status kc_expectation_create(const kc_problem *problem, kc_precision precision,
                                kc_expectation *expectation, kc_error *error) {
    *expectation = (kc_expectation){.precision = precision};
    KC_TRY(kc_record_create(problem, &expectation->value, error));
    return kc_record_create(problem, &expectation->allowance, error);
}

void kc_expectation_free(kc_expectation *expectation) {
    free(expectation->value.values);
    free(expectation->allowance.values);
}

static kc_node streamed_to(const kc_problem *problem, kc_node node, int i) {
    kc_problem wrapping = *problem;
    wrapping.periodic[0] = wrapping.periodic[1] = wrapping.periodic[2] = true;
    return kc_box_neighbour(&wrapping, node, i, 1);
}

// Each collision's allowance travels with its populations, through links and into the outlets.
static void allow_for_step(const kc_oracle *oracle, kc_precision precision, double *const *part) {
    const kc_problem *problem = oracle->problem;
    double(*populations)[KC_Q] = (double(*)[KC_Q])part[KC_PART_POPULATIONS];
    const bool has_root = kc_closure_has(problem->closure.id, KC_ROOT_OF_ENERGY);
    size_t k = 0;
    for (kc_node node = 0; node < oracle->node_count; node++) {
        const kc_node_kind kind = kc_kind_of(problem, node);
        if (kind == KC_NODE_SOLID || !(has_root || kind == KC_NODE_INLET)) {
            continue;
        }
        kc_collision c;
        double post[KC_Q];
        double allowance[KC_Q];
        kc_reference_collide_node(oracle, node, &c, post);
        kc_ulp_allowance(&c, precision, allowance);
        for (int i = 0; i < KC_Q; i++) {
            allowance[i] += kind == KC_NODE_INLET ? inlet_quantum * fabs(post[i]) : 0;
            if (allowance[i] > 0) {
                populations[streamed_to(problem, node, i)][i] += allowance[i];
            }
        }
        while (k < problem->link_count && problem->links[k].node < node) {
            k++;
        }
        for (; k < problem->link_count && problem->links[k].node == node; k++) {
            const kc_link *link = &problem->links[k];
            const double gain = link->kind == KC_LINK_CURVED ? link_gain : 1;
            part[KC_PART_LINKS][k] = allowance[link->population];
            // A mirror hands the population to its partner.
            const int *t = link->slide;
            const int along =
                link->kind == KC_LINK_MIRROR ? kc_population(t[0], t[1], t[2]) : KC_Q / 2;
            const int partner = link->population - 2 * (along - KC_Q / 2);
            populations[streamed_to(problem, node, along)][kc_opposite(partner)] +=
                gain * allowance[link->population];
        }
    }
    kc_allow_for_wall_model(oracle, precision, populations);
    for (k = 0; k < problem->link_count; k++) {
        const kc_link *link = &problem->links[k];
        part[KC_PART_LINKS][k] += populations[link->node][kc_opposite(link->population)];
    }
    for (k = 0; k < 4 * problem->boundary_node_count; k++) {
        const kc_boundary_node *boundary = &problem->boundary_nodes[k / 4];
        for (int i = 0; i < KC_Q && kc_kind_of(problem, boundary->node) == KC_NODE_OUTLET; i++) {
            part[KC_PART_OUTLETS][k] += populations[boundary->donor][i];
        }
    }
}

static void allow_for_inlet_density(const kc_problem *problem, double *const *part) {
    const size_t plane = kc_plane_nodes(problem);
    for (size_t k = 0; k < problem->boundary_node_count; k++) {
        const size_t node = (size_t)problem->boundary_nodes[k].node;
        const size_t z = node / plane;
        if (kc_kind_of(problem, (kc_node)node) == KC_NODE_INLET) {
            part[KC_PART_FIELDS][z * plane * KC_FIELD_COUNT + node % plane] = inlet_quantum;
            part[KC_PART_MOMENTS][z * plane * KC_MOMENT_FIELD_COUNT + node % plane] = inlet_quantum;
            part[KC_PART_SUMS][z * KC_SUM_COUNT + KC_SUM_EXCESS_DENSITY] += inlet_quantum;
        }
    }
}

// ν_t inherits the doubt about √k_sgs, and on the limiter either answer to "clipped" is right.
static void allow_for_subgrid_fields(const kc_problem *problem, kc_expectation *e, int step) {
    const kc_closure *closure = &problem->closure;
    const double c_nu = closure->coefficient[kc_closures[closure->id].reported_coefficient];
    const size_t plane = kc_plane_nodes(problem);
    for (size_t node = 0; node < kc_slab_nodes(problem); node++) {
        if (!kc_closure_has(closure->id, KC_KINETIC) ||
            kc_kind_of(problem, (kc_node)node) != KC_NODE_FLUID) {
            continue;
        }
        const size_t z = node / plane;
        const size_t first = z * plane * KC_FIELD_COUNT + node % plane;
        const double *value = e->value.part[step][KC_PART_FIELDS] + first;
        const double k_sgs = value[KC_FIELD_K_SGS * plane];
        const kc_amplitude_range range =
            kc_ulp_amplitude_range(k_sgs, value[KC_FIELD_DENSITY * plane], e->precision);
        const bool has_root = kc_closure_has(closure->id, KC_ROOT_OF_ENERGY);
        const double doubt =
            has_root ? c_nu * fmax(range.high - sqrt(k_sgs), sqrt(k_sgs) - range.low) : 0;
        const double margin = has_root ? doubt : c_nu * kc_epsilon(e->precision);
        const bool on_limiter =
            fabs(value[KC_FIELD_EDDY_VISCOSITY * plane] - problem->viscosity) <= margin;

        double *allowance = e->allowance.part[step][KC_PART_FIELDS] + first;
        double *sums = e->allowance.part[step][KC_PART_SUMS] + z * KC_SUM_COUNT;
        allowance[KC_FIELD_EDDY_VISCOSITY * plane] = doubt;
        allowance[KC_FIELD_CLIPPED * plane] = on_limiter;
        sums[KC_SUM_EDDY_VISCOSITY] += doubt;
        sums[KC_SUM_CLIPPED] += on_limiter;
    }
}

static kc_status follow(const kc_lattice *oracle, kc_trial_scene *scene, const kc_record *actual,
                        kc_expectation *e, kc_error *error) {
    KC_TRY(kc_lattice_write(oracle, scene->start, NULL, error));
    KC_TRY(kc_record_state(oracle, &e->value, 0, error));
    kc_allow_for_storage(kc_oracle_of(oracle->engine), e->precision, &e->value, 0,
                         e->allowance.part[0]);
    KC_TRY(kc_record_restore(oracle, actual, 0, error));
    for (int step = 1; step <= KC_LAST_STEP; step++) {
        allow_for_step(kc_oracle_of(oracle->engine), e->precision, e->allowance.part[step]);
        KC_TRY(oracle->backend->advance(oracle->engine, 1, error));
        KC_TRY(kc_record_state(oracle, &e->value, step, error));
        kc_allow_for_storage(kc_oracle_of(oracle->engine), e->precision, &e->value, step,
                             e->allowance.part[step]);

        if (step == KC_MOVE_AFTER) {
            kc_trial_scene_move(scene, 1);
        }
        KC_TRY(kc_record_restore(oracle, actual, step, error));
        KC_TRY(kc_record_fields(oracle, &e->value, step, 1, error));
        if (e->value.part[step][KC_PART_FIELDS]) {
            allow_for_inlet_density(&scene->problem, e->allowance.part[step]);
            allow_for_subgrid_fields(&scene->problem, e, step);
        }
    }
    return KC_OK;
}

kc_status kc_expectation_compute(kc_trial_scene *scene, const kc_record *actual,
                                 kc_expectation *expectation, kc_error *error) {
    memset(expectation->allowance.values, 0, expectation->allowance.total * sizeof(double));
    kc_trial_scene_move(scene, 0);
    const kc_backend_options options = {.precision = KC_F64};
    kc_lattice oracle = {&kc_reference_backend, &scene->problem, NULL};
    KC_TRY(oracle.backend->create(oracle.problem, &options, &oracle.engine, error));
    const kc_status status = follow(&oracle, scene, actual, expectation, error);
    oracle.backend->destroy(oracle.engine);
    return status;
}

// What one ULP is a multiple of ε of. The scenes' densities are near 1.
static double scale_of(const kc_problem *problem, kc_part part, size_t index) {
    switch (part) {
    case KC_PART_POPULATIONS:
        return kc_weight((int)(index % KC_Q));
    case KC_PART_LINKS:
        return 2 * kc_weight(problem->links[index].population); // it adds two populations
    case KC_PART_SUMS:
        return (double)kc_plane_nodes(problem);
    default:
        return 1;
    }
}

void kc_expectation_compare(const kc_trial_scene *scene, const kc_expectation *expectation,
                            const kc_record *actual, kc_part first, kc_part last, double budget,
                            kc_result *result) {
    const double epsilon = kc_epsilon(expectation->precision);
    for (int step = 0; step <= KC_LAST_STEP && result->verdict != KC_FAILED; step++) {
        for (kc_part part = first; part <= last; part++) {
            const double *values = actual->part[step][part];
            const double *expected = expectation->value.part[step][part];
            const double *allowance = expectation->allowance.part[step][part];
            double worst = -1;
            size_t where = 0;
            for (size_t k = 0; values && k < actual->count[part]; k++) {
                const double unit = epsilon * scale_of(&scene->problem, part, k);
                const double ulp = kc_ulp_distance(values[k], expected[k], allowance[k], unit);
                if (ulp > worst) {
                    worst = ulp;
                    where = k;
                }
            }
            if (values && worst >= 0) {
                char place[160];
                kc_record_describe(&scene->problem, part, where, place, sizeof place);
                kc_result_observe(result, worst, budget,
                                  "scene %s, step %d, %s: %.17g, but the oracle has %.17g",
                                  scene->name, step, place, values[where], expected[where]);
            }
        }
    }
}
