// Sweeps that change nothing: sums over planes, and fields.
#ifndef KC_FAST_CPU_SURVEY_H
#define KC_FAST_CPU_SURVEY_H

#include "fast/cpu/engine.h"

enum {
    KC_SURVEY_TILE = 8 // planes
};

// The column sums of one plane.
size_t kc_column_sum_bytes(const kc_layout *layout);

size_t kc_cpu_survey_slots(const kc_engine *engine); // at most

kc_status kc_cpu_plan_survey(kc_engine *engine, kc_error *error);
kc_status kc_cpu_measure(kc_engine *engine, kc_plane_sums *sums, kc_error *error);
kc_status kc_cpu_read_fields(kc_engine *engine, int z, int planes, int field_count, double *fields,
                             kc_error *error);

#endif
