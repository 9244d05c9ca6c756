// Collides a row: takes its columns in batches, and lets the closure choose their updates.
#include "fast/cpu/kernels/batch.h"

typedef enum {
    OPEN,  // all fluid, and nothing near that the closure minds
    FLUID, // in a wall layer, or with one-sided differences
    MIXED  // some nodes are not fluid
} column_class;

KC_INLINE column_class class_of(kc_closure_id closure, uint32_t summary) {
    if (!(summary & (KC_CODE_KIND | (uint32_t)kc_code_bits_read(closure)))) {
        return OPEN;
    }
    return summary & KC_CODE_KIND || !KC_SPECIALISE ? MIXED : FLUID;
}

// One copy serves all closures.
static __attribute__((noinline)) void find_deformation(const kc_engine *engine, const kc_row *row,
                                                       ptrdiff_t column,
                                                       kc_symmetric *deformation) {
    const int summary = (int)kc_row_summaries(engine, row)[column];
    kc_differences mirrored;
    if (engine->geometry.mirrors && summary & KC_CODE_STENCILS &&
        kc_mirrored_differences(engine, row, column, &mirrored, NULL)) {
        *deformation = kc_deformation(&mirrored);
        return;
    }
    const kc_differences differences =
        kc_column_differences(row, kc_slot_entries(engine->problem->closure.id), column, summary,
                              kc_column_codes(engine, row, column));
    *deformation = kc_deformation(&differences);
}

KC_INLINE kc_node_state column_state(const kc_engine *engine, const kc_row *row,
                                     const kc_batch *batch, ptrdiff_t column, kc_closure_id closure,
                                     column_class class) {
    kc_symmetric deformation = kc_symmetric_zero();
    if (class == MIXED ||
        (class == FLUID && kc_row_summaries(engine, row)[column] & KC_CODE_STENCILS)) {
        kc_symmetric found;
        find_deformation(engine, row, column, &found);
        deformation = found;
    } else if (kc_closure_has(closure, KC_READS_GRADIENT)) {
        const kc_differences differences =
            kc_column_differences(row, kc_slot_entries(closure), column, 0, (integer){0});
        deformation = kc_deformation(&differences);
    }
    kc_node_state node = kc_open_node(kc_stored_moments(closure, row, column), deformation);
    if (kc_finds_stress_late(closure)) {
        node.moments.stress = batch->stress[column - batch->begin];
    }
    if (kc_closure_has(closure, KC_READS_THIRD_ORDER)) {
        node.moments.third = batch->update[column - batch->begin].third;
    }
    return node;
}

// For the run of columns of one class that starts at `column`. Returns its end.
KC_INLINE ptrdiff_t choose_updates(const kc_engine *engine, const kc_row *row, kc_batch *batch,
                                   ptrdiff_t column, kc_closure_id closure, column_class class) {
    const kc_model model = *(const kc_model *)engine->numbers; // so that no store can change it
    const ptrdiff_t begin = batch->begin, end = batch->end;
    const uint32_t *summaries = kc_row_summaries(engine, row);
    do {
        kc_node_state node = column_state(engine, row, batch, column, closure, class);
        if (class == FLUID) {
            kc_mark_layer(kc_column_codes(engine, row, column), &node);
        }
        const kc_update update =
            class == MIXED ? kc_collision_of_kind(&model, closure, model.forced,
                                                  kc_column_codes(engine, row, column), node)
                           : kc_collision(&model, closure, model.forced, &node);
        kc_copy_choice(&update, update.terms, &batch->update[column - begin]);
        if (class == MIXED && update.terms & KC_WITH_THIRD) { // prescribed where there is no fluid
            batch->update[column - begin].third = update.third;
        }
        // Only walls and outlets add a term to those of the fluid.
        batch->update[column - begin].terms =
            class == MIXED && !(summaries[column] & KC_SUMMARY_STRAINED)
                ? kc_collision(&model, closure, model.forced, &node).terms
                : update.terms;
        kc_fetch_groups(
            row, kc_finds_stress_late(closure) ? KC_FETCHED_WITH_STRESSES : KC_FETCHED_WITH_LOAD,
            kc_fetched_before_update(update.terms), column);
    } while (++column < end && (!summaries || class_of(closure, summaries[column]) == class));
    return column;
}

KC_INLINE void collide_columns(const kc_engine *engine, const kc_row *row, kc_closure_id closure) {
    const ptrdiff_t columns = engine->layout.columns;
    const uint32_t *summaries = kc_row_summaries(engine, row);
    kc_batch batch;
    for (batch.begin = 0; batch.begin < columns; batch.begin = batch.end) {
        batch.end =
            columns - batch.begin > KC_BATCH_COLUMNS ? batch.begin + KC_BATCH_COLUMNS : columns;
        if (kc_finds_stress_late(closure)) {
            kc_find_stresses(engine, row, &batch);
        }
        for (ptrdiff_t column = batch.begin; column < batch.end;) {
            const column_class class = summaries ? class_of(closure, summaries[column]) : OPEN;
            column = class == OPEN    ? choose_updates(engine, row, &batch, column, closure, OPEN)
                     : class == FLUID ? choose_updates(engine, row, &batch, column, closure, FLUID)
                                      : choose_updates(engine, row, &batch, column, closure, MIXED);
        }
        kc_update_batch(engine, row, &batch);
    }
}

#if KC_SPECIALISE
#define LOOP(id, stem, ...)                                                                        \
    static void collide_##stem(const kc_engine *engine, const kc_row *row) {                       \
        collide_columns(engine, row, id);                                                          \
    }
KC_CLOSURES(LOOP)

#define LOOP_NAME(id, stem, ...) [id] = collide_##stem,
static void (*const loops[KC_CLOSURE_COUNT])(const kc_engine *,
                                             const kc_row *) = {KC_CLOSURES(LOOP_NAME)};
#endif

void kc_collide_row(const kc_engine *engine, const kc_row *row) {
#if KC_SPECIALISE
    loops[engine->problem->closure.id](engine, row);
#else
    collide_columns(engine, row, engine->problem->closure.id);
#endif
    kc_close_row(engine, row);
}
