// Applies a batch's updates. A loop depends on their terms alone, so closures share it.
#include "fast/cpu/kernels/batch.h"

KC_INLINE kc_expansion expansion_of(const kc_update *chosen, int terms, const real *entry) {
    const kc_moments flow = kc_flow_in_slot(entry);
    kc_update update = kc_relaxation(&flow, chosen->rate);
    kc_copy_choice(chosen, terms, &update);
    if (terms & KC_WITH_THIRD) {
        update.third = chosen->third;
    }
    update.terms = terms;
    return kc_expand(&update);
}

// For the run of columns with these terms that starts at `column`. Returns its end.
KC_INLINE ptrdiff_t update_columns(const kc_engine *engine, const kc_row *row,
                                   const kc_batch *batch, ptrdiff_t column, int terms) {
    const ptrdiff_t columns = engine->layout.columns, end = batch->end;
    const ptrdiff_t entries = (ptrdiff_t)(engine->slot_margin / KC_HALO / sizeof(real));
    const int parity = engine->clock.parity;
    const real *entry = (const real *)row->own + column * entries;
    const kc_update *chosen = batch->update + (column - batch->begin);
    kc_view from = kc_row_view(row);
    for (; column < end && chosen->terms == terms; column++, chosen++, entry += entries) {
        const kc_expansion expansion = expansion_of(chosen, terms, entry);
        kc_aim_view(&from, columns, parity, column);
        kc_view to = from;
        to.at[0] = from.at[2];
        to.at[2] = from.at[0];
        KC_UNROLL
        for (int cz = 0; cz < 3; cz++) {
            const kc_plane plane = kc_plane_of(&expansion, cz);
            KC_UNROLL
            for (int cy = 0; cy < 3; cy++) {
                if (3 * cz + cy >= kc_fetched_before_update(terms)) {
                    kc_fetch_group(row, 0, 3 * cz + cy, column);
                }
                kc_update_group(&expansion, &plane, cy, cz, &from, &to);
            }
        }
        kc_fetch_rows(row, 1, column);
    }
    return column;
}

typedef ptrdiff_t update_loop(const kc_engine *engine, const kc_row *row, const kc_batch *batch,
                              ptrdiff_t column);

static ptrdiff_t update_any(const kc_engine *engine, const kc_row *row, const kc_batch *batch,
                            ptrdiff_t column) {
    return update_columns(engine, row, batch, column, batch->update[column - batch->begin].terms);
}

// The sets of terms that have a loop of their own, with a force and without.
#if KC_SPECIALISE
#define TERM_SETS(SET)                                                                             \
    SET(relaxed, 0)                                                                                \
    SET(plain, KC_WITH_PLAIN)                                                                      \
    SET(leaking, KC_WITH_PLAIN | KC_WITH_MASS)                                                     \
    SET(convected, KC_WITH_CONVECTED)                                                              \
    SET(convected_plain, KC_WITH_CONVECTED | KC_WITH_PLAIN)                                        \
    SET(third, KC_WITH_CONVECTED | KC_WITH_THIRD)                                                  \
    SET(third_plain, KC_WITH_CONVECTED | KC_WITH_THIRD | KC_WITH_PLAIN)
#else
#define TERM_SETS(SET)
#endif

#define LOOP(name, terms)                                                                          \
    static ptrdiff_t name(const kc_engine *engine, const kc_row *row, const kc_batch *batch,       \
                          ptrdiff_t column) {                                                      \
        return update_columns(engine, row, batch, column, terms);                                  \
    }
#define LOOPS(name, terms)                                                                         \
    LOOP(update_##name, terms) LOOP(update_forced_##name, (terms) | KC_WITH_FORCE)
TERM_SETS(LOOPS)

#define LOOP_NAMES(name, terms)                                                                    \
    [terms] = update_##name, [(terms) | KC_WITH_FORCE] = update_forced_##name,
static update_loop *const loops[KC_TERM_SETS] = {[KC_TERM_SETS - 1] = update_any,
                                                 TERM_SETS(LOOP_NAMES)};

void kc_update_batch(const kc_engine *engine, const kc_row *row, const kc_batch *batch) {
    for (ptrdiff_t column = batch->begin; column < batch->end;) {
        update_loop *loop = loops[batch->update[column - batch->begin].terms];
        column = (loop ? loop : update_any)(engine, row, batch, column);
    }
}

// The link after the last column leads to the first column of the next lane, and the row's last
// node is linked to its first.
void kc_close_row(const kc_engine *engine, const kc_row *row) {
    const ptrdiff_t columns = engine->layout.columns;
    const int parity = engine->clock.parity;
    const bool ragged = columns * KC_LANES != engine->layout.nx;
    const kc_seat last = engine->geometry.wrap.last[0];
    const ptrdiff_t backward = kc_vector_in_row(columns, !parity, columns - 1, 0);
    const ptrdiff_t forward = kc_vector_in_row(columns, !parity, 0, 2);
    const ptrdiff_t left_last = kc_vector_in_row(columns, parity, last.column, 0);
    const ptrdiff_t enters_last = kc_vector_in_row(columns, !parity, last.column, 0);
    for (int g = 0; g < KC_GROUPS; g++) {
        stored *group = (stored *)row->group[g];
        const real sent_backward = kc_widen(group[backward]);
        real sent_forward = kc_rotate(kc_widen(group[forward]), -1);
        group[backward] = kc_narrow(kc_rotate(sent_backward, 1));
        if (ragged) {
            sent_forward = kc_with_lane(sent_forward, 0, kc_widen(group[left_last])[last.lane]);
            group[enters_last] =
                kc_narrow(kc_with_lane(kc_widen(group[enters_last]), last.lane, sent_backward[0]));
        }
        group[forward] = kc_narrow(sent_forward);
    }
}
