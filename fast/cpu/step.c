#include "fast/cpu/step.h"

#include "fast/cpu/exchange.h"
#include "fast/cpu/sweep.h"

enum {
    FEW_ROWS = 64 // not worth waking the threads for
};

static void collide_row(const kc_engine *engine, const kc_row *row, int thread, void *context) {
    (void)thread;
    (void)context;
    const size_t *first = engine->geometry.first_link + row->index;
    const bool linked = engine->problem->link_count && first[0] != first[1];
    if (linked) {
        engine->kernels.scalar->save_links(engine, row);
    }
    engine->kernels.vector->collide(engine, row);
    if (linked) {
        engine->kernels.scalar->gather_links(engine, row);
    }
    if (engine->readings.list) {
        engine->kernels.scalar->take_readings(
            engine, kc_reading_row(engine->layout.ny, 0, 0) + row->index, row->own);
    }
    if (engine->donors.taps) {
        engine->kernels.scalar->tap_row(engine, row);
    }
}

static void take_ghost_readings(const kc_engine *engine) {
    const int ny = engine->layout.ny;
    for (int k = 0; k < 2 * KC_SAMPLE_REACH * ny; k++) {
        const int y = k % ny, side = k / ny % 2, depth = k / ny / 2;
        const int z = side ? engine->layout.nz + depth : -1 - depth;
        engine->kernels.scalar->take_readings(engine, kc_reading_row(ny, y, z),
                                              kc_slot(engine, kc_ghost_slot(ny, side, depth, y)));
    }
}

static void sweep_across_ranks(const kc_engine *engine, const kc_sweep *sweep) {
    if (engine->ghost_depth) {
        kc_begin_velocity_exchange(engine, engine->ghost_depth);
    }
    kc_sweep_early_loads(engine, sweep);
    kc_sweep_phase(engine, sweep, 0);
    if (engine->ghost_depth) {
        kc_finish_velocity_exchange(engine, engine->ghost_depth);
    }
    if (engine->readings.list) {
        take_ghost_readings(engine);
    }
    kc_sweep_phase(engine, sweep, 1);
    kc_begin_population_exchange(engine);
    kc_sweep_phase(engine, sweep, 2);
    kc_finish_population_exchange(engine);
}

static void visit_linked_rows(const kc_engine *engine,
                              void (*visit)(const kc_engine *, const kc_row *)) {
    const size_t count = engine->geometry.linked_row_count;
#pragma omp parallel for num_threads(engine->threads) schedule(static) if (count > FEW_ROWS)
    for (size_t k = 0; k < count; k++) {
        kc_row row;
        kc_locate_row(engine, engine->geometry.linked_rows[k], &row);
        visit(engine, &row);
    }
}

static void model_and_scatter(const kc_engine *engine, const kc_row *row) {
    if (engine->problem->patch_count) {
        engine->kernels.scalar->model_walls(engine, row);
    }
    engine->kernels.scalar->scatter_links(engine, row);
}

// What another rank has sent is read from the lattice, before any link is stored there. On one rank
// a row's links can be stored while the wall model still has them in the cache.
static void return_links(const kc_engine *engine) {
    const kc_scalar_kernels *kernels = engine->kernels.scalar;
    if (engine->problem->patch_count && engine->ring) {
        visit_linked_rows(engine, kernels->model_walls);
    }
    if (engine->geometry.mirrors) {
        kernels->mirror_links(engine);
    }
    if (engine->problem->link_count) {
        visit_linked_rows(engine, engine->ring ? kernels->scatter_links : model_and_scatter);
    }
}

static void take_return(const kc_engine *engine, const kc_turn *turn) {
    kc_row row;
    kc_locate_row(engine, turn->row, &row);
    model_and_scatter(engine, &row);
}

// A step of a pass sees the engine with its own clock.
typedef struct {
    kc_engine engine;
    kc_sweep sweep;
    const kc_later_step *later; // NULL for the first
} stage;

static void follow_pass(const stage *stages, int count, int thread) {
    kc_cursor cursors[1 + KC_LATER_STEPS] = {0};
    size_t returns[1 + KC_LATER_STEPS];
    for (int s = 0; s < count; s++) {
        cursors[s] = kc_start_of_phase(stages[s].sweep.plan, thread, 0);
        returns[s] = s ? stages[s].later->first_return[thread] : 0;
    }
    const int stretch = stages->engine.stretch;
    for (int time = stretch; cursors->task < cursors->end; time += stretch) {
        for (int s = 0; s < count; s++) {
            const kc_later_step *later = stages[s].later;
            while (later && returns[s] < later->first_return[thread + 1] &&
                   later->returns[returns[s]].ready <= time) {
                take_return(&stages[s].engine, &later->returns[returns[s]++]);
            }
            kc_follow_route(&stages[s].engine, &stages[s].sweep, &cursors[s], time);
        }
    }
}

static void finish_after_pass(const stage *s) {
    const size_t *first = s->later->first_return + s->sweep.plan->threads;
#pragma omp parallel for num_threads(s->engine.threads)                                            \
    schedule(static) if (first[1] - first[0] > FEW_ROWS)
    for (size_t k = first[0]; k < first[1]; k++) {
        take_return(&s->engine, &s->later->returns[k]);
    }
    kc_sweep_early_loads(&s->engine, &s->sweep);
    kc_sweep_phase(&s->engine, &s->sweep, 1);
}

// The links of the last of these steps are still to return.
static void sweep_in_one_pass(const kc_engine *engine, const kc_sweep *sweep, int count) {
    stage stages[1 + KC_LATER_STEPS];
    stages[0] = (stage){*engine, *sweep, NULL};
    for (int s = 1; s < count; s++) {
        stages[s] = stages[s - 1];
        stages[s].engine.clock = kc_clock_next(&engine->layout, stages[s].engine.clock);
        stages[s].later = &engine->pass.later[s - 1];
        stages[s].sweep.plan = &stages[s].later->plan;
    }
    kc_sweep_early_loads(engine, sweep);
#pragma omp parallel for num_threads(engine->threads) schedule(static, 1)
    for (int thread = 0; thread < sweep->plan->threads; thread++) {
        follow_pass(stages, count, thread);
    }
    for (int s = 1; s < count; s++) {
        finish_after_pass(&stages[s]);
    }
}

kc_status kc_cpu_advance(kc_engine *engine, int64_t steps, kc_error *error) {
    (void)error;
    const kc_sweep sweep = {&engine->step, engine->geometry.depth, collide_row, NULL};
    while (steps > 0) {
        const int count = steps > engine->pass.count ? 1 + engine->pass.count : (int)steps;
        if (engine->ring) {
            sweep_across_ranks(engine, &sweep);
        } else if (count == 1) {
            kc_sweep_early_loads(engine, &sweep);
            kc_sweep_phase(engine, &sweep, 0);
        } else {
            sweep_in_one_pass(engine, &sweep, count);
        }
        for (int step = 0; step < count; step++, steps--) {
            engine->clock = kc_clock_next(&engine->layout, engine->clock);
        }
        return_links(engine);
        engine->kernels.scalar->follow_donors(engine, true);
    }
    return KC_OK;
}
