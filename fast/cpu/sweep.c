#include "fast/cpu/sweep.h"

#include <string.h>

kc_status kc_reserve_slots(kc_engine *engine, const kc_plan *plan, kc_error *error) {
    // Each thread has one more for the rows that it packs.
    const size_t bytes = (size_t)(plan->slot_count + engine->threads) * engine->slot_bytes;
    if (bytes <= engine->slots.bytes) {
        return KC_OK;
    }
    const kc_pages larger = kc_pages_allocate(bytes);
    if (!larger.start) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for %zu MiB of velocities",
                       bytes >> 20);
    }
    if (engine->ring && engine->slots.start) {
        const size_t ghosts = (size_t)kc_ghost_slot(engine->layout.ny, 2, 0, 0);
        memcpy(larger.start, engine->slots.start, ghosts * engine->slot_bytes);
    }
    kc_pages_free(&engine->slots);
    engine->slots = larger;
    return KC_OK;
}

kc_status kc_prepare_plan(kc_engine *engine, const kc_plan_request *request, kc_plan *plan,
                          kc_error *error) {
    KC_TRY(kc_plan_make(request, plan, error));
    const kc_status status = kc_reserve_slots(engine, plan, error);
    if (status != KC_OK) {
        kc_plan_free(plan);
    }
    return status;
}

void kc_load_row(const kc_engine *engine, const kc_row *row, int halo) {
    const size_t *first = engine->geometry.first_boundary_node + row->index;
    const bool bounded = engine->problem->boundary_node_count && first[0] != first[1];
    if (bounded) {
        engine->kernels.scalar->fetch_boundary_nodes(engine, row);
    }
    engine->kernels.vector->find_moments(engine, row);
    if (bounded) {
        engine->kernels.scalar->set_boundary_moments(engine, row);
    }
    if (halo) {
        engine->kernels.vector->fill_halo(engine, row, halo);
    }
}

static void add_fetch(const kc_engine *engine, kc_place place, kc_row *row) {
    kc_find_groups(&engine->layout, engine->clock, engine->lattice.start, place.y, place.z,
                   row->fetch[row->fetches++]);
}

void kc_sweep_early_loads(const kc_engine *engine, const kc_sweep *sweep) {
    const kc_plan *plan = sweep->plan;
    if (plan->early_count == 0) {
        return;
    }
#pragma omp parallel for num_threads(engine->threads) schedule(static)
    for (size_t k = 0; k < plan->early_count; k++) {
        kc_row row;
        kc_locate_row(engine, plan->early[k].row, &row);
        row.own = kc_slot(engine, plan->early[k].slot);
        if (k + 1 < plan->early_count) {
            add_fetch(engine, plan->early[k + 1].row, &row);
            row.groups_with_load = 9;
        }
        kc_load_row(engine, &row, sweep->halo);
    }
}

// A route jumps from row to row, so the tables that have an entry per row miss the cache.
static void fetch_tables(const kc_engine *engine, kc_place place) {
    const kc_geometry *geometry = &engine->geometry;
    const size_t index = (size_t)place.z * (size_t)engine->layout.ny + (size_t)place.y;
    if (geometry->patterns) {
        __builtin_prefetch(geometry->patterns + index);
        __builtin_prefetch(geometry->first_boundary_node + index);
        __builtin_prefetch(geometry->first_link + index);
    }
}

kc_cursor kc_start_of_phase(const kc_plan *plan, int thread, int phase) {
    const kc_route *route = &plan->routes[thread];
    return (kc_cursor){thread, route->tasks + route->first_task[phase],
                       route->tasks + route->first_task[phase + 1],
                       route->loads + route->first_load[phase]};
}

void kc_follow_route(const kc_engine *engine, const kc_sweep *sweep, kc_cursor *cursor, int time) {
    while (cursor->task < cursor->end && cursor->task->ready <= time) {
        const kc_task *task = cursor->task++;
        kc_row row;
        row.fetches = 0;
        add_fetch(engine, task->fetches ? task->fetch[0] : task->row, &row);
        kc_fetch_ahead(task);
        kc_fetch_ahead(task->fetch);
        kc_fetch_ahead(cursor->load);
        fetch_tables(engine, task->fetches ? task->fetch[0] : task->row);
        for (int l = 0; l < task->loads; l++) {
            const kc_load *load = cursor->load++;
            kc_locate_row(engine, load->row, &row);
            row.groups_with_load = l == task->loads - 1 ? KC_FETCHED_WITH_LOAD : 0;
            row.own = kc_slot(engine, load->slot);
            kc_load_row(engine, &row, sweep->halo);
        }
        kc_locate_row(engine, task->row, &row);
        for (int s = 0; s < KC_STENCIL; s++) {
            row.beside[0][s] = kc_slot(engine, task->slot[0][s]);
            row.beside[1][s] = kc_slot(engine, task->slot[1][s]);
        }
        row.own = row.beside[0][KC_HALO];
        row.fetches = 1;
        for (int f = 1; f < task->fetches; f++) {
            add_fetch(engine, task->fetch[f], &row);
        }
        sweep->visit(engine, &row, cursor->thread, sweep->context);
    }
}

// A loop over routes, not over thread numbers: OpenMP may grant fewer threads than were asked for.
void kc_sweep_phase(const kc_engine *engine, const kc_sweep *sweep, int phase) {
#pragma omp parallel for num_threads(engine->threads) schedule(static, 1)
    for (int thread = 0; thread < sweep->plan->threads; thread++) {
        kc_cursor cursor = kc_start_of_phase(sweep->plan, thread, phase);
        kc_follow_route(engine, sweep, &cursor, KC_AFTER_PASS);
    }
}
