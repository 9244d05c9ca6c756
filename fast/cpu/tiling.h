// Fits the sweep of a step to the caches.
#ifndef KC_FAST_CPU_TILING_H
#define KC_FAST_CPU_TILING_H

#include "fast/cpu/engine.h"

// These two need the layout, but no memory: the slots of a pass at most, and engine->stretch.
size_t kc_cpu_pass_slots(const kc_engine *engine);
int kc_cpu_stretch(const kc_engine *engine, bool always_passes);

kc_status kc_cpu_plan_step(kc_engine *engine, kc_error *error);

#endif
