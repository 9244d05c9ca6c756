// The moments of a row: into its slot, or into a batch.
#include "fast/cpu/kernels/batch.h"

// A slot's number of entries says which moments the closure reads.
enum {
    FLOW_ONLY = KC_SLOT_STRESS,
    WITH_TRACE = KC_SLOT_STRESS + 1,
    WITH_STRESS = KC_SLOT_STRESS + KC_COMPONENTS
};

KC_INLINE void find_moments(const kc_engine *engine, const kc_row *row, int entries, bool forced) {
    const ptrdiff_t columns = engine->layout.columns;
    const int parity = engine->clock.parity;
    kc_view view = kc_row_view(row);
    real *entry = (real *)row->own;
    for (ptrdiff_t column = 0; column < columns; column++, entry += entries) {
        for (int g = 0; g < row->groups_with_load; g++) {
            kc_fetch_group(row, 0, g, column);
        }
        kc_aim_view(&view, columns, parity, column);
        const kc_moments moments = kc_moments_of(engine->numbers, forced, &view);
        entry[KC_SLOT_EXCESS] = moments.excess;
        KC_UNROLL
        for (int a = 0; a < 3; a++) {
            entry[KC_SLOT_VELOCITY + a] = moments.u[a];
        }
        if (entries == WITH_TRACE) {
            entry[KC_SLOT_STRESS] = moments.trace;
        }
        KC_UNROLL
        for (int k = 0; k < KC_COMPONENTS; k++) {
            if (entries == WITH_STRESS) {
                entry[KC_SLOT_STRESS + k] = moments.stress.c[k];
            }
        }
    }
}

KC_INLINE void find_stresses(const kc_engine *engine, const kc_row *row, kc_batch *batch,
                             bool with_third_order) {
    const kc_model model = *(const kc_model *)engine->numbers; // so that no store can change it
    const ptrdiff_t columns = engine->layout.columns, begin = batch->begin, end = batch->end;
    const int parity = engine->clock.parity;
    kc_view view = kc_row_view(row);
    for (ptrdiff_t column = begin; column < end; column++) {
        kc_fetch_groups(row, KC_FETCHED_WITH_LOAD, KC_FETCHED_WITH_STRESSES, column);
        kc_aim_view(&view, columns, parity, column);
        const kc_moments moments = kc_moments_of(&model, model.forced, &view);
        batch->stress[column - begin] = moments.stress;
        if (with_third_order) {
            batch->update[column - begin].third = moments.third;
        }
    }
}

void kc_find_stresses(const kc_engine *engine, const kc_row *row, kc_batch *batch) {
    if (kc_closure_has(engine->problem->closure.id, KC_READS_THIRD_ORDER)) {
        find_stresses(engine, row, batch, true);
    } else {
        find_stresses(engine, row, batch, false);
    }
}

static void clear_solids(const kc_engine *engine, const kc_row *row, const uint32_t *summaries) {
    const ptrdiff_t entries = kc_slot_entries(engine->problem->closure.id);
    for (ptrdiff_t column = 0; column < engine->layout.columns; column++) {
        if (!(summaries[column] & KC_SUMMARY_SOLID)) {
            continue;
        }
        const mask solid = (kc_column_codes(engine, row, column) & KC_CODE_KIND) == KC_NODE_SOLID;
        real *entry = (real *)row->own + column * entries;
        for (int k = 0; k < KC_SLOT_STRESS; k++) {
            entry[k] = choose(solid, KC_REAL(0), entry[k]);
        }
    }
}

void kc_find_moments(const kc_engine *engine, const kc_row *row) {
    const kc_model *model = engine->numbers;
    const int entries = kc_slot_entries(model->closure);
    if (entries == WITH_STRESS) {
        find_moments(engine, row, WITH_STRESS, model->forced);
    } else if (entries == WITH_TRACE) {
        find_moments(engine, row, WITH_TRACE, model->forced);
    } else {
        find_moments(engine, row, FLOW_ONLY, model->forced);
    }
    const uint32_t *summaries = kc_row_summaries(engine, row);
    if (summaries) {
        clear_solids(engine, row, summaries);
    }
}

// Where the row ends before the last lane does, rotating is not enough to wrap it: the seats just
// past its end, and the ends of the halos, take the values of the nodes that they stand for.
static void fill_ragged_halo(const kc_engine *engine, real *u, ptrdiff_t entries, int depth) {
    const ptrdiff_t columns = engine->layout.columns;
    const int spare = (int)columns * KC_LANES - engine->layout.nx;
    const kc_wrap *wrap = &engine->geometry.wrap;
    for (int d = 0; d < depth && d < spare; d++) {
        real *seat = &u[wrap->past_end[d].column * entries];
        *seat = kc_with_lane(*seat, wrap->past_end[d].lane,
                             u[wrap->first[d].column * entries][wrap->first[d].lane]);
    }
    for (int d = 0; d < depth; d++) {
        u[(-1 - d) * entries] = kc_with_lane(kc_rotate(u[(columns - 1 - d) * entries], -1), 0,
                                             u[wrap->last[d].column * entries][wrap->last[d].lane]);
        u[(columns + d) * entries] = kc_rotate(u[d * entries], 1);
        if (spare + d < depth) {
            const kc_seat source = wrap->first[spare + d];
            u[(columns + d) * entries] = kc_with_lane(u[(columns + d) * entries], KC_LANES - 1,
                                                      u[source.column * entries][source.lane]);
        }
    }
}

void kc_fill_halo(const kc_engine *engine, const kc_row *row, int depth) {
    const ptrdiff_t entries = kc_slot_entries(engine->problem->closure.id);
    const ptrdiff_t columns = engine->layout.columns;
    for (int b = 0; b < 3; b++) {
        real *u = (real *)row->own + KC_SLOT_VELOCITY + b;
        if (columns * KC_LANES != engine->layout.nx) {
            fill_ragged_halo(engine, u, entries, depth);
            continue;
        }
        for (int d = 0; d < depth; d++) {
            u[(-1 - d) * entries] = kc_rotate(u[(columns - 1 - d) * entries], -1);
            u[(columns + d) * entries] = kc_rotate(u[d * entries], 1);
        }
    }
}
