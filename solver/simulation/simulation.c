#include "solver/simulation/simulation.h"

#include <string.h>

#include "solver/geometry/parts.h"
#include "solver/simulation/divergence.h"
#include "solver/simulation/machine.h"
#include "solver/simulation/mass.h"

static bool some_boundary_drives(const kc_simulation *simulation) {
    const kc_case *flow_case = simulation->flow_case;
    bool drives = false;
    for (int k = 0; k < kc_scene_boundary_count(simulation->scene); k++) {
        drives = drives || kc_boundary_moves(flow_case, k) ||
                 (k < KC_FACE_COUNT && kc_face_has(&flow_case->faces[k], KC_HOLDS_PRESSURE));
    }
    return drives;
}

// Deviations that are exactly zero let a boundary's first sound wave send ever smaller numbers
// ahead, and many processors crawl through subnormal ones. A density that rounds to 1 absorbs them,
// with the same bits on every backend. Packed populations cannot be that small.
static void lift_from_zero(const kc_simulation *simulation, int z, double (*nodes)[KC_Q]) {
    const kc_precision precision = simulation->options.precision;
    if (kc_precision_is_packed(precision) || !some_boundary_drives(simulation)) {
        return;
    }
    double lifted[KC_Q];
    for (int i = 0; i < KC_Q; i++) {
        lifted[i] = kc_weight(i) * kc_precisions[precision].working_epsilon / 8;
    }
    const kc_node count = (kc_node)kc_plane_nodes(&simulation->problem);
    for (kc_node node = 0; node < count; node++) {
        bool zero = kc_kind_of(&simulation->problem, z * count + node) != KC_NODE_SOLID;
        for (int i = 0; zero && i < KC_Q; i++) {
            zero = nodes[node][i] == 0;
        }
        if (zero) {
            memcpy(nodes[node], lifted, sizeof lifted);
        }
    }
}

static kc_status write_initial_planes(kc_simulation *simulation, kc_error *error) {
    for (int z = 0; z < simulation->problem.z_count; z++) {
        KC_TRY(kc_scene_initial_plane(simulation->scene, z, simulation->scratch, error));
        lift_from_zero(simulation, z, (double(*)[KC_Q])simulation->scratch);
        KC_TRY(simulation->backend->write_plane(simulation->engine, z, simulation->scratch, error));
    }
    return KC_OK;
}

kc_status kc_simulation_initialise(kc_simulation *simulation, kc_error *error) {
    KC_TRY(kc_ranks_agree(simulation->ranks, write_initial_planes(simulation, error), error));
    KC_TRY(kc_simulation_commit(simulation, 0, NULL, error));
    KC_TRY(kc_mass_set_target(simulation, error));
    return kc_statistics_sample_if_due(simulation, error);
}

static int64_t next_event(const kc_simulation *simulation) {
    const kc_case *flow_case = simulation->flow_case;
    const int64_t mass_period = flow_case->mass.correction ? flow_case->mass.every : 0;
    return kc_earlier(kc_earlier(simulation->velocities_hold_until,
                                 kc_next_multiple(simulation->step, mass_period)),
                      kc_statistics_next_step(flow_case, simulation->step));
}

static kc_status sweep_to(kc_simulation *simulation, int64_t step, kc_error *error) {
    const double started = kc_seconds();
    const kc_status status =
        simulation->backend->advance(simulation->engine, step - simulation->step, error);
    KC_TRY(kc_ranks_agree_after_exchange(simulation->ranks, status, error));
    simulation->stepping_seconds += kc_seconds() - started;
    simulation->step = step;
    simulation->is_measured = false;
    return KC_OK;
}

kc_status kc_simulation_advance_to(kc_simulation *simulation, int64_t step, kc_error *error) {
    while (simulation->step < step) {
        // On leaving a step, not on reaching it: its forces have been read by now.
        KC_TRY(kc_mass_hold_if_due(simulation, error));
        KC_TRY(sweep_to(simulation, kc_earlier(step, next_event(simulation)), error));
        if (simulation->step >= simulation->velocities_hold_until) {
            KC_TRY(kc_simulation_move_boundaries(simulation, error));
        }
        KC_TRY(kc_statistics_sample_if_due(simulation, error));
    }
    return KC_OK;
}

static void add_up_planes(kc_simulation *simulation) {
    kc_plane_sums *totals = &simulation->totals;
    *totals = (kc_plane_sums){{0}};
    kc_relay_begin(simulation->ranks, totals, sizeof *totals);
    for (int z = 0; z < simulation->problem.z_count; z++) {
        for (int k = 0; k < KC_SUM_COUNT; k++) {
            totals->sum[k] += simulation->plane_sums[z].sum[k];
        }
    }
    kc_relay_end(simulation->ranks, totals, sizeof *totals);
}

kc_status kc_simulation_measure(kc_simulation *simulation, kc_error *error) {
    if (!simulation->is_measured) {
        const kc_status status =
            simulation->backend->measure(simulation->engine, simulation->plane_sums, error);
        KC_TRY(kc_ranks_agree_after_exchange(simulation->ranks, status, error));
        add_up_planes(simulation);
        simulation->is_measured = true;
    }
    if (simulation->totals.sum[KC_SUM_UNPHYSICAL] > 0) {
        return kc_explain_divergence(simulation, error);
    }
    simulation->healthy_step = simulation->step;
    return KC_OK;
}
