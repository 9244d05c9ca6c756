// Density and velocity of wall, inlet and outlet nodes.
#include "fast/cpu/kernels/nodes.h"

enum {
    FEW_DONORS = 256 // not worth waking the threads for
};

void kc_set_boundary_moments(const kc_engine *engine, const kc_row *row) {
    const kc_numbers *numbers = engine->numbers;
    const size_t *first = engine->geometry.first_boundary_node + row->index;
    const size_t column_bytes = engine->slot_margin / KC_HALO;
    for (size_t b = first[0]; b < first[1]; b++) {
        const kc_boundary_record *node = &numbers->boundary_nodes[b];
        const kc_seat seat = engine->geometry.seats[node->x];
        real(*entry)[KC_LANES] = (void *)(row->own + (size_t)seat.column * column_bytes);
        real fluid_velocity[3];
        for (int a = 0; a < 3; a++) {
            fluid_velocity[a] = entry[KC_SLOT_VELOCITY + a][seat.lane];
            entry[KC_SLOT_VELOCITY + a][seat.lane] = node->state.u[a];
        }
        real *excess = &entry[KC_SLOT_EXCESS][seat.lane];
        *excess = node->kind == KC_NODE_WALL && !node->has_donor
                      ? kc_wall_excess(&numbers->model, node->face, node->state.u, *excess,
                                       fluid_velocity)
                      : node->state.excess;
    }
}

static kc_moments donor_moments(const kc_engine *engine, size_t b) {
    const kc_model *model = engine->numbers;
    const kc_node donor = engine->problem->boundary_nodes[b].donor;
    const int index = (int)(donor / engine->layout.nx);
    kc_row row;
    kc_locate_row(engine, (kc_place){index % engine->layout.ny, index / engine->layout.ny}, &row);
    const kc_view view = kc_streamed_view(engine, &row, (int)(donor % engine->layout.nx));
    return kc_moments_of(model, model->forced, &view);
}

void kc_set_outlets(kc_engine *engine, const double (*state)[4]) {
    const kc_numbers *numbers = engine->numbers;
    for (size_t b = 0; b < engine->problem->boundary_node_count; b++) {
        kc_boundary_record *node = &numbers->boundary_nodes[b];
        if (node->kind != KC_NODE_OUTLET) {
            continue;
        }
        if (state) {
            node->state = (kc_boundary_state){
                (scalar)state[b][0],
                {(scalar)state[b][1], (scalar)state[b][2], (scalar)state[b][3]}};
        } else {
            const kc_moments inside = donor_moments(engine, b);
            node->state =
                (kc_boundary_state){inside.excess, {inside.u[0], inside.u[1], inside.u[2]}};
        }
    }
}

void kc_get_outlets(const kc_engine *engine, double (*state)[4]) {
    const kc_numbers *numbers = engine->numbers;
    for (size_t b = 0; b < engine->problem->boundary_node_count; b++) {
        const kc_boundary_record *node = &numbers->boundary_nodes[b];
        const bool outlet = node->kind == KC_NODE_OUTLET;
        state[b][0] = outlet ? kc_export(node->state.excess) : 0;
        for (int a = 0; a < 3; a++) {
            state[b][1 + a] = outlet ? kc_export(node->state.u[a]) : 0;
        }
    }
}

static void follow_donor(const kc_engine *engine, size_t b, bool advance_outlets,
                         int64_t tallies[KC_TALLIES]) {
    const kc_numbers *numbers = engine->numbers;
    kc_boundary_record *node = &numbers->boundary_nodes[b];
    const kc_moments inside = donor_moments(engine, b);
    if (node->kind == KC_NODE_WALL) {
        node->state.excess = inside.excess;
    } else if (node->kind == KC_NODE_INLET) {
        int64_t tally[KC_TALLY_SIZE];
        kc_tally_of(inside.excess, tally);
        for (int k = 0; k < KC_TALLY_SIZE; k++) {
            tallies[node->face * KC_TALLY_SIZE + k] += tally[k];
        }
    } else if (advance_outlets) {
        kc_advance_outlet(&numbers->model, node->face, &inside, &node->state);
    }
}

static void set_inlet_densities(kc_engine *engine, int64_t tallies[KC_TALLIES]) {
    const kc_numbers *numbers = engine->numbers;
    if (engine->ring) {
        engine->ring->sum(engine->ring->context, tallies, KC_TALLIES);
    }
    real excess[KC_FACE_COUNT];
    for (ptrdiff_t face = 0; face < KC_FACE_COUNT; face++) {
        excess[face] = kc_inlet_excess(tallies + face * KC_TALLY_SIZE);
    }
    for (size_t b = 0; b < engine->problem->boundary_node_count; b++) {
        kc_boundary_record *node = &numbers->boundary_nodes[b];
        if (node->kind == KC_NODE_INLET) {
            node->state.excess = excess[node->face];
        }
    }
}

void kc_follow_donors(kc_engine *engine, bool advance_outlets) {
    const size_t count = engine->geometry.donated_count;
    int64_t tallies[KC_TALLIES] = {0};
    if (count) {
#pragma omp parallel for num_threads(engine->threads) if (count > FEW_DONORS) reduction(+ : tallies)
        for (size_t k = 0; k < count; k++) {
            follow_donor(engine, engine->geometry.donated[k], advance_outlets, tallies);
        }
    }
    if (engine->has_inlets) {
        set_inlet_densities(engine, tallies);
    }
}
