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
        if (node->kind != KC_NODE_WALL || node->has_donor) {
            const bool given = node->kind == KC_NODE_OUTLET && node->held;
            *excess = given ? node->aim : node->state.excess;
        } else if (node->held) {
            *excess = kc_held_wall_excess(&numbers->model, node->face, node->state.u, node->aim,
                                          *excess, fluid_velocity);
        } else {
            *excess =
                kc_wall_excess(&numbers->model, node->face, node->state.u, *excess, fluid_velocity);
        }
    }
}

KC_INLINE stored *tap_record(const kc_engine *engine, size_t row, int tap) {
    return (stored *)engine->taps.start + (row * (size_t)engine->donors.taps + (size_t)tap) * KC_Q;
}

KC_INLINE void fetch_bytes(const void *start, size_t bytes) {
    for (size_t byte = 0; byte < bytes; byte += 64) {
        __builtin_prefetch((const char *)start + byte);
    }
    __builtin_prefetch((const char *)start + bytes - 1);
}

// The processor follows a longer list by itself.
void kc_fetch_boundary_nodes(const kc_engine *engine, const kc_row *row) {
    const kc_numbers *numbers = engine->numbers;
    const size_t first = engine->geometry.first_boundary_node[row->index];
    fetch_bytes(numbers->boundary_nodes + first, 2 * sizeof(kc_boundary_record));
    if (engine->donors.taps) {
        fetch_bytes(tap_record(engine, row->index, 0),
                    (size_t)engine->donors.taps * KC_Q * sizeof(stored));
    }
}

void kc_tap_row(const kc_engine *engine, const kc_row *row) {
    for (int tap = 0; tap < engine->donors.taps; tap++) {
        stored *record = tap_record(engine, row->index, tap);
        KC_UNROLL
        for (int cx = 0; cx < 3; cx++) {
            const ptrdiff_t at =
                kc_scalar_in_row(engine, !engine->clock.parity, engine->donors.tap_x[tap], cx);
            KC_UNROLL
            for (int g = 0; g < KC_GROUPS; g++) {
                record[3 * g + cx] = ((const stored *)row->group[g])[at];
            }
        }
    }
}

// Each group comes from the record of the row that sent it.
KC_INLINE kc_view tapped_view(const kc_engine *engine, const kc_donor *donor) {
    const kc_layout *layout = &engine->layout;
    kc_view view = {.at = {0, 1, 2}};
    KC_UNROLL
    for (ptrdiff_t g = 0; g < KC_GROUPS; g++) {
        const size_t y = kc_moved(donor->row.y, 1, (int)g / 3, layout->ny);
        const size_t z = kc_moved(donor->row.z, 1, (int)g % 3, layout->nz);
        view.group[g] = tap_record(engine, z * (size_t)layout->ny + y, donor->tap) + 3 * g;
    }
    return view;
}

static kc_moments donor_moments(const kc_engine *engine, const kc_donor *donor, bool swept) {
    const kc_model *model = engine->numbers;
    kc_view view;
    if (swept && donor->tap != KC_UNTAPPED) {
        view = tapped_view(engine, donor);
    } else {
        kc_row row;
        kc_locate_row(engine, donor->row, &row);
        view = kc_streamed_view(engine, &row, donor->x);
    }
    const kc_moments all = kc_moments_of(model, model->forced, &view);
    return (kc_moments){.excess = all.excess, .u = {all.u[0], all.u[1], all.u[2]}};
}

void kc_set_outlets(kc_engine *engine, const double (*state)[4]) {
    const kc_numbers *numbers = engine->numbers;
    for (size_t k = 0; k < engine->donors.count; k++) {
        const size_t b = engine->donors.list[k].follower;
        kc_boundary_record *node = &numbers->boundary_nodes[b];
        if (node->kind != KC_NODE_OUTLET) {
            continue;
        }
        if (state) {
            node->state = (kc_boundary_state){
                (scalar)state[b][0],
                {(scalar)state[b][1], (scalar)state[b][2], (scalar)state[b][3]}};
        } else {
            const kc_moments inside = donor_moments(engine, &engine->donors.list[k], false);
            node->state = kc_state_of(&inside);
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

static void follow_donor(const kc_engine *engine, const kc_donor *donor, bool swept,
                         int64_t tallies[KC_TALLIES]) {
    const kc_numbers *numbers = engine->numbers;
    kc_boundary_record *node = &numbers->boundary_nodes[donor->follower];
    const kc_moments inside = donor_moments(engine, donor, swept);
    if (node->kind == KC_NODE_WALL) {
        node->state.excess = inside.excess;
    } else if (node->kind == KC_NODE_INLET) {
        int64_t tally[KC_TALLY_SIZE];
        kc_tally_of(inside.excess, tally);
        for (int k = 0; k < KC_TALLY_SIZE; k++) {
            tallies[node->face * KC_TALLY_SIZE + k] += tally[k];
        }
    } else if (swept && node->held) {
        node->state = kc_state_of(&inside);
    } else if (swept) {
        kc_advance_outlet(&numbers->model, node->face, node->aim, &inside, &node->state);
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

void kc_follow_donors(kc_engine *engine, bool swept) {
    const size_t count = engine->donors.count;
    int64_t tallies[KC_TALLIES] = {0};
    if (count) {
#pragma omp parallel for num_threads(engine->threads) if (count > FEW_DONORS) reduction(+ : tallies)
        for (size_t k = 0; k < count; k++) {
            follow_donor(engine, &engine->donors.list[k], swept, tallies);
        }
    }
    if (engine->has_inlets) {
        set_inlet_densities(engine, tallies);
    }
}
