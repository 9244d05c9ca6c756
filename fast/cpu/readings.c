#include "fast/cpu/readings.h"

#include <stdlib.h>

#include "common/wall_patch.h"

// Reading 2p is of patch p's own node, and 2p + 1 of its sample. Returns its row.
static size_t locate(const kc_problem *problem, bool ranked, size_t number, kc_reading *reading) {
    const kc_wall_patch *patch = &problem->patches[number / 2];
    int at[3];
    kc_offset_position(problem, patch->node, number % 2 ? patch->sample : (const int[3]){0}, at);
    const int planes = problem->z_count;
    *reading = (kc_reading){number / 2, at[0], number % 2};
    return kc_reading_row(problem->size[1], at[1], ranked ? at[2] : kc_wrapped(at[2], planes));
}

// Turns counts into the ends of their ranges.
static void accumulate(size_t *counts, size_t rows) {
    for (size_t row = 0; row < rows; row++) {
        counts[row + 1] += counts[row];
    }
}

kc_status kc_readings_make(const kc_problem *problem, bool ranked, kc_readings *readings,
                           kc_error *error) {
    *readings = (kc_readings){0};
    if (problem->patch_count == 0) {
        return KC_OK;
    }
    const size_t rows = kc_reading_row(problem->size[1], 0, problem->z_count + KC_SAMPLE_REACH);
    const size_t count = 2 * problem->patch_count;
    readings->list = calloc(count, sizeof *readings->list);
    readings->first = calloc(rows + 1, sizeof *readings->first);
    readings->first_patch = calloc(rows + 1, sizeof *readings->first_patch);
    if (!readings->list || !readings->first || !readings->first_patch) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for the wall model");
    }
    kc_reading reading;
    for (size_t number = 0; number < count; number++) {
        readings->first[locate(problem, ranked, number, &reading)]++;
    }
    accumulate(readings->first, rows);
    for (size_t number = count; number-- > 0;) {
        const size_t row = locate(problem, ranked, number, &reading);
        readings->list[--readings->first[row]] = reading;
    }
    for (size_t p = 0; p < problem->patch_count; p++) {
        readings->first_patch[problem->patches[p].node / problem->size[0] + 1]++;
    }
    accumulate(readings->first_patch, rows);
    return KC_OK;
}

void kc_readings_free(kc_readings *readings) {
    free(readings->list);
    free(readings->first);
    free(readings->first_patch);
    *readings = (kc_readings){0};
}
