// The wall model, which changes what links return before any is stored.
#include "fast/cpu/kernels/nodes.h"

// The law of the wall is a long chain of roots and divisions. Begun together, several overlap.
enum {
    PATCHES_AT_ONCE = 16
};

void kc_set_up_patches(kc_engine *engine) {
    const kc_problem *problem = engine->problem;
    kc_numbers *numbers = engine->numbers;
    kc_member *member = numbers->members;
    for (size_t p = 0; p < problem->patch_count; p++) {
        const kc_wall_patch *patch = &problem->patches[p];
        numbers->patches[p].members = member;
        for (int k = 0; patch->links >> k; k++) {
            const size_t l = patch->first_link + (size_t)k;
            if (kc_patch_models(patch, k)) {
                member->link = &numbers->links[l];
                member->partner = kc_find_partner(engine, &problem->links[l]);
                member++;
                numbers->patches[p].member_count++;
            }
        }
    }
}

KC_INLINE const kc_link *link_of(const kc_engine *engine, const kc_member *member) {
    return engine->problem->links + (member->link - ((const kc_numbers *)engine->numbers)->links);
}

void kc_move_patches(kc_engine *engine) {
    const kc_problem *problem = engine->problem;
    for (size_t p = 0; p < problem->patch_count; p++) {
        kc_patch_record *record = &((kc_numbers *)engine->numbers)->patches[p];
        record->rule = kc_patch_rule_of(problem, &problem->patches[p]);
        for (int m = 0; m < record->member_count; m++) {
            record->members[m].rule =
                kc_slide_rule_of(link_of(engine, &record->members[m]), &record->rule);
        }
    }
}

void kc_take_readings(const kc_engine *engine, size_t reading_row, const char *slot) {
    const kc_numbers *numbers = engine->numbers;
    const size_t *first = engine->readings.first + reading_row;
    const size_t column_bytes = engine->slot_margin / KC_HALO;
    for (size_t r = first[0]; r < first[1]; r++) {
        const kc_reading *reading = &engine->readings.list[r];
        const kc_seat seat = engine->geometry.seats[reading->x];
        const real(*entry)[KC_LANES] = (const void *)(slot + (size_t)seat.column * column_bytes);
        kc_patch_flow *patch = &numbers->patch_flows[reading->patch];
        kc_fetch_ahead(reading);
        kc_fetch_ahead(patch);
        if (reading->is_sample) {
            for (int a = 0; a < 3; a++) {
                patch->sampled[a] = entry[KC_SLOT_VELOCITY + a][seat.lane];
            }
        } else {
            patch->excess = entry[KC_SLOT_EXCESS][seat.lane];
        }
    }
}

KC_INLINE real from_partner(const kc_engine *engine, const kc_member *member) {
    return member->partner ? member->partner->leaving
                           : kc_from_other_rank(engine, link_of(engine, member));
}

KC_INLINE kc_patch_state begin_patch(const kc_engine *engine, const kc_patch_record *record,
                                     const kc_patch_flow *flow) {
    kc_patch_sums sums = {0};
    for (int m = 0; m < record->member_count; m++) {
        const kc_member *member = &record->members[m];
        kc_fetch_ahead(member);
        kc_fetch_ahead(member->partner ? member->partner : member->link);
        if (kc_is_straight(&member->rule)) {
            kc_patch_read(&member->rule, flow->excess, member->link->leaving,
                          from_partner(engine, member), member->link->returning, &sums);
        }
    }
    return kc_patch_begin(&record->rule, flow->excess, flow->sampled, &sums);
}

KC_INLINE void model_patch(const kc_engine *engine, const kc_patch_record *record,
                           kc_patch_state patch) {
    for (int m = 0; m < record->member_count; m++) {
        const kc_member *member = &record->members[m];
        member->link->returning = kc_patch_return(
            &patch, &member->rule, from_partner(engine, member), member->link->returning);
    }
}

void kc_model_walls(const kc_engine *engine, const kc_row *row) {
    const kc_numbers *numbers = engine->numbers;
    const size_t *first = engine->readings.first_patch + row->index;
    for (size_t p = first[0]; p < first[1]; p += PATCHES_AT_ONCE) {
        const kc_patch_record *records = numbers->patches + p;
        const size_t count = first[1] - p < PATCHES_AT_ONCE ? first[1] - p : PATCHES_AT_ONCE;
        kc_patch_state patches[PATCHES_AT_ONCE];
        for (size_t k = 0; k < count; k++) {
            kc_fetch_ahead(&records[k]);
            patches[k] = begin_patch(engine, &records[k], &numbers->patch_flows[p + k]);
        }
        for (size_t k = 0; k < count; k++) {
            model_patch(engine, &records[k], patches[k]);
        }
    }
}
