// The table of scalar kernels, and those that round numbers to the working precision.
#include "fast/cpu/kernels/nodes.h"

static size_t numbers_bytes(const kc_problem *problem) {
    return sizeof(kc_numbers) +
           problem->patch_count * (sizeof(kc_patch_record) + sizeof(kc_patch_flow)) +
           kc_modelled_link_count(problem) * sizeof(kc_member) +
           kc_mirror_link_count(problem) * sizeof(kc_mirror_record) +
           problem->boundary_node_count * sizeof(kc_boundary_record) +
           problem->link_count * sizeof(kc_link_record);
}

static void set_up_numbers(kc_engine *engine) {
    const kc_problem *problem = engine->problem;
    kc_numbers *numbers = engine->numbers;
    numbers->patches = (kc_patch_record *)(numbers + 1);
    numbers->patch_flows = (kc_patch_flow *)(numbers->patches + problem->patch_count);
    numbers->members = (kc_member *)(numbers->patch_flows + problem->patch_count);
    numbers->mirrors = (kc_mirror_record *)(numbers->members + kc_modelled_link_count(problem));
    numbers->boundary_nodes =
        (kc_boundary_record *)(numbers->mirrors + kc_mirror_link_count(problem));
    numbers->links = (kc_link_record *)(numbers->boundary_nodes + problem->boundary_node_count);
    for (size_t b = 0; b < problem->boundary_node_count; b++) {
        const kc_boundary_node *node = &problem->boundary_nodes[b];
        numbers->boundary_nodes[b] =
            (kc_boundary_record){.x = (int)(node->node % problem->size[0]),
                                 .kind = (uint8_t)kc_kind_of(problem, node->node),
                                 .face = (uint8_t)node->face,
                                 .has_donor = node->donor != KC_NO_DONOR,
                                 .held = node->held};
    }
    for (size_t l = 0; l < problem->link_count; l++) {
        numbers->links[l].x = (int)(problem->links[l].node % problem->size[0]);
    }
    kc_set_up_mirrors(engine);
    kc_set_up_patches(engine);
}

static void take_velocities(kc_engine *engine) {
    const kc_problem *problem = engine->problem;
    kc_numbers *numbers = engine->numbers;
    numbers->model = kc_model_of(problem);
    for (size_t b = 0; b < problem->boundary_node_count; b++) {
        kc_boundary_record *node = &numbers->boundary_nodes[b];
        node->aim = (scalar)problem->boundary_nodes[b].excess_density;
        for (int a = 0; a < 3 && node->kind != KC_NODE_OUTLET; a++) {
            node->state.u[a] = (scalar)problem->boundary_nodes[b].velocity[a];
        }
    }
    for (size_t l = 0; l < problem->link_count; l++) {
        numbers->links[l].rule = kc_link_rule_of(problem, &problem->links[l]);
        numbers->saves_links |= numbers->links[l].rule.form == KC_FORM_CANCELLED;
    }
    kc_move_patches(engine);
}

static void read_row(const kc_engine *engine, const kc_row *row, double *deviations) {
    for (int x = 0; x < engine->layout.nx; x++, deviations += KC_Q) {
        const kc_view view = kc_streamed_view(engine, row, x);
        KC_UNROLL
        for (int i = 0; i < KC_Q; i++) {
            deviations[i] = kc_export(kc_deviation_at(&view, i));
        }
    }
}

static void write_row(const kc_engine *engine, const kc_row *row, const double *deviations) {
    for (int x = 0; x < engine->layout.nx; x++, deviations += KC_Q) {
        const kc_view view = kc_streamed_view(engine, row, x);
        KC_UNROLL
        for (int i = 0; i < KC_Q; i++) {
            view.group[i % KC_GROUPS][view.at[i / KC_GROUPS]] = kc_pack((scalar)deviations[i]);
        }
    }
}

const kc_scalar_kernels KC_OF_VARIANT(kc_scalar_kernels) = {
    .numbers_bytes = numbers_bytes,
    .set_up_numbers = set_up_numbers,
    .take_velocities = take_velocities,
    .fetch_boundary_nodes = kc_fetch_boundary_nodes,
    .set_boundary_moments = kc_set_boundary_moments,
    .set_outlets = kc_set_outlets,
    .get_outlets = kc_get_outlets,
    .tap_row = kc_tap_row,
    .follow_donors = kc_follow_donors,
    .save_links = kc_save_links,
    .gather_links = kc_gather_links,
    .scatter_links = kc_scatter_links,
    .mirror_links = kc_mirror_links,
    .get_link_momentum = kc_get_link_momentum,
    .take_readings = kc_take_readings,
    .model_walls = kc_model_walls,
    .read_row = read_row,
    .write_row = write_row};
